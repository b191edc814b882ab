"""A game from a list of coalitions with their values, however the coalitions are written."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from earlyshare import limits
from earlyshare.errors import InputError, LimitError
from earlyshare.rationals import brief
from earlyshare.theory.games.construction import first_names
from earlyshare.theory.games.orders import coalition_of
from earlyshare.theory.games.parametric import AnyGame

from .options import Options
from .values import Value, read_values

Label = str | Sequence[str]
"""A coalition as it was written, or its players."""

_EMPTY = ("", "\u2205", "\xd8", "empty", "none", "\\emptyset", "character(0)", "numeric(0)")
# These may also be players, and are if they join a larger coalition.
_NOBODY = ("0", "-", "empty", "none", "null", "empty set", "\xf8")
_EVERYONE = ("n", "all", "alle", "tous", "todos", "everyone", "grand", "grand coalition", "\u03c9")
_SEPARATORS = (",", ";", "+", "&", "|", " and ", "\u222a", " ")
# These are common within names, so they only separate players who are also listed alone.
_WEAK_SEPARATORS = ("/", "-", "_", "*", ":", ".")
_WRAPPED = re.compile(r"\{(.*)\}|(?:[cv]|set|frozenset)?\((.*)\)|\[(.*)\]|\$(.*)\$|\\\{(.*)\\\}")


class Entry(NamedTuple):
    coalition: Label
    value: Value
    line: int | None = None

    @property
    def place(self) -> str:
        return f"Line {self.line}: " if self.line else ""


def from_listing(entries: Sequence[Entry], options: Options) -> AnyGame:
    if len(entries) > 2 * 2**limits.TABLE_PLAYERS:
        raise LimitError(f"The list is past the limit of {limits.TABLE_PLAYERS} players. Cut it.")
    coalitions = split_coalitions([entry.coalition for entry in entries], options)
    named = _players(coalitions)
    if len(named) > limits.TABLE_PLAYERS:
        raise LimitError(
            f"The coalitions name {len(named)} players, past the limit of {limits.TABLE_PLAYERS}. "
            "Check the spelling of the names, or use fewer players."
        )
    options.note_lookalikes(named)
    first: dict[int, Entry] = {}
    for entry, players in zip(entries, coalitions, strict=True):
        if len(set(players)) < len(players):
            raise InputError(
                f"{entry.place}{brief(entry.coalition)} repeats a player. Name each once."
            )
        earlier = first.setdefault(coalition_of(map(named.index, players)), entry)
        if earlier.value != entry.value:
            where = f"on line {earlier.line}" if earlier.line else "before"
            raise InputError(
                f"{entry.place}{brief(entry.coalition)} has value {options.quote(entry.value)}, "
                f"but {options.quote(earlier.value)} {where}. Remove one of the conflicting rows."
            )
    values = {coalition: entry.value for coalition, entry in first.items()}
    lines = {coalition: entry.line for coalition, entry in first.items() if entry.line}
    return read_values(named, values, options, lines)


def lists_every_coalition(labels: Sequence[str]) -> bool:
    coalitions = split_coalitions(labels, Options())
    count = len(_players(coalitions))
    return count > 1 and len({frozenset(s) for s in coalitions if s}) == 2**count - 1


def lists_some_coalition(labels: Sequence[str]) -> bool:
    """Whether some label joins players who are also listed alone."""
    coalitions = split_coalitions(labels, Options())
    alone = {s[0] for s in coalitions if len(s) == 1}
    return any(len(s) > 1 and alone.issuperset(s) for s in coalitions)


def split_coalitions(labels: Sequence[Label], options: Options) -> list[list[str]]:
    if bits := _bit_strings(labels):
        players = first_names(len(bits[0]), options.roster)
        options.notes.append(f"Each coalition is read as 0s and 1s for {', '.join(players)}.")
        return [
            [name for name, bit in zip(players, row, strict=True) if bit == "1"] for row in bits
        ]
    coalitions = _split_all(labels, set(options.named_players))
    return _with_nobody_and_everyone(labels, coalitions, options)


def unquote(name: str) -> str:
    name = name.strip()
    return name[1:-1] if len(name) > 2 and name[0] == name[-1] in "'\"" else name


def _players(coalitions: Sequence[Sequence[str]]) -> list[str]:
    return list(dict.fromkeys(name for s in sorted(coalitions, key=len) for name in s))


def _bit_strings(labels: Sequence[Label]) -> list[str]:
    """The labels as rows of 0s and 1s, if all are written as `011` or `(0, 1, 1)`."""
    rows = [re.sub(r"[\s,()\[\]]", "", "".join(label)) for label in labels]
    alike = len(set(map(len, rows))) == 1 and set("".join(rows)) == {"0", "1"}
    return rows if alike and len(rows[0]) > 1 and len(rows) > 2 else []


def _split_all(labels: Sequence[Label], known: set[str]) -> list[list[str]]:
    """Each separator is tried in turn, and what it cuts out is a name from then on.

    So `R&D, New York` in one row keeps `R&D` and `New York` whole in the others.
    """
    split = [_unwrap(label) if isinstance(label, str) else list(label) for label in labels]
    known.update(name for label in labels if not isinstance(label, str) for name in label)
    for separator in _SEPARATORS:
        for k, parts in enumerate(split):
            if len(parts) == 1 and parts[0] not in known and separator in parts[0]:
                split[k] = [unquote(name) for name in parts[0].split(separator)]
        known.update(name for parts in split if len(parts) > 1 for name in parts)
    singles = {parts[0] for parts in split if len(parts) == 1}
    run_together = not known and all(word.isalnum() and word == word.upper() for word in singles)
    alone = singles | known
    for k, parts in enumerate(split):
        if len(parts) == 1 and parts[0] not in known:
            word = unquote(parts[0])
            split[k] = list(word) if run_together else _split_word(word, alone)
    return split


def _split_word(word: str, alone: set[str]) -> list[str]:
    readings = [list(word), *(word.split(mark) for mark in _WEAK_SEPARATORS if mark in word)]
    return next((names for names in readings if alone.issuperset(names)), [word])


def _unwrap(label: str) -> list[str]:
    text = " ".join(label.split())
    # Twice, for v({1, 2}) and frozenset({1, 2}).
    for _ in range(2):
        if wrapped := _WRAPPED.fullmatch(text):
            text = wrapped[wrapped.lastindex or 0].strip().removesuffix(",")
    return [] if text in _EMPTY else [text]


def _with_nobody_and_everyone(
    labels: Sequence[Label], coalitions: list[list[str]], options: Options
) -> list[list[str]]:
    """A label such as `N` or `0` that is no player stands for the grand or the empty coalition."""
    words = {k: "".join(_unwrap(x)) for k, x in enumerate(labels) if isinstance(x, str)}
    special = {k: word for k, word in words.items() if word.lower() in (*_NOBODY, *_EVERYONE)}
    players = _players([s for k, s in enumerate(coalitions) if k not in special])
    if len(players) < 2:
        return coalitions
    known, resolved = {*players, *options.named_players}, list(coalitions)
    for k, word in special.items():
        names = coalitions[k]
        if known.issuperset(names) and len(set(names)) == len(names):
            continue
        if word.lower() in _NOBODY:
            resolved[k] = []
        else:
            resolved[k] = players
            options.notes.append(f"{brief(word)} is read as the coalition of all the players.")
    return resolved
