"""Proofs that a person can read: in a small subgame, irreducible, and with the fewest lemmas."""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

from earlyshare.budget import Budget
from earlyshare.model.blocks import find_blocks
from earlyshare.model.costs import convex_cost
from earlyshare.model.goals import Goal, completed, order_goal
from earlyshare.model.model import Model, Proof
from earlyshare.model.neighbourhood import has_neighbourhoods, neighbourhood
from earlyshare.model.reduction import Reduction
from earlyshare.model.solution import Solution
from earlyshare.model.system import AxiomSystem
from earlyshare.progress import stage
from earlyshare.rationals import Number, collected
from earlyshare.solvers.exact.double_description import primitive
from earlyshare.solvers.exact.irreducible import irreducible
from earlyshare.solvers.program import Cost, Vector
from earlyshare.theory.axioms.from_paper import EFFICIENCY, I4EA, MOS, OIR, SF
from earlyshare.theory.axioms.paper_objectives import EW
from earlyshare.theory.axioms.rows import Row, Variable
from earlyshare.theory.games.critical import first_winning
from earlyshare.theory.games.orders import Prefix, Symmetry, coalition_of
from earlyshare.theory.mechanisms.rules import critical_counts

from .infeasibility import is_feasible

Coefficients = dict[Variable, Number]


class Line(NamedTuple):
    """One step. `terms` are the row's, once the lemmas have merged its variables."""

    row: Row
    times: Number
    terms: Coefficients


@dataclass(frozen=True)
class Argument:
    """Lines that add up to a contradiction or, with a solution, to a bound on `wanted`.

    `wanted` plus `constant` is a linear cost that lies below the goal's, and meets it at the
    solution.
    """

    lines: list[Line]
    reduction: Reduction
    wanted: Coefficients
    constant: Number
    solution: Solution | None

    @property
    def proof(self) -> Proof:
        return Proof([(line.row, line.times) for line in self.lines], self.reduction)

    @property
    def cites_gains(self) -> bool:
        """Whether it states SF by what players gain at the last arrival, which takes a lemma."""
        return any(line.row.by_arrival for line in self.lines)


def argument_in(model: Model, solution: Solution | None, budget: Budget) -> Argument:
    """Find why a solution is optimal or, with none, why the model has no solution.

    The solution may come from a larger model, of which this one holds some rows.
    """
    program, cost = model.solver.program, Cost()
    if solution:
        below = convex_cost(model, solution.goal).below(solution.tangents)
        cost = below.tangent(model.point(solution.witness.at))
        multipliers = irreducible(program, cost, solution.goal.sign * solution.value, budget)
    else:
        multipliers = _in_lowest_terms(irreducible(program, cost, None, budget))
    steps = [(model.rows[r], times) for r, times in sorted(multipliers.items())]
    variables = list(model.columns)
    wanted = {variables[j]: a for j, a in cost.linear.items() if a}
    reduction = _fewest_lemmas(model, steps, wanted, solution.goal if solution else None)
    return Argument(_lines(steps, reduction), reduction, wanted, cost.constant, solution)


def added_up(lines: list[Line]) -> Coefficients:
    """Return the left side of the lines' weighted sum."""
    return collected((x, line.times * a) for line in lines for x, a in line.terms.items())


def _fewest_lemmas(
    model: Model, steps: list[tuple[Row, Number]], wanted: Coefficients, goal: Goal | None
) -> Reduction:
    """Give up each lemma in turn, if the same rows still add up without it."""
    system, kept = model.system, model.reduction
    cites_gains = any(row.by_arrival for row, _ in steps)

    def suffices(weaker: Reduction) -> bool:
        if goal and not _reads_the_same(goal, model.reduction, weaker):
            return False
        total = added_up(_lines(steps, weaker))
        return all(wanted.get(x, 0) >= total.get(x, 0) for x in {*wanted, *total})

    symmetry = kept.prefixes.symmetry
    if not any(_sums_over_orbits(row, symmetry) for row, _ in steps):
        weaker = Reduction(
            system, Symmetry.none(symmetry.coalition), kept.increments, kept.critical
        )
        kept = weaker if suffices(weaker) else kept
    if suffices(weaker := Reduction(system, kept.prefixes.symmetry, kept.increments)):
        kept = weaker
        if not cites_gains and suffices(weaker := Reduction(system, kept.prefixes.symmetry)):
            kept = weaker
    return kept


