"""Features: all that a rule may know of a player when an amount is divided.

Each sees only the local game by position, so a rule is anonymous. The built-in ones use nothing
but a game's public methods, since a saved rule holds a copy of their source.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from earlyshare.errors import InputError, describe
from earlyshare.rationals import Number, exact
from earlyshare.theory.formulas.tree import Tree
from earlyshare.theory.games.game import Game, order_text
from earlyshare.theory.games.orders import Prefix
from earlyshare.theory.games.positional import positional_game, positional_key

Entry = tuple[Number | str, ...]
"""One player's features, in the order in which they were chosen. Only `game` is a text."""

MOST_PLAYERS = 6
"""No family has larger games."""


def needed(game: Game, order: tuple[str, ...]) -> list[str]:
    """Return the players without whom the coalition is worth less."""
    whole = game.value(order)
    return [i for i in order if game.value([j for j in order if j != i]) < whole]


def rank(game: Game, order: tuple[str, ...]) -> list[int]:
    """Give each player her place among those needed, from 1, or 0 if she is not needed."""
    players = needed(game, order)
    return [players.index(i) + 1 if i in players else 0 for i in order]


def critical(game: Game, order: tuple[str, ...]) -> list[int]:
    """Give each player the number of those needed."""
    return [len(needed(game, order))] * len(order)


def minimal(game: Game, order: tuple[str, ...]) -> list[int]:
    """Give each player the number of critical players in the minimal critical prefix."""
    return [len(game.critical_players(game.minimal_critical_prefix(order)))] * len(order)


def arrived(game: Game, order: tuple[str, ...]) -> list[int]:
    """Give each player the number of those who have come."""
    return [len(order)] * len(order)


def place(game: Game, order: tuple[str, ...]) -> list[int]:
    """Give each player her place among those who have come, from 1."""
    return [order.index(i) + 1 for i in order]


def by_position(game: Game, order: tuple[str, ...], most: int = 6) -> list[str]:
    """Give each player the values of the local game. No table lists more than `most` players."""
    if len(order) > most:
        return [f"one of {len(order)} players"] * len(order)
    coalitions: list[list[str]] = [[]]
    for player in order:
        coalitions += [[*members, player] for members in coalitions]
    return ["binary:" + ",".join(str(game.value(x)) for x in coalitions[1:])] * len(order)


@dataclass(frozen=True)
class Feature:
    """A built-in `function(game, order)`, or a user-defined `function(game, order, player)`.

    `path` is the user's file, if the function was named by one.
    """

    name: str
    function: Callable[..., Any]
    builtin: bool = False
    path: str | None = None

    def values(self, local: Game) -> Sequence[Number | str]:
        """Return each player's feature, in a game whose players arrived in their listed order."""
        if self.builtin:
            return list(self.function(local, local.players))
        return [exact(self.function(local, local.players, i)) for i in local.players]


BUILTIN = {
    function.__name__: Feature(function.__name__, function, builtin=True)
    for function in (rank, critical, minimal, arrived, place)
} | {"game": Feature("game", by_position, builtin=True)}

FAMILIAR: dict[Tree, str] = {
    ("==", "rank", 0): "not needed",
    ("==", "rank", "critical"): "last needed",
    ("==", "rank", 1): "first needed",
    ("==", "place", "arrived"): "the newcomer",
}
"""The conditions on features that can be said in words."""


@dataclass(frozen=True)
class Features:
    """The features that were `asked` for. `seen` has each small local game, with its entries."""

    asked: tuple[Feature, ...]
    seen: dict[Hashable, tuple[Game, list[Entry]]] = field(default_factory=dict, repr=False)

    @property
    def by_game(self) -> bool:
        """Whether a rule sees the whole local game."""
        return BUILTIN["game"] in self.asked

    @cached_property
    def chosen(self) -> tuple[Feature, ...]:
        """Those asked for, and with `game` also `place`, which finds a player in that game."""
        lacks_place = self.by_game and BUILTIN["place"] not in self.asked
        return (*self.asked, BUILTIN["place"]) if lacks_place else self.asked

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(feature.name for feature in self.chosen)

    @property
    def user_defined(self) -> list[Feature]:
        return [feature for feature in self.chosen if not feature.builtin]

    def named(self, entry: Entry) -> dict[str, Any]:
        return dict(zip(self.names, entry, strict=True))

    def at(self, game: Game, prefix: Prefix) -> list[Entry]:
        """Return each player's entry, at a prefix with something to divide."""
        if len(prefix) > MOST_PLAYERS:
            return self._evaluate(game, prefix)[1]
        key = (positional_key(game.v, prefix), game.cost)
        if key not in self.seen:
            self.seen[key] = self._evaluate(game, prefix)
        return self.seen[key][1]

    def _evaluate(self, game: Game, prefix: Prefix) -> tuple[Game, list[Entry]]:
        if BUILTIN["minimal"] in self.asked and not game.v.zero_one:
            raise InputError("The feature minimal is defined only for 0-1 games. Leave it out.")
        local, columns = positional_game(game, prefix), []
        for feature in self.chosen:
            try:
                columns.append(feature.values(local))
            except (Exception, SystemExit) as error:
                is_worded = isinstance(error, InputError)
                cause = error if is_worded else f"{describe(error)}. Correct it."
                where = f"At order {order_text(game, prefix)} of the game {game}"
                raise InputError(f"{where}, the feature {feature.name} failed: {cause}") from error
        return local, list(zip(*columns, strict=True))


def in_reading_order(entries: Iterable[Entry]) -> list[Entry]:
    """Sort entries, with smaller games first."""
    return sorted(
        entries, key=lambda entry: [(len(x), x) if isinstance(x, str) else x for x in entry]
    )
