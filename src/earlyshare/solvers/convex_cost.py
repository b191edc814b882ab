"""Convex costs that are not separable, and the separable costs that lie below them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from earlyshare.rationals import Number

from .program import Cost, Point, Vector, quotient

Weights = tuple[Number, ...]

Tangents = list[Weights | Number]
"""For each term of a cost, in preorder: weights for a greatest, and a point for a square."""


class Square(NamedTuple):
    """A positive number times the square of a linear cost."""

    times: Number
    of: Cost


class Greatest(NamedTuple):
    members: tuple["Convex", ...]


@dataclass(frozen=True)
class Convex:
    """A separable cost plus squares and greatests."""

    separable: Cost
    terms: tuple[Square | Greatest, ...] = ()

    def at(self, point: Point) -> Number:
        total = self.separable.at(point)
        for term in self.terms:
            if isinstance(term, Square):
                total += term.times * term.of.at(point) ** 2
            else:
                total += max(member.at(point) for member in term.members)
        return total

    def preorder(self) -> Iterator[Square | Greatest]:
        for term in self.terms:
            yield term
            for member in term.members if isinstance(term, Greatest) else ():
                yield from member.preorder()

    def with_separable_squares(self) -> list[Square | Greatest]:
        """Return the terms, after the separable cost's own squares."""
        squares = (Square(times, Cost({j: 1})) for j, times in self.separable.squares.items())
        return [*squares, *self.terms]

    def with_completed_squares(self) -> "Convex":
        """Return the same cost, with each q x^2 + l x, however deep, as a square and a constant."""
        linear, constant = dict(self.separable.linear), self.separable.constant
        terms: list[Square | Greatest] = []
        for j, times in self.separable.squares.items():
            shift = quotient(linear.pop(j, 0), 2 * times)
            constant -= times * shift * shift
            terms.append(Square(times, Cost({j: 1}, {}, shift)))
        for term in self.terms:
            if isinstance(term, Greatest):
                term = Greatest(tuple(map(Convex.with_completed_squares, term.members)))
            terms.append(term)
        return Convex(Cost(linear, {}, constant), tuple(terms))

    def squared(self) -> Iterator[Cost]:
        """Yield each linear cost that is squared, however deep."""
        for term in self.with_separable_squares():
            if isinstance(term, Square):
                yield term.of
            else:
                yield from (of for member in term.members for of in member.squared())

    @property
    def conic(self) -> bool:
        """Whether a square lies inside a greatest. If not, the least cost is an LP or a QP."""
        greatests = (term for term in self.terms if isinstance(term, Greatest))
        return any(next(member.squared(), None) for term in greatests for member in term.members)

    def tangents(self, weights: Iterable[Weights], point: Point) -> Tangents:
        """Return the greatests' weights, in preorder, with each square touched at the point."""
        remaining = iter(weights)
        return [
            term.of.at(point) if isinstance(term, Square) else next(remaining)
            for term in self.preorder()
        ]

    def below(self, tangents: Tangents) -> Cost:
        """Return a cost below this one: a mean for each greatest, a tangent for each square."""
        return weighted_sum(self._parts_below(iter(tangents), 1))

    def averaged(self, weights: Iterator[Weights]) -> "Convex":
        """Put a mean of its members in place of each greatest. The weights are in preorder."""
        parts: list[tuple[Number, Cost]] = [(1, self.separable)]
        squares = []
        for term in self.terms:
            if isinstance(term, Square):
                squares.append(term)
                continue
            for part, member in zip(next(weights), term.members, strict=True):
                mean = member.averaged(weights)
                parts.append((part, mean.separable))
                inner = (x for x in mean.terms if part and isinstance(x, Square))
                squares += [Square(part * x.times, x.of) for x in inner]
        return Convex(weighted_sum(parts), tuple(squares))

    def _parts_below(
        self, tangents: Iterator[Weights | Number], weight: Number
    ) -> Iterator[tuple[Number, Cost]]:
        yield weight, self.separable
        for term in self.terms:
            tangent = next(tangents)
            if isinstance(term, Square):
                assert not isinstance(tangent, tuple)
                yield weight * term.times, tangent_of_square(term.of, tangent)
            else:
                assert isinstance(tangent, tuple)
                for part, member in zip(tangent, term.members, strict=True):
                    yield from member._parts_below(tangents, weight * part)


def in_proportion(parts: Sequence[Number]) -> Weights:
    """Weights that sum to 1, from parts that are not negative and not all 0."""
    total = sum(parts)
    return tuple([part and Fraction(part, total) for part in parts])


def tangent_of_square(of: Cost, touching: Number) -> Cost:
    """z^2 >= 2az - a^2, with equality where z = a."""
    linear = {j: 2 * touching * a for j, a in of.linear.items()}
    return Cost(linear, {}, touching * (2 * of.constant - touching))


def weighted_sum(parts: Iterable[tuple[Number, Cost]]) -> Cost:
    linear: Vector = {}
    squares: Vector = {}
    constant: Number = 0
    for weight, cost in parts:
        if not weight:
            continue
        constant += weight * cost.constant
        for total, added in ((linear, cost.linear), (squares, cost.squares)):
            for j, a in added.items():
                scaled = a if weight == 1 else weight * a
                total[j] = total[j] + scaled if j in total else scaled
    return Cost({j: a for j, a in linear.items() if a}, squares, constant)
