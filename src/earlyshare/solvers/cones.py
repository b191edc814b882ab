"""Cone programs through CVXPY and Clarabel, in floats: a place to start looking."""

import warnings
from typing import Any

import cvxpy
import numpy as np
from scipy.sparse import dok_array

from .floats import FloatCost, FloatProgram, Floats, Suggestion
from .program import Cost

Affine = tuple[Any, Floats]
"""A sparse matrix and a vector to add."""


def affine(costs: list[Cost], floats: FloatProgram, power: int) -> Affine:
    """Linear costs over the scaled variables, in units of that power of the program's unit."""
    matrix, unit = dok_array((len(costs), floats.width)), floats.unit**power
    for r, cost in enumerate(costs):
        for j, a in cost.linear.items():
            matrix[r, j] = float(a * floats.unit / unit)
    return matrix.tocsr(), np.array([float(cost.constant / unit) for cost in costs])


def solve_cones(
    program: FloatProgram, cost: FloatCost, above: Affine, squared: Affine, seconds: float
) -> Suggestion | None:
    """Minimise a linear cost, with each entry of `above` at least the square of its partner."""
    x, matrix, rhs, equal = (
        cvxpy.Variable(program.width),
        program.matrix,
        program.rhs,
        program.equal,
    )
    inequalities = matrix[~equal] @ x >= rhs[~equal]
    cones = cvxpy.square(squared[0] @ x + squared[1]) <= above[0] @ x + above[1]
    rows = [matrix[equal] @ x == rhs[equal], inequalities, x >= 0, cones]
    problem = cvxpy.Problem(cvxpy.Minimize(cost.linear @ x), [row for row in rows if row.size])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            problem.solve(cvxpy.CLARABEL, time_limit=seconds)
        except cvxpy.SolverError:
            return None
    if problem.status not in (cvxpy.OPTIMAL, cvxpy.OPTIMAL_INACCURATE):
        return None
    multipliers = np.zeros(len(rhs))
    multipliers[~equal] = inequalities.dual_value
    return Suggestion(x.value, multipliers)
