"""Each kind of claim about one game, and how it is checked."""

from collections.abc import Callable
from fractions import Fraction

from ..core.bounds import Step, is_contradiction
from ..core.feasibility import check_axioms
from ..core.mechanisms import read_mechanism
from ..core.objectives import read_objective
from ..core.proofs import Proof
from ..core.reading import Json, check_version, number, require
from ..core.rows import read_name
from ..core.setting import Setting
from ..core.symmetry import mask
from ..core.work import Work
from .best import check_best
from .blocks import check_block
from .by_theorem import check_by_theorem
from .chains import chain_contradiction
from .violations import check_implied, check_violation


def check_claim(record: Json, work: Work) -> Setting:
    """Check a certificate about one game, and return what it assumes."""
    check_version(record, "earlyshare-certificate")
    setting, claim = Setting(record, work), record["claim"]
    require(claim["kind"] in _CHECKS, "the claim is of no known kind")
    _CHECKS[claim["kind"]](setting, claim)
    return setting


def _check_infeasible(setting: Setting, claim: Json) -> None:
    """Check a Farkas certificate: rows with multipliers add up to a contradiction (Lemma 1)."""
    is_absurd = is_contradiction(*_bound_on_zero(setting, claim))
    require(is_absurd, "the rows do not add up to a contradiction")


def _bound_on_zero(setting: Setting, claim: Json) -> tuple[Fraction, list[Step]]:
    if "chain" in claim:
        return chain_contradiction(setting, claim["chain"])
    return Proof(setting, claim["proof"]).contradiction()


def _check_optimum(setting: Setting, claim: Json) -> None:
    """Check that a mechanism has the value, and that none is better than the bound (Lemma 1)."""
    objective, proof = read_objective(setting, claim["objective"]), Proof(setting, claim["proof"])
    value, bound = number(claim["value"]), number(claim["bound"])
    mechanism = read_mechanism(setting.game, claim["mechanism"])
    is_only_a_limit = "strict" in claim
    if is_only_a_limit:
        # Mixtures of the two satisfy the axioms, and come as near the value as one likes.
        check_axioms(setting, read_mechanism(setting.game, claim["strict"]))
    check_axioms(setting, mechanism, strictly=not is_only_a_limit)
    require(objective.of(mechanism) == value, "the value is not the mechanism's")
    proved = proof.bound(objective.cost(proof))
    require(proved >= objective.sign * bound, "the rows do not give the bound")
    kind = "optimum" if bound == value else "bounds"
    require(claim["kind"] == kind, "the bound and the value do not fit the claim")


def _check_least_slack(setting: Setting, claim: Json) -> None:
    """Check that a mechanism needs no more slack, and that none exists with less (Lemma 10)."""
    axiom = claim["axiom"]
    require(axiom in setting.slack, "the relaxed axiom is not among the axioms")
    if "optimum" in claim:
        _check_optimum(setting, claim["optimum"])
    elif "strict" in claim:
        # Mixtures of the two meet the strict rows, with as little more slack as one likes.
        check_axioms(setting.without(axiom), read_mechanism(setting.game, claim["strict"]))
        check_axioms(setting, read_mechanism(setting.game, claim["mechanism"]), strictly=False)
    else:
        _check_satisfies(setting, claim)
    if "bound" in claim:
        # The rows rule out only what is less than the bound, so they are read with that slack.
        least, enough, setting = (
            number(claim["bound"]),
            setting.slack[axiom],
            setting.without(axiom),
        )
        require(0 <= least < enough and "optimum" not in claim, "the bound does not fit the claim")
        setting.work.notice([least])
        setting.slack[axiom] = least
    if setting.slack[axiom]:
        bound, _ = _bound_on_zero(setting, claim)
        cited = claim["chain" if "chain" in claim else "proof"]["rows"]
        rests_on_the_slack = any(row["axiom"] == axiom for row in cited)
        require(bound >= 0 and rests_on_the_slack, "the rows do not rule out a smaller slack")


def _check_beaten(setting: Setting, claim: Json) -> None:
    """Check that a rival satisfies the axioms, and has a better value."""
    objective = read_objective(setting, claim["objective"])
    mechanism = read_mechanism(setting.game, claim["mechanism"])
    rival = read_mechanism(setting.game, claim["rival"])
    check_axioms(setting, rival)
    value, better = number(claim["value"]), number(claim["rival_value"])
    require((objective.of(mechanism), objective.of(rival)) == (value, better), "a value is wrong")
    require(objective.sign * better < objective.sign * value, "the rival does no better")


def _check_satisfies(setting: Setting, claim: Json) -> None:
    if "theorem" in claim:
        check_by_theorem(setting, claim, is_best=False)
    else:
        check_axioms(setting, read_mechanism(setting.game, claim["mechanism"]))


def _check_breaks(setting: Setting, claim: Json) -> None:
    """Check that the mechanism breaks one row that the axioms ask of it."""
    game = setting.game
    mechanism, name = read_mechanism(game, claim["mechanism"]), read_name(game, claim["row"])
    is_assumed = setting.assumes_rows_of(name.axiom, mechanism.settled)
    require(is_assumed, "the row belongs to none of the axioms")
    classes = game.alone
    if "symmetry" in claim:
        require(mechanism.anonymous, "a table is not known to be anonymous")
        classes = game.symmetry(claim["symmetry"], mask(name.order))
    elif setting.is_mean(name.axiom):
        classes = mechanism.classes(mask(name.order))
    require(mechanism.breaks(setting.row(name, classes)), "the mechanism satisfies the row")


_CHECKS: dict[str, Callable[[Setting, Json], None]] = {
    "infeasible": _check_infeasible,
    "optimum": _check_optimum,
    "bounds": _check_optimum,
    "least-slack": _check_least_slack,
    "best": check_best,
    "block": check_block,
    "beaten": _check_beaten,
    "satisfies": _check_satisfies,
    "breaks": _check_breaks,
    "violation": check_violation,
    "implied": check_implied,
}
