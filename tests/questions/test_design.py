"""One rule for many games: its optimum, its formula, its trial and its file."""

import json
import runpy
from fractions import Fraction
from functools import cache
from pathlib import Path
from unittest.mock import patch

import definitions as d
import pytest
import rule_definitions as rules
import z3
from hypothesis import example, given, settings
from hypothesis import strategies as st

import earlyshare as es
from earlyshare.proofs.design.trial import FormulaTrial, TrialOutcome

FEATURES = ("rank", "critical", "minimal", "arrived", "place")
THREE = ["sf", "oir", "i4ea"]
BY_ARRIVED = "formula:first >= arrived*last"
EVS = (
    "0 if rank == 0 else 1/minimal if rank == critical else (minimal - 1)/(minimal*(critical - 1))"
)


@cache
def on_four_players(by):
    return es.design(4, by=by)


def table(found):
    return {tuple(row.values())[:-2]: row["share"] for row in found.shares}


def without_trial(*arguments, **keywords):
    with patch.object(FormulaTrial, "run", return_value=TrialOutcome(stopped="it was skipped")):
        return es.design(*arguments, **keywords)


# The four known answers were computed by an independent program.
def test_three_features_give_evs():
    found = on_four_players("rank,critical,minimal")
    assert (found.games, found.value, found.loss) == (28, Fraction(713, 3024), 0)
    assert found.loses_most is None
    for (rank, critical, minimal), part in table(found).items():
        last = Fraction(1, minimal)
        assert part == (
            0 if not rank else last if rank == critical else (1 - last) / (critical - 1)
        )


def test_two_features_give_equal_parts_except_between_two():
    found = on_four_players("rank,critical")
    assert (found.value, found.loss) == (Fraction(767, 3024), Fraction(767 - 713, 3024))
    for (rank, critical), part in table(found).items():
        between_two = Fraction(3 - rank, 3)
        assert part == (0 if not rank else between_two if critical == 2 else Fraction(1, critical))
    # On AB, the parts 2/3 and 1/3 each miss the Shapley value by 1/6.
    most = found.loses_most
    assert (most.game, most.value, most.optimum) == ("AB", Fraction(1, 18), 0)


def test_rank_alone_gives_rfc():
    found = on_four_players("rank")
    assert float(found.value) == pytest.approx(0.5297619, abs=1e-6)
    assert found.formula == "1 if rank = 1 (first needed); 0 otherwise"
    assert (found.trial.status, found.trial.players, found.trial.games) == ("passed", 5, 56)


def test_critical_alone_gives_no_rule(cli):
    found = cli("design", "--by", "critical", "--objective", "ew", "--json")
    assert (found["status"], found["games"], found["formula"]) == ("infeasible", 28, None)
    # Such a rule must pay a null player what it pays the dictator who follows her.
    assert found["conflict"] == [{"game": "A", "players": ["A", "B"]}]
    assert found["blame"] == "features" and "--by game" in found["advice"]


