"""Linear programs through HiGHS, warm-started when only the cost changes."""

import highspy
import numpy as np

from .floats import FloatCost, FloatProgram, Suggestion

TOLERANCES = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
_WORTH_PRESOLVING = 300


class Highs:
    def __init__(self, program: FloatProgram) -> None:
        self._columns = np.arange(program.width, dtype=np.int32)
        self._highs = highs = highspy.Highs()
        presolve = "on" if program.width > _WORTH_PRESOLVING else "off"
        for option, value in {"output_flag": False, "presolve": presolve, **TOLERANCES}.items():
            highs.setOptionValue(option, value)
        highs.addVars(program.width, np.zeros(program.width), np.full(program.width, np.inf))
        upper = np.where(program.equal, program.rhs, np.inf)
        matrix = (len(program.entries), program.starts[:-1], program.columns, program.entries)
        highs.addRows(len(program.rhs), program.rhs, upper, *matrix)

    def __call__(self, cost: FloatCost, seconds: float) -> Suggestion | None:
        highs = self._highs
        highs.changeColsCost(len(self._columns), self._columns, cost.linear)
        # HiGHS counts its time limit over all runs of one instance.
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = highs.getSolution()
        return Suggestion(np.array(solution.col_value), np.array(solution.row_dual))
