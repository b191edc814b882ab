"""Why is there no mechanism, or none better?"""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import combinations
from typing import Unpack

from .. import limits
from ..axioms.selection import DEFAULT, AxiomsLike
from ..budget import Budget
from ..certificates.claims import infeasibility, optimality
from ..docstrings import documented
from ..errors import Undecided
from ..files.text import PathLike
from ..games.critical import first_winning
from ..games.game import Names, full_order, names
from ..games.orders import Prefix, members
from ..mechanisms.rules import critical_counts
from ..model.blocks import find_blocks
from ..model.goals import ObjectiveLike, load_objective, order_goal
from ..model.model import Model
from ..model.neighbourhood import has_neighbourhoods, neighbourhood
from ..model.reduction import Reduction
from ..model.solution import Solution, pose
from ..model.system import AxiomSystem
from ..proofs.argument import Argument, Step
from ..proofs.broken_rows import objectives
from ..proofs.infeasibility import is_feasible, suspect_subgame
from ..readers.loading import GameLike, Reading, load_game
from ..render.document import Document, Steps
from ..results.result import Answer
from ..results.saving import check_destinations, saved
from ..results.wording import (
    Status,
    no_optimum,
    number,
    objective_text,
)
from .optimize import solve

# Up to so many players, a proof cites the axioms alone; beyond, it starts from the reductions.
_LITERAL_PLAYERS = 4


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Explanation(Answer):
    """`conflicts` are the minimal sets of axioms that cannot hold together in `subgame`."""

    status: Status
    objective: str | None = None
    order: tuple[str, ...] | None = None
    value: Fraction | None = None
    subgame: tuple[str, ...] = ()
    lemmas: tuple[str, ...] = ()
    steps: tuple[Step, ...] = ()
    conclusion: str = ""
    conflicts: tuple[tuple[str, ...], ...] = ()

    def _headline(self) -> str:
        if self.objective and self.value is not None:
            what = objective_text(self.objective, self.order)
            return f"no mechanism has a better {what} than {number(self.value)}"
        return no_optimum(self.status, self.reason)

    def _body(self) -> Document:
        if not self.steps:
            return [self.conclusion] if self.conclusion else []
        opening = "x[order, player] is a share once exactly those players have arrived."
        if 0 < len(self.subgame) < len(self.game.players):
            opening = f"The proof needs only the players {', '.join(self.subgame)}. {opening}"
        steps = [(f"{s.axiom}: {s.text}", f"{s.multiplier} * ({s.formula})") for s in self.steps]
        body: Document = [" ".join([opening, *self.lemmas]), Steps(steps), self.conclusion]
        if self.conflicts:
            sets = "; ".join(", ".join(conflict) for conflict in self.conflicts)
            body.append(f"Minimal sets of axioms in conflict there: {sets}.")
        return body


@documented
def explain(
    game: GameLike,
    objective: ObjectiveLike | None = None,
    *,
    order: Names | None = None,
    axioms: AxiomsLike = DEFAULT,
    scope: str = "local",
    solver: str = "highs",
    time_limit: float | None = None,
    max_size: int = limits.MODEL_SIZE,
    certificate: PathLike | None = None,
    **reading: Unpack[Reading],
) -> Explanation:
    """An irreducible proof that the axioms conflict or, if they do not, of an objective's bound.

    With no objective, the bound is on EW at one order, or on mean SD if the game has no EW.
    """
    check_destinations(certificate)
    game = load_game(game, **reading)
    result = _explain_on(game, objective, order, axioms, scope, solver, time_limit, max_size)
    return saved(result, (result.certificate, certificate))


def _explain_on(
    game: GameLike,
    objective: ObjectiveLike | None,
    order: Names | None,
    axioms: AxiomsLike,
    scope: str,
    solver: str,
    time_limit: float | None,
    max_size: int,
) -> Explanation:
    budget = Budget(solver, time_limit, max_size)
    system = AxiomSystem.load(game, axioms, scope)
    aim = None if objective is None else load_objective(objective, system.game)
    arrivals = () if order is None else full_order(system.game, order)
    try:
        return argue(system, budget, aim, arrivals)
    except Undecided as error:
        return Explanation(_system=system, status="undecided", reason=str(error))


