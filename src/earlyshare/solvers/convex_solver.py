"""Exact answers about a convex cost, from the LPs and QPs that approximate it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from math import isqrt

from ..errors import INEXACT, Undecided
from ..rationals import Number, largest
from .convex import Convex, Greatest, Tangents, Weights
from .lifting import Approximation, Cones, Lifting, Tangent
from .program import Bound, Point, mixture
from .solver import Infeasible, Optimum, Solver

# Newton's method doubles the correct digits, so each step can keep more of the last one's.
_DIGITS_KEPT = (4, 6, 8, 11)
_HALVINGS = 30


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
        found = self._solver_of(lifted).prove(lifted.linear, target)
        if found is None:
            return None
        bound, tangents = self._bound(lifted, found, point)
        return (bound, tangents) if bound.value >= target else None

    def bracket(self, gap: Fraction | None = None) -> ConvexOptimum:
        """The best point and bound that can be proved. Raises Infeasible or Undecided."""
        if not self._cost.terms:
            plain = self._solver.bracket(self._cost.separable, gap)
            return ConvexOptimum(plain.point, plain.value, plain.bound, [])
        if not self._cost.conic:
            return self._first_step(gap)
        best = self._at_best_mean()
        try:
            for step in () if best.within(gap) else self._newton_steps():
                best = _better_of(best, step)
                if best.within(gap):
                    break
        except (Infeasible, Undecided):
            # A step may stall or run out of time. What was proved before it still stands.
            pass
        return best

    def strict_optimum(self, best: ConvexOptimum) -> Point | None:
        """A point as good as `best` that meets strict constraints strictly, if there is one."""
        if not self._cost.terms:
            return self._solver.strict_optimum(self._cost.separable, best)
        if not self._program.strict:
            return best.point
        # Every optimum is an optimum of the approximation at this one.
        weights = [tangent for tangent in best.tangents if isinstance(tangent, tuple)]
        lifted = Approximation(self._program, self._cost, best.point, weights)
        solver = self._solver_of(lifted)
        inside = solver.strict_optimum(lifted.cost, solver.optimum(lifted.cost))
        if inside is None:
            return None
        for halvings in range(_HALVINGS):
            point = mixture(best.point, inside[: self._width], Fraction(1, 2**halvings))
            if self._cost.at(point) <= best.value:
                return point
        raise Undecided(INEXACT)

    def _first_step(self, gap: Fraction | None) -> ConvexOptimum:
        try:
            return self._step(Approximation(self._program, self._cost, [0] * self._width), gap)
        except Infeasible:
            # The contradiction has to come from the program's own rows.
            self._solver.feasible_point()
            raise Undecided(INEXACT) from None

    def _at_best_mean(self) -> ConvexOptimum:
        """What is best for the mean of the members is often best for the greatest of them."""
        averaged = self._cost.averaged()
        mean = ConvexSolver(self._solver, averaged).bracket()
        value = self._cost.at(mean.point)
        even = [
            (Fraction(1, len(term.members)),) * len(term.members)
            for term in self._cost.preorder()
            if isinstance(term, Greatest)
        ]
        tangents = self._cost.tangents(even, mean.point)
        bound = self._program.bound(self._cost.below(tangents), mean.bound.multipliers)
        with suppress(Undecided):
            bound, tangents = self.prove(value, mean.point) or (bound, tangents)
        return ConvexOptimum(mean.point, value, bound, tangents)

    def _newton_steps(self) -> Iterator[ConvexOptimum]:
        """From the cone solver's floats. A rational optimum is met once the centre rounds to it."""
        centre, weights = self._cone_start()
        unit = largest(self._program.caps)
        for digits in _DIGITS_KEPT:
            centre = [unit * _rounded(Fraction(x, unit), digits) for x in centre]
            weights = [tuple([_rounded(w, digits + 1) for w in parts]) for parts in weights]
            radius = Fraction(unit, 10 ** (digits - 1))
            step = self._step(Approximation(self._program, self._cost, centre, weights, radius))
            yield step
            centre = step.point
            weights = [tangent for tangent in step.tangents if isinstance(tangent, tuple)]

    def _cone_start(self) -> tuple[Point, list[Weights]]:
        """An interior-point method keeps slack every member that need not be the greatest."""
        from .cones import affine, solve_cones
        from .floats import FloatProgram

        lifted = Cones(self._program, self._cost)
        floats = FloatProgram(lifted.program)
        above = affine([helper for helper, _ in lifted.cones], floats, power=2)
        squared = affine([linear for _, linear in lifted.cones], floats, power=1)
        seconds = self._solver.budget.seconds_left()
        found = solve_cones(floats, floats.cost(lifted.linear), above, squared, seconds)
        if found is None:
            raise Undecided("the solver stopped without an answer")
        point = [floats.unit * Fraction(x) for x in found.point[: self._width].tolist()]
        multipliers = {
            r: Fraction(y) / floats.row_units[r] for r, y in enumerate(found.multipliers.tolist())
        }
        return point, lifted.weights(multipliers)

    def _step(self, lifted: Approximation, gap: Fraction | None = None) -> ConvexOptimum:
        found = self._solver_of(lifted).bracket(lifted.cost, gap)
        point = found.point[: self._width]
        bound, tangents = self._bound(lifted, found.bound, point)
        return ConvexOptimum(point, self._cost.at(point), bound, tangents)

    def _bound(self, lifted: Lifting, found: Bound, point: Point) -> tuple[Bound, Tangents]:
        """The multipliers on helpers' rows turn into weights. The others stay as they are."""
        tangents = self._cost.tangents(lifted.weights(found.multipliers), point)
        count = len(self._program.constraints)
        multipliers = {r: y for r, y in found.multipliers.items() if r < count}
        return self._program.bound(self._cost.below(tangents), multipliers), tangents

    def _solver_of(self, lifted: Lifting) -> Solver:
        return Solver(lifted.program, self._solver.budget)


def _better_of(best: ConvexOptimum, other: ConvexOptimum) -> ConvexOptimum:
    """The lower of two points, with the higher of their bounds."""
    if other.value < best.value:
        best = replace(best, point=other.point, value=other.value)
    if other.bound.value > best.bound.value:
        best = replace(best, bound=other.bound, tangents=other.tangents)
    return best


def _rounded(value: Number, digits: int) -> Number:
    """A fraction that is too simple to agree to so many digits by chance, or else a decimal."""
    simple = Fraction(value).limit_denominator(isqrt(10**digits // 30))
    close = abs(simple - value) * 10**digits < 1
    return simple if close else Fraction(round(value * 10**digits), 10**digits)
