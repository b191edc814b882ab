"""A 0-1 game's winning coalitions up to symmetry, and the means that follow (Lemma 17)."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from math import factorial
from random import Random
from typing import NamedTuple

from earlyshare import limits
from earlyshare.budget import Budget
from earlyshare.progress import track
from earlyshare.rationals import Number
from earlyshare.theory.axioms.objective import Objective
from earlyshare.theory.axioms.paper_objectives import EW, SD
from earlyshare.theory.games.game import Game, has_ew
from earlyshare.theory.games.orders import Prefix, Symmetry, coalition_of, members
from earlyshare.theory.games.prefixes import PrefixSet
from earlyshare.theory.games.valuations import Valuation
from earlyshare.theory.games.weighted import Voting
from earlyshare.theory.mechanisms.rules import CountRule, Shares

# A coalition costs the checker a step for each class, and a step grows with the players.
_STEPS_PER_SIZE, _PLAYERS_PER_STEP = 2, 30
_SAMPLED_BLOCKS = 10
# Up to about here, visiting the orders is quicker than counting them or proving a theorem.
FEW_ORDERS = 20_000


def is_large(game: Game) -> bool:
    """Return whether a game is of the kind that theorems are about, and has many orders."""
    v = game.v
    if not has_ew(game) or not v.uniform or factorial(v.size) <= FEW_ORDERS:
        return False
    return plain_symmetry(v).count(v.everyone) > FEW_ORDERS


def plain_symmetry(v: Valuation) -> Symmetry:
    """Return swaps that are quick to check: in a voting game, those of equal weights."""
    if not isinstance(v, Voting):
        return v.symmetry(v.everyone)
    alike: dict[object, list[int]] = {}
    for i, weights in enumerate(zip(*(house.weights for house in v.houses), strict=True)):
        alike.setdefault(weights, []).append(i)
    return Symmetry(tuple(map(tuple, alike.values())))


def winning_coalitions(v: Valuation, symmetry: Symmetry, budget: Budget) -> list[int] | None:
    """List one from each orbit, smallest first. Return None if there are too many."""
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
    """Refuse at once if a block met by chance is too large, since listing them all takes long."""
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


def means_over(
    paid: list[tuple[Shares, int]], shapley: Iterable[Number]
) -> dict[Objective, Fraction]:
    """Return mean EW and SD, from the critical players' shares and how many orders pay each.

    Under sf, SD is the sum of the squared shares less a constant.
    """
    count = sum(orders for _, orders in paid)
    ew = sum(orders * min(shares) for shares, orders in paid)
    squares = sum(orders * sum_of_squares(shares) for shares, orders in paid)
    return {EW: Fraction(ew, count), SD: Fraction(squares, count) - sum_of_squares(shapley)}


def sum_of_squares(shares: Iterable[Number]) -> Number:
    return sum([share * share for share in shares if share])


class WinKind(NamedTuple):
    """What a formula can see of an order's first win."""

    critical: int
    minimal: int
    arrived: int


class FirstWins:
    """How many orders have each kind of first win, counted over the `winning` representatives."""

    def __init__(self, size: int, symmetry: Symmetry, winning: list[int], budget: Budget) -> None:
        self._size, self._symmetry = size, symmetry
        # Of a coalition's orders that end with one given veto player, how many have each `minimal`.
        self._ending: dict[int, Counter[int]] = {}
        self._orders, self._pivotal = Counter[tuple[int, int]](), Counter[int]()
        # A coalition at which each kind occurs, smallest first.
        self.kinds: dict[WinKind, int] = {}
        for coalition in track("Counting coalitions", winning):
            budget.seconds_left()
            self._count(coalition)

    def means(self, rule: CountRule) -> dict[Objective, Fraction]:
        """Return mean EW and SD under a rule."""
        every, classes = factorial(self._size), self._symmetry.classes
        shapley = [Fraction(self._pivotal[c[0]], every * len(c)) for c in classes for _ in c]
        return means_over([(rule(*counts), n) for counts, n in self._orders.items()], shapley)

    def example(self, kind: WinKind) -> Prefix:
        """Return an order that first wins at its last arrival, in the given way."""
        coalition = self.kinds[kind]
        *_, marginal = self._vetoers(coalition)
        passed: list[int] = []
        # She passes idle players until as many are critical as in the minimal critical prefix.
        while len(self._vetoers(coalition)) < kind.minimal:
            passed.append(self._idle_player(coalition, kind.minimal))
            coalition ^= 1 << passed[-1]
        vetoers = [i for i in self._vetoers(coalition) if i != marginal]
        idle = members(coalition ^ coalition_of(vetoers) ^ 1 << marginal)
        return (*idle, *vetoers, *reversed(passed), marginal)

    def _vetoers(self, coalition: int) -> list[int]:
        parts = self._symmetry.split(coalition)
        return [i for part in parts if coalition ^ 1 << part[-1] not in self._ending for i in part]

    def _idle_player(self, coalition: int, minimal: int) -> int:
        """Return a player without whom some order still wins with so many in its minimal prefix."""
        leavers = (part[-1] for part in self._symmetry.split(coalition))
        return next(i for i in leavers if minimal in self._ending.get(coalition ^ 1 << i, ()))

    def _count(self, coalition: int) -> None:
        here, vetoers = Counter[int](), []
        for part in self._symmetry.split(coalition):
            if (shorter := self._ending.get(coalition ^ 1 << part[-1])) is None:
                vetoers.append(part)
            else:
                here.update({k: len(part) * count for k, count in shorter.items()})
        arrived, m = coalition.bit_count(), sum(map(len, vetoers))
        self._ending[coalition] = here if m else Counter()
        if not m:
            return
        if arrived == 1:
            here[m] += 1
        elif m > 1:
            # She cannot pass another veto player.
            here[m] += (m - 1) * factorial(arrived - 2)
        ways = self._symmetry.copies(coalition) * factorial(self._size - arrived)
        for k, count in here.items():
            self._orders[m, k] += ways * m * count
            self.kinds.setdefault(WinKind(m, k, arrived), coalition)
        for part in vetoers:
            self._pivotal[part[0]] += ways * len(part) * factorial(arrived - 1)


def count_first_wins(v: Valuation, budget: Budget) -> FirstWins | None:
    """Count a game's first wins, unless it has too many winning coalitions."""
    symmetry = plain_symmetry(v)
    winning = winning_coalitions(v, symmetry, budget)
    return None if winning is None else FirstWins(v.size, symmetry, winning, budget)
