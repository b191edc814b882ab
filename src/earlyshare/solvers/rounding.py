"""From a solver's suggestion to exact points and bounds: round first, then solve the active set."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

import numpy as np

from .. import limits
from ..budget import Budget
from ..rationals import Number, digit_count
from .floats import FloatCost, FloatProgram, Floats, Suggestion
from .program import Bound, Cost, Point, Program, Vector

_ZERO = 1e-9
_REPAIRS = 6


@lru_cache(maxsize=4096)
def _simple(value: float, tolerance: float) -> Number | None:
    """A fraction within the tolerance, if its denominator is too small for that to be chance."""
    near = Fraction(value).limit_denominator(int((30 * tolerance) ** -0.5))
    if abs(near - value) > tolerance:
        return None
    return near.numerator if near.denominator == 1 else near


def _rounded(values: Floats, tolerance: float) -> list[Number] | None:
    found = []
    for value in values.round(13).tolist():
        if (near := _simple(value, tolerance)) is None:
            return None
        found.append(near)
    return found


def _guess(value: float) -> Number:
    near = _simple(value, 1e-13)
    return Fraction(round(value * 2**50), 2**50) if near is None else near


class Rounding:
    """Every point it yields is feasible and every bound valid, however poor the suggestion."""

    def __init__(
        self, program: Program, floats: FloatProgram, cost: Cost, found: Suggestion, budget: Budget
    ) -> None:
        self._program, self._floats, self._cost, self._budget = program, floats, cost, budget
        self._found = found
        self._scaled: FloatCost = floats.cost(cost)

    def points(self) -> Iterator[Point]:
        unit, x = self._floats.unit, self._found.point
        quadratic = bool(self._cost.squares)
        for tolerance in (1e-10, 1e-6) if quadratic else (1e-10,):
            if (rounded := _rounded(x, tolerance)) is not None:
                point = [unit * value for value in rounded]
                if self._program.allows(point):
                    yield point
        for tolerance in (1e-7, 1e-5, 1e-9) if quadratic else (_ZERO, 1e-13):
            yield from self._on_face(tolerance)

    def bounds(self, cost: Cost) -> Iterator[Bound]:
        """Bounds on `cost`: the cost that was solved, or one that it is a tangent of."""
        y = self._found.multipliers
        support = np.flatnonzero(np.abs(y) > 1e-13).tolist()
        if (rounded := _rounded(y[support], 1e-10)) is not None:
            pairs = zip(support, rounded, strict=True)
            yield self._program.bound(cost, {r: self._unscaled(r, y) for r, y in pairs if y})
        guesses = {r: self._unscaled(r, _guess(y[r])) for r in support}
        if not self._cost.squares:
            yield self._program.bound(cost, self._on_basis(guesses))
        yield self._program.bound(cost, guesses)

    def _unscaled(self, row: int, multiplier: Number) -> Number:
        unit = self._floats.row_units[row]
        return multiplier * (self._scaled.unit if unit == 1 else Fraction(self._scaled.unit, unit))

    def _on_face(self, tolerance: float) -> Iterator[Point]:
        """Solve the nearly tight constraints exactly, adding any that this breaks."""
        from .elimination import Elimination

        rows, x, unit = self._program.constraints, self._found.point, self._floats.unit
        tight = np.flatnonzero(self._floats.equal | (self._floats.slacks(x) < tolerance)).tolist()
        zeros = np.flatnonzero(x < tolerance).tolist()
        for _ in range(_REPAIRS):
            equations = [({j: 1}, 0) for j in zeros], [(rows[r].terms, rows[r].rhs) for r in tight]
            face = Elimination([*equations[0], *equations[1]], self._budget)
            if self._cost.squares:
                face.minimise(self._cost.linear, self._cost.squares)
            point = face.solution(range(len(x)), lambda j: unit * _guess(x[j]))
            broken = self._program.broken(point)
            negative = [j for j, value in enumerate(point) if value < 0]
            if not broken and not negative:
                if max(map(digit_count, point), default=0) < limits.SHARE_DIGITS // 2:
                    yield point
                return
            if not negative and set(broken) <= set(tight):
                return
            tight += broken
            zeros += negative

    def _on_basis(self, guesses: Vector) -> Vector:
        """Multipliers that make the nearly zero reduced costs exactly zero."""
        from .elimination import Elimination

        reduced = self._floats.reduced_costs(self._scaled, self._found)
        columns: dict[int, Vector] = {j: {} for j in np.flatnonzero(reduced < 1e-11).tolist()}
        for r in guesses:
            for j, a in self._program.constraints[r].terms.items():
                if j in columns:
                    columns[j][r] = a
        equations = [(terms, self._cost.linear.get(j, 0)) for j, terms in columns.items()]
        solved = Elimination(equations, self._budget).solution(guesses, guesses.__getitem__)
        return dict(zip(guesses, solved, strict=True))
