"""Which row of a table holds its headings, and which are titles, footnotes and its body."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from earlyshare.errors import InputError
from earlyshare.rationals import brief
from earlyshare.reading.files.delimited import TITLE_LINES
from earlyshare.reading.files.grid import HIDDEN, ROUNDED, Grid, Row

from . import words
from .decimals import Cell, is_number, is_value
from .labels import lists_some_coalition, split_literally
from .options import Options
from .skipping import skip_flag, without_lines

STANDARD = (("coalition", "value"), ("coalition", "cost"), ("player", "weight"))
"""Under these headings a table means one thing, whatever else it holds."""

_KNOWN = words.PLAYER | words.COALITION | words.AMOUNT
_FAILED_NUMBER = re.compile(
    r"[-~<>(]?\d.*|.* (?!\d{4}$)[\d.,]+|[#=].+|[-?\u2013\u2014]"
    r"|n/?a|nan|-?inf|null|none|tbd|unknown",
    re.IGNORECASE,
)
_NUMBERS_IN_A_TITLE = 3
_YEAR = re.compile(r"(?:18|19|20)\d\d")
_FOOTNOTE = re.compile(r"(?:sources?|notes?|quelle|fuente|fonte)\s?:", re.I)


class Table(NamedTuple):
    """`headings` is empty if there are none."""

    headings: list[str]
    rows: list[Row]
    delimiter: str

    def column(self, index: int) -> list[str]:
        return [row.at(index) for row in self.rows]

    def heading(self, index: int) -> str:
        return self.headings[index] if index < len(self.headings) else ""

    def cells(self, numbers: int, names: int | None = None) -> list[Cell]:
        return [
            Cell(x.line, x.at(numbers), "" if names is None else x.at(names)) for x in self.rows
        ]

    def note_unseen(self, columns: Sequence[int], options: Options) -> None:
        """Say where what is read is not what the sheet shows."""
        for fault, outcome in (HIDDEN, "all the same"), (ROUNDED, "with all its digits"):
            if rows := [row for row in self.rows if fault in map(row.unseen.get, columns)]:
                more = f" So it is with {len(rows) - 1} more." if len(rows) > 1 else ""
                remedy = " Use --skip to leave a row out." if fault == HIDDEN else ""
                options.notes.append(
                    f"Line {rows[0].line}, {_shown(rows[0])}, is {fault} in the sheet, and is read "
                    f"{outcome}.{more}{remedy}"
                )


def heading_key(cell: str) -> str:
    """Return a heading as it is compared: `# Players:` is `player`."""
    return " ".join(cell.casefold().split()).strip("#:' ").removesuffix("s")


def names_columns(cells: Sequence[str], wanted: Sequence[str]) -> bool:
    """Tell whether a row holds the headings that the user gave, or else a standard pair."""
    keys = set(map(heading_key, cells))
    if named := [name for name in wanted if not name.isdecimal()]:
        return keys.issuperset(map(heading_key, named))
    return any(map(keys.issuperset, STANDARD))


def find_table(grid: Grid, options: Options) -> Table:
    grid = Grid(without_lines(grid.rows, options), grid.delimiter)
    if all(row.comment for row in grid.rows):
        raise InputError("No header and no rows. Give a column of names and one of numbers.")
    rows = grid.rows[:TITLE_LINES]
    header = next((row for row in rows if names_columns(row.cells, options.columns)), None)
    if grid.delimiter == " ":
        grid = _with_names_joined(grid)
    if header is None:
        content = [row for row in grid.rows if not row.comment]
        if not options.monotone and options.quota is None:
            content = _with_numbers_for_unknowns(content)
        header = _guess_header(content, options)
    return table_under(header, grid, options)


def table_under(header: Row | None, grid: Grid, options: Options) -> Table:
    """Return the rows of data, without titles, comments, repeated headings and footnotes."""
    rows = [row for row in grid.rows if not row.comment]
    if header is None:
        return Table([], _without_footnotes(_without_title(rows, options), options), grid.delimiter)
    keys = list(map(heading_key, header.filled))
    below = [row for row in rows if row.line > header.line]
    body = [row for row in below if list(map(heading_key, row.filled)) != keys]
    if not body:
        raise InputError(f"Nothing follows the header on line {header.line}. Add the rows.")
    body = _without_row_numbers(_without_footnotes(body, options), header, grid.delimiter)
    width = header.width
    for row in body:
        if grid.delimiter and any(row.cells[width:]) and row.at(0) not in options.skip:
            raise InputError(
                f"Line {row.line} has more cells than the header. "
                f"Put double quotes around a cell that contains {grid.delimiter!r}, "
                f"or give {skip_flag(row.line, '', options)}."
            )
    trimmed = [row._replace(cells=row.cells[:width]) for row in body if any(row.cells[:width])]
    return Table(header.cells[:width], trimmed, grid.delimiter)


def counts_up(cells: Sequence[str]) -> bool:
    """Tell whether the cells are 1, 2, 3, ... or 0, 1, 2, ..."""
    return any(list(cells) == [str(k + start) for k in range(len(cells))] for start in (0, 1))


def _with_numbers_for_unknowns(rows: list[Row]) -> list[Row]:
    """Put 1 for each unknown that is a coalition's value, so that `A,a` passes for no heading."""
    valued = [row for row in rows[:TITLE_LINES] if len(row.filled) > 1 and is_value(row.filled[-1])]
    labels = [row.filled[-2] for row in valued]
    if all(is_number(row.filled[-1]) for row in valued) or not lists_some_coalition(labels):
        return rows
    coalitions = [set(names) for names in split_literally(labels, set())]

    def is_data(k: int) -> bool:
        """Tell whether the row gives a value. `S,v` does only if S plays and has no other row."""
        below = coalitions[k + 1 :]
        is_new_coalition = coalitions[k] <= set().union(*below) and coalitions[k] not in below
        return is_number(valued[k].filled[-1]) or is_new_coalition

    start = next(filter(is_data, range(len(valued))), len(valued))
    masked = {
        row.line: row._replace(cells=[*row.cells[: row.width - 1], "1"]) for row in valued[start:]
    }
    return [masked.get(row.line, row) for row in rows]


