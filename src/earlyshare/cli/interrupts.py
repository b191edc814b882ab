"""Ctrl-C ends the process with code 130, soon, whatever it was doing."""

import atexit
import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

INTERRUPTED = 130

_SECONDS_TO_UNWIND = 1.5


class Interrupts:
    """Once this is made, Ctrl-C ends the process on the spot, except within `unwinding`."""

    def __init__(self) -> None:
        self._may_unwind = self._received = False
        self._cause: BaseException | None = None
        # Registered first, this runs last: after the libraries have stopped their processes.
        atexit.register(self._leave_if_interrupted)
        # A shell starts a background job with Ctrl-C ignored, and it should stay so.
        if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
            signal.signal(signal.SIGINT, self._receive)

    @contextmanager
    def unwinding(self) -> Iterator[None]:
        """Here Ctrl-C raises KeyboardInterrupt, so that workers stop and scratch files go."""
        _start_watchdog()
        self._may_unwind = True
        try:
            yield
        finally:
            self._may_unwind = False
            # A library may have swallowed the interrupt, or turned it into another error.
            if self._received:
                self._cause = sys.exception()
                sys.exit(INTERRUPTED)

    def _leave_if_interrupted(self) -> None:
        """Freeing a large model takes seconds, so `_cause` holds on to it until the end."""
        if self._received:
            os._exit(INTERRUPTED)

    def _receive(self, *_: object) -> None:
        if self._received:
            return
        self._received = True
        if not self._may_unwind:
            os._exit(INTERRUPTED)
        raise KeyboardInterrupt


def _start_watchdog() -> None:
    """Python runs no handler inside a library's long call, but it does wake this thread."""
    import socket
    import threading

    def watch() -> None:
        with signals, sender:
            while signals.recv(1)[0] != signal.SIGINT:
                pass
            time.sleep(_SECONDS_TO_UNWIND)
            os._exit(INTERRUPTED)

    with suppress(OSError, RuntimeError):
        signals, sender = socket.socketpair()
        sender.setblocking(False)
        threading.Thread(target=watch, daemon=True).start()
        signal.set_wakeup_fd(sender.fileno(), warn_on_full_buffer=False)
