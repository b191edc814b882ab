"""A game with named players."""

import csv
import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction

from ..errors import InputError
from ..rationals import brief
from .critical import critical_positions, minimal_critical_prefix
from .orders import Prefix, coalition_of, members
from .valuations import Valuation, Winning
from .weighted import Weighted

Names = str | Iterable[str]


class Game:
    """A monotone game. Make one with `load_game`.

    Coalitions and orders are given as lists of names, or as text such as "C,A,B" or "CAB".
    """

    def __init__(self, players: Sequence[str], v: Valuation, cost: bool = False) -> None:
        self.players = tuple(players)
        self.cost = cost
        self.v = v
        self._numbers = {name: i for i, name in enumerate(players)}

    def value(self, coalition: Names) -> Fraction:
        """What a coalition is worth, or costs."""
        return Fraction(self.v[coalition_of(numbers(self, coalition))])

    def shapley(self) -> dict[str, Fraction]:
        """Each player's Shapley value."""
        values = self.v.shapley(self.v.everyone)
        return {name: values[i] for i, name in enumerate(self.players)}

    def symmetric_players(self) -> list[tuple[str, ...]]:
        """The players, in classes of those who are symmetric to each other."""
        return [names(self, group) for group in self.v.classes(self.v.everyone)]

    def null_players(self) -> tuple[str, ...]:
        """The players who never add value."""
        return tuple(name for name, value in self.shapley().items() if not value)

    def critical_players(self, order: Names) -> tuple[str, ...]:
        """In a 0-1 game, those needed when the order first wins. The marginal player is last."""
        prefix = self._zero_one_order(order)
        return names(self, (prefix[k] for k in critical_positions(self.v, prefix)))

    def minimal_critical_prefix(self, order: Names) -> tuple[str, ...]:
        """In a 0-1 game, the shortest prefix that wins with the marginal player, and then her."""
        return names(self, minimal_critical_prefix(self.v, self._zero_one_order(order)))

    def _zero_one_order(self, order: Names) -> Prefix:
        if not self.v.zero_one:
            raise InputError("Only 0-1 games have critical players. Use the game's values instead.")
        return numbers(self, order)

    def __str__(self) -> str:
        if isinstance(self.v, Weighted):
            return f"[{self.v.quota}; {','.join(map(str, self.v.weights))}]"
        if isinstance(self.v, Winning):
            letters = all(len(name) == 1 and name.isalnum() for name in self.players)
            within, between = ("", "|") if letters else ("&", " | ")
            return between.join(within.join(names(self, members(s))) for s in self.v.minimal)
        return "binary:" + ",".join(str(self.v[s]) for s in range(1, self.v.everyone + 1))

    def __repr__(self) -> str:
        text = brief(str(self))
        return f"<Game {text}, {len(self.players)} players{', costs' if self.cost else ''}>"


def subgame(game: Game, coalition: int) -> Game:
    players = members(coalition)
    return Game(names(game, players), game.v.restrict(players), game.cost)


def has_ew(game: Game) -> bool:
    return game.v.zero_one and not game.cost


def names(game: Game, players: Iterable[int]) -> tuple[str, ...]:
    return tuple([game.players[i] for i in players])


def order_text(game: Game, prefix: Prefix) -> str:
    return "-".join(names(game, prefix))


def coalition_text(game: Game, players: Iterable[int]) -> str:
    return "{" + ", ".join(names(game, sorted(players))) + "}"


def numbers(game: Game, given: Names) -> Prefix:
    """Distinct players, by number."""
    known, found = game._numbers, []
    for name in _split(game, given) if isinstance(given, str) else given:
        if not isinstance(name, str) or name not in known:
            listed = ", ".join(game.players[:30]) + ", ..." * (len(known) > 30)
            raise InputError(f"Unknown player {brief(name)}. The players are {listed}.")
        if known[name] in found:
            raise InputError(f"Player {name} is repeated. Name each player once.")
        found.append(known[name])
    return tuple(found)


def full_order(game: Game, given: Names) -> Prefix:
    order = numbers(game, given)
    if missing := game.v.everyone ^ coalition_of(order):
        absent = ", ".join(names(game, members(missing)))
        raise InputError(f"The order leaves out {absent}. Name every player once.")
    return order


def split_names(text: str) -> list[str]:
    """Comma-separated names; one that holds a comma goes in double quotes."""
    line = " ".join(unicodedata.normalize("NFC", text[:100_000]).replace("\0", "").splitlines())
    return [name.strip() for name in next(csv.reader([line], skipinitialspace=True))]


def _split(game: Game, text: str) -> list[str]:
    if text in game.players:
        return [text]
    if "," in text:
        return split_names(text)
    if "-" in text or " " in text:
        return text.replace("-", " ").split()
    return list(text) if all(len(name) == 1 for name in game.players) else [text]
