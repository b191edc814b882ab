"""The claim that nothing beats a mechanism, proved on the whole game, by blocks or by a theorem."""

from ..core.feasibility import check_axioms
from ..core.mechanisms import Mechanism, read_mechanism
from ..core.objectives import MEASURES, BuiltInObjective, Objective, UserObjective
from ..core.proofs import Proof, read_proofs
from ..core.reading import Json, Number, Rejected, flag, listed, number, require
from ..core.setting import Setting
from ..core.symmetry import Classes, lies_within, orders
from .blocks import SHORT_BOUND, means_by_blocks
from .by_theorem import check_by_theorem


def check_best(setting: Setting, claim: Json) -> None:
    feasible, worst = flag(claim["feasible"], "feasible"), "worst" in claim
    if "theorem" in claim:
        check_by_theorem(setting, claim, is_best=True)
        return
    mechanism = read_mechanism(setting.game, claim["mechanism"])
    require(worst != ("means" in claim), "the claim is of neither means nor worst cases")
    values = {name: number(x) for name, x in claim["worst" if worst else "means"].items()}
    require(values, "the claim is empty")
    if "blocks" in claim:
        require(not worst, "blocks prove nothing about the worst case")
        require("own" not in values, "blocks prove nothing about the file's own objective")
        means = means_by_blocks(setting, mechanism, claim, set(values))
        require(values.items() <= means.items(), "the means are not as stated")
        return
    if feasible:
        check_axioms(setting, mechanism)
    for name, value in values.items():
        objective = _objective_of(setting, claim, name)
        require(objective.of(mechanism) == value, f"the {objective.text} is not as stated")
        if name in MEASURES and MEASURES[name].at_every_order and not worst:
            _check_at_every_order(setting, mechanism, claim, name)
        else:
            _check_bound(objective, Proof(setting, claim[name]), value)


def _objective_of(setting: Setting, claim: Json, name: str) -> Objective:
    """Return the objective whose value a claim gives under that name."""
    if name == "own":
        return UserObjective(setting, claim["objective"])
    return BuiltInObjective(setting, {"name": name, "worst": "worst" in claim})


def _check_bound(objective: Objective, proof: Proof, value: Number) -> None:
    bound = proof.bound(objective.cost(proof))
    require(bound >= objective.sign * value, f"the bound on the {objective.text} falls short")


def _check_at_every_order(setting: Setting, mechanism: Mechanism, claim: Json, name: str) -> None:
    """Check a proof at each representative order. By Lemma 4(c) it holds for the order's images."""
    game, proofs, measure = setting.game, read_proofs(setting, claim), MEASURES[name]
    entries = {game.players(entry["order"]): entry for entry in listed(claim["orders"])}
    needed = orders(_symmetry_of_orders(setting, mechanism, claim), game.work)
    for order in needed:
        if order not in entries:
            raise Rejected(f"the order {game.show(order)} is not covered")
    require(len(claim["orders"]) == len(needed), "an order is listed that needs no proof")
    unit, scores = measure.scores(mechanism, needed)
    for order, score in zip(needed, scores, strict=True):
        bound = proofs[entries[order][name]].bound(measure.cost(game, [(1, [order])]), order)
        require(bound * unit >= measure.sign * score, SHORT_BOUND)


def _symmetry_of_orders(setting: Setting, mechanism: Mechanism, claim: Json) -> Classes:
    """Read the claim's symmetry or, if no user-defined axiom is assumed, that of its table."""
    game = setting.game
    has_user_axioms = not setting.slack.keys().isdisjoint(setting.user_axioms)
    record = claim if "symmetry" in claim or has_user_axioms else claim["mechanism"]
    if "symmetry" not in record:
        return game.alone
    classes = game.symmetry(record["symmetry"], game.everyone)
    mechanism_has_it = lies_within(classes, mechanism.classes(game.everyone))
    require(
        mechanism_has_it and setting.swaps_keep(setting.slack, classes), "symmetry does not apply"
    )
    return classes
