"""Axioms written as Python functions."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from ..errors import InputError
from ..files.python import describe, fingerprint, name_of
from ..games.game import Game, names, order_text, subgame
from ..games.orders import Prefix
from ..games.prefixes import PrefixSet
from ..rationals import brief
from .linear import Comparison, Unknowns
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
                found = call_formula(name, comparisons, game, local, prefix, x)
                for number, (row, words) in enumerate(found, 1):
                    players = tuple(dict.fromkeys(p[k] for (p, k), _ in row.terms))
                    yield Row(
                        name, prefix, players, row.terms, row.sense, row.rhs, (), number, words
                    )

    name = name_of(function)
    return Axiom(name, rows, builtin=False, fingerprint=fingerprint(function))


def call_formula(
    name: str, function: Callable[..., T], game: Game, local: Game, prefix: Prefix, x: Unknowns
) -> T:
    try:
        return function(local, names(game, prefix), x)
    except (Exception, SystemExit) as error:
        cause = error if isinstance(error, InputError) else f"{describe(error)}. Correct it."
        raise InputError(f"At order {order_text(game, prefix)}, {name} failed: {cause}") from error
