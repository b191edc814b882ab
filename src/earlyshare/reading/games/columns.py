"""Which column of a table holds the names, and which the numbers."""

from collections.abc import Sequence

from earlyshare.errors import InputError
from earlyshare.rationals import brief

from . import words
from .decimals import is_number, is_value
from .headings import STANDARD, Table, counts_up, heading_key
from .labels import lists_every_coalition, lists_some_coalition

_SAMPLE_ROWS = 200
_LISTED = 12


def choose_columns(table: Table, wanted: Sequence[str]) -> tuple[int, int]:
    if len(table.headings) > 1 and len(filled := filled_columns(table)) == 1:
        empty = next(heading for k, heading in enumerate(table.headings) if k not in filled)
        if empty and holds_numbers(table, filled[0]):
            raise InputError(
                f"The column {brief(empty)} is empty, so the numbers have no names. Fill it in. "
                "For values with no names use lex: or binary:, and for weights remove the column."
            )
    if wanted:
        if len(wanted) != 2:
            raise InputError(f"Give --columns two, as NAMES,NUMBERS. {_found(table)}")
        names, numbers = named_columns(table, wanted)
        return names, numbers
    return standard_columns(table) or _plain_columns(table)


def named_columns(table: Table, wanted: Sequence[str]) -> list[int]:
    """Return columns by their headings, or by their places from 1."""
    chosen = [_named_column(table, name) for name in wanted]
    if len(set(chosen)) < len(chosen):
        raise InputError(f"--columns names one column twice. {_found(table)}")
    return chosen


def standard_columns(table: Table) -> tuple[int, int] | None:
    keys = list(map(heading_key, table.headings))
    for names, numbers in STANDARD:
        if names in keys and numbers in keys:
            if keys.count(names) + keys.count(numbers) > 2:
                raise InputError(f"A column heading appears twice. Keep one. {_found(table)}")
            return keys.index(names), keys.index(numbers)
    return None


def filled_columns(table: Table) -> list[int]:
    sample = table.rows[:_SAMPLE_ROWS]
    return sorted({k for row in sample for k, cell in enumerate(row.cells) if cell})


def holds_numbers(table: Table, index: int) -> bool:
    cells = [cell for row in table.rows[:_SAMPLE_ROWS] if (cell := row.at(index))]
    # In a workbook, = starts a formula whose result was not saved.
    numbers = [x for x in cells if is_number(x) or (x.startswith("=") and not table.delimiter)]
    return 2 * len(numbers) >= max(len(cells), 1)


def ask_for_columns(table: Table, what: str, example: str) -> InputError:
    return InputError(
        f"It is not plain which columns hold {what}. Give them as --columns {example}, "
        f"by heading or by place. {_found(table)}"
    )


def _named_column(table: Table, name: str) -> int:
    exactly = [k for k, heading in enumerate(table.headings) if heading == name]
    loosely = [k for k, x in enumerate(table.headings) if heading_key(x) == heading_key(name)]
    by_place = [k for k in filled_columns(table) if str(k + 1) == name]
    found = exactly or loosely or by_place
    if len(found) != 1:
        cause = "Several columns are headed" if found else "There is no column"
        raise InputError(f"{cause} {brief(name)}. Give a heading or a place. {_found(table)}")
    return found[0]


def _plain_columns(table: Table) -> tuple[int, int]:
    columns = filled_columns(table)
    if len(columns) > 2 and _numbers_the_rows(table, columns[0]):
        columns = columns[1:]
    if len(columns) == 2:
        first, second = columns
        numeric = [k for k in columns if holds_numbers(table, k)]
        if numeric == [second] or (numeric == columns and _names_by_number(table, first)):
            return first, second
        if numeric == [first]:
            return second, first
        for names, values in (first, second), (second, first):
            if all(map(is_value, table.column(values))) and _lists_coalitions(table, names):
                return names, values
    if not any(holds_numbers(table, k) for k in columns):
        raise InputError(
            "No column holds numbers. Give a column of names and one of numbers, "
            "such as coalition,value or player,weight."
        )
    widths = [row.width for row in table.rows]
    if len(set(widths)) > 1 and all(is_number(x) for row in table.rows for x in row.filled):
        raise InputError(
            "The lines hold only numbers, but not equally many, so they are no table. Put all the "
            "weights on one line, or one on each, and give the quota only with --quota."
        )
    raise ask_for_columns(table, "the names and the numbers", "NAMES,NUMBERS")


def _lists_coalitions(table: Table, index: int) -> bool:
    labels = table.column(index)
    return not all(map(is_number, labels)) and lists_some_coalition(labels)


def _numbers_the_rows(table: Table, index: int) -> bool:
    is_unnamed = heading_key(table.heading(index)) in ("", "unnamed: 0")
    return (
        bool(table.headings) and is_unnamed and counts_up(list(filter(None, table.column(index))))
    )


def _names_by_number(table: Table, index: int) -> bool:
    """Tell whether a column of numbers is one of players 1, 2, 3, ... or of their coalitions."""
    cells, heading = table.column(index), words.phrase_of(table.heading(index))
    if heading in words.COALITION or lists_every_coalition(cells):
        return True
    return bool(table.headings) and heading not in words.AMOUNT and counts_up(cells)


def _found(table: Table) -> str:
    columns, first = filled_columns(table), table.rows[0]
    shown = [f"{k + 1} {brief(table.heading(k) or first.at(k))}" for k in columns[:_LISTED]]
    return f"The columns are {', '.join(shown)}{', ...' if len(columns) > _LISTED else '.'}"
