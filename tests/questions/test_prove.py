import random
from fractions import Fraction
from functools import cache
from pathlib import Path

import definitions
import pytest
from formula_definitions import CAPPED, EVS, first_failure, last, parts_of, random_claim, shares

import earlyshare as es

ANY_SLACK = "sf,oir,i4ea~t,mos"
SMALL_GAMES = [definitions.values(game) for n in (2, 3, 4) for game in es.all_games(n)]
STORED_RULE = Path(__file__).parents[1] / "stored" / "1.1" / "rule.py"


@cache
def prove_once(mechanism, axioms, objective):
    return es.prove(mechanism=mechanism, axioms=axioms, objective=objective)


@pytest.mark.parametrize(
    ("mechanism", "axioms"),
    [
        ("evs", "sf,oir,i4ea,mos"),
        (f"formula:{EVS}", "sf,oir,i4ea,mos,anonymity,null"),
        ("wvs:2,2", "sf,oir,i4ea,mos"),
        ("equal", "sf,oir,i4ea~1/2,mos"),
        ("equal", "sf,oir"),
        (CAPPED, ANY_SLACK),
    ],
)
def test_the_best_rules_are_certified(mechanism, axioms):
    result = prove_once(mechanism, axioms, "ew,sd")
    result.certificate.save("theorem.json")
    assert result.verdict == "certified"
    assert es.verify("theorem.json").claim == result.certificate.claim
    assert "has a greater EW at any order or a smaller mean SD" in result.certificate.claim


@pytest.mark.parametrize(
    "mechanism",
    [
        "wvs",
        "wvs:1/k",
        "wvs:3,2,1",
        "rfc",
        last("1/minimal**2"),
        "formula:2*(critical - rank)/(critical*(critical - 1))",
    ],
)
def test_these_satisfy_the_axioms_and_are_beaten(mechanism):
    assert es.prove(mechanism=mechanism, objective="none").verdict == "certified"
    result = es.prove(mechanism=mechanism)
    assert (result.verdict, str(result.game), result.violation) == ("refuted", "AB", None)
    assert result.defeats[0].rival_value == 0


@pytest.mark.parametrize(
    ("mechanism", "axioms", "players", "broken", "gap"),
    [
        ("equal", "sf,oir,i4ea,mos", 4, "i4ea", Fraction(1, 2) - Fraction(1, 3)),
        ("equal", "sf,oir,i4ea~9/20,mos", 22, "i4ea", Fraction(1, 20) - Fraction(1, 21)),
        (last("max(1/minimal, 1/40)"), "sf,oir,i4ea,mos", 41, "mos", Fraction(1, 1600)),
        ("wvs:1,2", "sf,oir,i4ea,mos", 2, "mos", Fraction(1, 3)),
        ("wvs:max(1, k - 50)", "mos", 52, "mos", Fraction(1, 53)),
        ("rfc", "sf,oir,i4ea~1/2", 3, "i4ea", Fraction(1, 2)),
        ("evs", "i4ea", 3, "i4ea", Fraction(1, 2)),
    ],
)
def test_a_broken_axiom_gets_the_smallest_game(mechanism, axioms, players, broken, gap):
    result = es.prove(mechanism=mechanism, axioms=axioms, objective="none", certificate="no.json")
    assert (result.player_count, result.violation.axiom) == (players, broken)
    assert result.violation.gap == gap
    assert f"breaks {broken}" in es.verify("no.json").claim


def test_a_rule_can_be_beaten_first_in_a_large_game():
    result = es.prove(mechanism=last("1/minimal if minimal < 20 else 0"), objective="sd")
    assert (result.player_count, result.defeats[0].rival_value) == (20, 0)


def test_without_mos_a_small_game_refutes():
    result = es.prove(axioms="sf,oir,i4ea", objective="ew")
    assert (str(result.game), result.defeats[0].objective) == ("ABC|ABD", "ew")


def test_a_claim_about_every_slack_is_refuted_at_one():
    result = es.prove(axioms=ANY_SLACK)
    assert result.slack > 0 and f"slack {result.slack}" in result.certificate.claim


def test_t_in_a_formula_is_the_given_slack():
    result = es.prove(mechanism=last("t"), axioms="sf,oir,i4ea~1/12,mos")
    assert result.mechanism.startswith("formula:1/12 if") and result.verdict == "refuted"


def test_one_objective_can_hold_without_the_other():
    """At one pair of counts, the second player passes a little to the first."""
    moved = "(3 - 2*rank)/100 if critical == 3 and minimal == 4 and rank < 3 else 0"
    uneven = f"formula:({EVS}) + ({moved})"
    assert es.prove(mechanism=uneven, objective="ew").verdict == "certified"
    beaten = es.prove(mechanism=uneven, objective="sd")
    assert (beaten.player_count, beaten.defeats[0].objective) == (5, "sd")


