"""Linear programs through PuLP, in the calls that its versions 3 and 4 share."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pulp

from earlyshare.errors import Undecided

from .scaled_program import FloatCost, FloatProgram, Suggestion
from .via_highs import TOLERANCES, Basis, found_optimum


def expression(variables: list[Any], terms: Mapping[int, Any]) -> Any:
    """Return a linear expression over PuLP's variables."""
    return pulp.lpSum(float(a) * variables[j] for j, a in terms.items())


class Pulp:
    """One program as a PuLP model, which PuLP hands afresh to HiGHS for each cost."""

    def __init__(self, program: FloatProgram) -> None:
        self._problem = problem = pulp.LpProblem("earlyshare", pulp.LpMinimize)
        self._variables = [problem.add_variable(f"x{j}", 0) for j in range(program.width)]
        for r, rhs in enumerate(program.rhs.tolist()):
            span = slice(*program.starts[r : r + 2])
            terms = dict(zip(program.columns[span].tolist(), program.entries[span], strict=True))
            left = expression(self._variables, terms or {0: 0})
            problem.addConstraint(left == rhs if program.equal[r] else left >= rhs, f"r{r}")

    def __call__(self, cost: FloatCost, seconds: float) -> Suggestion | None:
        """Return the optimum, if there is one. Raises TimeoutError after so many seconds."""
        problem = self._problem
        problem.setObjective(expression(self._variables, dict(enumerate(cost.linear))))
        limit = seconds if math.isfinite(seconds) else None
        try:
            problem.solve(pulp.HiGHS(msg=False, timeLimit=limit, **TOLERANCES))
        except pulp.PulpError as error:
            raise Undecided(f"PuLP failed: {error}") from None
        except KeyError:
            # PuLP 3 has no name for some of HiGHS's statuses, which are read below.
            pass
        # PuLP 3 reports "Optimal" even when HiGHS stopped at a limit.
        if not found_optimum(problem.solverModel):
            return None
        point = np.array([x.varValue or 0.0 for x in self._variables])
        return Suggestion(point, np.array(problem.solverModel.getSolution().row_dual))

    def basis(self) -> Basis | None:
        """Return None: PuLP keeps none."""
        return None

    def start_from(self, statuses: Basis) -> None:
        """Do nothing: PuLP always starts from nothing."""
