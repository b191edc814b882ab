"""An irreducible proof, with only the lemmas that it needs."""

from dataclasses import dataclass
from math import gcd
from typing import NamedTuple

from earlyshare.budget import Budget
from earlyshare.model.costs import convex_cost
from earlyshare.model.goals import Goal
from earlyshare.model.model import Model, Proof
from earlyshare.model.reduction import Reduction
from earlyshare.model.solution import Solution
from earlyshare.rationals import Number, collected
from earlyshare.solvers.exact.irreducible import irreducible
from earlyshare.solvers.program import Cost, Vector, whole_numbers
from earlyshare.theory.axioms.from_paper import SF
from earlyshare.theory.axioms.rows import Row, Variable
from earlyshare.theory.games.orders import Symmetry, coalition_of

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
    """Why a solution is optimal or, with none, why the model has no solution.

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
    """The left side of the lines' weighted sum."""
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
    """Whether an sf row lets one order stand for others."""
    classes = symmetry.split(coalition_of(row.prefix))
    return SF.has(row) and len(classes) < len(row.prefix)


def _reads_the_same(goal: Goal, reduction: Reduction, weaker: Reduction) -> bool:
    """Whether the goal owes nothing to the lemmas that the weaker reduction lacks."""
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
    whole, _ = whole_numbers(vector.values())
    divisor = gcd(*whole)
    return {r: x // divisor for r, x in zip(vector, whole, strict=True)}
