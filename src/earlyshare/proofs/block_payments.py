"""What a split pays in each block, found with as little work for each order as it allows."""

from collections import Counter
from collections.abc import Iterable
from functools import cache
from itertools import compress, pairwise
from math import factorial
from typing import NamedTuple

from earlyshare.budget import Budget
from earlyshare.model.blocks import Block
from earlyshare.progress import track
from earlyshare.storing import Record
from earlyshare.theory.games.critical import Counts, chain_counts, first_winning
from earlyshare.theory.games.game import Game, names
from earlyshare.theory.games.orders import Prefix, coalition_of
from earlyshare.theory.mechanisms.mechanism import Mechanism
from earlyshare.theory.mechanisms.rules import CountRule, Shares


class Pattern(NamedTuple):
    """An order's chain counts, and the shares of its critical players."""

    counts: Counts
    shares: Shares


Tally = Counter[Pattern]
"""How many of a coalition's first-winning orders have each pattern."""


class Payments:
    """Any split, order by order. `at` gives the shares after any prefix."""

    def __init__(self, game: Game, mechanism: Mechanism, budget: Budget) -> None:
        assert mechanism.gains
        self._game, self._v, self._budget = game, game.v, budget
        self._mechanism, self._gains = mechanism, mechanism.gains
        self._paid: dict[Prefix, Shares] = {}
        self._tallies: dict[int, Tally] = {}
        self.at = cache(self._after)

    def pattern(self, order: Prefix) -> Pattern:
        critical = self._v.vetoers(coalition_of(order))
        return Pattern(chain_counts(self._v, order), self._paid_to(critical, order))

    def orders(self, block: Block) -> Iterable[Prefix]:
        """Return a block's orders, within the time allowed."""
        for order in track("Going through a block's orders", block.orders):
            self._budget.seconds_left()
            yield order

    def tally(self, block: Block) -> Tally:
        if block.coalition not in self._tallies:
            self._tallies[block.coalition] = self._count_patterns(block)
        return self._tallies[block.coalition]

    def is_orderly(self, block: Block) -> bool:
        """Return whether only critical players are paid, the earlier no less, and none gains
        by letting an idle player pass.

        If so, sf, oir, i4ea, mos and null hold in the block. If not, their rows decide.
        """
        divides_well = all(_is_orderly(pattern.shares) for pattern in self.tally(block))
        return divides_well and not self._rewards_waiting(block)

    def record(self, orders: Iterable[Prefix]) -> Record:
        """Return the mechanism's record. A user's is given by its parts at these orders."""
        if self._mechanism.builtin:
            return {"name": self._mechanism.name}
        alike: dict[tuple[int, ...], list[Prefix]] = {}
        for order in orders:
            alike.setdefault(identities(self._on_winning(order)), []).append(order)
        return {"split": [self._parts_record(group) for group in alike.values()]}

    @property
    def visited(self) -> list[Prefix]:
        """The first-winning orders that have been asked about."""
        return list(self._paid)

    def _after(self, prefix: Prefix) -> Shares:
        won = first_winning(self._v, prefix)
        return (self._on_winning(won) if won else ()) + (0,) * (len(prefix) - len(won))

    def _on_winning(self, order: Prefix) -> Shares:
        if (shares := self._paid.get(order)) is None:
            shares = self._paid[order] = self._divide(order)
        return shares

    def _divide(self, order: Prefix) -> Shares:
        return self._gains(self._game, order)

    def _paid_to(self, critical: Prefix, order: Prefix) -> Shares:
        return tuple(compress(self._on_winning(order), map(critical.__contains__, order)))

    def _count_patterns(self, block: Block) -> Tally:
        critical = self._v.vetoers(block.coalition)
        alike: dict[tuple[Counts, tuple[int, ...]], list[Prefix]] = {}
        for order in self.orders(block):
            kind = chain_counts(self._v, order), identities(self._paid_to(critical, order))
            alike.setdefault(kind, []).append(order)
        tally, orbit = Tally(), block.symmetry.orbit(block.coalition)
        for orders in alike.values():
            tally[self.pattern(orders[0])] += orbit * len(orders)
        return tally

    def _rewards_waiting(self, block: Block) -> bool:
        """Return whether a critical player would get less by passing the idle one before her."""
        critical = self._v.vetoers(block.coalition)
        for order in self.orders(block):
            shares, last = self._on_winning(order), len(order) - 1
            for k in map(order.index, critical):
                if k and order[k - 1] not in critical:
                    passed = () if k == last else (order[k - 1], *order[k + 1 :])
                    sooner = self._on_winning((*order[: k - 1], order[k], *passed))[k - 1]
                    if sooner is not shares[k] and sooner < shares[k]:
                        return True
        return False

    def _parts_record(self, orders: list[Prefix]) -> Record:
        parts = [str(part) for part in self._on_winning(orders[0])]
        return {"parts": parts, "orders": [list(names(self._game, order)) for order in orders]}


