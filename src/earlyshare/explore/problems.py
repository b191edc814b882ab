"""The model as a PuLP or CVXPY problem, to add to. Answers from these are floats, not verdicts."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import lcm
from typing import Any, Unpack

from .. import limits
from ..axioms.linear import Unknowns
from ..axioms.selection import DEFAULT, AxiomsLike
from ..budget import Budget
from ..docstrings import documented
from ..errors import EarlyshareWarning, InputError
from ..games.game import Names, full_order
from ..model.goals import Goal, ObjectiveLike, load_objective
from ..model.model import Model
from ..model.reduction import Reduction
from ..model.solution import pose, reduction_for
from ..model.system import AxiomSystem
from ..rationals import Number
from ..readers.loading import GameLike, Reading, load_game


@dataclass(frozen=True)
class Problem:
    """`problem` is the other library's own object."""

    problem: Any
    _model: Model = field(repr=False)
    _variable: Callable[[int], Any] = field(repr=False)

    def share(self, order: Names, player: str) -> Any:
        """The variable for a player's share once exactly these players have arrived."""
        game = self._model.system.game
        (variable,) = Unknowns(game, game.v.everyone)[order, player].terms
        return self._variable(self._model.columns[variable])


@documented
def to_pulp(
    game: GameLike,
    objective: ObjectiveLike = "ew",
    *,
    order: Names | None = None,
    axioms: AxiomsLike = DEFAULT,
    scope: str = "local",
    max_size: int = limits.MODEL_SIZE,
    **reading: Unpack[Reading],
) -> Problem:
    """The literal model with a linear objective, as a `pulp.LpProblem`."""
    game = load_game(game, **reading)
    model, goal = posed(AxiomSystem.load(game, axioms, scope), objective, order, max_size)
    if goal.squares:
        raise InputError("SD is quadratic, which PuLP cannot hold. Use to_cvxpy.")
    problem, variables = pulp_problem(model, goal)
    return Problem(problem, model, variables.__getitem__)


@documented
def to_cvxpy(
    game: GameLike,
    objective: ObjectiveLike = "sd",
    *,
    order: Names | None = None,
    axioms: AxiomsLike = DEFAULT,
    scope: str = "local",
    max_size: int = limits.MODEL_SIZE,
    **reading: Unpack[Reading],
) -> Problem:
    """The literal model, as a `cvxpy.Problem`."""
    game = load_game(game, **reading)
    model, goal = posed(AxiomSystem.load(game, axioms, scope), objective, order, max_size)
    from ..solvers.via_cvxpy import plain_problem

    problem, x = plain_problem(model.solver.program, model.cost(goal), goal.maximize)
    return Problem(problem, model, x.__getitem__)


def posed(
    system: AxiomSystem,
    objective: ObjectiveLike,
    order: Names | None,
    max_size: int,
    reduced: bool = False,
) -> tuple[Model, Goal]:
    objective = load_objective(objective, system.game)
    arrivals = () if order is None else full_order(system.game, order)
    reduction = Reduction.literal(system, system.game.v.everyone)
    if reduced:
        reduction = reduction_for(system, objective, arrivals)
    model, goal = pose(system, objective, arrivals, reduction, Budget(max_size=max_size))
    if model.solver.program.strict:
        message = "Other solvers have no strict inequalities, so each > was written as >=."
        warnings.warn(message, EarlyshareWarning, stacklevel=3)
    return model, goal


def pulp_problem(model: Model, goal: Goal) -> tuple[Any, list[Any]]:
    """Without any squares. Rows are in whole numbers, since files keep only twelve digits."""
    import pulp

    from ..solvers.via_pulp import expression

    problem = pulp.LpProblem("earlyshare", pulp.LpMaximize if goal.maximize else pulp.LpMinimize)
    variables = [problem.add_variable(f"x{j}", 0) for j in range(len(model.columns))]
    for r, row in enumerate(model.solver.program.constraints):
        scale = lcm(row.rhs.denominator, *(a.denominator for a in row.terms.values()))
        left, right = (
            expression(variables, _scaled(row.terms, scale) or {0: 0}),
            float(scale * row.rhs),
        )
        problem.addConstraint(left == right if row.sense == "==" else left >= right, f"r{r}")
    # Files lose an objective's constant term unless a variable carries it.
    one = problem.add_variable("one", 1, 1)
    linear = expression(variables, _scaled(model.cost(goal).linear, goal.sign))
    problem.setObjective(linear + float(goal.constant) * one if goal.constant else linear)
    return problem, variables


def _scaled(terms: Mapping[int, Number], factor: Number) -> dict[int, Number]:
    return {j: factor * a for j, a in terms.items()}
