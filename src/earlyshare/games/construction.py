"""Games from their three descriptions, with every check on what a user supplied."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from string import ascii_uppercase

from .. import limits
from ..errors import InputError, LimitError
from ..rationals import Number, brief, digit_count, exact
from .game import Game, coalition_text, numbers
from .orders import coalition_of, members
from .valuations import Valuation, Winning, tabulated
from .weighted import Weighted

Roster = int | Sequence[str] | None
"""The whole player list, or its length, or None to take the players from the description."""


def default_names(count: int) -> list[str]:
    """A to Z, then AA, AB and so on."""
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
    blank = _blank(players)
    masks = [coalition_of(numbers(blank, coalition)) for coalition in coalitions]
    return Game(players, Winning(len(players), masks))


def from_weights(
    quota: object, weights: Sequence[object], roster: Roster, named: Sequence[str] | None = None
) -> Game:
    named = _name(len(weights), roster) if named is None else named
    players = complete(named, roster)
    given = dict(zip(named, map(exact, weights), strict=True))
    threshold, total = exact(quota), sum(given.values())
    for name, weight in given.items():
        if weight < 0:
            raise InputError(f"{name} has the negative weight {weight}. Use weights of 0 or more.")
    if digit_count(total) > 10 * limits.GAME_DIGITS:
        raise LimitError("The weights' common denominator is past the limit. Round them.")
    if threshold <= 0:
        raise InputError(f"With quota {threshold} the empty coalition wins. Use a positive quota.")
    if threshold > total:
        raise InputError(
            f"Nobody can reach the quota {threshold}: the weights add up to {total}. "
            "Lower the quota."
        )
    return Game(players, Weighted(threshold, [given.get(name, 0) for name in players]))


def from_vector(convention: str, vector: Sequence[object], roster: Roster) -> Game:
    """`lex` lists coalitions by size and then alphabetically; `binary` by bit mask."""
    n = len(vector).bit_length()
    if not vector or len(vector) != 2**n - 1:
        raise InputError(
            f"The vector has {len(vector)} values. Give one for each non-empty coalition: "
            "1, 3, 7, 15, ... values."
        )
    _check_count(n, limits.TABLE_PLAYERS)
    masks = lexicographic(n) if convention == "lex" else range(1, 2**n)
    return from_values(_name(n, roster), dict(zip(masks, map(exact, vector), strict=True)), roster)


def from_values(
    named: Sequence[str],
    values: Mapping[int, Number],
    roster: Roster = None,
    lines: Mapping[int, int] | None = None,
) -> Game:
    """`values` is keyed by masks over `named`; `lines` says where a file gave each."""
    players = complete(named, roster)
    _check_count(len(players), limits.TABLE_PLAYERS)
    blank = _blank(named)

    def label(coalition: int) -> str:
        line = f" (line {lines[coalition]})" if lines and coalition in lines else ""
        return coalition_text(blank, members(coalition)) + line

    if values.get(0):
        raise InputError(f"The empty coalition {label(0)} has value {values[0]}. Make it 0.")
    entries: list[Number] = [0] * 2 ** len(named)
    for coalition in lexicographic(len(named)):
        if coalition not in values:
            raise InputError(
                f"Coalition {label(coalition)} has no value. List every coalition, even at 0."
            )
        value = entries[coalition] = values[coalition]
        if value < 0:
            raise InputError(f"{label(coalition)} has value {value}. Values cannot be negative.")
        for smaller in (coalition ^ 1 << i for i in members(coalition)):
            if entries[smaller] > value:
                raise InputError(
                    f"The game is not monotone: {label(smaller)} has value {entries[smaller]}, "
                    f"but {label(coalition)} only {value}. Correct one of them."
                )
    if not entries[-1]:
        raise InputError("Every coalition has value 0, so there is nothing to share. Check them.")
    lookup = [0]
    for name in players:
        bit = 1 << named.index(name) if name in named else 0
        lookup += [coalition | bit for coalition in lookup]
    return Game(players, tabulated([entries[coalition] for coalition in lookup]))


def lexicographic(n: int) -> list[int]:
    return [coalition_of(s) for k in range(1, n + 1) for s in combinations(range(n), k)]


def complete(named: Sequence[str], roster: Roster) -> Sequence[str]:
    """The roster's players. Those that the description does not name are null."""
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
    numbers(_blank(check_names(roster)), named)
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


def _name(count: int, roster: Roster) -> Sequence[str]:
    if roster is None or isinstance(roster, int):
        return default_names(count)
    if len(roster) < count:
        raise InputError(f"The game has {count} players, but {len(roster)} are named. Name all.")
    return roster[:count]


def _blank(players: Sequence[str]) -> Game:
    return Game(players, Valuation(len(players)))


def _check_count(count: int, limit: int) -> None:
    if count < 1:
        raise InputError("The game has no players. Give at least one.")
    if count > limit:
        raise LimitError(
            f"{count} players are past the limit of {limit} for this form of game. Use fewer."
        )
