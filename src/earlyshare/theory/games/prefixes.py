"""The prefixes that a question has to look at."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import factorial

from .orders import Prefix, Symmetry
from .valuations import Valuation


@dataclass(frozen=True)
class PrefixSet:
    """Representative orders of a subgame's coalitions.

    `top` keeps only the subgame's own coalition. `settled` leaves out the orders whose newcomer
    adds no value, which is enough when such an arrival changes no share.
    """

    v: Valuation
    symmetry: Symmetry
    settled: bool = False
    top: bool = False

    @property
    def coalitions(self) -> list[int]:
        return [self.symmetry.coalition] if self.top else self.symmetry.coalitions

    def orders(self, coalition: int) -> list[Prefix]:
        if not self.settled:
            return self.symmetry.orders(coalition)
        return [
            p for i in self._gainers(coalition) for p in self.symmetry.ending_with(coalition, i)
        ]

    def count(self, coalition: int) -> int:
        if not self.settled:
            return self.symmetry.count(coalition)
        return sum(self.symmetry.count(coalition ^ 1 << i) for i in self._gainers(coalition))

    def __iter__(self) -> Iterator[tuple[int, Prefix]]:
        """Yield each prefix with its coalition, shortest first."""
        return ((s, prefix) for s in self.coalitions for prefix in self.orders(s))

    def outcomes(self) -> Iterator[tuple[Fraction, list[Prefix]]]:
        """Yield the prefixes that fix the final shares, in groups with the probability of each."""
        v, whole = self.v, self.symmetry.coalition
        for s in self.coalitions if self.settled else [whole]:
            if v[s] == v[whole] and (orders := self.orders(s)):
                for group in [orders] if v.uniform else [[order] for order in orders]:
                    yield self.symmetry.orbit(s) * v.law.chance_of_start(group[0], whole), group

    def size(self) -> int:
        """Return the number of shares that a model over these prefixes touches."""
        whole = self.symmetry.coalition
        full = whole.bit_count() * self.symmetry.count(whole)
        if full > factorial(12):
            return full
        return max(full, sum(s.bit_count() * self.count(s) for s in self.coalitions))

    def _gainers(self, coalition: int) -> list[int]:
        if not (value := self.v[coalition]):
            return []
        return [i for i in self.symmetry.newcomers(coalition) if self.v[coalition ^ 1 << i] < value]
