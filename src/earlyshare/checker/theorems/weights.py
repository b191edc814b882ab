"""Lemma 15 for WVS: any weights w that do not rise, and their partial sums W, as sums of gaps."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from ..core.reading import require
from .cases import GAPS, Case, Unsettled
from .polynomials import Polynomial


class Weights(NamedTuple):
    """`values` has w and W at each of the `indices`, which rise. `case` knows that W > 0."""

    indices: list[Polynomial]
    values: dict[tuple[str, Polynomial], Polynomial]
    case: Case


def unknown_weights(case: Case, mentioned: Iterable[Polynomial]) -> Weights:
    """Return w and W at the mentioned indices, as sums of new variables.

    u_i is what w loses after the i-th index, and v_i what W gains between that and the one before.
    """
    work = case.work
    indices = sorted(dict.fromkeys(mentioned), key=lambda i: (sum(i.terms.values()), i.constant))
    if not indices:
        return Weights([], {}, case)
    for index in indices:
        is_whole = all(x.denominator == 1 for x in index.terms.values())
        require(is_whole and index.variables <= set(GAPS), "an index is not a whole number")
    zero = Polynomial.of(0, work)
    steps = [later - earlier for earlier, later in pairwise([zero, *indices])]
    for margin in (steps[0] - 1, *steps[1:]):
        if not case.plainly(margin):
            raise Unsettled(margin, "the order of two indices")
    values, weight, total = {}, zero, zero
    for place, index in reversed(list(enumerate(indices, 1))):
        values["w", index] = weight = weight + Polynomial.of(f"u{place}", work)
    for place, (index, step) in enumerate(zip(indices, steps, strict=True), 1):
        if case.plainly(step, strict=True):
            total += values["w", index]
        if (step - 1).terms:
            total += Polynomial.of(f"v{place}", work)
        values["W", index] = total
    return Weights(indices, values, case.assuming(values["W", indices[0]], strict=True))
