"""Exact programs: minimise a separable convex cost over non-negative variables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from ..rationals import Number

Vector = dict[int, Number]
Point = Sequence[Number]


class Constraint(NamedTuple):
    """`terms sense rhs`, where sense is >=, == or >."""

    terms: Mapping[int, Number]
    sense: str
    rhs: Number


@dataclass(frozen=True)
class Cost:
    linear: Vector = field(default_factory=dict)
    squares: Vector = field(default_factory=dict)
    constant: Number = 0

    def at(self, point: Point) -> Number:
        squares = sum(q * point[j] ** 2 for j, q in self.squares.items() if point[j])
        return self.constant + squares + dot(self.linear, point)

    def tangent(self, point: Point) -> "Cost":
        linear, constant = dict(self.linear), self.constant
        for j, q in self.squares.items():
            if point[j]:
                linear[j] = linear.get(j, 0) + 2 * q * point[j]
                constant -= q * point[j] ** 2
        return Cost(linear, {}, constant)


class Bound(NamedTuple):
    """No feasible point costs less than `value`. `capped` says that the proof uses the caps."""

    value: Number
    multipliers: Vector
    capped: bool = False


@dataclass(frozen=True)
class Program:
    """`caps` are upper bounds on the variables that the constraints already imply."""

    caps: Sequence[Number]
    constraints: Sequence[Constraint]

    @property
    def strict(self) -> list[int]:
        return [r for r, row in enumerate(self.constraints) if row.sense == ">"]

    def broken(self, point: Point) -> list[int]:
        """The constraints that a point breaks, reading > as >=."""
        unit = lcm(*{x.denominator for x in point})
        whole = [x.numerator * (unit // x.denominator) for x in point]
        slacks = (dot(row.terms, whole) - row.rhs * unit for row in self.constraints)
        return [
            r
            for r, slack in enumerate(slacks)
            if slack < 0 or (slack and self.constraints[r].sense == "==")
        ]

    def allows(self, point: Point) -> bool:
        return min(point, default=0) >= 0 and not self.broken(point)

    def bound(self, cost: Cost, multipliers: Vector) -> Bound:
        """The least value, within the caps, of the cost minus the weighted constraints."""
        rows = self.constraints
        used = {r: y for r, y in multipliers.items() if y > 0 or (y and rows[r].sense == "==")}
        unit = lcm(*{x.denominator for x in (*used.values(), *cost.linear.values())})
        slopes: Vector = {j: c.numerator * (unit // c.denominator) for j, c in cost.linear.items()}
        total, capped = cost.constant * unit, False
        for r, y in used.items():
            whole = y.numerator * (unit // y.denominator)
            total += whole * rows[r].rhs
            for j, a in rows[r].terms.items():
                slopes[j] = slopes.get(j, 0) - whole * a
        for j, slope in slopes.items():
            if slope < 0 and (q := cost.squares.get(j)):
                total -= Fraction(slope * slope, 4 * q * unit)
            elif slope < 0:
                total += slope * self.caps[j]
                capped = True
        return Bound(Fraction(total, unit), used, capped)


def dot(terms: Mapping[int, Number], point: Point) -> Number:
    return sum([a * point[j] for j, a in terms.items() if point[j]])


def mixture(point: Point, other: Point, part: Number) -> Point:
    return [x + part * (y - x) for x, y in zip(point, other, strict=True)]
