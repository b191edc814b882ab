"""Where a census's jobs run: in this process, in a local pool or on a Dask cluster."""

import functools
import io
import pickle
import sys
import time
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import Any, TypeVar

from earlyshare.errors import InputError, Undecided, describe, warn
from earlyshare.progress import stage
from earlyshare.questions.workers import Outcome, Task, in_parallel
from earlyshare.reading.files.fingerprints import CACHED_FUNCTION, LOCKS
from earlyshare.reading.files.python import imported_neighbours, users_modules

from .asking import Question

Job = TypeVar("Job")

# Starting workers takes longer than this many games do.
_FEW_JOBS = 40
_LARGEST_BATCH = 40
_LEAST_BATCHES = 50

CONNECT_SECONDS = 10
WORKER_SECONDS = 20
_QUIET_SECONDS = 3
_POLL_SECONDS = 0.2


@dataclass(frozen=True)
class Executor:
    """Applies a function to the question and each of many jobs, wherever the user asked."""

    question: Question
    workers: int | None
    scheduler: str | None

    def map(
        self, function: Callable[[Question, Job], Outcome], jobs: Sequence[Job]
    ) -> Generator[list[Outcome], None, None]:
        """Yield the results of `function(question, job)`, batch by batch, in any order."""
        # One block can take as long as a thousand games.
        size = 1 if self.question.family.blocks else 1 + len(jobs) // _LEAST_BATCHES
        size = min(size, _LARGEST_BATCH)
        batches = [jobs[start : start + size] for start in range(0, len(jobs), size)]
        if self._needs_no_workers(len(jobs)):
            return ([function(self.question, job) for job in batch] for batch in batches)
        pickled = serialize(self.question)
        tasks = [(function, pickled, batch) for batch in batches]
        if self.scheduler:
            return _on_cluster(_run_batch, tasks, self.scheduler)
        return in_parallel(_run_batch, tasks, self.workers)

    def _needs_no_workers(self, jobs: int) -> bool:
        if self.scheduler:
            return False
        return jobs < _FEW_JOBS if self.workers is None else self.workers == 1


def _run_batch(
    task: tuple[Callable[[Question, Job], Outcome], bytes, Sequence[Job]],
) -> list[Outcome]:
    function, pickled, batch = task
    question = deserialize(pickled)
    return [function(question, job) for job in batch]


# Sending a user's code to a worker.


def serialize(item: object) -> bytes:
    """Pickle an item with the user's code that it refers to, in its present state.

    A worker may lack her files, and by importing them would miss any setting made since.
    """
    try:
        return _pickled(item, users_modules() + imported_neighbours())
    except InputError as error:
        pickled = _pickled(item, imported_neighbours())
        warn(
            f"Each worker imports your modules afresh ({describe(error.__cause__ or error)}), so "
            "it sees no setting that you have changed since importing them. --workers 1 would."
        )
        return pickled


def _pickled(item: object, by_value: Sequence[ModuleType]) -> bytes:
    import cloudpickle  # type: ignore[import-untyped, unused-ignore]

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, value: Any) -> Any:
            return _made_anew(value, by_value) or super().reducer_override(value)

    registered = cloudpickle.list_registry_pickle_by_value()
    modules = {module for module in by_value if module.__name__ not in registered}
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        Pickler(file := io.BytesIO()).dump(item)
    except Exception as error:
        raise InputError(
            f"Your code uses something that cannot be sent to a worker ({describe(error)}). "
            "Make it inside the function, or use --workers 1."
        ) from error
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)
    return file.getvalue()


@functools.lru_cache(1)
def deserialize(pickled: bytes) -> Any:
    """Unpickle once in each worker, so that caches last from one job to the next."""
    return pickle.loads(pickled)


def _made_anew(value: Any, by_value: Sequence[ModuleType]) -> tuple[Any, ...] | None:
    """Return how a worker makes its own empty cache or open lock, which pickle cannot carry."""
    if type(value) in LOCKS:
        return LOCKS[type(value)], ()
    if isinstance(value, CACHED_FUNCTION) and not _worker_can_import(value, by_value):
        return _cached, (value.__wrapped__, value.cache_parameters())
    return None


