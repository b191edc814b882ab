"""Exact answers about a convex cost, from the LPs and QPs that approximate it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from math import isqrt

from earlyshare.errors import INEXACT, Undecided
from earlyshare.rationals import Number, digit_count, largest
from earlyshare.solvers.convex_cost import Convex, Greatest, Tangents, Weights, in_proportion
from earlyshare.solvers.helper_variables import Approximation, Cones, Lifting, Tangent
from earlyshare.solvers.program import Bound, Constraint, Cost, Point, Program, Vector, mixture

from .solver import Infeasible, Optimum, Solver

_FEW_DIGITS = (3, 4, 6)
"""An estimate is rounded to each of these, in search of a simple optimum."""

_MANY_DIGITS = 14
_NEARLY_NEAREST = Fraction(1, 10**14)
_NEAR = Fraction(1, 10**5)
_HALVINGS = 30
_LARGE_WIDTH, _SIMPLE_DIGITS = 1_000, 20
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
        """Prove that the cost is at least `target`, by one LP over its tangents at a point.

        If the point is feasible and costs `target`, there is one exactly when it is optimal.
        """
        lifted = Tangent(self._program, self._cost, point)
        found = self._solver_of(lifted.program).prove(lifted.linear, target)
        if found is None:
            return None
        bound, tangents = self._bound(lifted, found.multipliers, point)
        return (bound, tangents) if bound.value >= target else None

    def bracket(self, gap: Fraction | None = None) -> ConvexOptimum:
        """Return the best point and bound that can be proved. Raises Infeasible or Undecided."""
        if not self._cost.terms:
            plain = self._solver.bracket(self._cost.separable, gap)
            return ConvexOptimum(plain.point, plain.value, plain.bound, [], reason=plain.reason)
        if not self._cost.conic:
            return self._as_one_program(gap)
        # What is best for the plain mean of the members is often best for the greatest of them.
        best = self._at_best_mean(_even_weights(self._cost), gap)
        try:
            for better in self._narrowing(best):
                if (best := better).within(gap):
                    break
        except Undecided as error:
            return replace(best, reason=str(error))
        return replace(best, reason=_MAYBE_IRRATIONAL)

    def strict_optimum(self, best: ConvexOptimum) -> Point | None:
        """Return a point as good as `best` that meets strict constraints, if there is one."""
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
        """Solve it as one program, in which helper variables make the cost separable."""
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

    def _at_best_mean(self, weights: list[Weights], gap: Fraction | None) -> ConvexOptimum:
        """Bound the greatest of the members by their least weighted mean."""
        mean = ConvexSolver(self._solver, self._cost.averaged(iter(weights))).bracket(gap)
        tangents = self._cost.tangents(weights, mean.point)
        bound = self._program.bound(self._cost.below(tangents), mean.bound.multipliers)
        return ConvexOptimum(mean.point, self._cost.at(mean.point), bound, tangents)

    def _narrowing(self, best: ConvexOptimum) -> Iterator[ConvexOptimum]:
        """Yield ever narrower brackets, from the cone program's estimates."""
        yield best
        # Long fractions make that LP slow, so they wait until they are known to be nearly best.
        if digit_count(best.value) <= _SIMPLE_DIGITS:
            yield (best := self._closed(best))
        from earlyshare.solvers.floats.cone_programs import cone_estimates

        self._solver.budget.seconds_left()
        lifted = Cones(self._program, self._cost, best.point)
        tried: set[Number] = set()
        for estimate, multipliers in cone_estimates(lifted, self._solver.budget):
            bound, tangents = self._bound(lifted, multipliers, estimate)
            if bound.value > best.bound.value:
                yield (best := replace(best, bound=bound, tangents=tangents))
            for point in self._points_near(estimate):
                if (value := self._cost.at(point)) <= best.value:
                    yield (best := replace(best, point=point, value=value))
                if best.within(_NEAR) and best.value not in tried:
                    tried.add(best.value)
                    yield (best := self._closed(best))
            weights = list(map(_rounded, lifted.weights(multipliers)))
            mean = self._at_best_mean(weights, _NEARLY_NEAREST)
            if mean.bound.value > best.bound.value:
                yield (best := replace(best, bound=mean.bound, tangents=mean.tangents))

    def _closed(self, best: ConvexOptimum) -> ConvexOptimum:
        """Return the bracket with its point proved optimal, where it is.

        In a large program, long fractions make that LP very slow, and are hardly ever the optimum.
        """
        if self._width > _LARGE_WIDTH and digit_count(best.value) > _SIMPLE_DIGITS:
            return best
        bound, tangents = self.prove(best.value, best.point) or (best.bound, best.tangents)
        return replace(best, bound=bound, tangents=tangents)

    def _points_near(self, estimate: Point) -> Iterator[Point]:
        """Yield feasible points: simple ones, which may be the optimum, and last the nearest."""
        for digits in _FEW_DIGITS:
            if pins := self._pins(estimate, digits):
                with suppress(Infeasible):
                    yield self._nearest(estimate, digits, pins)
        yield self._nearest(estimate, _MANY_DIGITS, [])

    def _nearest(self, estimate: Point, digits: int, pins: list[Constraint]) -> Point:
        """Return the point that meets some more rows, and is nearest to the rounded estimate."""
        unit = largest(self._program.caps)
        solver = self._solver_of(Program(self._program.caps, [*self._program.constraints, *pins]))
        if pins:
            # An LP is much quicker than the QP to find that the pins conflict.
            solver.optimum(Cost())
        rounded = (unit * round(Fraction(x, unit), digits) for x in estimate[: self._width])
        pulls: Vector = {j: -2 * x for j, x in enumerate(rounded)}
        return solver.bracket(Cost(pulls, dict.fromkeys(pulls, 1)), _NEARLY_NEAREST).point

    def _pins(self, estimate: Point, digits: int) -> list[Constraint]:
        """Return rows that fix whatever is squared, where it is nearly a simple fraction."""
        unit, pinned = largest(self._program.caps), {}
        squared = {frozenset(of.linear.items()): of for of in self._cost.squared() if of.linear}
        for terms, of in squared.items():
            if (simple := _simple(Fraction(of.at(estimate), unit), digits)) is not None:
                pinned[terms] = unit * simple - of.constant
        is_chance = self._width > _LARGE_WIDTH and 2 * len(pinned) < len(squared)
        return [] if is_chance else [Constraint(dict(x), "==", at) for x, at in pinned.items()]

    def _bound(self, lifted: Lifting, multipliers: Vector, point: Point) -> tuple[Bound, Tangents]:
        """Return a bound, with the dual multipliers on the helpers' rows turned into weights."""
        tangents = self._cost.tangents(lifted.weights(multipliers), point)
        original = {r: y for r, y in multipliers.items() if r < len(self._program.constraints)}
        return self._program.bound(self._cost.below(tangents), original), tangents

    def _solver_of(self, program: Program) -> Solver:
        return Solver(program, self._solver.budget)


def _even_weights(cost: Convex) -> list[Weights]:
    counts = (len(term.members) for term in cost.preorder() if isinstance(term, Greatest))
    return [(Fraction(1, count),) * count for count in counts]


def _rounded(weights: Weights) -> Weights:
    """Round off the traces that an interior-point method leaves on idle members."""
    most = max(weights)
    return in_proportion([round(w / most * 10**9) if w * 10**4 > most else 0 for w in weights])


def _simple(value: Fraction, digits: int) -> Fraction | None:
    """Return a fraction that agrees to so many digits, and is too simple to do so by chance."""
    simple = value.limit_denominator(isqrt(10**digits // 30))
    return simple if abs(simple - value) * 10**digits < 1 else None
