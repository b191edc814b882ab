"""Games from their three descriptions, with every check on what a user supplied."""

import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import combinations
from string import ascii_uppercase

from earlyshare import limits
from earlyshare.errors import InputError, LimitError
from earlyshare.rationals import Number, brief, decimal, digit_count

from .game import Game
from .naming import look_up, numbering
from .orders import coalition_of, members
from .valuations import Winning, tabulated
from .weighted import Weighted

Roster = int | Sequence[str] | None
"""The whole player list, or its length, or None to take the players from the description."""


class InvalidValues(InputError):
    """A coalition is not listed, or is worth less than a part of it."""


def as_decimal(value: Number) -> str:
    """Write a number as a decimal if it is one, so that noise such as 0.30000000000000004 shows."""
    is_decimal = value.denominator > 1 and 10**limits.GAME_DIGITS % value.denominator == 0
    return decimal(value, 2 * limits.GAME_DIGITS) if is_decimal else str(value)


def default_names(count: int) -> list[str]:
    """Return the names A to Z, then AA, AB and so on."""
    _check_count(count, limits.PLAYERS)
    return [["", *ascii_uppercase][k // 26] + ascii_uppercase[k % 26] for k in range(count)]


def from_winning(coalitions: Sequence[Sequence[str]], roster: Roster) -> Game:
    if len(coalitions) > limits.WINNING_COALITIONS:
        raise LimitError(
            f"More than {limits.WINNING_COALITIONS:,} winning coalitions are past the limit. "
            "List only the minimal ones, or use weights."
        )
    if not coalitions or not all(coalitions):
        raise InputError("A winning coalition is empty. Name at least one player in each.")
    seen = list(dict.fromkeys(name for coalition in coalitions for name in coalition))
    players = complete(sorted(seen) if all(len(name) == 1 for name in seen) else seen, roster)
    known = numbering(players)
    masks = [coalition_of(look_up(known, coalition)) for coalition in coalitions]
    return Game(players, Winning(len(players), masks))


def from_weights(
    quota: Number,
    weights: Sequence[Number],
    roster: Roster,
    named: Sequence[str] | None = None,
    quote: Callable[[Number], str] = as_decimal,
) -> Game:
    """Make a weighted voting game. `quote` writes a number for an error message."""
    named = first_names(len(weights), roster) if named is None else named
    players = complete(named, roster)
    given = dict(zip(named, weights, strict=True))
    total = sum(weights)
    for name, weight in given.items():
        if weight < 0:
            raise InputError(
                f"{name} has the negative weight {quote(weight)}. Use weights of 0 or more."
            )
    if digit_count(total) > 10 * limits.GAME_DIGITS:
        raise LimitError("The weights' common denominator is past the limit. Round them.")
    if quota <= 0:
        raise InputError(
            f"With quota {quote(quota)} the empty coalition wins. Use a positive quota."
        )
    if quota > total:
        raise InputError(
            f"Nobody can reach the quota {quote(quota)}: the weights add up to {quote(total)}. "
            "Lower it, or give a part of the total, such as 60%."
        )
    return Game(players, Weighted(quota, [given.get(name, 0) for name in players]))


def from_values(
    named: Sequence[str],
    values: Mapping[int, Number],
    roster: Roster = None,
    lines: Mapping[int, int] | None = None,
    quote: Callable[[Number], str] = as_decimal,
) -> Game:
    """Make a game from a value for each coalition, by bit mask over `named`.

    For error messages, `lines` says where a file gave each value, and `quote` writes it.
    """
    players = complete(named, roster)
    check_table_size(len(players))
    if values.get(0):
        raise _baseline(quote(values[0]), lines or {})
    _check_monotone(named, values, lines or {}, quote)
    check_listed(named, values, lines or {})
    if not any(values.values()):
        raise InputError("Every coalition has value 0, so there is nothing to share. Check them.")
    return Game(players, tabulated([values.get(s, 0) for s in with_null_players(named, players)]))


def with_null_players(named: Sequence[str], players: Sequence[str]) -> list[int]:
    """Return, for each coalition of `players`, the bit mask of its members among `named`."""
    among_named = [0]
    for name in players:
        bit = 1 << named.index(name) if name in named else 0
        among_named += [coalition | bit for coalition in among_named]
    return among_named


def check_listed(
    named: Sequence[str], values: Mapping[int, object], lines: Mapping[int, int]
) -> None:
    """Refuse a table that leaves a coalition out, or gives the empty one a value."""
    if values.get(0):
        raise _baseline(str(values[0]), lines)
    for coalition in lexicographic(len(named)):
        if coalition not in values:
            raise InvalidValues(
                f"Coalition {coalition_label(named, coalition, lines)} has no value. "
                "List every coalition, even at 0."
            )


def coalition_label(named: Sequence[str], coalition: int, lines: Mapping[int, int]) -> str:
    line = f" (line {lines[coalition]})" if coalition in lines else ""
    return "{" + ", ".join(named[i] for i in members(coalition)) + "}" + line


def _baseline(value: str, lines: Mapping[int, int]) -> InputError:
    return InputError(
        f"The empty coalition {coalition_label([], 0, lines)} has value {value}. "
        "Make it 0; if it is a baseline, subtract it from every value."
    )


def _check_monotone(
    named: Sequence[str],
    values: Mapping[int, Number],
    lines: Mapping[int, int],
    quote: Callable[[Number], str],
) -> None:
    def label(coalition: int) -> str:
        return coalition_label(named, coalition, lines)

    for coalition in filter(values.__contains__, lexicographic(len(named))):
        value = values[coalition]
        if digit_count(value) > limits.GAME_DIGITS:
            raise LimitError(
                f"The value of {label(coalition)} has more than {limits.GAME_DIGITS} digits, "
                "the limit. Round the numbers."
            )
        if value < 0:
            raise InvalidValues(
                f"{label(coalition)} has value {quote(value)}, and values cannot be negative: "
                "only monotone games, in which no arrival lowers the value, are shared. Correct it."
            )
        for smaller in _one_fewer(coalition):
            if values.get(smaller, 0) > value:
                raise InvalidValues(
                    f"The game is not monotone: {label(smaller)} has value "
                    f"{quote(values[smaller])}, but {label(coalition)} only {quote(value)}. "
                    "Correct one."
                )


def monotone_closure(values: Mapping[int, Number]) -> dict[int, Number]:
    """Give each coalition the most that any part of it is worth, the empty part included."""
    closed: dict[int, Number] = {}
    for coalition in sorted(values):
        parts = [closed.get(smaller, 0) for smaller in _one_fewer(coalition)]
        closed[coalition] = max([values[coalition], *parts])
    return closed


def _one_fewer(coalition: int) -> list[int]:
    return [coalition ^ 1 << i for i in members(coalition)]


def lexicographic(n: int) -> list[int]:
    return [coalition_of(s) for k in range(1, n + 1) for s in combinations(range(n), k)]


def complete(named: Sequence[str], roster: Roster) -> Sequence[str]:
    """Return the roster's players. Those that the description does not name are null."""
    check_names(named)
    if roster is None:
        return named
    if isinstance(roster, int):
        letters = default_names(roster)
        if roster < len(named):
            raise InputError(f"The game has {len(named)} players, not {roster}. Raise --players.")
        if not set(named) <= set(ascii_uppercase):
            return [*named, *(name for name in letters if name not in named)][:roster]
        roster = letters
    # This refuses a player who is not on the roster.
    look_up(numbering(check_names(roster)), named)
    return roster


def check_names(players: Sequence[str]) -> Sequence[str]:
    _check_count(len(players), limits.PLAYERS)
    for k, name in enumerate(players):
        if not isinstance(name, str) or not name.strip() or _unprintable(name):
            raise InputError(f"{brief(name)} cannot name a player. Use visible text.")
        if len(name) > limits.NAME_LENGTH:
            raise LimitError(
                f"The name {brief(name)} is past the limit of {limits.NAME_LENGTH} characters. "
                "Shorten it."
            )
        if name in players[:k]:
            raise InputError(f"Player {name} is repeated. Name each player once.")
    return players


def _unprintable(name: Iterable[str]) -> bool:
    return any(unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp") for character in name)


def first_names(count: int, roster: Roster) -> Sequence[str]:
    """Return names for the players of a description that has none."""
    if roster is None or isinstance(roster, int):
        return default_names(count)
    if len(roster) < count:
        raise InputError(f"The game has {count} players, but {len(roster)} are named. Name all.")
    return roster[:count]


def check_table_size(players: int) -> None:
    """Refuse, before any is computed, more values than a table may hold."""
    _check_count(players, limits.TABLE_PLAYERS)


def _check_count(count: int, limit: int) -> None:
    if count < 1:
        raise InputError("The game has no players. Give at least one.")
    if count > limit:
        raise LimitError(
            f"{count} players are past the limit of {limit} for this form of game. Use fewer."
        )