def argue(
    system: AxiomSystem, budget: Budget, objective: ObjectiveLike | None = None, order: Prefix = ()
) -> Explanation:
    if coalition := _conflicting_subgame(system, budget):
        return _contradiction(system, coalition, budget)
    if objective is None:
        objective = objectives(system.game)[0]
        if objective == "ew" and not order:
            order = _telling_order(system)
    return _bound(solve(system, objective, order, budget).require_exact(), objective, budget)


def _conflicting_subgame(system: AxiomSystem, budget: Budget) -> int | None:
    everyone, suspect = system.game.v.everyone, suspect_subgame(system)
    if is_feasible(system, suspect or everyone, budget):
        return None
    if not system.local:
        return everyone
    if suspect and all(axiom.inherited for axiom in system.axioms):
        # EVS satisfies these axioms in every smaller subgame, since each is solvable.
        return suspect
    coalitions = system.symmetry(everyone).coalitions
    return next(s for s in coalitions if not is_feasible(system, s, budget))


def _contradiction(system: AxiomSystem, coalition: int, budget: Budget) -> Explanation:
    reduction = Reduction.strongest(system, coalition, symmetric=True)
    if coalition.bit_count() <= _LITERAL_PLAYERS:
        reduction = Reduction.literal(system, coalition)
    conflicts: list[AxiomSystem] = []
    for size in range(1, len(system.axioms) + 1):
        for axioms in combinations(system.axioms, size):
            fewer = replace(system, axioms=axioms)
            known = any(fewer.assumes(*conflict.names) for conflict in conflicts)
            if not known and not is_feasible(fewer, coalition, budget):
                conflicts.append(fewer)
    argument = Argument(Model.build(conflicts[0], reduction, budget), None, budget)
    return _explanation(system, argument)(
        status="infeasible",
        subgame=names(system.game, members(coalition)),
        conflicts=tuple(conflict.names for conflict in conflicts),
        certificate=infeasibility(system, argument.proof, budget),
    )


def _bound(solution: Solution, objective: ObjectiveLike, budget: Budget) -> Explanation:
    model, goal = solution.model, solution.goal
    system, game = model.system, model.system.game
    if len(game.players) <= _LITERAL_PLAYERS:
        literal = Reduction.literal(system, game.v.everyone)
        model, solution.goal = pose(system, objective, goal.order, literal, budget)
    elif goal.name == "ew" and goal.order and has_neighbourhoods(system):
        prefix = first_winning(game.v, goal.order)
        near = neighbourhood(system, prefix, order_goal("ew", game, prefix), budget)
        model = near if near.prove(goal, solution.value) else model
    argument = Argument(model, solution, budget)
    solution.proof = argument.proof
    return _explanation(system, argument)(
        status="optimal",
        objective=goal.name,
        order=names(game, goal.order) or None,
        value=solution.value,
        subgame=argument.subgame(),
        certificate=optimality(solution, budget),
    )


def _explanation(system: AxiomSystem, argument: Argument) -> partial[Explanation]:
    return partial(
        Explanation,
        _system=system,
        lemmas=argument.lemmas(),
        steps=argument.steps(),
        conclusion=argument.conclusion(),
    )


def _telling_order(system: AxiomSystem) -> Prefix:
    """In the smallest block that has one, an order at which waiting shrinks the critical set."""
    v = system.game.v
    blocks = find_blocks(v)
    candidates = (
        p for block in blocks for p in block.prefixes.orders(block.prefixes.symmetry.coalition)
    )
    shrunk = (p for p in candidates if len((counts := critical_counts(v, p))[0]) < counts[1])
    prefix = next(shrunk, blocks[0].coalitions[0])
    return (*prefix, *(i for i in range(v.size) if i not in prefix))
