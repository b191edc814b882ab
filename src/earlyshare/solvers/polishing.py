"""The last digits of a quadratic program's solution.

These programs are so degenerate that an interior-point method stalls near 1e-8. From there,
restarted Halpern iteration on primal-dual gradient steps reaches machine precision, with nothing
but sparse products.
"""

import numpy as np

from ..budget import Budget
from .floats import FloatCost, FloatProgram, Suggestion

_RESTARTS = 30
_STEPS = 500
_CHECK_EVERY = 50
_CONVERGED = 2e-15


def polish(program: FloatProgram, cost: FloatCost, found: Suggestion, budget: Budget) -> Suggestion:
    matrix, transposed = program.matrix, program.matrix.T.tocsr()
    x_step, y_step = (1 / np.maximum(abs(matrix).sum(axis), 1) for axis in (0, 1))
    damping = 1 / (1 + 2 * cost.squares * x_step)
    least = np.where(program.equal, -np.inf, 0)
    for _ in range(_RESTARTS):
        budget.seconds_left()
        x, y = anchor = found
        for k in range(_STEPS):
            point = np.maximum(damping * (x - x_step * (cost.linear - transposed @ y)), 0)
            ahead = 2 * point - x
            found = Suggestion(
                point, np.maximum(y + y_step * (program.rhs - matrix @ ahead), least)
            )
            if k % _CHECK_EVERY == 0 and _distance(found, Suggestion(x, y)) < _CONVERGED:
                return found
            pull = 1 / (k + 2)
            x = (1 - pull) * ahead + pull * anchor.point
            y = (1 - pull) * (2 * found.multipliers - y) + pull * anchor.multipliers
    return found


def _distance(one: Suggestion, other: Suggestion) -> float:
    pairs = zip(one, other, strict=True)
    return float(max(abs(a - b).max(initial=0) / abs(a).max(initial=1) for a, b in pairs))
