"""The built-in classes of games. Each is closed under relabelling and under taking subgames."""

from collections.abc import Callable
from functools import cache
from itertools import combinations
from operator import itemgetter

from ..core.symmetry import members
from ..core.work import Work

Table = tuple[int, ...]
"""The value of each coalition."""

LINEAR_CLASSES = ("submodular", "supermodular", "subadditive", "superadditive")
CLASSES = ("solvable", *LINEAR_CLASSES)


def in_class(name: str, n: int, tables: list[Table], work: Work) -> list[Table]:
    """Return those of some games on n players that belong to the class."""
    if name == "solvable":
        return _solvable(n, tables, work)
    for a, b, c, d in inequalities(name, n):
        work.spend(1 + len(tables) // 4)
        tables = [v for v in tables if v[a] + v[b] <= v[c] + v[d]]
    return tables


def _solvable(n: int, tables: list[Table], work: Work) -> list[Table]:
    """Return the games in whose layers no coalition has a sole veto player who loses alone.

    Player i is such a one in S, at some level, exactly if S less any other player is worth more
    than both S less i and i alone.
    """
    for without_her, alone, without_another in _possible_vetoes(n):
        tables = [v for v in tables if min(without_another(v)) <= max(v[without_her], v[alone])]
        work.spend(len(tables) // 4)
        if not tables:
            break
    work.spend(2**n)
    return tables


@cache
def _possible_vetoes(n: int) -> list[tuple[int, int, Callable[[Table], Table]]]:
    """List S less i, i alone, and a reader of the values of S and of S less each other player."""
    return [
        (s ^ 1 << i, 1 << i, itemgetter(s, *(s ^ 1 << j for j in members(s) if j != i)))
        for s in range(2**n)
        if s.bit_count() > 1
        for i in members(s)
    ]


@cache
def inequalities(name: str, n: int) -> list[tuple[int, int, int, int]]:
    """Return the a, b, c and d for which the class requires v(a) + v(b) <= v(c) + v(d).

    Modularity speaks of any two coalitions, and additivity of two that are disjoint. Where one
    holds the other, the two sides are the same.
    """
    pairs = [(s, t) for s, t in combinations(range(2**n), 2) if s & t != s]
    if name.endswith("additive"):
        pairs = [(s, t) for s, t in pairs if not s & t]
    if name.startswith("sub"):
        return [(s | t, s & t, s, t) for s, t in pairs]
    return [(s, t, s | t, s & t) for s, t in pairs]
