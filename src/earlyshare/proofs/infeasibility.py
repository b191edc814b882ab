"""Proofs that no mechanism exists."""

from dataclasses import replace

from ..budget import Budget
from ..games.game import has_ew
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
        three = replace(system, axioms=tuple(a for a in system.axioms if a.name in _CONFLICT))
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
