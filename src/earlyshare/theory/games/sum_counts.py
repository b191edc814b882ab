"""The Shapley value of a voting game, from how many coalitions have each weight and size."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from math import factorial, prod

from earlyshare import limits

Counts = dict[int, int]
"""For each total weight, how many coalitions have it, by size.

With n players, the count for size k lies in the n bits from bit n*k on. So one addition adds the
counts of all sizes, and a shift by n bits gives each coalition one more member.
"""


def selections(weights: Iterable[int]) -> int:
    """Return how many coalitions there are, if players of equal weight are not told apart."""
    return prod(k + 1 for k in Counter(weights).values())


def can_count(weights: Sequence[int], most_sums: int) -> bool:
    sums, n = min(most_sums, selections(weights)), len(weights)
    length_of_counts = 1 + n**2 // 2500
    return sums * n * length_of_counts <= limits.WEIGHT_SUMS


def shapley_by_weight(weights: Sequence[int], fewest: Callable[[int], int]) -> dict[int, Fraction]:
    """Return the Shapley value by counting coalitions of each size and weight.

    `fewest(total)` is how many members a coalition of that weight needs in order to win.
    """
    n, counts, index = len(weights), _count(weights, fewest), {}
    for weight in set(weights):
        # She swings a coalition of the others that is too small to win alone, but not with her.
        swings = 0
        for total, packed in _without_one(counts, weight, n).items():
            if (smallest := fewest(total + weight) - 1) < n:
                sizes = (1 << n * fewest(total)) - (1 << n * max(smallest, 0))
                swings += packed & sizes
        by_size = [(swings >> n * k) % 2**n for k in range(n)]
        orders = sum(by_size[k] * factorial(k) * factorial(n - 1 - k) for k in range(n))
        index[weight] = Fraction(orders, factorial(n))
    return index


def _count(weights: Sequence[int], fewest: Callable[[int], int]) -> Counts:
    """Count coalitions, lightest first, for the totals at which some coalition could lose."""
    n, counts = len(weights), {0: 1}
    for weight in weights:
        for total, packed in list(counts.items()):
            if fewest(total + weight):
                counts[total + weight] = counts.get(total + weight, 0) + (packed << n)
    return dict(sorted(counts.items()))


def _without_one(counts: Counts, weight: int, n: int) -> Counts:
    """Undo the step of `_count` that added a player of this weight."""
    if not weight:
        return {total: packed // (1 + 2**n) for total, packed in counts.items()}
    without: Counts = {}
    for total, packed in counts.items():
        without[total] = packed - (without.get(total - weight, 0) << n)
    return without
