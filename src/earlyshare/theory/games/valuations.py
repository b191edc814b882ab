"""Value functions: from a coalition's bit mask to its exact value."""

from collections.abc import Iterable, Sequence
from copy import copy
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise

from earlyshare.rationals import Number

from .arrivals import UNIFORM, Law
from .orders import (
    Classes,
    Prefix,
    Symmetry,
    by_counts,
    coalition_of,
    members,
    smallest_first,
    subsets,
)
from .shapley import shapley_under, uniform_shapley


class Valuation(dict[int, Number]):
    """`v[coalition]` is computed on first use. Subclasses say how, for uniform arrivals.

    The players arrive by the `law`, which `classes` and `shapley` follow.
    """

    zero_one = True
    law = UNIFORM
    _plain: "Valuation | None" = None

    def __init__(self, size: int) -> None:
        self.size = size
        self.everyone = (1 << size) - 1
        self._classes: dict[int, Classes] = {}
        self._shapley: dict[int, dict[int, Fraction]] = {}
        self._vetoers: dict[int, Prefix] = {}
        self._class_of: dict[int, dict[int, Prefix]] = {}
        self._by_counts: dict[Classes, tuple[Number, ...]] = {}

    def __missing__(self, coalition: int) -> Number:
        value = self[coalition] = self._value(coalition)
        return value

    def _value(self, coalition: int) -> Number:
        raise NotImplementedError

    def all_values(self) -> list[Number]:
        """Return each coalition's value, by bit mask from the empty one."""
        return [self[s] for s in range(self.everyone + 1)]

    @property
    def uniform(self) -> bool:
        """Whether all orders are equally likely, as blocks, chains and solvability take them."""
        return self.law.uniform

    @property
    def plain(self) -> "Valuation":
        """The same values, under uniform arrivals."""
        return self if self._plain is None else self._plain

    def under(self, law: Law) -> "Valuation":
        """Return the same values, in the same form, under another law of arrival."""
        if law.uniform:
            return self.plain
        twin = copy(self.plain)
        Valuation.__init__(twin, self.size)
        twin.law, twin._plain = law, self.plain
        return twin

    def restrict(self, players: Sequence[int]) -> "Valuation":
        """Return the subgame's values, renumbered, with no trace of the others or of the law."""
        raise NotImplementedError

    def _symmetric(self, i: int, j: int, coalition: int) -> bool:
        others = subsets(members(coalition ^ 1 << i ^ 1 << j))
        return all(self[s | 1 << i] == self[s | 1 << j] for s in others)

    def layers(self) -> Sequence[tuple[Number, "Valuation"]]:
        """Return the 0-1 games [v >= t], each with its weight in this game."""
        return [(1, self)]

    def layers_between(self, low: Number, high: Number) -> Sequence[tuple[Number, "Valuation"]]:
        """Return the layers that are won when the value rises from one of its levels to another."""
        return self.layers()[self._layers_up_to[low] : self._layers_up_to[high]]

    @cached_property
    def _layers_up_to(self) -> dict[Number, int]:
        levels = accumulate((weight for weight, _ in self.layers()), initial=0)
        return {level: count for count, level in enumerate(levels)}

    def classes(self, coalition: int) -> Classes:
        """Return the players of a subgame, grouped with those whom it and the law treat alike."""
        if coalition not in self._classes:
            find = self._find_classes if self.uniform else self.plain.classes
            self._classes[coalition] = self.law.refine(find(coalition))
        return self._classes[coalition]

    def _find_classes(self, coalition: int) -> Classes:
        groups: list[list[int]] = []
        for j in members(coalition):
            without = self[coalition ^ 1 << j]
            for group in groups:
                i = group[0]
                if self[coalition ^ 1 << i] != without:
                    continue
                # Two players who each have a veto are symmetric, with no need for a search.
                if not without or self._symmetric(i, j, coalition):
                    group.append(j)
                    break
            else:
                groups.append([j])
        return tuple(map(tuple, groups))

    def class_of(self, coalition: int) -> dict[int, Prefix]:
        """Return each player's class in a subgame."""
        if coalition not in self._class_of:
            classes = self.classes(coalition)
            self._class_of[coalition] = {i: group for group in classes for i in group}
        return self._class_of[coalition]

    def values_by_counts(self, classes: Classes) -> tuple[Number, ...]:
        """Return what so many players of each class are worth.

        The first class's count runs fastest.
        """
        if classes not in self._by_counts:
            self._by_counts[classes] = tuple(map(self.__getitem__, by_counts(classes)))
        return self._by_counts[classes]

    def symmetry(self, coalition: int) -> Symmetry:
        return Symmetry(self.classes(coalition))

    def shapley(self, coalition: int) -> dict[int, Fraction]:
        """Return a subgame's Shapley value: what each player adds, in the mean under the law."""
        if coalition not in self._shapley:
            if self.uniform:
                self._shapley[coalition] = self._find_shapley(coalition)
            else:
                self._shapley[coalition] = shapley_under(self.law, self, self.symmetry(coalition))
        return self._shapley[coalition]

    def _find_shapley(self, coalition: int) -> dict[int, Fraction]:
        return uniform_shapley(self, self.symmetry(coalition))

    def null_players(self) -> Prefix:
        return tuple(sorted(i for i, value in self.shapley(self.everyone).items() if not value))

    def vetoers(self, coalition: int) -> Prefix:
        """Return the veto players: those without whom the coalition is worth less."""
        if coalition not in self._vetoers:
            self._vetoers[coalition] = self._find_vetoers(coalition)
        return self._vetoers[coalition]

    def _find_vetoers(self, coalition: int) -> Prefix:
        value = self[coalition]
        return tuple([i for i in members(coalition) if self[coalition ^ 1 << i] < value])

    def unsolvable_subgame(self) -> int | None:
        """Return, in a 0-1 game, a coalition whose only veto player cannot win alone.

        It is a smallest one, except in a voting game that is too large for that to be found.
        """
        for coalition in self.symmetry(self.everyone).coalitions:
            if self[coalition]:
                vetoers = self.vetoers(coalition)
                if len(vetoers) == 1 and not self[1 << vetoers[0]]:
                    return coalition
        return None


