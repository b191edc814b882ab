"""Classes of games, such as the submodular ones."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations

from earlyshare.rationals import Number

from .enumeration import is_solvable
from .game import Game
from .orders import members, subsets


@dataclass(frozen=True)
class GameClass:
    """A named test of games. `fingerprint` is that of a user's code, and empty if built in."""

    name: str
    contains: Callable[[Game], bool]
    fingerprint: str = ""
    anonymous: bool = True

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


def submodular(game: Game) -> bool:
    """Return whether marginal contributions never rise as a coalition grows."""
    return all(change <= 0 for change in _changes_in_contribution(game))


def supermodular(game: Game) -> bool:
    """Return whether the game is convex: marginal contributions never fall."""
    return all(change >= 0 for change in _changes_in_contribution(game))


def subadditive(game: Game) -> bool:
    """Return whether no two disjoint coalitions are worth more together than apart."""
    return all(gain <= 0 for gain in _gains_from_merging(game))


def superadditive(game: Game) -> bool:
    """Return whether no two disjoint coalitions are worth less together than apart."""
    return all(gain >= 0 for gain in _gains_from_merging(game))


SOLVABLE = GameClass("solvable", is_solvable)
BUILTIN = {"solvable": SOLVABLE} | {
    test.__name__: GameClass(test.__name__, test)
    for test in (submodular, supermodular, subadditive, superadditive)
}


def _changes_in_contribution(game: Game) -> Iterator[Number]:
    v = game.v
    for i, j in combinations([1 << player for player in range(v.size)], 2):
        for s in subsets(members(v.everyone ^ i ^ j)):
            yield (v[s | j | i] - v[s | j]) - (v[s | i] - v[s])


def _gains_from_merging(game: Game) -> Iterator[Number]:
    v = game.v
    for s in range(1, v.everyone):
        for t in subsets(members(v.everyone ^ s)):
            yield v[s | t] - v[s] - v[t]
