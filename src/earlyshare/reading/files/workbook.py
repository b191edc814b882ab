"""The sheets of an XLSX workbook, through openpyxl, which refuses XML entities by defusedxml."""

import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

from earlyshare import limits
from earlyshare.errors import InputError, LimitError

from .grid import HIDDEN, ROUNDED, Grid, Row, make_grid, too_large

_TYPED_DIGITS = 15
_TEXT_IN_FORMAT = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_PLACES_IN_FORMAT = re.compile(r"[^#0?]*[#0?,]*[#0?](?:\.([#0?]*))?(,*)[^#0?]*")


class Workbook:
    """`names` lists the sheets, charts among them. Each is read only when it is asked for."""

    def __init__(self, data: bytes) -> None:
        import openpyxl

        with _refusing_damage():
            # zipfile never unpacks more than a part's declared size.
            archive = zipfile.ZipFile(io.BytesIO(data))
            if sum(part.file_size for part in archive.infolist()) > limits.GAME_BYTES:
                raise LimitError(
                    "Unpacked, the workbook is larger than the limit of "
                    f"{limits.GAME_BYTES >> 20} MiB. Save the sheet as CSV."
                )
            self._book = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
            # Writers that cannot calculate save 0 for each formula, and set this.
            parts = (archive.read(x) for x in archive.namelist() if x.endswith("workbook.xml"))
            self._is_stale = bool(re.search(rb"fullCalcOnLoad=.(?:1|true)", b"".join(parts)))
        self.names: list[str] = self._book.sheetnames
        self.visible = [name for name in self.names if self._book[name].sheet_state == "visible"]
        self._cells_read = 0

    def grid(self, name: str) -> Grid:
        sheet = self._book[name]
        with _refusing_damage():
            return make_grid(self._rows(sheet) if sheet in self._book.worksheets else [])

    def _rows(self, sheet: Any) -> Iterator[Row]:
        formulas, hidden_rows, hidden_columns = _formulas_and_hidden(sheet)
        # The size that a sheet declares is often wrong.
        sheet.reset_dimensions()
        for line, cells in enumerate(sheet, 1):
            self._cells_read += len(cells) + 1
            if self._cells_read > limits.CELLS:
                raise too_large()
            if cells:
                texts = [self._text(cell, formulas.get((line, k))) for k, cell in enumerate(cells)]
                filled = [k for k, text in enumerate(texts) if text]
                unseen = {k: ROUNDED for k in filled if _is_shown_rounded(cells[k], texts[k])}
                unseen |= {k: HIDDEN for k in filled if line in hidden_rows or k in hidden_columns}
                yield Row(line, texts, unseen=unseen)

    def _text(self, cell: Any, formula: str | None) -> str:
        """Return what a cell holds, or its formula if that has no saved result."""
        from openpyxl.utils.escape import unescape

        value = cell.value
        has_no_result = value is None or (self._is_stale and value == 0)
        if formula and has_no_result and cell.data_type != "str":
            return formula
        if type(value) not in (int, float):
            text = "" if value is None else unescape(str(value))
            return " ".join(unicodedata.normalize("NFC", text).split())
        if "?/" in _format(cell) and float(ratio := Fraction(value).limit_denominator()) == value:
            return str(ratio)
        number = _without_noise(value, bool(formula)).scaleb(2 if "%" in _format(cell) else 0)
        digits = f"{number:f}".removesuffix(".0")
        # A fourth decimal shows that the point in 1.234 does not group thousands.
        if digits[-4:-3] == ".":
            digits += "0"
        return f"{digits}%" if _shows_percent(cell) else digits


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        # The warnings are about styles and extensions that openpyxl leaves out.
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception:  # A damaged archive fails in any of a dozen ways.
        raise InputError(
            "This is no XLSX workbook, or a damaged one. Save the sheet as CSV, or as XLSX again."
        ) from None


def _formulas_and_hidden(sheet: Any) -> tuple[dict[tuple[int, int], str], set[int], set[int]]:
    """Return what openpyxl drops as it streams saved values.

    Lines count from 1, and columns from 0.
    """
    from defusedxml.ElementTree import parse
    from openpyxl.utils.cell import coordinate_to_tuple

    with sheet._get_source() as source:
        root = parse(source).getroot()
    formulas, hidden_rows, hidden_columns, line = {}, set(), set[int](), 0
    for span in root.iterfind("{*}cols/{*}col"):
        if span.get("hidden") in ("1", "true"):
            last = min(int(span.get("max")), limits.COLUMNS)
            hidden_columns.update(range(limits.COLUMNS)[int(span.get("min")) - 1 : last])
    for row in root.iterfind("{*}sheetData/{*}row"):
        line, column = int(float(row.get("r", line + 1))), 0
        if row.get("hidden") in ("1", "true"):
            hidden_rows.add(line)
        for cell in row:
            column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
            if (formula := cell.find("{*}f")) is not None:
                formulas[line, column - 1] = f"={formula.text or '...'}"
    return formulas, hidden_rows, hidden_columns


def _without_noise(value: float, is_calculated: bool) -> Decimal:
    """Round away binary noise, as a sheet does.

    1 - 0.9 is saved as 0.09999999999999998, and shown as 0.1. A third keeps all its digits.
    """
    number = Decimal(str(value))
    if value % 1 and len(number.as_tuple().digits) > (12 if is_calculated else _TYPED_DIGITS):
        for digits in (13, 9):
            shorter = Context(digits).normalize(number)
            if len(shorter.as_tuple().digits) <= digits - 3:
                return shorter
    return number


def _format(cell: Any) -> str:
    """Return how a positive number is shown, without the text around it."""
    return _TEXT_IN_FORMAT.sub("", (cell.number_format or "")[:255]).partition(";")[0]


def _shows_percent(cell: Any) -> bool:
    """Tell whether a % is seen, if only as text. In `0_%` it gives the width of a space."""
    pattern = (cell.number_format or "")[:255]
    seen = _TEXT_IN_FORMAT.sub(lambda x: "%" * ("%" in x[0] and x[0][0] in '"\\'), pattern)
    return "%" in seen.partition(";")[0]


def _is_shown_rounded(cell: Any, text: str) -> bool:
    """Tell whether the format leaves out decimals or, by a comma at its end, thousands."""
    shown = type(cell.value) in (int, float) and _PLACES_IN_FORMAT.fullmatch(_format(cell))
    if not shown or text.startswith("="):
        return False
    return bool(shown[2]) or len(text.partition(".")[2].rstrip("%0")) > len(shown[1] or "")
