"""The extreme rays of a cone, listed exactly by the double description method (Lemma 30)."""

from collections.abc import Iterable, Sequence
from math import gcd

from ..core.reading import Number
from ..core.symmetry import mask
from ..core.work import Work, bits, product_price

Vector = tuple[Number, ...]


def dot(a: Sequence[Number], z: Sequence[Number], work: Work) -> Number:
    longest = max(map(bits, (*a, *z)))
    work.spend(2 + len(a) * product_price(longest, longest))
    return sum([x * y for x, y in zip(a, z, strict=True)])


def lowest_terms(vector: Sequence[Number], work: Work) -> Vector:
    """Return the positive multiple whose entries are whole and have no common factor."""
    _, whole = work.whole_numbers(vector)
    longest = max(map(bits, whole))
    work.spend(4 + len(whole) * product_price(longest, longest))
    divisor = gcd(*whole) or 1
    return tuple([x // divisor for x in whole])


def rank(vectors: Sequence[Vector], work: Work) -> int:
    """Return the dimension of their span, by Gaussian elimination."""
    count = 0
    while vectors := [z for z in vectors if any(z)]:
        pivot, count = vectors[0], count + 1
        k = next(k for k, x in enumerate(pivot) if x)
        vectors = [_combination(pivot[k], z, -z[k], pivot, work) for z in vectors]
    return count


def _combination(a: Number, z: Vector, b: Number, other: Vector, work: Work) -> Vector:
    pairs = zip(z, other, strict=True)
    return lowest_terms([dot((a, b), pair, work) for pair in pairs], work)


class Cone:
    """The z >= 0 with a . z >= 0 for each inequality a that has been added.

    `rays` maps each extreme ray, in lowest terms, to the numbers of the inequalities that are tight
    at it. The first inequalities are those of z >= 0.
    """

    def __init__(self, dimension: int, work: Work) -> None:
        self._dimension, self._work, self._count = dimension, work, dimension
        axes = range(dimension)
        self.rays: dict[Vector, frozenset[int]] = {
            tuple(int(j == k) for j in axes): frozenset(axes) - {k} for k in axes
        }

    def add(self, inequalities: Iterable[Vector]) -> None:
        for a in dict.fromkeys(lowest_terms(a, self._work) for a in inequalities):
            sides = {z: dot(a, z, self._work) for z in self.rays}
            if min(sides.values(), default=0) < 0:
                self._cut(sides)

    def _cut(self, sides: dict[Vector, Number]) -> None:
        """Keep the rays that meet an inequality, and add one where it cuts each edge."""
        work, old, new = self._work, self.rays, frozenset([self._count])
        self._count += 1
        tight_at: list[int] = [0] * self._count
        for j, tight in enumerate(old.values()):
            for k in work.each(tight, 1 + len(old) // 4096):
                tight_at[k] |= 1 << j
        kept = [(z, mask(tight)) for z, tight in old.items() if sides[z] > 0]
        self.rays = {z: old[z] if sides[z] else old[z] | new for z in old if sides[z] >= 0}
        for lost in (z for z in old if sides[z] < 0):
            work.spend(1 + len(kept) * (1 + self._count // 1024) // 4)
            tight_there = mask(old[lost])
            for z, tight_here in kept:
                # The inequalities that are tight along an edge have rank two less than the space.
                if (tight_here & tight_there).bit_count() < self._dimension - 2:
                    continue
                common = old[z] & old[lost]
                work.spend(2 + len(old[lost]) * (1 + len(old) // 4096) // 4)
                on_the_face = 2 ** len(old) - 1
                for k in common:
                    on_the_face &= tight_at[k]
                if on_the_face.bit_count() == 2:
                    self.rays[_combination(sides[z], lost, -sides[lost], z, work)] = common | new
