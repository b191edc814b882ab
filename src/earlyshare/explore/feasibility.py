"""Proofs that no mechanism exists."""

from dataclasses import replace

from ..budget import Budget
from ..games.game import has_ew
from ..model.model import Impossible, Model
from ..model.reduction import Reduction
from ..model.setting import Setting

_CONFLICT = ("sf", "oir", "i4ea")


def suspect_subgame(setting: Setting) -> int | None:
    """A small subgame in which the paper predicts that three of the axioms conflict."""
    applies = has_ew(setting.game) and setting.local and setting.assumes(*_CONFLICT)
    return setting.game.v.unsolvable_subgame() if applies else None


def rule_out_unsolvable(setting: Setting, budget: Budget) -> None:
    """Raises Impossible, with a proof from the suspect subgame alone, if there is one."""
    if coalition := suspect_subgame(setting):
        three = replace(setting, axioms=tuple(a for a in setting.axioms if a.name in _CONFLICT))
        reduction = Reduction.strongest(setting, coalition, symmetric=True)
        Model.build(three, reduction, budget).feasible_point()


def require_feasible(setting: Setting, coalition: int, budget: Budget) -> None:
    """Raises Impossible unless the subgame has a mechanism."""
    reduction = Reduction.strongest(setting, coalition, symmetric=True)
    Model.build(setting, reduction, budget).feasible_point()


def is_feasible(setting: Setting, coalition: int, budget: Budget) -> bool:
    try:
        require_feasible(setting, coalition, budget)
    except Impossible:
        return False
    return True
