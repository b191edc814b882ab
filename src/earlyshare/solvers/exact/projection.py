"""The projection of a program on a few of its variables, found from outside.

The program is homogeneous: its right sides are 0, and constants are multiples of the first of the
projected variables. So the projection is a cone, and a ray of it with z[0] > 0 is a corner.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import log10
from random import Random
from typing import NamedTuple, TypeVar

from earlyshare.budget import Budget
from earlyshare.errors import INEXACT, Undecided
from earlyshare.progress import stage
from earlyshare.rationals import Number, largest
from earlyshare.solvers.program import Constraint, Cost, Point, Program, Vector, quotient

from .double_description import Cone, Whole, inner, primitive
from .solver import Solver

N = TypeVar("N", bound=Number)

Permutation = tuple[int, ...]
"""Entry k of a vector goes to place `permutation[k]`."""

_MANY_RAYS = 1_000
"""Beyond so many rays, random faces are tried first, since listing all the rays is slow."""

_FEW_RAYS = 60
_IDLE_FACES = 200
_CLEARLY_OUTSIDE = Fraction(1, 10**6)


def permuted(vector: Sequence[N], permutation: Permutation) -> tuple[N, ...]:
    return tuple(x for _, x in sorted(zip(permutation, vector, strict=True)))


def orbit(vector: Whole, symmetries: Sequence[Permutation]) -> list[Whole]:
    """Return the vector and then its other images."""
    return list(dict.fromkeys([vector, *(permuted(vector, p) for p in symmetries)]))


class Cut(NamedTuple):
    """An inequality, and multipliers on the constraints whose sum gives it."""

    inequality: Whole
    multipliers: Vector


@dataclass
class Projection:
    """`outer` is a cone that holds the projection, and `find` cuts it down until they are equal.

    `columns` are the variables of z. `symmetries` keep the projection, so each of the `cuts` and
    `solutions` stands for its images. Both are kept if time runs out.

    The programs that are solved hold z in `_units`. Their caps only set a scale, so no proof that
    rests on them is used.
    """

    program: Program
    columns: Sequence[int]
    outer: Cone
    symmetries: Sequence[Permutation]
    budget: Budget

    def __post_init__(self) -> None:
        self.cuts: list[Cut] = []
        self.solutions: dict[Whole, Point] = {}
        self._served: set[Whole] = set()
        self._waiting: list[Whole] = []
        self._random = Random(0)
        self._last: Solver | None = None
        self._units = _units(self.program, self.columns)
        self._rows = [
            row._replace(terms=self._in_units(row.terms)) for row in self.program.constraints
        ]

    def find(self) -> None:
        """Cut until each ray has a solution, or no corner is left. Raises Undecided."""
        inside, has_explored = self._interior_point(), False
        while self.outer.has_a_corner:
            if len(self.outer.rays) > _MANY_RAYS and not has_explored:
                self._explore_faces(inside)
                has_explored = True
            if self._waiting:
                self.outer.cut(self._waiting.pop(0))
            elif not self._try_a_ray(self.outer, inside):
                return

    def _explore_faces(self, inside: Whole) -> None:
        """Seek cuts on small random faces of `outer`, until many in a row need no new cut."""
        idle = 0
        while idle < _IDLE_FACES:
            cuts = len(self.cuts)
            self._explore(self.outer.copy(), inside)
            idle = idle + 1 if len(self.cuts) == cuts else 0

    def _explore(self, face: Cone, inside: Whole) -> None:
        """Try every ray of a face, passing to a smaller face whenever there are too many."""
        applied = 0
        while True:
            if len(face.rays) > _FEW_RAYS:
                z = self._random.choice(list(face.rays))
                tight = self._random.choice([a for a in face.inequalities if not inner(a, z)])
                face.cut(tuple(-x for x in tight))
            elif applied < len(self._waiting):
                if not face.implies(self._waiting[applied]):
                    face.cut(self._waiting[applied])
                applied += 1
            elif not self._try_a_ray(face, inside):
                return

    def _interior_point(self) -> Whole:
        """Return a point in the relative interior, and cut `outer` down to the same dimension."""
        rows = [Constraint(self._terms(a), ">=", 0) for a in self.outer.inequalities]
        rows.append(Constraint(dict.fromkeys(self.columns, -1), ">=", -1))
        bounded = Program([1] * len(self.program.caps), [*self._rows, *rows])
        solver = Solver(bounded, self.budget, vertices=True)
        found = Cone(len(self.columns), [], self.budget)
        while self.outer.has_a_corner and (direction := self._unexplored(found.lines)):
            stage("Finding the region's dimension")
            best = solver.optimum(Cost(self._terms(direction)))
            if best.value < 0:
                found.cut(primitive([best.point[j] * self._units[j] for j in self.columns]))
                continue
            self._add_cut(best.bound.multipliers)
            while self._waiting:
                self.outer.cut(self._waiting.pop(0))
        # From a point in general position, a segment leaves the projection through a facet.
        points = found.inequalities
        lengths = [sum(self._counted(z)) for z in points]
        weights = [self._random.randint(100, 200) * max(lengths) // x for x in lengths]
        return primitive([inner(weights, entries) for entries in zip(*points, strict=True)])

    def _unexplored(self, normals: list[Whole]) -> Whole | None:
        """Return a multiple of one of the normals that is negative somewhere in `outer`."""
        for normal in normals:
            for z in self.outer.rays:
                if side := inner(normal, z):
                    return primitive([-side * x for x in normal])
        return None

    def _try_a_ray(self, cone: Cone, inside: Whole) -> bool:
        """Try the simplest ray that has no solution yet. Return whether there was one."""
        if untried := cone.rays.keys() - self._served:
            self._try(min(untried, key=lambda z: (sum(z), z)), inside)
        return bool(untried)

    def _try(self, z: Whole, inside: Whole) -> None:
        """Find a solution at z, or else the facet between z and `inside`."""
        stage(f"Testing corners, with {len(self.cuts)} kinds of condition so far")
        # Only right sides depend on z, so each solve can start where the last one ended.
        step, start, direction = len(self.program.caps), self._counted(z), self._counted(inside)
        moved = [
            Constraint({j: 1} | ({step: Fraction(-rate, max(direction))} if rate else {}), "==", x)
            for j, x, rate in zip(self.columns, start, direction, strict=True)
        ]
        program = Program([max(start)] * (step + 1), [*self._rows, *moved])
        self._last = Solver(program, self.budget, vertices=True, start=self._last)
        # Any proof that z must move gives a cut, and it spares finding an exact point.
        bound = self._last.prove(Cost({step: 1}), max(start) * _CLEARLY_OUTSIDE)
        if bound is None or bound.capped:
            best = self._last.optimum(Cost({step: 1}))
            if not best.value:
                self.solutions[z] = best.point[:step]
                self._served.update(orbit(z, self.symmetries))
                return
            bound = best.bound
        self._add_cut(bound.multipliers)

    def _add_cut(self, dual: Vector) -> None:
        multipliers = {r: y for r, y in dual.items() if r < len(self.program.constraints)}
        slopes, _, unit = self.program.less_constraints(Cost(), multipliers)
        total = [Fraction(-slopes.pop(j, 0), unit) for j in self.columns]
        if min(slopes.values(), default=0) < 0 or not any(total):
            raise Undecided(INEXACT)
        inequality = primitive(total)
        scale = next(x / y for x, y in zip(inequality, total, strict=True) if y)
        self.cuts.append(Cut(inequality, {r: scale * y for r, y in multipliers.items()}))
        self._waiting += orbit(inequality, self.symmetries)

    def _counted(self, z: Whole) -> list[Number]:
        """Return how many of its unit each entry is."""
        return [quotient(x, self._units[j]) for j, x in zip(self.columns, z, strict=True)]

    def _in_units(self, terms: Mapping[int, Number]) -> Vector:
        return {
            j: quotient(a * self._units[j], 1) if j in self._units else a for j, a in terms.items()
        }

    def _terms(self, coefficients: Whole) -> Vector:
        return self._in_units({j: a for j, a in zip(self.columns, coefficients, strict=True) if a})


def _units(program: Program, columns: Sequence[int]) -> dict[int, Number]:
    """Return for each column a power of 10 that moves the other variables by about 1 at most.

    Floats could not otherwise weigh an unknown against a constant of a million.
    """
    ratios: dict[int, set[Number]] = {j: set() for j in columns}
    for terms, _, _ in program.constraints:
        if others := sum([max(a, -a) for j, a in terms.items() if j not in ratios]):
            for j in ratios.keys() & terms.keys():
                ratios[j].add(Fraction(terms[j], others))
    powers = {j: round(log10(largest(found))) for j, found in ratios.items()}
    return {j: quotient(Fraction(10) ** -power, 1) for j, power in powers.items()}