def _guess_header(rows: Sequence[Row], options: Options) -> Row | None:
    """Return the row of words above the numbers.

    A row whose number is mistyped must not pass for it.
    """
    candidates: list[Row] = []
    data: list[Row] = []
    for k, row in enumerate(rows[:TITLE_LINES]):
        follows_gap = k > 0 and row.line > rows[k - 1].line + 1
        if not _may_be_header(row):
            if _is_data(row):
                data.append(row)
        elif (
            not data
            or (len(data) <= _NUMBERS_IN_A_TITLE and (_known(row) or follows_gap))
            or (not candidates and _starts_a_wider_table(rows[k : k + 2], data))
        ):
            candidates.append(row)
    candidates = [row for row in candidates if data and row.line < data[-1].line]
    if not candidates:
        _check_first_row(data, options)
        return None
    header = max(candidates, key=_known)
    if not _known(header):
        header = _nearest_to_data(candidates, data)
    for row in data:
        if row.line < header.line:
            _note_skipped(row, "it stands above the headings", options)
    return header


def _starts_a_wider_table(pair: Sequence[Row], above: Sequence[Row]) -> bool:
    """Tell whether words and then numbers fill more columns than any row of a preamble."""
    widest = max(row.width for row in above)
    return len(pair) == 2 and _is_data(pair[1]) and all(row.width > widest for row in pair)


def _nearest_to_data(candidates: Sequence[Row], data: Sequence[Row]) -> Row:
    """Return the row of words just above the data, or the first of several like ones.

    The others are rows with a bad number.
    """
    first = next(row for row in data if row.line > candidates[0].line)
    *above, header = [row for row in candidates if row.line < first.line]
    while above and above[-1].line == header.line - 1 and above[-1].width == header.width:
        header = above.pop()
    return header


