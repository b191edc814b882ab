"""Objectives, over the literal variables."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from ..axioms.objective import Objective
from ..axioms.rows import FLOOR, Row, SharesAt, Variable
from ..errors import InputError
from ..files.python import load_function, names_function
from ..games.critical import critical_positions
from ..games.game import Game, has_ew
from ..games.orders import Prefix, Symmetry
from ..games.prefixes import PrefixSet
from ..rationals import Number, brief

ObjectiveLike = str | Objective
Outcomes = Iterable[tuple[Number, list[Prefix]]]


@dataclass
class Goal:
    """constant + linear . x + squares . x^2, at one order or (with no order) in the mean."""

    name: str
    maximize: bool
    order: Prefix = ()
    linear: dict[Variable, Number] = field(default_factory=dict)
    squares: dict[Variable, Number] = field(default_factory=dict)
    constant: Number = 0
    builtin: bool = True

    @property
    def sign(self) -> int:
        """Times the goal, this gives a cost to minimise."""
        return -1 if self.maximize else 1

    def rows(self, game: Game) -> Iterator[Row]:
        """What keeps each EW variable below the critical players' shares."""
        for prefix, position in self.linear:
            for k in critical_positions(game.v, prefix) if position == FLOOR else ():
                yield Row("ew", prefix, (prefix[k],), (((prefix, k), 1), ((prefix, FLOOR), -1)))

    def value(self, game: Game, at: SharesAt) -> Fraction:
        total = Fraction(self.constant)
        for (prefix, k), weight in self.linear.items():
            if share := least_critical_share(game, prefix, at) if k == FLOOR else at(prefix)[k]:
                total += weight * share
        for (prefix, k), weight in self.squares.items():
            if share := at(prefix)[k]:
                total += weight * share * share
        return total


def least_critical_share(game: Game, order: Prefix, at: SharesAt) -> Number:
    shares = at(order)
    return min(shares[k] for k in critical_positions(game.v, order))


def load_objective(given: ObjectiveLike, game: Game) -> ObjectiveLike:
    """The name ew or sd, or a user's objective."""
    if isinstance(given, str) and given.lower() in ("ew", "sd"):
        if given.lower() == "ew" and not has_ew(game):
            raise InputError("EW is defined only for 0-1 games of value. Use --objective sd.")
        return given.lower()
    found = load_function(given) if isinstance(given, str) and names_function(given) else given
    if not isinstance(found, Objective):
        raise InputError(
            f"Unknown objective {brief(given)}. Use ew, sd, or FILE.py:function with the "
            "function decorated by @maximize or @minimize."
        )
    return found


def objective_name(objective: ObjectiveLike) -> str:
    return objective if isinstance(objective, str) else objective.name


def mean_goal(objective: ObjectiveLike, game: Game, prefixes: PrefixSet) -> Goal:
    """The prefixes may use only what holds of the mechanisms in question."""
    if isinstance(objective, Objective):
        prefixes = PrefixSet(game.v, Symmetry.none(game.v.everyone))
    return _goal(objective, game, prefixes.outcomes(), ())


def order_goal(objective: ObjectiveLike, game: Game, order: Prefix) -> Goal:
    return _goal(objective, game, [(1, [order])], order)


def floor_rows(game: Game, orders: Iterable[Prefix]) -> Iterator[Row]:
    """The rows that let one model bound EW at any of these orders."""
    return (row for order in orders for row in order_goal("ew", game, order).rows(game))


def squares_goal(orders: Iterable[Prefix]) -> Goal:
    """The part of mean SD that SF leaves free."""
    squares: dict[Variable, Number] = {(p, k): 1 for p in orders for k in range(len(p))}
    return Goal("squares", False, squares=squares)


def linear_goal(
    name: str, maximize: bool, terms: dict[Variable, Number], constant: Number = 0
) -> Goal:
    return Goal(name, maximize, linear=terms, constant=constant, builtin=False)


def _goal(objective: ObjectiveLike, game: Game, outcomes: Outcomes, order: Prefix) -> Goal:
    if objective == "ew":
        floors = {(prefix, FLOOR): weight for weight, group in outcomes for prefix in group}
        return Goal("ew", True, order, floors)
    if isinstance(objective, Objective):
        goal = Goal(objective.name, objective.maximize, order, builtin=False)
        for weight, group in outcomes:
            for prefix in group:
                score = objective.at(game, prefix)
                goal.constant += weight * score.constant
                for variable, x in score.terms.items():
                    goal.linear[variable] = goal.linear.get(variable, 0) + weight * x
        return goal
    shapley = game.v.shapley(game.v.everyone)
    goal = Goal("sd", False, order, constant=sum(value**2 for value in shapley.values()))
    for weight, group in outcomes:
        pull = {i: -2 * weight * value for i, value in shapley.items()} if group else {}
        for prefix in group:
            for k, i in enumerate(prefix):
                goal.linear[prefix, k], goal.squares[prefix, k] = pull[i], weight
    return goal