class Winning(Valuation):
    """A 0-1 game given by coalitions that win."""

    def __init__(self, size: int, coalitions: Iterable[int]) -> None:
        super().__init__(size)
        self.minimal: list[int] = []
        for coalition in smallest_first(set(coalitions)):
            if not self._value(coalition):
                self.minimal.append(coalition)

    def _value(self, coalition: int) -> Number:
        for winner in self.minimal:
            if winner & coalition == winner:
                return 1
        return 0

    def restrict(self, players: Sequence[int]) -> Valuation:
        outside = ~coalition_of(players)
        kept = (s for s in self.minimal if not s & outside)
        renumbered = (coalition_of(k for k, i in enumerate(players) if s >> i & 1) for s in kept)
        return Winning(len(players), renumbered)

    def _symmetric(self, i: int, j: int, coalition: int) -> bool:
        pair = 1 << i | 1 << j
        # A swap moves only the coalitions that hold just one of the two.
        moved = {s for s in self.minimal if s & coalition == s and s & pair not in (0, pair)}
        return all(s ^ pair in moved for s in moved)


class Table(Valuation):
    """A game given by the value of every coalition, the empty one first."""

    zero_one = False

    def __init__(self, entries: Sequence[Number]) -> None:
        super().__init__(len(entries).bit_length() - 1)
        self.entries = entries
        self._layers: list[tuple[Number, Valuation]] = []

    def _value(self, coalition: int) -> Number:
        return self.entries[coalition]

    def restrict(self, players: Sequence[int]) -> Valuation:
        return tabulated([self.entries[s] for s in subsets(players)])

    def layers(self) -> Sequence[tuple[Number, Valuation]]:
        if not self._layers:
            levels = sorted(set(self.entries))
            steps = pairwise(levels)
            self._layers = [(high - low, _Layer(self, high)) for low, high in steps]
        return self._layers


class _Layer(Valuation):
    def __init__(self, whole: Valuation, level: Number) -> None:
        super().__init__(whole.size)
        self._whole, self._level = whole, level

    def _value(self, coalition: int) -> Number:
        return int(self._whole[coalition] >= self._level)

    def restrict(self, players: Sequence[int]) -> Valuation:
        return tabulated([self[s] for s in subsets(players)])


def tabulated(entries: Sequence[Number]) -> Valuation:
    """Return a monotone table as a valuation, recognised as 0-1 if it is."""
    if not set(entries) <= {0, 1}:
        return Table(entries)
    size, winning = len(entries).bit_length() - 1, [s for s, x in enumerate(entries) if x]
    larger = {s | 1 << i for i in range(size) for s in winning if not s >> i & 1}
    return Winning(size, set(winning) - larger)
