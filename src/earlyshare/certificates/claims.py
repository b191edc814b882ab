"""The claims that more than one question can end in."""

from ..axioms.rows import Axiom, Row
from ..budget import Budget
from ..files.structured import Record
from ..mechanisms.table import table_record
from ..model.model import Proof
from ..model.setting import Setting
from ..model.solution import Solution
from .certificate import Certificate, certificate
from .records import goal_record, proof_record, row_name


def infeasibility(setting: Setting, proof: Proof, budget: Budget, *tested: Axiom) -> Certificate:
    claim = {"kind": "infeasible", "proof": proof_record(setting.game, proof)}
    return certificate(setting, claim, budget, *tested)


def optimality(solution: Solution, budget: Budget) -> Certificate:
    """Raises Impossible if only the strict rows cannot be met."""
    model = solution.model
    game, point = model.setting.game, solution.attained
    claim = {
        "kind": "optimum" if solution.value == solution.bound else "bounds",
        "objective": goal_record(game, solution.goal),
        "value": str(solution.value),
        "bound": str(solution.bound),
        "mechanism": table_record(solution.witness),
        "proof": proof_record(game, solution.proof),
    }
    if point is None:
        claim["strict"] = table_record(model.table(model.feasible_point()))
    return certificate(model.setting, claim, budget)


def breaking(setting: Setting, mechanism: Record, row: Row) -> Record:
    return {"kind": "breaks", "mechanism": mechanism, "row": row_name(setting.game, row)}
