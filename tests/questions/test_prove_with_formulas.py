"""`prove` with formula axioms and unknowns: known theorems, and random ones against z3."""

import json
import random
import re
from fractions import Fraction
from functools import cache, cached_property
from itertools import permutations

import definitions
import pytest
import z3
from exact_solver import Term
from formula_definitions import (
    PREMIUM,
    entry,
    last,
    parts_of,
    random_claim_with_an_axiom,
    shares,
)
from literal_model import Model, X

import earlyshare as es

PAPERS = "sf,oir,i4ea,mos"
MIXED = last("(1 - a)/minimal + a/critical")
SMALL_GAMES = [game for n in (2, 3, 4) for game in es.all_games(n)]


def prove(formula, **options):
    return es.prove(axioms=f"{PAPERS},formula:{formula}", **options)


@pytest.mark.parametrize("axiom", ["formula:part >= 1/arrived", "participation"])
def test_evs_stays_best_on_every_solvable_game(axiom):
    result = es.prove(axioms=f"{PAPERS},{axiom}")
    assert (result.verdict, result.every_solvable_game, result.condition) == (
        "certified",
        True,
        None,
    )
    assert result.certificate.claim.endswith("mean SD. Every solvable game has a mechanism.")
    assert "Every solvable game has one." in str(result)


@pytest.mark.parametrize(
    ("formula", "where", "condition", "left_out"),
    [
        ("part >= 1/(2*critical)", None, "minimal <= 2*critical", "ABCDE|ABF"),
        ("3*last >= first", None, "minimal <= 3*critical - 2", "ABCDE|ABF"),
        ("3*last >= 2*first", None, "2*minimal <= 3*critical - 1", "ABC|ABD"),
        ("part >= c/critical", "0 < c <= 1", "c*minimal <= critical", "ABC|ABD"),
        ("first == last", None, "minimal <= critical", "ABC|ABD"),
        (
            "part >= 1/(2*critical)~1/12",
            None,
            "6*minimal <= critical*minimal + 12*critical",
            "ABCDEFG|ABH",
        ),
    ],
)
def test_a_theorem_says_which_games_it_covers(formula, where, condition, left_out):
    result = prove(formula, where=where)
    assert (result.verdict, result.every_solvable_game) == ("certified", False)
    assert result.condition == condition
    assert set(str(result.left_out.game).split("|")) == set(left_out.split("|"))
    assert "no mechanism" in result.left_out.certificate.claim
    assert f'exactly if "{condition}" whenever' in result.certificate.claim


def test_the_number_of_arrivals_can_leave_a_game_out():
    """No mechanism pays the marginal player more than 1/minimal."""
    left_out = prove("last >= 1/minimal + 1/10 - 1/arrived").left_out
    assert left_out.player_count == 11 and "no mechanism" in left_out.certificate.claim


def test_a_game_that_is_left_out_may_be_too_large_to_build():
    """With two critical players, minimal must pass 2*10**12, and one more player must arrive."""
    result = prove("part >= 1/(10**12*critical)", objective="none")
    assert (result.left_out.player_count, result.left_out.game) == (2 * 10**12 + 2, None)
    assert result.certificate.claim.endswith("game of 2000000000002 players has none.")


def test_a_rule_other_than_evs_is_best_under_a_premium_for_the_first():
    best = prove("first >= 2*last", mechanism=PREMIUM, objective="ew")
    assert (best.verdict, best.every_solvable_game) == ("certified", True)
    beaten = prove("first >= 2*last", mechanism=PREMIUM)
    (defeat,) = beaten.defeats
    assert (str(beaten.game), defeat.rival_value, defeat.value) == (
        "ABC",
        Fraction(1, 42),
        Fraction(1, 24),
    )


def test_a_rule_that_pays_the_first_more_can_be_best_in_sd():
    """The least sum of squares with first = 1/2 gives the others equal shares, up to 1/k each."""
    rule = "formula:1/2 if rank == 1 else 1/(2*(critical - 1))"
    result = es.prove(mechanism=rule, axioms="sf,oir,mos,formula:first >= 1/2")
    assert (result.verdict, result.every_solvable_game) == ("certified", True)


@pytest.mark.parametrize(
    ("mechanism", "axiom"), [("evs", "formula:first >= 2*last"), ("rfc", "participation")]
)
def test_a_broken_axiom_refutes_where_another_mechanism_meets_it(mechanism, axiom):
    result = es.prove(mechanism=mechanism, axioms=f"{PAPERS},{axiom}")
    assert (result.verdict, str(result.game), result.violation.axiom) == ("refuted", "AB", axiom)
    assert "satisfies the axioms" in result.existence.claim


