"""Polyhedral cones, by their inequalities and by their rays: the double description method."""

from collections.abc import Iterable, Iterator, Sequence
from math import gcd
from operator import mul

from earlyshare.budget import Budget
from earlyshare.errors import Undecided
from earlyshare.rationals import Number
from earlyshare.solvers.program import whole_numbers

Whole = tuple[int, ...]
"""A ray z, or the coefficients a of an inequality a . z >= 0."""

MOST_RAYS = 10_000


def inner(a: Sequence[Number], z: Sequence[Number]) -> Number:
    """Return the inner product."""
    return sum(map(mul, a, z))  # type: ignore[no-any-return]


def primitive(vector: Sequence[Number]) -> Whole:
    """Return the positive multiple whose entries are whole and have no common factor."""
    whole, _ = whole_numbers(vector)
    divisor = gcd(*whole) or 1
    return tuple([x // divisor for x in whole])


def unit_vectors(dimension: int) -> list[Whole]:
    return [tuple(int(j == k) for j in range(dimension)) for k in range(dimension)]


def rank(vectors: Sequence[Whole]) -> int:
    from flint import fmpz_mat

    return int(fmpz_mat(list(map(list, vectors))).rank()) if vectors else 0


class Cone:
    """The z that meet all the `inequalities`: sums of `rays` and of multiples of `lines`.

    Each ray is extreme, and maps to the inequalities that are tight at it, as a bit mask.

    Examples
    --------
    >>> sorted(Cone(2, [(1, 0), (0, 1), (2, -1)], Budget()).rays)
    [(1, 0), (1, 2)]
    """

    def __init__(self, dimension: int, inequalities: Iterable[Whole], budget: Budget) -> None:
        self.dimension, self._budget = dimension, budget
        self.inequalities: list[Whole] = []
        self.lines = unit_vectors(dimension)
        self.rays: dict[Whole, int] = {}
        for a in inequalities:
            self.cut(a)

    def copy(self) -> "Cone":
        twin = Cone(self.dimension, [], self._budget)
        twin.inequalities, twin.lines, twin.rays = [*self.inequalities], [*self.lines], self.rays
        return twin

    @property
    def has_a_corner(self) -> bool:
        """Whether the polyhedron where z[0] = 1 is not empty. No line may change z[0]."""
        return any(z[0] > 0 for z in self.rays)

    def implies(self, a: Whole) -> bool:
        """Return whether the inequality holds on the whole cone."""
        on_rays = all(inner(a, ray) >= 0 for ray in self.rays)
        return on_rays and not any(inner(a, line) for line in self.lines)

    def cut(self, a: Whole) -> None:
        """Add an inequality. Raises Undecided if there would be too many rays."""
        self._budget.seconds_left()
        bit = 1 << len(self.inequalities)
        if line := next((line for line in self.lines if inner(a, line)), None):
            self.lines.remove(line)
            inward = line if inner(a, line) > 0 else tuple(-x for x in line)
            self.lines = [_crossing(a, inward, other) for other in self.lines]
            self.rays = {_crossing(a, inward, z): tight | bit for z, tight in self.rays.items()}
            self.rays[inward] = bit - 1
        else:
            sides = {z: inner(a, z) for z in self.rays}
            rays = {z: tight for z, tight in self.rays.items() if sides[z] > 0}
            rays |= {z: tight | bit for z, tight in self.rays.items() if sides[z] == 0}
            for inside, outside, tight in self._edges(sides):
                rays[_crossing(a, inside, outside)] = tight | bit
                if len(rays) > MOST_RAYS:
                    raise Undecided(f"there are more than {MOST_RAYS:,} corners and rays to try")
            self.rays = rays
        self.inequalities.append(a)

    def irredundant(self) -> list[Whole]:
        """Return inequalities that give the same cone, with none to spare. Earlier ones win."""
        every_ray = (1 << len(self.rays)) - 1
        faces = list(zip(self._rays_on_each_face(), self.inequalities, strict=True))
        equations = [a for rays, a in faces if rays == every_ray]
        for k in reversed(range(len(equations))):
            others = equations[:k] + equations[k + 1 :]
            if Cone(self.dimension, others, self._budget).implies(equations[k]):
                del equations[k]
        proper = {rays: a for rays, a in reversed(faces) if rays != every_ray}
        facets = [a for rays, a in proper.items() if sum(rays & x == rays for x in proper) == 1]
        needed = {*equations, *facets}
        return [a for a in dict.fromkeys(self.inequalities) if a in needed]

    def _edges(self, sides: dict[Whole, Number]) -> Iterator[tuple[Whole, Whole, int]]:
        """Yield the adjacent rays on opposite sides, and the inequalities tight at both.

        Two rays are adjacent if the smallest face that holds them holds no third.
        """
        outside = [(z, tight) for z, tight in self.rays.items() if sides[z] < 0]
        if not outside:
            return
        faces, fewest = self._rays_on_each_face(), self.dimension - len(self.lines) - 2
        inside = [(z, tight) for z, tight in self.rays.items() if sides[z] > 0]
        for out, tight in outside:
            self._budget.seconds_left()
            near = [(z, both) for z, x in inside if (both := x & tight).bit_count() >= fewest]
            for z, both in near:
                face = (1 << len(self.rays)) - 1
                for k in _set_bits(both):
                    face &= faces[k]
                if face.bit_count() == 2:
                    yield z, out, both

    def _rays_on_each_face(self) -> list[int]:
        """Return for each inequality the rays at which it is tight, as a bit mask."""
        faces = [0] * len(self.inequalities)
        for j, tight in enumerate(self.rays.values()):
            for k in _set_bits(tight):
                faces[k] |= 1 << j
        return faces


def _crossing(a: Whole, inside: Whole, other: Whole) -> Whole:
    """Return `other`, moved along `inside` until the inequality is tight."""
    rise, excess = inner(a, inside), inner(a, other)
    return primitive([rise * y - excess * x for x, y in zip(inside, other, strict=True)])


def _set_bits(mask: int) -> Iterator[int]:
    while mask:
        yield (k := mask.bit_length() - 1)
        mask ^= 1 << k
