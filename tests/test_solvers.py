"""One bank of tiny problems for every back end, and what happens when a solver misbehaves."""

from fractions import Fraction as F

import highspy
import numpy as np
import pytest

from earlyshare import certify, optimize, verify
from earlyshare.budget import SOLVERS, Budget
from earlyshare.solvers import via_cvxpy, via_highs
from earlyshare.solvers.first_order import FirstOrder
from earlyshare.solvers.floats import Suggestion
from earlyshare.solvers.program import Constraint, Cost, Program
from earlyshare.solvers.solver import Infeasible, Solver

SUM = Constraint({0: 1, 1: 1}, "==", 1)
AWKWARD = F(1234567891, 9876543211)


def solver_for(name, *constraints):
    return Solver(Program([1, 1], constraints), Budget(name))


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize(
    ("constraints", "cost", "value", "multipliers"),
    [
        ([SUM], Cost({0: 2, 1: 3}), 2, {0: 2}),
        ([SUM], Cost({0: -2, 1: -3}), -3, {0: -3}),
        ([SUM, Constraint({0: 3}, ">=", 1)], Cost({0: 1}), F(1, 3), {1: F(1, 3)}),
        ([SUM, Constraint({0: 1}, ">=", AWKWARD)], Cost({0: AWKWARD}), AWKWARD**2, {1: AWKWARD}),
        ([SUM], Cost(squares={0: 1, 1: 2}), F(2, 3), {0: F(4, 3)}),
        (
            [SUM, Constraint({1: -1}, ">=", F(-1, 4))],
            Cost({}, {0: 1, 1: 1}),
            F(5, 8),
            {0: F(3, 2), 1: 1},
        ),
        (
            [SUM],
            Cost(squares={0: 1, 1: AWKWARD}),
            AWKWARD / (1 + AWKWARD),
            {0: 2 / (1 + 1 / AWKWARD)},
        ),
    ],
)
def test_values_and_signs(name, constraints, cost, value, multipliers):
    best = solver_for(name, *constraints).optimum(cost)
    assert (best.value, best.bound.multipliers) == (value, multipliers)


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize("row", [Constraint({0: 1}, ">=", 2), Constraint({0: 1}, ">", 1)])
def test_contradictions(name, row):
    with pytest.raises(Infeasible) as caught:
        solver_for(name, SUM, row).feasible_point()
    times = caught.value.contradiction.multipliers
    assert -times[0] >= times[1] > 0


@pytest.mark.parametrize("name", SOLVERS)
def test_a_solver_that_stops_early_decides_nothing(name, monkeypatch):
    run = highspy.Highs.run

    def stop_at_once(self):
        self.setOptionValue("presolve", "off")
        self.setOptionValue("simplex_iteration_limit", 0)
        return run(self)

    monkeypatch.setattr(highspy.Highs, "run", stop_at_once)
    assert optimize("ABC|ABD", "ew", solver=name).status == "undecided"
    assert certify("AB|AC", solver=name).verdict == "undecided"


@pytest.mark.parametrize("noise", [1e-11, 1e-7, 1e-4, 0.3])
@pytest.mark.parametrize(("objective", "computed"), [("ew", F(13, 36)), ("sd", F(2, 27))])
def test_inaccurate_answers_never_become_wrong_ones(noise, objective, computed, monkeypatch):
    random = np.random.default_rng(0)

    def blurred(solve):
        def call(*arguments):
            found = solve(*arguments)
            return found and Suggestion(*(x + noise * random.normal(size=len(x)) for x in found))

        return call

    monkeypatch.setattr(via_highs.Highs, "__call__", blurred(via_highs.Highs.__call__))
    monkeypatch.setattr(FirstOrder, "correction", blurred(FirstOrder.correction))
    monkeypatch.setattr(via_cvxpy, "solve_quadratic", blurred(via_cvxpy.solve_quadratic))
    result = optimize("ABC|ABD", objective)
    assert (result.status, result.value) in [("optimal", computed), ("undecided", None)]
    assert noise < 0.1 or result.status == "undecided"
    if result.certificate:
        assert result.lower <= computed <= result.upper
        assert verify(result.certificate).valid
    assert certify("ABC|ABD").verdict in ("certified", "undecided")


def test_a_solver_that_cries_infeasible_is_not_believed(monkeypatch):
    monkeypatch.setattr(FirstOrder, "correction", lambda *_: None)
    assert optimize("ABC|ABD", "sd").status == "undecided"


def test_a_gap_below_every_tolerance_still_counts():
    tiny = f"lex:0,0,0,1,1,0,{1 + F(1, 10**30)}"
    assert optimize(tiny, axioms="sf,oir,i4ea").status == "infeasible"


def test_time_limit():
    result = certify("ABC|ABD", time_limit=0)
    assert (result.verdict, result.certificate) == ("undecided", None)
