"""CSV in which users' text stays text."""

import csv
import io
from collections.abc import Iterable


def csv_line(cells: Iterable[object]) -> str:
    """Write a CSV row, with an apostrophe before any cell that a spreadsheet would run."""
    texts = ("" if cell is None else str(cell) for cell in cells)
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(
        "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text for text in texts
    )
    return line.getvalue()
