"""What a split pays in each block, found with as little work for each order as it allows."""

from collections import Counter
from collections.abc import Iterable
from functools import cache
from itertools import pairwise
from math import factorial
from typing import NamedTuple

from ..budget import Budget
from ..files.structured import Record
from ..games.critical import Counts, chain_counts, first_winning
from ..games.game import Game, names
from ..games.orders import Prefix, coalition_of
from ..mechanisms.mechanism import Mechanism
from ..mechanisms.rules import CountRule, Shares
from ..model.blocks import Block
from ..progress import track


class Pattern(NamedTuple):
    """An order's chain counts, and the shares of its critical players."""

    counts: Counts
    shares: Shares


Tally = Counter[Pattern]
"""How many of a coalition's first-winning orders have each pattern."""


class Payments:
    """Any split, order by order."""

    def __init__(self, game: Game, mechanism: Mechanism, budget: Budget) -> None:
        assert mechanism.gains
        self._game, self._v, self._budget = game, game.v, budget
        self._mechanism, self._gains = mechanism, mechanism.gains
        self._paid: dict[Prefix, Shares] = {}

    def at(self, prefix: Prefix) -> Shares:
        """The shares after any prefix."""
        won = first_winning(self._v, prefix)
        return (self._on_winning(won) if won else ()) + (0,) * (len(prefix) - len(won))

    def pattern(self, order: Prefix) -> Pattern:
        shares, critical = self._on_winning(order), self._v.vetoers(coalition_of(order))
        paid = tuple([share for i, share in zip(order, shares, strict=True) if i in critical])
        return Pattern(chain_counts(self._v, order), paid)

    def orders(self, block: Block) -> Iterable[Prefix]:
        """A block's orders, within the size and the time allowed."""
        self.admit(block)
        for order in track("Going through a block's orders", block.orders):
            self._budget.seconds_left()
            yield order

    def admit(self, block: Block) -> None:
        self._budget.admit(block.prefixes.count(block.coalition))

    def tally(self, block: Block) -> Tally:
        """For a mechanism that pays only the critical players."""
        # Fractions are slow to hash, and equal answers are nearly always one object.
        alike: dict[tuple[Counts, int], list[Prefix]] = {}
        for order in self.orders(block):
            kind = chain_counts(self._v, order), id(self._on_winning(order))
            alike.setdefault(kind, []).append(order)
        tally, orbit = Tally(), block.symmetry.orbit(block.coalition)
        for orders in alike.values():
            tally[self.pattern(orders[0])] += orbit * len(orders)
        return tally

    def is_orderly(self, block: Block) -> bool:
        """Whether only the critical players are paid, each of them something and the earlier no
        less, and none of them gains by letting an idle player pass.

        If so, every built-in axiom that blocks allow holds in the block. If not, the rows decide.
        """
        critical = set(self._v.vetoers(block.coalition))
        return all(self._is_orderly_at(order, critical) for order in self.orders(block))

    def record(self, orders: Iterable[Prefix]) -> Record:
        """The mechanism as a certificate gives it: a user's, by its parts at these orders."""
        if self._mechanism.builtin:
            return {"name": self._mechanism.name}
        alike: dict[int, tuple[Shares, list[list[str]]]] = {}
        for order in orders:
            parts = self._on_winning(order)
            alike.setdefault(id(parts), (parts, []))[1].append(list(names(self._game, order)))
        rows = [{"parts": list(map(str, parts)), "orders": at} for parts, at in alike.values()]
        return {"split": rows}

    @property
    def visited(self) -> list[Prefix]:
        """The first-winning orders that have been asked about."""
        return list(self._paid)

    def _on_winning(self, order: Prefix) -> Shares:
        if (shares := self._paid.get(order)) is None:
            shares = self._paid[order] = self._gains(self._game, order)
        return shares

    def _is_orderly_at(self, order: Prefix, critical: set[int]) -> bool:
        shares = self._on_winning(order)
        places = [k for k, i in enumerate(order) if i in critical]
        if len(places) != len(shares) - shares.count(0):
            return False
        if not _orderly(tuple([shares[k] for k in places])):
            return False
        for k in places:
            if k and order[k - 1] not in critical:
                sooner = (*order[: k - 1], order[k], order[k - 1], *order[k + 1 :])
                then = self._on_winning(sooner[:-1] if k == len(order) - 1 else sooner)[k - 1]
                if then is not shares[k] and then < shares[k]:
                    return False
        return True


class CountedPayments(Payments):
    """A built-in split, coalition by coalition: it looks only at an order's chain counts."""

    def __init__(self, game: Game, mechanism: Mechanism, rule: CountRule, budget: Budget) -> None:
        super().__init__(game, mechanism, budget)
        self._rule = rule
        self._symmetry = game.v.symmetry(game.v.everyone)
        self._chains = cache(self._count_chains)

    def tally(self, block: Block) -> Tally:
        chains = self._chains(block.coalition).items()
        return Tally({self._pattern_of(counts): counts[0] * orders for counts, orders in chains})

    def is_orderly(self, block: Block) -> bool:
        rule, chains = self._rule, self._chains(block.coalition)
        m = len(self._v.vetoers(block.coalition))
        splits = [rule(m, m_first) for m_first in sorted({counts[-1] for counts in chains})]
        # By coming sooner, the marginal player reaches the next step of her chain.
        steps = {(counts[1], counts[-1]) for counts in chains if len(counts) > 1}
        marginal_gains = any(rule(m, k)[-1] > rule(next_m, k)[-1] for next_m, k in steps)
        # The critical player before her lets the chain run on, so that m_first can only grow.
        other_gains = m > 1 and any(now[-2] > then[-2] for now, then in pairwise(splits))
        return all(map(_orderly, splits)) and not marginal_gains and not other_gains

    def _pattern_of(self, counts: Counts) -> Pattern:
        return Pattern(counts, self._rule(counts[0], counts[-1]))

    def _count_chains(self, coalition: int) -> Counter[Counts]:
        """How many of the orders that end with one given veto player have each chain of counts."""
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


def _orderly(shares: Shares) -> bool:
    return shares[-1] > 0 and all(x is y or x >= y for x, y in pairwise(shares))
