"""Games under relabelling of their players, and how many games there are.

For speed a game is packed into an integer: `top` bits for each coalition, as many of them set as
its value. So one game is nowhere above another exactly when its bits are among the other's.
"""

from collections.abc import Iterator
from functools import cache
from math import factorial

from ..core.work import Work
from .classes import Table, in_class


def pack(table: Table, top: int) -> int:
    return sum([(1 << value) - 1 << top * s for s, value in enumerate(table)])


def _unpack(packed: int, n: int, top: int) -> Table:
    return tuple([(packed >> top * s & (1 << top) - 1).bit_count() for s in range(2**n)])


def orbit(packed: int, n: int, top: int, work: Work) -> set[int]:
    """Return the games that a game becomes when its players are relabelled."""
    work.spend(8 + factorial(n) // 2)
    images = {packed}
    for shift, lower in _swaps(n, top):
        differences = (packed >> shift ^ packed) & lower
        packed ^= differences | differences << shift
        images.add(packed)
    return images


@cache
def _swaps(n: int, top: int) -> list[tuple[int, int]]:
    """Return swaps of neighbouring players that run through every relabelling.

    Swapping i and i + 1 exchanges the coalitions that hold only i, whose bits are `lower`, with
    those that hold only i + 1, which lie `shift` bits higher.
    """
    lower = [
        pack(tuple(top if s >> i & 0b11 == 0b01 else 0 for s in range(2**n)), top) for i in range(n)
    ]
    return [(top << i, lower[i]) for i in _plain_changes(n)]


def _plain_changes(n: int) -> list[int]:
    """Return the swaps of the Steinhaus-Johnson-Trotter order.

    The last player sweeps to and fro among the others, who take one step after each sweep.
    """
    if n < 2:
        return []
    rightwards, steps = list(range(n - 1)), []
    for sweep, step in enumerate([*_plain_changes(n - 1), None]):
        goes_left = sweep % 2 == 0
        steps += rightwards[::-1] if goes_left else rightwards
        if step is not None:
            steps.append(step + 1 if goes_left else step)
    return steps


def count_functions(n: int, work: Work) -> int:
    """Count the monotone 0-1 functions on n players, the two constants included."""
    if n == 0:
        return 2
    return sum(copies * len(highs) for _, copies, highs in _halves(n, 1, work))


def count_games(n: int, top: int, name: str | None, work: Work) -> int:
    """Count the non-zero monotone games of a class, in every labelling."""
    table_of = cache(lambda packed: _unpack(packed, n - 1, top))
    total = 0
    for low, copies, highs in _halves(n, top, work):
        if table_of(low)[0] > 0:
            continue
        if name is None:
            total += copies * len(highs)
        # A subgame of a game in one of the classes is in it too.
        elif in_class(name, n - 1, [table_of(low)], work):
            games = [table_of(low) + table_of(high) for high in work.each(highs, 2)]
            total += copies * len(in_class(name, n, games, work))
    # The zero game is in every class.
    return total - 1


def _halves(n: int, top: int, work: Work) -> Iterator[tuple[int, int, list[int]]]:
    """Yield every monotone function, as its values without the last player and with her.

    Both halves are monotone, and the low one is nowhere above the high one. Relabelling the others
    changes no count, so one low half stands for the `copies` in its orbit.
    """
    halves, seen = _monotone_functions(n - 1, top, work), set[int]()
    for low in halves:
        if low not in seen:
            images = orbit(low, n - 1, top, work)
            seen |= images
            work.spend(len(halves) // 8)
            yield low, len(images), [high for high in halves if low & high == low]


def _monotone_functions(n: int, top: int, work: Work) -> list[int]:
    functions = [pack((value,), top) for value in range(top + 1)]
    for k in range(n):
        work.spend(len(functions) ** 2 // 8)
        pairs = ((low, high) for high in functions for low in functions if low & high == low)
        functions = [high << (top << k) | low for low, high in pairs]
    return functions
