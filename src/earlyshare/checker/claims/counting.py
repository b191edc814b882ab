"""Lemma 17: the chance of each pair of counts of critical players, by coalitions and not orders."""

from collections import Counter
from fractions import Fraction
from math import comb, factorial, prod

from ..core.game import Game
from ..core.splits import ByCounts
from ..core.symmetry import Classes, mask
from ..core.work import bits, product_price


class Counted:
    """A game's orders, counted by their first win.

    `orders[m, k]` is how many have m critical players, and k in the minimal critical prefix.
    `first_wins` has each (m, k, n) that occurs with the first win at the n-th arrival.
    `pivotal[c]` is how many orders have a marginal player from class c.
    """

    def __init__(self, game: Game, classes: Classes) -> None:
        self._game, self._classes = game, [mask(c) for c in classes]
        self.orders = Counter[tuple[int, int]]()
        self.first_wins = set[tuple[int, int, int]]()
        self.pivotal = Counter[int]()
        # For each winning coalition: of its orders that end with one given veto player, how many
        # have each k.
        self._ending: dict[int, Counter[int]] = {s: Counter() for s in self._winning()}
        for s in sorted(self._ending, key=int.bit_count):
            self._count(s)

    @property
    def largest_before_a_lone_veto(self) -> int:
        return max((k for m, k in self.orders if m == 1), default=1)

    def means(self, rule: ByCounts) -> dict[str, Fraction]:
        """Return the mean EW and SD of a mechanism that satisfies SF and pays by the rule."""
        unit, parts = rule
        ew = squares = 0
        for (m, k), orders in self.orders.items():
            self._game.work.spend(4 * m * product_price(bits(unit), bits(unit) + bits(orders)))
            ew += orders * min(parts(m, k))
            squares += orders * sum(part * part for part in parts(m, k))
        every = factorial(self._game.n)
        shapley_squares = sum(Fraction(x * x, c.bit_count()) for c, x in self.pivotal.items())
        sd = Fraction(squares, every * unit * unit) - Fraction(shapley_squares, every * every)
        return {"ew": Fraction(ew, every * unit), "sd": sd}

    def _winning(self) -> list[int]:
        """Return one winning coalition of each orbit. Members leave class by class."""
        found, waiting = [], [(self._game.everyone, 0)]
        while waiting:
            s, first = waiting.pop()
            self._game.work.spend(20 + 4 * len(self._classes))
            found.append(s)
            for place, c in enumerate(self._classes[first:], first):
                if s & c and self._game.v(smaller := _without_one(s, c)):
                    waiting.append((smaller, place))
        return found

    def _count(self, s: int) -> None:
        present = [c for c in self._classes if s & c]
        needed = [c for c in present if _without_one(s, c) not in self._ending]
        size, m = s.bit_count(), sum((s & c).bit_count() for c in needed)
        if not m:
            return
        ending, price = self._ending[s], 1 + self._game.n // 64
        if size == 1:
            ending[1] = 1
        elif m > 1:
            ending[m] = (m - 1) * factorial(size - 2)
        for c in present:
            if c not in needed:
                shorter = self._ending[_without_one(s, c)]
                self._game.work.spend(price * len(shorter))
                for k, orders in shorter.items():
                    ending[k] += (s & c).bit_count() * orders
        self._game.work.spend(price * (8 + 2 * len(present) + 8 * len(ending)))
        copies = prod(comb(c.bit_count(), (s & c).bit_count()) for c in present)
        ways = copies * factorial(self._game.n - size)
        for k, orders in ending.items():
            self.orders[m, k] += ways * m * orders
            self.first_wins.add((m, k, size))
        for c in needed:
            self.pivotal[c] += ways * (s & c).bit_count() * factorial(size - 1)


def _without_one(s: int, c: int) -> int:
    """Return the representative with one member fewer of a class: the highest-numbered goes."""
    return s ^ 1 << (s & c).bit_length() - 1
