"""The budget. A short file can ask for endless work, so all work is paid for before it is done.

Nothing here bears on whether a proof is right. A unit of work is about half a microsecond, or
20 bytes that are kept.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from fractions import Fraction
from math import lcm
from typing import TypeVar

from .reading import Number, Refused

T = TypeVar("T")

UNITS_PER_SIZE = 120
UNITS_PER_BYTE = 8
_UNITS_PER_PULSE = 100_000


def bits(value: Number) -> int:
    return value.numerator.bit_length() + value.denominator.bit_length()


def sum_price(length: int) -> int:
    """What it costs to add or keep a whole number of so many bits."""
    return 1 + length // 256


def product_price(length: int, other_length: int) -> int:
    """What it costs to multiply, divide or cancel numbers of so many bits."""
    return sum_price(length + other_length) + length * other_length // 2**19


class Work:
    """`pulse` is called now and then, so that a caller can show progress or stop the check."""

    def __init__(
        self, max_size: int, file_bytes: int = 0, pulse: Callable[[], object] | None = None
    ) -> None:
        self.allowed = UNITS_PER_SIZE * max_size + UNITS_PER_BYTE * file_bytes
        self.spent = 0
        self._pulse = pulse
        self._next_pulse = _UNITS_PER_PULSE
        self.begin_statement()

    def begin_statement(self) -> None:
        """Forget the long numbers of an earlier game."""
        self.price = 1
        self._statement_denominator = 1

    def notice(self, values: Collection[Number]) -> None:
        """The numbers of a statement turn up in any step, so long ones make every step dearer.

        The dearest usual step adds one of them to a sum of many.
        """
        denominator = self.common_denominator([*values, Fraction(1, self._statement_denominator)])
        longest = max(map(bits, values), default=0)
        length = denominator.bit_length() + longest
        self._statement_denominator = denominator
        self.price = max(self.price, 1 + length * (longest + 256) // 2**19)

    def spend_on_long_fractions(self, count: int) -> None:
        """Pay for steps in which two sums of the statement's numbers meet."""
        length = self._statement_denominator.bit_length()
        self._pay(4 * count * product_price(length, length))

    def spend(self, units: int) -> None:
        self._pay(units * self.price)

    def each(self, items: Collection[T], price: int) -> Iterable[T]:
        """The items, once all of them have been paid for."""
        self.spend(len(items) * price)
        is_long = len(items) * price * self.price > _UNITS_PER_PULSE
        return self._pulsing(items, self._pulse) if is_long and self._pulse else items

    def common_denominator(self, values: Collection[Number]) -> int:
        """It is paid for together with scaling the values by it."""
        unit = 1
        for denominator in {value.denominator for value in values}:
            self._pay(2 * product_price(unit.bit_length(), denominator.bit_length()))
            unit = lcm(unit, denominator)
        self._pay(len(values) * sum_price(unit.bit_length()))
        return unit

    def whole_numbers(self, values: Collection[Number]) -> tuple[int, list[int]]:
        """A common denominator, and the values times it."""
        unit = self.common_denominator(values)
        factors = {d: unit // d for d in {value.denominator for value in values}}
        if unit.bit_length() > 1000:
            lengths = ((x.numerator.bit_length(), factors[x.denominator]) for x in values)
            self._pay(sum(product_price(k, factor.bit_length()) for k, factor in lengths))
        return unit, [value.numerator * factors[value.denominator] for value in values]

    def total(self, values: Collection[Number]) -> Fraction:
        """A sum of fractions, whose denominators could otherwise grow without bound."""
        unit, whole = self.whole_numbers(values)
        numerator = sum(whole)
        self._pay(product_price(numerator.bit_length(), unit.bit_length()))
        return Fraction(numerator, unit)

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
