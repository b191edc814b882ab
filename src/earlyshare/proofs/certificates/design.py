"""A design's certificate. It holds each game's own certificate, and cites their rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from earlyshare import limits
from earlyshare.model.design.across import RowAcross
from earlyshare.model.design.best_rules import BestRules
from earlyshare.model.design.rule_model import ReducedGame, RuleModel
from earlyshare.model.model import Proof
from earlyshare.model.reduction import Reduction
from earlyshare.proofs.design.conflict import RuleConflict
from earlyshare.proofs.design.problem import SolvedFamily
from earlyshare.rationals import Number, digit_count
from earlyshare.solvers.convex_cost import Tangents
from earlyshare.solvers.program import Vector
from earlyshare.storing import Record
from earlyshare.theory.axioms.rows import Row
from earlyshare.theory.design.features import Feature, Features
from earlyshare.theory.design.rule import Parts
from earlyshare.theory.games.game import Game

from .certificate import Certificate, Claim, checked
from .families import family_record, family_version
from .objectives import bound_record
from .records import proof_record, terms_record

_NEW_IN_VERSION_3 = {"divide", "worst", "below", "across"}


@dataclass(frozen=True, kw_only=True)
class BestRule(Claim):
    """The `rule` has the best value. If it is only a limit, `strict` is one that serves."""

    kind = "optimum"
    objective: str
    value: Fraction
    rule: list[Record]
    worst: bool | None
    below: list[Record] | None
    strict: list[Record] | None
    loss: Fraction | None


class NoRule(Claim):
    """No one rule serves all the games."""

    kind = "conflict"


def optimum_certificate(
    family: SolvedFamily, best: BestRules, table: Parts, loss: Fraction | None
) -> Certificate:
    """Certify that the table is best on those of the family's games that have a mechanism."""
    problem, model, games = family.problem, best.model, list(family.answers)
    objective = problem.objective
    # The model's cost is the sum over the games, and the claim is about their mean.
    each = Fraction(1, len(model.games))
    multipliers: Vector = {r: each * y for r, y in best.optimum.bound.multipliers.items()}
    below = None if problem.is_builtin_mean else map(_below_record, model.games, best.tangents())
    claim = BestRule(
        objective=objective.name if objective.builtin else "own",
        value=best.value,
        rule=_table_record(table),
        worst=True if problem.worst and objective.builtin else None,
        below=list(below) if below else None,
        strict=None if best.includes(table) else _table_record(best.feasible),
        loss=loss if loss is not None and digit_count(loss) < limits.SHARE_DIGITS else None,
        evidence=_rows_record(family, games, model, multipliers, every_row_across=True),
    )
    return _certificate(family, games, claim)


def conflict_certificate(family: SolvedFamily, conflict: RuleConflict) -> Certificate:
    """Certify that the games of the conflict have a mechanism each, and no one rule."""
    games, model = [x.game for x in conflict.games], conflict.model
    rows = _rows_record(family, games, model, conflict.multipliers, every_row_across=False)
    return _certificate(family, games, NoRule(evidence=rows))


def _certificate(family: SolvedFamily, games: Sequence[Game], claim: Claim) -> Certificate:
    parts = [proved.data for game in games if (proved := family.answers[game].certificate)]
    problem = family.problem
    form, features = problem.form, problem.form.features
    record = claim.record() | {"features": [_feature_record(x, features) for x in features.chosen]}
    if not form.settled:
        record["divide"] = form.divide
    is_new = record.keys() & _NEW_IN_VERSION_3 or features.by_game
    own_version = 3 if is_new else family_version(problem.family)
    body = {"design": record, "family": family_record(problem.family), "parts": parts}
    return checked(body, problem.budget, max(own_version, *(part["version"] for part in parts)))


def _rows_record(
    family: SolvedFamily,
    games: Sequence[Game],
    model: RuleModel,
    multipliers: Vector,
    every_row_across: bool,
) -> Record:
    numbers = {game: k for k, game in enumerate(games)}
    steps: dict[Game, list[tuple[Row, Number]]] = {game: [] for game in games}
    across = []
    for r, row in enumerate(model.rows):
        times = multipliers.get(r, 0)
        if isinstance(row.source, RowAcross):
            if times or every_row_across:
                across.append(_across_record(row.source, numbers) | {"times": str(times)})
        elif times:
            (game,) = row.games
            steps[game].append((row.source, times))
    proofs = {x.game: _proof(x, steps[x.game]) for x in model.games if x.game in steps}
    rows: list[list[Record]] = [
        proof_record(x, proofs[x])["rows"] if x in proofs else [] for x in games
    ]
    return {"rows": rows, "across": across} if family.across else {"rows": rows}


def _proof(about: ReducedGame, steps: list[tuple[Row, Number]]) -> Proof:
    return Proof(steps, Reduction.literal(about.system, about.game.v.everyone))


def _across_record(row: RowAcross, numbers: dict[Game, int]) -> Record:
    terms = [[numbers[game], *terms_record(game, ((share, a),))[0]] for game, share, a in row.terms]
    return {"axiom": row.axiom, "terms": terms, "sense": row.sense, "rhs": str(row.rhs)}


def _below_record(game: ReducedGame, tangents: Tangents) -> Record:
    """Write what puts a linear cost below the goal. The checker finds SD's tangents itself."""
    needed = tangents[:1] if game.goal.builtin else tangents
    record = bound_record(game.game, game.goal, _proof(game, []), needed)
    return {key: record[key] for key in ("weights", "tangents") if key in record}


def _table_record(table: Parts) -> list[Record]:
    return [{"features": list(map(str, entry)), "part": str(x)} for entry, x in table.items()]


def _feature_record(feature: Feature, features: Features) -> str | Record:
    """Name a built-in feature. List a user's by local game, which shows that it is anonymous."""
    if feature.builtin:
        return feature.name
    listed = [
        {
            "binary": list(map(str, local.v.all_values()[1:])),
            "values": [str(features.named(entry)[feature.name]) for entry in entries],
        }
        for local, entries in features.seen.values()
    ]
    return {"own": feature.name, "listed": listed}
