"""Estimates of the least cost where squares lie inside a greatest, in floats."""

from collections.abc import Iterator
from fractions import Fraction
from math import sqrt

from earlyshare.budget import Budget
from earlyshare.rationals import Number
from earlyshare.solvers.helper_variables import Cones
from earlyshare.solvers.program import Constraint, Point, Program, Vector, quotient

from .halpern import FirstOrder
from .methods import Methods
from .scaled_program import FloatProgram, Suggestion

_MORE_STEPS = (4_000, 8_000)
_DIGITS = 15


def cone_estimates(lifted: Cones, budget: Budget) -> Iterator[tuple[Point, Vector]]:
    """Yield each method's point and multipliers, in the program's units, and then better ones."""
    cones = [_cone(lifted, r) for r in lifted.squares]
    rows = [*lifted.program.constraints, *(row for cone in cones for row in cone)]
    floats = FloatProgram(Program(lifted.program.caps, rows), list(map(len, cones)))
    cost = floats.cost(lifted.linear)

    def exact(found: Suggestion) -> tuple[Point, Vector]:
        pairs = zip(found.multipliers.tolist(), floats.row_units, strict=True)
        times = [_decimal(y) * quotient(cost.unit, unit) if y else 0 for y, unit in pairs]
        multipliers = dict(enumerate(times[: len(lifted.program.constraints)]))
        # A row's slack is in the first two entries of its cone.
        for r, first in zip(lifted.squares, floats.cones.tolist(), strict=True):
            multipliers[r] += quotient(times[first] + times[first + 1], 2 * lifted.spread)
        return [floats.unit * _decimal(x) for x in found.point.tolist()], multipliers

    for found in filter(None, Methods(floats, budget).suggestions(cost)):
        yield exact(found)
        method = FirstOrder(floats, cost, budget)
        for steps in _MORE_STEPS:
            if not (change := method.correction(floats.estimate(cost, found), steps)):
                break
            found = Suggestion(found.point + change.point, found.multipliers + change.multipliers)
            yield exact(found)


def _cone(lifted: Cones, r: int) -> list[Constraint]:
    """Return rows whose slacks lie in a second-order cone exactly when row r's covers its squares.

    For any a > 0, s >= |u|^2 says that s/2a + a/2 is at least the length of (s/2a - a/2, u). With
    `a` near the length of u, the entries are of one size.
    """
    (terms, _, rhs), a = lifted.program.constraints[r], lifted.spread
    scaled = {j: quotient(x, 2 * a) for j, x in terms.items()}
    rows = [Constraint(scaled, "==", rhs / (2 * a) + half) for half in (-a / 2, a / 2)]
    for times, of in lifted.squares[r]:
        root = quotient(Fraction(sqrt(times)), 1)
        entries = {j: root * x for j, x in of.linear.items()}
        rows.append(Constraint(entries, "==", -root * of.constant))
    return rows


def _decimal(value: float) -> Number:
    return quotient(round(value * 10**_DIGITS), 10**_DIGITS)
