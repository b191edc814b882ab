"""What do the axioms leave open?"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Unpack

from .. import limits
from ..axioms.selection import DEFAULT, AxiomsLike
from ..budget import Budget
from ..certificates.certificate import Certificate
from ..certificates.claims import infeasibility, optimality
from ..docstrings import documented
from ..errors import Undecided
from ..files.text import PathLike
from ..games.game import Names, full_order, names
from ..games.orders import Prefix
from ..mechanisms.table import ShareTable
from ..model.goals import ObjectiveLike, linear_goal, load_objective, objective_name
from ..model.model import Impossible, Model
from ..model.reduction import Reduction
from ..model.solution import Solution, pose
from ..model.system import AxiomSystem
from ..proofs.infeasibility import rule_out_unsolvable
from ..readers.loading import GameLike, Reading, load_game
from ..render.document import Document, Table
from ..results.result import Answer
from ..results.saving import check_destinations, saved, saved_in
from ..results.wording import (
    Status,
    no_optimum,
    objective_text,
    sentence,
)
from ..solvers.program import mixture


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Freedom(Answer):
    """`ranges` holds each player's least and greatest share at `order`.

    If the optimum of the mean objective is not unique, `optima` holds two optimal mechanisms.
    """

    status: Status
    objective: str
    order: tuple[str, ...]
    ranges: dict[str, tuple[Fraction, Fraction]] = field(default_factory=dict)
    unique: bool | None = None
    optima: tuple[ShareTable, ...] = ()
    certificates: dict[str, Certificate] = field(default_factory=dict)

    def _headline(self) -> str:
        if self.status != "optimal":
            return no_optimum(self.status, self.reason)
        count = {True: "exactly one", False: "more than one", None: "no"}[self.unique]
        return f"{count} mechanism attains the best {objective_text(self.objective, None)}"

    def _body(self) -> Document:
        if not self.ranges:
            return []
        rows = [[name, str(low), str(high)] for name, (low, high) in self.ranges.items()]
        return [
            sentence(f"at {'-'.join(self.order)}, the axioms leave these shares open"),
            Table(["Player", "Least", "Greatest"], rows),
        ]


@documented
def freedom(
    game: GameLike,
    order: Names | None = None,
    *,
    objective: ObjectiveLike = "sd",
    axioms: AxiomsLike = DEFAULT,
    scope: str = "local",
    solver: str = "highs",
    time_limit: float | None = None,
    max_size: int = limits.MODEL_SIZE,
    certificate: PathLike | None = None,
    certificates: PathLike | None = None,
    **reading: Unpack[Reading],
) -> Freedom:
    """Each player's least and greatest share at an order, and whether the mean optimum is unique.

    By default, players arrive as they are listed.
    """
    check_destinations(certificate, folder=certificates)
    game = load_game(game, **reading)
    result = _freedom_on(game, order, objective, axioms, scope, solver, time_limit, max_size)
    return saved_in(
        saved(result, (result.certificate, certificate)), result.certificates, certificates
    )


def _freedom_on(
    game: GameLike,
    order: Names | None,
    objective: ObjectiveLike,
    axioms: AxiomsLike,
    scope: str,
    solver: str,
    time_limit: float | None,
    max_size: int,
) -> Freedom:
    budget = Budget(solver, time_limit, max_size)
    system = AxiomSystem.load(game, axioms, scope)
    game = system.game
    objective = load_objective(objective, game)
    arrivals = full_order(game, game.players if order is None else order)
    answer = partial(
        Freedom, _system=system, objective=objective_name(objective), order=names(game, arrivals)
    )
    try:
        try:
            rule_out_unsolvable(system, budget)
            # Merging symmetric orders would hide the optima that are not symmetric.
            reduction = Reduction.strongest(system, game.v.everyone, symmetric=False)
            best = Solution(*pose(system, objective, (), reduction, budget)).require_exact()
            optima, extremes = _optima(best, budget), dict(_extremes(best.model, arrivals))
            return answer(
                status="optimal",
                ranges={
                    name: (extremes["least", i].value, extremes["greatest", i].value)
                    for name, i in zip(names(game, arrivals), arrivals, strict=True)
                },
                unique=len(optima) == 1 if optima else None,
                optima=optima,
                certificate=optimality(best, budget),
                certificates={
                    f"{side}-{arrivals.index(i) + 1}": optimality(solution, budget)
                    for (side, i), solution in extremes.items()
                },
            )
        except Impossible as error:
            return answer(
                status="infeasible", certificate=infeasibility(system, error.proof, budget)
            )
    except Undecided as error:
        return answer(status="undecided", reason=str(error))


def _extremes(model: Model, order: Prefix) -> Iterator[tuple[tuple[str, int], Solution]]:
    for k, i in enumerate(order):
        for side in ("least", "greatest"):
            goal = linear_goal("share", side == "greatest", {(order, k): 1})
            yield (side, i), Solution(model, goal).require_exact()


def _optima(best: Solution, budget: Budget) -> tuple[ShareTable, ...]:
    from ..solvers.uniqueness import another_point

    if (point := best.attained) is None:
        return ()
    other = another_point(best.model.solver.optimal_face(best.cost.separable, point), point, budget)
    if other is not None and best.model.solver.program.strict:
        other = mixture(point, other, Fraction(1, 2))
    return (best.witness,) if other is None else (best.witness, best.model.table(other))
