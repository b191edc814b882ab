"""The claims that more than one question can end in."""

from ..axioms.rows import Axiom, Row
from ..budget import Budget
from ..files.structured import Record
from ..mechanisms.table import table_record
from ..model.model import Proof
from ..model.solution import Solution
from ..model.system import AxiomSystem
from .certificate import Certificate, certificate
from .records import goal_record, proof_record, row_name


def infeasibility(system: AxiomSystem, proof: Proof, budget: Budget, *tested: Axiom) -> Certificate:
    claim = {"kind": "infeasible", "proof": proof_record(system.game, proof)}
    return certificate(system, claim, budget, *tested)


def optimality(solution: Solution, budget: Budget) -> Certificate:
    """Raises Impossible if only the strict rows cannot be met."""
    model = solution.model
    game, point = model.system.game, solution.attained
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
    return certificate(model.system, claim, budget)


def breaking(system: AxiomSystem, mechanism: Record, row: Row) -> Record:
    return {"kind": "breaks", "mechanism": mechanism, "row": row_name(system.game, row)}
