"""Sums of fractions in whole numbers, paid for from the budget by the length of the numbers."""

from collections.abc import Collection
from fractions import Fraction
from math import lcm

from ..bookkeeping.budget import Budget
from .reading import Number


def bits(value: Number) -> int:
    return value.numerator.bit_length() + value.denominator.bit_length()


def sum_price(length: int) -> int:
    """Return what it costs to add or keep a whole number of so many bits."""
    return 1 + length // 256


def product_price(length: int, other_length: int) -> int:
    """Return what it costs to multiply, divide or cancel numbers of so many bits."""
    return sum_price(length + other_length) + length * other_length // 2**19


class Work(Budget):
    _statement_denominator = 1

    def begin_statement(self) -> None:
        """Forget the long numbers of an earlier game."""
        self.price = 1
        self._statement_denominator = 1

    def notice(self, values: Collection[Number]) -> None:
        """Raise the price of every step to allow for these numbers, if they are long.

        A statement's numbers turn up anywhere. The dearest usual step adds one to a sum of many.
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

    def common_denominator(self, values: Collection[Number]) -> int:
        """Return the least common denominator, and pay for scaling the values by it too."""
        unit = 1
        for denominator in {value.denominator for value in values}:
            self._pay(2 * product_price(unit.bit_length(), denominator.bit_length()))
            unit = lcm(unit, denominator)
        self._pay(len(values) * sum_price(unit.bit_length()))
        return unit

    def whole_numbers(self, values: Collection[Number]) -> tuple[int, list[int]]:
        """Return a common denominator, and the values times it."""
        unit = self.common_denominator(values)
        factors = {d: unit // d for d in {value.denominator for value in values}}
        if unit.bit_length() > 1000:
            lengths = ((x.numerator.bit_length(), factors[x.denominator]) for x in values)
            self._pay(sum(product_price(k, factor.bit_length()) for k, factor in lengths))
        return unit, [value.numerator * factors[value.denominator] for value in values]

    def total(self, values: Collection[Number]) -> Fraction:
        """Add fractions, and pay for their common denominator, which can grow without bound."""
        unit, whole = self.whole_numbers(values)
        numerator = sum(whole)
        self._pay(product_price(numerator.bit_length(), unit.bit_length()))
        return Fraction(numerator, unit)
