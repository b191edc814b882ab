"""Proofs that no mechanism exists."""

from contextlib import suppress
from dataclasses import dataclass

from earlyshare.budget import Budget
from earlyshare.errors import LimitError, Undecided
from earlyshare.model.model import ChainProof, Impossible, Model, Proof
from earlyshare.model.reduction import Reduction
from earlyshare.model.system import AxiomSystem
from earlyshare.proofs.certificates import claims
from earlyshare.proofs.certificates.certificate import Certificate, certificate
from earlyshare.proofs.certificates.records import evidence_record
from earlyshare.proofs.problem import Assessment, BrokenRow, Method, Problem
from earlyshare.theory.axioms.rows import Axiom
from earlyshare.theory.games.game import names
from earlyshare.theory.games.orders import coalition_of, members
from earlyshare.theory.mechanisms.table import ShareTable

from .by_counting import ByCounting
from .problem import Scores
from .scoring import means, score
from .subgames import small_subgames
from .waiting import forbidden_wait, has_waits

_SMALL_SUBGAME = 4


class ByWaiting(Method):
    """Some player must gain more by waiting than i4ea allows (Lemma 8)."""

    def applies(self) -> bool:
        return not self.problem.literal and has_waits(self.problem.assumed)

    def seek_conflict(self) -> None:
        if wait := forbidden_wait(self.problem.assumed, self.budget):
            raise Impossible(wait)


class BySubgames(Method):
    """Most conflicts already show in a subgame of a few players."""

    def applies(self) -> bool:
        return not self.problem.literal and not _waits_tell_all(self.problem.assumed)

    def seek_conflict(self) -> None:
        _rule_out_in_subgames(self.problem.assumed, self.game.v.everyone, self.budget)


def rule_out_plain_conflict(system: AxiomSystem, budget: Budget) -> None:
    """Raise Impossible if a conflict shows without the whole model."""
    for kind in (ByWaiting, ByCounting, BySubgames):
        if (method := kind(Problem(system, budget))).applies():
            method.seek_conflict()


def _waits_tell_all(system: AxiomSystem) -> bool:
    """Return whether a conflict is unlikely once no wait is forbidden, as EVS then does well."""
    return has_waits(system) and all(axiom.met_by_evs for axiom in system.axioms)


def _rule_out_in_subgames(system: AxiomSystem, within: int, budget: Budget) -> None:
    for coalition in small_subgames(system, within):
        with suppress(Undecided, LimitError):
            require_feasible(system, coalition, budget)


def require_feasible(system: AxiomSystem, coalition: int, budget: Budget) -> None:
    """Raise Impossible unless the subgame has a mechanism."""
    _plain_model(system, coalition, budget).feasible_point()


def some_mechanism(system: AxiomSystem, budget: Budget) -> ShareTable:
    """Find a mechanism that satisfies the axioms. Raises Impossible if there is none."""
    model = _plain_model(system, system.game.v.everyone, budget)
    return model.table(model.feasible_point())


def _plain_model(system: AxiomSystem, coalition: int, budget: Budget) -> Model:
    return Model.build(system, Reduction.strongest(system, coalition, symmetric=True), budget)


def refutation(
    problem: Problem, claim: claims.Breaks, broken: BrokenRow, table: ShareTable | None = None
) -> Assessment:
    """Assess a mechanism that breaks a row. Raises Impossible if every mechanism breaks some."""
    system, game, budget = problem.system, problem.game, problem.budget
    exists, found_means, worst_cases = None, Scores(), Scores()
    # The broken row refutes the mechanism even where the game is too large to say more.
    with suppress(LimitError):
        require_feasible(system, game.v.everyone, budget)
        exists = True
        assert problem.mechanism
        table = table or problem.mechanism.tabulate(game, budget)
        found_means = means(table)
        if objective := problem.objective:
            asked = worst_cases if problem.worst else found_means
            asked[objective] = score(objective, table, budget, problem.worst)
    return Assessment(
        problem.checked(claim),
        {broken.row.source: broken},
        means=found_means,
        worst_cases=worst_cases,
        mechanism_exists=exists,
    )


def is_feasible(system: AxiomSystem, coalition: int, budget: Budget) -> bool:
    try:
        _rule_out_in_subgames(system, coalition, budget)
        require_feasible(system, coalition, budget)
    except Impossible:
        return False
    return True


@dataclass(frozen=True)
class Conflict:
    """That no mechanism satisfies the system, with the proof that its certificate holds."""

    system: AxiomSystem
    proof: Proof | ChainProof
    certificate: Certificate

    @property
    def subgame(self) -> tuple[str, ...]:
        return names(self.system.game, members(self.proof.coalition))


def conflict(
    system: AxiomSystem, proof: Proof | ChainProof, budget: Budget, *tested: Axiom
) -> Conflict:
    """Have a Farkas certificate checked, after looking for one in a smaller subgame."""
    if isinstance(proof, Proof) and system.local:
        proof = _in_smaller_subgame(system, proof, budget) or proof
    claim = claims.Infeasible(evidence=evidence_record(system.game, proof))
    cited = [row for row, _ in proof.steps] if isinstance(proof, Proof) else []
    return Conflict(system, proof, certificate(system, claim, budget, *tested, cited=cited))


def _in_smaller_subgame(
    system: AxiomSystem, proof: Proof, budget: Budget
) -> Proof | ChainProof | None:
    """Look for one conflict by itself, since a solver's proof mixes all that it meets."""
    met = {coalition_of(row.prefix) for row, _ in proof.steps}
    most = min(_SMALL_SUBGAME, proof.coalition.bit_count() - 1)
    for coalition in sorted(met, key=lambda s: (s.bit_count(), s)):
        if coalition.bit_count() > most:
            break
        try:
            Model.build(system, proof.reduction.within(system, coalition), budget).feasible_point()
        except Impossible as error:
            return error.proof
        except Undecided:
            break
    return None
