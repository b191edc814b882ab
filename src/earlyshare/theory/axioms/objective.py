"""The record of an objective, and the decorators that make one from a Python function."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, ClassVar

from earlyshare.budget import Budget
from earlyshare.errors import InputError, name_of
from earlyshare.rationals import Number
from earlyshare.theory.games.game import Game, order_text
from earlyshare.theory.games.orders import Prefix
from earlyshare.theory.games.positional import positional_game, positional_key

from .linear import Expression, Nonlinear, Unknowns, as_expression, extreme
from .notation import expression
from .rows import Variable
from .written import Formula, call_formula

_SHOWN_MEMBERS = 4


@dataclass
class _Memory:
    """The scores in one game, by the local game of an order, with players written as places."""

    game: Game | None = None
    scores: dict[Hashable, Expression] = field(default_factory=dict)


Outcomes = Iterable[tuple[Number, list[Prefix]]]
"""The prefixes that fix the final shares, in groups with the probability of each."""


@dataclass(kw_only=True)
class Total:
    """constant + linear . x + squares . x^2 + nonlinear terms, where x are the shares."""

    linear: dict[Variable, Number] = field(default_factory=dict)
    squares: dict[Variable, Number] = field(default_factory=dict)
    constant: Number = 0
    nonlinear: list[Nonlinear] = field(default_factory=list)


@dataclass(frozen=True)
class Objective:
    """An objective. Make one with the `maximize` or `minimize` decorator.

    An `anonymous` one sees each order's players renamed by position, so it treats them alike.
    """

    function: Formula
    maximize: bool
    anonymous: bool = False
    _memory: _Memory = field(default_factory=_Memory, init=False, repr=False, compare=False)

    # What holds of the objective. All of it is off for a user's.

    # It depends on the final shares alone, the checker has its own statement of it, and blocks
    # and theorems can bound it.
    builtin: ClassVar[bool] = False
    # A mechanism is best in it only if it is best at every order, and not just in the mean.
    at_every_order: ClassVar[bool] = False
    # It is defined only for 0-1 games of value.
    zero_one_only: ClassVar[bool] = False

    @property
    def name(self) -> str:
        return name_of(self.function)

    def total(self, game: Game, outcomes: Outcomes, budget: Budget) -> Total:
        """Return the sum of the outcomes' scores, each times its probability."""
        total = Total()
        for weight, group in outcomes:
            for prefix in group:
                budget.seconds_left()
                score = self.at(game, prefix)
                total.constant += weight * score.constant
                total.nonlinear += [term.scaled(weight) for term in score.nonlinear]
                for variable, x in score.terms.items():
                    total.linear[variable] = total.linear.get(variable, 0) + weight * x
        return total

    def at(self, game: Game, order: Prefix) -> Expression:
        """Score one full order. Raises InputError unless the optimum is a convex problem."""
        score = self._score(game, order)
        for term, maximised in _nonlinear_terms(score, self.maximize):
            if maximised != (term.kind == "least"):
                raise InputError(self._not_convex(game, order, term, maximised))
        return score

    def _score(self, game: Game, order: Prefix) -> Expression:
        if not self.anonymous:
            return self._call(game, game, order)
        if self._memory.game is not game:
            self._memory.game, self._memory.scores = game, {}
        # Whatever else the function reads, orders with one local game get one score.
        scores, key = self._memory.scores, positional_key(game.v, order)
        if key not in scores:
            scores[key] = self._call(game, positional_game(game, order), order)
        return _with_players(scores[key], order)

    def _call(self, game: Game, shown: Game, order: Prefix) -> Expression:
        function, renamed = self.function, self.anonymous

        def score(shown: Game, arrivals: tuple[str, ...], x: Unknowns) -> Expression:
            return as_expression(function(shown, shown.players if renamed else arrivals, x))

        return call_formula(self.name, score, game, shown, order, Unknowns(shown, game.v.everyone))

    def _not_convex(self, game: Game, order: Prefix, term: Nonlinear, maximised: bool) -> str:
        what = "a square" if term.kind == "square" else f"a {term.kind}"
        return (
            f"At order {order_text(game, order)}, {self.name} is not a convex problem: it would "
            f"{'maximise' if maximised else 'minimise'} {what}, {_term_text(game, term)}. "
            "Only least can be maximised, and only greatest, abs and squares minimised."
        )


