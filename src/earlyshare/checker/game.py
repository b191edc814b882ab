"""The game, and its coalitions and orders up to swaps of symmetric players."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import product
from math import comb, factorial, prod

from .reading import PLAYERS, Json, Number, Refused, Work, label, listed, number, require

Order = tuple[int, ...]
Classes = list[Order]


def mask(players: Iterable[int]) -> int:
    return sum([1 << i for i in players])


def cut(classes: Classes, coalition: int) -> Classes:
    return [part for c in classes if (part := tuple([i for i in c if coalition >> i & 1]))]


def count_orders(classes: Classes) -> int:
    return factorial(sum(map(len, classes))) // prod(factorial(len(c)) for c in classes)


def representative(classes: Classes) -> Callable[[Order], Order]:
    """The order in which the players of each class arrive as the class lists them."""
    class_of = {i: k for k, c in enumerate(classes) for i in c}

    def rename(order: Order) -> Order:
        require(all(i in class_of for i in order), "a row leaves the subgame of its symmetry")
        queues = [iter(c) for c in classes]
        return tuple([next(queues[class_of[i]]) for i in order])

    return cache(rename)


class Game:
    def __init__(self, record: Json, work: Work) -> None:
        self.names = [label(name) for name in listed(record["players"])]
        self.n, self.work = len(self.names), work
        if self.n > PLAYERS:
            raise Refused(f"The game has more than {PLAYERS} players, the limit.")
        self.index = {name: i for i, name in enumerate(self.names)}
        require(len(self.index) == self.n, "a player is repeated")
        self.everyone, self.cost = 2**self.n - 1, record.get("cost", False)
        require(isinstance(self.cost, bool), "cost is not true or false")
        self.zero_one = True
        self.alone: Classes = [(i,) for i in range(self.n)]
        self.twins: Classes = self.alone
        self.v: Callable[[int], Number] = cache(self._read_values(record))
        require(self.v(0) == 0 < self.v(self.everyone), "the game is constant")
        self.symmetric = cache(self._symmetric)
        self.shapley = cache(self._shapley)

    def _read_values(self, record: Json) -> Callable[[int], Number]:
        form = set(record) - {"players", "cost"}
        if form == {"winning"}:
            winning = [self.players(s) for s in listed(record["winning"])]
            self.text = " | ".join("&".join(self.names[i] for i in s) for s in winning)
            masks = list(map(mask, winning))

            def wins(s: int) -> int:
                self.work.spend(len(masks) >> 6)
                return int(any(w & s == w for w in masks))

            return wins
        if form == {"quota", "weights"}:
            quota, weights = number(record["quota"]), list(map(number, listed(record["weights"])))
            require(len(weights) == self.n and min(weights) >= 0, "the weights are wrong")
            self.text = f"[{quota}; {','.join(map(str, weights))}]"
            self.twins = [tuple(i for i in range(self.n) if weights[i] == w) for w in set(weights)]
            unit = self.work.common_denominator(weights)
            whole = [int(w * unit) for w in weights]
            return lambda s: int(sum(w for i, w in enumerate(whole) if s >> i & 1) >= quota * unit)
        require(form == {"binary"}, "the game is in no known form")
        values = [0, *map(number, listed(record["binary"]))]
        require(len(values) == 2**self.n, "the values are not one for each coalition")
        self.work.spend(self.n * len(values))
        grows = (x <= values[s | 1 << i] for s, x in enumerate(values) for i in range(self.n))
        require(all(grows), "the game is not monotone")
        self.levels = sorted(set(values))
        self.zero_one = self.levels == [0, 1]
        self.text = "binary:" + ",".join(record["binary"])
        return values.__getitem__

    def players(self, names: Json) -> Order:
        require(all(name in self.index for name in listed(names)), "a player is not in the game")
        require(len(set(names)) == len(names), "a player is repeated")
        return tuple([self.index[name] for name in names])

    def show(self, order: Order) -> str:
        return "-".join(self.names[i] for i in order)

    def critical(self, order: Order, level: Number = 1) -> list[int]:
        """The positions of those needed when the order's value first reaches the level."""
        s = 0
        for length, newcomer in enumerate(order, 1):
            s |= 1 << newcomer
            if self.v(s) >= level:
                return [k for k in range(length) if self.v(s ^ 1 << order[k]) < level]
        return []

    def _symmetric(self, i: int, j: int, coalition: int) -> bool:
        without = self.v(coalition ^ 1 << i)
        if without != self.v(coalition ^ 1 << j):
            return False
        if not without or any(i in c and j in c for c in self.twins):
            return True
        others = self.coalitions(cut(self.twins, coalition ^ 1 << i ^ 1 << j))
        return all(self.v(s | 1 << i) == self.v(s | 1 << j) for s, _ in others)

    def _shapley(self, i: int, coalition: int) -> Fraction:
        n, total = coalition.bit_count(), Fraction(0)
        for s, copies in self.coalitions(cut(self.twins, coalition ^ 1 << i)):
            if gain := self.v(s | 1 << i) - self.v(s):
                total += copies * gain * factorial(s.bit_count()) * factorial(n - 1 - s.bit_count())
        return total / factorial(n)

    def symmetry(self, record: Json, coalition: int | None = None) -> Classes:
        """Classes whose players are checked to be symmetric in the subgame that they make up."""
        everyone = mask(self.players([name for c in listed(record) for name in listed(c)]))
        require(coalition in (None, everyone), "a symmetry does not list the right players")
        classes = [self.players(c) for c in record]
        for c in classes:
            symmetric = all(self.symmetric(c[0], j, everyone) for j in c[1:])
            require(c and symmetric, f"{self.show(c)} are not symmetric")
        return classes

    def coalitions(self, classes: Classes) -> Iterator[tuple[int, int]]:
        """One coalition from each orbit, with the orbit's size."""
        self.work.spend(prod(len(c) + 1 for c in classes))
        starts = [[(mask(c[:k]), comb(len(c), k)) for k in range(len(c) + 1)] for c in classes]
        for choice in product(*starts):
            yield sum([s for s, _ in choice]), prod([copies for _, copies in choice])

    def orders(self, classes: Classes, gaining: bool = False) -> list[Order]:
        """One order of the classes' players from each orbit; optionally, if its last adds value."""
        s = mask(i for c in classes for i in c)
        found: list[Order] = []
        for last in (c[-1] for c in classes if not gaining or self.v(s ^ 1 << c[-1]) < self.v(s)):
            rest = cut(classes, s ^ 1 << last)
            self.work.spend(count_orders(rest) * s.bit_count())
            growing: list[tuple[Order, Order]] = [((), (0,) * len(rest))]
            for _ in range(s.bit_count() - 1):
                growing = [
                    ((*order, c[used[k]]), (*used[:k], used[k] + 1, *used[k + 1 :]))
                    for order, used in growing
                    for k, c in enumerate(rest)
                    if used[k] < len(c)
                ]
            found += [(*order, last) for order, _ in growing]
        return found
