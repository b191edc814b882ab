"""Linear programs through HiGHS, warm-started when only the cost changes."""

import weakref
from typing import Any

import highspy
import numpy as np

from earlyshare.errors import Undecided

from .scaled_program import FloatCost, FloatProgram, Suggestion

TOLERANCES = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}

_TINY_WIDTH = 300
_TINY_OPTIONS = {"presolve": "off", "simplex_scale_strategy": 0}
_spare: list[Any] = []
"""Instances that tiny programs have finished with. Making one takes longer than such a solve."""

Basis = tuple[list[int], list[int]]
"""The status of each column and of each row."""


class Highs:
    """One program, kept loaded."""

    def __init__(self, program: FloatProgram) -> None:
        self._columns = np.arange(program.width, dtype=np.int32)
        if program.width <= _TINY_WIDTH:
            self._highs = highs = _tiny_instance()
            weakref.finalize(self, _spare.append, highs)
        else:
            self._highs = highs = _instance({"presolve": "on"})
        lower, upper = np.zeros(program.width), np.full(program.width, np.inf)
        _check(highs.addVars(program.width, lower, upper), "the variables")
        upper = np.where(program.equal, program.rhs, np.inf)
        matrix = (len(program.entries), program.starts[:-1], program.columns, program.entries)
        _check(highs.addRows(len(program.rhs), program.rhs, upper, *matrix), "the rows")

    def __call__(self, cost: FloatCost, seconds: float) -> Suggestion | None:
        """Return the optimum, if HiGHS reports one. Raises TimeoutError after so many seconds."""
        highs = self._highs
        _check(highs.changeColsCost(len(self._columns), self._columns, cost.linear), "the cost")
        # HiGHS counts its time limit over all runs of one instance.
        _check(highs.setOptionValue("time_limit", highs.getRunTime() + seconds), "the time limit")
        failed = highs.run() == highspy.HighsStatus.kError
        if not found_optimum(highs) or failed:
            return None
        solution = highs.getSolution()
        return Suggestion(np.array(solution.col_value), np.array(solution.row_dual))

    def basis(self) -> Basis | None:
        """Return where the last solve ended, in a form that can pass to another process."""
        basis = self._highs.getBasis()
        if not basis.valid:
            return None
        return list(map(int, basis.col_status)), list(map(int, basis.row_status))

    def start_from(self, statuses: Basis) -> None:
        """Begin the next solve at a basis."""
        basis = highspy.HighsBasis()
        basis.col_status = list(map(highspy.HighsBasisStatus, statuses[0]))
        basis.row_status = list(map(highspy.HighsBasisStatus, statuses[1]))
        _check(self._highs.setBasis(basis), "its own basis")


def found_optimum(highs: Any) -> bool:
    """Tell whether a run ended at an optimum.

    Raises TimeoutError or MemoryError if it was cut short.
    """
    status = highs.getModelStatus()
    if status == highspy.HighsModelStatus.kTimeLimit:
        raise TimeoutError
    if status == highspy.HighsModelStatus.kMemoryLimit:
        raise MemoryError("the solver ran out of memory")
    if status != highspy.HighsModelStatus.kOptimal:
        return False
    solution = highs.getSolution()
    return bool(solution.value_valid and solution.dual_valid)


def _instance(options: dict[str, Any]) -> Any:
    highs = highspy.Highs()
    for option, value in {"output_flag": False, **TOLERANCES, **options}.items():
        _check(highs.setOptionValue(option, value), f"the option {option}")
    return highs


def _tiny_instance() -> Any:
    try:
        highs = _spare.pop()
    except IndexError:
        return _instance(_TINY_OPTIONS)
    _check(highs.clearModel(), "to clear a model")
    return highs


def _check(status: Any, what: str) -> None:
    """Raise on an error of HiGHS. A warning passes, since every answer is checked exactly."""
    if status == highspy.HighsStatus.kError:
        raise Undecided(f"HiGHS refused {what}")
