import csv
from pathlib import Path

import cvxpy
import highspy
import pulp
import pytest

import earlyshare as es


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize(
    ("game", "objective", "options", "computed"),
    [
        ("ABC|ABD", "ew", {}, 13 / 36),
        ("ABC|ABD", "ew", {"order": "CADB"}, 1 / 3),
        ("eec-1958", "ew", {"reduced": True}, 17 / 60),
        ("ABC|ABD", "sd", {"reduced": True}, 2 / 27),
    ],
)
def test_highs_reads_back_the_same_optimum(suffix, game, objective, options, computed):
    es.export(game, f"m.{suffix}", objective, **options)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(f"m.{suffix}") == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(computed, abs=1e-6)


def test_names_stay_out_of_the_model_and_stay_text_in_the_key():
    game = es.load_game("[2; 1,1]", players=["=1+1", "End-\\x"])
    result = es.export(game, "m.lp")
    assert "=1+1" not in Path("m.lp").read_text()
    with open(result.key, newline="") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 1 + result.variables + result.rows
    assert any("=1+1" in row["meaning"] for row in rows)
    assert not any(cell.startswith("=") for row in rows for cell in row.values())


def test_the_pulp_problem_can_be_added_to():
    model = es.to_pulp("ABC|ABD", "ew", order="CADB")
    model.problem.addConstraint(model.share("CADB", "B") <= 0.25)
    model.problem.solve(pulp.HiGHS(msg=False))
    assert model.share("CADB", "A").varValue == pytest.approx(0.75)


def test_the_cvxpy_problem_can_be_added_to():
    model = es.to_cvxpy("ABC|ABD")
    assert model.problem.solve(cvxpy.CLARABEL) == pytest.approx(2 / 27, abs=1e-6)
    model = es.to_cvxpy("lex:0,0,4")
    more = [*model.problem.constraints, model.share("AB", "A") == 3]
    assert cvxpy.Problem(model.problem.objective, more).solve(cvxpy.CLARABEL) == pytest.approx(2)


def test_an_unknown_format():
    with pytest.raises(es.InputError, match=r"\.lp or \.mps"):
        es.export("AB", "m.txt")
