"""The optimal rules of a model: one of them, and how far each part can vary among them all."""

from fractions import Fraction
from functools import cached_property

from earlyshare.errors import Undecided
from earlyshare.progress import track
from earlyshare.rationals import Number, decimal
from earlyshare.solvers.convex_cost import Tangents, Weights
from earlyshare.solvers.exact.convex_solver import ConvexSolver
from earlyshare.solvers.exact.solver import Solver
from earlyshare.solvers.helper_variables import Approximation
from earlyshare.solvers.program import Cost
from earlyshare.theory.design.features import Entry
from earlyshare.theory.design.rule import Parts

from .rule_model import RuleModel


class BestRules:
    """The optimal rules, and their `value`. Making one raises Infeasible or Undecided."""

    def __init__(self, model: RuleModel) -> None:
        self.model = model
        # The strict rows count as closed in the optimum, so they are tested on their own.
        self.feasible = model.parts(model.solver.feasible_point())
        self._solver = ConvexSolver(model.solver, model.cost)
        self.optimum = self._solver.bracket()
        self.value = self.mean(self.optimum.value)
        if not self.optimum.exact:
            ends = sorted([self.value, self.mean(self.optimum.bound.value)])
            low, high = (decimal(end, 12) for end in ends)
            where = f"near {low}" if low == high else f"between {low} and {high}"
            raise Undecided(f"{self.optimum.reason}; the best rule's value lies {where}")

    def mean(self, cost: Number) -> Fraction:
        """Return the value of the objective that goes with the model's cost."""
        return Fraction(self.model.games[0].goal.sign * cost, len(self.model.games))

    def includes(self, parts: Parts) -> bool:
        point = self.model.point(parts)
        return self.model.is_feasible(point) and self.model.cost.at(point) == self.optimum.value

    @cached_property
    def example(self) -> Parts:
        """An optimal rule or, if the strict rows allow none, a limit of rules."""
        strict = self._solver.strict_optimum(self.optimum) if self.model.program.strict else None
        return self.model.parts(self.optimum.point if strict is None else strict)

    def tangents(self) -> list[Tangents]:
        """Return, for each game, the tangents that put a linear cost below its goal."""
        weights = iter(self._weights)
        return [cost.tangents(weights, self.optimum.point) for cost in self.model.costs]

    @cached_property
    def ranges(self) -> dict[Entry, tuple[Number, Number]]:
        """Each entry's least and greatest part. If the cost is conic, they may be too wide."""
        entries = self.model.entries
        numbered = track("Free entries", enumerate(entries), len(entries))
        return {entry: self._range(j) for j, entry in numbered}

    @property
    def free(self) -> frozenset[Entry]:
        """The entries whose range is more than a point."""
        return frozenset(entry for entry, (low, high) in self.ranges.items() if low < high)

    @cached_property
    def most_even(self) -> Parts:
        """The rule with the least sum of squared parts within those ranges, or one near it."""
        if not self.free:
            return self.model.parts(self.optimum.point)
        squares = Cost(squares=dict.fromkeys(range(len(self.model.entries)), 1))
        return self.model.parts(self._face.bracket(squares).point)

    @property
    def _weights(self) -> list[Weights]:
        return [tangent for tangent in self.optimum.tangents if isinstance(tangent, tuple)]

    @cached_property
    def _face(self) -> Solver:
        """The optimal face of a separable cost that approximates the true one at the optimum."""
        model = self.model
        lifted = Approximation(model.program, model.cost, self.optimum.point, self._weights)
        solver = Solver(lifted.program, model.budget)
        point = solver.optimum(lifted.cost).point if model.cost.terms else self.optimum.point
        return Solver(solver.optimal_face(lifted.cost, point), model.budget)

    def _range(self, column: int) -> tuple[Number, Number]:
        if column in self.model.cost.separable.squares:
            return self.optimum.point[column], self.optimum.point[column]
        least = self._face.optimum(Cost({column: 1})).value
        greatest = -self._face.optimum(Cost({column: -1})).value
        return least, greatest