@settings(max_examples=5)
@example(["rank", "critical"], "sd", ["sf", "oir", "i4ea~1/2"], "local", (3, 1), False, "gain")
@example(["rank", "place"], "sd", ["oir", "i4ea"], "local", (2, 3), False, "gain")
@example(["place", "arrived"], "sd", ["sf~1/4", "i4ea"], "grand", (2, 2), True, "gain")
@example(["rank", "place"], "ew", ["null", "participation"], "local", (3, 1), False, "gain")
@example(["game", "place"], "sd", ["sf", "oir", "i4ea"], "local", (2, 3), True, "total")
@example(["game", "place"], "ew", ["sf", "mos"], "grand", (3, 1), False, "gain")
@example(["minimal", "place", "arrived"], "ew", ["i4ea"], "local", (3, 1), False, "total")
@example(["rank", "critical"], "sd", ["sf", "oir", BY_ARRIVED], "local", (3, 1), False, "gain")
@example(["rank", "arrived"], "ew", ["oir", BY_ARRIVED], "local", (3, 1), False, "total")
@example(["game", "place"], "sd", ["sf", BY_ARRIVED], "grand", (3, 1), False, "gain")
@example(["rank", "critical"], "ew", ["formula:last == 1/arrived"], "local", (3, 1), False, "gain")
@example(
    ["game", "place"], "sd", [*THREE, "formula:part > 1/arrived"], "local", (3, 1), False, "gain"
)
@given(
    st.lists(st.sampled_from(FEATURES), min_size=2, max_size=3, unique=True),
    st.sampled_from(["ew", "sd"]),
    d.axiom_sets,
    d.scopes,
    st.just((3, 1)),
    st.just(False),
    st.sampled_from(["gain", "total"]),
)
def test_it_agrees_with_the_literal_model(by, objective, axioms, scope, size, cost, divide):
    setting = {"axioms": axioms, "scope": scope, "cost": cost}
    games = rules.with_a_mechanism(rules.family(*size), **setting)
    setting["divide"] = divide
    found = without_trial(size[0], max_value=size[1], by=by, objective=objective, **setting)
    solver, rivals = rules.all_rules(games, by, **setting)
    assert found.games == len(games)
    assert found.status == ("optimal" if solver.check() == z3.sat else "infeasible")
    if found.status == "infeasible":
        conflict = [d.values(es.load_game(x.game, players=x.players)) for x in found.conflict]
        assert rules.all_rules(conflict, by, **setting)[0].check() == z3.unsat
        for spared in conflict:
            others = [v for v in conflict if v is not spared]
            assert rules.all_rules(others, by, **setting)[0].check() == z3.sat
        return
    paid = [rules.shares(v, by, table(found).__getitem__, divide) for v in games]
    pairs = list(zip(games, paid, strict=True))
    assert found.attained == all(rules.satisfies(axioms, v, x, scope, cost) for v, x in pairs)
    assert found.value == sum(d.score(objective, v, x) for v, x in pairs) / len(games)
    assert solver.check(*rules.does_better(objective, games, rivals, paid)) == z3.unsat


def test_five_players_give_a_theorem_and_a_file_that_pays_as_evs():
    found = es.design(5, objective="ew", output="found.py")
    assert (found.theorem.verdict, found.theorem.objectives) == ("certified", ("ew",))
    assert (found.trial.status, found.trial.games, found.mechanism) == (
        "passed",
        0,
        f"formula:{EVS}",
    )
    assert "a theorem for any number of players" in found.to_text()
    for written in (found.mechanism, f"formula:{found.formula}", "found.py:rule"):
        assert es.prove(mechanism=written).verdict == "certified"
    assert (found.games, found.loss) == (84, 0)
    assert found.formula == (
        "0 if rank = 0 (not needed); 1/minimal if rank = critical (last needed); "
        "(minimal - 1)/(minimal*(critical - 1)) otherwise"
    )
    # EVS's means on the Council of 1973, from an independent program.
    proved = es.certify("eec-1973", mechanism="found.py:rule")
    assert proved.verdict == "certified"
    assert (proved.expected_ew, proved.expected_sd) == (
        Fraction(443, 2268),
        Fraction(24008, 297675),
    )


def test_a_slack_gives_the_capped_rule():
    found = es.design(5, axioms="sf,oir,i4ea~1/12,mos")
    assert (found.loss, found.theorem.verdict) == (0, "certified")
    assert "min(1/critical, 1/minimal + 1/12) if rank = critical" in found.formula
    # She is the last of two who are needed, and one of six had she come earlier.
    paid = es.share("ABCDEF|ABG", order="CDEFAGB", mechanism=found.rule).shares
    assert (paid["A"], paid["B"]) == (Fraction(3, 4), Fraction(1, 6) + Fraction(1, 12))


def test_a_slack_of_many_digits_still_gives_a_theorem():
    found = es.design(5, axioms="sf,oir,i4ea~0.0833333,mos")
    assert (found.loss, found.theorem.verdict) == (0, "certified")


