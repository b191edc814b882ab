"""Where a player can wait until she alone is needed, and the largest coalition that she leaves.

Weighted games are searched by sums of weights (Lemma 16), and others by their winning coalitions.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from earlyshare import limits
from earlyshare.budget import Budget
from earlyshare.theory.games.sum_counts import selections
from earlyshare.theory.games.valuations import Valuation
from earlyshare.theory.games.weighted import Weighted

from .counting import plain_symmetry, winning_coalitions

_FEW_COALITIONS = 5_000
_STEPS_PER_SIZE, _SUMS_PER_STEP = 8, 500

_Splits = dict[tuple[int, int], int]
"""From the number of partners and the weight of the rest, to a bit for each weight of partners."""


class LoneVeto(NamedTuple):
    """`coalition` needs only one of its players, and `winners` is minimal winning within it."""

    coalition: int
    winners: int


def lone_vetoes(v: Valuation, budget: Budget) -> Iterator[LoneVeto]:
    """Yield lone vetoes with ever more winners, up to the most. A solvable game has none."""
    if not isinstance(v, Weighted) or not goes_by_sums(v, budget):
        return _by_coalitions(v, budget)
    return _by_sums(v, budget) if v.unsolvable_subgame() else iter(())


def goes_by_sums(v: Weighted, budget: Budget) -> bool:
    """Return whether the coalitions are many and the sums few enough, as when it is solvable."""
    if selections(v.whole_weights) <= _FEW_COALITIONS:
        return False
    return size_by_sums(v) <= budget.max_size or not v.unsolvable_subgame()


def size_by_sums(v: Weighted) -> int:
    steps = v.size**2 * v.heaviest_loser * (1 + v.whole_quota // _SUMS_PER_STEP)
    return steps // _STEPS_PER_SIZE


def _by_coalitions(v: Valuation, budget: Budget) -> Iterator[LoneVeto]:
    symmetry = plain_symmetry(v)
    if (winning := winning_coalitions(v, symmetry, budget)) is None:
        if isinstance(v, Weighted) and selections(v.whole_weights) > limits.COALITIONS:
            budget.admit(size_by_sums(v))
        # More can be listed than a certificate's means could be checked on.
        symmetry = v.symmetry(v.everyone)
        winning = list(filter(v.__getitem__, symmetry.coalitions))
    largest_minimal: dict[int, int] = {}
    most = 1
    for coalition in winning:
        budget.seconds_left()
        smaller = (coalition ^ 1 << i for i in symmetry.newcomers(coalition))
        within = (largest_minimal[s] for s in smaller if s in largest_minimal)
        winners = largest_minimal[coalition] = max(within, key=int.bit_count, default=coalition)
        if winners.bit_count() > most and len(v.vetoers(coalition)) == 1:
            most = winners.bit_count()
            yield LoneVeto(coalition, winners)


def _by_sums(v: Weighted, budget: Budget) -> Iterator[LoneVeto]:
    weights, most = v.whole_weights, 1
    players = [i for i in range(v.size) if 0 < weights[i] < v.whole_quota]
    players.sort(key=weights.__getitem__)
    for lightest in sorted({weights[i] for i in players}):
        may_be_more = sum(weights[i] >= lightest for i in players) > most
        if may_be_more and (found := _Search(v, players, lightest, budget).beyond(most)):
            most = found.winners.bit_count()
            yield found


class _Search:
    """The waiter's partners, who win with her, weigh at least `lightest`. The rest come later.

    `players` are lightest first, and entry p of `_stages` is what the first p of them can form.
    """

    def __init__(self, v: Weighted, players: list[int], lightest: int, budget: Budget) -> None:
        self._players, self._lightest, self._quota = players, lightest, v.whole_quota
        self._weights, self._budget = [v.whole_weights[i] for i in players], budget
        self._stages: list[_Splits] = [{(0, 0): 1}]
        for weight in self._weights:
            budget.seconds_left()
            self._stages.append(self._with_player(self._stages[-1], weight))

    def beyond(self, most: int) -> LoneVeto | None:
        """Return a lone veto with as many winners as possible, if that is more than `most`."""
        weights, best = self._weights, None
        # One player of each weight can wait, and those before her are all lighter.
        firsts = sorted(set(map(weights.index, weights)))
        for k, stage in enumerate(firsts[1:], 1):
            self._budget.seconds_left()
            runner_up = weights[stage - 1]
            for (count, rest), sums in self._stages[stage].items():
                if count < most:
                    continue
                for waiter in firsts[k:]:
                    missing = self._quota - weights[waiter]
                    # The partners win with her, and so does everyone without the runner-up.
                    low = missing + max(0, runner_up - rest)
                    # She needs each partner, and without her everyone loses.
                    high = min(missing + self._lightest, self._quota - rest)
                    if low < high and (fitting := (sums >> low) & ((1 << (high - low)) - 1)):
                        most = count + 1
                        best = waiter, stage, count, rest, low + fitting.bit_length() - 1
                        break
        return None if best is None else self._traced(*best)

    def _with_player(self, splits: _Splits, weight: int) -> _Splits:
        grown, losing = defaultdict(int, splits), (1 << self._quota) - 1
        for (count, rest), sums in splits.items():
            if weight >= self._lightest and (heavier := (sums << weight) & losing):
                grown[count + 1, rest] |= heavier
            if rest + weight < self._weights[-1]:
                grown[count, rest + weight] |= sums
        return grown

    def _traced(self, waiter: int, stage: int, count: int, rest: int, total: int) -> LoneVeto:
        """Find the players who make up these numbers, from the heaviest down."""
        winners, later = 1 << self._players[waiter], 0
        for place in reversed(range(stage)):
            before, weight = self._stages[place], self._weights[place]
            if before.get((count, rest), 0) >> total & 1:
                continue
            if before.get((count, rest - weight), 0) >> total & 1:
                later, rest = later | 1 << self._players[place], rest - weight
            else:
                winners |= 1 << self._players[place]
                count, total = count - 1, total - weight
        return LoneVeto(winners | later, winners)
