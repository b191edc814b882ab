"""The rows of an axiom that is written as a Python function, each computed once."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import filterfalse
from typing import Any, NamedTuple, Self, TypeVar

from earlyshare.errors import InputError, describe, name_of
from earlyshare.rationals import Number, brief
from earlyshare.theory.games.game import Game, names, order_text, subgame
from earlyshare.theory.games.orders import Prefix, coalition_of
from earlyshare.theory.games.positional import positional_game, positional_key
from earlyshare.theory.games.prefixes import PrefixSet

from .linear import Comparison, Elsewhere, Unknowns
from .rows import Axiom, Row, Sense, Terms

Formula = Callable[[Game, tuple[str, ...], Unknowns], Any]
T = TypeVar("T")


class PlacedRow(NamedTuple):
    """A row at some order, with each player written as her place in that order, from 0."""

    terms: Terms
    sense: Sense
    rhs: Number


Placed = tuple[PlacedRow, ...]


class _Answer(NamedTuple):
    """The rows at one order: those `within` its game, and those that name another game too."""

    within: Placed
    across: Placed


class WrittenRows:
    """Calls the function, and keeps its answers: by order or, if `renamed`, by local game.

    With `across_games` it may use `x.of`. Such rows are kept apart, as no one game has them.
    """

    def __init__(
        self,
        function: Formula,
        renamed: bool = False,
        builtin: bool = False,
        across_games: bool = False,
    ) -> None:
        self.function, self.renamed, self.builtin = function, renamed, builtin
        self.across_games = across_games
        self._name = name_of(function)
        self._distinct: dict[Placed, Placed] = {}
        self._by_local_game: dict[Hashable, _Answer] = {}
        self._game: Game | None = None
        self._by_order: dict[Prefix, _Answer] = {}
        self._subgames: dict[int, Game] = {}

    def __call__(self, game: Game, prefixes: PrefixSet) -> Iterator[Row]:
        return (row for _, order in prefixes for row in self.at(game, order))

    def at(self, game: Game, order: Prefix) -> Iterator[Row]:
        """Yield the rows that the function yields at one order."""
        for number, (placed, sense, rhs) in enumerate(self.placed(game, order), 1):
            terms = tuple([((tuple([order[j] for j in p]), k), a) for (p, k), a in placed])
            # The checker knows a built-in row by its players, and a user's by its number.
            cited = 0 if self.builtin else number
            yield Row(self._name, order, _holders(terms), terms, sense, rhs, (), cited, self._words)

    def placed(self, game: Game, order: Prefix) -> Placed:
        """Return the rows by place. Orders with equal rows get the very same tuple."""
        return self._answer(game, order).within

    def across(self, game: Game, order: Prefix) -> Placed:
        """Return the rows that name another game. Its orders are `Elsewhere`, and not by place."""
        return self._answer(game, order).across

    def _answer(self, game: Game, order: Prefix) -> _Answer:
        self._turn_to(game)
        if order not in self._by_order:
            # A built-in function is right either way, and few local games of general values agree.
            needless = self.builtin and not game.v.zero_one
            find = self._call_renamed if self.renamed and not needless else self._call_named
            self._by_order[order] = find(game, order)
        return self._by_order[order]

    def _turn_to(self, game: Game) -> None:
        if game is not self._game:
            self._game, self._by_order, self._subgames = game, {}, {}

    def _call_renamed(self, game: Game, order: Prefix) -> _Answer:
        key = (positional_key(game.v, order), game.cost)
        if key not in self._by_local_game:
            local = positional_game(game, order)
            x = Unknowns(local, (1 << len(order)) - 1, self.across_games)
            name = f"{self._name}, which sees the players renamed by position,"
            found = _reported(name, game, order, self._comparisons, local, local.players, x)
            rows = [PlacedRow(row.terms, row.sense, row.rhs) for row, _ in found]
            self._by_local_game[key] = self._sorted_out(rows)
        return self._by_local_game[key]

    def _call_named(self, game: Game, order: Prefix) -> _Answer:
        found = self._named_comparisons(game, order)
        return self._sorted_out([_by_place(row, order) for row, _ in found])

    def _sorted_out(self, rows: list[PlacedRow]) -> _Answer:
        across = tuple(filter(_names_another_game, rows)) if self.across_games else ()
        within = tuple(filterfalse(_names_another_game, rows) if across else rows)
        return _Answer(self._distinct.setdefault(within, within), across)

    def _named_comparisons(self, game: Game, order: Prefix) -> list[tuple[Comparison, str]]:
        self._turn_to(game)
        coalition = coalition_of(order)
        if coalition not in self._subgames:
            self._subgames[coalition] = subgame(game, coalition)
        local, x = self._subgames[coalition], Unknowns(game, coalition, self.across_games)
        return call_formula(self._name, self._comparisons, game, local, order, x)

    def _comparisons(self, *arguments: Any) -> list[tuple[Comparison, str]]:
        answer = self.function(*arguments)
        items: Iterable[Any] = [answer] if isinstance(answer, Comparison) else answer or ()
        pairs = [item if isinstance(item, tuple) else (item, "") for item in items]
        for comparison, _ in pairs:
            if not isinstance(comparison, Comparison):
                raise InputError(f"{brief(comparison)} compares no shares. Use x[order, player].")
        return [(comparison, str(words)) for comparison, words in pairs]

    def _words(self, game: Game, row: Row) -> str:
        """Return the sentence that comes with this row when the players have their names."""
        try:
            found = self._named_comparisons(game, row.prefix)
        except InputError:
            return ""
        wanted = (dict(row.terms), row.sense, row.rhs)
        return next((w for c, w in found if (dict(c.terms), c.sense, c.rhs) == wanted), "")


def _by_place(row: Comparison, order: Prefix) -> PlacedRow:
    def places(prefix: Prefix) -> Prefix:
        return prefix if isinstance(prefix, Elsewhere) else tuple(map(order.index, prefix))

    return PlacedRow(tuple([((places(p), k), a) for (p, k), a in row.terms]), row.sense, row.rhs)


def _names_another_game(row: PlacedRow) -> bool:
    return any(isinstance(prefix, Elsewhere) for (prefix, _), _ in row.terms)


def _holders(terms: Terms) -> Prefix:
    return tuple(dict.fromkeys([prefix[k] for (prefix, k), _ in terms]))


@dataclass(frozen=True, repr=False)
class WrittenAxiom(Axiom):
    """An axiom whose rows come from a function, one order at a time."""

    enough_rows: WrittenRows

    def placed(self, game: Game, order: Prefix) -> Placed:
        """Return its rows at an order by place, without the slack. Equal rows are one object."""
        return self.enough_rows.placed(game, order)

    def rows_at(self, game: Game, order: Prefix) -> list[Row]:
        """Return its rows at an order, slack included."""
        rows = self.enough_rows.at(game, order)
        return [loose for row in rows for loose in self.loosened(game, row)]

    def afresh(self) -> Self:
        """Return a copy with no answers kept, since what the function reads may have changed."""
        return self._calling(self.enough_rows.renamed, self.enough_rows.across_games)

    def renaming(self) -> Self:
        """Return the axiom whose function is shown only players renamed by position."""
        return self._calling(True, self.enough_rows.across_games)

    def across_games(self) -> Self:
        """Return the axiom whose function may use `x.of`."""
        return self._calling(self.enough_rows.renamed, True)

    def _calling(self, renamed: bool, across_games: bool) -> Self:
        rows = WrittenRows(self.enough_rows.function, renamed, self.builtin, across_games)
        return replace(self, enough_rows=rows, anonymous=renamed)


def call_formula(
    name: str, function: Callable[..., T], game: Game, local: Game, prefix: Prefix, x: Unknowns
) -> T:
    return _reported(name, game, prefix, function, local, names(game, prefix), x)


def _reported(name: str, game: Game, prefix: Prefix, function: Callable[..., T], *given: Any) -> T:
    """Call a user's function. If it fails, the error says at which order."""
    try:
        return function(*given)
    except (Exception, SystemExit) as error:
        cause = error if isinstance(error, InputError) else f"{describe(error)}. Correct it."
        raise InputError(f"At order {order_text(game, prefix)}, {name} failed: {cause}") from error


def anonymous_axiom(written: Axiom) -> Axiom:
    """Make an axiom anonymous, unless it is so already."""
    return written.renaming() if isinstance(written, WrittenAxiom) else written