def test_a_theorem_under_a_formula_axiom_says_which_games_it_covers():
    # Derived: the last gets at most 1/minimal, and the first at least an equal part of the rest.
    found = es.design(5, axioms="sf,oir,i4ea,mos,formula:3*last >= first")
    assert (found.mechanism, found.coverage.left_out) == (f"formula:{EVS}", 0)
    theorem = found.theorem
    assert (theorem.every_solvable_game, theorem.left_out.player_count) == (False, 6)
    assert "exactly if always minimal <= 3*critical - 2" in found.to_text()


def test_a_premium_for_the_first_gives_a_rule_that_is_best_in_ew():
    found = es.design(5, axioms="sf,oir,i4ea,mos,formula:first >= 2*last", objective="ew")
    assert (found.theorem.verdict, found.theorem.objectives) == ("certified", ("ew",))
    assert "Every solvable game has one" in found.to_text()
    # Derived: where she arrives earliest, the first has twice her part and the others as much.
    last = {x["minimal"]: x["share"] for x in found.shares if x["rank"] == x["critical"] > 1}
    assert last == {k: Fraction(1, k + 1) for k in range(2, 6)}


def test_a_formula_that_loses_is_proved_to_satisfy_the_axioms_and_no_more():
    found = on_four_players("rank")
    assert (found.theorem.verdict, found.theorem.objectives) == ("certified", ())
    assert "best rule by its features is proved for up to 5 players" in found.to_text()


def test_a_formula_can_pass_its_trial_and_fail_later():
    # Equal parts let a player gain 1/2 - 1/k by waiting, which passes 1/4 at k = 5.
    found = es.design(3, by="rank,critical", axioms="sf,oir,i4ea~1/4,mos")
    assert (found.trial.status, found.theorem.verdict) == ("passed", "refuted")
    assert "up to 4 players, but it breaks i4ea in a game of 6" in found.to_text()


def test_the_trial_finds_the_first_failure():
    trial = on_four_players("rank,critical").trial
    assert (trial.status, trial.first_failure.game) == ("failed", "ABCD|ABCE")
    # She is paid 1/4 as one of four who are needed, and 1/3 as one of three.
    assert "breaks i4ea" in trial.text and "gains 1/12 by waiting" in trial.text
    assert "no split of the gain" in on_four_players("rank,critical,minimal").trial.text


def test_the_trial_finds_a_loss():
    # Without sf, a player who is not needed this time may be paid towards her Shapley value.
    found = es.design(2, by="rank,critical", axioms="oir")
    assert (found.loss, found.formula) == (0, "0 if rank = 0 (not needed); 1/critical otherwise")
    v = d.values(es.load_game(found.trial.first_failure.game))
    paid = rules.shares(v, ["rank", "critical"], lambda x: Fraction(bool(x[0]), x[1]))
    assert f"its mean SD is {d.score('sd', v, paid)}" in found.trial.text


def test_the_trial_finds_a_better_rule():
    def symmetric_or_large(game):
        return len(game.symmetric_players()) == 1 or len(game.players) == 3

    # Equal parts suit symmetric games, but among three the newcomer is more often the strong one.
    found = es.design(2, by="place,arrived", axioms="none", class_=symmetric_or_large)
    assert (found.formula, found.trial.status) == ("1/arrived", "failed")
    assert found.loss > 0 and "where another rule has" in found.trial.text
    assert "only the 3 listed" in found.certificate.claim


