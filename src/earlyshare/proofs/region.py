"""The values of the unknowns for which a mechanism exists, proved in both directions."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from earlyshare.budget import Budget
from earlyshare.errors import LimitError, Undecided
from earlyshare.model.region import ParametricModel, ParametricSystem
from earlyshare.model.system import AxiomSystem
from earlyshare.solvers.exact.double_description import Cone, Whole, rank
from earlyshare.solvers.exact.irreducible import irreducible
from earlyshare.solvers.exact.projection import Cut, Permutation, Projection, orbit
from earlyshare.solvers.exact.solver import Infeasible, Solver
from earlyshare.solvers.program import Constraint, Cost, Program
from earlyshare.theory.mechanisms.table import ShareTable

from .argument import Argument, Line
from .certificates.certificate import Certificate
from .certificates.region import region_certificate

_CUT_SHORT = ", and more conditions were found than --max-size allows to be checked"


@dataclass(frozen=True)
class ProvedRegion:
    """The inequalities of the `domain`, and the `conditions` that a mechanism needs besides.

    Each of the `cuts` is one of the conditions, and stands for its images under `symmetries`. If
    there is no `reason` for stopping, they are enough, and `generators` are the corners and rays.
    `generic` is the system at one generic point, and `arguments` prove the cuts in steps.
    """

    question: ParametricSystem
    domain: Sequence[Whole] = ()
    conditions: Sequence[Whole] = ()
    cuts: Sequence[Cut] = ()
    symmetries: Sequence[Permutation] = ()
    generators: Sequence[Whole] = ()
    dimension: int = 0
    generic: AxiomSystem | None = None
    arguments: Sequence[Argument] = ()
    certificate: Certificate | None = None
    reason: str | None = None


def find_region(question: ParametricSystem, budget: Budget, steps: bool = False) -> ProvedRegion:
    """Project the model on the unknowns. With `steps`, find a short argument for each cut."""
    found = ProvedRegion(question)
    try:
        domain = question.domain(budget)
        found = replace(found, domain=[a for a in domain.irredundant() if any(a[1:])])
        model = ParametricModel(question, domain, budget)
        found = replace(found, generic=model.generic, symmetries=list(model.renamings))
        outer = domain.copy()
        projection = Projection(model.program, model.columns, outer, found.symmetries, budget)
        proved = _certified(_searched(found, projection, domain), model, projection, budget)
    except Undecided as error:
        return replace(found, reason=str(error))
    budget = budget.restarted()
    return replace(proved, arguments=[_argument(model, x, budget) for x in proved.cuts if steps])


def _searched(found: ProvedRegion, projection: Projection, domain: Cone) -> ProvedRegion:
    """Run the search, and keep the conditions that are needed."""
    outer = projection.outer
    try:
        projection.find()
        if not outer.has_a_corner:
            return _keeping(found, projection.cuts, _in_conflict(outer, domain, projection.budget))
        facets = set(outer.irredundant()) - set(domain.inequalities)
    except Undecided as error:
        return _keeping(replace(found, reason=str(error)), projection.cuts)
    generators = sorted(outer.rays, key=lambda z: [Fraction(x, z[0] or 1) for x in z])
    found = replace(found, generators=generators, dimension=rank(generators) - 1)
    return _keeping(found, projection.cuts, facets)


def _keeping(
    found: ProvedRegion, cuts: Sequence[Cut], needed: Collection[Whole] | None = None
) -> ProvedRegion:
    """Return the region with those images of the cuts that are needed, the simplest first."""
    kept = []
    conditions: dict[Whole, None] = {}
    for cut in sorted(cuts, key=lambda cut: (sum(map(abs, cut.inequality)), cut.inequality)):
        images = [a for a in orbit(cut.inequality, found.symmetries) if a not in conditions]
        if images := [a for a in images if needed is None or a in needed]:
            kept.append(cut)
            conditions |= dict.fromkeys(images)
    return replace(found, cuts=kept, conditions=list(conditions))


def _certified(
    found: ProvedRegion, model: ParametricModel, projection: Projection, budget: Budget
) -> ProvedRegion:
    """Have the region checked. Necessary conditions that are too many to check are cut short."""
    if found.reason and not found.cuts:
        return found
    extreme = set(found.generators)
    solutions = {z: point for z, point in projection.solutions.items() if z in extreme}
    try:
        # What was found by the time limit is still checked.
        allowed = budget.restarted().overtime()
        checked = region_certificate(
            model, found.cuts, None if found.reason else solutions, allowed
        )
    except LimitError:
        if not found.reason:
            raise
        reason = found.reason.removesuffix(_CUT_SHORT) + _CUT_SHORT
        fewer = _keeping(replace(found, reason=reason), found.cuts[: len(found.cuts) * 2 // 3])
        return _certified(fewer, model, projection, budget)
    return replace(found, certificate=checked)


def _in_conflict(outer: Cone, domain: Cone, budget: Budget) -> list[Whole]:
    """Return cuts that leave the domain no corner, with none to spare."""
    cuts = outer.inequalities[len(domain.inequalities) :]
    for k in reversed(range(len(cuts))):
        others = [*domain.inequalities, *cuts[:k], *cuts[k + 1 :]]
        if not Cone(domain.dimension, others, budget).has_a_corner:
            del cuts[k]
    return cuts


def _argument(model: ParametricModel, cut: Cut, budget: Budget) -> Argument:
    """Return a proof of the cut: within the limits, one from which no step can be left out."""
    cost = Cost({j: a for j, a in zip(model.columns, cut.inequality, strict=True) if a})
    multipliers, variables, lines = cut.multipliers, list(model.model.columns), []
    with suppress(Undecided, LimitError):
        multipliers = irreducible(model.program, cost, 0, budget)
    for r, times in sorted(multipliers.items()):
        terms = {variables[j]: a for j, a in model.program.constraints[r].terms.items()}
        shares = {(prefix, k): a for (prefix, k), a in terms.items() if prefix}
        lines.append(Line(model.with_right_side(model.model.rows[r]), times, shares))
    return Argument(lines, model.model.reduction, {}, 0, None)


def mechanism_at(question: ParametricSystem, z: Whole, budget: Budget) -> ShareTable | None:
    """Return a mechanism at a point of the domain, or None if there is none."""
    model = ParametricModel(question, question.domain(budget), budget)
    game, known = question.at(question.values(z)).game, dict(zip(model.columns, z, strict=True))
    rows = []
    for terms, sense, _ in model.program.constraints:
        moved = sum([a * known[j] for j, a in terms.items() if j in known])
        rows.append(Constraint({j: a for j, a in terms.items() if j not in known}, sense, -moved))
    caps = [game.v[game.v.everyone] * z[0]] * len(model.program.caps)
    try:
        point = Solver(Program(caps, rows), budget).feasible_point()
    except Infeasible:
        return None
    table = model.table(z, point)
    return ShareTable(game, table.symmetry, table.rows)
