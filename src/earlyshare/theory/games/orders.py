"""Coalitions and orders, up to swaps of interchangeable players.

Players are numbered from 0, a coalition is a bit mask, and a prefix is a tuple of players.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from math import comb, factorial, prod

from earlyshare import limits
from earlyshare.errors import LimitError

Prefix = tuple[int, ...]
Classes = tuple[tuple[int, ...], ...]


def coalition_of(players: Iterable[int]) -> int:
    coalition = 0
    for player in players:
        coalition |= 1 << player
    return coalition


def members(coalition: int) -> Prefix:
    return tuple(i for i in range(coalition.bit_length()) if coalition >> i & 1)


def smallest_first(coalitions: Iterable[int]) -> list[int]:
    """Order coalitions by size, and then by who is in them."""
    return sorted(coalitions, key=lambda s: (s.bit_count(), members(s)))


def subsets(players: Iterable[int]) -> list[int]:
    """List the coalitions of these players: entry k has those at the positions of k's set bits."""
    found = [0]
    for player in players:
        found += [coalition | 1 << player for coalition in found]
    return found


def by_counts(classes: Classes) -> list[int]:
    """Return a coalition for each choice of how many to take from the start of each class."""
    if prod([len(group) + 1 for group in classes]) > limits.COALITIONS:
        raise LimitError(
            f"The game has more than {limits.COALITIONS:,} coalitions up to symmetry, too "
            "many for any --max-size. Use fewer players, or more interchangeable ones."
        )
    found = [0]
    for group in classes:
        latest = found
        for player in group:
            bit = 1 << player
            latest = [coalition | bit for coalition in latest]
            found += latest
    return found


class Symmetry:
    """Classes of interchangeable players, which together make up `coalition`.

    An orbit is represented by the coalition or order that takes each class from its start.
    """

    def __init__(self, classes: Classes) -> None:
        self.classes = classes
        self.coalition = coalition_of(i for group in classes for i in group)
        self.trivial = all(len(group) == 1 for group in classes)
        self._class_of = {i: k for k, group in enumerate(classes) for i in group}
        self._orders: dict[int, list[Prefix]] = {0: [()]}
        self._orbits: dict[int, int] = {}

    @classmethod
    def none(cls, coalition: int) -> "Symmetry":
        return cls(tuple((i,) for i in members(coalition)))

    def representative(self, prefix: Prefix) -> Prefix:
        if self.trivial:
            return prefix
        unused = [iter(group) for group in self.classes]
        return tuple([next(unused[self._class_of[i]]) for i in prefix])

    @cached_property
    def coalitions(self) -> list[int]:
        """The non-empty representatives, smallest first."""
        return sorted(by_counts(self.classes)[1:], key=int.bit_count)

    def split(self, coalition: int) -> Classes:
        """Return the classes, cut down to a coalition."""
        parts = (tuple([i for i in group if coalition >> i & 1]) for group in self.classes)
        return tuple(part for part in parts if part)

    def copies(self, coalition: int) -> int:
        """Return how many coalitions a representative stands for."""
        return prod(comb(len(g), sum(coalition >> i & 1 for i in g)) for g in self.classes)

    def count(self, coalition: int) -> int:
        """Return how many representative orders a coalition has."""
        swaps = prod(factorial(len(part)) for part in self.split(coalition))
        return factorial(coalition.bit_count()) // swaps

    def orbit(self, coalition: int) -> int:
        """Return how many prefixes each representative order of a coalition stands for."""
        if coalition not in self._orbits:
            prefixes = self.copies(coalition) * factorial(coalition.bit_count())
            self._orbits[coalition] = prefixes // self.count(coalition)
        return self._orbits[coalition]

    def newcomers(self, coalition: int) -> list[int]:
        """Return the players who can be last in a representative order."""
        return [part[-1] for part in self.split(coalition)]

    def ending_with(self, coalition: int, newcomer: int) -> Iterator[Prefix]:
        return ((*prefix, newcomer) for prefix in self.orders(coalition ^ 1 << newcomer))

    def orders(self, coalition: int) -> list[Prefix]:
        if coalition not in self._orders:
            lasts = self.newcomers(coalition)
            self._orders[coalition] = [p for i in lasts for p in self.ending_with(coalition, i)]
        return self._orders[coalition]
