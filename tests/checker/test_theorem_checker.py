import copy
import json
from functools import cache
from pathlib import Path

import pytest
from formula_definitions import EVS, PREMIUM, last

import earlyshare as es
from earlyshare.checker import Refused, Rejected, check, check_file

AXIOMS = "sf,oir,i4ea,mos"


@cache
def _proved(mechanism, axioms, objective, where):
    result = es.prove(mechanism=mechanism, axioms=axioms, objective=objective, where=where)
    return result.certificate.data


def proved(mechanism="evs", axioms=AXIOMS, objective="ew,sd", where=None, **changes):
    data = copy.deepcopy(_proved(mechanism, axioms, objective, where))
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


HALF = "formula:part >= 1/(2*critical)"
FIRST_DOUBLE = "formula:first >= 2*last"
MIXED = last("(1 - a)/minimal + a/critical")


def with_axiom(axiom, mechanism="evs", objective="ew,sd", **changes):
    return proved(mechanism, f"{AXIOMS},{axiom}", objective, **changes)


def mixed(**changes):
    return proved(MIXED, "sf,oir,i4ea~t,mos", "none", "a <= 1, 2*t >= a", **changes)


def test_the_sentence_says_which_games_and_values_are_covered():
    assert check(proved("evs", f"{AXIOMS},formula:part >= c/critical", "ew", "0 < c <= 1")) == (
        'For every c >= 0 with "c > 0" and "c <= 1", and every 0-1 game of value that has a '
        "mechanism, with any number of players, under sf, oir, i4ea, mos, "
        '"formula:part >= c/critical" in local scope: EVS satisfies the axioms, and no mechanism '
        "that does has a greater EW at any order. A solvable game has a mechanism exactly if "
        '"c*minimal <= critical" whenever an order first wins with two or more critical players. '
        "A solvable game of 4 players has none, at c = 1."
    )


def test_the_sentence_names_a_slack_that_could_be_negative():
    data = proved("evs", "sf,oir,i4ea~1 - b", "none")
    assert check(data).startswith("For every b >= 0 with no negative slack, and every 0-1 game")
    assert 'i4ea with slack "1 - b" in local' in check(data)
    data["theorem"]["witness"] = {"b": "2"}
    with pytest.raises(Rejected, match="do not meet the conditions"):
        check(data)


def test_without_i4ea_the_condition_is_about_every_game():
    said = check(proved("equal", "sf,oir,formula:part >= 1/3", "none"))
    assert "value that has a mechanism," in said
    assert 'A game has a mechanism exactly if "critical <= 3"' in said
    assert "has a mechanism" not in check(proved("equal", "sf,oir,participation", "none"))


def test_an_axiom_cannot_be_dropped_from_the_rules_duties():
    data = with_axiom(HALF)
    names = ["meets-1-early", "meets-1-last", "needs-1-last", "sd-middle", "sd-tangents"]
    for name in names:
        steps = data["theorem"]["proofs"].pop(name)
        with pytest.raises(Rejected, match=f"in {name}, a case is missing"):
            check(data)
        data["theorem"]["proofs"][name] = steps


def test_an_axiom_cannot_bind_the_rivals_alone():
    """The premium rule is best only among the rivals that pay the first player double too."""
    data = with_axiom(FIRST_DOUBLE, PREMIUM, "ew", new_axioms=AXIOMS.split(","))
    del data["theorem"]["proofs"]["meets-1-last"]
    with pytest.raises(Rejected, match="a row is cited that the axioms do not give"):
        check(data)
    data = with_axiom("participation", new_axioms=[*AXIOMS.split(","), FIRST_DOUBLE])
    with pytest.raises(Rejected, match="in meets-1-last"):
        check(data)


def test_an_equation_binds_the_rule_both_ways():
    data = with_axiom("formula:first >= last", objective="none")
    data["theorem"]["axioms"][-1] = "formula:first == last"
    data["theorem"]["proofs"]["meets-2-last"] = data["theorem"]["proofs"]["meets-1-last"]
    with pytest.raises(Rejected, match="in meets-2-last"):
        check(data)


