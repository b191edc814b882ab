"""Features: all that a rule may know of a player.

Each feature looks only at the local game by position, so a rule's mechanism is anonymous.
"""

from collections.abc import Callable, Sequence

from ..bookkeeping.quoting import function_text
from ..core.game import Game
from ..core.reading import Json, Number, label, listed, number, numbers, require
from ..core.symmetry import Order, mask

Values = tuple[Number, ...]
"""Those of a local game's coalitions, in binary order, with its players by position."""

Entry = tuple[Number | Values, ...]
"""One player's features."""

Feature = Callable[[Game, Order], Sequence[Number | Values]]
"""Gives a value for each position of an order that has something to divide."""


def _needed(game: Game, coalition: int) -> int:
    return game.needed(coalition, game.v(coalition))


def critical(game: Game, order: Order) -> list[int]:
    """Return how many players the coalition is worth less without."""
    return [_needed(game, mask(order)).bit_count()] * len(order)


def rank(game: Game, order: Order) -> list[int]:
    """Return each player's place among those, from 1, or 0 if she is not one of them."""
    needed = [i for i in order if _needed(game, mask(order)) >> i & 1]
    return [needed.index(i) + 1 if i in needed else 0 for i in order]


def minimal(game: Game, order: Order) -> list[int]:
    """Return how many are needed once the marginal player comes as early as she can and wins."""
    require(game.zero_one, "the feature minimal needs a 0-1 game")
    marginal = order[game.critical(order)[-1]]
    with_her = (mask(order[:k]) | 1 << marginal for k in range(len(order)))
    first_to_win = next(filter(game.v, with_her))
    return [_needed(game, first_to_win).bit_count()] * len(order)


def arrived(game: Game, order: Order) -> list[int]:
    """Return how many players have come."""
    return [len(order)] * len(order)


def place(game: Game, order: Order) -> range:
    """Return each player's place among them, from 1."""
    return range(1, len(order) + 1)


def whole_game(game: Game, order: Order) -> list[Values]:
    """Return the local game itself."""
    return [_values(game, order)] * len(order)


def _values(game: Game, order: Order) -> Values:
    game.work.spend(len(order) * 2 ** len(order))
    subsets = [0]
    for i in order:
        subsets += [s | 1 << i for s in subsets]
    return tuple(map(game.v, subsets[1:]))


_BUILT_IN: dict[str, Feature] = {
    "critical": critical,
    "rank": rank,
    "minimal": minimal,
    "arrived": arrived,
    "place": place,
    "game": whole_game,
}


def _listed_feature(record: Json) -> Feature:
    """Read a user's feature, which is looked up by the values of the local game by position."""
    table = {numbers(item["binary"]): numbers(item["values"]) for item in listed(record)}
    require(len(table) == len(record), "a feature lists a local game twice")

    def look_up(game: Game, order: Order) -> Sequence[Number]:
        values = table.get(_values(game, order), ())
        require(len(values) == len(order), "a feature is not listed for some local game")
        return values

    return look_up


def read_entry(record: Json) -> Entry:
    """Read an entry. Games are read as numbers, so that none has two spellings."""
    return tuple(
        numbers(text.removeprefix("binary:").split(","))
        if text.startswith("binary:")
        else number(text)
        for text in listed(record)
    )


class Features:
    """`text` names them for a sentence, and `notes` say which were taken from the file."""

    def __init__(self, record: Json) -> None:
        self._chosen: list[Feature] = []
        self.notes: list[str] = []
        names = [self._read_feature(item) for item in listed(record)]
        require(names and len(set(names)) == len(names), "a feature is repeated, or none is given")
        # Without her place, a rule by game would have to pay all players alike.
        require("game" not in names or "place" in names, "the feature game comes without place")
        self.text = ", ".join(names)

    def _read_feature(self, item: Json) -> str:
        if isinstance(item, str):
            require(item in _BUILT_IN, "a feature is unknown")
            self._chosen.append(_BUILT_IN[item])
            return item
        name = function_text(label(item["own"]))
        self._chosen.append(_listed_feature(item["listed"]))
        self.notes.append(
            f"The feature {name} is an assumption: its values were taken as listed for each "
            "local game, not rebuilt from a definition."
        )
        return name

    def at(self, game: Game, order: Order) -> list[Entry]:
        """Return the entry of each position."""
        game.work.spend(len(self._chosen) * (8 + 3 * len(order)))
        return list(zip(*[feature(game, order) for feature in self._chosen], strict=True))
