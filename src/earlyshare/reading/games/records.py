"""Games as the keys of a TOML or JSON file, or of a dict."""

import numbers
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from earlyshare import limits
from earlyshare.errors import InputError
from earlyshare.rationals import Number, brief
from earlyshare.reading.files.structured import check_format
from earlyshare.reading.files.text import located
from earlyshare.storing import Record
from earlyshare.theory.formulas.unknowns import Linear
from earlyshare.theory.games import classic
from earlyshare.theory.games.construction import Roster, complete, from_values, from_winning
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.naming import player_name
from earlyshare.theory.games.parametric import AnyGame, ParametricGame, from_linear_values
from earlyshare.theory.games.records import game_record
from earlyshare.theory.games.valuations import Winning
from earlyshare.theory.games.weighted import Voting

from .decimals import is_number, is_value
from .frames import by_label, has_coalition_labels, is_pandas, read_frame
from .joining import check_lengths, join, seated
from .labels import Label, lists_some_coalition
from .listing import Entry, from_listing
from .options import Options, annotated
from .quotas import read_weighted
from .values import game_number, game_value, is_collection, read_vector, without_unknowns
from .winning import split_terms, split_winning

Amount = TypeVar("Amount")

FORMAT, VERSION = "earlyshare-game", 1
_JOINTS = ("all", "any")
_FORMS = ("winning", "weights", "values", "lex", "binary", "airport", *_JOINTS)
_KEYS = ("format", "version", "name", "source", "players", "cost", "quota", *_FORMS)


def read_record(record: Record) -> Game:
    """Return the game that `game_record` wrote."""
    return without_unknowns(read_mapping(record, Options(stored=True)))


def read_mapping(given: Mapping[Any, Any], options: Options) -> AnyGame:
    record = _with_known_keys(given, options)
    form = _form(record)
    if not isinstance(cost := record.get("cost", False), bool):
        raise InputError(f"The key cost is {brief(cost)}. Make it true or false.")
    own = record.get("players")
    if own is not None:
        own = int(own) if _is_whole(own) else _names(own, "players")
    quota = record.get("quota") if options.quota is None else options.quota
    if isinstance(quota, bool):
        raise InputError(f"The quota is {quota}. Give a number.")
    roster = options.roster if own is None else own
    game = _build(form, record[form], replace(options, roster=roster, quota=quota))
    if record.get("n", len(game.players)) != len(game.players) and options.roster is None:
        raise InputError(
            f"The key n is {brief(record['n'])}, but the game has {len(game.players)} players. "
            "Correct it, or name them all under players."
        )
    if own is not None and options.roster is not None:
        game = annotated(with_roster(game, options.roster), game.cost)
    return annotated(game, cost)


def with_roster(game: AnyGame, roster: Roster) -> AnyGame:
    """Return a game that names its players, on a roster that may add null ones."""
    if isinstance(game, ParametricGame):
        return from_linear_values(game.players, dict(enumerate(game.values)), roster)
    v = game.v
    if isinstance(v, Voting):
        players = complete(game.players, roster)
        return Game(players, seated(game, players))
    if isinstance(v, Winning):
        return from_winning(game_record(game)["winning"], complete(game.players, roster))
    return from_values(game.players, dict(enumerate(v.all_values())), roster)


def _with_known_keys(given: Mapping[Any, Any], options: Options) -> Record:
    """Check the keys, and put a bare table of values or of weights under its own."""
    record = _in_lower_case(given)
    has_keys = (record.keys() & _KEYS).difference(_JOINTS)
    if given and not has_keys and all(map(_is_value, given.values())):
        has_coalitions = any(map(is_collection, given)) or lists_some_coalition([*map(str, given)])
        has_unknowns = any(isinstance(value, Linear) for value in given.values())
        if options.dividends or has_unknowns or (has_coalitions and options.quota is None):
            return {"values": given}
        if all(map(_is_amount, given.values())):
            return {"weights": given}
    if len(record) < len(given):
        raise InputError("Two keys differ only in case or spaces. Keep one.")
    check_format(record, FORMAT, VERSION)
    # Other programs tell costs from values so.
    if str(record.get("type")) in ("cost", "value") and "cost" not in record:
        record["cost"] = record.pop("type") == "cost"
    if unknown := [key for key in record if key not in (*_KEYS, "n")]:
        raise InputError(f"Unknown key {brief(unknown[0])}. The keys are {', '.join(_KEYS)}.")
    return record


def _in_lower_case(given: Mapping[Any, Any]) -> Record:
    return {str(key).strip().lower(): value for key, value in given.items()}


def _form(record: Record) -> str:
    forms = [form for form in _FORMS if form in record]
    if len(forms) != 1:
        raise InputError(f"Describe the game by exactly one of the keys {', '.join(_FORMS)}.")
    if "quota" in record and forms != ["weights"]:
        raise InputError("The key quota goes with weights. Remove it, or give weights.")
    return forms[0]


