"""The values of the unknowns for which a mechanism exists, proved in both directions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from earlyshare.budget import Budget
from earlyshare.errors import Undecided
from earlyshare.model.model import Proof
from earlyshare.model.region import REACHES_EW, ParametricModel, ParametricSystem
from earlyshare.model.system import AxiomSystem
from earlyshare.rationals import in_full
from earlyshare.solvers.exact.double_description import Cone, Whole, rank
from earlyshare.solvers.exact.irreducible import irreducible
from earlyshare.solvers.exact.projection import Cut, Permutation, Projection, orbit
from earlyshare.solvers.exact.solver import Infeasible, Solver
from earlyshare.solvers.program import Constraint, Cost, Point, Program, quotient
from earlyshare.storing import Record
from earlyshare.theory.formulas.unknowns import Linear
from earlyshare.theory.games.game import Game, names
from earlyshare.theory.games.orders import Prefix
from earlyshare.theory.games.records import game_record
from earlyshare.theory.mechanisms.table import ShareTable, table_record

from .argument import Argument, Line
from .certificates.assumptions import assumption_record
from .certificates.certificate import Certificate, checked
from .certificates.records import proof_record

_VERSION = 4


@dataclass(frozen=True)
class ProvedRegion:
    """The inequalities of the `domain`, and the `conditions` that a mechanism needs besides.

    Each of the `cuts` is one of the conditions, and stands for its images under `symmetries`. If
    there is no `reason` for stopping, they are enough, and `generators` are the corners and rays.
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
        return _project(found, ParametricModel(question, domain, budget), budget, steps)
    except Undecided as error:
        return replace(found, reason=str(error))


def _project(
    found: ProvedRegion, model: ParametricModel, budget: Budget, steps: bool
) -> ProvedRegion:
    renamings, dimension = model.renamings(), model.domain.dimension
    outer = Cone(dimension, model.domain.inequalities, budget)
    projection = Projection(model.program, model.columns, outer, list(renamings), budget)
    try:
        projection.find()
        needed = (
            _in_conflict(outer, model.domain, budget)
            if not outer.has_a_corner
            else outer.irredundant()
        )
        generators = sorted(outer.rays, key=_by_coordinates) if outer.has_a_corner else []
        found = replace(found, generators=generators, dimension=rank(generators) - 1)
    except Undecided as error:
        needed = [a for cut in projection.cuts for a in orbit(cut.inequality, list(renamings))]
        found = replace(found, reason=str(error))
    wanted = {a for a in needed if any(a[1:]) or a[0] < 0} - set(model.domain.inequalities)
    cuts, conditions = [], []
    for cut in sorted(projection.cuts, key=lambda cut: _simplest_first(cut.inequality)):
        if images := [a for a in orbit(cut.inequality, list(renamings)) if a in wanted]:
            cuts.append(cut)
            conditions += images
            wanted.difference_update(images)
    found = replace(found, conditions=conditions, cuts=cuts, symmetries=list(renamings))
    if found.reason and not cuts:
        return found
    # What was found by the time limit is still checked.
    budget = budget.restarted().overtime()
    record = _record(found, model, renamings, projection.solutions, budget)
    found = replace(found, generic=model.generic, certificate=checked(record, budget, _VERSION))
    return replace(found, arguments=[_argument(model, cut, budget) for cut in cuts if steps])


def _in_conflict(outer: Cone, domain: Cone, budget: Budget) -> list[Whole]:
    """Return cuts that leave the domain no corner, with none to spare."""
    cuts = outer.inequalities[len(domain.inequalities) :]
    for k in reversed(range(len(cuts))):
        others = [*domain.inequalities, *cuts[:k], *cuts[k + 1 :]]
        if not Cone(domain.dimension, others, budget).has_a_corner:
            del cuts[k]
    return cuts


def _by_coordinates(z: Whole) -> list[Fraction]:
    return [Fraction(x, z[0] or 1) for x in z]


def _simplest_first(vector: Whole) -> tuple[int, Whole]:
    return sum(map(abs, vector)), vector


