"""The two ways to fail, the limits, and the plain values of a certificate."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache
from typing import Any

VERSIONS = (1, 2, 3, 4)
BYTES = 256 * 2**20
NESTING = 24
DIGITS = 4_000
PLAYERS = 200
NAME_LENGTH = 200
MAX_SIZE = 400_000

Json = Any
Number = int | Fraction

_FRACTION = re.compile(r"-?[0-9]+(/[1-9][0-9]*)?")


class Rejected(Exception):
    """The certificate does not prove its claim."""


class Refused(Exception):
    """The certificate was not checked: it is unreadable, too new, or past a limit."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)


def listed(item: Json) -> list[Json]:
    if not isinstance(item, list):
        raise Rejected("a list is something else")
    return item


def flag(item: Json, key: str) -> bool:
    require(isinstance(item, bool), f"{key} is not true or false")
    return bool(item)


def label(item: Json) -> str:
    """Read a name, which may be any text. It reaches a sentence only through quoting.py."""
    require(isinstance(item, str) and 0 < len(item) <= NAME_LENGTH, "a name is not a short text")
    return str(item)


@lru_cache(maxsize=4096)
def number(text: Json) -> Number:
    top, _, bottom = text.partition("/")
    if max(len(top), len(bottom)) > DIGITS:
        raise Refused(f"A number has more than {DIGITS} digits, the limit for a certificate.")
    if not _FRACTION.fullmatch(text):
        raise Rejected(f"{text[:20]!a} is not a fraction")
    value = Fraction(int(top), int(bottom or 1))
    return value.numerator if value.denominator == 1 else value


def numbers(record: Json) -> tuple[Number, ...]:
    return tuple(map(number, listed(record)))


def check_version(record: Json, name: str) -> None:
    require(record["format"] == name and type(record["version"]) is int, f"this is no {name}")
    if record["version"] not in VERSIONS:
        raise Refused(f"This checker reads the format up to version {VERSIONS[-1]}. Upgrade it.")


@contextmanager
def rejecting_malformed() -> Iterator[None]:
    """Turn the errors that a record of the wrong shape causes in Python into a rejection."""
    try:
        yield
    except KeyError as error:
        raise Rejected(f"the certificate lacks the key {ascii(error.args[0])[:80]}") from None
    except UnicodeDecodeError:
        raise Rejected("the file is not UTF-8 text") from None
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        raise Rejected(f"the certificate is malformed ({ascii(error)[:80]})") from None


def parse(text: str) -> Json:
    too_deep = Refused(f"The certificate nests deeper than the limit of {NESTING}.")
    try:
        record = json.loads(text, object_pairs_hook=_without_repeats)
    except RecursionError:
        raise too_deep from None
    except json.JSONDecodeError as error:
        raise Rejected(f"the file is cut short or is not JSON ({error})") from None
    level = [record]
    for _ in range(NESTING):
        inner = (item.values() if type(item) is dict else item for item in level)
        level = [x for items in inner for x in items if type(x) in (dict, list)]
    if level:
        raise too_deep
    return record


def _without_repeats(pairs: list[tuple[str, Json]]) -> Json:
    record = dict(pairs)
    require(len(record) == len(pairs), "a key appears twice")
    return record
