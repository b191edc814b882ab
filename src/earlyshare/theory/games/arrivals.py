"""Laws of arrival: the chance of each order. See docs/mathematics/arrivals.md.

Both laws draw the players one by one, each in proportion to her weight. Under `rates` the first to
be drawn comes first, and under `weighted` she comes last.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from math import factorial, gcd, lcm, perm, prod
from typing import NamedTuple

from earlyshare.errors import LimitError
from earlyshare.rationals import Number, digit_count

from .orders import Classes, Prefix, coalition_of, members

KINDS = ("rates", "weighted")

_DIGITS = 1_000
_COALITIONS = 2**13
"""The most, up to symmetry, over which a mean is taken: each costs sums of long fractions."""


class Law(NamedTuple):
    """Make one with `law_of`. Then two are equal exactly when they give the same chances."""

    kind: str
    weights: tuple[int, ...] = ()

    def __str__(self) -> str:
        return self.kind if self.uniform else f"{self.kind}:{','.join(map(str, self.weights))}"

    @property
    def uniform(self) -> bool:
        return not self.weights

    @property
    def backwards(self) -> bool:
        """Whether who comes last says nothing of the others' order, as Lemma 3 needs."""
        return self.kind != "rates"

    def among(self, players: Iterable[int]) -> "Law":
        """Return the law by which these players arrive, with each renumbered by her place here."""
        return self if self.uniform else law_of(self.kind, [self.weights[i] for i in players])

    def refine(self, classes: Classes) -> Classes:
        """Return each class, split into the players whom the law treats alike."""
        if self.uniform:
            return classes
        parts: dict[tuple[int, int], list[int]] = {}
        for k, group in enumerate(classes):
            for i in group:
                parts.setdefault((k, self.weights[i]), []).append(i)
        return tuple(sorted(map(tuple, parts.values())))

    def likelihood(self, order: Prefix) -> Number:
        """Return an order's chance, as a multiple of its chance under uniform arrivals."""
        if self.uniform:
            return 1
        drawn = [self.weights[i] for i in (order[::-1] if self.backwards else order)]
        return factorial(len(order)) * _drawn_in_turn(drawn, sum(drawn))

    def chance_of_last(self, player: int, coalition: int) -> Fraction:
        """Return the chance that she is the last of a coalition, under a `backwards` law."""
        if self.uniform:
            return Fraction(1, coalition.bit_count())
        return Fraction(self.weights[player], sum(self._weights_of(coalition)))

    def chance_of_start(self, prefix: Prefix, whole: int) -> Fraction:
        """Return the chance that the order of a coalition begins with this prefix."""
        if self.uniform:
            return Fraction(1, perm(whole.bit_count(), len(prefix)))
        total = sum(self._weights_of(whole))
        if not self.backwards:
            return _drawn_in_turn([self.weights[i] for i in prefix], total)
        later = self._weights_of(whole ^ coalition_of(prefix))
        return _drawn_first(later, total) * self.likelihood(prefix) / factorial(len(prefix))

    def chance_of_step(self, player: int, coalition: int, whole: int) -> Fraction:
        """Return the chance that her arrival completes just this part, under a non-uniform law."""
        total = sum(self._weights_of(whole))
        drawn = self._weights_of(whole ^ coalition if self.backwards else coalition ^ 1 << player)
        return _drawn_first(drawn, total) * Fraction(self.weights[player], total - sum(drawn))

    def _weights_of(self, coalition: int) -> tuple[int, ...]:
        return tuple(sorted([self.weights[i] for i in members(coalition)]))


UNIFORM = Law("uniform")


def law_of(kind: str, weights: Sequence[Number]) -> Law:
    """Make a law from positive weights. Only their ratios matter, and equal ones are uniform."""
    if len(set(weights)) <= 1:
        return UNIFORM
    unit = lcm(*(weight.denominator for weight in weights))
    whole = [int(weight * unit) for weight in weights]
    common = gcd(*whole)
    return Law(kind, tuple([weight // common for weight in whole]))


def admit_coalitions(classes: Classes) -> None:
    """Refuse at once a mean over more coalitions than a law allows."""
    if prod(len(group) + 1 for group in classes) > _COALITIONS:
        raise LimitError(
            f"Under a law of arrival, a game may have {_COALITIONS:,} coalitions up to symmetry, "
            "the limit. Use fewer players, or give symmetric players equal weights in --arrivals."
        )


def admit_digits(mean: Fraction) -> Fraction:
    """Refuse a law whose sums of chances would be too long.

    Such a sum has a factor in its denominator for each distinct sum of weights.
    """
    if digit_count(mean) > _DIGITS:
        raise LimitError(
            f"Under this law of arrival, a mean has more than {_DIGITS:,} digits, the limit. "
            "Use smaller whole numbers in --arrivals."
        )
    return mean


def _drawn_in_turn(drawn: list[int], total: int) -> Fraction:
    """Return the chance that the draws begin with players of these weights, in this order."""
    numerator = denominator = 1
    for weight in drawn:
        numerator, denominator, total = numerator * weight, denominator * total, total - weight
    return Fraction(numerator, denominator)


@lru_cache(maxsize=2 * _COALITIONS)
def _drawn_first(drawn: tuple[int, ...], total: int) -> Fraction:
    """Return the chance that the draws begin with these sorted weights, in any order."""
    chance = Fraction(0 if drawn else 1)
    for weight, count in Counter(drawn).items():
        place = drawn.index(weight)
        before = drawn[:place] + drawn[place + 1 :]
        chance += _drawn_first(before, total) * Fraction(count * weight, total - sum(before))
    return admit_digits(chance)
