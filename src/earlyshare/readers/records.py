"""Games as the keys of a TOML or JSON file."""

import unicodedata
from typing import Any

from ..errors import InputError
from ..files.structured import Record, check_format
from ..games.construction import (
    Roster,
    complete,
    from_values,
    from_vector,
    from_weights,
    from_winning,
)
from ..games.game import Game, names
from ..games.orders import members
from ..games.valuations import Winning
from ..games.weighted import Weighted
from ..rationals import Number, brief, exact
from .listing import Entry, from_listing
from .notation import split_winning

FORMAT, VERSION = "earlyshare-game", 1
_FORMS = ("winning", "weights", "values", "lex", "binary")
_KEYS = ("format", "version", "name", "source", "players", "cost", "quota", *_FORMS)


def game_record(game: Game) -> Record:
    record: Record = {"players": list(game.players)}
    if isinstance(game.v, Weighted):
        record |= {"quota": str(game.v.quota), "weights": list(map(str, game.v.weights))}
    elif isinstance(game.v, Winning):
        record["winning"] = [list(names(game, members(s))) for s in game.v.minimal]
    else:
        record["binary"] = [str(game.v[s]) for s in range(1, game.v.everyone + 1)]
    return record | ({"cost": True} if game.cost else {})


def read_record(given: Record, roster: Roster = None, quota: object = None) -> Game:
    record = {str(key).strip().lower(): value for key, value in given.items()}
    if len(record) < len(given):
        raise InputError("Two keys differ only in case or spaces. Keep one.")
    check_format(record, FORMAT, VERSION)
    if unknown := [key for key in record if key not in _KEYS]:
        raise InputError(f"Unknown key {brief(unknown[0])}. The keys are {', '.join(_KEYS)}.")
    forms = [form for form in _FORMS if form in record]
    if len(forms) != 1:
        raise InputError(f"Describe the game by exactly one of the keys {', '.join(_FORMS)}.")
    if "quota" in record and forms != ["weights"]:
        raise InputError("The key quota goes with weights. Remove it, or give weights.")
    if not isinstance(cost := record.get("cost", False), bool):
        raise InputError(f"The key cost is {brief(cost)}. Make it true or false.")
    own = record.get("players")
    if own is not None and type(own) is not int:
        own = _names(own, "players")
    form = forms[0]
    if form == "weights" and quota is None:
        if "quota" not in record:
            raise InputError("The file has weights but no quota. Add the key, or give --quota.")
        quota = record["quota"]
    game = _build(form, record[form], quota, roster if own is None else own)
    if own is not None and roster is not None:
        game = with_roster(game, roster)
    return Game(game.players, game.v, cost)


def _build(form: str, body: Any, quota: object, roster: Roster) -> Game:
    if form == "values":
        if not isinstance(body, dict):
            raise InputError(
                "The key values maps each coalition to its value. For a vector, use the key lex "
                "or binary: the two conventions give different games."
            )
        return from_listing([Entry(_coalition(s), _number(x)) for s, x in body.items()], roster)
    if form == "weights" and isinstance(body, dict):
        weights = list(map(_number, body.values()))
        return from_weights(_number(quota), weights, roster, _names(list(body), form))
    if form == "winning" and isinstance(body, str):
        body = body.split("|")
    if not isinstance(body, list | tuple):
        raise InputError(f"The key {form} holds {brief(body)}. Give a list.")
    if form == "weights":
        return from_weights(_number(quota), list(map(_number, body)), roster)
    if form != "winning":
        return from_vector(form, list(map(_number, body)), roster)
    if all(isinstance(term, str) for term in body):
        return from_winning(split_winning(_names(body, form), roster), roster)
    return from_winning([_names(coalition, form) for coalition in body], roster)


def with_roster(game: Game, roster: Roster) -> Game:
    """A game that names its players, on a roster that may add null ones."""
    record = game_record(game)
    if "weights" in record:
        return from_weights(record["quota"], record["weights"], roster, game.players)
    if "winning" in record:
        return from_winning(record["winning"], complete(game.players, roster))
    return from_values(game.players, dict(enumerate(map(exact, [0, *record["binary"]]))), roster)


def _coalition(key: object) -> str | list[str]:
    if isinstance(key, str):
        return unicodedata.normalize("NFC", key)
    return _names(sorted(key, key=str) if isinstance(key, frozenset) else key, "values")


def _names(items: object, key: str) -> list[str]:
    if not isinstance(items, list | tuple) or not all(isinstance(name, str) for name in items):
        raise InputError(f"Under {key}, {brief(items)} is not a list of names. Quote each name.")
    return [unicodedata.normalize("NFC", name).strip() for name in items]


def _number(item: object) -> Number:
    if isinstance(item, bool):
        raise InputError(f"{item} is not a number. Write 0 or 1.")
    return exact(item)
