"""A spreadsheet column of numbers, with decimal points or commas and grouped digits."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeVar

from earlyshare.errors import InputError
from earlyshare.rationals import Number, brief, exact

from .options import Options
from .skipping import skip_flag
from .values import Value, game_value, holds_unknowns

Amount = TypeVar("Amount")

_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPING = re.compile(r"(?<=\d)[\s'\u2019](?=\d{3}(?!\d))")
_NUMBER = re.compile(
    r"[+-]?[.,]?\d++(?:[.,]\d*+|[\s'\u2019]\d{3}(?!\d))*+(?:[eE][+-]?\d++|\s?/\s?\d++)?"
)
_UNITS = "%$\u20ac\xa3\xa5"
_FULL_WIDTH = {ord(character) + 0xFEE0: character for character in "0123456789.,"}
_OTHER = {".": ",", ",": "."}
# The decimal mark of the locales that use each delimiter.
_USUAL_MARK = {",": ".", ";": ",", " ": "."}


def is_number(text: str) -> bool:
    """Tell whether a cell is meant as a number, in any locale."""
    return bool(_NUMBER.fullmatch(_bare(text)))


def is_value(text: str) -> bool:
    """Tell whether a cell is meant as a number, or as an expression in unknowns."""
    return is_number(text) or holds_unknowns(text)


class Cell(NamedTuple):
    line: int
    text: str
    name: str = ""
    """Whose number it is."""


def in_percent(cells: Sequence[Cell]) -> bool:
    return any("%" in cell.text for cell in cells)


def read_column(cells: Sequence[Cell], delimiter: str, options: Options) -> list[Number]:
    """Read numbers that all have one decimal mark, and one sign of currency or percent."""
    return _read_cells(cells, delimiter, options, exact)


def read_value_column(cells: Sequence[Cell], delimiter: str, options: Options) -> list[Value]:
    """Read the values of coalitions, which may hold unknowns, and where 35% is 0.35."""
    if in_percent(cells):
        values: list[Value] = [Fraction(x, 100) for x in read_column(cells, delimiter, options)]
    else:
        values = _read_cells(cells, delimiter, options, lambda text: game_value(text, options))
    options.typed.update(zip(values, (cell.text for cell in cells), strict=True))
    return values


def _read_cells(
    cells: Sequence[Cell], delimiter: str, options: Options, read: Callable[[str], Amount]
) -> list[Amount]:
    _check_units(cells)
    texts = [(cell.line, _GROUPING.sub("", _bare(cell.text))) for cell in cells]
    mark = options.decimal or _shown_mark(texts) or _usual_mark(texts, delimiter, options)
    values = []
    for cell, (line, text) in zip(cells, texts, strict=True):
        try:
            values.append(read(_with_decimal_point(text, mark)))
        except InputError as error:
            flag = skip_flag(line, cell.name, options)
            raise type(error)(f"Line {line}: {error} To leave the row out, give {flag}.") from None
    return values


def _check_units(cells: Sequence[Cell]) -> None:
    first_use: dict[str, int] = {}
    for line, text, _ in cells:
        if is_number(text) and text.strip("0.," + _UNITS):
            first_use.setdefault("".join(sign for sign in _UNITS if sign in text), line)
    # A currency is often shown only once, but 35% beside 20 cannot be told from 0.35 beside 20.
    if len(first_use.keys() - {""}) > 1 or first_use.keys() == {"%", ""}:
        one, other, *_ = first_use.values()
        raise InputError(
            f"Lines {one} and {other} have different units. Use one throughout, or --skip a row."
        )


def _shown_mark(texts: Sequence[tuple[int, str]]) -> str | None:
    numbers = [(line, text) for line, text in reversed(texts) if is_number(text)]
    shown = {mark: line for line, text in numbers if (mark := _decimal_mark(text))}
    if len(shown) > 1:
        raise InputError(
            f"Line {shown['.']} has a decimal point and line {shown[',']} a decimal comma. "
            "Use one of them throughout."
        )
    return next(iter(shown), None)


def _usual_mark(texts: Sequence[tuple[int, str]], delimiter: str, options: Options) -> str:
    """Return the decimal mark of the delimiter's locales, for a column that shows none."""
    usual = _USUAL_MARK.get(delimiter)
    doubtful = [(line, text) for line, text in texts if _EITHER_WAY.fullmatch(text)]
    for line, text in doubtful:
        if text[-4] != usual:
            raise InputError(
                f"Line {line}: {brief(text)} may hold a decimal mark or a thousands separator. "
                f"Give --decimal {_OTHER[text[-4]]} if it is {text[:-4]}{text[-3:]}, "
                f"and --decimal {text[-4]} if not."
            )
    # Beside 900, 1.200 may well have meant 1200, whatever the delimiter suggests.
    if doubtful and any(re.fullmatch(r"\d{3}", text) for _, text in texts):
        line, text = doubtful[0]
        options.notes.append(
            f"Line {line}: {text} is read as a decimal. "
            f"If it is {text[:-4]}{text[-3:]}, give --decimal {_OTHER[text[-4]]} instead."
        )
    return usual or "."


def _bare(text: str) -> str:
    return text.translate(_FULL_WIDTH).strip(_UNITS + " ")


def _decimal_mark(text: str) -> str | None:
    marks = [character for character in text if character in _OTHER]
    if not marks or _EITHER_WAY.fullmatch(text):
        return None
    return marks[-1] if marks.count(marks[-1]) == 1 else _OTHER[marks[-1]]


def _with_decimal_point(text: str, mark: str) -> str:
    if not text:
        raise InputError("the number is missing. Fill it in, even if it is 0.")
    if text.startswith("="):
        raise InputError(
            f"the formula {brief(text)} has no saved result. "
            "Open the file in a spreadsheet and save it, or enter the number."
        )
    whole, point, rest = text.partition(mark)
    other = _OTHER[mark]
    # In India, only the last group has three digits.
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}(?:[{other}]\d\d)*(?:[{other}]\d{{3}})+", whole):
        whole = whole.replace(other, "")
    if other in whole + rest and is_number(text):
        raise InputError(f"{brief(text)} is not a number if {mark!r} is the decimal mark.")
    if not is_number(text):
        has_decimal_commas = holds_unknowns(text) and mark == ","
        return re.sub(r"(?<=\d),(?=\d)", ".", text) if has_decimal_commas else text
    return f"{whole}.{rest}" if point else whole