def _argument(model: ParametricModel, cut: Cut, budget: Budget) -> Argument:
    """Return a proof of the cut from which no step can be left out."""
    cost = Cost({j: a for j, a in zip(model.columns, cut.inequality, strict=True) if a})
    multipliers, variables = irreducible(model.program, cost, 0, budget), list(model.model.columns)
    lines = []
    for r, times in sorted(multipliers.items()):
        terms = {variables[j]: a for j, a in model.program.constraints[r].terms.items()}
        shares = {(prefix, k): a for (prefix, k), a in terms.items() if prefix}
        lines.append(Line(model.with_right_side(model.model.rows[r]), times, shares))
    return Argument(lines, model.model.reduction, {}, 0, None)


def mechanism_at(question: ParametricSystem, z: Whole, budget: Budget) -> ShareTable | None:
    """Return a mechanism at a point of the domain, or None if there is none."""
    model = ParametricModel(question, question.domain(budget), budget)
    fixed = [Constraint({j: 1}, "==", x) for j, x in zip(model.columns, z, strict=True)]
    caps = [cap * sum(z) for cap in model.program.caps]
    try:
        point = Solver(Program(caps, [*model.program.constraints, *fixed]), budget).feasible_point()
    except Infeasible:
        return None
    table = _table(model, z, point)
    return ShareTable(question.at(question.values(z)).game, table.symmetry, table.rows)


def _table(model: ParametricModel, z: Whole, point: Point) -> ShareTable:
    """Return a solution as shares. The table names the generic game, which has the same players."""
    return model.model.table([quotient(x, z[0] or 1) for x in point])


def _record(
    found: ProvedRegion,
    model: ParametricModel,
    renamings: dict[Permutation, Prefix],
    solutions: dict[Whole, Point],
    budget: Budget,
) -> Record:
    """Return the certificate's content. See docs/reference/certificate-format.md."""
    question, generic = found.question, model.generic
    claim: Record = {
        "complete": not found.reason,
        "samples": [_numbers(question.values(z)) for z in model.samples],
        "renamings": [
            {
                "players": list(names(generic.game, renaming)),
                "unknowns": [question.unknowns[k - 1] for k in permutation[1:]],
            }
            for permutation, renaming in renamings.items()
        ],
        "conditions": [_condition_record(model, cut) for cut in found.cuts],
    }
    if not found.reason:
        claim |= {"corners": [], "rays": []}
        for z in filter(set(found.generators).__contains__, solutions):
            table = table_record(_table(model, z, solutions[z]))
            entry = {"at": _numbers(question.values(z)), "mechanism": table}
            claim["corners" if z[0] else "rays"].append(entry)
    record = _statement_record(question)
    if listed := generic.user_defined:
        record["assumptions"] = {
            a.name: assumption_record(generic, a, budget, None) for a in listed
        }
    return record | {"claim": claim}


def _statement_record(question: ParametricSystem) -> Record:
    game = question.game
    region: Record = {
        "unknowns": list(question.unknowns),
        "where": list(map(_linear, question.where)),
    }
    if question.game_class:
        region["class"] = question.game_class.name
    if question.with_ew:
        region["ew"] = {question.unknowns[-1]: "1"}
    if isinstance(game, Game):
        described, law = game_record(game), game.v.law
    else:
        values = list(map(_linear, game.values[1:]))
        described, law = {"players": list(game.players), "linear": values}, game.law
        described |= {"cost": True} if game.cost else {}
    return {
        "region": region,
        "game": described | ({} if law.uniform else {"arrivals": str(law)}),
        "axioms": [{"name": a.name, "slack": _linear(slack)} for a, slack in question.axioms],
        "scope": question.scope,
    }


def _condition_record(model: ParametricModel, cut: Cut) -> Record:
    steps = [(model.model.rows[r], y) for r, y in sorted(cut.multipliers.items())]
    cited = Proof([(row, y) for row, y in steps if row.axiom != REACHES_EW], model.model.reduction)
    record: Record = {"inequality": _linear(model.question.linear(cut.inequality))}
    if weight := sum(y for row, y in steps if row.axiom == REACHES_EW):
        record["ew"] = in_full(weight)
    return record | {"proof": proof_record(model.generic.game, cited)}


def terms_of(linear: Linear) -> dict[str, Fraction]:
    """Return the coefficients that are not 0, with the constant under "1"."""
    terms = {**linear.coefficients, "1": linear.constant}
    return {name: Fraction(a) for name, a in terms.items() if a}


def _linear(linear: Linear) -> Record:
    return _numbers(terms_of(linear))


def _numbers(values: dict[str, Fraction]) -> Record:
    return {name: in_full(x) for name, x in values.items()}
