"""Three axioms from beyond the paper, written the way a user would write them."""

from collections.abc import Iterator
from typing import Any

from earlyshare.theory.games.game import Game

from .from_paper import always
from .linear import Comparison, Unknowns
from .rows import Axiom, FirstWin
from .written import Formula, WrittenAxiom, WrittenRows

Rows = Iterator[tuple[Comparison, str]]


def null(game: Game, order: tuple[str, ...], x: Unknowns) -> Rows:
    for player in game.null_players():
        yield x[order, player] == 0, f"{player} is null, and gets 0"


def ir(game: Game, order: tuple[str, ...], x: Unknowns) -> Rows:
    for player in order:
        alone = game.value([player])
        if game.cost:
            yield x[order, player] <= alone, f"{player} pays at most her own cost, {alone}"
        else:
            yield x[order, player] >= alone, f"{player} gets at least her own value, {alone}"


def participation(game: Game, order: tuple[str, ...], x: Unknowns) -> Rows:
    if game.value(order) > game.value(order[:-1]):
        yield x[order, order[-1]] > 0, f"{order[-1]} adds to the value, and has a positive share"


def _pays_the_newcomer(win: FirstWin) -> bool:
    return win.shares[-1] > 0


def built_in(function: Formula, **lemmas: Any) -> Axiom:
    """Make the record of an axiom that the checker states too. `lemmas` are fields of `Axiom`."""
    rows = WrittenRows(function, renamed=lemmas.get("anonymous", False), builtin=True)
    return WrittenAxiom(function.__name__, rows, builtin=True, **lemmas)


NULL = built_in(null, anonymous=True, inherited=True, met_by_evs=True, orderly_split_test=always)
IR = built_in(ir, anonymous=True, linear_in_values=True)
PARTICIPATION = built_in(
    participation,
    anonymous=True,
    inherited=True,
    met_by_evs=True,
    orderly_split_test=_pays_the_newcomer,
)
AXIOMS = (NULL, IR, PARTICIPATION)
