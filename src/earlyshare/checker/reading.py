"""The two ways to fail, the limits, and numbers."""

import re
from fractions import Fraction
from functools import lru_cache
from math import lcm
from typing import Any

BYTES = 256 * 2**20
NESTING = 16
DIGITS = 4_000
PLAYERS = 200
MAX_SIZE = 400_000

Json = Any
Number = int | Fraction


class Rejected(Exception):
    """The certificate does not prove its claim."""


class Refused(Exception):
    """The certificate was not checked: it is unreadable, too new, or past a limit."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)


def listed(item: Json) -> list[Json]:
    require(isinstance(item, list), "a list is something else")
    return list(item)


def label(item: Json) -> str:
    """Text that goes into the verified claim must not be able to rewrite the terminal."""
    require(re.fullmatch(r"[^\x00-\x1f\x7f-\x9f\ud800-\udfff]{1,200}", item), "a name is not plain")
    return str(item)


@lru_cache(maxsize=4096)
def number(text: Json) -> Number:
    if len(text) > 2 * DIGITS or any(len(part) > DIGITS for part in text.split("/")):
        raise Refused(f"A number has more than {DIGITS} digits, the limit for a certificate.")
    require(re.fullmatch(r"-?[0-9]+(/[1-9][0-9]*)?", text), f"{text[:20]!r} is not a fraction")
    value = Fraction(text)
    return value.numerator if value.denominator == 1 else value


class Work:
    """A short file can ask for endless enumeration, so it is paid for in advance."""

    def __init__(self, max_size: int) -> None:
        self.left = 30 * max_size

    def spend(self, amount: int) -> None:
        self.left -= amount
        if self.left < 0:
            raise Refused("The certificate is too large to check. Raise the limit with --max-size.")

    def common_denominator(self, values: list[Number]) -> int:
        unit = 1
        for denominator in {value.denominator for value in values}:
            unit = lcm(unit, denominator)
            self.spend(len(values) * (unit.bit_length() >> 14))
        return unit
