"""Where a census runs: in this process, in a local pool, or on a Dask cluster."""

import os
import signal
import threading
import time
from collections.abc import Generator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any

from ..errors import InputError, Undecided
from ..files.structured import Record
from .jobs import Job, Plan, run

Batches = Generator[list[Record], None, None]

_RESTARTS = 3
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_CONNECT_SECONDS = 10


def in_process(plan: Plan, chunks: list[list[Job]]) -> Batches:
    return (run(plan, chunk) for chunk in chunks)


def in_pool(plan: Plan, chunks: list[list[Job]], workers: int | None) -> Batches:
    """A dead worker breaks its pool, so a new pool takes over whatever has not come back."""
    import loky

    left, failures = dict(enumerate(chunks)), 0
    while left:
        pool = loky.ProcessPoolExecutor(
            workers, initializer=_serve, initargs=(os.getpid(),), env=_ONE_THREAD
        )
        try:
            waiting = iter(list(left))
            running: dict[Future[list[Record]], int] = {}
            while left:
                while (
                    len(running) < 2 * (workers or loky.cpu_count())
                    and (k := next(waiting, None)) is not None
                ):
                    running[pool.submit(run, plan, left[k])] = k
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    yield future.result()
                    del left[running.pop(future)]
                    failures = 0
        except loky.BrokenProcessPool:
            if (failures := failures + 1) > _RESTARTS:
                raise Undecided("workers keep dying; try fewer, or more memory") from None
        finally:
            pool.shutdown(kill_workers=bool(left))


def _serve(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def on_dask(plan: Plan, chunks: list[list[Job]], scheduler: str) -> Batches:
    """The scheduler itself hands a dead worker's games to another."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. In the checkout, run: pip install '.[dask]'"
        ) from None
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"No Dask scheduler answers at {scheduler}. Check the address.") from None
    with client:
        futures: Any = (client.submit(run, plan, chunk, pure=False) for chunk in chunks)
        try:
            for future in distributed.as_completed(list(futures), loop=client.loop):
                yield future.result()
                future.release()
        except (distributed.KilledWorker, distributed.CancelledError, OSError):
            raise Undecided("the cluster lost its scheduler, or workers keep dying") from None
