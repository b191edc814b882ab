"""Exact programs: minimise a separable convex cost over non-negative variables."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from earlyshare.rationals import Number

Vector = dict[int, Number]
Point = Sequence[Number]


class Constraint(NamedTuple):
    """`terms sense rhs`, where sense is >=, == or >."""

    terms: Mapping[int, Number]
    sense: str
    rhs: Number


@dataclass(frozen=True)
class Cost:
    """constant + linear . x + squares . x^2, where no square has a negative coefficient."""

    linear: Vector = field(default_factory=dict)
    squares: Vector = field(default_factory=dict)
    constant: Number = 0

    def at(self, point: Point) -> Number:
        """Return the cost of a point."""
        whole, unit = self._used_variables(point)
        linear, squares, scale = self.in_whole_numbers()
        total = unit * dot(linear, whole) + sum(q * whole[j] ** 2 for j, q in squares.items())
        return self.constant + quotient(total, scale * unit**2)

    def tangent(self, point: Point) -> "Cost":
        """Return the linear cost that equals this one at the point, and is nowhere above it."""
        whole, unit = self._used_variables(point)
        linear, squares, scale = self.in_whole_numbers()
        slopes = dict(self.linear)
        for j, q in squares.items():
            if whole[j]:
                slopes[j] = quotient(unit * linear.get(j, 0) + 2 * q * whole[j], scale * unit)
        return Cost(slopes, {}, self.constant - Cost(squares=self.squares).at(point))

    def in_whole_numbers(self) -> tuple[dict[int, int], dict[int, int], int]:
        """Return the numerators of `linear` and of `squares`, and their common denominator."""
        whole, scale = whole_numbers([*self.linear.values(), *self.squares.values()])
        linear = dict(zip(self.linear, whole, strict=False))
        return linear, dict(zip(self.squares, whole[len(linear) :], strict=True)), scale

    def _used_variables(self, point: Point) -> tuple[dict[int, int], int]:
        """Return the numerators and common denominator of just the variables that it uses."""
        used = self.linear.keys() | self.squares.keys()
        whole, unit = whole_numbers([point[j] for j in used])
        return dict(zip(used, whole, strict=True)), unit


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
        """The constraints whose sense is >."""
        return [r for r, row in enumerate(self.constraints) if row.sense == ">"]

    def slacks(self, point: Point) -> tuple[list[Number], int]:
        """Return each constraint's left side less its right, as numerators over one denominator."""
        whole, unit = whole_numbers([*point, *(row.rhs for row in self.constraints)])
        slacks: list[Number] = []
        for (terms, _, _), rhs in zip(self.constraints, whole[len(point) :], strict=True):
            slack: Number = -rhs
            for j, a in terms.items():
                slack += a * whole[j]
            slacks.append(slack)
        return slacks, unit

    def broken(self, point: Point) -> list[int]:
        """Return the constraints that a point breaks, reading > as >=."""
        slacks, _ = self.slacks(point)
        return [
            r
            for r, slack in enumerate(slacks)
            if slack < 0 or (slack and self.constraints[r].sense == "==")
        ]

    def allows(self, point: Point) -> bool:
        """Return whether a point is feasible, reading > as >=."""
        return not negatives(point) and not self.broken(point)

    def less_constraints(self, cost: Cost, multipliers: Vector) -> tuple[Vector, Number, int]:
        """Return the Lagrangian: the cost, less each constraint's slack times its multiplier.

        Returns its linear coefficients and its constant, as numerators over one denominator.
        """
        whole, unit = whole_numbers([*multipliers.values(), *cost.linear.values()])
        slopes: Vector = dict(zip(cost.linear, whole[len(multipliers) :], strict=True))
        constant = cost.constant * unit
        for r, y in zip(multipliers, whole, strict=False):
            terms, _, rhs = self.constraints[r]
            if rhs:
                constant += y * rhs
            for j, a in terms.items():
                slopes[j] = slopes.get(j, 0) - y * a
        return slopes, constant, unit

    def bound(self, cost: Cost, multipliers: Vector) -> Bound:
        """Return the least value of the Lagrangian within the caps (Lemma 1).

        Any multipliers give a valid bound, since those of the wrong sign are left out.
        """
        rows = self.constraints
        used = {
            r: y for r, y in multipliers.items() if y.numerator > 0 or (y and rows[r].sense == "==")
        }
        slopes, total, unit = self.less_constraints(cost, used)
        _, squares, scale = cost.in_whole_numbers()
        falling = {j: slope for j, slope in slopes.items() if slope < 0}
        at_caps = [slope * self.caps[j] for j, slope in falling.items() if not squares.get(j)]
        # q x^2 + s x is least at -s^2 / 4q. Few q are distinct, so each divides only once.
        squared_slopes: Vector = {}
        for j, slope in falling.items():
            if q := squares.get(j):
                squared_slopes[q] = squared_slopes.get(q, 0) + slope * slope
        dips = [Fraction(s * scale, 4 * q * unit) for q, s in squared_slopes.items()]
        return Bound(Fraction(total + sum(at_caps) - sum(dips), unit), used, bool(at_caps))


def dot(terms: Mapping[int, Number], point: Point | Mapping[int, Number]) -> Number:
    """Return the value of a linear expression at a point."""
    return sum([a * point[j] for j, a in terms.items() if point[j]])


def mixture(point: Point, other: Point, part: Number) -> Point:
    """Return the point that lies `part` of the way from one point to the other."""
    return [x + part * (y - x) for x, y in zip(point, other, strict=True)]


def negatives(point: Point) -> list[int]:
    """Return the variables that are below 0."""
    return [j for j, x in enumerate(point) if x.numerator < 0]


def whole_numbers(values: Collection[Number]) -> tuple[list[int], int]:
    """Return the numerators over the least common denominator, and that denominator.

    Sums of these are many times faster than sums of fractions, which are reduced at each step.
    """
    ratios = [x.as_integer_ratio() for x in values]
    unit = lcm(*{denominator for _, denominator in ratios})
    return [numerator * (unit // denominator) for numerator, denominator in ratios], unit


def quotient(numerator: Number, denominator: Number) -> Number:
    """Return the exact quotient, as an int if it is whole."""
    fraction = Fraction(numerator, denominator)
    return fraction.numerator if fraction.denominator == 1 else fraction
