"""Lemma 15: a case of an obligation, and the signs that are plain in it.

Every variable is at least 0. The gaps a, b, c, d and i are whole numbers.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from ..core.reading import Rejected
from ..core.work import Work
from .polynomials import Polynomial

GAPS = ("a", "b", "c", "d", "i")


class Unsettled(Rejected):
    """The case leaves open whether `polynomial >= 0`, and the formula depends on that."""

    def __init__(self, polynomial: Polynomial, what: str) -> None:
        super().__init__(f"{what} is not settled")
        self.polynomial = polynomial


class Hypothesis(NamedTuple):
    """`polynomial >= 0`, or `> 0` if it is strict."""

    polynomial: Polynomial
    strict: bool = False

    @property
    def used(self) -> "Hypothesis":
        """The form that an identity cites: whole coefficients, and n > 0 as n - 1 >= 0."""
        primitive = self.polynomial.primitive
        if self.strict and primitive.variables <= set(GAPS):
            return Hypothesis(primitive - 1)
        return Hypothesis(primitive, self.strict)


@dataclass(frozen=True)
class Case:
    """`values` gives each variable of the obligation as a polynomial in gaps and reals."""

    values: dict[str, Polynomial]
    hypotheses: tuple[Hypothesis, ...]
    work: Work

    @classmethod
    def of_chain(cls, chain: str, reals: Iterable[str], work: Work) -> "Case":
        """Return the whole chain as a case. In 1 <= r < m, r is 1 + a and m is r + 1 + b."""
        least, *words = chain.split()
        values = {name: Polynomial.of(name, work) for name in reals}
        value = Polynomial.of(int(least), work)
        for gap, sign, name in zip(GAPS, words[::2], words[1::2], strict=False):
            values[name] = value = value + Polynomial.of(gap, work) + int(sign == "<")
        return cls(values, (), work)

    def assuming(self, polynomial: Polynomial, strict: bool = False) -> "Case":
        return replace(self, hypotheses=(*self.hypotheses, Hypothesis(polynomial, strict)))

    def by_sign(self, polynomial: Polynomial) -> tuple["Case", "Case"]:
        """Split into where the polynomial is at least 0, and where it is negative."""
        return self.assuming(polynomial), self.assuming(-polynomial, strict=True)

    def by_gap(self, gap: str) -> tuple["Case", "Case"]:
        """Split into where the gap is 0, and where it is 1 plus a new gap of the same name."""
        zero, more = Polynomial.of(0, self.work), Polynomial.of(gap, self.work) + 1
        return self._with(gap, zero), self._with(gap, more)

    def _with(self, gap: str, value: Polynomial) -> "Case":
        values = {name: p.substitute(gap, value) for name, p in self.values.items()}
        hypotheses = [Hypothesis(p.substitute(gap, value), strict) for p, strict in self.hypotheses]
        return Case(values, tuple(hypotheses), self.work)

    def plainly(self, polynomial: Polynomial, strict: bool = False) -> bool:
        """Whether it is >= 0, or > 0, by its coefficients and at most one hypothesis."""
        for known, is_positive in self._known:
            rest = polynomial.primitive - known
            if rest.has_no_negative_coefficient and (not strict or is_positive or rest.constant):
                return True
        return False

    @cached_property
    def _known(self) -> list[Hypothesis]:
        nothing = Hypothesis(Polynomial.of(0, self.work))
        return [nothing, *(hypothesis.used for hypothesis in self.hypotheses)]

    def is_at_least_zero(self, polynomial: Polynomial) -> bool:
        """Whether it is >= 0 throughout the case. Raises Unsettled unless the answer is plain."""
        if self.plainly(polynomial):
            return True
        if self.plainly(-polynomial, strict=True):
            return False
        raise Unsettled(polynomial, "a condition")

    def sign_of_divisor(self, polynomial: Polynomial) -> int:
        for sign in (1, -1):
            if self.plainly(polynomial * sign, strict=True):
                return sign
        open_side = -polynomial if self.plainly(polynomial) else polynomial
        raise Unsettled(open_side, "the sign of a denominator")
