"""One entry point for every form of game."""

import numbers
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypedDict, Unpack

from earlyshare.errors import InputError
from earlyshare.rationals import Number, brief, exact
from earlyshare.reading.arrivals import load_law, with_arrivals
from earlyshare.storing import PathLike
from earlyshare.theory.games.construction import default_names
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.naming import player_name, split_names
from earlyshare.theory.games.parametric import AnyGame, ParametricGame
from earlyshare.theory.games.weighted import Weighted

from .frames import is_pandas, read_frame
from .game_files import from_text_or_path
from .options import Options, annotated, finished
from .quotas import read_quota
from .records import read_mapping, with_roster
from .values import is_collection, not_a_game, read_function, without_unknowns

GameLike = Game | PathLike | Mapping[Any, Any] | Callable[[frozenset[Any]], Any]


class Reading(TypedDict, total=False):
    """The keywords of `load_game`, which every question about a game passes on to it."""

    players: int | str | Iterable[object] | None
    quota: Number | float | str | None
    cost: bool
    arrivals: str | None
    encoding: str | None
    columns: str | Sequence[str | int] | None
    sheet: str | int | None
    skip: str | Iterable[object] | None
    decimal: str | None
    monotone: bool
    dividends: bool


def load_game(
    source: GameLike,
    *,
    players: int | str | Iterable[object] | None = None,
    quota: Number | float | str | None = None,
    cost: bool = False,
    arrivals: str | None = None,
    encoding: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    sheet: str | int | None = None,
    skip: str | Iterable[object] | None = None,
    decimal: str | None = None,
    monotone: bool = False,
    dividends: bool = False,
) -> Game:
    """A game from notation, a file or Python values.

    Numbers are read exactly, and a float as its shortest decimal. Input that could mean two
    games raises `InputError`, which says how to write each.

    Parameters
    ----------
    source : str, path, dict, Series, DataFrame, function or Game
        - Winning coalitions, "ABC|ABD" or "Ann+Bob | Ann+Cy".
        - A quota and weights, "[3; 2,1,1]", or several joined by & (both quotas) or | (either).
        - Values by size and then alphabetically, "lex:1,2,7", or by bit mask, "binary:1,2,7".
        - "airport:3,5,9", "bankruptcy:200;100,200,300" or "glove:2,1".
        - "edges:FILE", "reach:FILE", "connect:S,T:FILE" or "tree:ROOT:FILE": see `graph_game`.
        - A CSV, Markdown, XLSX, TOML or JSON file, or a bundled game such as "eec-1958".
        - A dict from coalitions to values, or with a TOML file's keys, as {"lex": [1, 2, 7]}.
        - A pandas Series or DataFrame, which is read by its labels as a table is.
        - A function from a frozenset of `players` to its value.
    players : int, str or list, optional
        All the players, or how many. They name those who have no names, and any further ones
        are null. A player who is not a string, such as 1, is named by her text.
    quota : number or str, optional
        For weights: the weight that wins, or "60%", "2/3 of total" or "majority".
    cost : bool, default False
        Read the values as costs.
    arrivals : str, optional
        The law of arrival, with a weight for each player: "rates:1,2,1" draws the next to come in
        proportion to it, and "weighted:1,2,1" the last. By default, orders are equally likely.
    encoding : str, optional
        A text file's encoding, if it is not Unicode.
    columns : str or list, optional
        A table's column of names and its column of numbers, by heading or by place from 1.
    sheet : str or int, optional
        A workbook's sheet, by name or by place from 1, or a Markdown page's table by place.
    skip : str or list, optional
        The rows of a table that are no players, by name or as "line 6".
    decimal : {".", ","}, optional
        A table's decimal mark. The other then groups thousands.
    monotone : bool, default False
        Let a coalition be worth the most that any part of it is, listed or not. Without this, a
        game that is not monotone, or leaves a coalition out, is refused.
    dividends : bool, default False
        Read the values as Harsanyi dividends: a coalition is worth the sum of those of its parts,
        and one that is not listed is 0.

    Returns
    -------
    Game
        Its `notes` say what was skipped or changed, and each is also an `EarlyshareWarning`.

    Examples
    --------
    >>> import earlyshare as es
    >>> print(es.load_game("[majority; 4,3,2,1]"))
    [6; 4,3,2,1]
    >>> es.load_game({(1,): 1, (2,): 2.5, (1, 2): 7}).shapley()
    {'1': Fraction(11, 4), '2': Fraction(17, 4)}
    """
    game = load_parametric_game(
        source,
        players=players,
        quota=quota,
        cost=cost,
        arrivals=arrivals,
        encoding=encoding,
        columns=columns,
        sheet=sheet,
        skip=skip,
        decimal=decimal,
        monotone=monotone,
        dividends=dividends,
    )
    return without_unknowns(game)


