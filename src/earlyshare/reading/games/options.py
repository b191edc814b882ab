"""How the user asked for a game to be read, and what the readers have to tell her."""

import re
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar, cast

from earlyshare.errors import EarlyshareWarning, InputError
from earlyshare.rationals import Number, brief
from earlyshare.theory.formulas.unknowns import Linear
from earlyshare.theory.games.construction import Roster, as_decimal
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.parametric import AnyGame

ReadGame = TypeVar("ReadGame", bound=AnyGame)

_BRACKETS = ("()", "[]", "{}", "\u27e8\u27e9", "\xab\xbb")


class ReadingNote(EarlyshareWarning):
    """One of a game's `notes`, which results also show under the game."""


@dataclass(frozen=True)
class Options:
    roster: Roster = None
    quota: object = None
    encoding: str | None = None
    columns: Sequence[str] = ()
    sheet: str | None = None
    skip: Sequence[str] = ()
    decimal: str | None = None
    monotone: bool = False
    dividends: bool = False
    stored: bool = False
    """Whether earlyshare wrote the game itself, so that its quota can only be a weight."""
    notes: list[str] = field(default_factory=list)
    """A sentence for each thing that a reader skipped, changed or assumed."""
    typed: dict[object, str] = field(default_factory=dict)
    """How each number was first written, for error messages."""
    applied: set[str] = field(default_factory=set)
    """The flags that only some forms of game take, once a reader has taken them."""

    def quote(self, number: Number | Linear) -> str:
        """Write a number as the user did."""
        if isinstance(number, Linear):
            return str(number)
        return self.typed.get(number) or as_decimal(number)

    @property
    def named_players(self) -> Sequence[str]:
        return () if self.roster is None or isinstance(self.roster, int) else self.roster

    def refuse(self, *flags: str) -> None:
        """Refuse those that were given but mean nothing here: by default, all that tables take."""
        for flag in flags or ("columns", "sheet", "skip", "decimal"):
            if getattr(self, flag):
                what = "a workbook or a Markdown page" if flag == "sheet" else "a table"
                raise InputError(f"--{flag} goes with {what}. Leave it out.")

    def note_lookalikes(self, names: Iterable[str]) -> None:
        first: dict[str, str] = {}
        for name in names:
            if (other := first.setdefault("".join(name.casefold().split()), name)) != name:
                self.notes.append(
                    f"{brief(other)} and {brief(name)} are read as two names, though they differ "
                    "only in case or spaces."
                )


def has_half_a_bracket(name: str) -> bool:
    """Tell whether a bracket in the name has no partner, other than that of `1) Ann`."""
    if name.isalnum():
        return False
    rest = re.sub(r"^\w{1,3}\) ", "", name)
    # < and > also mean less and greater, as in `<18`, so they count only beside a letter.
    has_half_an_angle = bool(re.fullmatch(r"<[^\W\d][^>]*|[^<]*[^\W\d]>", rest))
    return has_half_an_angle or any(rest.count(x[0]) != rest.count(x[1]) for x in _BRACKETS)


def annotated(game: ReadGame, cost: bool, notes: Sequence[str] = ()) -> ReadGame:
    """Return the game with further notes, and as a cost game if `cost` is true."""
    given: AnyGame = game
    cost, notes = cost or game.cost, (*game.notes, *notes)
    if isinstance(given, Game):
        return cast(ReadGame, Game(given.players, given.v, cost, notes))
    return cast(ReadGame, replace(given, cost=cost, notes=notes))


def finished(game: ReadGame, cost: bool, options: Options, depth: int = 1) -> ReadGame:
    """Return the game with its notes, and warn of each, `depth` calls below the user's code."""
    if name := next(filter(has_half_a_bracket, game.players), None):
        note = f"The name {brief(name)} has half a bracket. Check that it was read whole."
        if note not in game.notes:
            options.notes.append(note)
    for note in options.notes:
        warnings.warn(note, ReadingNote, stacklevel=depth + 2)
    return annotated(game, cost, options.notes)
