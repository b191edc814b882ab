"""The game: its values, who is needed or symmetric, and its Shapley value."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, lru_cache
from math import factorial, prod

from ..bookkeeping.quoting import player_text
from .arrivals import UNIFORM, Chances, Law, read_law
from .reading import (
    PLAYERS,
    Json,
    Number,
    Refused,
    Rejected,
    flag,
    label,
    listed,
    number,
    numbers,
    require,
)
from .symmetry import Classes, Order, coalitions, cut, mask, members, orders, union
from .work import Work

LocalGame = tuple[Order, tuple[Number, ...], Law]
Vote = tuple[str, Callable[[int], Number]]
"""A voting game's text, and its values."""


class Game:
    """A monotone game, with the values `v(coalition)`. `levels` lists them, rising from 0.

    Symmetry, local games and the Shapley value follow the `law` of arrival. Blocks, chains and
    whatever else takes all orders as equally likely must first ask whether it is `uniform`.
    """

    def __init__(self, record: Json, work: Work) -> None:
        self.work = work
        self.names = [label(name) for name in listed(record["players"])]
        self.n = len(self.names)
        if self.n > PLAYERS:
            raise Refused(f"The game has more than {PLAYERS} players, the limit.")
        self.index = {name: i for i, name in enumerate(self.names)}
        require(len(self.index) == self.n, "a player is repeated")
        self.everyone = 2**self.n - 1
        self.cost = flag(record.get("cost", False), "cost")
        self.alone: Classes = [(i,) for i in range(self.n)]
        self.levels: list[Number] = [0, 1]
        self._equal_weights: Classes = self.alone
        self._winning: list[int] = []
        # The quota and weights, in whole numbers, of each vote that the game is made of.
        self.houses: list[tuple[int, list[int]]] = []
        work.begin_statement()
        self.law = read_law(record.get("arrivals", "uniform"), self.n)
        self.uniform = self.law == UNIFORM
        self._players = cache(self._read_players)
        self.chances = Chances(self.law, work)
        self.v: Callable[[int], Number] = cache(self._read_values(record))
        require(self.v(0) == 0 < self.v(self.everyone), "the game is constant")
        self.zero_one = self.levels == [0, 1]
        self.needed = cache(self._needed)
        self.symmetric = cache(self._symmetric)
        self.classes = cache(self._classes)
        self.shapley = cache(self._shapley)
        self._gaining_orders = lru_cache(maxsize=64)(self._list_gaining_orders)
        self._values_by_counts = cache(self._list_values_by_counts)

    def _read_values(self, record: Json) -> Callable[[int], Number]:
        form = set(record) - {"players", "cost", "arrivals"}
        if form == {"winning"}:
            return self._read_winning(record["winning"])
        if form in ({"quota", "weights"}, {"all"}, {"any"}):
            self._equal_weights = [tuple(range(self.n))]
            self.text, wins = self._read_vote({key: record[key] for key in form})
            return wins
        require(form == {"binary"}, "the game is in no known form")
        return self._read_table([0, *numbers(record["binary"])])

    def _read_winning(self, record: Json) -> Callable[[int], Number]:
        winning = [self.players(s) for s in listed(record)]
        shown = list(map(player_text, self.names))
        self.text = " | ".join("&".join(shown[i] for i in s) for s in winning)
        self._winning = masks = list(map(mask, winning))

        def wins(s: int) -> int:
            self.work.spend(8 + len(masks) // 8)
            return int(any(w & s == w for w in masks))

        return wins

    def _read_vote(self, record: Json) -> Vote:
        """Read a quota with weights, or a list of votes of which all, or any one, must be won."""
        if set(record) == {"quota", "weights"}:
            return self._read_weights(number(record["quota"]), numbers(record["weights"]))
        require(set(record) in ({"all"}, {"any"}), "the game is in no known form")
        sign, outcome = (" & ", all) if "all" in record else (" | ", any)
        parts = listed(*record.values())
        require(len(parts) > 1, "fewer than two games are joined")
        texts, votes = zip(*map(self._read_vote, self.work.each(parts, 8 + self.n)), strict=True)
        shown = [x if "quota" in part else f"({x})" for x, part in zip(texts, parts, strict=True)]
        return sign.join(shown), lambda s: int(outcome(wins(s) for wins in votes))

    def _read_weights(self, quota: Number, weights: tuple[Number, ...]) -> Vote:
        require(len(weights) == self.n and min(weights) >= 0, "the weights are wrong")
        _, (least, *whole) = self.work.whole_numbers([quota, *weights])
        self.houses.append((least, whole))
        self._equal_weights = [
            tuple(i for i in c if whole[i] == weight)
            for c in self._equal_weights
            for weight in {whole[i] for i in c}
        ]
        price = 8 + self.n * (1 + max(whole).bit_length() // 1000) // 3

        def wins(s: int) -> int:
            self.work.spend(price)
            return int(sum([w for i, w in enumerate(whole) if s >> i & 1]) >= least)

        return f"[{quota}; {','.join(map(str, weights))}]", wins

    def _read_table(self, values: list[Number]) -> Callable[[int], Number]:
        require(len(values) == 2**self.n, "the values are not one for each coalition")
        self.work.notice(set(values))
        for s in self.work.each(range(len(values)), 2 * self.n):
            grows = all(values[s] <= values[s | 1 << i] for i in range(self.n))
            require(grows, "the game is not monotone")
        self.levels = sorted(set(values))
        self.text = "binary:" + ",".join(map(str, values[1:]))
        return values.__getitem__

    def players(self, names: Json) -> Order:
        """Read a list of distinct players."""
        return self._players(*listed(names))

    def _read_players(self, *names: Json) -> Order:
        order = tuple([self.index.get(name, -1) for name in names])
        require(-1 not in order, "a player is not in the game")
        require(len(set(order)) == len(order), "a player is repeated")
        return order

    def show(self, order: Order) -> str:
        return "-".join(player_text(self.names[i]) for i in order)

    def symmetry(self, record: Json, coalition: int | None = None) -> Classes:
        """Read classes of players, and check that they are symmetric in the subgame of them all."""
        everyone = mask(self.players([name for c in listed(record) for name in listed(c)]))
        require(coalition in (None, everyone), "a symmetry does not list the right players")
        classes = [self.players(c) for c in record]
        for c in classes:
            require(c, "a class of symmetric players is empty")
            if not all(self.symmetric(c[0], j, everyone) for j in c[1:]):
                raise Rejected(f"{self.show(c)} are not symmetric")
        return classes

    def gain(self, order: Order) -> Number:
        """Return what the order's last arrival adds."""
        s = mask(order)
        return self.v(s) - self.v(s ^ 1 << order[-1])

    def mean_added_last(self, i: int, coalition: int) -> Fraction:
        """Return what she adds as the last arrival, times the probability of that (Lemma 3)."""
        adds = self.v(coalition) - self.v(coalition ^ 1 << i)
        return adds * self.chances.of_last(i, coalition)

    def gaining_orders(self, classes: Classes) -> list[Order]:
        """List the representative orders of the classes' players whose last arrival adds value."""
        return self._gaining_orders(*classes)

    def _list_gaining_orders(self, *each_class: Order) -> list[Order]:
        classes = list(each_class)
        s = union(classes)
        lasts = [c[-1] for c in classes if self.v(s ^ 1 << c[-1]) < self.v(s)]
        return [(*p, i) for i in lasts for p in orders(cut(classes, s ^ 1 << i), self.work)]

    def critical(self, order: Order) -> list[int]:
        """Return the positions of those who are needed when the order first wins a 0-1 game."""
        s = 0
        for newcomer in order:
            s |= 1 << newcomer
            if self.v(s):
                needed = self.needed(s, 1)
                return [k for k, i in enumerate(order) if needed >> i & 1]
        return []

    def minimal_critical_prefix(self, order: Order, level: Number) -> int:
        """Return the last player, with as few of the first as she needs to reach the level."""
        s = 1 << order[-1]
        for i in order:
            if self.v(s) >= level:
                break
            s |= 1 << i
        return s

    def is_null(self, i: int, coalition: int) -> bool:
        # In a monotone game, only a null player has the Shapley value 0.
        return self.v(coalition) == self.v(coalition ^ 1 << i) and not self.shapley(i, coalition)

    def local_game(self, order: Order) -> LocalGame:
        """Return a key that two orders share exactly if their subgames agree by position.

        It holds the class of symmetric players at each position, with classes numbered as they
        first arrive, the value of each way to take some players from each class, and their law.
        """
        self.work.spend(6 + len(order))
        class_of = {i: c for c in self.classes(mask(order)) for i in c}
        arriving = [class_of[i] for i in order]
        numbered = {c: k for k, c in enumerate(dict.fromkeys(arriving))}
        values = self._values_by_counts(tuple(numbered))
        self.work.spend(len(values) // (32 if self.zero_one else 1))
        return tuple([numbered[c] for c in arriving]), values, self.law.among(order)

    def _list_values_by_counts(self, classes: tuple[Order, ...]) -> tuple[Number, ...]:
        self.work.spend(8 + prod(len(c) + 1 for c in classes) // 2)
        subsets = [0]
        for c in classes:
            starts = [mask(c[:k]) for k in range(len(c) + 1)]
            subsets = [s | start for start in starts for s in subsets]
        return tuple(map(self.v, subsets))

    def _needed(self, coalition: int, level: Number) -> int:
        """Return the members without whom the coalition is worth less than the level."""
        self.work.spend(8 + self.n)
        return mask(i for i in members(coalition) if self.v(coalition ^ 1 << i) < level)

    def _symmetric(self, i: int, j: int, coalition: int) -> bool:
        """Return whether swapping two players keeps the law, and the values in the coalition."""
        self.work.spend(8 + self.n // 8)
        v, pair = self.v, 1 << i | 1 << j
        if self.law.weight(i) != self.law.weight(j):
            return False
        if v(coalition ^ 1 << i) != v(coalition ^ 1 << j):
            return False
        both_have_a_veto = v(coalition ^ 1 << i) == 0
        if both_have_a_veto or any(i in c and j in c for c in self._equal_weights):
            return True
        if self._winning:
            within = (w for w in self.work.each(self._winning, 1) if w & coalition == w)
            return all(v(w ^ pair) for w in within if (w & pair).bit_count() == 1)
        others = coalitions(cut(self._equal_weights, coalition ^ pair), self.work)
        return all(v(s | 1 << i) == v(s | 1 << j) for s, _ in others)

    def _classes(self, coalition: int) -> Classes:
        """Group the members into classes of players who are symmetric within the coalition."""
        self.work.spend(8 + self.n)
        groups: list[list[int]] = []
        for j in members(coalition):
            group = next((g for g in groups if self.symmetric(g[0], j, coalition)), None)
            if group is None:
                groups.append([j])
            else:
                group.append(j)
        return list(map(tuple, groups))

    def _shapley(self, i: int, coalition: int) -> Fraction:
        n = coalition.bit_count()
        self.work.spend(16 + 4 * self.n)
        self.work.spend_on_long_fractions(n)
        alike = self.law.refine(cut(self._equal_weights, coalition ^ 1 << i))
        before = coalitions(alike, self.work)
        gains = ((s, copies * (self.v(s | 1 << i) - self.v(s))) for s, copies in before)
        if not self.uniform:
            chance = self.chances.of_following
            mean = self.work.total([gain * chance(i, s, coalition) for s, gain in gains if gain])
            self.work.notice([mean])
            return mean
        gains_by_size: list[Number] = [0] * n
        for s, gain in gains:
            gains_by_size[s.bit_count()] += gain
        total = sum(x * factorial(k) * factorial(n - 1 - k) for k, x in enumerate(gains_by_size))
        return Fraction(total, factorial(n))
