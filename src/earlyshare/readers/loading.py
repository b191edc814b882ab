"""One entry point for every form of game."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypedDict

from .. import limits
from ..errors import InputError, LimitError
from ..files.python import describe
from ..files.structured import parse_record
from ..files.text import PathLike, read_text
from ..games.construction import Roster, check_names, default_names, from_values
from ..games.game import Game, split_names
from ..games.orders import members
from ..games.weighted import Weighted
from ..rationals import Number, brief, exact
from .notation import parse_notation
from .records import read_record, with_roster
from .spreadsheet import parse_spreadsheet

GameLike = Game | PathLike | Mapping[str, Any] | Callable[[frozenset[str]], Any]

_SUFFIXES = (".toml", ".json", ".csv", ".tsv", ".txt", ".xlsx", ".xls")


class Reading(TypedDict, total=False):
    """The keywords of `load_game`, which every question about a game passes on to it."""

    players: int | str | Sequence[str] | None
    quota: Number | str | None
    cost: bool
    encoding: str | None


def load_game(
    source: GameLike,
    *,
    players: int | str | Sequence[str] | None = None,
    quota: Number | str | None = None,
    cost: bool = False,
    encoding: str | None = None,
) -> Game:
    """A game from notation, a file, a bundled name, a file's keys as a dict, or a function.

    A function is called with each frozenset of names, and needs `players`. Otherwise `players`
    adds null players or names the unnamed. `quota` goes with a file of weights.
    """
    roster = _roster(players)
    if isinstance(source, Game):
        game = source if roster is None else with_roster(source, roster)
        cost = cost or source.cost
    elif isinstance(source, Mapping):
        game = read_record(dict(source), roster, quota)
    elif callable(source):
        game = _from_function(source, roster)
    elif not isinstance(source, str | os.PathLike):
        raise InputError(f"{brief(source)} is not a game. Give notation, a file or a function.")
    elif path := _path(source):
        game = _from_file(path, roster, quota, encoding)
    else:
        game = parse_notation(str(source), roster)
    if quota is not None and not (isinstance(game.v, Weighted) and game.v.quota == exact(quota)):
        raise InputError("--quota goes with a file of players and weights. Leave it out.")
    return Game(game.players, game.v, cost or game.cost)


def bundled_games() -> dict[str, Path]:
    package = Path(__file__).parents[1]
    # A wheel carries the folder inside the package; a checkout has it at the top.
    folder = package / "models" if (package / "models").is_dir() else package.parents[1] / "models"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def _path(source: PathLike) -> Path | None:
    if not isinstance(source, str) or source.lower().endswith(_SUFFIXES):
        return Path(source)
    if any(mark in source for mark in "|&[,") or source.isalnum():
        return None
    bundled = bundled_games()
    if source.lower() in bundled:
        return bundled[source.lower()]
    if os.path.exists(source):
        return Path(source)
    if ":" not in source and any(mark in source for mark in "-./_"):
        raise InputError(
            f"{brief(source)} is neither a file nor a bundled game. "
            f"The bundled games are {', '.join(bundled)}."
        )
    return None


def _from_file(path: Path, roster: Roster, quota: object, encoding: str | None) -> Game:
    text = read_text(path, limits.GAME_BYTES, encoding)
    suffix = path.suffix.lower()
    try:
        if suffix in (".toml", ".json"):
            return read_record(parse_record(text, toml=suffix == ".toml"), roster, quota)
        return parse_spreadsheet(text, roster, quota)
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None


def _from_function(function: Callable[[frozenset[str]], Any], roster: Roster) -> Game:
    if roster is None:
        raise InputError("A function does not say who plays. Use load_game(function, players=...).")
    players = default_names(roster) if isinstance(roster, int) else check_names(roster)
    if len(players) > limits.TABLE_PLAYERS:
        raise LimitError(f"A function is limited to {limits.TABLE_PLAYERS} players. Use fewer.")
    values = {}
    for coalition in range(2 ** len(players)):
        present = [players[i] for i in members(coalition)]
        try:
            values[coalition] = exact(function(frozenset(present)))
        except Exception as error:
            raise InputError(
                f"The value of {{{', '.join(present)}}} failed with {describe(error)}."
            ) from error
    return from_values(players, values)


def _roster(players: int | str | Sequence[str] | None) -> Roster:
    if not isinstance(players, str):
        return players if players is None or isinstance(players, int) else list(players)
    return int(exact(players)) if players.strip().isdecimal() else split_names(players)
