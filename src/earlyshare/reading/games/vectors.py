"""A list of numbers, typed by hand or pasted from R, MATLAB or NumPy."""

import re

from earlyshare import limits
from earlyshare.errors import InputError, LimitError
from earlyshare.rationals import Number, brief, exact

from .options import Options
from .values import Value, game_value

_ASSIGNMENT = re.compile(r"\A[>\s]*+[A-Za-z][\w.]*+\s*+(?:=|<-)")
_CALL = re.compile(r"\A(?:c|(?:np\.|numpy\.)?array)(?=\()")
_R_POSITION = re.compile(r"\[\d++\](?=[ \t]++[-\d.])")
_MATLAB_COLUMNS = re.compile(r"Columns? \d++(?: (?:through|and) \d++)?:?")
_MATLAB_SIZE = re.compile(r"\A\s*+\d++[x\xd7]\d++.*")
_MATLAB_FACTOR = re.compile(r"\s*+(\d\.\d++e[+-]\d++)\s*+\*")
_GROUPED = re.compile(r"(?<![\d./])[1-9]\d{0,2},(\d{3})(?![\d/])")

NUMBERS_ALONE = (
    "Numbers alone are ambiguous. If they are weights, give --quota. If they are the values of "
    "coalitions, put lex: or binary: before the file's name, for their order. In Python, "
    "give {'lex': values} or {'binary': values}."
)


def split_numbers(text: str) -> list[str]:
    """Return the items of a list that commas, semicolons or spaces separate."""
    check_commas(text)
    inner = _without_brackets(text.strip().removesuffix(";")).removesuffix(",")
    if len(re.findall(r"[^\s,;]+", inner)) > limits.ROWS:
        raise LimitError(f"The list is past the limit of {limits.ROWS:,} numbers. Shorten it.")
    separator = next((mark for mark in ",;" if mark in inner), None)
    return [item.strip() for item in inner.split(separator)]


def _without_brackets(text: str) -> str:
    """Strip the brackets around a list, but not those of its first or last item, as in 2*(a+1)."""
    inner = text.strip("[]{}() \t\n")
    first, last = re.split("[,;]", inner)[0], re.split("[,;]", inner.rstrip(","))[-1]
    opened, closed = first.count(")") - first.count("("), last.count("(") - last.count(")")
    is_whole = text.lstrip("[{ ").startswith("(" * opened) and text.rstrip("]} ").endswith(
        ")" * closed
    )
    return "(" * opened + inner + ")" * closed if is_whole else inner


def read_numbers(text: str) -> list[Number]:
    """Read a list of numbers, with whatever R and MATLAB print around them."""
    return list(map(exact, _items(text)))


def read_linear_values(text: str, options: Options) -> list[Value]:
    """Read such a list, in which an item may also hold unknowns."""
    return [game_value(item, options) for item in _items(text)]


def _items(text: str) -> list[str]:
    text = _without_printing(text)
    scaled = _MATLAB_FACTOR.match(text)
    # R marks a whole number as 7L.
    items = [x.removesuffix("L") for x in split_numbers(text[scaled.end() :] if scaled else text)]
    return [str(exact(scaled[1]) * exact(item)) for item in items] if scaled else items


def is_printed_vector(text: str) -> bool:
    """Tell whether a file holds several numbers as R, MATLAB or NumPy prints them."""
    bare = _without_printing(text)
    is_marked = bare != text.strip() or bare.startswith("[")
    only_numbers = re.fullmatch(r"[\[(]*+[-+*\d\s.,;/eL]++[\])]*+;?", bare)
    return is_marked and bool(only_numbers) and len(re.split(r"[\s,;]+", bare, maxsplit=2)) > 2


def _without_printing(text: str) -> str:
    for pattern in (_ASSIGNMENT, _MATLAB_SIZE, _MATLAB_COLUMNS, _R_POSITION, _CALL):
        text = pattern.sub(" ", text).strip()
    return text


def check_commas(text: str) -> None:
    """Refuse a comma that may group digits, as in `1,200, 900` or `1,050,900`.

    In `277,198,68` nothing suggests that: the commas are all alike, and no item starts with 0.
    """
    has_gaps = bool(re.search(r"[\d,][ \t;]++[\d.]", text))
    position = 0
    while grouped := _GROUPED.search(text, position):
        if has_gaps or grouped[1].startswith("0"):
            raise InputError(
                f"{brief(grouped[0])} is ambiguous: its comma may group digits or separate two "
                f"numbers. Write {grouped[0].replace(',', '')}, or {grouped[0].replace(',', ', ')}."
            )
        position = grouped.start(1)
