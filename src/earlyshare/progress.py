"""What a long question is doing. The library only tells a listener; the command line shows it."""

from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

Listener = Callable[[str, int, int | None], None]
"""Is told the stage, how many of its steps are done, and of how many if that is known."""

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def stage(name: str, done: int = 0, total: int | None = None) -> None:
    """Say what is being done. A stage with a total lasts until that many steps are done."""
    if listener := _listener.get():
        listener(name, done, total)


def track(name: str, items: Iterable[T], total: int | None = None) -> Iterator[T]:
    """The items, each reported as one step of a stage that ends when the loop does."""
    if total is None and isinstance(items, Sized):
        total = len(items)
    done = 0
    try:
        for item in items:
            stage(name, done, total)
            yield item
            done += 1
    finally:
        stage(name, done, done)