def test_what_is_neither_proved_nor_refuted_is_undecided(cli):
    far = last("max(1/minimal, 1/1000)")
    answer = cli("prove", "--mechanism", far, "--objective", "none", "--json", code=3)
    assert answer["claim"] is None
    assert "f(m - 1, m, k) >= f(m, m, k)" in answer["reason"]
    assert es.prove(time_limit=0).reason == "the time limit was reached"


@pytest.mark.parametrize("seed", range(24))
def test_random_formulas_agree_with_brute_force_and_with_small_games(seed):
    mechanism, slack, is_best = random_claim(random.Random(seed))
    axioms = ["sf", "oir", "mos", f"i4ea~{slack}" if slack else "i4ea"]
    result = es.prove(mechanism=mechanism, axioms=axioms, objective="ew,sd" if is_best else "none")
    t = slack if slack != "t" else Fraction(1, 7) if result.slack is None else result.slack
    f = parts_of(mechanism, t)
    if result.verdict == "refuted":
        k = first_failure(f, t, is_best, result.player_count)
        assert k <= result.player_count <= k + 2
        games = [definitions.values(result.game)] if result.violation and k <= 3 else []
    else:
        assert result.verdict == "certified" and first_failure(f, t, is_best, 9) is None
        games = list(filter(definitions.solvable, SMALL_GAMES))
    for v in games:
        holds = definitions.satisfies(["sf", "oir", "mos", f"i4ea~{t}"], v, shares(f, v))
        assert holds == (result.verdict == "certified")


def test_the_json_has_the_steps_or_the_game(cli):
    proved = cli("prove", "--json")
    assert (proved["verdict"], proved["game"], proved["reason"]) == ("certified", None, None)
    assert all(step.keys() == {"name", "claim", "cases"} for step in proved["steps"])
    assert "mos-last" in [step["name"] for step in proved["steps"]]
    refuted = cli("prove", "--mechanism", "equal", "--json", code=1)
    assert (refuted["game"], refuted["player_count"]) == ("ABC|ABD", 4)


def test_a_file_from_design_is_taken_unless_it_was_edited():
    for name in (STORED_RULE, f"{STORED_RULE}:rule"):
        assert es.prove(mechanism=name).verdict == "certified"
    edited = STORED_RULE.read_text().replace(
        "part(rank, critical, minimal)\n", "part(rank, critical, critical)\n"
    )
    Path("edited.py").write_text(edited)
    with pytest.raises(es.InputError, match="does not pay what part says"):
        es.prove(mechanism="edited.py")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--axioms", "sf,oir,ir"], "cannot treat ir"),
        (["--axioms", "sf,oir,mos~1/2"], "cannot treat mos~1/2"),
        (["--axioms", "i4ea,i4ea~t"], "Keep one"),
        (["--mechanism", "shapley"], "needs a formula"),
        (["--where", "a <= 1"], "speaks of a, which is in neither"),
        (["--axioms", "i4ea~t", "--where", "t > 1, 2*t <= 1"], "No values of the unknowns"),
        (["--axioms", "i4ea~t", "--where", "t < 0"], "No values of the unknowns"),
        (["--axioms", "participation~s"], "strict only while"),
        (["--axioms", "formula:first*last >= 0"], "not linear in the shares"),
        (["--axioms", "formula:part >= 1/(critical - 2)"], "divides by zero"),
        (["--mechanism", last("a"), "--objective", "none", "--axioms", "sf"], "at a = 2"),
        (["--mechanism", "formula:1/m"], "Did you mean critical?"),
        (["--mechanism", "formula:1)/(critical"], "brackets in pairs"),
        (["--mechanism", "formula:1/minimal"], "critical = 2, minimal = 3"),
        (["--objective", "mine.py:f"], "cannot treat the objective"),
        (["--output", "theorem.txt"], ".v file"),
    ],
)
def test_what_cannot_be_treated_is_refused_by_name(cli, flags, message):
    assert message in " ".join(cli("prove", *flags, code=2).split())


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("slack", ["1/1000", "0.33333", "0.0833333", "0.123456789", "1/999999999"])
def test_a_number_is_no_harder_than_a_symbol(slack):
    assert es.prove(mechanism=CAPPED, axioms=f"sf,oir,i4ea~{slack},mos").verdict == "certified"


@pytest.mark.filterwarnings("error")
def test_a_large_body_is_decided_under_a_small_slack():
    capped = CAPPED.replace("+ t", "+ 1/1000")
    result = es.certify("eu-1995", mechanism=capped, axioms="sf,oir,i4ea~1/1000,mos")
    assert result.verdict == "certified"


def test_anonymity_cannot_replace_mos():
    """The game is that of the findings, where EVS has the EW 1/4 at some orders."""
    result = es.prove(axioms="sf,oir,i4ea,anonymity", objective="ew")
    assert (str(result.game), result.defeats[0].value) == ("ABCD|ABCEF", Fraction(1, 4))


def test_what_is_left_to_prove_about_rivals_is_said_in_words():
    reason = es.prove(axioms="sf,oir,i4ea,anonymity", objective="sd").reason
    assert "no proof that it has the least mean SD. Without mos" in reason