def test_a_broken_axiom_refutes_nothing_where_no_mechanism_exists():
    """Equal shares break i4ea only where minimal > critical, and there first == last cannot."""
    assert prove("first == last", mechanism="equal", objective="none").verdict != "refuted"


@pytest.mark.parametrize(
    ("mechanism", "axioms", "where"),
    [
        (last("1/(minimal + a)"), PAPERS, None),
        (last("critical/minimal**2"), PAPERS, None),
        (MIXED, "sf,oir,i4ea~t,mos", "a <= 1, 2*t >= a"),
        (MIXED, "sf,oir,i4ea~a/2,mos", "a <= 1"),
        (last("(1 - a)/minimal + a/critical"), "sf,oir,i4ea~1 - b,mos", "a <= 1, a + 2*b <= 2"),
    ],
)
def test_a_family_of_rules_satisfies_the_axioms(mechanism, axioms, where):
    result = es.prove(mechanism=mechanism, axioms=axioms, where=where, objective="none")
    assert (result.verdict, result.every_solvable_game) == ("certified", True)


def test_a_false_claim_gets_values_a_game_and_an_order(cli):
    flags = ["--objective", "none", "--json"]
    rule = last("1/(minimal - a)")
    answer = cli("prove", "--mechanism", rule, "--where", "a <= 1", *flags, code=1)
    assert (answer["violation"]["axiom"], answer["violation"]["order"]) == ("mos", ["A", "B"])
    assert 0 < Fraction(answer["at"]["a"]) <= 1
    flags += ["--axioms", "sf,oir,i4ea~t,mos", "--where", "a <= 1, 3*t >= a"]
    answer = cli("prove", "--mechanism", MIXED, *flags, code=1)
    a, t = map(Fraction, (answer["at"]["a"], answer["at"]["t"]))
    assert answer["player_count"] == 8 and a <= 1 and a / 3 <= t < a * Fraction(5, 14)


def test_the_json_names_the_game_that_is_left_out(cli):
    answer = cli("prove", "--axioms", f"{PAPERS},formula:3*last >= 2*first", "--json")
    assert answer["every_solvable_game"] is False
    assert (answer["left_out"]["game"], answer["left_out"]["player_count"]) == ("ABC|ABD", 4)


@pytest.mark.parametrize("letter", [*"abcdehijpstxyzfw", "u1", "v2"])
def test_no_letter_is_mistaken_for_one_of_the_proofs_own(letter):
    """As a whole number, the letter would be at least 1, and every game would be covered."""
    result = prove(f"last*{letter} >= 1/minimal**2", where=f"{letter} > 0", objective="ew")
    assert result.condition == f"{letter}*minimal >= 1" and result.every_solvable_game is False
    assert result.left_out.at[letter] < Fraction(1, 2)


def test_a_strict_condition_gives_a_strict_axiom():
    claim = {
        "mechanism": last("a/minimal"),
        "axioms": f"{PAPERS},participation",
        "objective": "none",
    }
    assert es.prove(**claim, where="0 < a <= 1").every_solvable_game
    assert es.prove(**claim, where="a <= 1").at == {"a": 0}


def test_a_family_of_premiums_has_a_best_rule_for_each():
    rule = (
        "formula:1/(minimal + c - 1) if rank == critical else (c if rank == 1 else 1)"
        "*(minimal + c - 2)/((critical + c - 2)*(minimal + c - 1))"
    )
    assert prove(
        "first >= c*last", mechanism=rule, where="c >= 1", objective="ew"
    ).every_solvable_game


@pytest.mark.parametrize("seed", range(5, 19))
def test_random_claims_agree_with_the_literal_model(seed):
    compare_with_the_literal_model(seed, SMALL_GAMES[seed % 3 :: 3])