def test_a_row_for_the_mean_may_not_depend_on_the_rank():
    """The floor at rank 1 is 1/3, but those between have less, and so the condition is false."""
    data = proved("equal", "sf,oir,formula:part >= 1/3", "none")
    assert "axiom-1-middle" in json.dumps(data)
    data["theorem"]["axioms"][-1] = "formula:part >= 1/(3*rank)"
    data["theorem"]["proofs"] |= {
        name: [{"using": ["condition-1"], "holds": [identity]}]
        for name, identity in _floor_by_rank().items()
    }
    with pytest.raises(Rejected, match="in needs-1-last, a row is cited that the axioms do not"):
        check(data)


def _floor_by_rank():
    """Identities for 1/m >= 1/(3r), given that m <= 3."""
    early = {"times": {"1": "1"}, "terms": [{"of": [0], "times": {"1": "1/3"}}]}
    return {"meets-1-early": early, "meets-1-last": {"times": {"1": "1"}, "terms": []}}


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"new_where": ["a <= 1", "3*t >= a"]}, "negative coefficient"),
        ({"new_where": ["a <= 2", "2*t >= a"]}, "negative coefficient"),
        ({"new_where": ["a <= 1"]}, "malformed"),
        ({"new_where": ["a <= 1", "2*t >= a", "a > 1"]}, "do not meet the conditions"),
        (
            {"new_where": ["a <= 1", "2*t >= a", "a < 0"], "witness": {"a": "-1", "t": "0"}},
            "do not meet",
        ),
        ({"new_where": ["a <= 1", "2*t >= a", "a != 0"]}, "not one comparison"),
        ({"new_where": ["a <= 1", "2*t >= a", "critical > 2"]}, "may not"),
        ({"witness": {"a": "1"}}, "lacks the key"),
        ({"new_axioms": ["sf", "oir", "i4ea~t/2", "mos"]}, "negative coefficient"),
    ],
    ids=str,
)
def test_conditions_on_unknowns_cannot_be_widened_or_emptied(changes, complaint):
    assert "every a >= 0, t >= 0" in check(mixed())
    with pytest.raises(Rejected, match=complaint):
        check(mixed(**changes))


def test_every_solvable_game_cannot_be_claimed_falsely():
    data = with_axiom(HALF)
    for key in ("conditions", "left_out"):
        del data["theorem"][key]
    del data["theorem"]["proofs"]["needs-1-last"]
    with pytest.raises(Rejected, match="a row is cited that the axioms do not give"):
        check(data)
    data = with_axiom("formula:part >= 1/arrived", new_axioms=[*AXIOMS.split(","), HALF])
    with pytest.raises(Rejected, match="in meets-1-last"):
        check(data)


def _left_out(rank, critical, minimal, arrived):
    counts = {"rank": rank, "critical": critical, "minimal": minimal, "arrived": arrived}
    return {"left_out": counts | {"at": {}}}


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"conditions": ["minimal <= 3*critical"], **_left_out(2, 2, 7, 8)}, "in meets-1-last"),
        ({"conditions": ["minimal <= 2*critical - 1"]}, "in needs-1-last"),
        ({"conditions": ["minimal <= 2*critical + x"]}, "may not"),
        ({"conditions": ["minimal <= 2*critical + 0*last"]}, "may not"),
        ({"objectives": [], "new_axioms": ["oir", "i4ea", "mos", HALF]}, "needs sf and oir"),
        ({"new_axioms": AXIOMS.split(",")}, "comes from no axiom"),
        ({"new_axioms": ["sf", "oir", "formula:part*part >= 0"]}, "not linear"),
        ({"new_axioms": ["sf", "oir", "formula:minimal >= 0"]}, "names no share"),
        ({"new_axioms": ["sf", "oir", "participation~s"]}, "unknown slack"),
        ({"new_axioms": ["sf", "oir", f"{HALF}~0"]}, "not positive"),
        ({"new_axioms": ["sf", "oir", HALF, f"{HALF}~1"]}, "repeated"),
        (_left_out(2, 2, 4, 5), "not left out"),
        (_left_out(2, 2, 5, 5), "no game has"),
        (_left_out(1, 1, 5, 6), "no game has"),
        (_left_out(3, 2, 5, 6), "no game has"),
        (_left_out(0, 2, 5, 6), "no game has"),
        (_left_out(2, 2, 4.5, 6), "no game has"),
    ],
    ids=range(17),
)
def test_the_games_that_are_covered_cannot_be_misstated(changes, complaint):
    with pytest.raises(Rejected, match=complaint):
        check(with_axiom(HALF, **changes))


