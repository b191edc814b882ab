"""The rows of a table of weights that give the total or the majority, and are no players.

A row goes only if its label and its number agree that it is one of these. If its number alone
suggests so, whatever its label and place, it stays and gets a note.
"""

from collections.abc import Sequence
from math import lcm
from typing import NamedTuple

from earlyshare.errors import InputError
from earlyshare.rationals import Number, brief

from . import words
from .options import Options
from .quotas import read_quota
from .skipping import skip_flag

_CHANCE_TOTAL = 10
"""Among fewer votes, as in 4, 3, 2, 1, a player often weighs the others' total or majority."""
_ANY_TOTAL = words.TOTAL | words.TOGETHER
_ANY_QUOTA = words.MAJORITY | words.QUOTA


class Voter(NamedTuple):
    line: int
    name: str
    weight: Number

    def says(self, vocabulary: frozenset[str]) -> bool:
        return not vocabulary.isdisjoint(words.words_of(self.name))

    def __str__(self) -> str:
        return f"Line {self.line}, {brief(self.name)}," if self.name else f"Line {self.line}"


def is_summary_label(label: str) -> bool:
    """Tell whether a label says only total or quota: `Total seats`, but not `Total Energies`."""
    found = set(words.phrase_of(label).split() or words.words_of(label))
    return not label or (bool(rest := found - words.FILLER) and rest <= _ANY_TOTAL | _ANY_QUOTA)


def without_summaries(
    rows: Sequence[Voter], left_out: Number, options: Options
) -> tuple[list[Voter], Number | None]:
    """Return the players, and the quota if just one row gives it.

    Totals may count what is `left_out`.
    """
    doubtful = [row for row in rows if _is_doubtful(row, options)]
    plain = [row for row in rows if row not in doubtful]
    if not plain:
        _check_name(rows[0], options)
        return list(rows), None
    # A row such as Total Energies may or may not be among those that a total counts.
    least = _total(plain)
    most = least + _total([row for row in doubtful if not _is_plainly_summary(row)])
    skipped, quotas = [], []
    for row in doubtful:
        totals = [least, most if _is_plainly_summary(row) else most - row.weight]
        totals += [total + left_out for total in totals]
        is_below = row.line > plain[-1].line
        if _is_quota(row, totals, is_below):
            quotas.append(row)
        elif not _is_total(row, totals, is_below) and not _is_subtotal(row, rows, doubtful):
            _check_player(row, least, max(voter.weight for voter in plain), options)
            continue
        kind = "quota" if row in quotas else "total"
        options.notes.append(f"{row} is skipped: it gives a {kind}, not a player.")
        skipped.append(row)
    players = [row for row in rows if row not in skipped]
    note_likenesses(players, plain, options)
    return players, quotas[0].weight if len(quotas) == 1 else None


def _total(rows: Sequence[Voter]) -> Number:
    return sum(row.weight for row in rows)


def _is_doubtful(row: Voter, options: Options) -> bool:
    sounds_like_one = is_summary_label(row.name) or row.says(words.TOTAL | _ANY_QUOTA)
    return sounds_like_one and row.name not in options.named_players


def _is_plainly_summary(row: Voter) -> bool:
    may_name_a_party = row.says(words.TOGETHER) and not row.says(words.TOTAL | _ANY_QUOTA)
    return is_summary_label(row.name) and not may_name_a_party


def _is_quota(row: Voter, totals: Sequence[Number], is_below: bool) -> bool:
    if not row.says(_ANY_QUOTA):
        return False
    is_simple_majority = any(row.weight == total // 2 + 1 for total in totals)
    if not is_summary_label(row.name):
        return is_below and is_simple_majority
    if row.says(words.QUOTA):
        return 0 < row.weight <= max(totals)
    is_some_majority = any(row.weight < total <= 2 * row.weight for total in totals)
    return is_simple_majority or (is_below and is_some_majority)


def _is_total(row: Voter, totals: Sequence[Number], is_below: bool) -> bool:
    if row.name and not row.says(_ANY_TOTAL):
        return False
    if not _is_plainly_summary(row):
        return is_below and row.weight in totals
    return any(_is_about(row.weight, total) for total in totals)


def _is_about(weight: Number, total: Number) -> bool:
    """Tell whether a weight is the total, up to the rounding of decimals."""
    return weight == total or (total.denominator > 1 and 99 * total <= 100 * weight <= 101 * total)


def _is_subtotal(row: Voter, rows: Sequence[Voter], doubtful: Sequence[Voter]) -> bool:
    """Tell whether it is one of several totals, and sums the rows since the one before."""
    if not row.says(words.TOTAL) or sum(other.says(words.TOTAL) for other in doubtful) < 2:
        return False
    start = max((other.line for other in doubtful if other.line < row.line), default=0)
    run = [other for other in rows if start < other.line < row.line]
    return bool(run) and row.weight == _total(run)


def _check_player(row: Voter, total: Number, heaviest: Number, options: Options) -> None:
    """Refuse or note a row whose label says total or quota, and whose number does not."""
    _check_name(row, options)
    if _is_plainly_summary(row) and not row.says(words.MAJORITY) and row.weight >= heaviest:
        raise InputError(
            f"{row} is not a player by its label, but its {options.quote(row.weight)} does not fit "
            f"the others' total of {options.quote(total)}. List it with --players to keep it, "
            f"or give {skip_flag(row.line, row.name, options)}."
        )
    if _is_plainly_summary(row) or 2 * row.weight > total:
        _note_player(row, f"; the others add up to {options.quote(total)}", options)


def _check_name(row: Voter, options: Options) -> None:
    if not row.name:
        flag = skip_flag(row.line, "", options)
        raise InputError(f"{row} has a weight but no name. Name it, or give {flag}.")


def note_likenesses(players: Sequence[Voter], plain: Sequence[Voter], options: Options) -> None:
    """Note each row that weighs the others' total or majority. A table may hold both."""
    heaviest = max(players, key=lambda row: row.weight)
    found: dict[Voter, str] = {}
    for row in players:
        others = [other.weight for other in players if other is not row]
        votes = sum(others) * lcm(*(weight.denominator for weight in others))
        stands_out = votes >= _CHANCE_TOTAL or (row is players[-1] and len(others) > 2)
        if len(others) < 2 or not stands_out:
            continue
        rest = [other.weight for other in players if other not in (row, heaviest)]
        has_total = len(rest) > 1 and _CHANCE_TOTAL <= heaviest.weight == sum(rest)
        if _is_about(row.weight, sum(others)):
            found[row] = "as much as the rest"
        elif _is_majority(row.weight, others):
            found[row] = "a bare majority of the rest"
        elif has_total and _is_majority(row.weight, rest):
            found[heaviest] = f"as much as the rest without {brief(row.name)}"
            found[row] = f"a bare majority of the rest without {brief(heaviest.name)}"
    for row in plain:
        if row in found and row.name not in options.named_players:
            _note_player(row, f", though it weighs {found[row]}", options)


def _is_majority(weight: Number, others: Sequence[Number]) -> bool:
    is_half_plus_one = weight > 1 and weight == sum(others) // 2 + 1
    return is_half_plus_one or weight == read_quota("majority", others)


def _note_player(row: Voter, reason: str, options: Options) -> None:
    flag = skip_flag(row.line, row.name, options)
    options.notes.append(f"{row} is read as a player{reason}. If it is none, give {flag}.")
