"""A pandas Series or DataFrame, read by its labels. pandas itself is never imported."""

import numbers
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from earlyshare import limits
from earlyshare.errors import InputError
from earlyshare.rationals import brief
from earlyshare.reading.files.grid import Row, too_large
from earlyshare.theory.games.naming import player_name
from earlyshare.theory.games.parametric import AnyGame

from .headings import Table
from .options import Options
from .skipping import without_lines
from .tables import read_table
from .values import game_number, is_collection


def is_pandas(value: object) -> bool:
    return hasattr(type(value), "iloc")


def by_label(value: Any) -> Any:
    """A Series as a dict, or as a list if it has no labels. Anything else stays as it is."""
    if not is_pandas(value) or (value.ndim == 2 and value.shape[1] != 1):
        return value
    series = value if value.ndim == 1 else value.iloc[:, 0]
    for flags, fault in (
        (series.index.duplicated(), "is repeated"),
        (series.isna(), "has no number"),
    ):
        if flags.any():
            raise InputError(
                f"The label {brief(series.index[flags][0])} {fault}. Correct or drop it."
            )
    # Unlike `items`, the array keeps a float32 from growing digits.
    values = list(series.array)
    return dict(zip(series.index, values, strict=True)) if _has_labels(series) else values


def read_frame(given: Any, options: Options, lists_coalitions: bool | None = None) -> AnyGame:
    """As a table whose first column is the index, unless that only numbers the rows."""
    frame = given if given.ndim == 2 else given.to_frame("" if given.name is None else given.name)
    if frame.empty:
        raise InputError("The table has no rows. Add one for each player or coalition.")
    if len(frame) > limits.ROWS or frame.size > limits.CELLS or frame.shape[1] > limits.COLUMNS:
        raise too_large()
    if frame.index.nlevels > 1 and None not in frame.index.names:
        frame = frame.reset_index(allow_duplicates=True)
    headings = list(map(player_name, frame.columns))
    columns = [_texts(frame.iloc[:, k]) for k in range(len(headings))]
    if _has_labels(frame):
        headings.insert(0, player_name(frame.index.name or ""))
        columns.insert(0, _texts(frame.index))
        if len(columns) == 2 and not options.columns:
            headings = ["" if heading.isdecimal() else heading for heading in headings]
            options = replace(options, columns=["2"])
        if len(options.columns) == 1:
            options = replace(options, columns=[headings[0] or "1", *options.columns])
    rows = [Row(line, list(cells)) for line, cells in enumerate(zip(*columns, strict=True), 1)]
    rows = without_lines([row for row in rows if row.filled] or rows, options)
    return read_table(Table(headings, rows, ""), options, lists_coalitions)


def _has_labels(data: Any) -> bool:
    """Sorting and filtering leave row numbers in any order, beside the column of names."""
    if data.index.name is not None or data.index.dtype.kind not in "iu":
        return True
    if data.ndim == 2 and data.shape[1] > 1:
        return False
    return type(data.index).__name__ != "RangeIndex" or list(data.index) != list(range(len(data)))


def _texts(column: Any) -> Sequence[str]:
    flat = column.to_flat_index() if hasattr(column, "to_flat_index") else column
    return ["" if gap else _text(x) for x, gap in zip(flat.array, flat.isna(), strict=True)]


def _text(value: Any) -> str:
    if is_collection(value):
        # A MultiIndex pads short tuples with NaN, which differs from itself.
        names = [player_name(x) for x in value if not isinstance(x, float) or x == x]
        return f"({', '.join(sorted(names) if isinstance(value, set | frozenset) else names)})"
    is_number = isinstance(value, numbers.Number) and not isinstance(value, bool)
    return str(game_number(value)) if is_number else player_name(value)
