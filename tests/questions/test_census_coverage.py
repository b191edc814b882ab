"""A success says how many games it covers, and a family's options are checked."""

import json
from fractions import Fraction as F
from pathlib import Path

import definitions as d
import pytest
from literal_sentences import all_games, shape

import earlyshare as es
from earlyshare import checker
from earlyshare.checker.core.work import Work
from earlyshare.checker.families.orbits import count_games

PAPER = ["sf", "oir", "i4ea", "mos"]
# A solvable game has a mechanism under it exactly if always 2*minimal <= 3*critical - 1.
ENVY = "formula:3*last >= 2*first"
HALF = "formula:part >= 1/(2*critical)"


@es.anonymous
@es.axiom
def impossible(game, order, x):
    yield x[order, order[0]] >= 2


@es.anonymous
@es.axiom
def silent(game, order, x):
    if order == list(game.players):
        yield x[order, order[0]] >= 2


@es.anonymous
@es.axiom
def envy(game, order, x):
    critical = game.critical_players(order)
    if critical:
        yield 3 * x[order, critical[-1]] >= 2 * x[order, critical[0]]


def test_no_headline_calls_an_empty_claim_proved():
    axioms = ["sf", impossible]
    census = es.census(3, axioms=axioms)
    search = es.search(beat="evs", axioms=axioms, max_players=2)
    assert (census.verdict, census.ok, search.found) == ("certified", True, False)
    for result in (census, search, es.search("AB", violate="mos", axioms=axioms)):
        assert "nothing was tested" in repr(result)
        assert "certified" not in repr(result)
    assert (census.coverage.with_mechanism, census.coverage.left_out) == (0, 7)
    assert "in 8, no mechanism exists. Solvable games without" in census.certificate.claim
    table = es.implications(axioms=axioms, max_players=2)
    assert "1 of them only because no game has a mechanism" in repr(table)


@pytest.mark.parametrize("axiom", [ENVY, envy])
def test_solvable_games_that_are_left_out_are_counted_and_named(axiom):
    """Of four players, only ABC|ABD has an order with two critical players of a minimal three."""
    axioms = [*PAPER, axiom]
    named = "Solvable games without a mechanism: 1. The smallest is ABC|ABD, on 4 players."
    census = es.census(4, axioms=axioms, output="r.jsonl")
    assert "16 of 28 games have a mechanism, and the axioms leave out 1 solvable" in repr(census)
    assert census.to_json()["coverage"] == {
        "games": 28,
        "with_mechanism": 16,
        "solvable": 17,
        "left_out": 1,
        "smallest_left_out": "ABC|ABD",
        "player_count": 4,
    }
    search = es.search(beat="evs", axioms=axioms)
    assert (search.coverage.games, search.coverage.with_mechanism) == (40, 1 + 3 + 7 + 16)
    for text in (census, es.verify("r.jsonl").claim, search, search.certificate.claim):
        assert named in str(text)
    assert "12 of 28 games, 1 of them solvable" in repr(es.census(4, ask="exists", axioms=axioms))
    assert es.census(4, axioms=axioms, output="r.jsonl").resumed == 28


def test_the_checker_counts_exactly_only_if_the_other_games_have_a_mechanism():
    """An axiom is implied on a game with no mechanism too, so such a proof could hide one."""
    found = es.search(violate="null", axioms=["sf", "formula:last >= 2", "oir"], max_players=2)
    assert "mechanism: at least 1. The smallest shown is AB," in found.certificate.claim


def test_half_an_equal_part_can_be_had_on_every_solvable_game_of_five():
    """An independent program finds this on the 56 solvable games."""
    result = es.census(5, axioms=[*PAPER, HALF], workers=2)
    assert result.verdict == "certified"
    assert "56 of 208 games have a mechanism, exactly the solvable ones" in repr(result)


def test_blocks_take_a_formula():
    """Under EVS each critical player has at least 1/minimal, and so 1/arrived."""
    result = es.census(
        5, blocks=True, axioms=[*PAPER, "formula:part >= 1/arrived"], output="b.jsonl"
    )
    assert (result.verdict, result.coverage) == ("certified", None)
    assert es.verify("b.jsonl").claim.startswith("For all solvable")
    assert json.loads(Path("b.jsonl").read_text().splitlines()[0])["version"] == 4
    # Each of two has a half, which is too little only once two null players have come too.
    grows = [*PAPER, "formula:last >= arrived/6"]
    assert es.census(2, ask="audit", blocks=True, axioms=grows).verdict == "certified"
    refuted = es.census(4, ask="audit", blocks=True, axioms=grows)
    assert ("AB", 4) in {(x["game"], x["players"]) for x in refuted.records() if x["broken"]}
    assert "Leave out --blocks" in str(refuted)


def test_a_formula_can_be_violated_or_implied(cli):
    """RFC gives the first of two everything. No share in a 0-1 game is more than 1."""
    found = cli("search", "--violate", "formula:last >= first", "--json")
    assert (found["game"], found["gap"]) == ("AB", "1")
    result = es.implications(axioms=["sf", "oir", "mos", "formula:2*last <= 2"], max_players=2)
    rows = [row for row in result.records() if row["axiom"].startswith("formula")]
    assert [(row["implied"], row["with_mechanism"]) for row in rows] == [(True, 4)] * 8
    assert all(es.verify(proof).valid for proof in result.certificates.values())