def maximize(function: Formula) -> Objective:
    """Turn a score that should be large into an objective, for any question that takes one.

    Parameters
    ----------
    function : function(game, order, x)
        Scores one full order. It may add up shares `x[order, player]`, multiply them by exact
        numbers and take their `least`. It may subtract a `greatest`, an `abs` or a square.

    Returns
    -------
    Objective
        It is taken in the mean over all orders, at one order, or at the worst.

    Examples
    --------
    >>> import earlyshare as es
    >>> @es.maximize
    ... def first_share(game, order, x):
    ...     return x[order, order[0]]
    >>> es.optimize("AB", first_share).value
    Fraction(1, 1)
    """
    return Objective(function, maximize=True)


def minimize(function: Formula) -> Objective:
    """Turn a score that should be small into an objective, for any question that takes one.

    Parameters
    ----------
    function : function(game, order, x)
        Scores one full order. It may add up shares `x[order, player]`, multiply them by exact
        numbers, and take a `greatest`, an `abs` or a square (`** 2`). It may subtract a `least`.

    Returns
    -------
    Objective
        It is taken in the mean over all orders, at one order, or at the worst.

    Examples
    --------
    >>> import earlyshare as es
    >>> @es.minimize
    ... def distance(game, order, x):
    ...     return sum(abs(x[order, i] - value) for i, value in game.shapley().items())
    >>> es.optimize("A|B", distance).value
    Fraction(1, 1)
    """
    return Objective(function, maximize=False)


def least(*members: Any) -> Expression:
    """Return the least of several expressions in shares: `min`, for use in an objective.

    It can be maximised, or subtracted from a score that is minimised.

    Parameters
    ----------
    *members : expressions and exact numbers, or one iterable of them
        What to take the least of.

    Returns
    -------
    expression
        To return from an objective, alone or as part of a sum.

    Examples
    --------
    >>> import earlyshare as es
    >>> @es.maximize
    ... def poorest(game, order, x):
    ...     return es.least(x[order, player] for player in order)
    >>> es.optimize("ABC", poorest).value
    Fraction(1, 3)
    """
    return extreme("least", _unpacked(members))


def greatest(*members: Any) -> Expression:
    """Return the greatest of several expressions in shares: `max`, for use in an objective.

    It can be minimised, or subtracted from a score that is maximised.

    Parameters
    ----------
    *members : expressions and exact numbers, or one iterable of them
        What to take the greatest of.

    Returns
    -------
    expression
        To return from an objective, alone or as part of a sum.

    Examples
    --------
    >>> import earlyshare as es
    >>> @es.minimize
    ... def richest(game, order, x):
    ...     return es.greatest(x[order, player] for player in order)
    >>> es.optimize("AB|AC|BC", richest).value
    Fraction(1, 2)
    """
    return extreme("greatest", _unpacked(members))


def _unpacked(members: tuple[Any, ...]) -> Iterable[Any]:
    """Return the members. As for `min`, a lone iterable stands for its items."""
    lone = members[0] if len(members) == 1 else None
    return lone if isinstance(lone, Iterable) and not isinstance(lone, str) else members


def _nonlinear_terms(score: Expression, maximised: bool) -> Iterator[tuple[Nonlinear, bool]]:
    """Yield each nonlinear term, however deep, with whether the objective wants it large."""
    for term in score.nonlinear:
        wanted_large = maximised == (term.times > 0)
        yield term, wanted_large
        for member in term.members:
            yield from _nonlinear_terms(member, wanted_large)


def _with_players(score: Expression, order: Prefix) -> Expression:
    """Return an expression about places in an order, as one about the players in those places."""
    terms = {(tuple([order[i] for i in places]), k): a for (places, k), a in score.terms.items()}
    nonlinear = tuple(
        term._replace(members=tuple(_with_players(member, order) for member in term.members))
        for term in score.nonlinear
    )
    return Expression(terms, score.constant, nonlinear)


def _term_text(game: Game, term: Nonlinear) -> str:
    members = [_expression_text(game, member) for member in term.members[:_SHOWN_MEMBERS]]
    if term.kind == "square":
        return f"({members[0]}) ** 2"
    if term.kind == "greatest" and members[1:] == [_expression_text(game, -term.members[0])]:
        return f"abs({members[0]})"
    return f"{term.kind}({', '.join(members)}{', ...' * (len(term.members) > len(members))})"


def _expression_text(game: Game, score: Expression) -> str:
    parts = [expression(game, tuple(score.terms.items()))] if score.terms else []
    for term in score.nonlinear:
        size = "" if abs(term.times) == 1 else f"{abs(term.times)} "
        parts.append(f"{'-' if term.times < 0 else '+'} {size}{_term_text(game, term)}")
    if score.constant or not parts:
        parts.append(f"{'-' if score.constant < 0 else '+'} {abs(score.constant)}")
    return " ".join(parts).removeprefix("+ ")


ObjectiveLike = str | Objective
