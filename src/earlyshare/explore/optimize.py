"""What is the best that any mechanism can do?"""

from functools import partial

from .. import limits
from ..axioms.selection import DEFAULT, AxiomsLike
from ..budget import Budget
from ..certificates.claims import infeasibility, optimality
from ..errors import INEXACT, Undecided
from ..games.critical import first_winning
from ..games.game import Names, full_order, names
from ..games.loading import GameLike
from ..games.orders import Prefix
from ..model.goals import ObjectiveLike, load_objective, objective_name, order_goal
from ..model.model import Impossible
from ..model.neighbourhood import has_neighbourhoods, neighbourhood
from ..model.reduction import Reduction
from ..model.setting import Setting
from ..model.solution import Solution, pose, reduction_for
from ..results.optima import Optimum
from .feasibility import rule_out_unsolvable


def optimize(
    game: GameLike,
    objective: ObjectiveLike = "sd",
    *,
    order: Names | None = None,
    axioms: AxiomsLike = DEFAULT,
    scope: str = "local",
    solver: str = "highs",
    time_limit: float | None = None,
    max_size: int = limits.MODEL_SIZE,
    literal: bool = False,
) -> Optimum:
    """The greatest EW or least SD, in the mean or at one order. `literal` uses no reduction."""
    budget = Budget(solver, time_limit, max_size)
    setting = Setting.load(game, axioms, scope)
    objective = load_objective(objective, setting.game)
    arrivals = () if order is None else full_order(setting.game, order)
    answer = partial(
        Optimum,
        _setting=setting,
        objective=objective_name(objective),
        order=names(setting.game, arrivals) or None,
    )
    try:
        try:
            if literal:
                reduction = Reduction.literal(setting, setting.game.v.everyone)
                solution = Solution(*pose(setting, objective, arrivals, reduction, budget))
            else:
                solution = solve(setting, objective, arrivals, budget)
            proved = optimality(solution, budget)
        except Impossible as error:
            return answer(
                status="infeasible", certificate=infeasibility(setting, error.proof, budget)
            )
    except Undecided as error:
        return answer(status="undecided", reason=str(error))
    lower, upper = sorted([solution.value, solution.bound])
    answer = partial(answer, lower=lower, upper=upper, table=solution.witness, certificate=proved)
    if lower < upper:
        return answer(status="undecided", reason=INEXACT)
    return answer(status="optimal", value=lower, attained=solution.attained is not None)


def solve(setting: Setting, objective: ObjectiveLike, order: Prefix, budget: Budget) -> Solution:
    rule_out_unsolvable(setting, budget)
    if objective == "ew" and order and (squeezed := _squeeze(setting, order, budget)):
        return squeezed
    reduction = reduction_for(setting, objective, order)
    return Solution(*pose(setting, objective, order, reduction, budget))


def _squeeze(setting: Setting, order: Prefix, budget: Budget) -> Solution | None:
    """The best EW at an order, if a symmetric mechanism meets the bound from the rows near it."""
    game = setting.game
    if not has_neighbourhoods(setting) or setting.symmetry(game.v.everyone).trivial:
        return None
    symmetric = Reduction.strongest(setting, game.v.everyone, symmetric=True)
    solution = Solution(*pose(setting, "ew", order, symmetric, budget))
    prefix = first_winning(game.v, order)
    goal = order_goal("ew", game, prefix)
    if not (proof := neighbourhood(setting, prefix, goal, budget).prove(goal, solution.value)):
        return None
    solution.proof, solution.bound = proof, solution.value
    return solution