def test_the_proofs_of_formulas_can_be_saved_in_a_folder():
    es.implications(
        axioms=["sf", HALF, "formula:part > 1/(2*critical)"], max_players=2, certificates="proofs"
    )
    assert [es.verify(path).valid for path in Path("proofs").iterdir()] == [True] * 12


def test_implications_make_a_data_frame():
    rows = es.implications(axioms="sf,null", max_players=2).records()
    frame = pytest.importorskip("pandas").DataFrame(rows).set_index(["axiom", "assuming"])
    assert frame["implied"].sum() == 1
    # With no axiom, a null player who comes first can be given everything.
    assert tuple(frame.loc["null", "none"][["game", "players", "gap"]]) == ("A", 2, F(1))


@pytest.mark.parametrize(
    "ask",
    [
        lambda: es.census(3, axioms=["sf", silent]),
        lambda: es.search(violate=silent, max_players=2),
        lambda: es.search("AB", beat="evs", axioms=[silent]),
        lambda: es.implications(axioms=["sf", silent], max_players=2),
    ],
)
def test_an_axiom_without_rows_is_warned_of_once(ask):
    with pytest.warns(es.EarlyshareWarning, match="silent gave no row") as caught:
        ask()
    assert len(caught) == 1


def test_a_search_puts_its_reservations_last_and_in_one_sentence():
    found = es.search(beat="evs", axioms=[*PAPER, envy], max_players=2)
    *_, proved, reservation = str(found).strip().split("\n\n")
    assert proved.startswith("Proved: For all 4") and "assumption" not in proved
    assert "what envy gave, and @anonymous" in reservation
    assert "The rows of" in found.certificate.claim


def solvable(v):
    return all(d.solvable({s: int(x >= level) for s, x in v.items()}) for level in (1, 2, 3))


@pytest.mark.parametrize(("players", "top"), [(1, 3), (2, 3), (3, 1), (3, 2), (4, 1)])
def test_the_solvable_games_are_those_of_brute_force(players, top):
    expected = {shape(v, labelled=True) for v in all_games(players, top) if solvable(v)}
    listed = es.all_games(players, max_value=top, class_="solvable", labelled=True)
    assert {shape(d.values(game), labelled=True) for game in listed} == expected
    assert count_games(players, top, "solvable", Work(10**6)) == len(expected)


def test_the_checker_holds_a_census_to_the_class_solvable():
    data = es.census(3, ask="exists", class_="solvable").certificate.data
    assert checker.check(data).startswith("For all 7 monotone solvable 0-1 games")
    every = es.census(3, ask="exists").certificate.data["parts"]
    for parts, reason in [(data["parts"][1:], "missing"), (every, "not solvable")]:
        with pytest.raises(checker.Rejected, match=reason):
            checker.check(data | {"parts": parts})


@pytest.mark.parametrize("command", [es.optimize, es.relax])
def test_a_claim_at_a_named_order_needs_every_labelling(command):
    def family(labelled):
        data = es.census(2, ask="exists", labelled=labelled).certificate.data
        games = es.all_games(2, labelled=labelled)
        parts = [es.optimize(x, objective="ew", order="A,B").certificate.data for x in games]
        if command is es.relax:
            least = {"kind": "least-slack", "axiom": "i4ea"}
            parts = [part | {"claim": least | {"optimum": part["claim"]}} for part in parts]
        return data | {"parts": parts}

    assert "EW at A-B" in checker.check(family(labelled=True))
    with pytest.raises(checker.Rejected, match="needs every labelling"):
        checker.check(family(labelled=False))


def test_the_limit_is_on_the_number_of_games():
    """Two players have a game for each a <= b <= ab, not all 0: 56 - 1 with values up to 5."""
    result = es.census(2, ask="exists", max_value=5, axioms="sf", workers=1)
    assert es.verify(result.certificate).claim.startswith("For all 55 monotone 0-to-5-valued")
    listed = sum(1 for _ in es.all_games(3, max_value=5, labelled=True))
    assert listed == len(all_games(3, 5))
    with pytest.raises(es.LimitError, match="200,000 games"):
        es.census(4, max_value=5)


@pytest.mark.parametrize(
    "ask",
    [
        lambda: es.census(["AB", "AB|AC"]),
        lambda: es.census("3"),
        lambda: es.census(2.5, blocks=True),
        lambda: es.census(True),
        lambda: es.census(2, max_value="2"),
        lambda: es.census(2, cost="no"),
        lambda: es.census(2, labelled=[1]),
        lambda: es.census(2, workers="2"),
        lambda: es.census(2, progress=True),
        lambda: es.census(2, ask=["audit"]),
        lambda: es.census(2, arrivals=[1, 2]),
        lambda: es.census(2, class_=["submodular"]),
        lambda: es.census(2, class_="solvable", cost=True),
        lambda: es.search(violate="mos", max_players=None),
        lambda: es.implications(max_value=1.5),
        lambda: es.all_games("AB"),
    ],
)
def test_an_option_of_the_wrong_type_is_an_input_error(ask):
    with pytest.raises(es.InputError):
        ask()
