"""A spreadsheet column of numbers, with decimal points or commas and grouped digits."""

import re
from collections.abc import Sequence

from ..errors import InputError
from ..rationals import Number, brief, exact

_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_OTHER = {".": ",", ",": "."}
# The decimal mark of the locales that use each delimiter.
_USUAL_MARK = {",": ".", ";": ",", " ": "."}


def read_column(cells: Sequence[tuple[int, str]], delimiter: str) -> list[Number]:
    """Cells come with their line numbers. One decimal mark holds for the whole column."""
    texts = [(line, re.sub(r"(?<=\d)[\s'\u2019](?=\d{3}(?!\d))", "", text)) for line, text in cells]
    shown = {mark: line for line, text in reversed(texts) if (mark := _decimal_mark(text))}
    if len(shown) > 1:
        raise InputError(
            f"Line {shown['.']} has a decimal point and line {shown[',']} a decimal comma. "
            "Use one of them throughout."
        )
    values = []
    for line, text in texts:
        try:
            values.append(_read(text, next(iter(shown), None), _USUAL_MARK.get(delimiter)))
        except InputError as error:
            raise type(error)(f"Line {line}: {error}") from None
    return values


def _decimal_mark(text: str) -> str | None:
    marks = [character for character in text if character in _OTHER]
    if not marks or _EITHER_WAY.fullmatch(text):
        return None
    return marks[-1] if marks.count(marks[-1]) == 1 else _OTHER[marks[-1]]


def _read(text: str, shown: str | None, usual: str | None) -> Number:
    if not text:
        raise InputError("the number is missing. Fill it in, even if it is 0.")
    if not shown and _EITHER_WAY.fullmatch(text) and text[-4] != usual:
        raise InputError(
            f"{brief(text)} may hold a decimal mark or a thousands separator. "
            f"Write {text[:-4]}{text[-3:]} or {text}0."
        )
    mark = shown or usual or "."
    whole, point, rest = text.partition(mark)
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}(?:[{_OTHER[mark]}]\d{{3}})+", whole):
        whole = whole.replace(_OTHER[mark], "")
    return exact(whole + "." * bool(point) + rest)
