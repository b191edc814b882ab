"""Proofs that no mechanism exists, and the sentence that says why."""

from dataclasses import dataclass

from ..axioms.rows import Axiom
from ..budget import Budget
from ..certificates.certificate import Certificate, certificate
from ..certificates.records import evidence_record
from ..errors import Undecided
from ..games.game import Game, coalition_text, names
from ..games.orders import coalition_of, members
from ..mechanisms.table import ShareTable
from ..model.model import ChainProof, Impossible, Model, Proof
from ..model.reduction import Reduction
from ..model.system import AxiomSystem
from .waiting import forbidden_wait

_NAMED_PLAYERS = 12
_SMALL_SUBGAME = 4


def rule_out_unsolvable(system: AxiomSystem, budget: Budget) -> None:
    """Raises Impossible if some player must gain more by waiting than i4ea allows."""
    if wait := forbidden_wait(system, budget):
        raise Impossible(wait)


def require_feasible(system: AxiomSystem, coalition: int, budget: Budget) -> None:
    """Raises Impossible unless the subgame has a mechanism."""
    _plain_model(system, coalition, budget).feasible_point()


def some_mechanism(system: AxiomSystem, budget: Budget) -> ShareTable:
    """Raises Impossible if there is none."""
    model = _plain_model(system, system.game.v.everyone, budget)
    return model.table(model.feasible_point())


def _plain_model(system: AxiomSystem, coalition: int, budget: Budget) -> Model:
    return Model.build(system, Reduction.strongest(system, coalition, symmetric=True), budget)


def is_feasible(system: AxiomSystem, coalition: int, budget: Budget) -> bool:
    try:
        require_feasible(system, coalition, budget)
    except Impossible:
        return False
    return True


@dataclass(frozen=True)
class Conflict:
    """That no mechanism exists. `why` is one sentence, and `advice` points to `relax`."""

    certificate: Certificate
    subgame: tuple[str, ...]
    why: str
    advice: str

    @property
    def text(self) -> str:
        return f"{self.why}\n{self.advice}"


def conflict(system: AxiomSystem, error: Impossible, budget: Budget, *tested: Axiom) -> Conflict:
    """The certificate and the reason, from what a model raised."""
    game, proof = system.game, error.proof
    if isinstance(proof, Proof) and system.local:
        proof = _in_smaller_subgame(system, proof, budget) or proof
    claim = {"kind": "infeasible"} | evidence_record(game, proof)
    if isinstance(proof, ChainProof):
        cited, culprit = [], "i4ea"
        why = f"{wait_text(game, proof)}, which {system.axiom('i4ea').label} forbids."
    else:
        axioms = _axioms_used(system, proof)
        cited, culprit = [row for row, _ in proof.steps], _most_likely_culprit(axioms)
        why = f"In {subgame_text(game, proof.coalition)}, {_clash_text(axioms)}."
    return Conflict(
        certificate(system, claim, budget, *tested, cited=cited),
        names(game, members(proof.coalition)),
        why,
        f"'earlyshare relax --axiom {culprit}' finds the least slack that ends the conflict.",
    )


def _in_smaller_subgame(
    system: AxiomSystem, proof: Proof, budget: Budget
) -> Proof | ChainProof | None:
    """A solver's proof mixes all the conflicts that it meets, so look for one by itself."""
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


def wait_text(game: Game, wait: ChainProof) -> str:
    waiter, most = game.players[wait.order[-1]], 1 - wait.gain
    return (
        f"In {subgame_text(game, wait.coalition)}, sf and oir pay {waiter} at most {most} in some "
        f"order of {players_text(game, wait.winners)}, and everything if she waits for the rest"
    )


def subgame_text(game: Game, coalition: int) -> str:
    what = "game" if coalition == game.v.everyone else "subgame"
    return f"the {what} of {players_text(game, coalition)}"


def players_text(game: Game, coalition: int) -> str:
    players = members(coalition)
    if len(players) <= _NAMED_PLAYERS:
        return coalition_text(game, players)
    first = ", ".join(names(game, players[:3]))
    return f"{{{first} and {len(players) - 3} others}}"


def _axioms_used(system: AxiomSystem, proof: Proof) -> list[Axiom]:
    """Those whose rows the proof cites, and those that its lemmas rest on."""
    used = {row.axiom.removesuffix("-step") for row, _ in proof.steps}
    if proof.reduction.increments:
        used.add("oir")
    if proof.reduction.critical:
        used.add("sf")
    return [axiom for axiom in system.axioms if axiom.name in used]


def _most_likely_culprit(axioms: list[Axiom]) -> str:
    """The last in the fixed order, which ends with the user's own. Mos is seldom to blame."""
    return next((axiom.name for axiom in reversed(axioms) if axiom.name != "mos"), "mos")


def _clash_text(axioms: list[Axiom]) -> str:
    *others, last = [axiom.label for axiom in axioms]
    if not others:
        return f"no shares that sum to the value satisfy {last}"
    return f"{', '.join(others)} and {last} cannot hold together"
