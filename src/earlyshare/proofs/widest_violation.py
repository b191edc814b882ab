"""How far one axiom can be broken on one game while others hold."""

from collections.abc import Hashable, Iterator
from fractions import Fraction
from typing import NamedTuple

from earlyshare.budget import Budget
from earlyshare.errors import Undecided
from earlyshare.model.goals import Goal, linear_goal
from earlyshare.model.model import Model, Proof
from earlyshare.model.reduction import Reduction
from earlyshare.model.solution import Solution
from earlyshare.model.system import AxiomSystem
from earlyshare.progress import track
from earlyshare.proofs.certificates import claims
from earlyshare.proofs.certificates.certificate import certificate
from earlyshare.proofs.certificates.records import ProofList, proof_record, row_name
from earlyshare.proofs.problem import WidestViolation
from earlyshare.rationals import Number
from earlyshare.theory.axioms.rows import Axiom, Row, Variable
from earlyshare.theory.games.orders import Symmetry
from earlyshare.theory.games.prefixes import PrefixSet
from earlyshare.theory.mechanisms.table import symmetry_record, table_record


class _Side(NamedTuple):
    """One way for a row to fail: its left side may lie below or above its right."""

    row: Row
    name: str
    gap: Goal


def widest_violation(system: AxiomSystem, axiom: Axiom, budget: Budget) -> WidestViolation:
    """Find the widest gap beyond the axiom's own slack. Raises Impossible if the system is."""
    game, everyone = system.game, system.game.v.everyone
    model = Model.build(system, Reduction.strongest(system, everyone, symmetric=False), budget)
    model.feasible_point()
    symmetry = system.symmetry(everyone) if axiom.anonymous else Symmetry.none(everyone)
    gaps = _Gaps(model)
    entries = [
        row_name(game, side.row) | {"side": side.name, "proof": gaps.bound(side)}
        for side in _sides(system, axiom, symmetry, budget)
    ]
    bounds = {
        "symmetry": symmetry_record(game, symmetry),
        "proofs": gaps.proofs.records,
        "rows": entries,
    }
    if not gaps.widest:
        implied = claims.Implied(axiom=axiom.label, at_most=gaps.most, evidence=bounds)
        return WidestViolation(certificate(system, implied, budget, axiom))
    row, solution = gaps.widest
    if solution.attained is None and not gaps.most:
        raise Undecided("the row is reached only in the limit of mechanisms")
    table = solution.rival(0)
    claim = claims.Violation(
        axiom=axiom.label,
        at_most=gaps.most,
        row=row_name(game, row),
        gap=row.gap(table.at),
        mechanism=table_record(table),
        evidence=bounds,
    )
    return WidestViolation(certificate(system, claim, budget, axiom), row, table)


class _Gaps:
    """Proves of one row after another that its gap is at most `most`, which grows as it must."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._numbers: dict[Hashable, int] = {}
        self.proofs = ProofList()
        self.most = Fraction(0)
        self.widest: tuple[Row, Solution] | None = None

    def bound(self, side: _Side) -> int:
        """Return the number of a proof. Rows that the reduction makes equal share one."""
        cost = self._model.cost(side.gap)
        key = (frozenset(cost.linear.items()), cost.constant, side.row.sense == ">")
        if key not in self._numbers:
            record = proof_record(self._model.system.game, self._prove(side))
            self._numbers[key] = self.proofs.add(record)
        return self._numbers[key]

    def _prove(self, side: _Side) -> Proof:
        # A strict row is broken even by a gap of 0.
        zero_counts = side.row.sense == ">" and not self.widest
        if not zero_counts and (proof := self._model.prove(side.gap, self.most)):
            return proof
        solution = Solution(self._model, side.gap).require_exact()
        if solution.value > self.most or (zero_counts and solution.value == 0):
            self.widest, self.most = (side.row, solution), solution.value
        return solution.proof


def _sides(
    system: AxiomSystem, axiom: Axiom, symmetry: Symmetry, budget: Budget
) -> Iterator[_Side]:
    """Yield the sides of one row from each orbit."""
    if axiom.spans_orders:
        symmetry = Symmetry.none(symmetry.coalition)
    game, prefixes = system.game, system.prefixes_for(axiom, PrefixSet(system.game.v, symmetry))
    budget.admit(prefixes.size())
    by_neighbours = axiom.gap_between_neighbours and not axiom.slack
    rows = axiom.rows(game, prefixes) if by_neighbours else axiom.instances(game, prefixes)
    for count, instance in enumerate(track(f"Trying to break {axiom.label}", rows)):
        budget.admit(count)
        unit = Fraction(1, instance.multiplicity)
        for row in axiom.loosened(game, instance):
            yield _Side(row, "above" if row.side < 0 else "below", _shortfall(row, unit))
            if row.sense == "==":
                yield _Side(row, "above", _shortfall(row, -unit))


def _shortfall(row: Row, times: Number) -> Goal:
    terms: dict[Variable, Number] = {variable: -times * a for variable, a in row.terms}
    return linear_goal("gap", True, terms, times * row.rhs)
