"""The smallest solvable game that fails a theorem's conditions, and so is left out (Lemma 26)."""

from collections.abc import Iterator
from typing import NamedTuple

from earlyshare.budget import Budget
from earlyshare.proofs.certificates.theorems import statement
from earlyshare.storing import Record
from earlyshare.theory.formulas.tree import variables

from .conditions import holds_at
from .values import Values, in_checkers_letters, values_for

_EVALUATIONS = 60_000
"""Every entry is tried, size by size, until about so many have been."""

_MOST_PLAYERS = 10**300


class Entry(NamedTuple):
    """A critical player's place at an order's first win."""

    rank: int
    critical: int
    minimal: int
    arrived: int


class Omission(NamedTuple):
    """An entry that fails a condition `at` some values. It may be known to be the smallest."""

    entry: Entry
    at: Values
    is_smallest: bool

    def record(self) -> Record:
        """Return what a theorem holds under the key "left_out"."""
        return self.entry._asdict() | {"at": {name: str(x) for name, x in self.at.items()}}


def smallest_left_out(record: Record, budget: Budget) -> Omission | None:
    """Return an entry that fails a condition, in as few players as the search finds."""
    search, fewer = _Search(record, budget), 1
    while search.evaluations < _EVALUATIONS:
        if found := search.among(fewer + 1, every=True):
            return found
        fewer += 1
    # Double the number of players until one of a few entries fails, and then bisect.
    more = 2 * fewer
    while not (found := search.among(more)):
        fewer, more = more, 2 * more
        if more > _MOST_PLAYERS:
            return None
    while fewer + 1 < found.entry.arrived:
        middle = (fewer + found.entry.arrived) // 2
        if smaller := search.among(middle):
            found = smaller
        else:
            fewer = middle
    return found


class _Search:
    def __init__(self, record: Record, budget: Budget) -> None:
        theorem = statement(record)
        self._conditions, self._samples = theorem.conditions, values_for(theorem)
        self._used = set().union(*map(variables, theorem.conditions))
        self._budget, self.evaluations = budget, 0

    def among(self, players: int, every: bool = False) -> Omission | None:
        """Try `every` entry of a first win by so many players, or only the extreme ones."""
        self._budget.seconds_left()
        for entry in self._entries(players, every):
            for values in self._samples if every else self._samples[:4]:
                self.evaluations += 1
                point = in_checkers_letters(values) | entry._asdict()
                if any(holds_at(condition, point) is False for condition in self._conditions):
                    return Omission(entry, values, is_smallest=every and not values)
        return None

    def _entries(self, arrived: int, every: bool) -> Iterator[Entry]:
        """Null players lengthen a first win, which matters only where `arrived` is used."""
        minimals = range(2, arrived + 1) if every else (2, 3, arrived - 1, arrived)
        for k in reversed(minimals if "arrived" in self._used else minimals[-2:]):
            for m in range(2, k + 1) if every else dict.fromkeys([2, k - 1, k]):
                ranks = range(m, 0, -1) if every else (m, 1)
                if m >= 2 and k + (m < k) <= arrived:
                    used_ranks = ranks if "rank" in self._used else [m]
                    yield from (Entry(rank, m, k, arrived) for rank in used_ranks)