def test_the_games_that_an_axiom_leaves_out_are_counted_in_the_design_and_in_its_trial():
    @es.anonymous
    @es.axiom
    def at_most_two_critical(game, order, x):
        if len(game.critical_players(order)) > 2:
            yield x[order, order[0]] >= 2

    # Of the solvable games, those of three players lose ABC alone.
    axioms = [*THREE, "mos", at_most_two_critical]
    solvable = [v for v in rules.family(3, 1) if d.solvable(v)]
    found = es.design(3, by="rank", axioms=axioms)
    assert (found.coverage.solvable, found.games) == (len(solvable), len(solvable) - 1)
    assert "the axioms leave out 1 solvable game" in repr(found)
    smaller = es.design(2, by="rank", axioms=axioms)
    assert (smaller.coverage.left_out, smaller.trial.coverage.left_out) == (0, 1)
    assert "without a mechanism: 1. The smallest is ABC, on 3 players" in found.to_text()
    assert (
        "leave out 1 solvable game of that size, of which the smallest is ABC" in smaller.to_text()
    )
    assert es.design(3, class_="solvable").coverage.games == len(solvable)


def test_a_trial_on_no_games_proves_nothing():
    @es.anonymous
    @es.axiom
    def everyone_is_paid(game, order, x):
        yield from (10 * len(order) * x[order, player] >= 1 for player in order)

    found = es.design(2, axioms=[*THREE, everyone_is_paid])
    assert "1 of 4 games has a mechanism" in repr(found)
    assert "with 3 players no game has a mechanism, so nothing was tested" in repr(found)
    assert "proved for up to 2 players" in found.to_text()


def test_an_axiom_with_no_row_is_pointed_out():
    with pytest.warns(es.EarlyshareWarning, match="gave no row"):
        es.design(2, axioms=[es.axiom(lambda game, order, x: [])])


def test_a_saved_rule_computes_the_features_as_they_are_defined():
    es.design(1, by=[*FEATURES, "game"], output="r.py")
    saved = runpy.run_path("r.py")
    game = es.load_game("ABC|ABD|CD")
    v = d.values(game)
    for order in (p for p in d.orders(v) if v[frozenset(p)]):
        for name in (*FEATURES, "game"):
            computed = saved["by_position" if name == "game" else name](game, order)
            assert computed == [rules.features(v, order, i)[name] for i in order]


def test_a_limit_ends_only_the_trial():
    found = es.design(3, by="rank", objective="ew", max_size=30)
    assert (found.status, found.trial.status) == ("optimal", "stopped")
    assert "conjecture" in found.to_text() and "--max-size" in found.to_text()


def test_free_entries_do_not_mislead_the_formula():
    @es.anonymous
    @es.axiom
    def modest(game, order, x):
        needed = game.critical_players(order)
        if order[-1] in needed:
            yield x[order, order[-1]] <= Fraction(1, len(needed) ** 2)

    # The last has all that she may. The others can share the rest in any way that gives each as
    # much, so a solver's vertex is lopsided.
    found = without_trial(4, by="rank,critical", objective="ew", axioms=["sf", "oir", modest])
    free = [(x["rank"], x["critical"]) for x in found.shares if x["free"]]
    assert free == [(1, 3), (1, 4), (2, 3), (2, 4), (3, 4)]
    assert found.formula and table(found)[4, 4] == Fraction(1, 16)
    assert all(table(found)[entry] >= Fraction(1, entry[1] ** 2) for entry in free)


def test_a_table_says_what_it_has_not_seen():
    found = es.design(3, by="rank,critical,arrived", axioms="oir", output="table.py")
    assert found.formula is None and found.trial is None
    assert "No simple formula fits" in found.to_text()
    for rule in (found.rule, "table.py:rule"):
        assert (
            es.share("AB|AC", mechanism=rule).shares
            == es.share("AB|AC", mechanism=found.rule).shares
        )
        with pytest.raises(es.InputError, match="has not seen rank = 1, critical = 4, arrived = 4"):
            es.share("ABCD", mechanism=rule)


OWN_FEATURES = """
from math import prod

def adds(game, order, player):
    return game.value(order) - game.value(set(order) - {player})

def all_add(game, order, player):
    return prod([1]) * sum(adds(game, order, i) for i in order)
"""


