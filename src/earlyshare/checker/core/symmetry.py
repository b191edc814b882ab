"""Coalitions and orders, up to swaps of players within classes.

Players are numbers, a coalition is a bit mask, and an order is a tuple of players. An orbit is
represented by the coalition or order that takes each class from its start.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import permutations, product
from math import comb, factorial, perm, prod

from .reading import require
from .work import Work

Order = tuple[int, ...]
Classes = list[Order]


def mask(players: Iterable[int]) -> int:
    coalition = 0
    for i in players:
        coalition |= 1 << i
    return coalition


def members(coalition: int) -> Order:
    return tuple([i for i in range(coalition.bit_length()) if coalition >> i & 1])


def union(classes: Classes) -> int:
    return mask(i for c in classes for i in c)


def cut(classes: Classes, coalition: int) -> Classes:
    """Cut the classes down to a coalition."""
    parts = (tuple([i for i in c if coalition >> i & 1]) for c in classes)
    return [part for part in parts if part]


def lies_within(finer: Classes, coarser: Classes) -> bool:
    """Return whether every swap that the first classes allow is allowed by the second."""
    class_of = {i: k for k, c in enumerate(coarser) for i in c}
    return all(class_of[i] == class_of[c[0]] for c in finer for i in c)


def count_orders(classes: Classes) -> int:
    """Count the representative orders of the classes' players."""
    return factorial(sum(map(len, classes))) // prod(factorial(len(c)) for c in classes)


def representative(classes: Classes, work: Work) -> Callable[[Order], Order]:
    """Return the function from an order to the one that represents it."""
    class_of = {i: k for k, c in enumerate(classes) for i in c}
    has_no_swaps = len(class_of) == len(classes)

    @cache
    def rename(order: Order) -> Order:
        work.spend(8 + len(order) + len(classes) // 4)
        require(class_of.keys() >= set(order), "a row leaves the subgame of its symmetry")
        if has_no_swaps:
            return order
        queues = [iter(c) for c in classes]
        return tuple([next(queues[class_of[i]]) for i in order])

    return rename


def coalitions(classes: Classes, work: Work) -> Iterator[tuple[int, int]]:
    """Yield each representative coalition, with the size of its orbit."""
    work.spend(prod(len(c) + 1 for c in classes) * (4 + len(classes)))
    starts = [[(mask(c[:k]), comb(len(c), k)) for k in range(len(c) + 1)] for c in classes]
    for choice in product(*starts):
        yield sum([s for s, _ in choice]), prod([copies for _, copies in choice])


def orders(classes: Classes, work: Work) -> list[Order]:
    """List the representative orders of all the classes' players."""
    size = sum(map(len, classes))
    work.spend((count_orders(classes) + size) * (3 + size // 2))
    by_coalition: dict[int, list[Order]] = {0: [()]}
    for _ in range(size):
        longer: dict[int, list[Order]] = {}
        for s, prefixes in by_coalition.items():
            for c in classes:
                if waiting := [i for i in c if not s >> i & 1]:
                    newcomer = waiting[0]
                    grown = [(*prefix, newcomer) for prefix in prefixes]
                    longer.setdefault(s | 1 << newcomer, []).extend(grown)
        by_coalition = longer
    return by_coalition[union(classes)]


def images(order: Order, classes: Classes, work: Work) -> Iterator[Order]:
    """Yield the order's orbit: every order that swaps within the classes make of it."""
    present = [[i for i in order if i in c] for c in classes]
    pairs = list(zip(classes, present, strict=True))
    work.spend(prod(perm(len(c), len(here)) for c, here in pairs) * (4 + 2 * len(classes)))
    old_names = [i for here in present for i in here]
    for choice in product(*(permutations(c, len(here)) for c, here in pairs)):
        renamed = dict(zip(old_names, (i for chosen in choice for i in chosen), strict=True))
        yield tuple([renamed[i] for i in order])
