"""Exact answers about a convex cost, from the LPs and QPs that approximate it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from math import isqrt

from ..errors import INEXACT, Undecided
from ..rationals import Number, largest
from .convex import Convex, Greatest, Tangents
from .lifting import Approximation, Cones, Lifting, Tangent
from .program import Bound, Constraint, Cost, Point, Program, Vector, mixture
from .solver import Infeasible, Optimum, Solver

# Each estimate of a cone program: how near the last one it is sought, and to how many digits it is
# then rounded. Few digits meet a simple optimum; many give close bounds on any other.
_ESTIMATES = ((None, (4, 6)), (1e-3, (5, 7, 13)), (1e-4, (8, 14)))
_NEARLY_NEAREST = Fraction(1, 10**14)
_HALVINGS = 30
_MAYBE_IRRATIONAL = "no fraction was found to be the optimum, which may be irrational"


@dataclass(frozen=True)
class ConvexOptimum(Optimum):
    """The bound is on the separable cost that `tangents` put below the convex one."""

    tangents: Tangents


class ConvexSolver:
    """As `Solver`, for one convex cost. No helper variable reaches a point or a proof."""

    def __init__(self, solver: Solver, cost: Convex) -> None:
        self._solver, self._program, self._cost = solver, solver.program, cost
        self._width = len(solver.program.caps)

    def prove(self, target: Number, point: Point) -> tuple[Bound, Tangents] | None:
        """A proof that the cost is at least `target`, by one LP over its tangents at a point.

        If the point is feasible and costs `target`, there is one exactly when it is optimal.
        """
        lifted = Tangent(self._program, self._cost, point)
        found = self._solver_of(lifted.program).prove(lifted.linear, target)
        if found is None:
            return None
        bound, tangents = self._bound(lifted, found.multipliers, point)
        return (bound, tangents) if bound.value >= target else None

    def bracket(self, gap: Fraction | None = None) -> ConvexOptimum:
        """The best point and bound that can be proved. Raises Infeasible or Undecided."""
        if not self._cost.terms:
            plain = self._solver.bracket(self._cost.separable, gap)
            return ConvexOptimum(plain.point, plain.value, plain.bound, [], reason=plain.reason)
        if not self._cost.conic:
            return self._as_one_program(gap)
        best = self._at_best_mean(gap)
        try:
            for better in self._narrowing(best):
                if (best := better).within(gap):
                    break
        except Undecided as error:
            return replace(best, reason=str(error))
        return replace(best, reason=_MAYBE_IRRATIONAL)

    def strict_optimum(self, best: ConvexOptimum) -> Point | None:
        """A point as good as `best` that meets strict constraints strictly, if there is one."""
        if not self._cost.terms:
            return self._solver.strict_optimum(self._cost.separable, best)
        # Every optimum is an optimum of the approximation at this one.
        weights = [tangent for tangent in best.tangents if isinstance(tangent, tuple)]
        lifted = Approximation(self._program, self._cost, best.point, weights)
        solver = self._solver_of(lifted.program)
        inside = solver.strict_optimum(lifted.cost, solver.optimum(lifted.cost))
        if inside is None:
            return None
        for halvings in range(_HALVINGS):
            point = mixture(best.point, inside[: self._width], Fraction(1, 2**halvings))
            if self._cost.at(point) <= best.value:
                return point
        raise Undecided(INEXACT)

    def _as_one_program(self, gap: Fraction | None) -> ConvexOptimum:
        """With no square inside a greatest, helper variables make the cost separable."""
        lifted = Approximation(self._program, self._cost, [0] * self._width)
        try:
            found = self._solver_of(lifted.program).bracket(lifted.cost, gap)
        except Infeasible:
            # The contradiction has to come from the program's own rows.
            self._solver.feasible_point()
            raise Undecided(INEXACT) from None
        point = found.point[: self._width]
        bound, tangents = self._bound(lifted, found.bound.multipliers, point)
        return ConvexOptimum(point, self._cost.at(point), bound, tangents, reason=found.reason)

    def _at_best_mean(self, gap: Fraction | None) -> ConvexOptimum:
        """What is best for the mean of the members is often best for the greatest of them."""
        mean = ConvexSolver(self._solver, self._cost.averaged()).bracket(gap)
        even = [
            (Fraction(1, len(term.members)),) * len(term.members)
            for term in self._cost.preorder()
            if isinstance(term, Greatest)
        ]
        tangents = self._cost.tangents(even, mean.point)
        bound = self._program.bound(self._cost.below(tangents), mean.bound.multipliers)
        return ConvexOptimum(mean.point, self._cost.at(mean.point), bound, tangents)

    def _narrowing(self, best: ConvexOptimum) -> Iterator[ConvexOptimum]:
        """Ever narrower brackets. The cone program's estimates give the points and the bounds."""
        yield best
        yield (best := self._with_point(best, best.point))
        from .cones import ConeSolver

        lifted = Cones(self._program, self._cost)
        cones = ConeSolver(lifted, self._solver.budget)
        for radius, roundings in _ESTIMATES:
            estimate, multipliers = cones.estimate(radius)
            bound, tangents = self._bound(lifted, multipliers, estimate)
            if bound.value > best.bound.value:
                yield (best := replace(best, bound=bound, tangents=tangents))
            for digits in roundings:
                with suppress(Infeasible):
                    best = self._with_point(best, self._simple_point_near(estimate, digits))
                yield best

    def _with_point(self, best: ConvexOptimum, point: Point) -> ConvexOptimum:
        """The bracket with this point, unless it is worse, and with its proof if it is optimal."""
        value = self._cost.at(point)
        if value > best.value:
            return best
        bound, tangents = self.prove(value, point) or (best.bound, best.tangents)
        return ConvexOptimum(point, value, bound, tangents)

    def _simple_point_near(self, estimate: Point, digits: int) -> Point:
        """The nearest point at which whatever is squared, if nearly a simple fraction, is one."""
        unit, pinned = largest(self._program.caps), {}
        for of in self._cost.squared():
            simple = _simple(Fraction(of.at(estimate), unit), digits)
            if of.linear and simple is not None:
                pinned[frozenset(of.linear.items())] = unit * simple - of.constant
        rows = [Constraint(dict(terms), "==", value) for terms, value in pinned.items()]
        solver = self._solver_of(Program(self._program.caps, [*self._program.constraints, *rows]))
        # An LP is much quicker than the QP to find that the pins conflict.
        solver.optimum(Cost())
        rounded = (unit * round(Fraction(x, unit), digits) for x in estimate[: self._width])
        pulls: Vector = {j: -2 * x for j, x in enumerate(rounded)}
        return solver.bracket(Cost(pulls, dict.fromkeys(pulls, 1)), _NEARLY_NEAREST).point

    def _bound(self, lifted: Lifting, multipliers: Vector, point: Point) -> tuple[Bound, Tangents]:
        """The multipliers on helpers' rows turn into weights. The others stay as they are."""
        tangents = self._cost.tangents(lifted.weights(multipliers), point)
        own = {r: y for r, y in multipliers.items() if r < len(self._program.constraints)}
        return self._program.bound(self._cost.below(tangents), own), tangents

    def _solver_of(self, program: Program) -> Solver:
        return Solver(program, self._solver.budget)


def _simple(value: Fraction, digits: int) -> Fraction | None:
    """A fraction that agrees to so many digits, and is too simple to do so by chance."""
    simple = value.limit_denominator(isqrt(10**digits // 30))
    return simple if abs(simple - value) * 10**digits < 1 else None
