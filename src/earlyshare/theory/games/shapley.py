"""A subgame's Shapley value, as a sum over its coalitions up to symmetry."""

from collections.abc import Mapping
from fractions import Fraction
from math import factorial

from earlyshare.rationals import Number

from .arrivals import Law, admit_coalitions, admit_digits
from .orders import Prefix, Symmetry, coalition_of


def shapley_under(law: Law, v: Mapping[int, Number], symmetry: Symmetry) -> dict[int, Fraction]:
    """Return the Shapley value under a law that is not uniform."""
    admit_coalitions(symmetry.classes)
    class_of = {i: group for group in symmetry.classes for i in group}
    totals = dict.fromkeys(symmetry.classes, Fraction(0))
    for s in symmetry.coalitions:
        for present in symmetry.split(s):
            i = present[-1]
            if gain := v[s] - v[s ^ 1 << i]:
                steps = symmetry.copies(s) * len(present)
                added = steps * gain * law.chance_of_step(i, s, symmetry.coalition)
                totals[class_of[i]] = admit_digits(totals[class_of[i]] + added)
    return {i: total / len(group) for group, total in totals.items() for i in group}


def uniform_shapley(v: Mapping[int, Number], symmetry: Symmetry) -> dict[int, Fraction]:
    """Return the Shapley value under uniform arrivals, by counting orders in whole numbers."""
    n = symmetry.coalition.bit_count()
    totals: dict[Prefix, Number] = dict.fromkeys(symmetry.classes, 0)
    groups = [(group, coalition_of(group)) for group in symmetry.classes]
    for s in symmetry.coalitions:
        if not v[s]:
            continue
        # Most coalitions of a 0-1 game need nobody, so their orders are counted only on demand.
        orders = 0
        for group, mask in groups:
            present = (s & mask).bit_count()
            if present and (gain := v[s] - v[s ^ 1 << group[present - 1]]):
                k = s.bit_count()
                orders = orders or symmetry.copies(s) * factorial(k - 1) * factorial(n - k)
                totals[group] += orders * present * gain
    every = factorial(n)
    return {i: Fraction(x, len(group) * every) for group, x in totals.items() for i in group}
