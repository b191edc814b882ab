"""Games decided by sums of weights, which are counted or searched in place of coalitions."""

from collections import deque
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import accumulate, count

from earlyshare import limits
from earlyshare.errors import LimitError

from .orders import Classes, Prefix, coalition_of, members
from .sum_counts import selections
from .valuations import Valuation

_SEARCH_STEPS = 500_000

Search = Iterator[int | None]
"""It yields None for each step that finds no coalition, so that searches can take turns."""


class Sums(Valuation):
    """A 0-1 game in which only the sum of a coalition's `whole_weights` matters."""

    whole_weights: list[int]

    def _wins(self, total: int) -> bool:
        raise NotImplementedError

    def _outweighs(self, one: int, other: int) -> bool:
        """Tell whether one weight is at least the other, towards every quota."""
        raise NotImplementedError

    def _can_count(self, coalition: int) -> bool:
        raise NotImplementedError

    def _count_shapley(self, coalition: int) -> dict[int, Fraction]:
        raise NotImplementedError

    def _value(self, coalition: int) -> int:
        return int(self._wins(sum(self.whole_weights[i] for i in members(coalition))))

    def _find_vetoers(self, coalition: int) -> Prefix:
        weights, players = self.whole_weights, members(coalition)
        total = sum(weights[i] for i in players)
        if not self._wins(total):
            return ()
        return tuple([i for i in players if not self._wins(total - weights[i])])

    def _find_shapley(self, coalition: int) -> dict[int, Fraction]:
        if self._can_count(coalition):
            return self._count_shapley(coalition)
        if selections(self.whole_weights[i] for i in members(coalition)) > limits.COALITIONS:
            raise _too_many_sums()
        return super()._find_shapley(coalition)

    def null_players(self) -> Prefix:
        if self._can_count(self.everyone):
            return super().null_players()
        steps = count()

        def can_swing(i: int) -> bool:
            search = self._search(self.everyone ^ 1 << i, self.whole_weights[i])
            return _first([search], steps) is not None

        return tuple(
            i for i, weight in enumerate(self.whole_weights) if not weight or not can_swing(i)
        )

    def _find_classes(self, coalition: int) -> Classes:
        index = self.shapley(coalition) if self._can_count(coalition) else {}
        weights, steps = self.whole_weights, count()

        def are_symmetric(i: int, j: int) -> bool:
            if weights[i] == weights[j]:
                return True
            if index.get(i) != index.get(j):
                return False
            # Whoever can stand in for another, but not the other for her, has the greater index.
            if index and self._outweighs(weights[j], weights[i]):
                return True
            pairs = [(weights[i], weights[j]), (weights[j], weights[i])]
            others = coalition ^ 1 << i ^ 1 << j
            searches = [self._search(others, a, b) for a, b in pairs if not self._outweighs(b, a)]
            return _first(searches, steps) is None

        groups: list[list[int]] = []
        for j in sorted(members(coalition), key=weights.__getitem__):
            # If a player is weaker than j, so is anyone whom she outweighs.
            weaker: list[int] = []
            for group in reversed(groups):
                i = group[-1]
                if any(self._outweighs(weight, weights[i]) for weight in weaker):
                    continue
                if are_symmetric(i, j):
                    group.append(j)
                    break
                if self._outweighs(weights[j], weights[i]):
                    weaker.append(weights[i])
            else:
                groups.append([j])
        return tuple(sorted(tuple(sorted(group)) for group in groups))

    def unsolvable_subgame(self) -> int | None:
        """Return some such coalition, though not always a smallest.

        Each runner-up gets a search, and each search first tries the heaviest players who fit.
        """
        weights = self.whole_weights
        losers = [i for i in range(self.size) if not self._wins(weights[i])]
        first_with = {weights[i]: i for i in reversed(losers)}
        one_of_each = [first_with[weight] for weight in sorted(first_with, reverse=True)]
        # If anyone can be the lone veto player, then so can whoever outweighs her.
        waiters: list[int] = []
        for i in one_of_each:
            if not any(self._outweighs(weights[k], weights[i]) for k in waiters):
                waiters.append(i)

        def with_waiter(waiter: int, runner_up: int) -> Search:
            lighter = (i for i in losers if i != waiter and weights[i] <= weights[runner_up])
            for others in self._search(coalition_of(lighter), weights[waiter], spare=True):
                yield None if others is None else others | 1 << waiter

        searches = [with_waiter(i, j) for i in waiters for j in one_of_each if j != i]
        found = _first(searches, count())
        return None if found is None else self._without_spare_players(found)

    def _without_spare_players(self, coalition: int) -> int:
        for i in sorted(members(coalition), key=self.whole_weights.__getitem__):
            if self[coalition ^ 1 << i] and len(self.vetoers(coalition ^ 1 << i)) == 1:
                coalition ^= 1 << i
        return coalition

    def _search(self, among: int, joiner: int, rival: int = 0, spare: bool = False) -> Search:
        """Return coalitions that win with the joiner's weight and lose with the rival's.

        With `spare`, they hold the heaviest of `among`, and win even if any one member leaves.
        """
        players = sorted(members(among), key=self.whole_weights.__getitem__, reverse=True)
        weights = [self.whole_weights[i] for i in players]
        to_come = list(accumulate(reversed(weights), initial=0))[::-1]
        after_equals = {weight: k for k, weight in enumerate(weights, 1)}
        # An entry has the next player to decide on, and those chosen so far with their weight.
        # Its `leavers` are the weights whose loss it must bear: those that no member's outweighs.
        stack: list[tuple[int, int, int, Prefix]] = [(0, 0, 0, (0,))]
        if spare:
            stack = [(1, 1 << players[0], weights[0], (weights[0],))]
        seen = set()
        while stack:
            k, chosen, total, leavers = stack.pop()
            yield None
            if (k, total, leavers) in seen or self._wins(total + rival):
                continue
            seen.add((k, total, leavers))
            if not all(self._wins(total + to_come[k] + joiner - x) for x in leavers):
                continue
            if all(self._wins(total + joiner - x) for x in leavers):
                yield chosen
                return
            # Leave out this player and her equals or, which is tried first, take her.
            weight = weights[k]
            stack.append((after_equals[weight], chosen, total, leavers))
            if spare and not any(self._outweighs(x, weight) for x in leavers):
                leavers = (*leavers, weight)
            stack.append((k + 1, chosen | 1 << players[k], total + weight, leavers))


def _first(searches: Iterable[Search], steps: Iterator[int]) -> int | None:
    """Return the first coalition that any of the searches finds."""
    turns = deque(searches)
    while turns:
        if next(steps) > _SEARCH_STEPS:
            raise _too_many_sums()
        search = turns.popleft()
        try:
            found = next(search)
        except StopIteration:
            continue
        if found is not None:
            return found
        turns.append(search)
    return None


def _too_many_sums() -> LimitError:
    return LimitError(
        "The weights have more distinct sums than can be counted within the limit. "
        "Round them to fewer digits."
    )
