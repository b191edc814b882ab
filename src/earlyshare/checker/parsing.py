"""JSON that has one reading, and is not nested without end."""

import json

from .reading import NESTING, Json, Refused, Rejected, require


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
