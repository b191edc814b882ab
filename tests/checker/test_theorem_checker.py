import copy
import json
from functools import cache
from pathlib import Path

import pytest
from formula_definitions import EVS, last

import earlyshare as es
from earlyshare.checker import Refused, Rejected, check, check_file

AXIOMS = "sf,oir,i4ea,mos"


@cache
def _proved(mechanism, axioms, objective):
    return es.prove(mechanism=mechanism, axioms=axioms, objective=objective).certificate.data


def proved(mechanism="evs", axioms=AXIOMS, objective="ew,sd", **changes):
    data = copy.deepcopy(_proved(mechanism, axioms, objective))
    data["theorem"] |= {key.removeprefix("new_"): value for key, value in changes.items()}
    return data


def test_the_sentence_says_what_was_proved():
    assert check(proved()) == (
        "For every 0-1 game of value that has a mechanism, with any number of players, under sf, "
        "oir, i4ea, mos in local scope: EVS satisfies the axioms, and no mechanism that does has "
        "a greater EW at any order or a smaller mean SD."
    )
    assert check(proved("wvs", "mos", "none")) == (
        "For every 0-1 game of value, with any number of players, under mos in local scope: WVS "
        "with any weights that do not rise satisfies the axioms."
    )


def test_no_obligation_can_be_left_out():
    data = proved()
    proofs = data["theorem"]["proofs"]
    assert len(proofs) == 18
    for name in list(proofs):
        steps = proofs.pop(name)
        with pytest.raises(Rejected, match=f"in {name}, a case is missing"):
            check(data)
        proofs[name] = steps


def test_no_case_can_be_left_out():
    data = proved(last("min(1/critical, 2/minimal)"), "mos", "none")
    proofs = data["theorem"]["proofs"]
    split, one_side, _ = proofs["last-paid"]
    for forged, complaint in (([split, one_side], "missing"), ([one_side], "not settled")):
        proofs["last-paid"] = forged
        with pytest.raises(Rejected, match=complaint):
            check(data)


@pytest.mark.parametrize(
    ("identity", "complaint"),
    [
        ({"times": {"1": "1"}, "terms": [{"of": [], "times": {"1": "-9", "a": "-9"}}]}, "negative"),
        ({"times": {"1": "-1"}, "terms": []}, "multiplier is negative"),
        ({"times": {}, "terms": []}, "can vanish"),
        ({"times": {"a": "1"}, "terms": []}, "can vanish"),
        ({"times": {"1": "1"}, "terms": []}, "leaves a negative coefficient"),
        ({"times": {"1": "1"}, "terms": [{"of": [9], "times": {"1": "1"}}]}, "malformed"),
    ],
)
def test_a_wrong_identity_is_rejected(identity, complaint):
    data = proved()
    data["theorem"]["proofs"]["ew-last"] = [{"holds": [identity]}]
    with pytest.raises(Rejected, match=complaint):
        check(data)


