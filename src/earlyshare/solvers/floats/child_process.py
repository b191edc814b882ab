"""Work that cannot be interrupted from within runs in a child process, which can be killed.

The child is a fresh interpreter that shares only two pipes with its parent. Unlike one from
`multiprocessing`, it imports no main module, and a notebook or a daemonic worker may start it.
"""

import os
import pickle
import re
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

from earlyshare.budget import Budget
from earlyshare.errors import Undecided

T = TypeVar("T")

_ANSWER = b"\0answer\0"
_OUT_OF_MEMORY = re.compile("memory|bad_alloc|failed to map", re.IGNORECASE)
_SET_PARENT_DEATH_SIGNAL = 1


def in_child(budget: Budget, function: Callable[..., T], *arguments: Any) -> T:
    """Call a function in a process that ends at Ctrl-C, at the time limit, or with its parent.

    Parameters
    ----------
    budget : Budget
        Its deadline is kept, whatever the function is doing.
    function, arguments
        A function at the top of its module, and values that can be pickled.

    Returns
    -------
    object
        What the function returns. If the child runs out of memory this raises MemoryError, and
        if it fails in any other way, Undecided.

    Examples
    --------
    >>> in_child(Budget(), pow, 2, 10)
    1024
    """
    request: bytes = pickle.dumps((function, arguments))
    with _start() as child:
        try:
            output, errors = child.communicate(request, timeout=_timeout(budget))
        except subprocess.TimeoutExpired:
            raise Undecided("the time limit was reached") from None
        finally:
            child.kill()
            child.wait()
    answer = output.partition(_ANSWER)[2]
    if child.returncode or not answer:
        raise _failure(child.returncode, errors.decode(errors="replace"))
    return cast(T, pickle.loads(answer))


def serve(parent: int) -> None:
    """Read one call from standard input and write its result, in the child process."""
    _end_with(parent)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    function, arguments = pickle.load(sys.stdin.buffer)
    answers.write(_ANSWER + pickle.dumps(function(*arguments)))
    answers.close()
    os._exit(0)


def _start() -> "subprocess.Popen[bytes]":
    code = f"from {__name__} import serve; serve({os.getpid()})"
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    pipe = subprocess.PIPE
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-c", code],
            stdin=pipe,
            stdout=pipe,
            stderr=pipe,
            env=environment,
        )
    except OSError as error:
        raise Undecided(f"no process could be started for the solver: {error.strerror}") from None


def _timeout(budget: Budget) -> float | None:
    """Return a timeout that the system's timers can hold: they overflow after some weeks."""
    seconds = budget.seconds_left()
    return seconds if seconds < 1e6 else None


def _failure(code: int, errors: str) -> Exception:
    # The kernel answers a lack of memory with SIGKILL, and Clarabel with a line and an abort.
    if code == -9 or _OUT_OF_MEMORY.search(errors):
        return MemoryError("the solver ran out of memory")
    cause = errors.strip().rpartition("\n")[2] or f"exit code {code}"
    return Undecided(f"the solver's process failed: {cause}")


def _end_with(parent: int) -> None:
    """End with the parent. A thread cannot act while a solver runs, so Linux is asked too."""
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
    watch_parent(parent)


def watch_parent(parent: int) -> None:
    """Start a thread that ends this process once its parent has ended."""

    def watch() -> None:
        if sys.platform == "win32":
            # There, getppid goes on giving the id of a parent that has ended.
            import _winapi

            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
            _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
        else:
            while os.getppid() == parent:
                time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