def test_own_features_reach_the_formula_the_file_and_the_sentence():
    Path("mine.py").write_text(OWN_FEATURES)
    Path("rules").mkdir()
    by = "mine.py:adds,mine.py:all_add"
    found = es.design(3, by=by, axioms="sf,oir", output="rules/found.py")
    assert found.formula == "adds/all_add"
    assert r"frac{\mathit{adds}}{\mathit{all\_add}}" in found.to_latex()
    assert "The feature all_add is an assumption" in found.certificate.claim
    written = Path("rules/found.py").read_text()
    assert "def adds(" in written and "'../mine.py'" in written
    paid = es.share("ABCDE|ABCDF", mechanism="rules/found.py:rule").shares
    assert list(paid.values()) == [Fraction(1, 5)] * 5 + [0]


def test_a_feature_on_another_drive_is_loaded_by_its_whole_path():
    Path("mine.py").write_text(OWN_FEATURES)
    with patch("os.path.relpath", side_effect=ValueError("path is on mount 'D:'")):
        es.design(1, by="mine.py:all_add", output="found.py")
    assert Path("mine.py").resolve().as_posix() in Path("found.py").read_text()
    assert es.share("A", mechanism="found.py:rule").shares == {"A": 1}


def test_a_class_is_not_asked_once_the_time_is_up():
    asked = []
    found = es.design(5, class_=lambda game: bool(asked.append(game)), time_limit=0)
    assert (found.status, asked) == ("undecided", [])


def test_a_strict_axiom_may_leave_only_a_limit():
    @es.axiom
    def first_wins(game, order, x):
        if len(order) == 2 and game.critical_players(order) == order:
            yield x[order, order[0]] > x[order, order[1]]

    found = es.design(2, by="rank,critical", axioms=[first_wins, "null"])
    assert (found.attained, found.formula, table(found)[1, 2]) == (False, None, Fraction(1, 2))
    assert "infimum" in found.certificate.claim and "never reached" in found.to_text()


def test_the_command(cli):
    flags = ["--max-players", 3, "--by", "place,arrived", "--class", "submodular"]
    found = cli("design", *flags, "--output", "r.py", "--certificate", "c.json", "--json")
    assert found["formula"] == "1 if place = arrived (the newcomer); 0 otherwise"
    assert {"place": 1, "arrived": 2, "share": "0", "free": False} in found["shares"]
    assert "submodular 0-1 games" in cli("verify", "c.json", "--json")["claim"]
    assert json.loads(Path("c.json").read_text())["version"] == 2
    assert runpy.run_path("r.py")["part"](place=7, arrived=7) == 1
    assert r"\begin{cases}" in cli("design", *flags, "--latex")
    assert cli("design", "--time-limit", 0, "--json", code=3)["status"] == "undecided"


@pytest.mark.parametrize(
    ("keywords", "complaint"),
    [
        ({"by": "size"}, "Unknown feature"),
        ({"by": []}, "at least one feature"),
        ({"by": "rank,rank"}, "twice"),
        ({"by": [lambda game, order, player: 1]}, "cannot be named"),
        ({"by": [d.shapley]}, "the feature shapley failed"),
        ({"by": [d.score], "output": "r.py"}, "cannot be copied"),
        ({"output": "r.json"}, "Name it r.py"),
        ({"output": "rule"}, "Name a .py file"),
        ({"max_value": 2}, "only for 0-1 games"),
        ({"objective": "ew", "cost": True}, "EW is defined only"),
        ({"objective": "fairest"}, "Unknown objective"),
        ({"divide": "all"}, "Use gain or total"),
        ({"arrivals": "rates:1,2", "max_players": 2}, "A rule sees no names"),
        ({"max_players": 7}, "up to 6 players"),
        ({"class_": lambda game: False}, "None of the games"),
        ({"class_": lambda game: str(game) == "AB|AC", "max_players": 3}, "nothing to design"),
    ],
)
def test_bad_input(keywords, complaint):
    with pytest.raises(es.InputError, match=complaint):
        es.design(**{"max_players": 1} | keywords)
