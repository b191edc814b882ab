"""A family of games, and the check that some games are all of it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..bookkeeping.quoting import function_text
from ..core.arrivals import read_law
from ..core.game import Game
from ..core.reading import Json, Refused, flag, label, require
from ..core.symmetry import members
from ..core.work import Work
from .classes import CLASSES, Table, in_class
from .orbits import count_functions, count_games, orbit, pack

LETTERS = "ABCDEFGH"
_LARGEST_VALUE = {1: 1_000, 2: 104, 3: 12, 4: 4, 5: 2, 6: 1}
"""By the number of players. With more, a family would have over 200,000 games."""
_ONE_LABELLING_NOTE = (
    "Only one labelling of each game was tried, and what the file lists may depend on the "
    "players' names: @anonymous or --labelled would cover the others."
)
_ANONYMOUS_NOTE = (
    "The file says that what it lists treats players alike, so that one labelling stands for "
    "all: that is an assumption."
)


class Orbit(NamedTuple):
    """The games that a listed one stands for. `least` names them, and `size` counts them."""

    players: int
    least: int
    size: int


class Family:
    """The non-zero monotone games with values 0 to `top`, on `fewest` to `most` players.

    It may be cut down to a built-in class, or to a user's, of which only the name is known. Or it
    is `blocks`: the dictatorships, and the 0-1 games in which the first two players have a veto.
    Unless the family is `labelled`, a listed game stands for all its labellings. A game on k
    players has the first k weights of the family's law of arrival.
    """

    def __init__(self, record: Json) -> None:
        self.fewest, self.most = record["players"]
        self.top, self.cost = record["max_value"], flag(record["cost"], "cost")
        sizes = (self.fewest, self.most, self.top)
        require(all(type(size) is int for size in sizes), "the family is malformed")
        require(1 <= self.fewest <= self.most and self.top >= 1, "the family is empty")
        require(record["games"] in ("all", "blocks"), "the family is unknown")
        self.blocks = record["games"] == "blocks"
        self.labelled = flag(record.get("labelled", False), "labelled")
        self.asks_existence = flag(record.get("existence", False), "existence")
        self._says_anonymous = flag(record.get("anonymous", False), "anonymous")
        self.law = read_law(record.get("arrivals", "uniform"), self.most)
        require(self.labelled or not self.law.weights, "a law of arrival needs every labelling")
        self.built_in_class, self.user_class = _read_class(record.get("class"))
        if self.blocks:
            given = (self.fewest, self.top, self.cost, record.get("class"), self.labelled)
            require(given == (1, 1, False, None, False), "the family of blocks is malformed")
        largest_value = int(self.most <= 8) if self.blocks else _LARGEST_VALUE.get(self.most, 0)
        if self.top > largest_value:
            raise Refused("The family is past the limit: 200,000 games, or blocks of 8 players.")

    @property
    def text(self) -> str:
        values = "0-1" if self.top == 1 else f"0-to-{self.top}-valued"
        words = ["monotone", self.built_in_class, values, "cost" if self.cost else None, "games"]
        count = self.most if self.fewest == self.most else f"{self.fewest} to {self.most}"
        return f"{' '.join(filter(None, words))} on {count} player{'s' * (self.most > 1)}"

    def subject(self, count: int, may_see_names: bool) -> str:
        """Say what a sentence is about, once `check_cover` has accepted so many games.

        `may_see_names`: a part's axiom, objective or table is not known to be anonymous.
        """
        games = f"labelled {self.text}" if self.labelled else self.text
        one_labelling = self._needs_anonymity(may_see_names) and not self._says_anonymous
        each = ", in one labelling each" if one_labelling else ""
        if self.user_class:
            return f"only the {count} listed {games}{each}"
        if self.blocks:
            return f"the {count} games whose blocks make up all solvable {games}{each}"
        if one_labelling:
            return f"one labelling of each of the {count} {games}"
        return f"all {count} {games}{'' if self.labelled else ', up to relabelling'}"

    def notes_on(self, may_see_names: bool) -> list[str]:
        """Return the sentences on what the subject takes from the file unchecked."""
        notes = []
        if self.law.weights and self.fewest < self.most:
            notes.append("A game with fewer players has the first weights of the law.")
        if self.user_class:
            notes.append(
                f"This covers only the games that the file lists. It calls them the class "
                f"{function_text(self.user_class)}, but nothing checks that they belong to it, or "
                "that none is missing."
            )
        if self._needs_anonymity(may_see_names):
            notes.append(_ANONYMOUS_NOTE if self._says_anonymous else _ONE_LABELLING_NOTE)
        return notes

    def _needs_anonymity(self, may_see_names: bool) -> bool:
        """Return whether Lemma 21(a) needs a user's function to treat all labellings alike."""
        return (may_see_names or self.user_class is not None) and not self.labelled


