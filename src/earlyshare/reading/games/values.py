"""The values of coalitions: one value, a vector or a function, and the game that they make."""

import math
import numbers
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from earlyshare import limits
from earlyshare.errors import InputError, LimitError, describe
from earlyshare.rationals import Number, brief, exact, legible
from earlyshare.reading.formulas import read_linear
from earlyshare.theory.formulas.unknowns import Linear, is_unknown
from earlyshare.theory.games.construction import (
    InvalidValues,
    check_names,
    check_table_size,
    coalition_label,
    first_names,
    from_values,
    lexicographic,
    monotone_closure,
)
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.naming import player_name
from earlyshare.theory.games.orders import members
from earlyshare.theory.games.parametric import AnyGame, from_linear_values

from .options import Options

Value = Number | Linear

GIVE_MONOTONE = (
    "give --monotone (monotone=True in Python), "
    "so that a coalition is worth the most that any part of it is"
)

_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")
_LETTER = re.compile(r"(?![eE][+-]?\d)[^\W\d]")
_NOISE, _NOISE_BELOW_ZERO = Fraction(1, 4), Fraction(1, 20)
"""By what part of the greatest value one may fall short, and still pass for a measurement."""


def game_number(value: Any) -> Number:
    """Read an exact number. A float was typed or measured, so it is its shortest decimal."""
    if isinstance(value, Linear):
        raise InputError(
            f"{value} holds an unknown, as only a coalition's value may. Give a number."
        )
    if getattr(value, "ndim", None) == 0:
        # A NumPy scalar. `item` would widen a float32, and so change its shortest decimal.
        value = value[()] if value.dtype.kind == "f" else value.item()
    if isinstance(value, numbers.Rational) or not isinstance(value, numbers.Real):
        return exact(value)
    if not math.isfinite(value):
        raise InputError(f"{value} is not a finite number. Replace it with one.")
    return exact(str(value))


def game_value(value: object, options: Options) -> Value:
    """Read a coalition's value: a number, or an expression that is linear in unknowns."""
    if isinstance(value, str) and holds_unknowns(value):
        value = _linear(value)
    elif isinstance(value, str) and _LETTER.search(value):
        raise InputError(
            f"{brief(value)} is not a number. Write one as 2, 0.25 or 1/3. "
            "An unknown, for region, is one small letter, perhaps with a number, "
            "and a value must be linear in them, as 2*a + b1 is."
        )
    if isinstance(value, Linear):
        return value if value.unknowns else exact(value.constant)
    number = game_number(value)
    if isinstance(value, str | Fraction):
        options.typed.setdefault(number, str(value))
    return number


def holds_unknowns(text: str) -> bool:
    """Tell whether the text has names, and each is that of an unknown."""
    names = _NAME.findall(text)
    return bool(names) and all(map(is_unknown, names))


def _linear(text: str) -> Linear:
    try:
        return read_linear(text)
    except InputError as error:
        raise type(error)(
            f"{brief(text)} is not a number, nor linear in unknowns. {error}"
        ) from None


def is_collection(value: object) -> bool:
    is_scalar = isinstance(value, str | bytes) or getattr(value, "ndim", None) == 0
    return isinstance(value, Iterable) and not is_scalar and not isinstance(value, Mapping)


def read_function(
    function: Callable[[frozenset[Any]], Any], players: Sequence[object], options: Options
) -> AnyGame:
    """Call the function on every coalition, with the players as the user listed them."""
    named = check_names(list(map(player_name, players)))
    if len(named) > limits.TABLE_PLAYERS:
        raise LimitError(f"A function is limited to {limits.TABLE_PLAYERS} players. Use fewer.")
    values = {}
    for coalition in range(2 ** len(named)):
        present = members(coalition)
        try:
            value = function(frozenset(players[i] for i in present))
            values[coalition] = game_value(value, options)
        except Exception as error:
            listed = ", ".join(named[i] for i in present)
            raise InputError(f"The value of {{{listed}}} failed with {describe(error)}.") from error
    if not any(values.values()):
        raise InputError(
            "Every coalition has value 0, so there is nothing to share. Check the function. "
            "In an axiom that uses x.of, write 0 for a share in such a game."
        )
    return read_values(named, values, options)


def read_vector(convention: str, vector: Sequence[Value], options: Options) -> AnyGame:
    """Read values by size and then alphabetically, for `lex`, or by bit mask, for `binary`."""
    has_empty_coalition = len(vector) > 1 and len(vector).bit_count() == 1 and vector[0] == 0
    listed = vector[1:] if has_empty_coalition else vector
    count = len(listed).bit_length()
    if not listed or len(listed) != 2**count - 1:
        raise InputError(
            f"The vector has {len(vector)} values. Give one for each non-empty coalition: "
            "1, 3, 7, 15, ... values. A 0 for the empty coalition may come first."
        )
    check_table_size(count)
    coalitions = lexicographic(count) if convention == "lex" else range(1, 2**count)
    values = dict(zip(coalitions, listed, strict=True))
    return read_values(first_names(count, options.roster), values, options)