def load_parametric_game(source: GameLike, **reading: Unpack[Reading]) -> AnyGame:
    """Read a game as `load_game` does, but return a `ParametricGame` if it holds unknowns."""
    if unexpected := reading.keys() - Reading.__annotations__.keys():
        raise TypeError(f"Got an unexpected keyword argument {min(unexpected)!r}.")
    listed = _players(reading.get("players"))
    options = _options(listed, reading)
    if isinstance(source, str | os.PathLike):
        game = from_text_or_path(source, options)
    else:
        game = _from_python(source, listed, options)
    _check_flags_were_used(game, options)
    game, arrivals = (
        finished(game, reading.get("cost", False), options, depth=2),
        reading.get("arrivals"),
    )
    if isinstance(game, ParametricGame):
        return (
            game if arrivals is None else replace(game, law=load_law(arrivals, len(game.players)))
        )
    return with_arrivals(game, arrivals, source)


def _options(listed: int | list[object] | None, reading: Reading) -> Options:
    decimal, sheet = reading.get("decimal"), reading.get("sheet")
    if decimal not in (None, ".", ","):
        raise InputError(f"The decimal mark is {brief(decimal)}. Give a point or a comma.")
    return Options(
        roster=list(map(player_name, listed)) if isinstance(listed, list) else listed,
        quota=reading.get("quota"),
        encoding=reading.get("encoding"),
        columns=_names(reading.get("columns")),
        sheet=None if sheet is None else player_name(sheet),
        skip=_names(reading.get("skip")),
        decimal=decimal,
        monotone=reading.get("monotone", False),
        dividends=reading.get("dividends", False),
    )


def _from_python(source: object, players: int | list[object] | None, options: Options) -> AnyGame:
    if isinstance(source, Mapping):
        return read_mapping(source, options)
    if is_pandas(source):
        options.refuse("sheet")
        return read_frame(source, options)
    options.refuse()
    if isinstance(source, Game):
        if not source.v[source.v.everyone]:
            raise InputError("The subgame is worth 0, so there is nothing to share. Add players.")
        if options.roster is None:
            return source
        return annotated(with_roster(source, options.roster), source.cost, source.notes)
    if not callable(source):
        raise not_a_game(source)
    if players is None:
        raise InputError("A function does not say who plays. Use load_game(function, players=...).")
    listed = default_names(players) if isinstance(players, int) else players
    return read_function(source, listed, options)


def _check_flags_were_used(game: AnyGame, options: Options) -> None:
    if options.dividends and "dividends" not in options.applied:
        raise InputError("--dividends goes with a number for each coalition. Leave it out.")
    if options.quota is None:
        return
    v = game.v if isinstance(game, Game) else None
    if not isinstance(v, Weighted) or v.quota != read_quota(options.quota, v.weights):
        raise InputError("--quota goes with a file of players and weights. Leave it out.")


def _players(players: int | str | Iterable[object] | None) -> int | list[object] | None:
    if isinstance(players, str):
        return int(exact(players)) if players.strip().isdecimal() else list(split_names(players))
    if isinstance(players, numbers.Integral):
        return int(players)
    if isinstance(players, Iterable):
        return sorted(players, key=str) if isinstance(players, set | frozenset) else list(players)
    if players is not None:
        raise InputError(f"players is {brief(players)}. Give their number or a list of them.")
    return None


def _names(given: Any) -> list[str]:
    if given is None:
        return []
    if isinstance(given, str):
        return split_names(given)
    return list(map(player_name, given if is_collection(given) else [given]))
