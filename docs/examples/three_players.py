"""Exactly which games of three players have a mechanism with SF, OIR and I4EA?

Source: an independent program, in floating point.
"""

from itertools import permutations

import earlyshare as es

# Each says that a sum of these multiples of the coalitions' values is at least 0.
CONDITIONS = [
    {"A": -2, "B": 1, "C": 1, "AB": -3, "AC": 3, "BC": -4, "ABC": 6},
    {"A": -1, "C": 1, "AB": 2, "AC": -5, "BC": -4, "ABC": 8},
    {"A": -1, "B": -1, "C": 2, "AB": 4, "AC": -5, "BC": -5, "ABC": 8},
]


def renamed(condition, names):
    renaming = str.maketrans("ABC", "".join(names))
    return frozenset(("".join(sorted(s.translate(renaming))), a) for s, a in condition.items())


def results():
    region = es.region(players=3)
    found = {frozenset(condition.items()) for condition in region.conditions}
    stated = {renamed(x, names) for x in CONDITIONS for names in permutations("ABC")}
    yield "The conditions are these three, under every naming", True, found == stated
    yield "The extreme rays", 48, len(region.rays)
    yield "The conditions on costs", (), es.region(players=3, cost=True).conditions


if __name__ == "__main__":
    for claim, expected, computed in results():
        print(f"{claim}\n  expected: {expected}\n  computed: {computed}")
