import csv
import os
import random
import re
import subprocess
import warnings
from fractions import Fraction
from pathlib import Path

import cvxpy
import highspy
import pulp
import pytest
import z3

import earlyshare as es

THIRDS = "lex:0,0,0,0.333333333333333,0.5,0.666666666666667,1"
ROOTS = "lex:1.41421356237,1.73205080757,2,4.12310562562,4.472135955,5.09901951359,9.48683298051"


def highs(path, program):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    assert solver.readModel(path) == highspy.HighsStatus.kOk
    solver.run()
    solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getObjectiveValue() if solved else None


def cbc(path, program):
    log = subprocess.run([program("cbc"), path, "solve"], capture_output=True, text=True).stdout
    found = re.search(r"Optimal objective (\S+)", log)
    return found and float(found[1])


def glpk(path, program):
    form = "--lp" if path.endswith(".lp") else "--freemps"
    subprocess.run([program("glpsol"), form, path, "-o", "log"], capture_output=True, check=True)
    found = re.search(r"Status: +OPTIMAL\s+Objective: +OBJ = (\S+)", Path("log").read_text())
    return found and float(found[1])


def exact_optimum(path):
    """By z3, following the file's own comment."""
    optimizer = z3.Optimize()
    optimizer.from_string(Path(path).read_text().replace("; (m", "(m").replace("(check-sat)", ""))
    assert optimizer.check() == z3.sat
    total = optimizer.model().eval(optimizer.objectives()[0]).as_fraction()
    # z3 keeps a maximised objective negated.
    return -total if "; (maximize" in Path(path).read_text() else total


def satisfiable(game, **options):
    es.export(game, "m.smt2", **options)
    solver = z3.Solver()
    solver.from_file("m.smt2")
    return solver.check() == z3.sat


@es.maximize
def first_over_last(game, order, x):
    return 3 * x[order, order[0]] - x[order, order[-1]] + game.value(order)


def fifteen_digits(seed, exponent):
    """A convex game on three players."""
    draw = random.Random(seed)
    values = [s.bit_count() ** 2 * 10**14 + draw.randrange(10**13) for s in range(1, 8)]
    return "binary:" + ",".join(f"{value}e{exponent}" for value in values)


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
def test_solvers_read_back_the_same_optimum(program, suffix, game, objective, options, computed):
    result = es.export(game, f"m.{suffix}", objective, **options)
    assert result.factor == (-1 if (objective, suffix) == ("ew", "mps") else 1)
    assert ("negated" in str(result)) == (result.factor < 0)
    assert (result.unit, result.rounded) == (1, False)
    solvers = {"ew": [highs, cbc, glpk], "sd": [highs, cbc] if suffix == "mps" else [highs]}
    for solver in solvers[objective]:
        assert result.factor * solver(result.output, program) == pytest.approx(computed, abs=1e-6)


def test_cbc_refuses_squares_in_an_lp_file_rather_than_misread_them(program):
    assert "CBC needs an .mps" in str(es.export("ABC|ABD", "m.lp", "sd"))
    assert cbc("m.lp", program) is None


@pytest.mark.parametrize(
    "game", [THIRDS, ROOTS, *(fifteen_digits(k, e) for k, e in enumerate([-40, -14, -9, 0, 30]))]
)
def test_long_values_give_the_exact_optimum_to_a_solvers_accuracy(program, game):
    options = {"objective": first_over_last, "axioms": "sf,oir,i4ea"}
    with warnings.catch_warnings(action="error"):
        es.export(game, "m.smt2", **options)
    exact = float(exact_optimum("m.smt2"))
    for path in ("m.lp", "m.mps"):
        with pytest.warns(es.EarlyshareWarning, match=r"12 digits.*\.smt2"):
            result = es.export(game, path, **options)
        for solver in (highs, cbc, glpk):
            assert result.factor * solver(path, program) == pytest.approx(exact, rel=1e-6, abs=0)


@pytest.mark.parametrize("bound", [10**21, 10**90])
@pytest.mark.parametrize("path", ["m.lp", "m.mps"])
def test_a_huge_bound_stays_infeasible(program, path, bound):
    es.export("AB", path, axioms=[lambda game, order, x: x[order, order[0]] >= bound])
    assert [solver(path, program) for solver in (highs, cbc, glpk)] == [None] * 3


def test_the_exact_file_has_the_papers_answers():
    assert satisfiable("ABC|ABD")
    assert exact_optimum("m.smt2") == Fraction(13, 36)
    assert satisfiable("ABC|ABD", objective="sd", reduced=True)
    assert not satisfiable("AB|AC")
    assert not satisfiable("AB|AC", reduced=True)


@pytest.mark.parametrize(("bound", "possible"), [(Fraction(1, 2), False), ("0.4" + "9" * 30, True)])
def test_the_exact_file_keeps_strict_rows(bound, possible):
    """Under sf, A's shares at the two orders of AB sum to 1."""

    def above(game, order, x):
        if len(order) == 2:
            yield x[order, "A"] > Fraction(bound)

    assert satisfiable("AB", axioms=["sf", above]) == possible


def test_a_nonlinear_objective_is_not_exported_without_its_terms():
    spread = es.minimize(lambda game, order, x: abs(x[order, order[0]] - x[order, order[1]]))
    with pytest.raises(es.InputError, match="only a linear objective"):
        es.export("AB", "m.lp", spread)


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


def test_a_constraint_is_added_as_in_pulp():
    model = es.to_pulp("AB", "ew", order="AB")
    model.problem += model.share("AB", "B") <= 0.25
    model.problem.solve(pulp.HiGHS(msg=False))
    assert model.share("AB", "A").varValue == pytest.approx(0.75)


def test_nothing_that_a_solver_prints_reaches_standard_output(monkeypatch, capfd):
    solve, calls = cvxpy.Problem.solve, []

    def with_a_banner(problem, **settings):
        calls.append(os.write(1, b"Running HiGHS\n"))
        return solve(problem, **settings)

    monkeypatch.setattr(cvxpy.Problem, "solve", with_a_banner)
    es.optimize("ABC|ABD", "ew", order="CADB", solver="cvxpy")
    os.write(1, b"the answer")
    assert calls
    assert capfd.readouterr().out == "the answer"
