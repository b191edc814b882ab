"""An objective, and the proof of a bound on it, as parts of a certificate."""

from collections.abc import Iterable, Mapping

from earlyshare.model.goals import Goal
from earlyshare.model.model import Proof
from earlyshare.rationals import Number
from earlyshare.solvers.convex_cost import Tangents
from earlyshare.storing import Record
from earlyshare.theory.axioms.linear import Nonlinear
from earlyshare.theory.axioms.objective import Objective
from earlyshare.theory.axioms.rows import Variable
from earlyshare.theory.games.game import Game, names
from earlyshare.theory.mechanisms.table import symmetry_record

from .records import proof_record, terms_record


def claim_key(objective: Objective) -> str:
    """Return the key under which a claim that a mechanism is best gives its value and proof."""
    return objective.name if objective.builtin else "own"


def goal_record(game: Game, goal: Goal) -> Record:
    """Return a goal's record: a built-in objective is named, and a user's written out."""
    if goal.builtin and goal.worst:
        return {"name": goal.name, "worst": True}
    if goal.builtin:
        order = {"order": list(names(game, goal.order))} if goal.order else {}
        return {"name": goal.name, **order}
    record = {"maximize": goal.maximize} | _written_out(game, goal)
    if goal.symmetry and not goal.symmetry.trivial:
        record["symmetry"] = symmetry_record(game, goal.symmetry)
    return record


def bound_record(game: Game, goal: Goal, proof: Proof, tangents: Tangents) -> Record:
    """Return the proof's rows, with what puts a separable cost below the goal."""
    record = proof_record(game, proof)
    if goal.builtin and goal.worst:
        (weights,) = tangents
        assert isinstance(weights, tuple)
        record["weights"] = [
            {"order": list(names(game, case.order)), "weight": str(weight)}
            for case, weight in zip(goal.cases, weights, strict=True)
            if weight
        ]
    elif tangents:
        record["tangents"] = [
            list(map(str, t)) if isinstance(t, tuple) else str(t) for t in tangents
        ]
    return record


def _written_out(game: Game, goal: Goal) -> Record:
    if not goal.worst:
        return _sum_record(game, goal.constant, goal.linear, goal.nonlinear)
    cases = [_written_out(game, case) for case in goal.cases]
    worst = {"times": "1", "least" if goal.maximize else "greatest": cases}
    return {"constant": "0", "terms": [], "nonlinear": [worst]}


def _sum_record(
    game: Game, constant: Number, terms: Mapping[Variable, Number], nonlinear: Iterable[Nonlinear]
) -> Record:
    record: Record = {"constant": str(constant), "terms": terms_record(game, tuple(terms.items()))}
    if nodes := [_node_record(game, term) for term in nonlinear]:
        record["nonlinear"] = nodes
    return record


def _node_record(game: Game, term: Nonlinear) -> Record:
    members = [_sum_record(game, m.constant, m.terms, m.nonlinear) for m in term.members]
    return {"times": str(term.times), term.kind: members[0] if term.kind == "square" else members}
