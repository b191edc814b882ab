"""What is the best that any mechanism can do?"""

from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Unpack

from .. import limits
from ..axioms.selection import DEFAULT, AxiomsLike
from ..budget import Budget
from ..certificates.claims import infeasibility, optimality
from ..docstrings import documented
from ..errors import INEXACT, Undecided
from ..files.text import PathLike
from ..games.critical import first_winning
from ..games.game import Names, full_order, names
from ..games.orders import Prefix
from ..mechanisms.table import ShareTable
from ..model.goals import ObjectiveLike, load_objective, objective_name, order_goal
from ..model.model import Impossible
from ..model.neighbourhood import has_neighbourhoods, neighbourhood
from ..model.reduction import Reduction
from ..model.solution import Solution, pose, reduction_for
from ..model.system import AxiomSystem
from ..proofs.infeasibility import rule_out_unsolvable
from ..readers.loading import GameLike, Reading, load_game
from ..render.document import Document
from ..render.shares import share_table
from ..results.result import Answer
from ..results.saving import check_destinations, saved
from ..results.wording import (
    Status,
    no_optimum,
    number,
    objective_text,
)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Optimum(Answer):
    """The optimum lies between `lower` and `upper`, which may be known when `value` is not.

    Under a strict axiom, mechanisms may only approach the value; then `attained` is False, and
    `table` is their limit.
    """

    status: Status
    objective: str
    order: tuple[str, ...] | None
    value: Fraction | None = None
    lower: Fraction | None = None
    upper: Fraction | None = None
    attained: bool | None = None
    table: ShareTable | None = None

    def _headline(self) -> str:
        what = objective_text(self.objective, self.order)
        if self.value is not None:
            limit = "" if self.attained else ", approached but never reached"
            return f"optimal: the best {what} is {number(self.value)}{limit}"
        return no_optimum(self.status, self.reason)

    def _body(self) -> Document:
        body: Document = []
        if self.value is None and self.lower is not None and self.upper is not None:
            width = float(self.upper - self.lower)
            body.append(f"Proved bounds, {width:.1e} apart, lie near {float(self.lower):.12g}.")
        return body + (share_table(self.table) if self.table else [])


@documented
def optimize(
    game: GameLike,
    objective: ObjectiveLike = "sd",
    *,
    order: Names | None = None,
    axioms: AxiomsLike = DEFAULT,
    scope: str = "local",
    solver: str = "highs",
    time_limit: float | None = None,
    max_size: int = limits.MODEL_SIZE,
    literal: bool = False,
    output: PathLike | None = None,
    certificate: PathLike | None = None,
    **reading: Unpack[Reading],
) -> Optimum:
    """The greatest EW or least SD, in the mean or at one order. `literal` uses no reduction."""
    check_destinations(output, certificate)
    game = load_game(game, **reading)
    result = _optimize_on(
        game, objective, order, axioms, scope, solver, time_limit, max_size, literal
    )
    return saved(result, (result.certificate, certificate), (result.table, output))


def _optimize_on(
    game: GameLike,
    objective: ObjectiveLike,
    order: Names | None,
    axioms: AxiomsLike,
    scope: str,
    solver: str,
    time_limit: float | None,
    max_size: int,
    literal: bool,
) -> Optimum:
    budget = Budget(solver, time_limit, max_size)
    system = AxiomSystem.load(game, axioms, scope)
    objective = load_objective(objective, system.game)
    arrivals = () if order is None else full_order(system.game, order)
    answer = partial(
        Optimum,
        _system=system,
        objective=objective_name(objective),
        order=names(system.game, arrivals) or None,
    )
    try:
        try:
            if literal:
                reduction = Reduction.literal(system, system.game.v.everyone)
                solution = Solution(*pose(system, objective, arrivals, reduction, budget))
            else:
                solution = solve(system, objective, arrivals, budget)
            proved = optimality(solution, budget)
        except Impossible as error:
            return answer(
                status="infeasible", certificate=infeasibility(system, error.proof, budget)
            )
    except Undecided as error:
        return answer(status="undecided", reason=str(error))
    lower, upper = sorted([solution.value, solution.bound])
    answer = partial(answer, lower=lower, upper=upper, table=solution.witness, certificate=proved)
    if lower < upper:
        return answer(status="undecided", reason=INEXACT)
    return answer(status="optimal", value=lower, attained=solution.attained is not None)


def solve(system: AxiomSystem, objective: ObjectiveLike, order: Prefix, budget: Budget) -> Solution:
    rule_out_unsolvable(system, budget)
    if objective == "ew" and order and (squeezed := _squeeze(system, order, budget)):
        return squeezed
    reduction = reduction_for(system, objective, order)
    return Solution(*pose(system, objective, order, reduction, budget))


def _squeeze(system: AxiomSystem, order: Prefix, budget: Budget) -> Solution | None:
    """The best EW at an order, if a symmetric mechanism meets the bound from the rows near it."""
    game = system.game
    if not has_neighbourhoods(system) or system.symmetry(game.v.everyone).trivial:
        return None
    symmetric = Reduction.strongest(system, game.v.everyone, symmetric=True)
    solution = Solution(*pose(system, "ew", order, symmetric, budget))
    prefix = first_winning(game.v, order)
    goal = order_goal("ew", game, prefix)
    if not (proof := neighbourhood(system, prefix, goal, budget).prove(goal, solution.value)):
        return None
    solution.proof, solution.bound = proof, solution.value
    return solution
