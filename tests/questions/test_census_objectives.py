"""A census and a search under any objective, an audit by blocks, and what a Census holds."""

import json
import shutil
import sys
from fractions import Fraction as F
from pathlib import Path

import definitions as d
import pytest

import earlyshare as es

DISTANCE = """
import earlyshare as es

@es.anonymous
@es.minimize
def distance(game, order, x):
    return sum(abs(x[order, i] - value) for i, value in game.shapley().items())
"""
OWN = "mine.py:distance"
STORED = Path(__file__).parents[1] / "stored" / "1.2"


@pytest.fixture(autouse=True)
def _mine(_in_scratch_folder):
    Path("mine.py").write_text(DISTANCE)


def lines_of(path):
    return list(map(json.loads, Path(path).read_text().splitlines()))


def reason_for(lines):
    Path("forged.jsonl").write_text("".join(json.dumps(line) + "\n" for line in lines))
    return es.verify("forged.jsonl").reason


def test_nothing_beats_evs_in_summed_distance_on_five_players():
    """An independent program finds this on the 56 solvable games."""
    result = es.census(5, objective=OWN, workers=1, output="r.jsonl")
    assert (result.verdict, result.certified, result.one_labelling) == ("certified", 56, False)
    claim = es.verify("r.jsonl", workers=1).claim
    assert claim.startswith("For all 208 monotone 0-1 games")
    assert "in 56, EVS satisfies the axioms, and no mechanism that does has a better value" in claim


@pytest.mark.parametrize("ask", ["audit", "certify"])
@pytest.mark.parametrize("worst", [False, True])
@pytest.mark.parametrize("mechanism", ["rfc", "marginal"])
def test_each_games_value_is_that_of_brute_force(ask, worst, mechanism):
    result = es.census(
        3, ask=ask, mechanism=mechanism, objective=OWN, worst=worst, output="r.jsonl"
    )
    assert es.verify("r.jsonl").valid
    rows = [row for row in result.records() if row["verdict"] != "infeasible"]
    for row in rows:
        game = es.load_game(row["game"], players=3)
        v, distances = d.values(game), []
        for p in d.orders(v, "grand"):
            paid = d.critical(v, p)[0 if mechanism == "rfc" else -1]
            distances.append(sum(abs((i == paid) - d.shapley(v, p, i)) for i in p))
        assert row["value"] == (max(distances) if worst else sum(distances) / 6)
    values = [row["value"] for row in rows]
    assert result.value_range == (min(values), max(values))


@pytest.mark.parametrize("worst", [False, True])
def test_a_defeat_in_ones_own_objective(worst):
    """On AB, RFC is a half off for both players, and the even split is not off at all."""
    result = es.census(2, mechanism="rfc", objective=OWN, worst=worst)
    assert (result.beaten, result.broken, result.sd_beaten) == (1, 0, 0)
    assert result.first_failure_reason == "RFC is beaten in distance"
    found = es.search(beat="rfc", objective=OWN, worst=worst)
    assert (str(found.game), found.gap, found.objective) == ("AB", 1, "distance")
    assert es.verify(found.certificate).valid
    unbeaten = es.search(beat="evs", objective=OWN, worst=worst, max_players=3)
    assert (unbeaten.found, es.verify(unbeaten.certificate).valid) == (False, True)


@pytest.mark.parametrize("blocks", [False, True])
def test_one_built_in_objective_alone(blocks):
    """Without mos, EVS is beaten in EW on four players, as in Example 2, but not in SD."""
    question = {"axioms": "sf,oir,i4ea", "blocks": blocks}
    assert es.census(4, objective="ew", **question).verdict == "refuted"
    assert es.census(3, objective="sd", output="r.jsonl", **question).verdict == "certified"
    claim = es.verify("r.jsonl").claim
    assert ("smaller mean SD" in claim, "EW" in claim) == (True, False)
    header, *lines = lines_of("r.jsonl")
    for objective in (None, "ew"):
        header["settings"]["objective"] = objective
        assert "says more than is proved" in reason_for([header, *lines])


@pytest.mark.parametrize("name", ["r.jsonl", "r.csv"])
def test_resuming_needs_the_same_objective(name):
    question = {"mechanism": "rfc", "output": name}
    first = es.census(3, objective=OWN, **question)
    Path(name).write_text("".join(Path(name).read_text().splitlines(keepends=True)[:5]))
    again = es.census(3, objective=OWN, **question)
    assert (again.resumed, again.records()) == (4, first.records())
    for other in (None, "sd"):
        with pytest.raises(es.InputError, match="objective was"):
            es.census(3, objective=other, **question)
    Path("mine.py").write_text(DISTANCE.replace("abs(", "2 * abs("))
    with pytest.raises(es.InputError, match="code has changed"):
        es.census(3, objective=OWN, **question)


def test_workers_get_the_objective_and_the_law():
    question = {"objective": OWN, "arrivals": "weighted:1,2", "ask": "audit"}
    assert es.census(2, workers=2, **question).records() == es.census(2, **question).records()


