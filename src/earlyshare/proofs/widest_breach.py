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
from ..games.orders import Symmetry
from ..games.prefixes import PrefixSet
from ..mechanisms.table import ShareTable, symmetry_record, table_record
from ..model.goals import Goal, linear_goal
from ..model.model import Model
from ..model.reduction import Reduction
from ..model.solution import Solution
from ..model.system import AxiomSystem
from ..rationals import Number
from ..results.witnesses import Violation
from .broken_rows import violation


@dataclass(frozen=True)
class Breach:
    """With no violation, the certificate proves that the axiom is implied."""

    certificate: Certificate
    violation: Violation | None = None
    table: ShareTable | None = None


def widest_breach(system: AxiomSystem, axiom: Axiom, budget: Budget) -> Breach:
    game, everyone = system.game, system.game.v.everyone
    model = Model.build(system, Reduction.strongest(system, everyone, symmetric=False), budget)
    model.feasible_point()
    symmetry = system.symmetry(everyone) if axiom.builtin else Symmetry.none(everyone)
    proofs, entries, most = ProofList(), [], Fraction(0)
    numbers: dict[object, int] = {}
    worst: tuple[Row, Solution] | None = None
    for row, side, goal in _sides(system, axiom, symmetry, budget):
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
        return Breach(certificate(system, claim | bounds, budget, axiom))
    row, solution = worst
    if solution.attained is None and not most:
        raise Undecided("the row is reached only in the limit of mechanisms")
    table = solution.rival(0)
    witness = violation(game, row, table.at)
    claim |= {"kind": "violation", "row": row_name(game, row), "gap": str(witness.gap)}
    claim["mechanism"] = table_record(table)
    return Breach(certificate(system, claim | bounds, budget, axiom), witness, table)


def _sides(
    system: AxiomSystem, axiom: Axiom, symmetry: Symmetry, budget: Budget
) -> Iterator[tuple[Row, str, Goal]]:
    """One row from each orbit, with how far its left side can lie below or above its right."""
    if axiom.name in ("sf", "anonymity"):
        # Their rows span several orders, which only a symmetric mechanism pays alike.
        symmetry = Symmetry.none(symmetry.coalition)
    prefixes = system.prefixes_for(axiom, PrefixSet(system.game.v, symmetry))
    budget.admit(prefixes.size())
    rows = axiom.instances if axiom.name in ("sf", "mos", "anonymity") else axiom.rows
    for count, row in enumerate(rows(system.game, prefixes)):
        budget.admit(count)
        unit = Fraction(1, row.multiplicity(system.game))
        for side, scale in (("below", unit), ("above", -unit))[: 1 + (row.sense == "==")]:
            terms: dict[Variable, Number] = {variable: -scale * a for variable, a in row.terms}
            yield row, side, linear_goal("gap", True, terms, scale * row.rhs)