class CountedPayments(Payments):
    """A built-in split, coalition by coalition: it looks only at an order's chain counts."""

    def __init__(self, game: Game, mechanism: Mechanism, rule: CountRule, budget: Budget) -> None:
        super().__init__(game, mechanism, budget)
        self._rule = cache(rule)
        self._symmetry = game.v.symmetry(game.v.everyone)
        self._chains = cache(self._count_chains)

    def _divide(self, order: Prefix) -> Shares:
        critical, counts = self._v.vetoers(coalition_of(order)), chain_counts(self._v, order)
        shares = iter(self._rule(counts[0], counts[-1]))
        return tuple([next(shares) if i in critical else 0 for i in order])

    def _count_patterns(self, block: Block) -> Tally:
        tally = Tally()
        for counts, orders in self._chains(block.coalition).items():
            tally[Pattern(counts, self._rule(counts[0], counts[-1]))] = counts[0] * orders
        return tally

    def _rewards_waiting(self, block: Block) -> bool:
        """Return whether waiting may be rewarded, as far as the counts can tell."""
        rule, chains = self._rule, self._chains(block.coalition)
        m = len(self._v.vetoers(block.coalition))
        # By coming sooner, the marginal player reaches the next step of her chain.
        steps = {(counts[1], counts[-1]) for counts in chains if len(counts) > 1}
        if any(rule(next_m, m_first)[-1] < rule(m, m_first)[-1] for next_m, m_first in steps):
            return True
        # The critical player before her lets the chain run on, so that m_first can only grow.
        splits = [rule(m, m_first) for m_first in sorted({counts[-1] for counts in chains})]
        return m > 1 and any(sooner[-2] < later[-2] for later, sooner in pairwise(splits))

    def _count_chains(self, coalition: int) -> Counter[Counts]:
        """Count the orders that end with one given veto player, by their chains of counts."""
        self._budget.seconds_left()
        size, vetoers = coalition.bit_count(), self._v.vetoers(coalition)
        m, chains = len(vetoers), Counter[Counts]()
        if size == 1:
            chains[(1,)] = 1
        elif m > 1:
            # She cannot pass another veto player.
            chains[(m,)] = (m - 1) * factorial(size - 2)
        for idle in self._symmetry.split(coalition):
            if idle[0] not in vetoers:
                for counts, orders in self._chains(coalition ^ 1 << idle[-1]).items():
                    chains[counts if counts[0] == m else (m, *counts)] += len(idle) * orders
        return chains


def payments_of(game: Game, mechanism: Mechanism, budget: Budget) -> Payments:
    if mechanism.by_counts:
        return CountedPayments(game, mechanism, mechanism.by_counts, budget)
    return Payments(game, mechanism, budget)


def _is_orderly(shares: Shares) -> bool:
    falling = all(earlier >= later for earlier, later in pairwise(shares))
    return falling and sum(shares) == 1


def identities(shares: Shares) -> tuple[int, ...]:
    """Return a key that is quick to hash. A split's equal parts are mostly one object."""
    return tuple(map(id, shares))