@pytest.mark.parametrize("ask", ["audit", "certify"])
@pytest.mark.parametrize("change", [{"value": "1/7"}, {"own_beaten": True}])
def test_a_line_says_no_more_of_the_objective_than_is_proved(ask, change):
    es.census(2, ask=ask, objective=OWN, output="r.jsonl")
    header, first, *others = lines_of("r.jsonl")
    assert next(iter(change)) in reason_for([header, first | change, *others])


@pytest.mark.parametrize("mechanism", ["evs", "rfc", "equal", "marginal", "wvs:1,2", "wvs:1/k"])
def test_an_audit_by_blocks_agrees_with_one_of_every_solvable_game(mechanism):
    result = es.census(4, ask="audit", blocks=True, mechanism=mechanism, output="b.jsonl")
    rows = es.census(4, ask="audit", mechanism=mechanism).records()
    passes = all(row["verdict"] == "passed" for row in rows if row["solvable"])
    # Theorem 2: the weights of WVS must not rise.
    assert passes == (mechanism in ("evs", "rfc", "wvs:1/k")) == (result.verdict == "certified")
    assert es.verify("b.jsonl").claim.startswith("For all solvable") == passes


def test_an_audit_by_blocks_cannot_pass_for_more():
    es.census(3, ask="audit", blocks=True, mechanism="rfc", output="b.jsonl")
    assert es.verify("b.jsonl").claim.endswith(": RFC satisfies the axioms.")
    header, *lines = lines_of("b.jsonl")
    header["settings"]["ask"] = "certify"
    lines = [line | {"verdict": "certified"} for line in lines]
    assert "says more than is proved" in reason_for([header, *lines])
    for line in lines:
        del line["certificate"]["claim"]["objectives"]
    assert "not covered" in reason_for([header, *lines])


def test_blocks_speak_only_of_solvable_games_and_say_how_they_add_up():
    """With this slack AB|AC has a mechanism too, and no block covers it."""
    result = es.census(5, blocks=True, ask="audit", axioms="sf,oir,i4ea~1/2")
    assert "on all solvable games of up to 5 players" in repr(result)
    # There are 2, 3, 5 and 10 monotone functions of 0 to 3 players, of which one is zero.
    counts = [line.split()[-1] for line in str(result).splitlines()[-7:-3]]
    assert counts == ["21", "9", "7", "5"]


def test_records_make_a_data_frame():
    frame = pytest.importorskip("pandas").DataFrame(es.census(4).records()).set_index("game")
    assert frame["verdict"].value_counts().to_dict() == {"certified": 17, "infeasible": 11}
    assert frame.loc["ABC|ABD", "expected_sd"] == F(2, 27)


def test_a_census_has_a_certificate_whether_or_not_it_was_saved(monkeypatch):
    for question in ({}, {"output": "r.jsonl"}, {"output": "r.jsonl"}, {"output": "r.csv"}):
        result = es.census(3, **question)
        result.certificate.save("c.json")
        assert es.verify("c.json").claim == result.certificate.claim
        assert "For all 8 monotone 0-1 games" in result.certificate.claim
    assert result.table is None
    result = es.census(3, ask="exists", output="e.jsonl")
    assert result.certificate.claim == es.verify("e.jsonl").claim
    assert es.census(3, output="r.csv").certificate is None
    assert es.census(3, time_limit=0).certificate is None
    monkeypatch.setattr(sys.modules[es.Census.__module__], "MOST_PROOFS", 7)
    assert es.census(3).certificate is None


@pytest.mark.parametrize(
    ("question", "message"),
    [
        ({"ask": "exists", "objective": "sd"}, "Leave out --objective"),
        ({"blocks": True, "objective": OWN}, "--blocks or --objective"),
        ({"blocks": True, "ask": "exists"}, "--blocks or --ask exists"),
        ({"max_value": 2, "objective": "ew"}, "EW is defined only"),
    ],
)
def test_combinations_that_are_left_out(question, message):
    with pytest.raises(es.InputError, match=message):
        es.census(3, **question)


@pytest.mark.parametrize(
    ("name", "claim"),
    [
        ("census-labelled.jsonl", "with arrivals by weighted:1,2: in 4, a mechanism exists"),
        ("census-own-objective.jsonl", "beats RFC in the file's own objective"),
        ("census-audit-objective.jsonl", "in 3, EVS satisfies the axioms"),
        ("census-blocks-audit.jsonl", "For all solvable monotone 0-1 games on 1 to 4 players"),
        ("certificate-labelled.json", "For all 5 labelled monotone 0-1 games on 1 to 2 players"),
    ],
)
def test_stored_files_verify(name, claim):
    assert claim in es.verify(STORED / name).claim


def test_a_stored_table_resumes():
    result = es.census(3, objective="sd", output=shutil.copy(STORED / "census-objective.csv", "."))
    assert (result.resumed, result.certified, result.infeasible) == (8, 7, 1)