def test_a_closed_proof_does_not_give_a_strict_axiom():
    data = with_axiom("formula:last >= 0", "rfc", "none")
    data["theorem"]["axioms"][-1] = "participation"
    with pytest.raises(Rejected, match="strict goal"):
        check(data)
    data = proved(last("a/minimal"), f"{AXIOMS},participation", "none", "0 < a <= 1")
    data["theorem"]["where"] = [text.replace(">", ">=") for text in data["theorem"]["where"]]
    with pytest.raises(Rejected, match="strict goal"):
        check(data)


def test_slack_loosens_the_rivals_rows_too():
    data = with_axiom(HALF)
    data["theorem"]["axioms"][-1] += "~1/100"
    with pytest.raises(Rejected, match="negative coefficient"):
        check(data)


def on_a_game(game, axiom, theorem):
    """A certificate that applies a theorem about EVS to a game, whose coalitions are counted."""
    players = sorted(set(game) - {"|"})
    claim = {"kind": "best", "feasible": True, "mechanism": {"name": "evs"}}
    return {
        "format": "earlyshare-certificate",
        "version": 4,
        "game": {"players": players, "winning": list(map(list, game.split("|")))},
        "axioms": [*AXIOMS.split(","), axiom],
        "scope": "local",
        "claim": claim | {"theorem": theorem["theorem"], "symmetry": [[i] for i in players]},
    }


@pytest.mark.parametrize(
    ("axiom", "covered", "left_out"),
    [
        (HALF, "ABCD|ABE", "ABCDE|ABF"),
        ("formula:last >= 1/minimal + 1/4 - 1/arrived", "ABC|ABD", "ABCD|ABE"),
    ],
)
def test_a_theorem_applies_only_to_a_game_that_meets_its_condition(axiom, covered, left_out):
    theorem = with_axiom(axiom)
    data = on_a_game(covered, axiom, theorem)
    assert "EVS satisfies the axioms" in check(data)
    with pytest.raises(Rejected, match="a condition fails at critical = "):
        check(on_a_game(left_out, axiom, theorem))
    del data["claim"]["symmetry"]
    with pytest.raises(Rejected, match="nothing shows"):
        check(data)


def test_a_condition_must_hold_at_every_rank_of_the_game(monkeypatch):
    """Unsimplified, the condition is the axiom on EVS, which in ABC|ABD fails only at rank 1."""
    axiom = "formula:part <= 1/2"
    monkeypatch.setattr("earlyshare.proofs.theorems.conditions._simplified", lambda *_: None)
    theorem = es.prove(axioms=f"{AXIOMS},{axiom}").certificate.data
    assert "rank" in theorem["theorem"]["conditions"][0]
    assert "EVS satisfies the axioms" in check(on_a_game("ABC", axiom, theorem))
    with pytest.raises(Rejected, match="fails at critical = 2, minimal = 3"):
        check(on_a_game("ABC|ABD", axiom, theorem))


@pytest.mark.parametrize(
    ("axiom", "proved_under", "where", "complaint"),
    [
        (HALF, "participation", None, "does not give the axioms"),
        (HALF, f"{HALF}~1/12", None, "does not give the axioms"),
        (f"{HALF}~1/12", HALF, None, "other rivals"),
        ("formula:part >= 0", f"formula:part >= 0,{HALF}", None, "other rivals"),
        (HALF, f"{HALF},formula:part >= c/minimal", "c <= 1", "another mechanism"),
    ],
)
def test_a_theorem_applies_only_under_its_own_axioms(axiom, proved_under, where, complaint):
    with pytest.raises(Rejected, match=complaint):
        check(on_a_game("ABC|ABD", axiom, with_axiom(proved_under, where=where)))
