"""A few games that no one rule can serve, though each has a mechanism; and what is to blame."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from earlyshare.budget import Budget
from earlyshare.model.design.across import RowAcross
from earlyshare.model.design.rule_model import ReducedGame, RuleModel
from earlyshare.progress import stage
from earlyshare.solvers.exact.solver import Infeasible
from earlyshare.solvers.program import Vector
from earlyshare.theory.design.features import BUILTIN, Features
from earlyshare.theory.design.rule import Form

Blame = Literal["features", "form", "axioms"]


@dataclass(frozen=True)
class Conflict:
    """The multipliers are a Farkas certificate on the model's rows, and use only these games."""

    games: list[ReducedGame]
    model: RuleModel
    multipliers: Vector


def irreducible_conflict(
    games: Sequence[ReducedGame], across: Sequence[RowAcross], budget: Budget
) -> Conflict:
    """Narrow games that no one rule serves down to some of which none can be spared.

    The games come smallest first, and the later ones are the first to be dropped.
    """
    stage("Narrowing the conflict")
    # First the shortest start of the list that has a conflict, by halving.
    agreeing, conflicting = 0, len(games)
    while conflicting - agreeing > 1:
        middle = (agreeing + conflicting) // 2
        if _conflict(games[:middle], across, budget):
            conflicting = middle
        else:
            agreeing = middle
    conflict = _conflict(games[:conflicting], across, budget)
    assert conflict, "no one rule serves all the games"
    for game in reversed(conflict.games):
        others = [other for other in conflict.games if other is not game]
        if others and game in conflict.games:
            conflict = _conflict(others, across, budget) or conflict
    return conflict


def find_blame(conflict: Conflict, asked: Form, across: Sequence[RowAcross]) -> Blame:
    """Find what is to blame, by trying freer forms of rule on the conflict (Lemma 19)."""
    by_game, budget = Features((BUILTIN["game"],)), conflict.model.budget

    def serves(form: Form) -> bool:
        games = [ReducedGame(x.system, form, x.goal, budget) for x in conflict.games]
        return _conflict(games, across, budget) is None

    if serves(Form(by_game, asked.divide)):
        return "features"
    return "form" if serves(Form(by_game, "total")) else "axioms"


def _conflict(
    games: Sequence[ReducedGame], across: Sequence[RowAcross], budget: Budget
) -> Conflict | None:
    model = RuleModel(games, across, budget)
    try:
        model.solver.feasible_point()
    except Infeasible as error:
        multipliers = error.contradiction.multipliers
        named = {game for r in multipliers for game in model.rows[r].games}
        return Conflict([x for x in games if x.game in named], model, multipliers)
    return None
