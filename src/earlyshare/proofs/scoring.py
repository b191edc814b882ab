"""A given mechanism's EW, SD or other score, in the mean or at its worst order."""

from fractions import Fraction
from functools import cache

from earlyshare.budget import Budget
from earlyshare.model.goals import Goal, mean_goal, scored_prefixes, worst_goal
from earlyshare.theory.axioms.objective import Objective
from earlyshare.theory.axioms.paper_objectives import objectives_of
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.orders import Symmetry
from earlyshare.theory.games.prefixes import PrefixSet
from earlyshare.theory.mechanisms.table import ShareTable

Objectives = tuple[Objective, ...]


def goal_over(
    objective: Objective,
    game: Game,
    symmetry: Symmetry,
    budget: Budget,
    worst: bool,
    settled: bool = False,
) -> Goal:
    """Return the mean or the worst case as a goal, for mechanisms that have the symmetry."""
    prefixes = PrefixSet(game.v, symmetry, settled)
    budget.admit(scored_prefixes(objective, prefixes).size())
    return (worst_goal if worst else mean_goal)(objective, game, prefixes, budget)


def score(objective: Objective, table: ShareTable, budget: Budget, worst: bool = False) -> Fraction:
    """Return a mechanism's mean, or its value at its worst order."""
    goal = goal_over(objective, table.game, table.symmetry, budget, worst, table.settled)
    return goal.value(table.game, cache(table.at))


def means(table: ShareTable) -> dict[Objective, Fraction]:
    """Return the mechanism's mean in each built-in objective that its game has."""
    game, at = table.game, cache(table.at)
    return {x: mean_goal(x, game, table.prefixes).value(game, at) for x in objectives_of(game)}
