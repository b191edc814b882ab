"""Iterative refinement, for programs whose numbers differ by less than floats can tell.

The estimate is held in fractions. Its residuals are computed exactly, and only then turned into
floats, which keep fifteen digits of them however small they are. Solving for the correction that
removes them gains up to that many digits each round. The idea is from Gleixner, Steffy and Wolter.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from earlyshare.rationals import Number
from earlyshare.solvers.floats.halpern import FirstOrder
from earlyshare.solvers.floats.scaled_program import Estimate, Suggestion, ratio
from earlyshare.solvers.program import Point, Vector

from .rounding import Rounding, Task

_FLOAT_NOISE = 1e-15
_MARGIN = 300
"""A number is taken for 0 if it is less than this many times the estimate's error."""

_STRICTER_ZEROS = (1e-5, 1e-8, 1e-12)
_ROUNDS = 60
_IDLE_ROUNDS = 3
_LEAST_ERROR = 1e-140
"""The squares of smaller numbers would underflow."""


def refinements(task: Task, found: Suggestion) -> Iterator[Rounding]:
    """Yield roundings of a suggestion, and then of better ones, for as long as they get better."""
    estimate = task.floats.estimate(task.scaled_cost, found)
    error = max(task.floats.error(estimate), _FLOAT_NOISE)
    first = Rounding(task, estimate, _MARGIN * error)
    yield first
    # An interior-point method is often right about the face long before its error is small.
    yield from (Rounding(task, estimate, zero) for zero in _STRICTER_ZEROS if zero < error)

    point = [first.variable(j) for j in range(task.floats.width)]
    multipliers = {r: first.multiplier(r) for r in range(len(task.floats.rhs))}
    yield from _corrections(_Refined(task, point, multipliers))


def _corrections(current: "_Refined") -> Iterator[Rounding]:
    task = current.task
    method = FirstOrder(task.floats, task.scaled_cost, task.budget)
    idle_rounds = 0
    for _ in range(_ROUNDS):
        if (change := method.correction(current.estimate)) is None:
            return
        previous, current = current, current.corrected(change)
        yield current
        # A long move to another face brings back rounding noise, so one idle round is normal.
        idle_rounds = 0 if current.error < previous.error / 100 else idle_rounds + 1
        if idle_rounds == _IDLE_ROUNDS or current.error < _LEAST_ERROR:
            return


class _Refined(Rounding):
    """The rounding of an estimate that has more digits than a float."""

    def __init__(self, task: Task, point: Point, multipliers: Vector) -> None:
        self._point, self._multipliers = point, multipliers
        estimate = _exact_estimate(task, point, multipliers)
        self.error = task.floats.error(estimate)
        super().__init__(task, estimate, _MARGIN * self.error)

    def variable(self, j: int) -> Number:
        return self._point[j]

    def multiplier(self, r: int) -> Number:
        return self._multipliers[r]

    def corrected(self, change: Suggestion) -> "_Refined":
        task, point, multipliers = self.task, list(self._point), dict(self._multipliers)
        for j, step in enumerate(_dyadic(change.point)):
            point[j] += task.variable(step)
        for r, step in enumerate(_dyadic(change.multipliers)):
            multipliers[r] += task.multiplier(r, step)
        return _Refined(task, point, multipliers)


def _dyadic(values: np.ndarray) -> list[Number]:
    return [Fraction(x) if abs(x) > 1e-170 else 0 for x in values.tolist()]


def _exact_estimate(task: Task, point: Point, multipliers: Vector) -> Estimate:
    floats, cost_unit = task.floats, task.scaled_cost.unit
    task.budget.seconds_left()
    slacks, slack_unit = task.program.slacks(point)
    task.budget.seconds_left()
    slopes, _, slope_unit = task.program.less_constraints(task.cost.tangent(point), multipliers)
    task.budget.seconds_left()
    slack_scale, slope_scale = slack_unit * floats.unit, slope_unit * cost_unit
    row_units = list(enumerate(floats.row_units))
    return Estimate(
        np.array([ratio(x, floats.unit) for x in point], np.float64),
        np.array([ratio(multipliers[r] * unit, cost_unit) for r, unit in row_units], np.float64),
        np.array([ratio(slacks[r], slack_scale * unit) for r, unit in row_units], np.float64),
        np.array([ratio(slopes.get(j, 0), slope_scale) for j in range(floats.width)], np.float64),
    )
