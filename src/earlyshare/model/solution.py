"""The best that the mechanisms of a model can do for one goal."""

from fractions import Fraction
from functools import cache, cached_property, partial

from ..budget import Budget
from ..errors import INEXACT, Undecided
from ..games.orders import Prefix, Symmetry
from ..games.prefixes import PrefixSet
from ..mechanisms.rules import marginal, wvs
from ..mechanisms.table import ShareTable
from ..rationals import Number
from ..solvers.program import Point, mixture
from .goals import Goal, ObjectiveLike, mean_goal, order_goal
from .model import Model
from .reduction import Reduction
from .system import AxiomSystem

_READABLE = 3_000


class Solution:
    """`value` is reached at `point`, and `proof` shows that nothing is better than `bound`.

    Making one raises Impossible or Undecided where there is no such pair.
    """

    def __init__(self, model: Model, goal: Goal) -> None:
        self.model, self.goal, self.cost = model, goal, model.cost(goal)
        with model.refuting():
            self._best = model.solver.bracket(self.cost)
        self.point, self.proof = self._best.point, model.proof(self._best.bound)
        self.bound = Fraction(goal.sign * self._best.bound.value)
        self.value = Fraction(goal.sign * self._best.value)
        if not self._best.exact:
            # An EW variable may lie below the least share that it stands for.
            self.value = goal.value(model.system.game, model.table(self.point).at)

    def require_exact(self) -> "Solution":
        if self.value != self.bound:
            raise Undecided(INEXACT)
        return self

    def beats(self, target: Number) -> bool:
        return self.goal.sign * self.value < self.goal.sign * target

    @cached_property
    def attained(self) -> Point | None:
        """A point as good as `point` that also meets the strict rows."""
        model, game = self.model, self.model.system.game
        if model.solver.program.strict or not self._best.exact or len(self.point) > _READABLE:
            return model.solver.strict_optimum(self.cost, self._best)
        # Of the many optima, a vertex that departs least from EVS is the easiest to read.
        reference = model.point(cache(partial(marginal if game.cost else wvs([1]), game.v)))
        try:
            return model.solver.nearest_optimum(self.cost, self.point, reference)
        except Undecided:
            return self.point

    @cached_property
    def witness(self) -> ShareTable:
        """A mechanism with the value or, if there is none, a limit of mechanisms."""
        return self.model.table(self.point if self.attained is None else self.attained)

    def rival(self, target: Number) -> ShareTable:
        """A mechanism that meets the strict rows too, and beats a value that `point` beats."""
        if self.attained is not None:
            return self.witness
        inside, part = self.model.feasible_point(), Fraction(1, 2)
        while True:
            table = self.model.table(mixture(self.point, inside, part))
            if self.goal.sign * (self.goal.value(table.game, table.at) - target) < 0:
                return table
            part /= 4


def pose(
    system: AxiomSystem,
    objective: ObjectiveLike,
    order: Prefix,
    reduction: Reduction,
    budget: Budget,
) -> tuple[Model, Goal]:
    """The model and goal for an objective at an order or, with none, in the mean."""
    game = system.game
    budget.admit(system.size(reduction.prefixes))
    if order:
        goal = order_goal(objective, game, order)
    else:
        if not isinstance(objective, str):
            budget.admit(PrefixSet(game.v, Symmetry.none(game.v.everyone)).size())
        goal = mean_goal(objective, game, reduction.prefixes)
    return Model.build(system, reduction, budget, goal.rows(game)), goal


def reduction_for(system: AxiomSystem, objective: ObjectiveLike, order: Prefix) -> Reduction:
    """Only the built-in means are known to be unchanged by swaps of symmetric players."""
    symmetric = isinstance(objective, str) and not order
    return Reduction.strongest(system, system.game.v.everyone, symmetric)