def compare_with_the_literal_model(seed, games):
    """Return what `prove` said of a random claim, once z3 has agreed on the games."""
    draw = random.Random(seed)
    claim = random_claim_with_an_axiom(draw)
    result = es.prove(**claim)
    if result.verdict == "refuted" and result.player_count <= 4:
        small = _SmallGame(result.game, claim, result.at)
        assert small.has_a_mechanism and not (small.is_feasible and small.is_best), claim
    if result.verdict == "certified":
        at = {"c": Fraction(draw.randint(4, 12), 4)}
        for game in games:
            small = _SmallGame(game, claim, at)
            covered = small.meets(result.condition) and small.has_one_without_formulas
            assert small.has_a_mechanism == covered, (claim, game)
            assert not covered or (small.is_feasible and small.is_best), (claim, game)
            if definitions.solvable(small.v) and not covered:
                assert not result.every_solvable_game, (claim, game)
                assert result.unknowns or result.left_out.player_count <= len(game.players), claim
    left_out = result.left_out
    if left_out and left_out.player_count <= 7:
        assert "no mechanism" in left_out.certificate.claim, claim
    if left_out and left_out.player_count <= 4:
        small = _SmallGame(left_out.game, claim, left_out.at)
        assert definitions.solvable(small.v) and not small.has_a_mechanism, claim
    return result


@cache
def _has_a_mechanism(game, axioms):
    return Model(json.loads(game), axioms, "local").allows()


class _SmallGame:
    """A claim on one game, at one value of c, in the literal model."""

    def __init__(self, game, claim, at):
        self._number = f"({(at or {}).get('c')})"
        self.v, self._players = definitions.values(game), game.players
        labels = [self._at_the_value(label).partition("~") for label in claim["axioms"]]
        self._axioms = [(name, Fraction(slack or 0)) for name, _, slack in labels]
        self._record = {
            "players": game.players,
            "winning": [sorted(s) for s in self.v if self.v[s]],
        }
        self._model = Model(self._record, self._axioms, "local")
        self._objectives = claim["objective"].split(",")
        self._shares = shares(parts_of(self._at_the_value(claim["mechanism"])), self.v)

    def _at_the_value(self, text):
        return re.sub(r"\bc\b", self._number, text)

    @cached_property
    def has_a_mechanism(self):
        return self._model.allows()

    @property
    def has_one_without_formulas(self):
        papers = [axiom for axiom in self._axioms if axiom[0] in PAPERS.split(",")]
        return _has_a_mechanism(json.dumps(self._record), tuple(papers))

    @property
    def is_feasible(self):
        return self._model.satisfied_by(self._shares)

    @property
    def is_best(self):
        """A convex cost is least at a point exactly if its tangent there is."""
        ours, orders, better = self._shares, list(permutations(self._players)), []
        if "ew" in self._objectives:
            for p in orders:
                critical = definitions.critical(self.v, p)
                least = min(ours[p, i] for i in critical)
                better.append(z3.And(*(X[p, i] > least for i in critical)))
        if "sd" in self._objectives:
            shapley = {i: definitions.shapley(self.v, frozenset(orders[0]), i) for i in orders[0]}
            slopes = {(p, i): ours[p, i] - shapley[i] for p in orders for i in p}
            tangent = sum(slope * (X[key] + -ours[key]) for key, slope in slopes.items())
            better.append(Term(tangent) < 0)
        return not better or not self._model.allows(z3.Or(*better))

    def meets(self, condition):
        text = re.sub(
            r"(?<!\*\*)\b\d+", r"Fraction(\g<0>)", self._at_the_value(condition or "True")
        )
        holds = eval(f"lambda rank, critical, minimal, arrived: {text}", {"Fraction": Fraction})
        first_wins = (
            p
            for p in definitions.orders(self.v)
            if self.v[frozenset(p)] and not self.v[frozenset(p[:-1])]
        )
        entries = (
            (*entry(self.v, p, i), len(p))
            for p in first_wins
            for i in definitions.critical(self.v, p)
        )
        return all(holds(*map(Fraction, found)) for found in entries if found[1] > 1)


def test_a_theorem_about_no_shared_win_says_that_it_is_vacuous():
    """No share is 2, so only games whose one critical player takes everything are left."""
    result = es.prove(mechanism="rfc", axioms="sf,oir,i4ea,mos,formula:last >= 2")
    assert "Vacuous: no game with two critical players has a mechanism" in str(result)
    assert result.certificate.claim.endswith("two critical players has a mechanism.")
    # Under mos the last of two gets at most 1/2.
    strict = es.prove(axioms="sf,oir,i4ea,mos,formula:last > 1/minimal")
    assert (strict.condition, str(strict.left_out.game)) == ("critical < 2", "AB")


def test_the_headline_keeps_to_the_values_at_which_no_slack_is_negative():
    result = es.prove(axioms="sf,oir,i4ea~1-t,mos", objective="none")
    assert "any t >= 0 with t <= 1" in str(result)
