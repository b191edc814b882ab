"""When can a landlord and her workers share their harvest as they arrive?

Nobody produces without the landlord, and her j-th worker adds dj. A mechanism with SF, OIR and I4EA
exists exactly if k*k*dk >= d1 + 2*d2 + ... + (k - 1)*d(k-1) for every k.

Source: an independent program, for up to five workers. The manual proves it for every number.
"""

import earlyshare as es

WORKERS = 6
ADDS = [es.unknown(f"d{j}") for j in range(1, WORKERS + 1)]


def harvest(coalition):
    return sum(ADDS[: len(coalition) - 1]) if "A" in coalition else 0


def condition(k):
    """The k-th, as the multiples of the unknowns whose sum is at least 0."""
    return {f"d{j}": -j for j in range(1, k)} | {f"d{k}": k * k}


def results():
    region = es.region(harvest, players=1 + WORKERS)
    stated = [condition(k) for k in range(2, WORKERS + 1)]
    yield "The conditions are as stated", True, sorted(region.conditions, key=len) == stated

    equal = dict.fromkeys(region.unknowns, 1)
    yield "Workers who all add the same can be paid", True, region.contains(**equal)

    only_the_first = dict.fromkeys(region.unknowns, 0) | {"d1": 1}
    can_be_paid = region.contains(**only_the_first)
    yield "If only the first adds anything, they can be paid", False, can_be_paid


if __name__ == "__main__":
    for claim, expected, computed in results():
        print(f"{claim}\n  expected: {expected}\n  computed: {computed}")
