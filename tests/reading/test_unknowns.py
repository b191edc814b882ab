"""Games whose values hold unknowns, and values given as dividends."""

import random
from fractions import Fraction
from itertools import combinations

import pandas as pd
import pytest

import earlyshare as es
from earlyshare.reading.games.loading import load_parametric_game
from earlyshare.theory.formulas.unknowns import unknown

a, b, c = map(unknown, "abc")
TWO_PLAYERS = (0, a, b, 2 * a + 1)


@pytest.mark.parametrize(
    ("source", "values"),
    [
        ("lex:0,0,0,a,b,c,1", (0, 0, 0, a, 0, b, c, 1)),
        ("binary:0,0,a,0,b,c,1", (0, 0, 0, a, 0, b, c, 1)),
        ("lex:(a+b)/2, 0.5*b, 2*(a+1)", (0, (a + b) / 2, b / 2, 2 * a + 2)),
        ("lex:[0, a, b, 2*a + 1]", TWO_PLAYERS),
        ("lex:c(a, b, 2*a + 1)", TWO_PLAYERS),
        ({"A": a, "B": b, "AB": 2 * a + 1}, TWO_PLAYERS),
        ({"A": "a", "B": "b", "AB": "2*a + 1"}, TWO_PLAYERS),
        ({"lex": [a, "b", 2 * a + 1]}, TWO_PLAYERS),
        (pd.Series({"A": a, "B": b, "AB": 2 * a + 1}), TWO_PLAYERS),
    ],
)
def test_values_may_be_linear_in_unknowns(source, values):
    assert load_parametric_game(source).values == values


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g.csv", "coalition,value\nA,a\nB,b\nA+B,2*a + 1\n"),
        ("g.csv", "A,a\nB,b\nAB,2*a + 1\n"),
        ("g.csv", "S,v\nA,a\nB,b\nAB,2*a + 1\n"),
        ("g.csv", "S,v\n{},0\nA,a\nB,b\nAB,2*a + 1\n"),
        ("g.csv", "Team;Gain\nA;a\nB;1,0*b\nA,B;2*a + 1\n"),
        ("g.csv", "A,B,value\n1,0,a\n0,1,b\n1,1,2*a + 1\n"),
        ("g.md", "| Who | Worth |\n|---|---|\n| A | a |\n| B | b |\n| A, B | 2*a + 1 |\n"),
        ("g.toml", '[values]\nA = "a"\nB = "b"\nAB = "2*a + 1"\n'),
        ("g.json", '{"binary": ["a", "b", "2*a + 1"]}'),
    ],
)
def test_so_may_the_cells_of_a_file(tmp_path, name, text):
    (path := tmp_path / name).write_text(text)
    game = load_parametric_game(path)
    assert (game.players, game.values, game.unknowns) == (("A", "B"), TWO_PLAYERS, ["a", "b"])
    with pytest.raises(es.InputError, match=r"unknown a.*region"):
        es.info(path)


def test_a_function_with_a_roster_costs_and_a_law():
    game = load_parametric_game(lambda s: a * len(s), players=2, cost=True, arrivals="rates:1,2")
    assert (game.values, game.cost, str(game.law)) == ((0, a, a, 2 * a), True, "rates:1,2")
    assert load_parametric_game("lex:a", players="X,Y").values == (0, a, 0, a)


def test_without_an_unknown_the_game_is_plain():
    assert load_parametric_game({"lex": [a - a, 1, 2]}) == es.load_game("lex:0,1,2")


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        ("lex:0,a*b,1", {}, "product of a and b is not linear"),
        ("lex:0,1/a,1", {}, "Dividing by a"),
        ("lex:0,ab,1", {}, "one small letter"),
        ("lex:0,2a,1", {}, r"2\*a"),
        ("lex:0,1+2,9", {}, "not a number"),
        ("lex:0,a,1", {"monotone": True}, "not linear"),
        ({"A": a, "AB": 1}, {}, "{B} has no value"),
        ({"weights": [a, 1], "quota": 1}, {}, "only a coalition's value"),
        (lambda s: max(a, len(s)), {"players": 2}, "max"),
    ],
)
def test_what_is_not_linear_is_refused_with_its_cause(source, options, cause):
    with pytest.raises(es.InputError, match=cause):
        load_parametric_game(source, **options)


def test_names_and_letters_are_no_game(tmp_path):
    (path := tmp_path / "grades.csv").write_text("Name,Grade\nAnn,a\nBob,b\nCy,a\n")
    with pytest.raises(es.InputError, match="No column holds numbers"):
        load_parametric_game(path)


@pytest.mark.parametrize("seed", range(10))
def test_each_player_has_an_equal_part_of_her_dividends(seed):
    """Harsanyi's formula for the Shapley value."""
    rng, players = random.Random(seed), "ABCD"
    joint = [s for k in (2, 3, 4) for s in combinations(players, k)]
    dividends = {s: rng.randint(1, 9) for s in [*rng.sample(joint, 4), tuple(players)]}
    assert es.load_game(dividends, dividends=True).shapley() == {
        i: sum(Fraction(x, len(s)) for s, x in dividends.items() if i in s) for i in players
    }


def test_dividends_in_other_forms():
    assert es.load_game("lex:3,2,-1", dividends=True) == es.load_game("lex:3,2,4")
    assert load_parametric_game({"A": a, "AB": 1}, dividends=True).values == (0, a, 0, a + 1)
    with pytest.raises(es.InputError, match=r"dividends added up.*not monotone"):
        es.load_game("lex:3,2,-4", dividends=True)
    with pytest.raises(es.InputError, match="--dividends goes with"):
        es.load_game("[3; 2,1,1]", dividends=True)
