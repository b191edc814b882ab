"""The projection of a program on a few of its variables, found from outside.

The program is homogeneous: its right sides are 0, and constants are multiples of the first of the
projected variables. So the projection is a cone, and a ray of it with z[0] > 0 is a corner.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import NamedTuple, TypeVar

from earlyshare.budget import Budget
from earlyshare.errors import INEXACT, Undecided
from earlyshare.progress import stage
from earlyshare.rationals import Number
from earlyshare.solvers.program import Constraint, Cost, Point, Program, Vector

from .double_description import Cone, Whole, inner, primitive
from .solver import Solver

N = TypeVar("N", bound=Number)

Permutation = tuple[int, ...]
"""Entry k of a vector goes to place `permutation[k]`."""

_MANY_RAYS = 2_000
"""Beyond so many rays, corners are first tried at random, since listing them all is slow."""

_IDLE_TRIES = 50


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

    `columns` are the projected variables, and `symmetries` a group that keeps the projection.
    One of the `cuts`, or of the `solutions`, stands for its images. All are kept if time runs out.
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

    def find(self) -> None:
        """Cut until each ray has a solution, or no corner is left. Raises Undecided."""
        inside, has_sampled = self._interior_point(), False
        while self.outer.has_a_corner:
            if len(self.outer.rays) > _MANY_RAYS and not has_sampled:
                self._try_random_corners(inside)
                has_sampled = True
            if self._waiting:
                self.outer.cut(self._waiting.pop(0))
            elif untried := self.outer.rays.keys() - self._served:
                self._try(min(untried, key=lambda z: (sum(z), z)), inside)
            else:
                return

    def _interior_point(self) -> Whole:
        """Return a point in the relative interior, and cut `outer` down to the same dimension."""
        solver = self._solver_within(self.program, self.columns, self.outer.inequalities)
        found = Cone(len(self.columns), [], self.budget)
        while self.outer.has_a_corner and (direction := self._unexplored(found.lines)):
            stage("Finding the region's dimension")
            best = solver.optimum(Cost(_terms(self.columns, direction)))
            if best.value < 0:
                found.cut(primitive([best.point[j] for j in self.columns]))
                continue
            self._add_cut(best.bound.multipliers)
            while self._waiting:
                self.outer.cut(self._waiting.pop(0))
        # From a point in general position, a segment leaves the projection through a facet.
        points = found.inequalities
        longest = max(map(sum, points), default=1)
        weights = [self._random.randint(100, 200) * longest // sum(z) for z in points]
        return primitive([inner(weights, entries) for entries in zip(*points, strict=True)])

    def _unexplored(self, normals: list[Whole]) -> Whole | None:
        """Return a multiple of one of the normals that is negative somewhere in `outer`."""
        for normal in normals:
            for z in self.outer.rays:
                if side := inner(normal, z):
                    return primitive([-side * x for x in normal])
        return None

    def _try(self, z: Whole, inside: Whole) -> bool:
        """Find a solution at z, or else the facet between z and `inside`. Return if it has one."""
        stage(f"Testing corners, with {len(self.cuts)} kinds of condition so far")
        # Only right sides depend on z, so each solve can start where the last one ended.
        step, size = len(self.program.caps), max(inside)
        moved = [
            Constraint({j: 1} | ({step: Fraction(-toward, size)} if toward else {}), "==", start)
            for j, start, toward in zip(self.columns, z, inside, strict=True)
        ]
        program = Program([max(z)] * (step + 1), [*self.program.constraints, *moved])
        self._last = Solver(program, self.budget, vertices=True, start=self._last)
        best = self._last.optimum(Cost({step: 1}))
        if best.value:
            self._add_cut(best.bound.multipliers)
        else:
            self.solutions[z] = best.point[:step]
            self._served.update(orbit(z, self.symmetries))
        return not best.value

    def _try_random_corners(self, inside: Whole) -> None:
        """Cut off corners in random directions, until many in a row have a solution."""
        places, idle, solver = range(len(inside)), 0, None
        while idle < _IDLE_TRIES:
            known = [*self.outer.inequalities, *self._waiting]
            solver = solver or self._solver_within(Program([1] * len(inside), []), places, known)
            direction = [self._random.randint(-100, 100) for _ in places]
            # The origin is no corner, so make the interior point cost less than it does.
            lowering = inner(direction, inside) // sum(inside) + 1
            best = solver.optimum(
                Cost(_terms(places, primitive([x - lowering for x in direction])))
            )
            if (corner := primitive(best.point)) in self._served or self._try(corner, inside):
                idle += 1
            else:
                idle, solver = 0, None

    def _solver_within(
        self, program: Program, columns: Sequence[int], inequalities: Sequence[Whole]
    ) -> Solver:
        """Return a solver for the part where the inequalities hold and z sums to at most 1."""
        rows = [Constraint(_terms(columns, a), ">=", 0) for a in inequalities]
        rows.append(Constraint(dict.fromkeys(columns, -1), ">=", -1))
        bounded = Program(program.caps, [*program.constraints, *rows])
        return Solver(bounded, self.budget, vertices=True)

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


def _terms(columns: Sequence[int], coefficients: Whole) -> Vector:
    return {j: a for j, a in zip(columns, coefficients, strict=True) if a}
