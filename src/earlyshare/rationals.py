"""Exact numbers from text and from Python values."""

import numbers
import re
from collections.abc import Iterable
from decimal import Context, Decimal
from fractions import Fraction
from typing import TypeVar

from . import limits
from .errors import InputError, LimitError

Number = int | Fraction
Unknown = TypeVar("Unknown")

_LEGIBLE_DIGITS = 24
_WITHOUT_EXPONENT = range(-7, 10)
_NUMBER = re.compile(r"[+-]?(?:\d+/\d+|(?:\d+\.?\d*|\.\d+)(?:[eE]([+-]?\d+))?)", re.ASCII)


def exact(value: object, digits: int = limits.GAME_DIGITS) -> Number:
    """Whole numbers come back as int, which is much faster than Fraction."""
    # Most values in a game are short whole numbers, and parsing a Fraction is slow.
    if type(value) is str and value.isascii() and value.isdigit() and len(value) <= digits:
        return int(value)
    if isinstance(value, str | Decimal):
        fraction = _parse(str(value), digits)
    elif isinstance(value, numbers.Rational):
        # int() matters: NumPy's integers overflow silently inside a Fraction.
        fraction = Fraction(int(value.numerator), int(value.denominator))
    elif isinstance(value, numbers.Real):
        raise InputError(f"{value} is a float, which is not exact. Use Fraction(1, 3) or '1/3'.")
    else:
        raise InputError(f"{brief(value)} is not a number. Write one as 2, 0.25 or 1/3.")
    if digit_count(fraction) > digits:
        raise _too_long(digits)
    return fraction.numerator if fraction.denominator == 1 else fraction


def largest(values: Iterable[Number]) -> Number:
    """The greatest magnitude, or 1 if there is none to scale by."""
    return max([-x if x < 0 else x for x in values], default=0) or 1


def collected(terms: Iterable[tuple[Unknown, Number]]) -> dict[Unknown, Number]:
    """A sum of terms with each unknown once, and none that cancels."""
    total: dict[Unknown, Number] = {}
    for unknown, a in terms:
        total[unknown] = total.get(unknown, 0) + a
    return {unknown: a for unknown, a in total.items() if a}


def digit_count(number: Number) -> int:
    """Digits of the numerator or denominator, whichever is longer; it may be one too few."""
    return max(number.numerator.bit_length(), number.denominator.bit_length()) * 301 // 1000


def in_full(value: Number) -> str:
    """As `str` writes it, but also beyond the 4,300 digits at which `str` gives up."""
    numerator, denominator = Decimal(value.numerator), Decimal(value.denominator)
    return f"{numerator}" if denominator == 1 else f"{numerator}/{denominator}"


def legible(value: Number) -> str:
    """A fraction too long to read becomes a decimal, marked as inexact."""
    if digit_count(value) < _LEGIBLE_DIGITS:
        return str(value)
    return "~" + decimal(value, 10)


def decimal(value: Number, digits: int) -> str:
    """Rounded to so many significant digits, with an exponent in place of a long run of zeros."""
    rounded = Context(digits).divide(value.numerator, value.denominator).normalize()
    return f"{rounded:f}" if rounded.adjusted() in _WITHOUT_EXPONENT else f"{rounded:e}"


def brief(value: object) -> str:
    """A value as an error message quotes it."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def _parse(text: str, digits: int) -> Fraction:
    text = "/".join(part.strip() for part in text.split("/"))
    if any(sum(map(str.isdigit, part)) > digits for part in text.split("/")):
        raise _too_long(digits)
    match = _NUMBER.fullmatch(text)
    if not match:
        raise InputError(f"{brief(text)} is not a number. Write one as 2, 0.25 or 1/3.")
    if abs(int(match[1] or 0)) > digits:
        raise _too_long(digits)
    try:
        return Fraction(text)
    except ZeroDivisionError:
        raise InputError(f"{brief(text)} divides by zero. Correct the denominator.") from None


def _too_long(digits: int) -> LimitError:
    return LimitError(f"A number has more than {digits} digits, the limit. Round or rescale it.")
