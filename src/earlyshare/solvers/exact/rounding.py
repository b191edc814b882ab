"""From a float estimate to exact points and bounds: round first, then solve the active set."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np

from earlyshare.budget import Budget
from earlyshare.progress import stage
from earlyshare.rationals import Number, digit_count
from earlyshare.solvers.floats.scaled_program import (
    Estimate,
    FloatCost,
    FloatProgram,
    Floats,
    ratio,
)
from earlyshare.solvers.program import Bound, Cost, Point, Program, Vector, negatives, quotient

from .elimination import Elimination
from .least_squares import DIGITS, TOO_LONG, OutOfReach

_REPAIRS = 4
_SIMPLE_DENOMINATOR = 20_000


class Task:
    """One cost on one program, exactly and in floats."""

    def __init__(self, program: Program, floats: FloatProgram, cost: Cost, budget: Budget) -> None:
        self.program, self.floats, self.cost, self.budget = program, floats, cost, budget
        self.scaled_cost: FloatCost = floats.cost(cost)

    def variable(self, scaled: Number) -> Number:
        """Return a variable's value in the program's own units."""
        return scaled * self.floats.unit

    def multiplier(self, row: int, scaled: Number) -> Number:
        """Return a row's multiplier in the program's own units."""
        unit = self.floats.row_units[row]
        value = scaled * self.scaled_cost.unit
        return value if unit == 1 else quotient(value, unit)


class Rounding:
    """Every point that it gives is feasible and every bound valid, however poor the estimate.

    Numbers of the estimate that are no greater than `zero` are taken for 0.
    """

    def __init__(self, task: Task, estimate: Estimate, zero: float) -> None:
        self.task, self.estimate, self._zero = task, estimate, zero
        self._tight = task.floats.equal | (estimate.slacks <= zero)
        self.obstacle: OutOfReach | None = None
        """The limit that kept the exact optimum out of reach, if one did."""

    def variable(self, j: int) -> Number:
        """Return the estimate of a variable, as an exact number."""
        return _guess(float(self.estimate.point[j]), self.task.floats.unit)

    def multiplier(self, r: int) -> Number:
        """Return the estimate of a multiplier, as an exact number."""
        unit, row_unit = self.task.scaled_cost.unit, self.task.floats.row_units[r]
        value = _guess(float(self.estimate.multipliers[r]), unit)
        return value if row_unit == 1 else quotient(value, row_unit)

    def is_clearly_below(self, target: Number) -> bool:
        """Return whether a linear cost falls so far short of a target that no proof can exist."""
        task = self.task
        needed = ratio(target - task.cost.constant, task.scaled_cost.unit * task.floats.unit)
        reached = float((task.scaled_cost.linear * self.estimate.point).sum())
        return reached < needed - 1e-7 * (1 + abs(needed))

    def points(self, quickest_first: bool = False) -> Iterator[tuple[Point, bool]]:
        """Yield feasible points, each with whether it may be exactly optimal."""
        if (rounded := self._simple_point()) is not None:
            yield rounded, True
        if not self.task.cost.squares:
            attempts = [False]
        else:
            attempts = [False, True] if quickest_first else [True, False]
        for minimise in attempts:
            try:
                point = self._point_on_face(minimise)
            except OutOfReach as obstacle:
                self.obstacle, point = obstacle, None
            if point is not None:
                yield point, minimise or not self.task.cost.squares

    def bounds(self, cost: Cost, linear: Cost | None) -> Iterator[Bound]:
        """Yield lower bounds on `cost`: the task's own, or one that the task's is a tangent of.

        Exact multipliers need the `linear` cost that they must balance: the task's own or, if
        that curves, its tangent at the exact optimum.
        """
        for multipliers in self._multipliers_to_try(linear):
            self.task.budget.seconds_left()
            yield self.task.program.bound(cost, multipliers)

    def _multipliers_to_try(self, linear: Cost | None) -> Iterator[Vector]:
        if (rounded := self._simple_multipliers()) is not None:
            yield rounded
        if linear is not None:
            yield self._balancing(linear)
        self.task.budget.seconds_left()
        yield {r: self.multiplier(r) for r in _indices(self.estimate.multipliers != 0)}

    @cached_property
    def _support(self) -> list[int]:
        """The rows that carry a multiplier."""
        y = self.estimate.multipliers
        return _indices(np.where(self.task.floats.equal, abs(y), y) > self._zero)

    def _simple_point(self) -> Point | None:
        if (rounded := _all_simple(self.estimate.point)) is None:
            return None
        point = rounded if self.task.floats.unit == 1 else list(map(self.task.variable, rounded))
        return point if self.task.program.allows(point) else None

    def _simple_multipliers(self) -> Vector | None:
        if (rounded := _all_simple(self.estimate.multipliers[self._support])) is None:
            return None
        pairs = zip(self._support, rounded, strict=True)
        return {r: self.task.multiplier(r, y) for r, y in pairs if y}

    @cached_property
    def _face(self) -> Elimination:
        return self._solve_face([], [])

    def _solve_face(self, more_rows: list[int], more_zeros: list[int]) -> Elimination:
        """Return the nearly tight constraints as equations, with the nearly zero variables at 0."""
        stage("Finding an exact point")
        task = self.task
        task.budget.seconds_left()
        zeros = _indices(self.estimate.point <= self._zero) + more_zeros
        rows = [task.program.constraints[r] for r in _indices(self._tight) + more_rows]
        equations = [*(({j: 1}, 0) for j in zeros), *((row.terms, row.rhs) for row in rows)]
        return Elimination(equations, task.budget, {j for j, q in task.cost.squares.items() if q})

    def _point_on_face(self, minimise: bool) -> Point | None:
        """Return the face's point of least cost, or just one near the estimate.

        A constraint that the point breaks joins the face, for another try.
        """
        face, program = self._face, self.task.program
        more_rows: list[int] = []
        more_zeros: list[int] = []
        for _ in range(_REPAIRS):
            point = self._choose_point(face, minimise)
            self.task.budget.seconds_left()
            broken, negative = program.broken(point), negatives(point)
            if not broken and not negative:
                return point
            face_is_empty = self._tight[broken].any() or not set(broken).isdisjoint(more_rows)
            if face_is_empty:
                break
            more_rows += broken
            more_zeros += negative
            face = self._solve_face(more_rows, more_zeros)
        return None

    def _choose_point(self, face: Elimination, minimise: bool) -> Point:
        best = face.least_cost(self.task.cost) if minimise else {}
        variables = range(self.task.floats.width)
        point = face.solution(variables, lambda j: best[j] if j in best else self.variable(j))
        if max(map(digit_count, point), default=0) >= DIGITS:
            raise OutOfReach(TOO_LONG)
        return point

    def _balancing(self, linear: Cost) -> Vector:
        """Return dual multipliers that make the nearly zero reduced costs exactly zero."""
        stage("Finding an exact proof")
        task, support = self.task, self._support
        balanced = _indices(self.estimate.reduced_costs <= self._zero)
        columns: dict[int, Vector] = {j: {} for j in balanced}
        for r in support:
            for j, a in task.program.constraints[r].terms.items():
                if j in columns:
                    columns[j][r] = a
        equations = [(terms, linear.linear.get(j, 0)) for j, terms in columns.items()]
        solved = Elimination(equations, task.budget).solution(support, self.multiplier)
        return dict(zip(support, solved, strict=True))


def _indices(mask: np.ndarray) -> list[int]:
    return list(np.flatnonzero(mask).tolist())


@lru_cache(maxsize=4096)
def _simple(value: float) -> Number | None:
    """Return a fraction near the value, if its denominator is too small for that to be chance."""
    near = Fraction(value).limit_denominator(_SIMPLE_DENOMINATOR)
    return quotient(near, 1) if abs(float(near) - value) <= 1e-10 else None


def _all_simple(values: Floats) -> list[Number] | None:
    found = []
    for value in values.round(13).tolist():
        if (near := _simple(value)) is None:
            return None
        found.append(near)
    return found


def _guess(value: float, unit: Number) -> Number:
    """Turn a float into a fraction, from so few denominators that their lcm stays short."""
    if abs(value * 5040 - (whole := round(value * 5040))) < 1e-11:
        return quotient(whole * unit.numerator, 5040 * unit.denominator)
    return Fraction(round(value * 2**56) * unit.numerator, 2**56 * unit.denominator)
