"""Where a game's file is, and which of its tables is meant."""

import re
from collections.abc import Callable
from pathlib import Path

from earlyshare.errors import InputError, LimitError
from earlyshare.rationals import brief
from earlyshare.reading.files.delimited import read_delimited
from earlyshare.reading.files.grid import Grid
from earlyshare.reading.files.markdown import markdown_tables
from earlyshare.reading.files.workbook import Workbook

from .decimals import is_number
from .options import Options


def bundled(pattern: str) -> dict[str, Path]:
    """Return the files in models/ that match, by the name that users give."""
    package = Path(__file__).parents[2]
    # A wheel carries the folder inside the package; a checkout has it at the top.
    folder = package / "models" if (package / "models").is_dir() else package.parents[1] / "models"
    return {path.stem: path for path in sorted(folder.glob(pattern))}


def grid_of_text(
    text: str, is_header: Callable[[list[str]], bool], marks: str, options: Options
) -> Grid:
    """Return a Markdown table if there is one, and otherwise the text cut at one of the marks."""
    tables = {str(k): grid for k, grid in enumerate(markdown_tables(text), 1) if grid.rows}
    if not tables:
        options.refuse("sheet")
        if options.decimal == "," and not re.search(r"\D,|,\D", text):
            marks = marks.replace(",", "")
        return read_delimited(text, is_header, marks)
    listed = ", ".join(f"{k} (line {tables[k].rows[0].line})" for k in list(tables)[:20])
    if options.sheet is not None:
        if options.sheet not in tables:
            raise InputError(f"There is no table {brief(options.sheet)}. Choose from {listed}.")
        return tables[options.sheet]
    named = [grid for grid in tables.values() if is_header(grid.rows[0].cells)]
    likely = named or list(filter(_has_numbers, tables.values())) or list(tables.values())[:1]
    if len(likely) > 1:
        raise InputError(f"The page holds several tables. Choose with --sheet from {listed}.")
    if len(tables) > 1:
        options.notes.append(f"Of several tables, that at line {likely[0].rows[0].line} is read.")
    return likely[0]


def grid_of_workbook(data: bytes, options: Options) -> Grid:
    book = Workbook(data)
    listed = ", ".join(map(brief, book.visible[:20]))
    if options.sheet is not None:
        wanted = options.sheet.casefold()
        by_name = [name for name in book.names if name.strip().casefold() == wanted]
        by_place = [name for place, name in enumerate(book.visible, 1) if str(place) == wanted]
        if not by_name and not by_place:
            raise InputError(f"There is no sheet {brief(options.sheet)}. Choose from {listed}.")
        if not by_name and book.visible != book.names:
            options.notes.append(
                f"Of the sheets that are not hidden, {brief(by_place[0])} is read."
            )
        if not (grid := book.grid((by_name or by_place)[0])).rows:
            raise InputError(f"Sheet {brief(options.sheet)} holds no table. Choose from {listed}.")
        return grid
    several = InputError(f"Several sheets hold tables. Choose with --sheet from {listed}.")
    try:
        filled = {name: grid for name in book.visible if (grid := book.grid(name)).rows}
    except LimitError as error:
        raise (several if len(book.visible) > 1 else error) from None
    likely = [name for name, grid in filled.items() if _has_numbers(grid)] or list(filled)
    if len(likely) > 1:
        raise several
    if len(filled) > 1:
        options.notes.append(f"Of several sheets, {brief(likely[0])} is read.")
    return filled[likely[0]] if likely else Grid([])


def _has_numbers(grid: Grid) -> bool:
    return any(is_number(cell) for row in grid.rows for cell in row.filled)
