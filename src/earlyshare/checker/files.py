"""The checker's entry points: from a file or a record to the sentence that it proves."""

import json
import os
import re
from collections.abc import Callable

from .bookkeeping.sharing import Spread
from .claims.kinds import check_claim
from .core.reading import BYTES, MAX_SIZE, Json, Refused, check_version, parse, rejecting_malformed
from .core.work import Work
from .design.design import check_design
from .families.census import check_census
from .families.families import check_family, cover_sentence
from .regions.check import check_region
from .sentences import game_sentence
from .theorems.check import check_theorem
from .theorems.statements import theorem_sentence

Pulse = Callable[[], object] | None

_CENSUS_HEADER = re.compile(r'\s*\{[^\r\n]{0,9999}"format": ?"earlyshare-census"')


def check_file(
    path: str | os.PathLike[str],
    max_size: int = MAX_SIZE,
    pulse: Pulse = None,
    spread: Spread | None = None,
) -> str:
    """Return the sentence that a certificate, or a census saved as JSON Lines, proves."""
    data = _read(path)
    work = Work(max_size, len(data), pulse)
    with rejecting_malformed():
        text = data.decode(json.detect_encoding(data))
        if _CENSUS_HEADER.match(text):
            return check_census(text, work, spread)
        return _check_record(parse(text), work, spread)


def check(
    record: Json, max_size: int = MAX_SIZE, pulse: Pulse = None, spread: Spread | None = None
) -> str:
    """Return the sentence that a certificate proves. Raises Rejected or Refused."""
    with rejecting_malformed():
        return _check_record(record, Work(max_size, _bytes_of_parts(record), pulse), spread)


def check_cover(record: Json) -> str:
    """Return what a family's parts prove together, if each of them has been checked."""
    return cover_sentence(record, Work(MAX_SIZE, _bytes_of_parts(record)))


def _bytes_of_parts(record: Json) -> int:
    """Return the size of a family's parts or a region's claim, since the budget grows with it."""
    if "region" in record:
        return len(json.dumps(record["claim"]))
    return len(json.dumps(record["parts"])) if "parts" in record else 0


def _check_record(record: Json, work: Work, spread: Spread | None) -> str:
    check_version(record, "earlyshare-certificate")
    if "theorem" in record:
        return theorem_sentence(check_theorem(record["theorem"], work))
    if "region" in record:
        return check_region(record, work)
    if "design" in record:
        return check_design(record, work)
    if "family" in record:
        return check_family(record, work, spread)
    return game_sentence(check_claim(record, work), record["claim"])


def _read(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(BYTES + 1) if os.fstat(file.fileno()).st_size <= BYTES else None
    except OSError as error:
        raise Refused(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    if data is None or len(data) > BYTES:
        raise Refused(f"{path} is larger than the limit of {BYTES >> 20} MiB for a certificate.")
    return data