def read_values(
    named: Sequence[str],
    values: Mapping[int, Value],
    options: Options,
    lines: Mapping[int, int] | None = None,
) -> AnyGame:
    """Make the game from values by bit mask. Every form of value game passes here."""
    check_table_size(len(named))
    if options.dividends:
        options.applied.add("dividends")
        values, lines = _sums_of_dividends(values, len(named)), None
    amounts = {s: value for s, value in values.items() if not isinstance(value, Linear)}
    if len(amounts) < len(values):
        if options.monotone:
            raise InputError(
                "--monotone takes the greatest of some values, which is not linear in unknowns. "
                "Leave it out and list every coalition: region keeps to where the game is monotone."
            )
        return from_linear_values(named, values, options.roster, lines)
    if options.monotone:
        amounts = _made_monotone(amounts, len(named), options)
    try:
        return from_values(named, amounts, options.roster, lines, options.quote)
    except InvalidValues as error:
        if options.dividends:
            raise InputError(f"With the dividends added up: {error}") from None
        raise InputError(f"{error}{_other_readings(amounts, len(named))}") from None


def _sums_of_dividends(dividends: Mapping[int, Value], player_count: int) -> dict[int, Value]:
    """Give each coalition the sum of the Harsanyi dividends of its parts."""
    if dividends.get(0):
        raise InputError("The empty coalition has a dividend. Make it 0, or leave it out.")
    sums = [dividends.get(s, 0) for s in range(2**player_count)]
    for i in range(player_count):
        for s in range(len(sums)):
            if s >> i & 1:
                sums[s] += sums[s ^ 1 << i]
    return {
        s: x.constant if isinstance(x, Linear) and not x.unknowns else x for s, x in enumerate(sums)
    }


def _closure(values: Mapping[int, Number], player_count: int) -> dict[int, Number]:
    return monotone_closure({**dict.fromkeys(range(1, 2**player_count), 0), **values})


def _made_monotone(
    values: Mapping[int, Number], player_count: int, options: Options
) -> dict[int, Number]:
    closed = _closure(values, player_count)
    if unlisted := len(closed) - len(values):
        which = "1 coalition is" if unlisted == 1 else f"{unlisted:,} coalitions are"
        options.notes.append(f"{which} not listed: each is worth the most that any part of it is.")
    if rises := [closed[s] - value for s, value in values.items() if closed[s] != value]:
        rose = "1 value rose, by" if len(rises) == 1 else f"{len(rises):,} values rose, by at most"
        options.notes.append(f"To make the game monotone, {rose} {legible(max(rises))}.")
    return closed


def _other_readings(values: Mapping[int, Number], player_count: int) -> str:
    """Offer --monotone or --dividends for values that make no game, if either is likely meant."""
    closed = _closure(values, player_count)
    short = [s for s, value in values.items() if value < closed[s]]
    joint = [s for s in values if s.bit_count() > 1]
    unlisted = [s for s in closed if s not in values]
    noise = max(values.values()) * (_NOISE if min(values.values()) >= 0 else _NOISE_BELOW_ZERO)
    # A 0 may stand for a value that was not filled in.
    is_repairable = all(values[s] == 0 or closed[s] - values[s] <= noise for s in short)
    is_an_oversight = len(unlisted) == 1 and unlisted[0].bit_count() > 1
    if is_repairable and not is_an_oversight:
        return f" Or {GIVE_MONOTONE}."
    is_mostly_short = 2 * len(set(short).intersection(joint)) > len(joint)
    if is_mostly_short and all(x >= 0 for s, x in values.items() if s not in joint):
        return (
            " If each number is what its coalition adds to its parts (a Harsanyi dividend), "
            "give --dividends (dividends=True in Python)."
        )
    return ""


def without_unknowns(game: AnyGame) -> Game:
    """Return the game, or refuse it if a value holds an unknown."""
    if isinstance(game, Game):
        return game
    first = next(s for s in lexicographic(len(game.players)) if game.values[s].unknowns)
    raise InputError(
        f"The value of {coalition_label(game.players, first, {})} is not a number: it holds the "
        f"unknown {min(game.values[first].unknowns)}. Give a number, or pass this source "
        "straight to region, which finds the values for which a mechanism exists."
    )


def not_a_game(source: object) -> InputError:
    if hasattr(source, "is_directed"):
        return InputError("A graph holds several games. Choose one, as graph_game(graph, 'edges').")
    if is_collection(source):
        return InputError(
            "A bare list is ambiguous. Say what it holds, as {'lex': values}, {'binary': values}, "
            "{'weights': weights, 'quota': 3} or {'winning': coalitions}."
        )
    return InputError(f"{brief(source)} is not a game. Give notation, a file or a function.")
