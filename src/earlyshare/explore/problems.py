"""The model as a PuLP or CVXPY problem, to add to. Answers from these are floats, not verdicts."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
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
from ..readers.loading import GameLike, Reading, load_game
from ..render.lp import pulp_problem


@dataclass(frozen=True)
class Problem:
    """A model in another library's terms. `problem` is that library's own object."""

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
    """The literal model with a linear objective, as a PuLP problem to add to and solve.

    What PuLP returns is a float, and no verdict. For one, write the addition as an `@axiom`.

    Parameters
    ----------
    {game}
    objective : "ew" or Objective, default "ew"
        Your own must be linear. SD is quadratic, and needs `to_cvxpy`.
    order : str or list of names, optional
        Take the objective at this order, not in the mean.
    {axioms}
    {scope}
    {max_size}
    {reading}

    Returns
    -------
    Problem
        Its `problem` is the `pulp.LpProblem`, and `share(order, player)` gives a variable.

    Examples
    --------
    >>> import earlyshare as es, pulp
    >>> model = es.to_pulp("ABC|ABD", "ew", order="CADB")
    >>> _ = model.problem.addConstraint(model.share("CADB", "B") <= 0.25)
    >>> _ = model.problem.solve(pulp.HiGHS(msg=False))
    >>> round(model.share("CADB", "A").varValue, 6)
    0.75
    """
    game = load_game(game, **reading)
    model, goal = posed(AxiomSystem.load(game, axioms, scope), objective, order, max_size)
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
    axioms: AxiomsLike = DEFAULT,
    scope: str = "local",
    max_size: int = limits.MODEL_SIZE,
    **reading: Unpack[Reading],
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
    {axioms}
    {scope}
    {max_size}
    {reading}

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
    game = load_game(game, **reading)
    model, goal = posed(AxiomSystem.load(game, axioms, scope), objective, order, max_size)
    warn_of_strict_rows(model)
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
    """The model and goal to hand over: the literal ones, unless `reduced`."""
    objective = load_objective(objective, system.game)
    arrivals = () if order is None else full_order(system.game, order)
    reduction = Reduction.literal(system, system.game.v.everyone)
    if reduced:
        reduction = reduction_for(system, objective, arrivals)
    model, goal = pose(system, objective, arrivals, reduction, Budget(max_size=max_size))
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
        warnings.warn(message, EarlyshareWarning, stacklevel=3)
