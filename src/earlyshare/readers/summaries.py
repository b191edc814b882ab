"""The rows of a table of weights that give the total or the majority, and are no players."""

from collections.abc import Sequence
from typing import NamedTuple

from ..errors import InputError
from ..rationals import Number, brief, legible
from . import words
from .options import Options

_SUMMARY = words.TOTAL | words.MAJORITY | words.QUOTA
_KEEP = "To keep it as a player, rename it or list it with --players."


class Voter(NamedTuple):
    line: int
    name: str
    weight: Number

    def __str__(self) -> str:
        return f"Line {self.line}, {brief(self.name)},"


def is_summary_label(label: str) -> bool:
    """`Total seats` says nothing else, where `Total Energies` may be a name."""
    found = set(words.words_of(label))
    return not label or (bool(found & _SUMMARY) and found <= _SUMMARY | words.FILLER)


def without_summaries(rows: Sequence[Voter], options: Options) -> tuple[list[Voter], Number | None]:
    """The players, and the quota if just one row gives it.

    A row goes only if its label and its number agree that it is a summary.
    """
    doubtful = [row for row in rows if _mentions_summary(row) and _is_unlisted(row, options)]
    plain = [row for row in rows if row not in doubtful]
    skipped, quotas = [], []
    for row in doubtful if plain else []:
        # A row such as Total Energies may or may not be among those that are summed.
        perhaps = [x.weight for x in doubtful if x != row and not is_summary_label(x.name)]
        least = sum(voter.weight for voter in plain)
        totals = [least, least + sum(perhaps)]
        if _is_quota(row, totals):
            options.notes.append(f"{row} is skipped: it gives a quota, not a player.")
            quotas.append(row.weight)
        elif _is_total(row, [*totals, _subtotal(row, rows, doubtful)]):
            options.notes.append(f"{row} is skipped: it gives a total, not a player.")
        else:
            _check_player(row, plain, options)
            continue
        skipped.append(row)
    players = [row for row in rows if row not in skipped]
    if not skipped:
        _note_heavy_last_row(players, options)
    return players, quotas[0] if len(quotas) == 1 else None


def _mentions_summary(row: Voter) -> bool:
    return not row.name or not _SUMMARY.isdisjoint(words.words_of(row.name))


def _is_unlisted(row: Voter, options: Options) -> bool:
    return row.name not in options.named_players


def _says(row: Voter, vocabulary: frozenset[str]) -> bool:
    return not vocabulary.isdisjoint(words.words_of(row.name))


def _is_quota(row: Voter, totals: Sequence[Number]) -> bool:
    if not _says(row, words.MAJORITY | words.QUOTA):
        return False
    if not is_summary_label(row.name):
        return any(row.weight == total // 2 + 1 for total in totals)
    if _says(row, words.QUOTA):
        return 0 < row.weight <= max(totals)
    return any(row.weight <= total <= 2 * row.weight for total in totals)


def _is_total(row: Voter, totals: Sequence[Number]) -> bool:
    if row.name and not _says(row, words.TOTAL):
        return False
    # Decimals that were rounded one by one add up only roughly.
    rounded = [total for total in totals if total.denominator > 1 and is_summary_label(row.name)]
    near = any(99 * total <= 100 * row.weight <= 101 * total for total in rounded)
    return near or (row.weight > 0 and row.weight in totals)


def _subtotal(row: Voter, rows: Sequence[Voter], doubtful: Sequence[Voter]) -> Number:
    """The sum since the summary before, where a plain label can be trusted to mean that."""
    start = max((other.line for other in doubtful if other.line < row.line), default=0)
    run = [other.weight for other in rows if start < other.line < row.line]
    is_one_of_several = sum(is_summary_label(other.name) for other in doubtful) > 1
    return sum(run) if is_one_of_several or len(run) > 1 < len(doubtful) else 0


def _check_player(row: Voter, plain: Sequence[Voter], options: Options) -> None:
    """The label says summary and the number does not. A total is never below a player's weight."""
    total = legible(sum(voter.weight for voter in plain))
    if not row.name:
        raise InputError(f"Line {row.line} has a weight but no name. Name it, or remove the row.")
    may_be_wrong_total = row.weight >= max(voter.weight for voter in plain)
    if is_summary_label(row.name) and not _says(row, words.MAJORITY) and may_be_wrong_total:
        raise InputError(
            f"{row} is not a player by its label, but its {legible(row.weight)} does not fit the "
            f"others' total of {total}. Correct or remove the row. {_KEEP}"
        )
    if is_summary_label(row.name) or may_be_wrong_total:
        options.notes.append(f"{row} is read as a player: the others add up to {total}.")


def _note_heavy_last_row(players: Sequence[Voter], options: Options) -> None:
    """It may be the total in a language that words.py lacks."""
    *others, last = players
    if len(others) > 2 and last.weight == sum(voter.weight for voter in others):
        options.notes.append(f"{last} is read as a player, though it weighs as much as the rest.")
