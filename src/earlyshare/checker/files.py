"""From a file to the sentence it proves."""

import json
import os
import re
from collections.abc import Callable

from .census import census_as_family
from .claims import check_claim
from .families import check_family, cover_sentence
from .reading import (
    BYTES,
    MAX_SIZE,
    NESTING,
    Json,
    Refused,
    Rejected,
    check_version,
    rejecting_malformed,
    require,
)
from .sentences import game_sentence
from .work import Work

Pulse = Callable[[], object] | None


def check_file(path: str | os.PathLike[str], max_size: int = MAX_SIZE, pulse: Pulse = None) -> str:
    """The sentence that a certificate, or a census saved as JSON Lines, proves."""
    data = _read(path)
    work = Work(max_size, len(data), pulse)
    with rejecting_malformed():
        text = data.decode(json.detect_encoding(data))
        if re.match(r'\s*\{[^\r\n]{0,9999}"format": ?"earlyshare-census"', text):
            lines = [parse(line) for line in re.split("[\r\n]", text) if line.strip()]
            return _check_record(census_as_family(lines), work)
        return _check_record(parse(text), work)


def check(record: Json, max_size: int = MAX_SIZE, pulse: Pulse = None) -> str:
    """The sentence that a certificate proves. Raises Rejected or Refused."""
    with rejecting_malformed():
        return _check_record(record, Work(max_size, pulse=pulse))


def check_cover(record: Json) -> str:
    """What a family's parts prove together, if each of them has been checked."""
    return cover_sentence(record, Work(MAX_SIZE))


def _check_record(record: Json, work: Work) -> str:
    check_version(record, "earlyshare-certificate")
    if "family" in record:
        return check_family(record, work)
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