@pytest.mark.parametrize(
    ("steps", "complaint"),
    [
        ([{"empty": {"times": {"1": "1"}, "terms": []}}], "negative coefficient"),
        ([{"empty": {"times": {"1": "1"}, "terms": []}, "against": 0}], "not strict"),
        ([{"holds": []}], "malformed"),
        ([{"gap": "y"}], "only a whole gap"),
        ([{"sign": {"q": "1"}}], "unknown variable"),
    ],
)
def test_a_wrong_step_is_rejected(steps, complaint):
    data = proved()
    data["theorem"]["proofs"]["ew-last"] = steps
    with pytest.raises(Rejected, match=complaint):
        check(data)


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"new_mechanism": f"formula:0/(minimal - 500) + ({EVS})"}, "sign of a denominator"),
        ({"new_mechanism": f"formula:0/(minimal - critical) + ({EVS})"}, "sign of a denominator"),
        ({"new_mechanism": f"formula:min(9 + 0/0, {EVS})"}, "sign of a denominator"),
        ({"new_mechanism": "equal"}, "sum-first"),
        ({"new_mechanism": "equal", "partial_sum": "rank/critical"}, "becomes-last"),
        ({"new_mechanism": "wvs"}, "sum-first"),
        ({"new_mechanism": "wvs:1,2"}, "rise"),
        ({"new_mechanism": "shapley"}, "no formula"),
        ({"new_mechanism": "formula:slack"}, "may not"),
        ({"new_mechanism": "formula:exit(1)"}, "may not"),
        ({"new_mechanism": f"formula:{EVS} # is best"}, "strange character"),
        ({"new_mechanism": "formula:2/critical", "partial_sum": "2*rank/critical"}, "sum-all"),
        ({"new_axioms": ["sf", "oir", "i4ea~t", "mos"]}, "negative coefficient"),
        ({"new_axioms": ["sf", "oir", "i4ea", "mos", "ir"]}, "cannot treat"),
        ({"new_axioms": ["sf~1/2", "oir", "i4ea", "mos"]}, "cannot treat"),
        ({"new_axioms": ["oir", "i4ea", "mos"]}, "needs sf and oir"),
        ({"objectives": ["worst"]}, "unknown"),
    ],
)
def test_the_proof_of_one_theorem_proves_no_other(changes, complaint):
    with pytest.raises(Rejected, match=complaint):
        check(proved(**changes))


def test_a_smaller_slack_is_rejected():
    data = proved("equal", "sf,oir,i4ea~1/2,mos")
    with pytest.raises(Rejected, match="negative coefficient"):
        check(json.loads(json.dumps(data).replace("i4ea~1/2", "i4ea~9/20")))


def test_unsolvable_games_are_left_out_only_under_sf_and_oir():
    data = proved(objective="none", new_axioms=["i4ea", "mos"])
    with pytest.raises(Rejected, match="malformed"):
        check(data)
    data["theorem"]["proofs"]["early-alone"][0]["empty"]["terms"] = []
    with pytest.raises(Rejected, match="in early-alone"):
        check(data)


def test_weights_that_rise_are_rejected():
    with pytest.raises(Rejected, match="weights-fall"):
        check(proved("wvs:1/k", AXIOMS, "none", new_mechanism="wvs:k"))


@pytest.mark.parametrize(
    "formula",
    [
        "((((minimal + rank)**99)**99)**99)**99",
        "((((9**99)**99)**99)**99)**99",
        "-" * 5000 + "1",
        "min(" + "1," * 5000 + "1)",
        "1+" * 20_000 + "1",
    ],
    ids=range(5),
)
def test_a_short_formula_cannot_ask_for_endless_work(formula):
    on_one_game = es.certify("AB", mechanism=f"formula:{EVS}").certificate.data
    on_one_game["claim"]["mechanism"] = {"name": f"formula:{formula}"}
    for data in (proved(new_mechanism=f"formula:{formula}"), on_one_game):
        with pytest.raises(Refused):
            check(data, max_size=5_000)


def test_endless_splitting_is_refused():
    data = proved()
    data["theorem"]["proofs"]["early-paid"] = [{"gap": "a"}] * 5000
    with pytest.raises(Refused, match="split"):
        check(data)


@pytest.mark.parametrize("formula", ["formula:1/minimal", "formula:1/(3 - critical)", last("2")])
def test_on_one_game_a_formula_must_divide_the_value(formula):
    data = es.audit("ABC|ABD", axioms="oir").certificate.data
    data["claim"]["mechanism"] = {"name": formula}
    with pytest.raises(Rejected, match="does not divide 1"):
        check(data)


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("theorem", "For every t >= 0 and every 0-1 game"),
        ("theorem-weights", '"wvs:1/k" satisfies the axioms.'),
        ("formula", '"formula:1/critical" breaks i4ea'),
    ],
)
def test_the_stored_certificates_still_pass(name, said):
    assert said in check_file(Path(__file__).parents[1] / f"stored/1.2/certificate-{name}.json")
