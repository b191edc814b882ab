"""Exact answers about one program. Floats choose what to try; fractions decide."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import isfinite
from typing import TYPE_CHECKING

from earlyshare.budget import Budget
from earlyshare.errors import INEXACT, Undecided
from earlyshare.rationals import Number, largest
from earlyshare.solvers.floats.memory import BLAS_BYTES, require_room
from earlyshare.solvers.program import Bound, Constraint, Cost, Point, Program, dot

# NumPy and the solvers are imported only once there is something to solve.
if TYPE_CHECKING:
    from .estimator import Estimator
    from .rounding import Rounding

Gap = float | Fraction | None

_QUICKLY_EXACT = 2_000
"""Up to this many variables, the exact optimum costs little more than bounds on it."""


class Infeasible(Exception):
    """Holds a Farkas certificate: multipliers that sum the rows to 0 >= 1, or to 0 > 0."""

    def __init__(self, contradiction: Bound) -> None:
        self.contradiction = contradiction


@dataclass(frozen=True)
class Optimum:
    """A feasible point and a lower bound; the point is optimal when they meet.

    `reason` says why they do not, if they are further apart than was asked.
    """

    point: Point
    value: Number
    bound: Bound
    reason: str = field(default=INEXACT, kw_only=True)

    @property
    def exact(self) -> bool:
        """Whether the point is proved optimal."""
        return self.value == self.bound.value

    def within(self, gap: Gap) -> bool:
        return within_gap(self.value, self.bound.value, gap)


def within_gap(value: Number, bound: Number, gap: Gap) -> bool:
    """Return whether the two are within `gap * max(1, |value|)`. No gap means equal."""
    return max(value - bound, bound - value) <= Fraction(gap or 0) * largest([1, value])


class Solver:
    """Proved answers about one program, for any number of costs.

    Strict constraints count as closed, except in `feasible_point` and `strict_optimum`. With
    `vertices`, even a large LP gets the simplex method, whose points have few non-zero entries.
    It begins where `start` stopped, which must have a program that differs in right sides alone.

    Examples
    --------
    >>> halves = Program([1, 1], [Constraint({0: 1, 1: 1}, "==", 1)])
    >>> best = Solver(halves, Budget()).optimum(Cost(squares={0: 1, 1: 2}))
    >>> best.point, best.bound.multipliers
    ([Fraction(2, 3), Fraction(1, 3)], {0: Fraction(4, 3)})
    """

    def __init__(
        self,
        program: Program,
        budget: Budget,
        vertices: bool = False,
        start: "Solver | None" = None,
    ) -> None:
        self.program, self.budget, self._vertices = program, budget, vertices
        self._start = start._estimator if start else None

    def prove(self, cost: Cost, target: Number, tangent: Cost | None = None) -> Bound | None:
        """Prove that the cost is at least `target`, by one LP over its tangent if it curves."""
        idle = self.program.bound(cost, {})
        if idle.value >= target and not idle.capped:
            return idle
        linear = tangent or cost
        for rounding in self._estimator.roundings(linear):
            if rounding is None or rounding.is_clearly_below(target):
                break
            for bound in rounding.bounds(cost, linear):
                if bound.value >= target:
                    return bound
            if any(linear.at(point) < target for point, _ in rounding.points()):
                break
        return None

    def bracket(self, cost: Cost, gap: Gap = None) -> Optimum:
        """Return the best point and lower bound that can be proved.

        Parameters
        ----------
        cost : Cost
        gap : number, optional
            Stop once the two are within `gap * max(1, |value|)`. By default they must meet.

        Returns
        -------
        Optimum
            At the time limit or any other, the best so far. If there is no feasible point this
            raises Infeasible, and if none was found, Undecided.
        """
        best = None
        try:
            for best in self._narrowing(cost, gap):
                # An exact proof is easier to read without the caps, so the search goes on a little.
                if best.within(gap) and (gap or not best.bound.capped):
                    break
        except Undecided as error:
            if best is None:
                raise
            return replace(best, reason=str(error))
        assert best is not None
        return best

    def optimum(self, cost: Cost) -> Optimum:
        """Return the proved optimum. Raises Infeasible or Undecided."""
        best = self.bracket(cost)
        if not best.exact:
            raise Undecided(best.reason)
        return best

    def feasible_point(self) -> Point:
        """Find a feasible point. It meets strict constraints by the greatest common slack."""
        if not self.program.strict:
            return self.optimum(Cost()).point
        caps, rows = self.program.caps, self.program.constraints
        slack, unit = len(caps), largest(caps)
        widened = [
            Constraint({**row.terms, slack: -1}, ">=", row.rhs) if row.sense == ">" else row
            for row in rows
        ]
        program = Program([*caps, unit], [*widened, Constraint({slack: -1}, ">=", -unit)])
        try:
            best = Solver(program, self.budget).optimum(Cost({slack: -1}))
        except Infeasible as error:
            raise self._contradiction(error.contradiction) from None
        if best.value:
            return best.point[:slack]
        raise self._contradiction(best.bound)

    def strict_optimum(self, cost: Cost, best: Optimum) -> Point | None:
        """Return a point as good as `best` that meets strict constraints, if there is one."""
        rows = self.program.constraints
        if all(dot(rows[r].terms, best.point) > rows[r].rhs for r in self.program.strict):
            return best.point
        try:
            return Solver(self.optimal_face(cost, best.point), self.budget).feasible_point()
        except Infeasible:
            return None

    def optimal_face(self, cost: Cost, point: Point) -> Program:
        """Return the points that are as good as an optimal one. Squared variables cannot move."""
        fixed = [Constraint({j: 1}, "==", point[j]) for j in cost.squares]
        rest = {j: -c for j, c in cost.linear.items() if c and j not in cost.squares}
        level = Constraint(rest, ">=", dot(rest, point))
        return Program(self.program.caps, [*self.program.constraints, *fixed, level])

    def nearest_optimum(self, cost: Cost, point: Point, reference: Point) -> Point:
        """Return a point as good as `point` that falls least short of the reference, in total."""
        if len(cost.squares) == len(point):
            return point
        caps, rows = list(self.program.caps), list(self.optimal_face(cost, point).constraints)
        for j, wanted in enumerate(reference):
            if wanted:
                rows.append(Constraint({j: 1, len(caps): 1}, ">=", wanted))
                caps.append(wanted)
        shortfall = Cost(dict.fromkeys(range(len(reference), len(caps)), 1))
        return Solver(Program(caps, rows), self.budget).bracket(shortfall).point[: len(reference)]

    def _narrowing(self, cost: Cost, gap: Gap) -> Iterator[Optimum]:
        """Yield ever narrower brackets, up to an exact one. Raises Infeasible or Undecided."""
        bounds_may_do = bool(gap) or isfinite(self.budget.seconds_left())
        quickest_first = bounds_may_do and len(self.program.caps) > _QUICKLY_EXACT
        best = None
        for rounding in self._roundings(cost):
            for point, may_be_optimal in rounding.points(quickest_first):
                value = cost.at(point)
                if best is not None and value > best.value:
                    continue
                best = Optimum(point, value, best.bound if best else self.program.bound(cost, {}))
                yield best
                tangent = cost.tangent(point) if may_be_optimal else None
                for bound in rounding.bounds(cost, tangent):
                    if _is_better(bound, best.bound):
                        best = replace(best, bound=bound)
                        yield best
                if best.exact:
                    return
            if rounding.obstacle and not gap:
                raise rounding.obstacle
        if best is None:
            self._raise_if_infeasible()
        elif cost.squares and (proof := self.prove(cost, best.value, cost.tangent(best.point))):
            # Where rows are nearly parallel, only the simplex method finds the multipliers.
            yield replace(best, bound=proof)
            return
        raise self._estimator.failure()

    def _roundings(self, cost: Cost) -> Iterator["Rounding"]:
        """Yield the solvers' estimates. One that finds no optimum needs a Farkas certificate."""
        for rounding in self._estimator.roundings(cost):
            if rounding is None:
                self._raise_if_infeasible()
            else:
                yield rounding

    def _raise_if_infeasible(self) -> None:
        """Minimise the constraints' total error, and return only if it is exactly 0."""
        elastic, errors = _with_errors(self.program)
        for rounding in Solver(elastic, self.budget)._estimator.roundings(errors):
            if rounding is None:
                raise Undecided("the solver stopped without an answer")
            for bound in rounding.bounds(errors, errors):
                if self._restricted(bound).value > 0:
                    raise self._contradiction(bound)
            if any(errors.at(point) == 0 for point, _ in rounding.points()):
                return
        raise self._estimator.failure()

    def _restricted(self, bound: Bound) -> Bound:
        """Return what the multipliers of a wider program prove of this one, with no cost."""
        count = len(self.program.constraints)
        return self.program.bound(Cost(), {r: y for r, y in bound.multipliers.items() if r < count})

    def _contradiction(self, bound: Bound) -> Exception:
        proof = self._restricted(bound)
        strict = not proof.multipliers.keys().isdisjoint(self.program.strict)
        if proof.value > 0 or (proof.value == 0 and strict):
            return Infeasible(proof)
        return Undecided(INEXACT)

    @cached_property
    def _estimator(self) -> "Estimator":
        if "numpy" not in sys.modules:
            require_room(BLAS_BYTES)
        from .estimator import Estimator

        return Estimator(self.program, self.budget, self._vertices, self._start)


def _with_errors(program: Program) -> tuple[Program, Cost]:
    """Return a program in which new variables make up what each row lacks, and their sum."""
    caps, rows = list(program.caps), []
    unit = largest(caps)
    for row in program.constraints:
        broken_at_zero = row.rhs > 0 or (row.rhs < 0 and row.sense == "==")
        if broken_at_zero:
            size = largest(row.terms.values()) * (1 if row.rhs > 0 else -1)
            row = row._replace(terms={**row.terms, len(caps): size})
            caps.append(unit)
        rows.append(row)
    return Program(caps, rows), Cost(dict.fromkeys(range(len(program.caps), len(caps)), 1))


def _is_better(bound: Bound, other: Bound) -> bool:
    if bound.value == other.value:
        return other.capped and not bound.capped
    return bound.value > other.value