def _may_be_header(row: Row) -> bool:
    numbers = [cell for cell in row.filled if is_number(cell)]
    if row.width < 2 or not all(map(_YEAR.fullmatch, numbers)):
        return False
    return bool(_known(row)) or not any(map(_FAILED_NUMBER.fullmatch, row.filled))


def _is_data(row: Row) -> bool:
    return len(row.cells) > 1 and any(map(is_number, row.filled))


def _known(row: Row) -> int:
    return sum(words.phrase_of(cell) in _KNOWN for cell in row.filled)


def _check_first_row(data: Sequence[Row], options: Options) -> None:
    """Refuse a first row such as `Parteien,2021`: it may be headings, or a very large player."""
    dated = [row for row in data if any(map(_YEAR.fullmatch, row.filled[1:]))]
    if len(data) > 2 and dated == data[:1] and not options.columns:
        raise InputError(
            f"Line {data[0].line}, {_shown(data[0])}, is ambiguous: headings, or a player? Give "
            "--columns with the two headings, or with two places such as 1,2 if it is a player."
        )


def _with_names_joined(grid: Grid) -> Grid:
    """Read `New York 29` as one name and its number, where spaces separate the cells."""

    def is_name_and_number(row: Row) -> bool:
        return is_number(row.cells[-1]) and not any(map(is_number, row.cells[:-1]))

    widths = {len(row.cells) for row in grid.rows if not row.comment}
    if len(widths) == 1:
        return grid
    rows = [
        row._replace(cells=[" ".join(row.cells[:-1]), row.cells[-1]])
        if len(row.cells) > 2 and is_name_and_number(row)
        else row
        for row in grid.rows
    ]
    return Grid(rows, grid.delimiter)


def _without_row_numbers(body: list[Row], header: Row, delimiter: str) -> list[Row]:
    """Drop the number with no heading that R and pandas put before each row."""
    printed = delimiter == " " and counts_up([row.at(0) for row in body])
    return [
        row._replace(cells=row.cells[1:])
        if len(row.cells) == len(header.cells) + 1 and (row.numbered or printed)
        else row
        for row in body
    ]


def _without_title(rows: list[Row], options: Options) -> list[Row]:
    start = 0
    while start < min(len(rows) - 1, TITLE_LINES) and _is_prose(rows[start]):
        if len(rows[start].cells) > 1 and rows[start + 1].line == rows[start].line + 1:
            break  # A name whose number is missing.
        _note_skipped(rows[start], "it is taken for a title", options)
        start += 1
    return rows[start:]


def _without_footnotes(rows: list[Row], options: Options) -> list[Row]:
    """Drop last rows with no number, if a gap or a word such as `Source:` sets them apart."""
    end = len(rows)
    for k in reversed(range(1, len(rows))):
        is_marked = _is_marked_as_footnote(rows[k])
        if not is_marked and not _is_prose(rows[k]):
            break
        has_gap_above = rows[k].line > rows[k - 1].line + 1
        is_first_gap = has_gap_above and k > 1 and rows[k - 1].line == rows[0].line + k - 1
        if is_marked or is_first_gap:
            end = k
    if end < len(rows):
        _note_skipped(rows[end], "it starts the footnotes", options)
    return rows[:end]


def _is_marked_as_footnote(row: Row) -> bool:
    numbers = filter(is_number, row.filled)
    return bool(_FOOTNOTE.match(row.filled[0])) and all(map(_YEAR.fullmatch, numbers))


def _is_prose(row: Row) -> bool:
    return len(row.filled) == 1 and not is_number(row.filled[0])


def _note_skipped(row: Row, reason: str, options: Options) -> None:
    options.notes.append(f"Line {row.line}, {_shown(row)}, is skipped: {reason}.")


def _shown(row: Row) -> str:
    return brief(", ".join(row.filled))
