"""How far one axiom can be broken on one game while others hold."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from ..axioms.rows import Axiom, Row, Variable
from ..budget import Budget
from ..certificates.certificate import Certificate, certificate
from ..certificates.records import ProofList, proof_record, row_name
from ..errors import Undecided
from ..files.structured import Record
from ..games.domain import Domain
from ..games.orders import Symmetry
from ..mechanisms.table import ShareTable, symmetry_record, table_record
from ..model.goals import Goal, linear_goal
from ..model.model import Model
from ..model.reduction import Reduction
from ..model.setting import Setting
from ..model.solution import Solution
from ..rationals import Number
from ..results.result import Violation
from .scoring import violation


@dataclass(frozen=True)
class Breach:
    """With no violation, the certificate proves that the axiom is implied."""

    certificate: Certificate
    violation: Violation | None = None
    table: ShareTable | None = None


def widest_breach(setting: Setting, axiom: Axiom, budget: Budget) -> Breach:
    game, everyone = setting.game, setting.game.v.everyone
    model = Model.build(setting, Reduction.strongest(setting, everyone, symmetric=False), budget)
    model.feasible_point()
    symmetry = setting.symmetry(everyone) if axiom.builtin else Symmetry.none(everyone)
    proofs, entries, most = ProofList(), [], Fraction(0)
    numbers: dict[object, int] = {}
    worst: tuple[Row, Solution] | None = None
    for row, side, goal in _sides(setting, axiom, symmetry, budget):
        cost = model.cost(goal)
        key = (frozenset(cost.linear.items()), cost.constant, row.sense == ">")
        if key not in numbers:
            # A strict row is broken even by a gap of 0.
            tie_breaks = row.sense == ">" and not worst
            if tie_breaks or not (proof := model.prove(goal, most)):
                solution = Solution(model, goal).require_exact()
                if solution.value > most or (tie_breaks and solution.value == 0):
                    worst, most = (row, solution), solution.value
                proof = solution.proof
            numbers[key] = proofs.add(proof_record(game, proof))
        entries.append(row_name(game, row) | {"side": side, "proof": numbers[key]})
    claim: Record = {"kind": "implied", "axiom": axiom.name, "at_most": str(most)}
    bounds = {
        "symmetry": symmetry_record(game, symmetry),
        "proofs": proofs.records,
        "rows": entries,
    }
    if not worst:
        return Breach(certificate(setting, claim | bounds, budget, axiom))
    row, solution = worst
    if solution.attained is None and not most:
        raise Undecided("the row is reached only in the limit of mechanisms")
    table = solution.rival(0)
    witness = violation(game, row, table.at)
    claim |= {"kind": "violation", "row": row_name(game, row), "gap": str(witness.gap)}
    claim["mechanism"] = table_record(table)
    return Breach(certificate(setting, claim | bounds, budget, axiom), witness, table)


def _sides(
    setting: Setting, axiom: Axiom, symmetry: Symmetry, budget: Budget
) -> Iterator[tuple[Row, str, Goal]]:
    """One row from each orbit, with how far its left side can lie below or above its right."""
    if axiom.name in ("sf", "anonymity"):
        # Their rows span several orders, which only a symmetric mechanism pays alike.
        symmetry = Symmetry.none(symmetry.coalition)
    domain = setting.domain(axiom, Domain(setting.game.v, symmetry))
    budget.admit(domain.size())
    for count, row in enumerate((axiom.every_row or axiom.rows)(setting.game, domain)):
        budget.admit(count)
        unit = Fraction(1, row.multiplicity(setting.game))
        for side, scale in (("below", unit), ("above", -unit))[: 1 + (row.sense == "==")]:
            terms: dict[Variable, Number] = {variable: -scale * a for variable, a in row.terms}
            yield row, side, linear_goal("gap", True, terms, scale * row.rhs)
