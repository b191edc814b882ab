"""Forged certificates about regions. Each is a true one with one thing changed."""

import json
from functools import cache

import pytest

import earlyshare as es
from earlyshare import checker

QUESTIONS = {
    "pairs": {"game": "lex:0,0,0,a,b,c,1"},
    "two": {"game": "lex:0,0,0,a,b,0,1"},
    "uneven": {"game": "lex:0,0,0,a,b,0,1", "where": "2*a <= 1"},
    "diagonal": {"game": "lex:0,0,0,a,b,0,1", "where": "a == b"},
    "empty": {"game": "lex:0,0,0,a,b,0,1", "where": "a + b >= 9/5"},
    "three": {"players": 3},
    "convex": {"players": 3, "class_": "supermodular"},
    "slacks": {"game": "AB|ACD", "axioms": "sf~s,oir,i4ea~t,mos"},
    "shifted": {"game": "AB|AC", "axioms": "sf~s - 1/20,oir,i4ea~t", "cost": True},
    "ew": {"game": "ABC|ABD", "axioms": "sf,oir,i4ea~t,mos", "objective": "ew"},
    "constant": {"game": "AB", "axioms": "sf,formula:last >= c"},
    "equation": {"game": "AB", "axioms": "formula:last == 1 - c"},
    "loosening": {"game": "AB", "axioms": "formula:last == c~t"},
    "rates": {"game": "lex:a,b,1", "arrivals": "rates:1,2"},
}


@cache
def _text(name):
    return json.dumps(es.region(**QUESTIONS[name]).certificate.data)


def true(name):
    record = json.loads(_text(name))
    return record, record["claim"]


def rejects(record, message):
    with pytest.raises(checker.Rejected, match=message):
        checker.check(record)


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        (
            "two",
            "For the game binary:0,0,a,0,b,0,1 on players A, B, C, under sf, oir, i4ea in local "
            "scope: for all a, b >= 0 such that the game is monotone, a mechanism exists exactly "
            "if 5*a + 5*b <= 8.",
        ),
        ("empty", "such that the game is monotone and 9/5 <= a + b, no mechanism exists."),
        ("convex", "such that the game is monotone and supermodular, a mechanism exists."),
        ("shifted", "cost game A&B | A&C on players A, B, C, under sf with slack s - 1/20, oir"),
        ("shifted", "for all s, t >= 0 such that 1/20 <= s, a mechanism exists"),
        ("ew", "a mechanism with a mean EW of at least e exists exactly if 12*e <= 5 and"),
        ("rates", "in local scope, with arrivals by rates:1,2: "),
        ("loosening", "exactly if c <= t + 1."),
    ],
)
def test_the_sentence_states_the_whole_question(name, sentence):
    assert sentence in checker.check(true(name)[0])


@pytest.mark.parametrize("name", ["pairs", "three", "slacks", "ew", "loosening"])
@pytest.mark.parametrize("key", ["corners", "rays", "conditions"])
def test_nothing_can_be_left_out(name, key):
    for k in range(len(true(name)[1][key])):
        record, claim = true(name)
        del claim[key][k]
        rejects(record, f"{'' if key == 'conditions' else key[:-1]} of the conditions has no")


def test_images_need_their_renaming():
    record, claim = true("pairs")
    claim["renamings"] = []
    rejects(record, "has no mechanism")


@pytest.mark.parametrize("constant", ["7", "9"])
def test_a_condition_can_be_neither_weakened_nor_strengthened(constant):
    record, claim = true("two")
    claim["conditions"][0]["inequality"]["1"] = constant
    rejects(record, "do not add up to the condition")


def test_a_condition_is_checked_at_every_sample():
    record, claim = true("two")
    inequality, first = claim["conditions"][0]["inequality"], claim["samples"][0]
    moved = es.unknown("a") - first["a"]
    inequality |= {"a": "-4", "1": str(8 + moved.constant)}
    rejects(record, "do not add up to the condition")


def test_a_corners_mechanism_must_satisfy_the_axioms():
    for name in ("pairs", "slacks"):
        record, claim = true(name)
        for corner in claim["corners"]:
            corner["mechanism"] = {"name": "marginal"}
        rejects(record, "marginal breaks")


def test_a_rays_mechanism_must_satisfy_the_axioms():
    record, claim = true("three")
    claim["rays"][0]["mechanism"] = {"name": "marginal"}
    rejects(record, "marginal breaks i4ea")


@pytest.mark.parametrize(
    ("name", "key"), [("uneven", "where"), ("empty", "where"), ("convex", "class")]
)
def test_the_evidence_must_cover_the_stated_domain(name, key):
    record, _ = true(name)
    record["region"][key] = [] if key == "where" else None
    rejects(record, "has no mechanism")


def test_a_symmetry_must_hold_for_all_values():
    """Where a = b, the players B and C are symmetric, and the proof of a <= 4/5 uses that."""
    record, claim = true("diagonal")
    assert claim["conditions"][0]["proof"]["symmetry"] == [["A"], ["B", "C"]]
    record["region"]["where"], claim["complete"] = [], False
    rejects(record, "the samples do not span the domain")
    claim["samples"].append({"a": "1/3", "b": "1/4"})
    rejects(record, "at only some of the samples")
    claim["samples"] = true("two")[1]["samples"]
    rejects(record, "B-C are not symmetric")