def _sums_over_orbits(row: Row, symmetry: Symmetry) -> bool:
    """Return whether an sf row lets one order stand for others."""
    classes = symmetry.split(coalition_of(row.prefix))
    return SF.has(row) and len(classes) < len(row.prefix)


def _reads_the_same(goal: Goal, reduction: Reduction, weaker: Reduction) -> bool:
    """Return whether the goal owes nothing to the lemmas that the weaker reduction lacks."""
    variables = list(goal.variables())
    merged = not reduction.prefixes.symmetry.trivial and weaker.prefixes.symmetry.trivial
    if merged and not goal.order:
        return False
    size = reduction.prefixes.v.size
    cut_short = goal.builtin and any(len(prefix) < size for prefix, _ in variables)
    if cut_short and not weaker.increments:
        return False
    return all(reduction(variable) == weaker(variable) for variable in variables)


def _lines(steps: list[tuple[Row, Number]], reduction: Reduction) -> list[Line]:
    return [
        Line(row, times, collected((merged, a) for x, a in row.terms if (merged := reduction(x))))
        for row, times in steps
    ]


def _in_lowest_terms(vector: Vector) -> Vector:
    return dict(zip(vector, primitive(list(vector.values())), strict=True))


LITERAL_PLAYERS = 4
"""Up to so many players, the long form cites the axioms alone; beyond, it too needs the lemmas."""
# Up to this size of model, the short form may cite any instance of an axiom, not only neighbours.
_EVERY_INSTANCE_SIZE = 2_000


def uses_lemmas(coalition: int, short: bool) -> bool:
    return short or coalition.bit_count() > LITERAL_PLAYERS


def conflicting_subgame(system: AxiomSystem, suspect: int | None, budget: Budget) -> int | None:
    """Find a smallest subgame with no mechanism. In `suspect`, sf, oir and i4ea conflict."""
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
    """List the minimal sets of axioms that conflict in a subgame, smallest first."""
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
    """Find a short Farkas certificate for a subgame in which the axioms conflict."""
    if uses_lemmas(coalition, short):
        reduction = Reduction.strongest(system, coalition, symmetric=True)
    else:
        reduction = Reduction.literal(system, coalition)
    return _shortest(Model.build(system, reduction, budget), None, short, budget)


def shortest_bound(solution: Solution, short: bool, budget: Budget) -> Argument:
    """Find a short proof that nothing is better than an exact solution."""
    model = solution.model
    if uses_lemmas(model.system.game.v.everyone, short):
        model = _near_the_order(solution, budget) or model
    return _shortest(model, solution, short, budget)


def telling_order(system: AxiomSystem) -> Prefix:
    """Return an order, in the smallest block, at which waiting shrinks the critical set."""
    game = system.game
    blocks = find_blocks(game.v)
    for block in blocks:
        for prefix in block.orders:
            critical, at_earliest = critical_counts(game.v, prefix)
            if len(critical) < at_earliest:
                return completed(game, prefix)
    return completed(game, blocks[0].coalitions[0])


def _near_the_order(solution: Solution, budget: Budget) -> Model | None:
    """Return the few rows near an order, if they alone bound EW there."""
    system, goal = solution.model.system, solution.goal
    if not (goal.builtin and goal.name == EW.name and goal.order and has_neighbourhoods(system)):
        return None
    prefix = first_winning(system.game.v, goal.order)
    near = neighbourhood(system, prefix, order_goal(EW, system.game, prefix), budget)
    return near if near.prove(goal, solution.value) else None


def _shortest(model: Model, solution: Solution | None, short: bool, budget: Budget) -> Argument:
    """Find an irreducible proof. SF by gains takes a lemma, so it must save a step."""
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
    """List every instance of the axioms, since one long delay may do the work of several rows."""
    system, prefixes = model.system, model.reduction.prefixes
    instances = (
        row
        for axiom in system.axioms
        if axiom in (SF, OIR, I4EA, MOS)
        for row in axiom.instances(system.game, system.prefixes_for(axiom, prefixes))
    )
    # Of two rows that come to the same, a model keeps the first: so the plainest go first.
    return [*(row for row in model.rows if EFFICIENCY.has(row)), *instances, *model.rows]
