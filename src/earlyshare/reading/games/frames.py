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
from .labels import lists_every_coalition, prefix_of
from .options import Options
from .skipping import without_lines
from .tables import read_table
from .values import game_number, is_collection


def is_pandas(value: object) -> bool:
    return hasattr(type(value), "iloc")


def by_label(value: Any, options: Options) -> Any:
    """Return a Series as a dict, or as a list if it has no labels. Anything else stays as it is."""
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
    return dict(zip(series.index, values, strict=True)) if _has_labels(series, options) else values


def read_frame(given: Any, options: Options, lists_coalitions: bool | None = None) -> AnyGame:
    """Read it as a table whose first column is the index, unless that only numbers the rows."""
    frame = given if given.ndim == 2 else given.to_frame("" if given.name is None else given.name)
    if frame.empty:
        raise InputError("The table has no rows. Add one for each player or coalition.")
    if len(frame) > limits.ROWS or frame.size > limits.CELLS or frame.shape[1] > limits.COLUMNS:
        raise too_large()
    if frame.index.nlevels > 1 and None not in frame.index.names:
        frame = frame.reset_index(allow_duplicates=True)
    headings = list(map(player_name, frame.columns))
    columns = [_texts(frame.iloc[:, k]) for k in range(len(headings))]
    if _has_labels(frame, options):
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


def has_coalition_labels(data: Any, options: Options) -> bool:
    """Tell whether this is a Series with a label for every coalition, and note other labels."""
    if data.ndim != 1 or len(data) > limits.ROWS:
        return False
    labels = _texts(data.index)
    if lists_every_coalition(labels) or prefix_of(labels):
        return True
    if data.index.dtype.kind not in "iu":
        options.notes.append("The labels do not name every coalition, so only their order counts.")
    return False


def _has_labels(data: Any, options: Options) -> bool:
    """Tell whether the index names the rows, and does not only number them."""
    if data.index.name is not None or data.index.dtype.kind not in "iu":
        return True
    # Sorting and filtering leave row numbers in any order, beside the column of names.
    if data.ndim == 2 and data.shape[1] > 1:
        return False
    # pandas 3 makes a RangeIndex of the keys 0, 1, 2 too. Then only the roster tells.
    if set(map(str, data.index)) <= set(options.named_players):
        return True
    return type(data.index).__name__ != "RangeIndex" or list(data.index) != list(range(len(data)))


def _texts(column: Any) -> Sequence[str]:
    if type(column).__name__ == "MultiIndex":
        return list(map(_text, _without_padding(column)))
    return ["" if gap else _text(x) for x, gap in zip(column.array, column.isna(), strict=True)]


def _without_padding(index: Any) -> list[list[object]]:
    """Return the tuples of a MultiIndex as they were before NaN padded them, and made 2.0 of 2."""
    first = index.get_level_values(0)
    were_floats = first.dtype.kind == "f" and not first.hasnans
    # NaN differs from itself.
    keys = [[x for x in key if not isinstance(x, float) or x == x] for key in index]
    if were_floats:
        return keys
    return [[int(x) if isinstance(x, float) and x.is_integer() else x for x in key] for key in keys]


def _text(value: Any) -> str:
    if is_collection(value):
        names = [player_name(x) for x in value if not isinstance(x, float) or x == x]
        return f"({', '.join(sorted(names) if isinstance(value, set | frozenset) else names)})"
    is_number = isinstance(value, numbers.Number) and not isinstance(value, bool)
    return str(game_number(value)) if is_number else player_name(value)
