"""Games from CSV files, as spreadsheets, R and people write them."""

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from ..errors import InputError
from ..games.construction import Roster, from_weights
from ..games.game import Game
from .decimals import read_column
from .listing import Entry, from_listing

_HEADINGS = (("coalition", "value"), ("coalition", "cost"), ("player", "weight"))
_TITLE_LINES = 50
_SUMS = ("total", "sum")


class _Header(NamedTuple):
    line: int
    delimiter: str
    cells: list[str]
    label: str
    number: str


def parse_spreadsheet(text: str, roster: Roster, quota: object) -> Game:
    lines = text.replace("\xa0", " ").split("\n")
    header = _find_header(lines)
    rows = list(_rows(lines, header))
    if not rows:
        raise InputError(f"Nothing follows the header on line {header.line}. Add the rows.")
    values = read_column([(line, number) for line, _, number in rows], header.delimiter)
    if header.label == "coalition":
        line, last, _ = rows[-1]
        # A player of that name would be in other coalitions too.
        if len(rows) > 1 and last.lower().rstrip(":") in _SUMS and text.count(last) == 1:
            raise InputError(f"Line {line}: {last!r} is not a coalition. Remove the row.")
        entries = [Entry(row[1], x, row[0]) for row, x in zip(rows, values, strict=True)]
        game = from_listing(entries, roster)
        return Game(game.players, game.v, cost=header.number == "cost")
    first: dict[str, int] = {}
    for line, name, _ in rows:
        if name.lower().rstrip(":") in ("", *_SUMS, "quota"):
            raise InputError(f"Line {line}: {name!r} is not a player. Remove or rename the row.")
        if first.setdefault(name, line) != line:
            raise InputError(f"Line {line} repeats player {name} of line {first[name]}. Keep one.")
    if quota is None:
        raise InputError("The file has weights but no quota. Give it with --quota.")
    return from_weights(quota, values, roster, list(first))


def _find_header(lines: list[str]) -> _Header:
    for number, line in enumerate(lines[:_TITLE_LINES], 1):
        for delimiter in ",;\t| ":
            cells = _headings(_cells(line, delimiter, number))
            for label, value in _HEADINGS:
                if label not in cells or value not in cells:
                    continue
                if delimiter == " " and len(cells) > 2:
                    continue
                if cells.count(label) + cells.count(value) > 2:
                    raise InputError(f"Line {number}: a column heading appears twice. Keep one.")
                return _Header(number, delimiter, cells, label, value)
    raise InputError(
        f"No header in the first {_TITLE_LINES} lines, from line 1. "
        "Name the columns coalition,value or player,weight."
    )


def _rows(lines: list[str], header: _Header) -> Iterator[tuple[int, str, str]]:
    """Line number, label and number of each row."""
    at_label, at_number = header.cells.index(header.label), header.cells.index(header.number)
    width = max(k for k, cell in enumerate(header.cells) if cell) + 1
    for line, text in enumerate(lines[header.line :], header.line + 1):
        cells = _cells(text, header.delimiter, line)
        if not any(cells) or _headings(cells) == header.cells:
            continue
        if text.lstrip().startswith("#") and not (len(cells) > 1 and cells[-1][:1].isdigit()):
            continue
        # R's write.table starts each row with a quoted row number that has no heading.
        if len(cells) == len(header.cells) + 1 and re.match(r'"\d+"', text):
            cells = cells[1:]
        if any(cells[width:]):
            raise InputError(
                f"Line {line} has more cells than the header. "
                f"Put double quotes around a cell that contains {header.delimiter!r}."
            )
        cells += [""] * width
        yield line, cells[at_label], cells[at_number]


def _cells(line: str, delimiter: str, number: int) -> list[str]:
    if "{" in line:
        # People leave {A, B} unquoted.
        line = re.sub(r'"[^"]*"|(\{[^{}"]*\})', lambda m: f'"{m[1]}"' if m[1] else m[0], line)
    try:
        reader = csv.reader(
            [line.strip() if delimiter == " " else line], delimiter=delimiter, skipinitialspace=True
        )
        return [cell.replace("\u200b", "").strip() for cell in next(reader)]
    except csv.Error as error:
        raise InputError(f"Line {number}: {error}. Save the file as CSV again.") from None


def _headings(cells: list[str]) -> list[str]:
    return [cell.lower().strip("#:' ").removesuffix("s") for cell in cells]
