"""The law of arrival, and the chances that it gives (Lemma 18).

Players are drawn one by one, each in proportion to her weight among those who are left. Under
`rates` they arrive as they are drawn, and under `weighted` the other way round.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from math import factorial, gcd
from typing import NamedTuple

from .reading import Json, Number, number, require
from .symmetry import Classes, Order, members
from .work import Work, bits, product_price


class Law(NamedTuple):
    """A law of arrival. Its weights are coprime and not all equal, and the uniform law has none."""

    kind: str
    weights: tuple[int, ...] = ()

    @property
    def text(self) -> str:
        return f"{self.kind}:{','.join(map(str, self.weights))}" if self.weights else self.kind

    @property
    def drawn_backwards(self) -> bool:
        """Whether who comes last says nothing of the others' order, so that Lemma 3 holds."""
        return self.kind != "rates"

    def weight(self, i: int) -> int:
        return self.weights[i] if self.weights else 1

    def among(self, players: Iterable[int]) -> "Law":
        """Return the law of these players alone, by position."""
        if not self.weights:
            return self
        weights = [self.weights[i] for i in players]
        if len(set(weights)) <= 1:
            return UNIFORM
        common = gcd(*weights)
        return Law(self.kind, tuple([weight // common for weight in weights]))

    def refine(self, classes: Classes) -> Classes:
        """Split each class by weight."""
        if not self.weights:
            return classes
        by_weight = ((c, weight) for c in classes for weight in sorted({*map(self.weight, c)}))
        return [tuple([i for i in c if self.weights[i] == weight]) for c, weight in by_weight]


UNIFORM = Law("uniform")


def read_law(text: Json, n: int) -> Law:
    if text == "uniform":
        return UNIFORM
    kind, _, listed = text.partition(":")
    require(kind in ("rates", "weighted"), "the law of arrival is unknown")
    require(listed.count(",") == n - 1, "the law has not one weight for each player")
    weights = [number(weight) for weight in listed.split(",")]
    are_whole = all(type(weight) is int and weight > 0 for weight in weights)
    require(are_whole, "a weight of the law is not a positive whole number")
    return Law(kind, tuple(map(int, weights))).among(range(n))


class Chances:
    """The probabilities of orders and arrivals under one law."""

    def __init__(self, law: Law, work: Work) -> None:
        self._law, self._work = law, work
        self._longest = max(law.weights, default=0).bit_length() + 8
        self._drawn_first = cache(self._find_drawn_first)
        self._likelihood = cache(self._find_likelihood)
        work.notice(law.weights)

    def likelihoods(self, orders: list[Order]) -> list[Number]:
        """Return each order's probability, as a multiple of that under the uniform law."""
        if not self._law.weights:
            return [1] * len(orders)
        found = [self._likelihood(order) for order in self._work.each(orders, 4)]
        self._work.notice(set(found))
        return found

    def whole_likelihoods(self, orders: list[Order]) -> tuple[int, list[int]]:
        """Return a common denominator, and the likelihoods times it."""
        if not self._law.weights:
            return 1, [1] * len(orders)
        return self._work.whole_numbers(self.likelihoods(orders))

    def of_last(self, i: int, coalition: int) -> Fraction:
        """Return the probability that she comes last, under a law that is drawn backwards."""
        return Fraction(self._law.weight(i), sum(self._weights(coalition)))

    def of_following(self, i: int, before: int, coalition: int) -> Fraction:
        """Return the probability that, in the coalition, just `before` come before her."""
        after = coalition ^ before ^ 1 << i
        drawn = self._weights(after if self._law.drawn_backwards else before)
        return self._then(drawn, self._law.weight(i), sum(self._weights(coalition)))

    def _weights(self, coalition: int) -> tuple[int, ...]:
        return tuple(sorted(map(self._law.weight, members(coalition))))

    def _find_likelihood(self, order: Order) -> Number:
        length = len(order) * self._longest
        self._work.spend(8 + len(order) * product_price(length, length))
        top, bottom, left = factorial(len(order)), 1, 0
        # From the last draw back to the first.
        for i in order if self._law.drawn_backwards else reversed(order):
            left += self._law.weights[i]
            top, bottom = top * self._law.weights[i], bottom * left
        return Fraction(top, bottom)

    def _then(self, drawn: tuple[int, ...], weight: int, total: int) -> Fraction:
        """Return the probability that the `drawn` go first, in any order, and one player next."""
        chance = self._drawn_first(drawn, total)
        length = bits(chance) + self._longest
        self._work.spend(16 + len(self._law.weights) + 4 * product_price(length, length))
        return chance * Fraction(weight, total - sum(drawn))

    def _find_drawn_first(self, drawn: tuple[int, ...], total: int) -> Fraction:
        if not drawn:
            return Fraction(1)
        places = map(drawn.index, set(drawn))
        by_last_draw = [
            drawn.count(drawn[k]) * self._then(drawn[:k] + drawn[k + 1 :], drawn[k], total)
            for k in places
        ]
        return self._work.total(by_last_draw)
