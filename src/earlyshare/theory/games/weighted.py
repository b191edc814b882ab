"""Weighted voting games, alone or joined as in a double majority."""

from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from math import ceil, gcd, lcm, prod

from earlyshare.rationals import Number

from .orders import members
from .sum_counts import can_count, shapley_by_weight
from .sums import Sums
from .valuations import Valuation

_LISTED_PLAYERS = 12


class Weighted(Sums):
    """A coalition wins when its weight reaches the quota.

    `whole_weights` and `whole_quota` give the same game in the least whole numbers of that ratio.
    """

    def __init__(self, quota: Number, weights: Sequence[Number]) -> None:
        super().__init__(len(weights))
        self.quota, self.weights = quota, tuple(weights)
        common = lcm(*(weight.denominator for weight in weights))
        unit = Fraction(gcd(*(int(weight * common) for weight in weights)) or 1, common)
        self.whole_weights = [weight // unit for weight in weights]
        self.whole_quota = ceil(quota / unit)

    def __str__(self) -> str:
        return f"[{self.quota}; {','.join(map(str, self.weights))}]"

    @property
    def houses(self) -> tuple["Weighted", ...]:
        """The weighted games that it is made of."""
        return (self,)

    @property
    def heaviest_loser(self) -> int:
        """The greatest whole weight that does not win alone."""
        return max((w for w in self.whole_weights if w < self.whole_quota), default=0)

    def restrict(self, players: Sequence[int]) -> "Weighted":
        return Weighted(self.quota, [self.weights[i] for i in players])

    def _wins(self, total: int) -> bool:
        return total >= self.whole_quota

    def _outweighs(self, one: int, other: int) -> bool:
        return one >= other

    def _voting_weights(self, coalition: int) -> list[int]:
        return [self.whole_weights[i] for i in members(coalition) if self.whole_weights[i]]

    def _can_count(self, coalition: int) -> bool:
        weights = self._voting_weights(coalition)
        return can_count(weights, min(self.whole_quota, sum(weights) + 1))

    def _count_shapley(self, coalition: int) -> dict[int, Fraction]:
        weights, quota = self._voting_weights(coalition), self.whole_quota
        too_many = len(weights) + 1
        index = shapley_by_weight(weights, lambda total: too_many if total < quota else 0)
        return {i: index.get(self.whole_weights[i], Fraction(0)) for i in members(coalition)}

    def unsolvable_subgame(self) -> int | None:
        """Find the fewest who lose, but win with the heaviest even if one of them leaves."""
        if not self._can_count(self.everyone):
            return super().unsolvable_subgame()
        weights, quota, heaviest = self.whole_weights, self.whole_quota, self.heaviest_loser
        lighter = [i for i in range(self.size) if weights[i] < heaviest]
        # For each losing total, the fewest of the players so far who make it up.
        smallest = {0: 0}
        others: int | None = None
        for runner_up in sorted(lighter, key=weights.__getitem__):
            for total, rest in list(smallest.items()):
                grown, weight = rest | 1 << runner_up, total + weights[runner_up]
                if weight >= quota:
                    continue
                # If the coalition can spare the runner-up, it can spare anyone lighter.
                if total + heaviest >= quota:
                    others = min(others or grown, grown, key=int.bit_count)
                smallest[weight] = min(smallest.get(weight, grown), grown, key=int.bit_count)
        return None if others is None else others | 1 << weights.index(heaviest)


class Joined(Sums):
    """A coalition must win in all of the parts, or in any one.

    A player's weights in the several houses are packed into one number, in fields that no sum
    overflows. So adding two numbers adds the weights house by house.
    """

    def __init__(self, needs_all: bool, parts: Sequence["Weighted | Joined"]) -> None:
        super().__init__(parts[0].size)
        self.needs_all, self.parts = needs_all, tuple(parts)
        self.houses: tuple[Weighted, ...] = tuple(house for part in parts for house in part.houses)
        largest = max(max(sum(house.whole_weights), house.whole_quota) for house in self.houses)
        self._width = largest.bit_length() + 2
        columns = [house.whole_weights for house in self.houses]
        self.whole_weights = [self._packed(weights) for weights in zip(*columns, strict=True)]
        # A field's top bit survives a subtraction exactly if the field was large enough.
        self._tops = self._packed([1 << (self._width - 1)] * len(columns))
        self._to_tops = self._tops - self._packed([house.whole_quota for house in self.houses])
        self._outcomes: dict[int, bool] = {}

    def __str__(self) -> str:
        texts = [f"({part})" if isinstance(part, Joined) else str(part) for part in self.parts]
        return (" & " if self.needs_all else " | ").join(texts)

    def restrict(self, players: Sequence[int]) -> "Weighted | Joined":
        parts = [part.restrict(players) for part in self.parts]
        if not self.needs_all:
            # No game is read whose quota is out of reach, and a subgame may be saved.
            parts = [part for part in parts if part[part.everyone]] or parts
        return Joined(self.needs_all, parts) if len(parts) > 1 else parts[0]

    def passes(self, votes: Sequence[bool]) -> bool:
        """Return the outcome, given that in each of the `houses`."""
        outcomes = []
        for part in self.parts:
            own, votes = votes[: len(part.houses)], votes[len(part.houses) :]
            outcomes.append(part.passes(own) if isinstance(part, Joined) else own[0])
        return all(outcomes) if self.needs_all else any(outcomes)

    def _packed(self, fields: Sequence[int]) -> int:
        return sum(field << k * self._width for k, field in enumerate(fields))

    def _wins(self, total: int) -> bool:
        reached = (total + self._to_tops) & self._tops
        if reached not in self._outcomes:
            tops = [(k + 1) * self._width - 1 for k in range(len(self.houses))]
            self._outcomes[reached] = self.passes([bool(reached >> top & 1) for top in tops])
        return self._outcomes[reached]

    def _outweighs(self, one: int, other: int) -> bool:
        return (one + self._tops - other) & self._tops == self._tops

    def _columns(self, coalition: int) -> list[list[int]]:
        players = members(coalition)
        return [[house.whole_weights[i] for i in players] for house in self.houses]

    def _can_count(self, coalition: int) -> bool:
        unequal = [column for column in self._columns(coalition) if len(set(column)) > 1]
        sums = prod(sum(column) + 1 for column in unequal)
        return can_count([self.whole_weights[i] for i in members(coalition)], sums)

    def _count_shapley(self, coalition: int) -> dict[int, Fraction]:
        # Coalitions are counted by size anyway, so a house of equal votes adds no sums.
        columns = self._columns(coalition)
        per_head = self._packed([votes[0] if len(set(votes)) == 1 else 0 for votes in columns])
        weights = {i: self.whole_weights[i] - per_head for i in members(coalition)}
        sizes = range(len(weights) + 1)

        @cache
        def fewest(total: int) -> int:
            return bisect_left(sizes, True, key=lambda size: self._wins(total + size * per_head))

        index = shapley_by_weight(list(weights.values()), fewest)
        return {i: index[weight] for i, weight in weights.items()}

    def unsolvable_subgame(self) -> int | None:
        if self.size <= _LISTED_PLAYERS:
            return Valuation.unsolvable_subgame(self)
        return super().unsolvable_subgame()


Voting = Weighted | Joined
