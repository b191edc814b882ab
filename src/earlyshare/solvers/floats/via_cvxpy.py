"""Programs through CVXPY: to Clarabel or SCS if they curve, and to HiGHS if not."""

import os
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import cvxpy
import numpy as np

from earlyshare.solvers.program import Cost, Program

from .scaled_program import FloatCost, FloatProgram, Suggestion
from .via_highs import TOLERANCES as HIGHS_TOLERANCES
from .via_highs import Basis

_STANDARD_OUTPUT = 1
_REDIRECTING = threading.Lock()
_CLARABEL = {"solver": "CLARABEL", "tol_feas": 1e-13, "tol_gap_abs": 1e-13, "tol_gap_rel": 1e-13}
_SCS = {"solver": "SCS", "eps_abs": 1e-11, "eps_rel": 1e-11}


def _linear_rows(program: FloatProgram, x: Any) -> Iterator[tuple[Any, Any, int]]:
    """Yield the equations, then the inequalities, each with its rows and the sign of its duals."""
    is_equation = program.equal[: program.plain_rows]
    if (rows := np.flatnonzero(is_equation)).size:
        yield program.matrix[rows] @ x == program.rhs[rows], rows, -1
    if (rows := np.flatnonzero(~is_equation)).size:
        yield program.matrix[rows] @ x >= program.rhs[rows], rows, 1


def _cones(program: FloatProgram, x: Any) -> Iterator[tuple[Any, Any]]:
    """Yield the cones of each size as one constraint, with their rows: a column for each cone."""
    for size in set(program.cone_sizes.tolist()):
        rows = program.cones[program.cone_sizes == size] + np.arange(size)[:, None]
        slacks = program.matrix[rows.ravel()] @ x - program.rhs[rows.ravel()]
        table = cvxpy.reshape(slacks, rows.shape, order="C")
        yield cvxpy.SOC(table[0], table[1:], axis=0), rows


@contextmanager
def _without_standard_output() -> Iterator[None]:
    """Discard what C code prints. CVXPY 1.6 lets HiGHS print its banner before it silences it."""
    try:
        original = os.dup(_STANDARD_OUTPUT)
    except OSError:  # It is closed already.
        yield
        return
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), _STANDARD_OUTPUT)
        yield
    finally:
        os.dup2(original, _STANDARD_OUTPUT)
        os.close(original)


class Cvxpy:
    """One linear program, which CVXPY hands afresh to HiGHS for each cost."""

    def __init__(self, program: FloatProgram) -> None:
        self._program = program

    def __call__(self, cost: FloatCost, seconds: float) -> Suggestion | None:
        """Return the optimum, if there is one. Raises TimeoutError after so many seconds."""
        settings = {"solver": "HIGHS", "time_limit": seconds, **HIGHS_TOLERANCES}
        start = time.monotonic()
        with _REDIRECTING, _without_standard_output():
            found = _solve(self._program, cost, settings)
        if found is None and time.monotonic() - start >= seconds:
            raise TimeoutError
        return found

    def basis(self) -> Basis | None:
        """Return None: CVXPY keeps none."""
        return None

    def start_from(self, statuses: Basis) -> None:
        """Do nothing: CVXPY always starts from nothing."""


def solve_quadratic(
    program: FloatProgram, cost: FloatCost, is_large: bool, seconds: float
) -> Suggestion | None:
    """Minimise a cost with squares or cones, by Clarabel or, where that is too slow, by SCS."""
    return _solve(program, cost, _SCS if is_large else {**_CLARABEL, "time_limit": seconds})


def _solve(program: FloatProgram, cost: FloatCost, settings: dict[str, Any]) -> Suggestion | None:
    """Solve in floats. An inaccurate answer passes, as a start in the search for an exact one."""
    x = cvxpy.Variable(program.width, nonneg=True)
    objective = cost.linear @ x
    if cost.squares.any():
        objective += cost.squares @ cvxpy.square(x)
    linear, cones = list(_linear_rows(program, x)), list(_cones(program, x))
    problem = cvxpy.Problem(cvxpy.Minimize(objective), [part[0] for part in (*linear, *cones)])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            problem.solve(**settings)
        except (cvxpy.SolverError, ValueError):
            # The second is how CVXPY reports a status that it has no name for.
            return None
    if problem.status not in (cvxpy.OPTIMAL, cvxpy.OPTIMAL_INACCURATE):
        return None
    multipliers = np.zeros(len(program.rhs))
    for constraint, rows, sign in linear:
        multipliers[rows] = sign * constraint.dual_value
    for cone, rows in cones:
        multipliers[rows] = np.vstack([x.reshape(-1, rows.shape[1]) for x in cone.dual_value])
    return Suggestion(x.value, multipliers)


def plain_problem(program: Program, cost: Cost, maximize: bool) -> tuple[Any, Any]:
    """Return a problem and its variables, in the program's own units.

    To maximise, the cost is negated.
    """
    floats = FloatProgram(program)
    scaled, x = floats.cost(cost), cvxpy.Variable(floats.width)
    unit = float(floats.unit)
    total = scaled.linear @ x
    if cost.squares:
        total += scaled.squares @ cvxpy.square(x) / unit
    total = float(scaled.unit) * total + float(cost.constant)
    objective = cvxpy.Maximize(-total) if maximize else cvxpy.Minimize(total)
    rows = [constraint for constraint, _, _ in _linear_rows(floats, x / unit)]
    return cvxpy.Problem(objective, [*rows, x / unit >= 0]), x