def _worker_can_import(function: Any, by_value: Sequence[ModuleType]) -> bool:
    module = sys.modules.get(function.__module__)
    if function.__module__ == "__main__" or module in by_value:
        return False
    return getattr(module, getattr(function, "__qualname__", ""), None) is function


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


# Dask.


def _on_cluster(
    function: Callable[[Task], Outcome], tasks: Sequence[Task], scheduler: str
) -> Generator[Outcome, None, None]:
    """Yield the outcomes, in any order. The scheduler hands a dead worker's tasks to another."""
    if not tasks:
        return
    distributed = _dask()
    try:
        client = distributed.Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"No Dask scheduler answers at {scheduler}. Check the address.") from None
    try:
        if not _has_workers(client, scheduler):
            raise InputError(
                f"The Dask scheduler at {scheduler} has no workers. "
                f"Start some with: dask worker {scheduler}"
            )
        yield from _outcomes(client, function, tasks, scheduler)
    except (distributed.KilledWorker, distributed.CancelledError, OSError):
        raise Undecided("the cluster lost its scheduler, or workers keep dying") from None
    finally:
        client.close()


def _dask() -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. In the checkout, run: pip install '.[dask]'"
        ) from None
    return distributed


def _has_workers(client: Any, scheduler: str) -> bool:
    """Return whether the cluster has workers, after a short wait for any that are starting."""
    start, warned = time.monotonic(), False
    while not client.nthreads():
        waited = time.monotonic() - start
        if waited > WORKER_SECONDS:
            return False
        if waited > _QUIET_SECONDS and not warned:
            message = f"{scheduler} has no workers. Waiting up to {WORKER_SECONDS} seconds for one."
            warn(message)
            warned = True
        stage("Waiting for workers")
        time.sleep(_POLL_SECONDS)
    return True


def _outcomes(
    client: Any, function: Callable[[Task], Outcome], tasks: Sequence[Task], scheduler: str
) -> Generator[Outcome, None, None]:
    from queue import Empty, SimpleQueue

    import cloudpickle

    guard, finished = _version_guard(), SimpleQueue[Any]()
    ours, _ = guard(None, None)
    running = set()
    for task in tasks:
        future = client.submit(guard, ours, cloudpickle.dumps((function, task)), pure=False)
        future.add_done_callback(finished.put)
        running.add(future)
    while running:
        try:
            future = finished.get(timeout=1)
        except Empty:
            if not _has_workers(client, scheduler):
                raise Undecided("the cluster has lost all its workers") from None
            continue
        theirs, outcome = future.result()
        if theirs != ours:
            raise InputError(
                f"A Dask worker has {theirs}, but this is {ours}. "
                "Install the same earlyshare for every worker, and restart them."
            )
        yield outcome
        running.remove(future)
        future.release()


def _version_guard() -> Callable[[str | None, bytes | None], tuple[str, Any]]:
    """Return a function that names a worker's earlyshare, and runs a task if it is ours.

    A local function travels as code, and the task as bytes. So it can still answer where
    earlyshare is missing, and the scheduler needs none.
    """

    def guard(expected, task):  # type: ignore[no-untyped-def]
        import hashlib
        import pickle
        from importlib import metadata, util
        from pathlib import Path

        package = util.find_spec("earlyshare")
        if package is None or package.origin is None:
            return "no earlyshare", None
        # Two checkouts can differ and yet have one version number.
        files = sorted(Path(package.origin).parent.rglob("*.py"), key=Path.as_posix)
        source = hashlib.sha256("".join(file.read_text("utf-8") for file in files).encode())
        installed = next(iter(metadata.distributions(name="earlyshare")), None)
        version = f"version {installed.version}" if installed else "an unknown version"
        found = f"{version} of earlyshare (source {source.hexdigest()[:8]})"
        if found != expected:
            return found, None
        function, argument = pickle.loads(task)
        return found, function(argument)

    return guard