def test_a_lemma_needs_its_slack_to_be_0_for_all_values():
    record, claim = true("slacks")
    claim["samples"].append({"s": "0", "t": "1"})
    rejects(record, "at only some of the samples")


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("two", {"players": ["B", "A", "C"]}, "changes the game"),
        ("two", {"unknowns": ["a", "b"]}, "changes the game"),
        ("two", {"unknowns": ["a", "a"]}, "no permutation"),
        ("two", {"players": ["A", "C"]}, "no permutation"),
        ("uneven", {}, "or the domain"),
        ("rates", {"players": ["B", "A"]}, "cannot be renamed"),
        ("slacks", {"players": list("ABCD"), "unknowns": ["t", "s"]}, "cannot be renamed"),
    ],
)
def test_a_renaming_must_keep_the_question(name, change, message):
    record, claim = true(name)
    claim["renamings"] = [{"players": ["A", "C", "B"], "unknowns": ["b", "a"]} | change]
    rejects(record, message)


def test_a_renaming_must_keep_the_slacks():
    record, _ = true("two")
    record["axioms"][2]["slack"] = {"a": "1"}
    rejects(record, "a slack or the domain")


@pytest.mark.parametrize("axiom", ["mos", "anonymity", "null", "participation", "mine"])
def test_unknown_values_need_linear_axioms(axiom):
    record, _ = true("two")
    record["axioms"].append({"name": axiom, "slack": {}})
    record["assumptions"] = {"mine": []}
    rejects(record, "not linear in the game's values")


@pytest.mark.parametrize("name", ["constant", "equation"])
def test_no_axiom_may_tighten_along_a_ray(name):
    record, claim = true(name)
    claim["conditions"], claim["rays"] = [], [{"at": {"c": "1"}}]
    rejects(record, "gets tighter along a ray")


@pytest.mark.parametrize("right", ["c*first", "c*c", "min(c, 1)", "1/c", "(1 if c > 1 else 0)"])
def test_a_formula_must_be_linear_in_shares_and_unknowns_together(right):
    record, _ = true("constant")
    record["axioms"][1]["name"] = f"formula:last >= {right}"
    rejects(record, "formula is not linear")


def test_ew_must_be_reached_and_cannot_grow():
    record, claim = true("ew")
    claim["rays"].append({"at": {"e": "1"}})
    rejects(record, "EW grows along a ray")
    record, claim = true("ew")
    claim["corners"][0]["at"]["e"] = "1/2"
    rejects(record, "mean EW is too low")
    record, claim = true("ew")
    claim["conditions"][0]["ew"] = "-12"
    rejects(record, "multiplier of EW is wrong")
    record, claim = true("slacks")
    claim["conditions"][0]["ew"] = "1"
    rejects(record, "multiplier of EW is wrong")


def test_necessary_conditions_say_no_more():
    record, claim = true("two")
    claim |= {"complete": False, "corners": []}
    assert checker.check(record).endswith("a mechanism exists only if 5*a + 5*b <= 8.")
    claim["conditions"] = []
    rejects(record, "the claim is empty")


@pytest.mark.parametrize(
    ("name", "part", "change", "message"),
    [
        ("two", "region", {"where": [{"1": "-1"}]}, "the domain is empty"),
        ("two", "region", {"where": [{"z": "1"}]}, "strange unknown"),
        ("two", "region", {"unknowns": ["a", "b", "a"]}, "misnamed"),
        ("two", "region", {"unknowns": ["a", "b", "no mechanism"]}, "misnamed"),
        ("two", "region", {"class": "solvable"}, "not linear"),
        ("two", "region", {"ew": {"a": "1"}}, "EW needs a fixed game"),
        ("two", "game", {"binary": ["1"] * 7}, "no known form"),
        ("two", "game", {"linear": [{"a": "1"}] * 6}, "one for each coalition"),
        ("slacks", "region", {"class": "submodular"}, "needs unknown values"),
    ],
)
def test_malformed_statements(name, part, change, message):
    record, _ = true(name)
    record[part] |= change
    rejects(record, message)


def test_an_axiom_has_one_name_and_one_slack():
    record, _ = true("two")
    record["axioms"].append({"name": "sf", "slack": {"a": "1"}})
    rejects(record, "repeated")
    record, _ = true("slacks")
    record["axioms"][3]["name"] = "mos~1"
    rejects(record, "misnamed")


def test_listing_the_corners_is_paid_for():
    """A cube has a million corners in 20 unknowns, and takes 20 inequalities to state."""
    record, _ = true("slacks")
    names = ["s", "t", *(f"a{k}" for k in range(18))]
    record["region"] = {"unknowns": names, "where": [{"1": "1", x: "-1"} for x in names]}
    with pytest.raises(checker.Refused, match="too large to check"):
        checker.check(record, max_size=10_000)
    record["region"]["unknowns"].append("z")
    with pytest.raises(checker.Refused, match="more than 20 unknowns"):
        checker.check(record)
