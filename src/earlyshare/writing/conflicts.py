"""Why no mechanism exists, in a sentence."""

from earlyshare.model.model import ChainProof, Proof
from earlyshare.model.system import AxiomSystem
from earlyshare.proofs.infeasibility import Conflict
from earlyshare.theory.axioms.from_paper import I4EA, MOS, OIR, SF
from earlyshare.theory.axioms.rows import Axiom
from earlyshare.theory.games.game import Game, coalition_text, names
from earlyshare.theory.games.orders import members

_NAMED_PLAYERS = 12


def conflict_text(conflict: Conflict) -> str:
    """Give the reason, and a pointer to `relax`."""
    return f"{why_text(conflict)}\n{advice_text(conflict)}"


def why_text(conflict: Conflict) -> str:
    system, proof = conflict.system, conflict.proof
    if isinstance(proof, ChainProof):
        return f"{wait_text(system.game, proof)}, which {system.imposed(I4EA).label} forbids."
    clash = _clash_text(_axioms_used(system, proof))
    return f"In {subgame_text(system.game, proof.coalition)}, {clash}."


def advice_text(conflict: Conflict) -> str:
    culprit = I4EA.name
    if isinstance(conflict.proof, Proof):
        culprit = _most_likely_culprit(_axioms_used(conflict.system, conflict.proof))
    culprit = f'"{culprit}"' if " " in culprit else culprit
    return f"'earlyshare relax --axiom {culprit}' finds the least slack that ends the conflict."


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


def _most_likely_culprit(axioms: list[Axiom]) -> str:
    """Name the last axiom in the fixed order, which ends with a user's. Mos is seldom to blame."""
    return next((axiom.name for axiom in reversed(axioms) if axiom.name != MOS.name), MOS.name)


def _clash_text(axioms: list[Axiom]) -> str:
    *others, last = [axiom.label for axiom in axioms]
    if not others:
        return f"no shares that sum to the value satisfy {last}"
    return f"{', '.join(others)} and {last} cannot hold together"


def _axioms_used(system: AxiomSystem, proof: Proof) -> list[Axiom]:
    """Return the axioms whose rows the proof cites, or on which its lemmas rest."""
    used = {row.source for row, _ in proof.steps}
    if proof.reduction.increments:
        used.add(OIR.name)
    if proof.reduction.critical:
        used.add(SF.name)
    return [axiom for axiom in system.axioms if axiom.name in used]
