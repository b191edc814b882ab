"""Objectives, over the literal variables."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from earlyshare.budget import Budget
from earlyshare.errors import LimitError
from earlyshare.rationals import Number
from earlyshare.theory.axioms.linear import Expression, Nonlinear
from earlyshare.theory.axioms.objective import Objective, Outcomes, Total
from earlyshare.theory.axioms.paper_objectives import EW
from earlyshare.theory.axioms.rows import FLOOR, Row, SharesAt, Variable
from earlyshare.theory.games.critical import critical_positions
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.orders import Prefix, Symmetry
from earlyshare.theory.games.prefixes import PrefixSet

_NESTING = 3


@dataclass
class Goal(Total):
    """An objective at an order or in the mean, as a function of the literal variables.

    A worst case has only `cases`, one goal for each order, and is the worst of them. With a
    `symmetry`, a user's goal lists only the orders that stand for the others.
    """

    name: str
    maximize: bool
    order: Prefix = ()
    builtin: bool = False
    cases: list["Goal"] = field(default_factory=list)
    symmetry: Symmetry | None = None

    @property
    def sign(self) -> int:
        """Times the goal, this gives a cost to minimise."""
        return -1 if self.maximize else 1

    @property
    def worst(self) -> bool:
        return bool(self.cases)

    def variables(self) -> Iterator[Variable]:
        """Yield the variables that it names, some perhaps more than once."""
        yield from self.linear
        inside = self.nonlinear
        while members := [member for term in inside for member in term.members]:
            yield from (variable for member in members for variable in member.terms)
            inside = [term for member in members for term in member.nonlinear]

    def rows(self, game: Game) -> Iterator[Row]:
        """Yield the rows that keep each EW variable below the critical players' shares."""
        for prefix, position in self.linear:
            if position != FLOOR:
                continue
            for k in critical_positions(game.v, prefix):
                yield Row(EW.name, prefix, (prefix[k],), (((prefix, k), 1), ((prefix, FLOOR), -1)))
        for case in self.cases:
            yield from case.rows(game)

    def value(self, game: Game, at: SharesAt) -> Fraction:
        if self.worst:
            worst_of = min if self.maximize else max
            return worst_of(case.value(game, at) for case in self.cases)
        total = Fraction(self.constant) + sum(_term_value(term, at) for term in self.nonlinear)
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


def scored_prefixes(objective: Objective, prefixes: PrefixSet) -> PrefixSet:
    """Return the prefixes at which to score the mechanisms that `prefixes` describe."""
    if objective.builtin:
        return prefixes
    # A user's score may look at any share, even after the last arrival that adds value.
    symmetry = prefixes.symmetry if objective.anonymous else Symmetry.none(prefixes.v.everyone)
    return PrefixSet(prefixes.v, symmetry)


def order_goal(objective: Objective, game: Game, order: Prefix) -> Goal:
    return _goal(objective, game, [(1, [order])], order)


def mean_goal(
    objective: Objective, game: Game, prefixes: PrefixSet, budget: Budget | None = None
) -> Goal:
    """Return the objective's mean, for the mechanisms that `prefixes` describe."""
    scored = scored_prefixes(objective, prefixes)
    goal = _goal(objective, game, scored.outcomes(), (), budget)
    goal.symmetry = scored.symmetry
    return goal


def worst_goal(
    objective: Objective, game: Game, prefixes: PrefixSet, budget: Budget | None = None
) -> Goal:
    """Return the objective at whichever order is worst for the mechanism."""
    scored = scored_prefixes(objective, prefixes)
    outcomes = [prefix for _, group in scored.outcomes() for prefix in group]
    cases = [_goal(objective, game, [(1, [p])], completed(game, p), budget) for p in outcomes]
    for case in cases:
        _check_nesting(case, _NESTING - 1)
    name, maximize, builtin = cases[0].name, cases[0].maximize, cases[0].builtin
    return Goal(name, maximize, builtin=builtin, cases=cases, symmetry=scored.symmetry)


def completed(game: Game, prefix: Prefix) -> Prefix:
    """Return a full order that begins with the prefix."""
    return (*prefix, *(i for i in range(game.v.size) if i not in prefix))


def floor_rows(game: Game, orders: Iterable[Prefix]) -> Iterator[Row]:
    """Yield the rows that let one model bound EW at any of these orders."""
    return (row for order in orders for row in order_goal(EW, game, order).rows(game))


def squares_goal(orders: Iterable[Prefix]) -> Goal:
    """Return the part of mean SD that SF leaves free."""
    squares: dict[Variable, Number] = {(p, k): 1 for p in orders for k in range(len(p))}
    return Goal("squares", False, builtin=True, squares=squares)


def linear_goal(
    name: str, maximize: bool, terms: dict[Variable, Number], constant: Number = 0
) -> Goal:
    return Goal(name, maximize, linear=terms, constant=constant)


def _goal(
    objective: Objective,
    game: Game,
    outcomes: Outcomes,
    order: Prefix,
    budget: Budget | None = None,
) -> Goal:
    total = objective.total(game, outcomes, budget or Budget())
    goal = Goal(objective.name, objective.maximize, order, objective.builtin, **vars(total))
    _check_nesting(goal, _NESTING)
    return goal


def _check_nesting(goal: Goal, allowed: int) -> None:
    inside = goal.nonlinear
    for _ in range(allowed):
        inside = [inner for term in inside for member in term.members for inner in member.nonlinear]
    if inside:
        raise LimitError(
            f"{goal.name} nests least, greatest, abs and squares more than {_NESTING} deep, the "
            "limit, where a worst case counts as one. Write it with fewer levels."
        )


def _term_value(term: Nonlinear, at: SharesAt) -> Number:
    values = [_expression_value(member, at) for member in term.members]
    if term.kind == "square":
        return term.times * values[0] * values[0]
    return term.times * (min(values) if term.kind == "least" else max(values))


def _expression_value(score: Expression, at: SharesAt) -> Number:
    linear = sum(a * at(prefix)[k] for (prefix, k), a in score.terms.items())
    return score.constant + linear + sum(_term_value(term, at) for term in score.nonlinear)
