import re
from fractions import Fraction as F

import definitions as d
import pytest
import z3
from hypothesis import given, settings

from earlyshare import LimitError, explain, load_game, optimize, verify


def read(formula):
    """A printed formula as its coefficients, sense and right side."""
    left, sense, right = re.fullmatch(r"(.*) (>=|=|>) (\S+)", formula).groups()
    terms = re.findall(r"(- )?(?:([\d/]+) )?((?:x|EW)\[[^\]]*\])", left)
    return {name: F(size or 1) * (-1 if sign else 1) for sign, size, name in terms}, sense, F(right)


def feasible(steps):
    solver = z3.Solver()
    for terms, sense, right in (read(step.formula) for step in steps):
        excess = z3.Sum(
            [z3.RealVal(str(-right))] + [z3.RealVal(str(a)) * z3.Real(x) for x, a in terms.items()]
        )
        solver.add({"=": excess == 0, ">=": excess >= 0, ">": excess > 0}[sense])
        solver.add(*(z3.Real(name) >= 0 for name in terms))
    return solver.check() == z3.sat


def pencil(steps):
    left, right = {}, 0
    for step in steps:
        terms, sense, constant = read(step.formula)
        assert sense == "=" or step.multiplier > 0
        right += step.multiplier * constant
        for name, a in terms.items():
            left[name] = left.get(name, 0) + step.multiplier * a
    return left, right


def is_irreducible(steps):
    return not feasible(steps) and all(
        feasible(steps[:k] + steps[k + 1 :]) for k in range(len(steps))
    )


def test_the_impossibility_can_be_checked_with_a_pencil():
    result = explain("AB|AC")
    left, right = pencil(result.steps)
    assert max(left.values()) <= 0 < right
    assert len(result.steps) <= 15
    assert is_irreducible(result.steps)
    assert result.conflicts == (("sf", "oir", "i4ea"),)


def test_the_smallest_subgame_is_used():
    assert explain("AB|AC|BCDEF").subgame == ("A", "B", "C")


def test_a_bound_can_be_checked_with_a_pencil():
    result = explain("ABC|ABD", "ew", order="CADB")
    left, right = pencil(result.steps)
    floor = left.pop("EW[C-A-D-B]")
    assert max(left.values()) <= 0
    assert right / floor == result.value == F(1, 3)


def test_long_orders_get_short_names():
    result = explain("Albania&Bulgaria&Croatia&Denmark")
    assert "#1 is " in result.to_text()
    assert all("Albania-" not in step.formula for step in result.steps)


@settings(max_examples=60)
@given(d.games(3) | d.games(3, general=True), d.axiom_sets, d.scopes)
def test_explanations_agree_with_optimize(v, axioms, scope):
    game = load_game(d.notation(v))
    result, best = (ask(game, "sd", axioms=axioms, scope=scope) for ask in (explain, optimize))
    assert (result.status, result.value) == (best.status, best.value)
    assert verify(result.certificate).valid
    if result.status == "infeasible":
        assert is_irreducible(result.steps)


def test_a_proof_too_long_to_read_is_refused(monkeypatch):
    monkeypatch.setattr("earlyshare.limits.EXPLANATION_ROWS", 5)
    with pytest.raises(LimitError, match="steps"):
        explain("AB|AC")
