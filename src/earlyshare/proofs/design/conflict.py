"""A few games that no one rule can serve, though each has a mechanism; and what is to blame."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from earlyshare.model.design.rule_model import ReducedGame, RuleModel
from earlyshare.progress import stage
from earlyshare.solvers.exact.solver import Infeasible
from earlyshare.solvers.program import Vector
from earlyshare.theory.design.features import BUILTIN, Features
from earlyshare.theory.design.rule import Form

from .problem import SolvedFamily

Blame = Literal["features", "form", "axioms"]


@dataclass(frozen=True)
class RuleConflict:
    """The multipliers are a Farkas certificate on the model's rows, and use only these games."""

    games: list[ReducedGame]
    model: RuleModel
    multipliers: Vector


def irreducible_conflict(family: SolvedFamily) -> RuleConflict:
    """Narrow games that no one rule serves down to some of which none can be spared.

    The games come smallest first, and the later ones are the first to be dropped.
    """
    stage("Narrowing the conflict")
    # First the shortest start of the list that has a conflict, by halving.
    games, agreeing, conflicting = family.games, 0, len(family.games)
    while conflicting - agreeing > 1:
        middle = (agreeing + conflicting) // 2
        if _conflict(games[:middle], family):
            conflicting = middle
        else:
            agreeing = middle
    conflict = _conflict(games[:conflicting], family)
    assert conflict, "no one rule serves all the games"
    for game in reversed(conflict.games):
        others = [other for other in conflict.games if other is not game]
        if others and game in conflict.games:
            conflict = _conflict(others, family) or conflict
    return conflict


def find_blame(family: SolvedFamily, conflict: RuleConflict) -> Blame:
    """Find what is to blame, by trying freer forms of rule on the conflict (Lemma 19)."""
    by_game, problem = Features((BUILTIN["game"],)), family.problem

    def serves(form: Form) -> bool:
        games = [ReducedGame(x.system, form, x.goal, problem.budget) for x in conflict.games]
        return _conflict(games, family) is None

    if serves(Form(by_game, problem.form.divide)):
        return "features"
    return "form" if serves(Form(by_game, "total")) else "axioms"


def _conflict(games: Sequence[ReducedGame], family: SolvedFamily) -> RuleConflict | None:
    model = family.model(games)
    try:
        model.solver.feasible_point()
    except Infeasible as error:
        multipliers = error.contradiction.multipliers
        named = {game for r in multipliers for game in model.rows[r].games}
        return RuleConflict([x for x in games if x.game in named], model, multipliers)
    return None
