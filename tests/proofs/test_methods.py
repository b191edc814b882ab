"""The one list of proof methods: commands reach equally far, and the methods agree."""

import random
import warnings
from dataclasses import replace
from fractions import Fraction as F

import definitions as d
import pytest

import earlyshare as es
from earlyshare.budget import Budget
from earlyshare.proofs import by_blocks, counting
from earlyshare.theory.axioms.paper_objectives import OBJECTIVES

FOUR = "sf,oir,i4ea,mos"
FORMULAS = [
    "formula:part >= 1/arrived",
    "formula:3*last >= 2*first",
    "formula:part >= 3/(4*critical)",
    "formula:first >= 2*last",
    "formula:part > rank/(arrived*critical)~1/50",
]


@es.split
def newcomer(game, order):
    return {order[-1]: 1}


@es.split
def first_to_come(game, order):
    return {order[0]: 1}


@es.split
def equally(game, order):
    critical = game.critical_players(order)
    return dict.fromkeys(critical, F(1, len(critical)))


def random_games(seed, count, players=5):
    chance = random.Random(seed)
    for _ in range(count):
        weights = [chance.randint(1, 6) for _ in range(players)]
        quota = chance.randint(sum(weights) // 2, sum(weights))
        yield es.load_game({"quota": quota, "weights": weights})


def test_an_audit_reaches_as_far_as_certify():
    result = es.audit("[12; 1,2,3,4,5,6,7,8,9,10]", mechanism=newcomer, axioms="sf,oir,mos")
    assert result.axioms == {"sf": True, "oir": True, "mos": False}
    # Of two players who are both needed, the later takes all.
    assert result.slack["mos"] == 1


@pytest.mark.parametrize("mechanism", [newcomer, first_to_come, equally])
@pytest.mark.parametrize("axioms", [FOUR, "sf,oir,i4ea~1/6,anonymity,participation"])
def test_an_audit_by_blocks_agrees_with_the_table(mechanism, axioms, monkeypatch):
    for game in [*random_games(1, 3), "ABC|ABD"]:
        by_table = es.audit(game, mechanism=mechanism, axioms=axioms)
        with monkeypatch.context() as patch:
            patch.setattr(by_blocks, "fits_a_table", lambda problem: False)
            result = es.audit(game, mechanism=mechanism, axioms=axioms)
        assert "split" in result.certificate.data["claim"]["mechanism"]
        assert (result.axioms, result.slack) == (by_table.axioms, by_table.slack)
        if result.axioms["sf"]:
            assert result.expected_ew == by_table.expected_ew
            assert result.expected_sd == by_table.expected_sd


def test_each_kind_of_first_win_has_an_example():
    for game in [*random_games(2, 8, players=6), es.load_game("ABCDE|ABF")]:
        v, wins = d.values(game), counting.count_first_wins(game.v, Budget())

        def kind(order, v=v):
            earliest = next(
                q for k in range(len(order)) if v[frozenset(q := (*order[:k], order[-1]))]
            )
            return len(d.critical(v, order)), len(d.critical(v, earliest)), len(order)

        first_wins = [p for p in d.orders(v) if v[frozenset(p)] and not v[frozenset(p[:-1])]]
        assert set(wins.kinds) == set(map(kind, first_wins))
        for wanted in wins.kinds:
            example = tuple(game.players[i] for i in wins.example(wanted))
            assert example in first_wins and kind(example) == wanted


@pytest.mark.parametrize("formula", FORMULAS)
def test_counting_agrees_with_the_whole_game_on_a_formula(formula, monkeypatch):
    axioms = f"{FOUR},{formula}"

    def answers(game):
        audit = es.audit(game, axioms=axioms)
        relaxed = es.relax(game, formula.partition("~")[0], objective=None)
        return es.certify(game, axioms=axioms).verdict, audit.axioms, audit.slack, relaxed.slack

    for game in ["ABC|ABD", "ABCD|ABE", "AB|AC", *random_games(formula, 2, players=4)]:
        by_orders = answers(game)
        literal = es.optimize(game, axioms=axioms, literal=len(es.load_game(game).players) < 5)
        assert (by_orders[0] == "infeasible") == (literal.status == "infeasible")
        with monkeypatch.context() as patch:
            patch.setattr(counting, "FEW_ORDERS", 0)
            assert answers(game) == by_orders


def test_a_large_body_with_a_further_axiom():
    plain = es.certify("eu-1995")
    for further in ("participation", "formula:part >= 1/arrived", "formula:15*last >= first"):
        result = es.certify("eu-1995", axioms=f"{FOUR},{further}")
        assert (result.verdict, result.expected_sd) == ("certified", plain.expected_sd)
        assert result.certificate.data["version"] == 4
    # The marginal player never gets more than 1/minimal, and minimal can exceed critical.
    left_out = f"{FOUR},formula:part >= 1/critical"
    assert es.certify("eu-1995", axioms=left_out).verdict == "infeasible"
    assert es.optimize("eu-1995", axioms=left_out).status == "infeasible"
    assert "the comparison holds with" in es.explain("eu-1995", axioms=left_out).to_text()


def test_a_formulas_witness_gives_the_values_that_break_it():
    result = es.audit("ABCDE|ABF", axioms="formula:part >= 1/(2*critical)")
    (witness,) = result.witnesses.values()
    assert witness.gap == F(1, 4) - F(1, 5)
    assert "part = 1/5" in witness.text and "critical = 2" in witness.text


def test_a_body_past_a_theorems_limit_is_told_which():
    chance = random.Random(0)
    weights = [chance.randint(1, 10**7) for _ in range(200)]
    # The two heaviest have a veto, so the game is solvable.
    quota = sum(weights) - sorted(weights)[-2] + 1
    with pytest.raises(es.LimitError, match="players times quota") as refusal:
        es.certify({"quota": quota, "weights": weights})
    assert "built-in mechanism" not in str(refusal.value)


@pytest.mark.parametrize("name", OBJECTIVES)
def test_a_built_in_objective_means_what_a_user_would_write(name):
    objective = OBJECTIVES[name]
    written = es.Objective(objective.function, objective.maximize)
    for worst in (False, True):
        by_name = es.optimize("ABC|ABD", name, worst=worst)
        assert es.optimize("ABC|ABD", replace(written), worst=worst).value == by_name.value


@es.axiom
def silent(game, order, x):
    if order == list(game.players):
        yield x[order, order[0]] >= 2


@pytest.mark.parametrize("ask", [es.audit, es.certify, es.optimize, es.explain, es.freedom])
def test_an_axiom_with_no_row_gets_a_warning(ask):
    with pytest.warns(es.EarlyshareWarning, match="silent gave no row"):
        ask("AB", axioms=["sf", silent])


def test_a_relaxed_axiom_or_a_formula_with_no_row_gets_a_warning():
    with pytest.warns(es.EarlyshareWarning, match="silent gave no row"):
        es.relax("AB", silent)
    with pytest.warns(es.EarlyshareWarning, match="gave no row"):
        es.audit("A|B", axioms="formula:first >= last")


def test_a_failed_result_is_true_but_warns():
    with pytest.warns(es.EarlyshareWarning, match="attribute ok"):
        assert es.certify("ABC|ABD", mechanism="equal")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert es.certify("ABC|ABD", axioms=f"{FOUR},formula:first >= last")


@pytest.mark.parametrize("ask", [es.optimize, es.certify, es.relax])
def test_a_share_table_is_not_saved_under_another_formats_name(ask):
    with pytest.raises(es.InputError, match=r"JSON|json"):
        ask("AB", output="t.csv")