def _read_class(record: Json) -> tuple[str | None, str | None]:
    if isinstance(record, dict):
        return None, label(record["own"])
    require(record is None or record in CLASSES, "the class of games is unknown")
    return record, None


def check_member(family: Family, game: Game) -> Orbit:
    """Check that the game is one of the family, and return its orbit."""
    has_its_form = family.fewest <= game.n <= family.most and game.cost == family.cost
    has_its_values = all(level in range(family.top + 1) for level in game.levels)
    require(has_its_form and has_its_values, "a game is not of the family")
    require(game.law == family.law.among(range(game.n)), "a game has another law of arrival")
    table = _table(game)
    if family.blocks:
        return _check_block_member(table, game.n, game.work)
    if name := family.built_in_class:
        require(in_class(name, game.n, [table], game.work), f"a game is not {name}")
    if family.labelled:
        # Otherwise two tables could be one game, with its players listed in two ways.
        require(game.names == list(LETTERS[: game.n]), "a game's players are not A, B, C in turn")
        return Orbit(game.n, pack(table, family.top), 1)
    images = orbit(pack(table, family.top), game.n, family.top, game.work)
    return Orbit(game.n, min(images), len(images))


def _table(game: Game) -> Table:
    return tuple([int(game.v(s)) for s in game.work.each(range(2**game.n), 1)])


def _check_block_member(table: Table, n: int, work: Work) -> Orbit:
    """Check for a dictatorship, or two veto players joined to a non-zero function of the rest.

    The zero function's name goes to the dictatorship, so that each function counts once.
    """
    if all(value == s & 1 for s, value in enumerate(table)):
        return Orbit(n, 0, 1)
    have_a_veto = all(s & 0b11 == 0b11 for s, value in enumerate(table) if value)
    require(have_a_veto, "a block's first two players have no veto")
    images = orbit(pack(table[0b11::4], 1), n - 2, 1, work)
    return Orbit(n, min(images), len(images))


def check_distinct(orbits: Sequence[Orbit]) -> None:
    require(len(set(orbits)) == len(orbits), "a game is there twice")


def check_cover(family: Family, orbits: Sequence[Orbit], work: Work) -> None:
    """Check that the orbits are distinct, and that their sizes add up to the number of games."""
    check_distinct(orbits)
    require(orbits, "every game of the family is missing")
    if family.user_class:
        return
    work.begin_statement()
    for n in range(family.fewest, family.most + 1):
        covered = sum(found.size for found in orbits if found.players == n)
        require(covered == _count(family, n, work), "a game or block of the family is missing")


def _count(family: Family, n: int, work: Work) -> int:
    if not family.blocks:
        return count_games(n, family.top, family.built_in_class, work)
    return count_functions(n - 2, work) if n > 1 else 1


def notation(game: Game) -> str:
    """Write a 0-1 game's minimal winning coalitions, shortest first, or another game's values."""
    coalitions = game.work.each(range(1, 2**game.n), 1)
    if not game.zero_one:
        return "binary:" + ",".join(str(game.v(s)) for s in coalitions)
    minimal = [s for s in coalitions if game.v(s) and game.needed(s, 1) == s]
    words = ["".join(LETTERS[i] for i in members(s)) for s in minimal]
    return "|".join(sorted(words, key=lambda word: (len(word), word)))


def is_solvable(game: Game) -> bool | None:
    """Return whether a game of a family is solvable, or None for costs."""
    return None if game.cost else bool(in_class("solvable", game.n, [_table(game)], game.work))


class Outline(NamedTuple):
    """A game as a sentence names it. The fields put the smallest game first."""

    players: int
    non_null_players: int
    length: int
    text: str
    solvable: bool


def outline(game: Game) -> Outline:
    v, text = _table(game), notation(game)
    non_null = sum(any(x != v[s | 1 << i] for s, x in enumerate(v)) for i in range(game.n))
    return Outline(game.n, non_null, len(text), text, bool(is_solvable(game)))


def left_out_notes(without_mechanism: Iterable[Outline], others_have_one: bool = True) -> list[str]:
    """Return a sentence that counts the solvable games among these, if there are any.

    Unless every other game is proved to have a mechanism, the count is only a lower bound.
    """
    if not (left_out := [game for game in without_mechanism if game.solvable]):
        return []
    count, smallest = len(left_out), min(left_out)
    found = f"{count}. The smallest" if others_have_one else f"at least {count}. The smallest shown"
    return [
        f"Solvable games without a mechanism: {found} is {smallest.text}, "
        f"on {smallest.players} player{'s' * (smallest.players > 1)}."
    ]
