"""Axioms and objectives written as Python functions."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from ..errors import InputError
from ..files.python import describe, fingerprint, name_of
from ..games.game import Game, names, order_text, subgame
from ..games.orders import Prefix
from ..games.prefixes import PrefixSet
from ..rationals import brief
from .linear import Comparison, Linear, Unknowns, linear
from .rows import Axiom, Row

Formula = Callable[[Game, tuple[str, ...], Unknowns], Any]
T = TypeVar("T")


def axiom(function: Formula) -> Axiom:
    """Turn `function(game, order, x)` into an axiom.

    It is called for each order in scope, with that order's local game. It yields comparisons of
    shares `x[order, player]`, each alone or paired with a sentence that says what it means.
    """

    def comparisons(*arguments: Any) -> list[tuple[Comparison, str]]:
        answer = function(*arguments)
        items: Iterable[Any] = [answer] if isinstance(answer, Comparison) else answer or ()
        pairs = [item if isinstance(item, tuple) else (item, "") for item in items]
        for comparison, _ in pairs:
            if not isinstance(comparison, Comparison):
                raise InputError(f"{brief(comparison)} compares no shares. Use x[order, player].")
        return [(comparison, str(words)) for comparison, words in pairs]

    def rows(game: Game, prefixes: PrefixSet) -> Iterator[Row]:
        for coalition in prefixes.coalitions:
            local, x = subgame(game, coalition), Unknowns(game, coalition)
            for prefix in prefixes.orders(coalition):
                found = _call(name, comparisons, game, local, prefix, x)
                for number, (row, words) in enumerate(found, 1):
                    players = tuple(dict.fromkeys(p[k] for (p, k), _ in row.terms))
                    yield Row(
                        name, prefix, players, row.terms, row.sense, row.rhs, (), number, words
                    )

    name = name_of(function)
    return Axiom(name, rows, builtin=False, fingerprint=fingerprint(function))


@dataclass(frozen=True)
class Objective:
    """A linear objective. Make one with the `maximize` or `minimize` decorator."""

    function: Formula
    maximize: bool

    @property
    def name(self) -> str:
        return name_of(self.function)

    def at(self, game: Game, order: Prefix) -> Linear:
        def score(*arguments: Any) -> Linear:
            return linear(self.function(*arguments))

        return _call(self.name, score, game, game, order, Unknowns(game, game.v.everyone))


def maximize(function: Formula) -> Objective:
    """Turn `function(game, order, x)`, a linear score of one full order, into an objective."""
    return Objective(function, maximize=True)


def minimize(function: Formula) -> Objective:
    """Like `maximize`, for a score that should be small."""
    return Objective(function, maximize=False)


def _call(
    name: str, function: Callable[..., T], game: Game, local: Game, prefix: Prefix, x: Unknowns
) -> T:
    try:
        return function(local, names(game, prefix), x)
    except (Exception, SystemExit) as error:
        cause = error if isinstance(error, InputError) else f"{describe(error)}. Correct it."
        raise InputError(f"At order {order_text(game, prefix)}, {name} failed: {cause}") from error
