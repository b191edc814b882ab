"""The best that the mechanisms of a model can do for one goal."""

import math
from contextlib import suppress
from fractions import Fraction
from functools import cached_property

from earlyshare.budget import Budget
from earlyshare.errors import Undecided
from earlyshare.progress import stage
from earlyshare.rationals import Number, digit_count
from earlyshare.solvers.exact.convex_solver import ConvexSolver
from earlyshare.solvers.program import Point, mixture
from earlyshare.theory.axioms.objective import Objective
from earlyshare.theory.axioms.rows import FLOOR
from earlyshare.theory.games.orders import Prefix
from earlyshare.theory.mechanisms.mechanism import EVS, MARGINAL
from earlyshare.theory.mechanisms.table import ShareTable

from .costs import convex_cost
from .goals import Goal, mean_goal, order_goal, scored_prefixes, worst_goal
from .model import Model
from .reduction import Reduction
from .system import AxiomSystem

_READABLE_VARIABLES = 3_000
_SPARE_DIGITS = 6
_A_TRACE = Fraction(1, 2**80)


class Solution:
    """`value` is reached at `point`, and `proof` shows that nothing is better than `bound`.

    The proof bounds the separable cost that `tangents` put below the goal. With a `gap`, the search
    may stop before the two meet; otherwise `reason` says why they did not. Making a solution raises
    Impossible or Undecided where there is no such pair.
    """

    def __init__(self, model: Model, goal: Goal, gap: Fraction | None = None) -> None:
        self.model, self.goal, self.cost = model, goal, convex_cost(model, goal)
        self._solver = ConvexSolver(model.solver, self.cost)
        stage("Solving")
        with model.refuting():
            self._best = best = self._solver.bracket(gap)
        self.point, self.proof, self.tangents = best.point, model.proof(best.bound), best.tangents
        self.value, self.reason = Fraction(goal.sign * best.value), best.reason
        self.bound = Fraction(goal.sign * best.bound.value)
        if not best.exact:
            self._settle_for_bounds()

    @property
    def exact(self) -> bool:
        return self.value == self.bound

    def require_exact(self) -> "Solution":
        if not self.exact:
            raise Undecided(self.reason)
        return self

    def beats(self, target: Number) -> bool:
        return self.goal.sign * self.value < self.goal.sign * target

    @cached_property
    def attained(self) -> Point | None:
        """A point as good as `point` that also meets the strict rows."""
        if not self._best.exact:
            return self.point
        if self.model.solver.program.strict:
            return self._solver.strict_optimum(self._best)
        if len(self.point) <= _READABLE_VARIABLES:
            with suppress(Undecided):
                return self._most_readable()
        return self.point

    @cached_property
    def witness(self) -> ShareTable:
        """A mechanism with the value or, if there is none, a limit of mechanisms."""
        return self.model.table(self.point if self.attained is None else self.attained)

    def rival(self, target: Number) -> ShareTable:
        """Return a mechanism that meets the strict rows too, and beats what `point` beats."""
        if self.attained is not None:
            return self.witness
        inside, part = self.model.feasible_point(), Fraction(1, 2)
        while True:
            rival = mixture(self.point, inside, part)
            if self.goal.sign * (self._value_at(rival) - target) < 0:
                return self.model.table(rival)
            part /= 4

    def _settle_for_bounds(self) -> None:
        """Make the point a true mechanism, and the bound short enough to print."""
        if strict := self.model.solver.program.strict:
            self.point = mixture(self.point, self.model.feasible_point(), _A_TRACE)
        # An EW variable may lie below the least share that it stands for.
        if strict or any(k == FLOOR for _, k in self.model.columns):
            self.value = self._value_at(self.point)
        if width := abs(self.value - self.bound):
            self.bound = self.goal.sign * rounded_down(self.goal.sign * self.bound, width)

    def _most_readable(self) -> Point:
        """Return an optimum that departs least from EVS or, for costs, from marginal cost."""
        model, game = self.model, self.model.system.game
        reference = model.point((MARGINAL if game.cost else EVS).shares_in(game))
        if not self.cost.terms:
            return model.solver.nearest_optimum(self.cost.separable, self.point, reference)
        optimal = model.solver.program.allows(reference) and self._value_at(reference) == self.value
        return reference if optimal else self.point

    def _value_at(self, point: Point) -> Fraction:
        return self.goal.value(self.model.system.game, self.model.table(point).at)


def rounded_down(bound: Fraction, width: Fraction) -> Fraction:
    """Round a lower bound until it is short enough to print, losing a millionth of the width."""
    scale = 10 ** (digit_count(1 // width) + _SPARE_DIGITS)
    return bound if bound.denominator <= scale else Fraction(math.floor(bound * scale), scale)


def pose(
    system: AxiomSystem,
    objective: Objective,
    order: Prefix,
    reduction: Reduction,
    budget: Budget,
    worst: bool = False,
) -> tuple[Model, Goal]:
    """Build the model and goal for an objective at an order or else in the mean or worst case."""
    game = system.game
    stage("Building the model")
    budget.admit(system.size(reduction.prefixes))
    if order:
        goal = order_goal(objective, game, order)
    else:
        budget.admit(scored_prefixes(objective, reduction.prefixes).size())
        goal = (worst_goal if worst else mean_goal)(objective, game, reduction.prefixes, budget)
    return Model.build(system, reduction, budget, goal.rows(game)), goal


def reduction_for(system: AxiomSystem, objective: Objective, order: Prefix) -> Reduction:
    """Return the strongest reduction that keeps the optimum. At one order, symmetry does not."""
    symmetric = objective.anonymous and not order
    return Reduction.strongest(system, system.game.v.everyone, symmetric)
