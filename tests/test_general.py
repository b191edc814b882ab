"""General values and costs. The figures come from an independent program."""

import random
from collections import Counter
from fractions import Fraction as F

import definitions as d
import pytest
from hypothesis import given, settings

from earlyshare import (
    InputError,
    all_games,
    certify,
    info,
    load_game,
    optimize,
    search,
    share,
    verify,
)
from earlyshare.solvers import least_squares

THREE = "sf,oir,i4ea"


def test_an_unsolvable_layer_does_not_rule_out_a_mechanism():
    game = "binary:0,0,0,0,1,1,2"
    assert (info(game).solvable, info(game).mechanism_exists) == (False, None)
    assert optimize(game).value == 0
    assert (certify(game).solvable, certify(game).mechanism_exists) == (False, True)


def test_layered_evs_is_not_optimal():
    result = certify("binary:0,0,1,0,1,1,2")
    assert (result.expected_ew, result.expected_sd) == (None, F(1, 6))
    assert result.defeats[0].rival_value == 0


def test_the_47_games_with_values_up_to_2():
    results = [optimize(game, axioms=THREE) for game in all_games(3, max_value=2)]
    tally = Counter((info(result.game).solvable, result.status) for result in results)
    assert tally == {(True, "optimal"): 36, (False, "optimal"): 6, (False, "infeasible"): 5}
    assert all(verify(result.certificate).valid for result in results)


def test_the_smallest_game_on_which_layered_evs_is_beaten():
    # Two players worth 1 each: the layers pay 3/2 and 1/2, where 1 and 1 would do.
    found = search(beat="evs", objective="sd", max_value=2)
    assert (str(found.game), found.gap) == ("binary:1,1,2", F(1, 2))


@pytest.mark.parametrize(("game", "sd"), [("AB|AC", "1/3"), ("ABC|ABD", "5/9"), ("A|BC", "1/18")])
def test_cost_optima(game, sd):
    assert optimize(load_game(game, cost=True)).value == F(sd)


def test_every_small_cost_game_has_a_mechanism():
    """Zhang et al., "Incentives for Early Arrival in Cost Sharing"."""
    for game in (game for n in (1, 2, 3, 4) for game in all_games(n)):
        assert optimize(load_game(game, cost=True), axioms=THREE).status == "optimal"


@settings(max_examples=30)
@given(d.games(general=True))
def test_general_cost_games_have_a_mechanism(v):
    table = optimize(load_game(d.notation(v), cost=True), axioms=THREE).table
    assert d.satisfies(THREE.split(","), v, d.tabulate(v, table.shares), cost=True)


def test_what_is_undefined_says_so():
    with pytest.raises(InputError, match="only for 0-1 games"):
        optimize("lex:1,1,3", "ew")
    with pytest.raises(InputError, match="only for values"):
        share(load_game("AB", cost=True))


def test_participation_is_strict():
    assert optimize("AB", axioms="participation").attained
    assert certify("AB", mechanism="rfc", axioms="participation").violation.gap == 0

    def last_gets_nothing(game, order, x):
        if len(order) == 2:
            yield x[order, order[-1]] <= 0

    assert optimize("AB", axioms=[last_gets_nothing]).status == "optimal"
    assert optimize("AB", axioms=["participation", last_gets_nothing]).status == "infeasible"


def lopsided_game(players):
    draw, v = random.Random(1), {}
    for s in d.subsets(players):
        v[s] = max(v[s - {i}] for i in s) + 3 * len(s) + draw.randint(0, 9) if s else 0
    return load_game(d.notation(v))


def test_six_players_with_no_symmetry_are_solved_exactly():
    result = optimize(lopsided_game("ABCDEF"))
    assert len(result.game.symmetric_players()) == 6
    assert result.status == "optimal"
    assert f"least mean SD is {result.value}." in result.certificate.claim


def test_bounds_stand_in_for_an_exact_answer_that_is_out_of_reach(monkeypatch):
    game = load_game(lopsided_game("ABCDE"), cost=True)
    exact = optimize(game).value
    monkeypatch.setattr(least_squares, "UNKNOWNS", 0)
    result = optimize(game)
    assert (result.status, result.value) == ("undecided", None)
    assert result.lower <= exact <= result.upper < result.lower + F(1, 10**9)
    assert "is between" in verify(result.certificate).claim
