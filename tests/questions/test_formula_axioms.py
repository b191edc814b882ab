"""Axioms as formulas, against the same axioms as Python functions; unknowns and conditions."""

import operator
from fractions import Fraction as F

import definitions
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import earlyshare as es
from earlyshare.reading.axioms import load_axioms, load_with_unknowns
from earlyshare.reading.formulas import read_linear, read_where

FOUR = ["sf", "oir", "i4ea", "mos"]
SIGNS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "==": operator.eq}
COEFFICIENTS = ["1", "2", "3", "rank", "critical", "minimal", "arrived"]
SHARES = ["part", "first", "last"]


def restated(left, sign, right):
    """The axiom by its definition, from the tests' own critical players."""

    @es.axiom
    def by_definition(game, order, x):
        v = definitions.values(game)
        if not v[frozenset(order)] or v[frozenset(order[:-1])]:
            return
        critical = definitions.critical(v, order)
        sooner = (order[:k] + order[-1:] for k in range(len(order)))
        minimal = definitions.critical(v, next(p for p in sooner if v[frozenset(p)]))
        for rank, player in enumerate(critical if len(critical) > 1 else (), 1):
            names = {"rank": rank, "critical": len(critical), "minimal": len(minimal)}
            names |= {"arrived": len(order), "part": x[order, player]}
            names |= {"first": x[order, critical[0]], "last": x[order, critical[-1]]}
            yield SIGNS[sign](eval(left, names), eval(right, names))

    return by_definition


terms = st.builds("{}*{}".format, st.sampled_from(COEFFICIENTS), st.sampled_from(SHARES))


@settings(max_examples=40)
@given(
    definitions.games(least=2),
    terms,
    st.sampled_from(list(SIGNS)),
    terms | st.sampled_from(["1", "0"]),
    st.sampled_from(["local", "grand"]),
    st.sampled_from([0, 0, F(1, 4)]),
)
def test_a_formula_means_what_its_definition_does(v, left, sign, right, scope, slack):
    def answers(axiom):
        question = {"game": definitions.notation(v), "axioms": [*FOUR, axiom], "scope": scope}
        best, audit = es.optimize(**question), es.audit(**question)
        return best.status, best.value, audit.ok, es.certify(**question).verdict

    function = restated(left, sign, right).with_slack(slack)
    assert answers(f"formula:{left} {sign} {right}~{slack}") == answers(function)


def test_a_formula_is_no_assumption():
    """On ABC|ABD, the marginal player may have 1/3 at most, against 2/3 for the other."""
    result = es.certify("ABC|ABD", axioms="sf,oir,i4ea,mos,formula:3*last >= 2*first")
    assert result.verdict == "infeasible"
    assert "assumption" not in es.verify(result.certificate).claim


def test_commas_within_brackets_do_not_end_an_axiom():
    names = [x.label for x in load_axioms("formula: min(critical,3)*part>=0.5 ~ 1/4, sf")]
    assert names == ["sf", "formula:min(critical, 3)*part >= 1/2~1/4"]


@pytest.mark.parametrize(
    ("axiom", "message"),
    [
        ("formula:first*last >= 0", r"not linear in the shares, because of first\*last"),
        ("formula:min(first, last) >= 0", "not linear in the shares"),
        ("formula:1/last >= 2", "not linear in the shares"),
        ("formula:(1 if last > 0 else 0) >= 1", "not linear in the shares"),
        ("formula:first != last", "because of '!='"),
        ("formula:first > 0 or last > 0", "because of 'or'"),
        ("formula:0 <= last <= first", "several comparisons"),
        ("formula:last", "no condition"),
        ("formula:critical >= 2", "names no share"),
        ("formula:part >= 1/m", "Did you mean critical"),
        ("formula:part >= 1/n", "Did you mean arrived"),
        ("formula:part >= 1/critcal", "cannot hold 'critcal'"),
        ("formula:part >= 1/(critical - 2)", "critical = 2, minimal = 2, arrived = 2.*by zero"),
        ("formula:last) >= (first", "brackets in pairs"),
        ("3*last >= first", "Put formula: before"),
        ("formula:part >= c", "unknown c.*region.*prove"),
        ("i4ea~t", "unknown t.*region.*prove"),
        ("i4ea~half", "Cannot read the slack"),
    ],
)
def test_a_bad_axiom_is_named(axiom, message):
    with pytest.raises(es.InputError, match=message):
        es.optimize("AB", axioms=axiom)


@pytest.mark.parametrize("game", [{"game": "lex:1,1,3"}, {"game": "AB", "cost": True}])
def test_a_formula_needs_a_zero_one_game_of_value(game):
    with pytest.raises(es.InputError, match="0-1 game"):
        es.optimize(**game, axioms="formula:first >= last")


def test_a_slack_may_be_linear_in_unknowns():
    slacks = {axiom.name: slack for axiom, slack in load_with_unknowns("i4ea~2*t,sf~1e-2,oir")}
    assert slacks == {"sf": F(1, 100), "oir": 0, "i4ea": 2 * es.unknown("t")}


@given(st.lists(st.fractions(-3, 3, max_denominator=4), min_size=3, max_size=3))
def test_a_linear_expression_reads_back(numbers):
    a, b = es.unknown("a"), es.unknown("b2")
    expression = numbers[0] * a - b * numbers[1] + numbers[2]
    assert read_linear(str(expression)) == expression
    assert expression.at({"a": 5, "b2": 7}) == 5 * numbers[0] - 7 * numbers[1] + numbers[2]


def test_conditions():
    read = read_where("0 < a <= 1, 2*t >= a and b = 0.5")
    assert list(map(str, read)) == ["a > 0", "a <= 1", "2*t >= a", "b >= 1/2", "b <= 1/2"]
    assert [x.holds_at({"a": 0, "b": 1, "t": 0}) for x in read] == [False, True, True, True, False]


@pytest.mark.parametrize("where", ["a*b <= 1", "1/a <= 1", "min(a, b) <= 1", "a**2 <= 1"])
def test_conditions_must_be_linear(where):
    with pytest.raises(es.InputError, match="not linear"):
        read_where(where)


def test_an_unknown_has_a_short_name():
    with pytest.raises(es.InputError, match="one small letter"):
        es.unknown("alpha")


def test_a_condition_may_be_written_as_region_prints_it():
    assert read_where("5a + 0.5b2 <= 8") == read_where("5*a + b2/2 <= 8")
    assert read_where("v(A) <= 2 v(AB)", ["A", "AB"]) == read_where("A <= 2*AB", ["A", "AB"])


def test_shares_that_are_only_a_limit_are_called_so():
    """On AB the least SD is at equal shares, which first > last excludes."""
    assert "breaks a strict one" in str(es.optimize("AB", axioms="sf,formula:first > last"))


def test_a_region_warns_of_an_axiom_with_no_row():
    with pytest.warns(es.EarlyshareWarning, match="gave no row"):
        es.region("A|B", axioms="sf,oir,formula:last >= c")
