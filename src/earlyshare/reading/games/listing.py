"""A game from a list of coalitions with their values, and the rows of it that are none."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from earlyshare import limits
from earlyshare.errors import InputError, LimitError
from earlyshare.rationals import brief
from earlyshare.theory.games.orders import coalition_of
from earlyshare.theory.games.parametric import AnyGame

from .labels import (
    EVERYONE,
    NOBODY,
    Label,
    bare_label,
    check_brackets,
    count_unlisted,
    players_in,
    prefix_of,
    split_coalitions,
    split_literally,
)
from .options import Options
from .values import GIVE_MONOTONE, Value, read_values


class Entry(NamedTuple):
    coalition: Label
    value: Value
    line: int | None = None

    @property
    def place(self) -> str:
        return f"Line {self.line}: " if self.line else ""

    @property
    def shown(self) -> str:
        return f"{self.place}{brief(self.coalition)}"


def from_listing(entries: Sequence[Entry], options: Options) -> AnyGame:
    if len(entries) > 2 * 2**limits.TABLE_PLAYERS:
        raise LimitError(f"The list is past the limit of {limits.TABLE_PLAYERS} players. Cut it.")
    entries, coalitions = _split(_without_player_count(entries, options), options)
    named = players_in(coalitions)
    for entry, players in zip(entries, coalitions, strict=True):
        _check_label(entry, players, options)
    if len(named) > limits.TABLE_PLAYERS:
        raise LimitError(
            f"The coalitions name {len(named)} players, past the limit of {limits.TABLE_PLAYERS}. "
            "Check the spelling of the names, or use fewer players."
        )
    options.note_lookalikes(named)
    first: dict[int, Entry] = {}
    for entry, players in zip(entries, coalitions, strict=True):
        earlier = first.setdefault(coalition_of(map(named.index, players)), entry)
        where = f"on line {earlier.line}" if earlier.line else "before"
        if options.dividends and earlier is not entry:
            raise InputError(
                f"{entry.shown} was listed {where} too. Give each coalition one dividend: "
                "add the rows up, or remove the repeat."
            )
        if earlier.value != entry.value:
            raise InputError(
                f"{entry.shown} has value {options.quote(entry.value)}, "
                f"but {options.quote(earlier.value)} {where}. Remove one of the conflicting rows."
            )
    values = {coalition: entry.value for coalition, entry in first.items()}
    lines = {coalition: entry.line for coalition, entry in first.items() if entry.line}
    return read_values(named, values, options, lines)


def _split(entries: Sequence[Entry], options: Options) -> tuple[Sequence[Entry], list[list[str]]]:
    """Return the rows that are coalitions, and the players of each."""
    first_try = replace(options, notes=[])
    coalitions = split_coalitions(_labels(entries), first_try)
    if not count_unlisted(coalitions):
        options.notes.extend(first_try.notes)
        return entries, coalitions
    entries = _without_stray_rows(_without_prefix(entries, options), options)
    entries = _without_player_count(entries, options)
    return entries, split_coalitions(_labels(entries), options)


def _check_label(entry: Entry, players: Sequence[str], options: Options) -> None:
    if isinstance(entry.coalition, str):
        check_brackets(players, options, entry.place)
    if options.dividends and (sign := _stray_sign(players, options)):
        raise InputError(
            f"{entry.place}{brief(sign)} would be a player. Separate the names with commas or +."
        )
    if len(set(players)) < len(players):
        raise InputError(f"{entry.shown} repeats a player. Name each once.")
    if entry.coalition == "" and entry.value:
        raise InputError(
            f"{entry.place}The value {options.quote(entry.value)} has no coalition. Name its "
            "players. The empty coalition must be worth 0: subtract a baseline from every value."
        )


def _stray_sign(players: Sequence[str], options: Options) -> str | None:
    """Return a name with no letter or digit. In a sparse list, no missing row gives it away."""
    signs = (name for name in players if not any(map(str.isalnum, name)))
    return next((sign for sign in signs if sign not in options.named_players), None)


def _without_prefix(entries: Sequence[Entry], options: Options) -> Sequence[Entry]:
    labels = [entry.coalition for entry in entries if isinstance(entry.coalition, str)]
    if len(labels) < len(entries) or set(labels) & set(options.named_players):
        return entries
    if not (prefix := prefix_of(labels)):
        return entries
    options.notes.append(f"The {brief(prefix)} before each coalition is read as no player.")
    return [
        entry._replace(coalition=label.removeprefix(prefix))
        for entry, label in zip(entries, labels, strict=True)
    ]


def _without_stray_rows(entries: Sequence[Entry], options: Options) -> Sequence[Entry]:
    """Deal with each row that alone names some player, if the other rows nearly make a game.

    Among two or more players, each is in several coalitions. So such a row gives the empty
    coalition or the number of players under a label of its own, or it is misspelt.
    """
    coalitions = split_literally(_labels(entries), set(options.named_players))
    uses = Counter(name for coalition in coalitions for name in set(coalition))
    lone = {name for name, count in uses.items() if count == 1} - set(options.named_players)
    strays = {k: [x for x in s if x in lone] for k, s in enumerate(coalitions) if lone & set(s)}
    others = [s for k, s in enumerate(coalitions) if k not in strays]
    player_count, unlisted = len(players_in(others)), count_unlisted(others)
    if not strays or player_count < 2 or unlisted > len(strays):
        return entries
    words = {k: bare_label(entries[k].coalition).lower() for k in strays}
    is_complete = unlisted <= any(word in EVERYONE for word in words.values())
    shapes = {_shape(entry.coalition) for k, entry in enumerate(entries) if k not in strays}
    may_be_sparse = options.monotone or options.dividends
    skipped = set()
    for k, (name, *_) in strays.items():
        entry = entries[k]
        if words[k] in (*NOBODY, *EVERYONE):
            continue
        check_brackets([name] if words[k] else [], options, entry.place)
        is_on_top = all(above in strays for above in range(k)) and len(words[k]) > 1
        is_odd = bool(words[k]) and _shape(entry.coalition) not in shapes
        is_no_coalition = is_complete and is_on_top and is_odd
        may_be_empty = is_complete and (is_on_top or is_odd) and not may_be_sparse
        may_play = is_complete and len(coalitions[k]) == 1 and entry.value != 0 and not is_odd
        if entry.value == 0 and (is_no_coalition or may_be_empty):
            options.notes.append(f"{entry.shown} is read as the empty coalition.")
            skipped.add(k)
        elif entry.value == player_count and is_no_coalition and not may_be_sparse:
            options.notes.append(f"{entry.shown} is read as the number of players.")
            skipped.add(k)
        elif not may_be_sparse:
            raise _in_one_row(entry, name, offer_monotone=may_play)
        elif options.monotone and not may_play:
            options.notes.append(
                f"{entry.place}{brief(name)} is read as a player, though she is in just one row."
            )
    return [entry for k, entry in enumerate(entries) if k not in skipped]


def _in_one_row(entry: Entry, name: str, offer_monotone: bool) -> InputError:
    return InputError(
        f"{entry.place}{brief(name)} stands in just one row, so it may be no player. Correct its "
        "spelling, write {} for the empty coalition or N for all the players, or remove the row. "
        "If she does play, some coalition with her has no value: list each"
        + (f", or {GIVE_MONOTONE}." if offer_monotone else ".")
    )


def _shape(label: Label) -> str:
    """Return how a label is built: `Aa+Aa` for `Ann+Bob`, and `A` for `AB`."""
    text = label if isinstance(label, str) else ",".join(label)
    kinds = (
        "0" if x.isdigit() else "A" if x.isupper() else "a" if x.isalpha() else x for x in text
    )
    return re.sub(r"(.)\1+", r"\1", "".join(kinds))


def _without_player_count(entries: Sequence[Entry], options: Options) -> Sequence[Entry]:
    """Skip a row such as `n: 3`, unless n is a player or is needed for the grand coalition."""
    row = next((entry for entry in entries if entry.coalition in ("n", "N")), None)
    if row is None or (row.coalition == "N" and row is not entries[0]):
        return entries
    others = [entry for entry in entries if entry is not row]
    coalitions = split_coalitions(_labels(others), Options(options.roster))
    players = players_in(coalitions)
    if row.coalition in (*players, *options.named_players) or row.value != len(players):
        return entries
    has_grand_coalition = len(players) > 1 and any(len(s) == len(players) for s in coalitions)
    opens_a_sparse_list = (
        row is entries[0] and row.coalition == "n" and count_unlisted(coalitions) > 1
    )
    if not has_grand_coalition and not opens_a_sparse_list:
        return entries
    options.notes.append(f"{row.shown} is read as the number of players.")
    return others


def _labels(entries: Sequence[Entry]) -> list[Label]:
    return [entry.coalition for entry in entries]
