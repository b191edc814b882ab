"""The budget. A short file can ask for endless work, so all work is paid for before it is done.

Nothing here bears on whether a proof is right. A unit of work is about half a microsecond, or
20 bytes that are kept.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from typing import TypeVar

from ..core.reading import Refused

T = TypeVar("T")

UNITS_PER_SIZE = 120
UNITS_PER_BYTE = 8
_UNITS_PER_PULSE = 100_000


class Budget:
    """The work that a check may do. `pulse` is called now and then, to show progress or stop it."""

    def __init__(
        self, max_size: int, file_bytes: int = 0, pulse: Callable[[], object] | None = None
    ) -> None:
        self.allowed = UNITS_PER_SIZE * max_size + UNITS_PER_BYTE * file_bytes
        self.spent = 0
        self._pulse = pulse
        self._next_pulse = _UNITS_PER_PULSE
        self.price = 1

    def spend(self, units: int) -> None:
        self._pay(units * self.price)

    def each(self, items: Collection[T], price: int) -> Iterable[T]:
        """Pay for all the items, and return them."""
        self.spend(len(items) * price)
        is_long = len(items) * price * self.price > _UNITS_PER_PULSE
        return self._pulsing(items, self._pulse) if is_long and self._pulse else items

    def _pay(self, units: int) -> None:
        self.spent += units
        if self.spent > self.allowed:
            raise Refused("The certificate is too large to check. Raise the limit with --max-size.")
        if self._pulse and self.spent > self._next_pulse:
            self._next_pulse = self.spent + _UNITS_PER_PULSE
            self._pulse()

    @staticmethod
    def _pulsing(items: Iterable[T], pulse: Callable[[], object]) -> Iterator[T]:
        for done, item in enumerate(items):
            if done % 512 == 0:
                pulse()
            yield item