def _build(form: str, body: Any, options: Options) -> AnyGame:
    if form in ("weights", "values") and is_pandas(body):
        return read_frame(body, options, lists_coalitions=form == "values")
    if form in ("lex", "binary") and is_pandas(body) and has_coalition_labels(body, options):
        return read_frame(body, options, lists_coalitions=True)
    options.refuse()
    if form == "values":
        return _values(body, options)
    if form == "winning":
        return _winning(body, options)
    if form in _JOINTS:
        return _joined({form: body}, [], options)
    if form in ("lex", "binary"):
        return read_vector(form, [game_value(x, options) for x in _list(body, form)], options)
    named, amounts = _amounts(body, form, options)
    if form == "airport":
        return classic.airport(amounts, options.roster, named)
    return read_weighted(options.quota, amounts, options, named)


def _joined(part: Any, lengths: list[int], options: Options, depth: int = 0) -> Game:
    """Read a part of a double majority.

    `lengths` collects those of the lists of weights, and 0 for each table by name.
    """
    given = _in_lower_case(part) if isinstance(part, Mapping) else {}
    keys = sorted(given.keys() - {"name"})
    if keys == ["quota", "weights"] and not isinstance(given["quota"], bool):
        named, weights = _amounts(given["weights"], "weights", options)
        lengths.append(0 if named else len(weights))
        check_lengths(list(filter(None, lengths)))
        if min(lengths) < max(lengths) and not options.named_players:
            raise InputError("Some weights have names and others none. Give the key players.")
        return read_weighted(given["quota"], weights, options, named)
    parts = _list(given[keys[0]], keys[0]) if keys in (["all"], ["any"]) else []
    if not parts or depth > limits.NESTING:
        raise InputError("Under all or any, list games that have just a quota and weights each.")
    return join(keys == ["all"], [_joined(x, lengths, options, depth + 1) for x in parts], options)


def _values(body: Any, options: Options) -> AnyGame:
    if isinstance(body, Mapping):
        pairs = list(body.items())
    else:
        pairs = [_pair(item) for item in (body if is_collection(body) else [body])]
    read = partial(game_value, options=options)
    return from_listing([Entry(_label(s), _under(s, x, read)) for s, x in pairs], options)


def _pair(item: object) -> tuple[Any, Any]:
    """Return a coalition and its value, from a row such as {"coalition": [0, 1], "value": 5}."""
    row = _in_lower_case(item) if isinstance(item, Mapping) else {}
    if row.keys() != {"coalition", "value"}:
        raise InputError(
            "The key values maps each coalition to its value, or lists rows with the keys "
            "coalition and value. For a vector, use the key lex or binary: the two conventions "
            "give different games."
        )
    return row["coalition"], row["value"]


def _winning(body: Any, options: Options) -> Game:
    terms = split_terms(body) if isinstance(body, str) else _list(body, "winning")
    if all(isinstance(term, str) for term in terms):
        return from_winning(split_winning(_names(terms, "winning"), options), options.roster)
    return from_winning([_names(coalition, "winning") for coalition in terms], options.roster)


def _amounts(body: Any, key: str, options: Options) -> tuple[list[str] | None, list[Number]]:
    """Return a number for each player, as a list or by name.

    The names come first, if there are any.
    """
    body = by_label(body, options)
    by_name = isinstance(body, Mapping)
    amounts = list(body.values()) if by_name else _list(body, key)
    if any(isinstance(amount, bool) for amount in amounts):
        raise InputError(f"Under {key}, true or false is not a number. Write 0 or 1.")
    if by_name:
        return _names(list(body), key), [_under(k, x, game_number) for k, x in body.items()]
    return None, list(map(game_number, amounts))


def _under(label: object, value: object, read: Callable[[object], Amount]) -> Amount:
    with located(f"Under {brief(label)}"):
        return read(value)


def _label(key: object) -> Label:
    if isinstance(key, str):
        return unicodedata.normalize("NFC", key)
    return _names(key if is_collection(key) else [key], "values")


def _list(items: Any, key: str) -> list[Any]:
    if is_pandas(items) and items.ndim == 2:
        raise InputError(f"The key {key} holds a DataFrame. Give one of its columns.")
    if not is_collection(items):
        raise InputError(f"The key {key} holds {brief(items)}. Give a list.")
    if isinstance(items, set | frozenset):
        if key in ("lex", "binary", "weights", "airport"):
            raise InputError(f"The key {key} holds a set, which has no order. Give a list.")
        return sorted(items, key=str)
    return list(items)


def _names(items: object, key: str) -> list[str]:
    listed = _list(items, key) if is_collection(items) else None
    if listed is None or not all(isinstance(x, str) or _is_whole(x) for x in listed):
        raise InputError(f"Under {key}, {brief(items)} is not a list of names. Quote each name.")
    return list(map(player_name, listed))


def _is_whole(item: object) -> bool:
    return isinstance(item, numbers.Integral) and not isinstance(item, bool)


def _is_value(item: object) -> bool:
    return is_value(item) if isinstance(item, str) else isinstance(item, Linear) or _is_amount(item)


def _is_amount(item: object) -> bool:
    if isinstance(item, str):
        return is_number(item)
    return isinstance(item, numbers.Number) or getattr(item, "ndim", None) == 0
