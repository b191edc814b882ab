"""JSON and TOML with exact numbers and bounded nesting."""

import json
import re
import tomllib
from collections.abc import Iterable
from typing import Any

from earlyshare import limits
from earlyshare.errors import InputError, LimitError
from earlyshare.rationals import brief
from earlyshare.storing import Record

_KEY_PART = r"""\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""


def parse_record(text: str, toml: bool = False) -> Record:
    """Parse JSON or TOML. Decimals stay text, so that they can be read exactly."""
    try:
        if toml:
            # tomllib takes quadratic time on a long dotted key.
            if re.search(f"(?:{_KEY_PART}){{{limits.NESTING}}}", text):
                raise _too_deep()
            record = tomllib.loads(text, parse_float=lambda number: number.replace("_", ""))
        else:
            record = json.loads(text, parse_float=str, object_pairs_hook=_without_repeats)
    except RecursionError:
        raise _too_deep() from None
    except (json.JSONDecodeError, tomllib.TOMLDecodeError) as error:
        kind = "TOML" if toml else "JSON"
        raise InputError(f"Not valid {kind}: {error}. Correct it there.") from None
    except InputError:
        raise
    except ValueError:
        raise LimitError("A number has more digits than the limit. Round or rescale it.") from None
    level: list[Any] = [record] if isinstance(record, dict | list) else []
    for _ in range(limits.NESTING):
        children = (x for item in level for x in _children(item))
        level = [child for child in children if isinstance(child, dict | list)]
    if level:
        raise _too_deep()
    if not isinstance(record, dict):
        raise InputError("The file holds no keys. Write it as one object in { }.")
    return record


def check_format(record: Record, name: str, version: int) -> None:
    if record.get("format", name) != name:
        raise InputError(f"The format is {brief(record['format'])}. Give an {name} file.")
    found = record.get("version", 1)
    if type(found) is not int or found < 1:
        raise InputError(f"The format version is {brief(found)}. Write it as a bare whole number.")
    if found > version:
        raise InputError(
            f"The format version is {brief(found)}, and this release reads up to {version}. "
            "Upgrade earlyshare."
        )


def _children(container: dict[str, Any] | list[Any]) -> Iterable[Any]:
    return container.values() if isinstance(container, dict) else container


def _without_repeats(pairs: list[tuple[str, Any]]) -> Record:
    record: Record = {}
    for key, value in pairs:
        if key in record:
            raise InputError(f"The key {brief(key)} appears twice. Keep one.")
        record[key] = value
    return record


def _too_deep() -> LimitError:
    return LimitError(f"The file nests deeper than the limit of {limits.NESTING}. Flatten it.")
