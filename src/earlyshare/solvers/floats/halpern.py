"""A solver that needs nothing but sparse products: restarted Halpern iteration.

Each step is a primal-dual gradient step, reflected, and then pulled back a little towards the
point where the cycle began. A cycle ends once it has made progress, or has stopped making any.

The unknown is the *change* to an estimate, and the data are the estimate's residuals. Floats
therefore resolve the change to fifteen digits however small it is, which refinement relies on.
"""

from math import sqrt

import numpy as np

from earlyshare.budget import Budget
from earlyshare.progress import stage

from .scaled_program import Estimate, FloatCost, FloatProgram, Floats, Suggestion
from .working_rows import WorkingRows

STEPS = 20_000
_CHECK_EVERY = 20
_LONGEST_CYCLE = 1000
_DRIFT = 30.0
"""When one side moves this many times further than the other, its steps should grow at once."""

# Residuals, as parts of the change so far. Rounding noise in long rows lies between the two.
_CONVERGED = 1e-15
_NEARLY_CONVERGED = 1e-13
_STEPS_IN_NOISE = 200

_DIVERGED = 1e12


class FirstOrder:
    """The iteration for one program and cost.

    `_weight` trades the length of the point's steps for that of the multipliers', and follows
    whichever has been moving further.
    """

    def __init__(self, program: FloatProgram, cost: FloatCost, budget: Budget) -> None:
        self._squares, self._budget = cost.squares, budget
        self._rows = WorkingRows(program)
        self._weight = 1.0

    def correction(self, estimate: Estimate, most_steps: int = STEPS) -> Suggestion | None:
        """Return what to add to an estimate to make it optimal, or as near as the steps allow.

        Returns None if the multipliers grow without end, as they do when no point is feasible.
        """
        x, y = np.zeros_like(estimate.point), np.zeros_like(estimate.multipliers)
        steps = 0
        self._rows.choose_all()
        while steps < most_steps:
            stage("Solving", steps)
            working = self._rows.chosen
            anchor = Suggestion(x, y[working])
            longest = min(steps // 3, _LONGEST_CYCLE)
            end, length, converged = self._cycle(estimate, anchor, longest)
            x, y[working] = end
            steps += length
            if not abs(y).max(initial=0) < _DIVERGED:
                return None
            imbalance = self._imbalance(anchor, end)
            breaks_none = self._rows.choose(estimate, Suggestion(x, y), x - anchor.point)
            if converged and breaks_none:
                self._weight = 1.0
                break
            self._weight *= sqrt(imbalance)
        return Suggestion(x, y)

    def _cycle(
        self, estimate: Estimate, anchor: Suggestion, longest: int
    ) -> tuple[Suggestion, int, bool]:
        """Return where one cycle ends, after how many steps, and whether that is the solution."""
        rows = self._rows
        x_steps, y_steps = rows.x_steps / self._weight, rows.y_steps * self._weight
        damping = 1 / (1 + 2 * self._squares * x_steps)
        slacks, multipliers = estimate.slacks[rows.chosen], estimate.multipliers[rows.chosen]
        least_x, least_y = -estimate.point, np.where(rows.equal, -np.inf, -multipliers)
        x, y = anchor
        residuals: list[float] = []
        imbalances: list[float] = []
        step = 0
        while True:
            next_x = _descent(x, x_steps, estimate.reduced_costs - rows.transposed @ y)
            next_x *= damping
            np.maximum(next_x, least_x, out=next_x)
            reflected_x = _reflection(x, next_x)
            next_y = _descent(y, y_steps, slacks + rows.matrix @ reflected_x)
            np.maximum(next_y, least_y, out=next_y)
            rows.keep_in_cones(multipliers, next_y)
            if step % _CHECK_EVERY == 0:
                self._budget.seconds_left()
                end = Suggestion(next_x, next_y)
                residuals.append(self._norm(next_x - x, next_y - y))
                imbalances.append(self._imbalance(anchor, end))
                enough = _CONVERGED if step < _STEPS_IN_NOISE else _NEARLY_CONVERGED
                converged = residuals[-1] <= enough * self._norm(*end)
                if converged or step > longest or _has_gained(residuals) or _drifts(imbalances):
                    return end, step + 1, converged
            step += 1
            pull = 1 / (step + 1)
            x = _pulled(reflected_x, anchor.point, pull)
            y = _pulled(_reflection(y, next_y), anchor.multipliers, pull)

    def _imbalance(self, start: Suggestion, end: Suggestion) -> float:
        """Return how much further the multipliers moved than the point, beyond the expected."""
        x_length = self._weight * _length(end.point - start.point, self._rows.x_steps)
        y_length = _length(end.multipliers - start.multipliers, self._rows.y_steps)
        if not x_length:
            return _DRIFT**2 if y_length else 1
        return min(max(y_length / x_length, _DRIFT**-2), _DRIFT**2)

    def _norm(self, x: Floats, y: Floats) -> float:
        return self._weight * _length(x, self._rows.x_steps) + _length(y, self._rows.y_steps)


def _descent(start: Floats, steps: Floats, slopes: Floats) -> Floats:
    """Return `start - steps * slopes`, in the memory of `slopes`."""
    slopes *= steps
    return np.subtract(start, slopes, out=slopes)


def _reflection(start: Floats, end: Floats) -> Floats:
    reflected = end + end
    reflected -= start
    return reflected


def _pulled(point: Floats, anchor: Floats, pull: float) -> Floats:
    """Move a point towards the anchor, in place."""
    point *= 1 - pull
    point += pull * anchor
    return point


def _has_gained(residuals: list[float]) -> bool:
    if len(residuals) < 2:
        return False
    first, previous, last = residuals[0], residuals[-2], residuals[-1]
    much_better = last < 0.2 * first
    turning_back = previous < last < 0.8 * first
    return much_better or turning_back


def _drifts(imbalances: list[float]) -> bool:
    """Return whether one side keeps going while the other stands still."""
    if len(imbalances) < 2:
        return False
    previous, last = imbalances[-2:]
    return last >= max(previous, _DRIFT) or last <= min(previous, 1 / _DRIFT)


def _length(move: Floats, steps: Floats) -> float:
    return sqrt((move * move / steps).sum())
