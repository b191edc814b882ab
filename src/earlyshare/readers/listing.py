"""A game from a list of coalitions with their values, however the coalitions are written."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .. import limits
from ..errors import InputError, LimitError
from ..games.construction import Roster, from_values
from ..games.game import Game
from ..games.orders import coalition_of
from ..rationals import Number, brief

_EMPTY = ("", "\u2205", "\xd8", "empty", "none")
_SEPARATORS = (",", ";", "+", "&", " ")


class Entry(NamedTuple):
    coalition: str | Sequence[str]
    value: Number
    line: int | None = None


def from_listing(entries: Sequence[Entry], roster: Roster) -> Game:
    if len(entries) > 2 * 2**limits.TABLE_PLAYERS:
        raise LimitError(f"The list is past the limit of {limits.TABLE_PLAYERS} players. Cut it.")
    listed = () if roster is None or isinstance(roster, int) else roster
    coalitions = _split_all([entry.coalition for entry in entries], set(listed))
    named = list(dict.fromkeys(name for s in sorted(coalitions, key=len) for name in s))
    if len(named) > limits.TABLE_PLAYERS:
        raise LimitError(
            f"The coalitions name {len(named)} players, past the limit of {limits.TABLE_PLAYERS}. "
            "Check the spelling of the names, or use fewer players."
        )
    values: dict[int, Number] = {}
    lines: dict[int, int] = {}
    for entry, players in zip(entries, coalitions, strict=True):
        place = f"Line {entry.line}: " if entry.line else ""
        if len(set(players)) < len(players):
            raise InputError(f"{place}{brief(entry.coalition)} repeats a player. Name each once.")
        coalition = coalition_of(map(named.index, players))
        if values.setdefault(coalition, entry.value) != entry.value:
            earlier = f"on line {lines[coalition]}" if entry.line else "before"
            raise InputError(
                f"{place}{brief(entry.coalition)} has value {entry.value}, but "
                f"{values[coalition]} {earlier}. Remove one of the conflicting rows."
            )
        if entry.line:
            lines.setdefault(coalition, entry.line)
    return from_values(named, values, roster, lines)


def _split_all(cells: Sequence[str | Sequence[str]], known: set[str]) -> list[list[str]]:
    """Each separator is tried in turn, and what it cuts out is a name from then on.

    So `R&D, New York` in one row keeps `R&D` and `New York` whole in the others.
    """
    split = [_unwrap(cell) if isinstance(cell, str) else list(cell) for cell in cells]
    known.update(name for cell in cells if not isinstance(cell, str) for name in cell)
    for separator in _SEPARATORS:
        for k, parts in enumerate(split):
            if len(parts) == 1 and parts[0] not in known and separator in parts[0]:
                split[k] = [_unquote(name) for name in parts[0].split(separator)]
        known.update(name for parts in split if len(parts) > 1 for name in parts)
    singles = {parts[0] for parts in split if len(parts) == 1}
    run_together = not known and all(word.isalnum() and word == word.upper() for word in singles)
    for k, parts in enumerate(split):
        if len(parts) == 1 and parts[0] not in known:
            word = _unquote(parts[0])
            split[k] = list(word) if run_together or set(word) <= singles | known else [word]
    return split


def _unwrap(cell: str) -> list[str]:
    text = " ".join(cell.split())
    if wrapped := re.fullmatch(r"\{(.*)\}|c?\((.*)\)|\[(.*)\]", text):
        text = wrapped[wrapped.lastindex or 0].strip()
    return [] if text in _EMPTY else [text]


def _unquote(name: str) -> str:
    name = name.strip()
    return name[1:-1] if len(name) > 2 and name[0] == name[-1] in "'\"" else name
