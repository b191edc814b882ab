"""A 0-1 game's winning coalitions up to symmetry, and the means that follow (Lemma 17)."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from math import factorial
from random import Random

from earlyshare import limits
from earlyshare.budget import Budget
from earlyshare.progress import track
from earlyshare.rationals import Number
from earlyshare.theory.axioms.objective import Objective
from earlyshare.theory.axioms.paper_objectives import EW, SD
from earlyshare.theory.games.orders import Symmetry, coalition_of
from earlyshare.theory.games.prefixes import PrefixSet
from earlyshare.theory.games.valuations import Valuation
from earlyshare.theory.games.weighted import Voting
from earlyshare.theory.mechanisms.rules import CountRule, Shares

# A coalition costs the checker a step for each class, and a step grows with the players.
_STEPS_PER_SIZE, _PLAYERS_PER_STEP = 2, 30
_SAMPLED_BLOCKS = 10


def plain_symmetry(v: Valuation) -> Symmetry:
    """Swaps that are quick to check: in a voting game, those of players with equal weights."""
    if not isinstance(v, Voting):
        return v.symmetry(v.everyone)
    alike: dict[object, list[int]] = {}
    for i, weights in enumerate(zip(*(house.weights for house in v.houses), strict=True)):
        alike.setdefault(weights, []).append(i)
    return Symmetry(tuple(map(tuple, alike.values())))


def winning_coalitions(v: Valuation, symmetry: Symmetry, budget: Budget) -> list[int] | None:
    """The representatives, smallest first. None if there are too many."""
    classes = list(map(coalition_of, symmetry.classes))
    most = _STEPS_PER_SIZE * budget.max_size / (len(classes) * (1 + v.size / _PLAYERS_PER_STEP))
    found: list[int] = []
    waiting = [(v.everyone, 0)]
    while waiting:
        if len(found) + len(waiting) > most:
            return None
        budget.seconds_left()
        coalition, first = waiting.pop()
        found.append(coalition)
        # Members leave class by class, so that each coalition is met once.
        for place, group in enumerate(classes[first:], first):
            if present := coalition & group:
                last = present.bit_length() - 1
                if v[smaller := coalition ^ 1 << last]:
                    waiting.append((smaller, place))
    return sorted(found, key=lambda coalition: (coalition.bit_count(), coalition))


def refuse_hopeless_blocks(v: Valuation, budget: Budget) -> None:
    """Listing all the blocks takes long, and one met by chance may be too large by itself."""
    if factorial(v.size) <= limits.REACHABLE_SIZE:
        return
    chance = Random(0)
    for _ in range(_SAMPLED_BLOCKS):
        coalition, leavers = v.everyone, chance.sample(range(v.size), v.size)
        while not v.vetoers(coalition):
            coalition ^= 1 << leavers.pop()
        orders = PrefixSet(v, v.symmetry(coalition), settled=True, top=True).count(coalition)
        # A size that could be had is left to the full count, whose advice can be followed.
        if orders > limits.REACHABLE_SIZE:
            budget.admit(orders)


def counted_means(
    size: int, symmetry: Symmetry, winning: list[int], rule: CountRule, budget: Budget
) -> dict[Objective, Fraction]:
    """Mean EW and SD under a rule."""
    orders, shapley = _count(size, symmetry, winning, budget)
    return means_over([(rule(*counts), number) for counts, number in orders.items()], shapley)


def means_over(
    paid: list[tuple[Shares, int]], shapley: Iterable[Number]
) -> dict[Objective, Fraction]:
    """Mean EW and SD, from the critical players' shares and how many orders pay each.

    Under sf, SD is the sum of the squared shares less a constant.
    """
    count = sum(orders for _, orders in paid)
    ew = sum(orders * min(shares) for shares, orders in paid)
    squares = sum(orders * sum_of_squares(shares) for shares, orders in paid)
    return {EW: Fraction(ew, count), SD: Fraction(squares, count) - sum_of_squares(shapley)}


def sum_of_squares(shares: Iterable[Number]) -> Number:
    return sum([share * share for share in shares if share])


def _count(
    size: int, symmetry: Symmetry, winning: list[int], budget: Budget
) -> tuple[Counter[tuple[int, int]], list[Fraction]]:
    """How many orders have each pair (critical, minimal), and the players' Shapley values."""
    # Of a coalition's orders that end with one given veto player, how many have each `minimal`.
    ending: dict[int, Counter[int]] = {}
    orders, pivotal = Counter[tuple[int, int]](), Counter[int]()
    for coalition in track("Counting coalitions", winning):
        budget.seconds_left()
        here, vetoers = Counter[int](), []
        for part in symmetry.split(coalition):
            if (shorter := ending.get(coalition ^ 1 << part[-1])) is None:
                vetoers.append(part)
            else:
                here.update({k: len(part) * count for k, count in shorter.items()})
        members, m = coalition.bit_count(), sum(map(len, vetoers))
        ending[coalition] = here if m else Counter()
        if not m:
            continue
        if members == 1:
            here[m] += 1
        elif m > 1:
            # She cannot pass another veto player.
            here[m] += (m - 1) * factorial(members - 2)
        ways = symmetry.copies(coalition) * factorial(size - members)
        orders.update({(m, k): ways * m * count for k, count in here.items()})
        pivotal.update({part[0]: ways * len(part) * factorial(members - 1) for part in vetoers})
    every = factorial(size)
    shapley = [Fraction(pivotal[c[0]], every * len(c)) for c in symmetry.classes for _ in c]
    return orders, shapley
