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


def _dyadic(value: float) -> Number:
    return Fraction(round(value * 2**56), 2**56)


def _guess(value: float) -> Number:
    near = _simple(value, 1e-13)
    return _dyadic(value) if near is None else near


class Rounding:
    """Every point it yields is feasible and every bound valid, however poor the suggestion."""

    def __init__(
        self, program: Program, floats: FloatProgram, cost: Cost, found: Suggestion, budget: Budget
    ) -> None:
        self._program, self._floats, self._cost, self._budget = program, floats, cost, budget
        self._found = found
        self._scaled: FloatCost = floats.cost(cost)

    def points(self) -> Iterator[tuple[Point, bool]]:
        """Each with whether it may be exactly where a curved cost is least."""
        unit, x = self._floats.unit, self._found.point
        quadratic = bool(self._cost.squares)
        for tolerance in (1e-10, 1e-6) if quadratic else (1e-10,):
            if (rounded := _rounded(x, tolerance)) is not None:
                point = [unit * value for value in rounded]
                if self._program.allows(point):
                    yield point, True
        tolerances = (1e-12, 1e-8, 1e-5) if quadratic else (1e-9, 1e-13)
        faces = dict.fromkeys(map(self._face, tolerances))
        for minimise in (True, False) if quadratic else (False,):
            for tight, zeros in faces:
                if (solved := self._on_face([*tight], [*zeros], minimise)) is not None:
                    yield solved, minimise

    def bounds(self, cost: Cost, tangent: Cost | None = None) -> Iterator[Bound]:
        """Bounds on `cost`: the cost that was solved, or one that it is a tangent of.

        If the solved cost curves, only its `tangent` at the optimum gives exact multipliers.
        """
        y = self._found.multipliers
        support = np.flatnonzero(np.abs(y) > 1e-13).tolist()
        if (rounded := _rounded(y[support], 1e-10)) is not None:
            pairs = zip(support, rounded, strict=True)
            yield self._program.bound(cost, {r: self._unscaled(r, y) for r, y in pairs if y})
        # Among thousands of curved optima, some lie near simple fractions by chance.
        guess = _dyadic if self._cost.squares else _guess
        guesses = {r: self._unscaled(r, guess(y[r])) for r in support}
        if not (linear := tangent or self._cost).squares:
            yield self._program.bound(cost, self._on_basis(linear, guesses))
        yield self._program.bound(cost, guesses)

    def _unscaled(self, row: int, multiplier: Number) -> Number:
        unit = self._floats.row_units[row]
        return multiplier * (self._scaled.unit if unit == 1 else Fraction(self._scaled.unit, unit))

    def _face(self, tolerance: float) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The constraints that are nearly tight, and the variables that are nearly 0."""
        x = self._found.point
        tight = np.flatnonzero(self._floats.equal | (self._floats.slacks(x) < tolerance))
        return tuple(tight.tolist()), tuple(np.flatnonzero(x < tolerance).tolist())

    def _on_face(self, tight: list[int], zeros: list[int], minimise: bool) -> Point | None:
        """Solve a face's equations exactly, adding any constraint that this breaks."""
        from .elimination import Elimination

        rows, x, unit = self._program.constraints, self._found.point, self._floats.unit
        guess = _guess if minimise or not self._cost.squares else _dyadic
        for _ in range(_REPAIRS):
            equations = [({j: 1}, 0) for j in zeros], [(rows[r].terms, rows[r].rhs) for r in tight]
            face = Elimination([*equations[0], *equations[1]], self._budget)
            if minimise and not face.minimise(self._cost.linear, self._cost.squares):
                break
            point = face.solution(range(len(x)), lambda j: unit * guess(x[j]))
            broken = self._program.broken(point)
            negative = [j for j, value in enumerate(point) if value < 0]
            if not broken and not negative:
                short = max(map(digit_count, point), default=0) < limits.SHARE_DIGITS // 2
                return point if short else None
            if not negative and set(broken) <= set(tight):
                break
            tight += broken
            zeros += negative
        return None

    def _on_basis(self, cost: Cost, guesses: Vector) -> Vector:
        """Multipliers that make the nearly zero reduced costs exactly zero."""
        from .elimination import Elimination

        reduced = self._floats.reduced_costs(self._scaled, self._found)
        columns: dict[int, Vector] = {j: {} for j in np.flatnonzero(reduced < 1e-11).tolist()}
        for r in guesses:
            for j, a in self._program.constraints[r].terms.items():
                if j in columns:
                    columns[j][r] = a
        equations = [(terms, cost.linear.get(j, 0)) for j, terms in columns.items()]
        solved = Elimination(equations, self._budget).solution(guesses, guesses.__getitem__)
        return dict(zip(guesses, solved, strict=True))
