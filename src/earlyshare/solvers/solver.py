"""Exact answers about one program. Floats choose what to try; fractions decide."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from ..budget import Budget
from ..errors import INEXACT, Undecided
from ..rationals import Number, largest
from .program import Bound, Constraint, Cost, Point, Program, dot

if TYPE_CHECKING:
    from .floats import Backend, FloatProgram, Suggestion
    from .rounding import Rounding


class Infeasible(Exception):
    """The multipliers sum to 0 >= a positive number, or to 0 > 0."""

    def __init__(self, contradiction: Bound) -> None:
        self.contradiction = contradiction


@dataclass(frozen=True)
class Optimum:
    """A feasible point and a lower bound; the point is optimal when they meet."""

    point: Point
    value: Number
    bound: Bound

    @property
    def exact(self) -> bool:
        return self.value == self.bound.value

    def within(self, gap: float | Fraction | None) -> bool:
        """Whether the bounds are at most `gap * max(1, |value|)` apart. No gap means exact."""
        return self.value - self.bound.value <= Fraction(gap or 0) * max(1, abs(self.value))


class Solver:
    """Strict constraints count as closed, except in `feasible_point` and `strict_optimum`."""

    def __init__(self, program: Program, budget: Budget) -> None:
        self.program, self.budget = program, budget

    def prove(self, cost: Cost, target: Number, tangent: Cost | None = None) -> Bound | None:
        """A proof that the cost is at least `target`, by one LP over its tangent if it curves."""
        linear = tangent or cost
        if (idle := self.program.bound(cost, {})).value >= target and not idle.capped:
            return idle
        found = self._suggest(linear)
        if found is None:
            return None
        unit = self._floats.unit
        scaled = self._floats.cost(linear)
        needed = float(Fraction(target - linear.constant, scaled.unit * unit))
        if scaled.linear @ found.point < needed - 1e-7 * (1 + abs(needed)):
            return None
        bounds = self._rounding(linear, found).bounds(cost)
        return next((bound for bound in bounds if bound.value >= target), None)

    def bracket(self, cost: Cost, gap: float | Fraction | None = None) -> Optimum:
        """The best point and bound that can be proved. Raises Infeasible or Undecided."""
        found = self._suggest(cost)
        if found is None:
            self._refute()
            raise Undecided("the solver stopped without an answer")
        best: Optimum | None = None
        rounding = self._rounding(cost, found)
        for point, stationary in rounding.points():
            value = cost.at(point)
            if best and value >= best.value:
                continue
            best = Optimum(point, value, best.bound if best else self.program.bound(cost, {}))
            for bound in self._bounds(cost, point if stationary else None, rounding):
                if (bound.value, best.bound.capped) > (best.bound.value, bound.capped):
                    best = Optimum(point, value, bound)
                if best.within(gap) and not best.bound.capped:
                    break
            if best.within(gap):
                break
        if best is None:
            self._refute()
            raise Undecided(INEXACT)
        return best

    def optimum(self, cost: Cost) -> Optimum:
        best = self.bracket(cost)
        if not best.exact:
            raise Undecided(INEXACT)
        return best

    def feasible_point(self) -> Point:
        """Strict constraints are met strictly, by maximising their common slack."""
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
        """A point as good as `best` that meets strict constraints strictly, if there is one."""
        rows = self.program.constraints
        if all(dot(rows[r].terms, best.point) > rows[r].rhs for r in self.program.strict):
            return best.point
        try:
            return Solver(self.optimal_face(cost, best.point), self.budget).feasible_point()
        except Infeasible:
            return None

    def optimal_face(self, cost: Cost, point: Point) -> Program:
        """The points that are as good as an optimal one. Squared variables cannot move."""
        fixed = [Constraint({j: 1}, "==", point[j]) for j in cost.squares]
        rest = {j: -c for j, c in cost.linear.items() if c and j not in cost.squares}
        level = Constraint(rest, ">=", dot(rest, point))
        return Program(self.program.caps, [*self.program.constraints, *fixed, level])

    def nearest_optimum(self, cost: Cost, point: Point, reference: Point) -> Point:
        """A point as good as `point` that falls least short of the reference, in total."""
        if len(cost.squares) == len(point):
            return point
        caps, rows = list(self.program.caps), list(self.optimal_face(cost, point).constraints)
        for j, wanted in enumerate(reference):
            if wanted:
                rows.append(Constraint({j: 1, len(caps): 1}, ">=", wanted))
                caps.append(wanted)
        shortfall = Cost(dict.fromkeys(range(len(reference), len(caps)), 1))
        return Solver(Program(caps, rows), self.budget).bracket(shortfall).point[: len(reference)]

    def _bounds(self, cost: Cost, point: Point | None, rounding: "Rounding") -> Iterator[Bound]:
        """`point` is one that may be exactly optimal."""
        tangent = cost.tangent(point) if cost.squares and point is not None else None
        yield from rounding.bounds(cost, tangent)
        if tangent and (found := self._suggest(tangent)):
            yield from self._rounding(tangent, found).bounds(cost)

    def _refute(self) -> None:
        """Raises Infeasible if the least total error of the constraints is provably positive."""
        caps, rows = list(self.program.caps), []
        unit = largest(caps)
        for row in self.program.constraints:
            if row.rhs > 0 or (row.rhs and row.sense == "=="):
                row = row._replace(terms={**row.terms, len(caps): 1 if row.rhs > 0 else -1})
                caps.append(unit)
            rows.append(row)
        errors = Cost(dict.fromkeys(range(len(self.program.caps), len(caps)), 1))
        elastic = Solver(Program(caps, rows), self.budget)
        if found := elastic._suggest(errors):
            for bound in elastic._rounding(errors, found).bounds(errors):
                if self._restricted(bound).value > 0:
                    raise self._contradiction(bound)

    def _restricted(self, bound: Bound) -> Bound:
        count = len(self.program.constraints)
        return self.program.bound(Cost(), {r: y for r, y in bound.multipliers.items() if r < count})

    def _contradiction(self, bound: Bound) -> Exception:
        proof = self._restricted(bound)
        strict = not proof.multipliers.keys().isdisjoint(self.program.strict)
        if proof.value > 0 or (proof.value == 0 and strict):
            return Infeasible(proof)
        return Undecided(INEXACT)

    def _suggest(self, cost: Cost) -> "Suggestion | None":
        import numpy as np

        from .floats import Suggestion

        seconds, floats = self.budget.seconds_left(), self._floats
        if not floats.width:
            nothing = Suggestion(np.zeros(0), np.zeros(len(floats.rhs)))
            return nothing if self.program.allows([]) else None
        scaled = floats.cost(cost)
        if cost.squares:
            from .polishing import polish
            from .via_cvxpy import solve_quadratic

            found = solve_quadratic(floats, scaled, seconds)
            found = found and polish(floats, scaled, found, self.budget)
        else:
            found = self._backend(scaled, seconds)
        self.budget.seconds_left()
        return found if found and all(np.isfinite(part).all() for part in found) else None

    def _rounding(self, cost: Cost, found: "Suggestion") -> "Rounding":
        from .rounding import Rounding

        return Rounding(self.program, self._floats, cost, found, self.budget)

    @cached_property
    def _floats(self) -> "FloatProgram":
        from .floats import FloatProgram

        return FloatProgram(self.program)

    @cached_property
    def _backend(self) -> "Backend":
        if self.budget.solver == "pulp":
            from .via_pulp import Pulp

            return Pulp(self._floats)
        from .via_highs import Highs

        return Highs(self._floats)
