"""Where a proof that a person can read is sought: in which subgame, and among which rows."""

from dataclasses import replace
from itertools import combinations

from earlyshare.budget import Budget
from earlyshare.model.blocks import find_blocks
from earlyshare.model.goals import completed, order_goal
from earlyshare.model.model import Model
from earlyshare.model.neighbourhood import has_neighbourhoods, neighbourhood
from earlyshare.model.reduction import Reduction
from earlyshare.model.solution import Solution
from earlyshare.model.system import AxiomSystem
from earlyshare.progress import stage
from earlyshare.theory.axioms.from_paper import EFFICIENCY, I4EA, MOS, OIR, SF
from earlyshare.theory.axioms.paper_objectives import EW
from earlyshare.theory.axioms.rows import Row
from earlyshare.theory.games.critical import first_winning
from earlyshare.theory.games.orders import Prefix
from earlyshare.theory.mechanisms.rules import critical_counts

from .argument import Argument, argument_in
from .infeasibility import is_feasible

LITERAL_PLAYERS = 4
"""Up to so many players, the long form cites the axioms alone; beyond, it too needs the lemmas."""
# Up to this size of model, the short form may cite any instance of an axiom, not only neighbours.
_EVERY_INSTANCE_SIZE = 2_000


def uses_lemmas(coalition: int, short: bool) -> bool:
    return short or coalition.bit_count() > LITERAL_PLAYERS


def conflicting_subgame(system: AxiomSystem, suspect: int | None, budget: Budget) -> int | None:
    """`suspect` is a smallest subgame in which sf, oir and i4ea conflict, if one is known."""
    everyone = system.game.v.everyone
    if is_feasible(system, suspect or everyone, budget):
        return None
    if not system.local:
        return everyone
    if suspect and all(axiom.met_by_evs for axiom in system.axioms):
        # EVS satisfies these axioms in every smaller subgame, since each is solvable.
        return suspect
    coalitions = system.symmetry(everyone).coalitions
    return next(s for s in coalitions if not is_feasible(system, s, budget))


def minimal_conflicts(system: AxiomSystem, coalition: int, budget: Budget) -> list[AxiomSystem]:
    """The sets of axioms that conflict in a subgame, with none to spare. Smallest first."""
    conflicts: list[AxiomSystem] = []
    for size in range(1, len(system.axioms) + 1):
        for axioms in combinations(system.axioms, size):
            fewer = replace(system, axioms=axioms)
            known = any(fewer.assumes(*found.axioms) for found in conflicts)
            if not known and not is_feasible(fewer, coalition, budget):
                conflicts.append(fewer)
    return conflicts


def shortest_contradiction(
    system: AxiomSystem, coalition: int, short: bool, budget: Budget
) -> Argument:
    """For a subgame in which the axioms conflict."""
    if uses_lemmas(coalition, short):
        reduction = Reduction.strongest(system, coalition, symmetric=True)
    else:
        reduction = Reduction.literal(system, coalition)
    return _shortest(Model.build(system, reduction, budget), None, short, budget)


def shortest_bound(solution: Solution, short: bool, budget: Budget) -> Argument:
    """That nothing is better than an exact solution."""
    model = solution.model
    if uses_lemmas(model.system.game.v.everyone, short):
        model = _near_the_order(solution, budget) or model
    return _shortest(model, solution, short, budget)


def telling_order(system: AxiomSystem) -> Prefix:
    """In the smallest block that has one, an order at which waiting shrinks the critical set."""
    game = system.game
    blocks = find_blocks(game.v)
    for block in blocks:
        for prefix in block.orders:
            critical, at_earliest = critical_counts(game.v, prefix)
            if len(critical) < at_earliest:
                return completed(game, prefix)
    return completed(game, blocks[0].coalitions[0])


def _near_the_order(solution: Solution, budget: Budget) -> Model | None:
    """The few rows near an order, if they alone bound EW there."""
    system, goal = solution.model.system, solution.goal
    if not (goal.builtin and goal.name == EW.name and goal.order and has_neighbourhoods(system)):
        return None
    prefix = first_winning(system.game.v, goal.order)
    near = neighbourhood(system, prefix, order_goal(EW, system.game, prefix), budget)
    return near if near.prove(goal, solution.value) else None


def _shortest(model: Model, solution: Solution | None, short: bool, budget: Budget) -> Argument:
    """For a short proof, SF by gains is cited only if it saves a step, since it takes a lemma."""
    stage("Shortening the proof")
    literal_size = replace(model.reduction.prefixes, settled=False).size()
    if not short or literal_size > _EVERY_INSTANCE_SIZE:
        return argument_in(model, solution, budget)
    rows = _every_instance(model)
    found = argument_in(Model(model.system, model.reduction, rows, budget), solution, budget)
    if not found.cites_gains:
        return found
    rows = [row for row in rows if not row.by_arrival]
    plain = argument_in(Model(model.system, model.reduction, rows, budget), solution, budget)
    return plain if len(plain.lines) <= len(found.lines) else found


def _every_instance(model: Model) -> list[Row]:
    """One delay of any length, or SF as it is defined, may do the work of several rows."""
    system, prefixes = model.system, model.reduction.prefixes
    instances = (
        row
        for axiom in system.axioms
        if axiom in (SF, OIR, I4EA, MOS)
        for row in axiom.instances(system.game, system.prefixes_for(axiom, prefixes))
    )
    # Of two rows that come to the same, a model keeps the first: so the plainest go first.
    return [*(row for row in model.rows if EFFICIENCY.has(row)), *instances, *model.rows]
