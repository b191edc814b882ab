"""Lemma 16: how much a wait can gain in a weighted game, from sums of weights alone.

A set of sums is a whole number, whose bit t is set if t is one of them.
"""

from collections import defaultdict
from itertools import groupby
from math import gcd

from ..core.work import Work

Splits = dict[tuple[int, int], int]
"""From the size of L and the weight of D, to the weights that L can then have."""


def largest_before_a_lone_veto(quota: int, weights: list[int], work: Work) -> int:
    """Return K, the largest size of a minimal winning coalition within one with a sole veto player.

    It is 1 exactly if the game is solvable.
    """
    unit = gcd(*weights)
    quota = -(-quota // unit)
    weights = sorted(weight // unit for weight in weights if 0 < weight // unit < quota)
    price = 2 + quota // 100
    work.spend(price * (len(weights) + 4))
    if not _has_a_lone_veto(quota, weights):
        return 1
    most = 2
    for lightest in sorted(set(weights)):
        if sum(weight >= lightest for weight in weights) > most:
            most = _largest(quota, weights, lightest, most, work, price)
    return most


def _has_a_lone_veto(quota: int, weights: list[int]) -> bool:
    """Whether some players lose, and win with the heaviest even if their own heaviest leaves."""
    sums = 1
    for weight in weights:
        sums = (sums | sums << weight) & (1 << quota) - 1
        if weight < weights[-1] and sums >> quota - weights[-1] + weight:
            return True
    return False


def _largest(
    quota: int, weights: list[int], lightest: int, most: int, work: Work, price: int
) -> int:
    """Return the greater of `most` and each |L| + 1 whose L has none lighter than `lightest`."""
    splits: Splits = {(0, 0): 1}
    for runner_up, group in groupby(weights):
        for _ in group:
            work.spend(len(splits) * (4 + price))
            splits = _with_player(splits, runner_up, runner_up >= lightest, quota, weights[-1])
        for waiter in {weight for weight in weights if weight > runner_up}:
            work.spend(len(splits))
            for (size, extra), sums in splits.items():
                if size >= most:
                    work.spend(2 + price // 8)
                    low = quota - waiter + max(0, runner_up - extra)
                    high = min(quota - waiter + lightest, quota - extra)
                    if low < high and sums >> low & (1 << high - low) - 1:
                        most = size + 1
    return most


def _with_player(splits: Splits, weight: int, may_join: bool, quota: int, heaviest: int) -> Splits:
    """Let one more player stay out, or join L, which must lose, or D, which must stay light."""
    grown, losing = defaultdict(int, splits), (1 << quota) - 1
    for (size, extra), sums in splits.items():
        if may_join and (heavier := sums << weight & losing):
            grown[size + 1, extra] |= heavier
        if extra + weight < heaviest:
            grown[size, extra + weight] |= sums
    return grown
