"""One function applied to many tasks, on every core."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager
from itertools import islice
from typing import Any, TypeVar

from earlyshare.errors import InputError, Undecided
from earlyshare.solvers.floats.child_process import watch_parent

from .families import whole_number

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

_RESTARTS = 3
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def check_workers(workers: int | None) -> None:
    if workers is not None and whole_number("workers", workers) < 1:
        raise InputError(f"{workers} workers cannot do the work. Ask for at least 1.")


def in_parallel(
    function: Callable[[Task], Outcome], tasks: Sequence[Task], workers: int | None
) -> Generator[Outcome, None, None]:
    """Yield the outcomes, in any order. Closing the generator ends the workers at once.

    A dead worker breaks its pool, so a new pool takes over whatever has not come back.
    """
    if workers == 1 or not tasks:
        yield from map(function, tasks)
        return
    import loky

    workers = min(workers or loky.cpu_count(), len(tasks))
    left, failures = dict(enumerate(tasks)), 0
    while left:
        pool = loky.ProcessPoolExecutor(
            workers, initializer=_serve, initargs=(os.getpid(),), env=_ONE_THREAD
        )
        try:
            for number, outcome in _feed(pool, function, dict(left), at_once=2 * workers):
                yield outcome
                del left[number]
                failures = 0
        except loky.BrokenProcessPool:
            failures += 1
            if failures > _RESTARTS:
                raise Undecided("workers keep dying; try fewer, or more memory") from None
        finally:
            pool.shutdown(kill_workers=bool(left))


def _feed(
    pool: Any, function: Callable[[Task], Outcome], tasks: dict[int, Task], at_once: int
) -> Generator[tuple[int, Outcome], None, None]:
    """Hand out only a few tasks at a time, so that outcomes do not pile up in memory."""
    waiting = iter(tasks.items())
    running: dict[Future[Outcome], int] = {}
    while True:
        for number, task in islice(waiting, at_once - len(running)):
            with _interrupt_put_off(), _interrupt_blocked():
                running[pool.submit(function, task)] = number
        if not running:
            return
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            yield running.pop(future), future.result()


@contextmanager
def _interrupt_put_off() -> Iterator[None]:
    """Delay Ctrl-C, since a pool that is interrupted as it starts a worker never ends it."""
    handler, caught = signal.getsignal(signal.SIGINT), []
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    signal.signal(signal.SIGINT, lambda number, frame: caught.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
    if caught:
        signal.raise_signal(signal.SIGINT)


@contextmanager
def _interrupt_blocked() -> Iterator[None]:
    """Block Ctrl-C. Workers inherit that, so one that is starting prints no traceback."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker

    # Starting this helper process lets signals through again, so it has to come first.
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    watch_parent(parent)
