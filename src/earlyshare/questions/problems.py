"""The model as a PuLP or CVXPY problem, to add to. Answers from these are floats, not verdicts."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Unpack

from earlyshare.errors import InputError, warn
from earlyshare.model.goals import Goal
from earlyshare.model.model import Model
from earlyshare.model.reduction import Reduction
from earlyshare.model.solution import pose, reduction_for
from earlyshare.proofs import problem as proofs
from earlyshare.reading.games.loading import GameLike
from earlyshare.theory.axioms.linear import Unknowns
from earlyshare.theory.axioms.objective import ObjectiveLike
from earlyshare.theory.games.game import Names, full_order
from earlyshare.writing.formats.lp import pulp_problem

from .docstrings import documented
from .settings import ModellingAGame, load_problem


# Not frozen, since PuLP's `model.problem += constraint` assigns to the attribute.
@dataclass(eq=False)
class Problem:
    """A model in another library's terms. `problem` is that library's own object."""

    problem: Any
    _model: Model = field(repr=False)
    _variable: Callable[[int], Any] = field(repr=False)

    def share(self, order: Names, player: str) -> Any:
        """Return the variable for a player's share once exactly these players have arrived."""
        game = self._model.system.game
        (variable,) = Unknowns(game, game.v.everyone)[order, player].terms
        return self._variable(self._model.columns[variable])


@documented
def to_pulp(
    game: GameLike,
    objective: ObjectiveLike = "ew",
    *,
    order: Names | None = None,
    **options: Unpack[ModellingAGame],
) -> Problem:
    """The literal model with a linear objective, as a PuLP problem to add to and solve.

    What PuLP returns is a float, and no verdict. For one, write the addition as an `@axiom`.

    Parameters
    ----------
    {game}
    objective : "ew" or Objective, default "ew"
        Your own must be linear. SD is quadratic, and needs `to_cvxpy`.
    order : str or list of names, optional
        Take the objective at this order, not in the mean.
    {options}

    Returns
    -------
    Problem
        Its `problem` is the `pulp.LpProblem`, and `share(order, player)` gives a variable.

    Examples
    --------
    >>> import earlyshare as es, pulp
    >>> model = es.to_pulp("ABC|ABD", "ew", order="CADB")
    >>> model.problem += model.share("CADB", "B") <= 0.25
    >>> _ = model.problem.solve(pulp.HiGHS(msg=False))
    >>> round(model.share("CADB", "A").varValue, 6)
    0.75
    """
    model, goal = model_to_export(load_problem(game, options, objective), order)
    if goal.squares:
        raise InputError("SD is quadratic, which PuLP cannot hold. Use to_cvxpy.")
    warn_of_strict_rows(model)
    problem, variables = pulp_problem(model.solver.program, model.cost(goal), goal.maximize)
    return Problem(problem, model, variables.__getitem__)


@documented
def to_cvxpy(
    game: GameLike,
    objective: ObjectiveLike = "sd",
    *,
    order: Names | None = None,
    **options: Unpack[ModellingAGame],
) -> Problem:
    """The literal model, as a CVXPY problem to add to and solve.

    What CVXPY returns is a float, and no verdict. For one, write the addition as an `@axiom`.

    Parameters
    ----------
    {game}
    objective : {"sd", "ew"} or Objective, default "sd"
        Your own must be linear.
    order : str or list of names, optional
        Take the objective at this order, not in the mean.
    {options}

    Returns
    -------
    Problem
        Its `problem` is the `cvxpy.Problem`, and `share(order, player)` gives a variable.

    Examples
    --------
    >>> import earlyshare as es
    >>> print(f"{es.to_cvxpy('ABC|ABD').problem.solve('CLARABEL'):.4f}")
    0.0741
    """
    model, goal = model_to_export(load_problem(game, options, objective), order)
    warn_of_strict_rows(model)
    from earlyshare.solvers.floats.via_cvxpy import plain_problem

    problem, x = plain_problem(model.solver.program, model.cost(goal), goal.maximize)
    return Problem(problem, model, x.__getitem__)


def model_to_export(
    problem: proofs.Problem, order: Names | None, reduced: bool = False
) -> tuple[Model, Goal]:
    """Build the model and its goal: the literal ones, unless `reduced`."""
    system, objective = problem.system, problem.objectives[0]
    arrivals = () if order is None else full_order(system.game, order)
    reduction = Reduction.literal(system, system.game.v.everyone)
    if reduced:
        reduction = reduction_for(system, objective, arrivals)
    model, goal = pose(system, objective, arrivals, reduction, problem.budget)
    if goal.nonlinear:
        raise InputError(
            f"{goal.name} uses least, greatest, abs or a square, and only a linear objective of "
            "your own can be exported. Use optimize, or add the term to the problem from to_cvxpy."
        )
    return model, goal


def warn_of_strict_rows(model: Model) -> None:
    if model.solver.program.strict:
        message = (
            "Floating-point solvers have no strict inequalities, so each > was written as >=. "
            "An exported .smt2 file keeps them."
        )
        warn(message)
