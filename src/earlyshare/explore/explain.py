"""Why is there no mechanism, or none better?"""

from dataclasses import replace
from functools import partial
from itertools import combinations

from .. import limits
from ..axioms.selection import DEFAULT, AxiomsLike
from ..budget import Budget
from ..certificates.claims import infeasibility, optimality
from ..errors import Undecided
from ..games.critical import first_winning
from ..games.game import Names, full_order, names
from ..games.loading import GameLike
from ..games.orders import Prefix, members
from ..mechanisms.rules import critical_counts
from ..model.blocks import find_blocks
from ..model.goals import ObjectiveLike, load_objective, order_goal
from ..model.model import Model
from ..model.neighbourhood import has_neighbourhoods, neighbourhood
from ..model.reduction import Reduction
from ..model.setting import Setting
from ..model.solution import Solution, pose
from ..results.optima import Explanation
from .argument import Argument
from .feasibility import is_feasible, suspect_subgame
from .optimize import solve
from .scoring import objectives

# Up to so many players, a proof cites the axioms alone; beyond, it starts from the reductions.
_LITERAL_PLAYERS = 4


def explain(
    game: GameLike,
    objective: ObjectiveLike | None = None,
    *,
    order: Names | None = None,
    axioms: AxiomsLike = DEFAULT,
    scope: str = "local",
    solver: str = "highs",
    time_limit: float | None = None,
    max_size: int = limits.MODEL_SIZE,
) -> Explanation:
    """An irreducible proof that the axioms conflict or, if they do not, of an objective's bound.

    With no objective, the bound is on EW at one order, or on mean SD if the game has no EW.
    """
    budget = Budget(solver, time_limit, max_size)
    setting = Setting.load(game, axioms, scope)
    aim = None if objective is None else load_objective(objective, setting.game)
    arrivals = () if order is None else full_order(setting.game, order)
    try:
        return argue(setting, budget, aim, arrivals)
    except Undecided as error:
        return Explanation(_setting=setting, status="undecided", reason=str(error))


def argue(
    setting: Setting, budget: Budget, objective: ObjectiveLike | None = None, order: Prefix = ()
) -> Explanation:
    if coalition := _conflicting_subgame(setting, budget):
        return _contradiction(setting, coalition, budget)
    if objective is None:
        objective = objectives(setting.game)[0]
        if objective == "ew" and not order:
            order = _telling_order(setting)
    return _bound(solve(setting, objective, order, budget).require_exact(), objective, budget)


def _conflicting_subgame(setting: Setting, budget: Budget) -> int | None:
    everyone, suspect = setting.game.v.everyone, suspect_subgame(setting)
    if is_feasible(setting, suspect or everyone, budget):
        return None
    if not setting.local:
        return everyone
    if suspect and all(axiom.inherited for axiom in setting.axioms):
        # EVS satisfies these axioms in every smaller subgame, since each is solvable.
        return suspect
    coalitions = setting.symmetry(everyone).coalitions
    return next(s for s in coalitions if not is_feasible(setting, s, budget))


def _contradiction(setting: Setting, coalition: int, budget: Budget) -> Explanation:
    reduction = Reduction.strongest(setting, coalition, symmetric=True)
    if coalition.bit_count() <= _LITERAL_PLAYERS:
        reduction = Reduction.literal(setting, coalition)
    conflicts: list[Setting] = []
    for size in range(1, len(setting.axioms) + 1):
        for axioms in combinations(setting.axioms, size):
            fewer = replace(setting, axioms=axioms)
            known = any(fewer.assumes(*conflict.names) for conflict in conflicts)
            if not known and not is_feasible(fewer, coalition, budget):
                conflicts.append(fewer)
    argument = Argument(Model.build(conflicts[0], reduction, budget), None, budget)
    return _explanation(setting, argument)(
        status="infeasible",
        subgame=names(setting.game, members(coalition)),
        conflicts=tuple(conflict.names for conflict in conflicts),
        certificate=infeasibility(setting, argument.proof, budget),
    )


def _bound(solution: Solution, objective: ObjectiveLike, budget: Budget) -> Explanation:
    model, goal = solution.model, solution.goal
    setting, game = model.setting, model.setting.game
    if len(game.players) <= _LITERAL_PLAYERS:
        literal = Reduction.literal(setting, game.v.everyone)
        model, solution.goal = pose(setting, objective, goal.order, literal, budget)
    elif goal.name == "ew" and goal.order and has_neighbourhoods(setting):
        prefix = first_winning(game.v, goal.order)
        near = neighbourhood(setting, prefix, order_goal("ew", game, prefix), budget)
        model = near if near.prove(goal, solution.value) else model
    argument = Argument(model, solution, budget)
    solution.proof = argument.proof
    return _explanation(setting, argument)(
        status="optimal",
        objective=goal.name,
        order=names(game, goal.order) or None,
        value=solution.value,
        subgame=argument.subgame(),
        certificate=optimality(solution, budget),
    )


def _explanation(setting: Setting, argument: Argument) -> partial[Explanation]:
    return partial(
        Explanation,
        _setting=setting,
        lemmas=argument.lemmas(),
        steps=argument.steps(),
        conclusion=argument.conclusion(),
    )


def _telling_order(setting: Setting) -> Prefix:
    """In the smallest block that has one, an order at which waiting shrinks the critical set."""
    v = setting.game.v
    blocks = find_blocks(v)
    candidates = (
        p for block in blocks for p in block.domain.orders(block.domain.symmetry.coalition)
    )
    shrunk = (p for p in candidates if len((counts := critical_counts(v, p))[0]) < counts[1])
    prefix = next(shrunk, blocks[0].coalitions[0])
    return (*prefix, *(i for i in range(v.size) if i not in prefix))
