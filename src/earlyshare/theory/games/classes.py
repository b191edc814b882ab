"""Classes of games, such as the submodular ones."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from .enumeration import is_solvable
from .game import Game
from .orders import members, subsets

Inequalities = Callable[[Sequence[Any]], Iterator[Any]]
"""From the coalitions' values, in binary order, to sums and differences that must be at least 0."""


@dataclass(frozen=True)
class GameClass:
    """A named test of games.

    `fingerprint` is that of a user's code, and empty for a built-in class. A class that is linear
    in the values has `inequalities`.
    """

    name: str
    contains: Callable[[Game], bool]
    fingerprint: str = ""
    anonymous: bool = True
    inequalities: Inequalities | None = None

    @property
    def builtin(self) -> bool:
        return not self.fingerprint

    def among(self, labellings: Iterator[Game]) -> Iterator[Game]:
        """Yield the labellings of one game that belong. An anonymous class sees only the first."""
        if not self.anonymous:
            yield from filter(self.contains, labellings)
        elif self.contains(first := next(labellings)):
            yield first
            yield from labellings


def _changes_in_contribution(v: Sequence[Any]) -> Iterator[Any]:
    """Yield how much more a player adds to a coalition once another has joined it."""
    everyone = len(v) - 1
    for i, j in combinations([1 << player for player in members(everyone)], 2):
        for s in subsets(members(everyone ^ i ^ j)):
            yield (v[s | j | i] - v[s | j]) - (v[s | i] - v[s])


def _gains_from_merging(v: Sequence[Any]) -> Iterator[Any]:
    """Yield how much more two disjoint coalitions are worth together than apart."""
    everyone = len(v) - 1
    for s in range(1, everyone):
        for t in subsets(members(everyone ^ s)):
            if t > s:
                yield v[s | t] - v[s] - v[t]


def _negated(inequalities: Inequalities) -> Inequalities:
    return lambda v: (-left for left in inequalities(v))


def _linear_class(name: str, inequalities: Inequalities) -> GameClass:
    def contains(game: Game) -> bool:
        return all(left >= 0 for left in inequalities(game.v.all_values()))

    return GameClass(name, contains, inequalities=inequalities)


SOLVABLE = GameClass("solvable", is_solvable)
BUILTIN = {
    known.name: known
    for known in (
        SOLVABLE,
        _linear_class("submodular", _negated(_changes_in_contribution)),
        _linear_class("supermodular", _changes_in_contribution),
        _linear_class("subadditive", _negated(_gains_from_merging)),
        _linear_class("superadditive", _gains_from_merging),
    )
}
