"""The paper's two objectives: egalitarian welfare (EW) and Shapley distance (SD).

Each is defined as a user would define it, and knows a shorter way to total its scores.
"""

from earlyshare.budget import Budget
from earlyshare.theory.games.game import Game, has_ew

from .linear import Expression, Unknowns, as_expression
from .objective import Objective, Outcomes, Total, least
from .rows import FLOOR


def ew(game: Game, order: tuple[str, ...], x: Unknowns) -> Expression:
    return least(x[order, player] for player in game.critical_players(order))


def sd(game: Game, order: tuple[str, ...], x: Unknowns) -> Expression:
    return as_expression(sum((x[order, i] - value) ** 2 for i, value in game.shapley().items()))


class _BuiltIn(Objective):
    builtin = True

    def __reduce__(self) -> str:
        """Pickle it by its name in this module, so that a worker has the very same object."""
        return self.name.upper()


class _EgalitarianWelfare(_BuiltIn):
    at_every_order = zero_one_only = True

    def total(self, game: Game, outcomes: Outcomes, budget: Budget) -> Total:
        """Total one helper variable for each outcome, which rows keep below the critical shares."""
        return Total(linear={(p, FLOOR): weight for weight, group in outcomes for p in group})


class _ShapleyDistance(_BuiltIn):
    def total(self, game: Game, outcomes: Outcomes, budget: Budget) -> Total:
        """Total the squares multiplied out, so that the cost is separable."""
        shapley = game.v.shapley(game.v.everyone)
        total = Total(constant=sum(value**2 for value in shapley.values()))
        for weight, group in outcomes:
            pull = {i: -2 * weight * value for i, value in shapley.items()} if group else {}
            for prefix in group:
                for k, i in enumerate(prefix):
                    total.linear[prefix, k], total.squares[prefix, k] = pull[i], weight
        return total


EW: Objective = _EgalitarianWelfare(ew, maximize=True, anonymous=True)
SD: Objective = _ShapleyDistance(sd, maximize=False, anonymous=True)
OBJECTIVES = {objective.name: objective for objective in (EW, SD)}


def objectives_of(game: Game) -> tuple[Objective, ...]:
    """Return the built-in objectives that are defined for a game."""
    return tuple(x for x in OBJECTIVES.values() if has_ew(game) or not x.zero_one_only)
