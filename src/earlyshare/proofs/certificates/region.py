"""The certificate of a region. See docs/reference/certificate-format.md."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from earlyshare.budget import Budget
from earlyshare.model.model import Proof
from earlyshare.model.region import REACHES_EW, ParametricModel, ParametricSystem
from earlyshare.rationals import in_full
from earlyshare.solvers.exact.double_description import Whole
from earlyshare.solvers.exact.projection import Cut
from earlyshare.solvers.program import Point
from earlyshare.storing import Record
from earlyshare.theory.formulas.unknowns import Linear
from earlyshare.theory.games.game import Game, names
from earlyshare.theory.games.records import game_record
from earlyshare.theory.mechanisms.table import table_record

from .assumptions import assumption_record
from .certificate import Certificate, checked
from .records import proof_record

_VERSION = 4


def region_certificate(
    model: ParametricModel,
    cuts: Sequence[Cut],
    solutions: Mapping[Whole, Point] | None,
    budget: Budget,
) -> Certificate:
    """Have it checked that the cuts are necessary and, given `solutions`, that they are enough."""
    question, generic = model.question, model.generic
    claim: Record = {
        "complete": solutions is not None,
        "samples": [_numbers(question.values(z)) for z in model.samples],
        "renamings": [
            {
                "players": list(names(generic.game, renaming)),
                "unknowns": [question.unknowns[k - 1] for k in permutation[1:]],
            }
            for permutation, renaming in model.renamings.items()
        ],
        "conditions": [_condition_record(model, cut) for cut in cuts],
    }
    if solutions is not None:
        claim |= {"corners": [], "rays": []}
        for z, point in solutions.items():
            table = table_record(model.table(z, point))
            entry = {"at": _numbers(question.values(z)), "mechanism": table}
            claim["corners" if z[0] else "rays"].append(entry)
    record = _statement_record(question)
    if listed := generic.user_defined:
        record["assumptions"] = {
            a.name: assumption_record(generic, a, budget, None) for a in listed
        }
    return checked(record | {"claim": claim}, budget, _VERSION)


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
