"""Checking many parts on many cores, from one budget. Nothing here bears on what is accepted."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

from ..core.reading import Refused, rejecting_malformed
from ..core.work import Work
from .budget import UNITS_PER_SIZE

T = TypeVar("T")
R = TypeVar("R")

Spread = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[Any]]
"""Like `map`, but it may use other processes, and return the results in any order."""

_PARTS_PER_BATCH = 12
_MOST_BATCHES = 256


class _Batch(NamedTuple):
    check: Callable[[Any, Work], Any]
    parts: list[tuple[int, Any]]
    allowance: int


def check_each(
    check: Callable[[T, Work], R], parts: Sequence[T], work: Work, spread: Spread | None
) -> list[R]:
    """Return `check(part, work)` for each part, in order.

    To spread them, what is left of the budget is dealt out to batches beforehand. The parts that a
    batch cannot afford are then checked here, with what the others have given back.
    """
    results: dict[int, R] = {}
    count = min(len(parts) // _PARTS_PER_BATCH, _MOST_BATCHES)
    if spread and count > 1:
        numbered, allowance = list(enumerate(parts)), (work.allowed - work.spent) // count
        batches = [_Batch(check, numbered[k::count], allowance) for k in range(count)]
        for checked, spent in spread(_check_batch, batches):
            results |= checked
            work.spent += spent
    try:
        for k, part in enumerate(parts):
            if k not in results:
                results[k] = check(part, work)
    except Refused as error:
        if results and work.spent > work.allowed:
            raise Refused(f"{error} {_forecast(work, len(results), len(parts))}") from None
        raise
    return [results[k] for k in range(len(parts))]


def _forecast(work: Work, checked: int, parts: int) -> str:
    """Suggest a limit with room to spare, since a long census takes minutes to be refused."""
    size = 2 * work.allowed * parts // (checked * UNITS_PER_SIZE)
    return f"It paid for {checked:,} of the {parts:,} games, so try {size}."


def _check_batch(batch: _Batch) -> tuple[dict[int, Any], int]:
    """Check the parts that the allowance pays for, and return the results and what was spent."""
    work, results = Work(max_size=0), {}
    work.allowed = batch.allowance
    try:
        with rejecting_malformed():
            for k, part in batch.parts:
                results[k] = batch.check(part, work)
    except Refused:
        # The part is tried again with more, and any other refusal then comes again too.
        return results, min(work.spent, batch.allowance)
    return results, work.spent
