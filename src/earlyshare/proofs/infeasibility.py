"""Proofs that no mechanism exists."""

from dataclasses import dataclass, replace

from ..axioms.rows import Axiom
from ..budget import Budget
from ..certificates.certificate import Certificate, certificate
from ..certificates.records import proof_record
from ..games.game import coalition_text, has_ew, names
from ..games.orders import coalition_of, members
from ..model.model import Impossible, Model
from ..model.reduction import Reduction
from ..model.system import AxiomSystem

_CONFLICT = ("sf", "oir", "i4ea")


def suspect_subgame(system: AxiomSystem) -> int | None:
    """A small subgame in which the paper predicts that three of the axioms conflict."""
    applies = has_ew(system.game) and system.local and system.assumes(*_CONFLICT)
    return system.game.v.unsolvable_subgame() if applies else None


def rule_out_unsolvable(system: AxiomSystem, budget: Budget) -> None:
    """Raises Impossible, with a proof from the suspect subgame alone, if there is one."""
    if coalition := suspect_subgame(system):
        three = replace(system, axioms=tuple(a for a in system.axioms if a.label in _CONFLICT))
        reduction = Reduction.strongest(system, coalition, symmetric=True)
        Model.build(three, reduction, budget).feasible_point()


def require_feasible(system: AxiomSystem, coalition: int, budget: Budget) -> None:
    """Raises Impossible unless the subgame has a mechanism."""
    reduction = Reduction.strongest(system, coalition, symmetric=True)
    Model.build(system, reduction, budget).feasible_point()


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
    claim = {"kind": "infeasible", "proof": proof_record(game, proof)}
    coalition = coalition_of(i for row, _ in proof.steps for i in (*row.prefix, *row.other))
    used = {row.axiom.removesuffix("-step") for row, _ in proof.steps}
    used |= {"oir"} if proof.reduction.increments else set()
    used |= {"sf"} if proof.reduction.critical else set()
    axioms = [axiom for axiom in system.axioms if axiom.name in used]
    why = f"In the subgame of {coalition_text(game, members(coalition))}, "
    why += f"no mechanism satisfies {', '.join(axiom.label for axiom in axioms)}."
    advice = f"'earlyshare relax --axiom {axioms[-1].name}' finds how near a mechanism can come."
    subgame = names(game, members(coalition))
    return Conflict(certificate(system, claim, budget, *tested), subgame, why, advice)
