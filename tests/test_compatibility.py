"""What a release promised: its files still open, and its names still work."""

import inspect
import json
import shutil
from fractions import Fraction as F
from pathlib import Path

import pytest

import earlyshare as es
from earlyshare.cli.main import main

STORED = Path(__file__).parent / "stored"
RELEASES = {
    "1.0": json.loads((STORED / "interface.json").read_text()),
    "1.1": json.loads((STORED / "1.1/interface.json").read_text()),
    "1.2": json.loads((STORED / "1.2/interface.json").read_text()),
    "1.3": json.loads((STORED / "1.3/interface.json").read_text()),
}
SEATS = [F(5, 12), F(1, 4), F(1, 4), F(1, 12)]


def promised(kind):
    return [(release, name) for release, names in RELEASES.items() for name in names[kind]]


@pytest.mark.parametrize("name", ["game.csv", "game.toml", "game.json"])
def test_games(name):
    """The values and their Shapley value are from the tests of the R package CoopGame."""
    assert es.load_game(STORED / name).shapley() == {"A": F(19, 2), "B": 8, "C": F(13, 2)}


def test_weights():
    assert es.load_game(STORED / "weights.csv", quota=12).shapley()["Belgium"] == F(3, 20)


@pytest.mark.parametrize(
    ("game", "shapley"),
    [
        ("{}/game-airport.toml", [1, 2, 6]),
        ("{}/game-majority.json", SEATS),
        ("{}/weights.md", SEATS),
        ("{}/weights.xlsx", SEATS),
        ("edges:{}/edges.csv", [1, 3, 2]),
        ("edges:{}/edges.gml", [1, 3, 2]),
        ("edges:{}/edges.graphml", [1, 3, 2]),
    ],
)
def test_further_forms_of_game(game, shapley):
    """A runway's stretches are shared by those who need them, and an edge by its two ends."""
    assert list(es.load_game(game.format(STORED / "1.1")).shapley().values()) == shapley


def test_a_designed_rule():
    result = es.certify("ABC|ABD", mechanism=f"{STORED}/1.1/rule.py:rule")
    assert (result.verdict, result.expected_sd) == ("certified", F(2, 27))


def test_a_rule_that_divides_the_total():
    """By sf each pays 1/2 in the mean, and equal halves have no distance from that."""
    paid = es.share("A|B", "A,B", cost=True, mechanism=f"{STORED}/1.2/rule-total.py:rule")
    assert paid.shares == {"A": F(1, 2), "B": F(1, 2)}


def test_a_double_majority():
    assert es.load_game(STORED / "1.2/game-double-majority.toml") == es.load_game("ABC|ABD")


def test_share_table():
    result = es.audit("ABC|ABD", mechanism=STORED / "shares.json")
    assert (result.ok, result.expected_ew, result.expected_sd) == (True, F(13, 36), F(2, 27))


@pytest.mark.parametrize(
    ("name", "claim"),
    [
        ("certificate-assumptions.json", "equal_among_critical are assumptions"),
        ("certificate-beaten.json", "beats RFC (mean SD: 2/27 against 23/36)"),
        ("certificate-best.json", "(mean EW 13/36, mean SD 2/27)"),
        ("certificate-blocks.json", "(mean EW 13/36, mean SD 2/27)"),
        ("certificate-breaks.json", "equal breaks i4ea"),
        ("certificate-costs.json", "the cost game binary:2,3,4"),
        ("certificate-family.json", "all 12 monotone 0-1 games"),
        ("certificate-implied.json", "satisfies null"),
        ("certificate-infeasible.json", "no mechanism exists"),
        ("certificate-quadratic.json", "the least mean SD is 2/27"),
        ("certificate-satisfies.json", "EVS satisfies the axioms"),
        ("certificate-violation.json", "breaks mos (by 1;"),
        ("census.jsonl", "all 8 monotone 0-1 games"),
        ("census-blocks.jsonl", "all solvable monotone 0-1 games on 1 to 4 players"),
        ("1.1/certificate-anonymous-axiom.json", "stand for all their images"),
        ("1.1/certificate-beaten-at-worst.json", "beats RFC (worst SD: 1/12 against 43/36)"),
        ("1.1/certificate-best-at-worst.json", "(worst EW 1/3, worst SD 1/12)"),
        ("1.1/certificate-bounds.json", "the least worst SD is between"),
        ("1.1/certificate-chain.json", "no mechanism exists"),
        ("1.1/certificate-convex.json", "the file's own objective is 0"),
        ("1.1/certificate-design.json", "mean SD is 767/3024"),
        ("1.1/certificate-design-conflict.json", "no one rule that divides each gain by critical"),
        ("1.1/certificate-design-own-features.json", '"counts" is an assumption'),
        ("1.1/certificate-least-slack.json", "on sf with which a mechanism exists is 1/10"),
        ("1.1/certificate-least-slack-chain.json", "on i4ea with which a mechanism exists is 2/3"),
        ("1.1/certificate-named-axiom.json", "the least mean SD is 1/24"),
        ("1.1/certificate-patterns.json", "(mean EW 13/36, mean SD 2/27)"),
        ("1.1/certificate-short-proof.json", "no mechanism exists"),
        ("1.1/certificate-slack.json", "i4ea with slack 1/2"),
        ("1.1/certificate-split.json", "the tabled split satisfies the axioms"),
        ("1.1/certificate-worst.json", "the least worst SD is 1/12"),
        ("1.1/census.jsonl", "all 8 monotone 0-1 games"),
        ("1.1/census-audit.jsonl", "in 7, EVS satisfies the axioms; in 1, EVS breaks i4ea"),
        ("1.1/census-beaten.jsonl", "beats RFC in mean SD"),
        ("1.1/census-blocks.jsonl", "all solvable monotone 0-1 games on 1 to 4 players"),
        ("1.1/census-exists.jsonl", "all 6 monotone subadditive 0-to-2-valued cost games"),
        ("1.1/census-own-class.jsonl", "only the 4 listed"),
        ("1.1/census-worst.jsonl", "a greater worst EW or a smaller worst SD"),
        ("1.2/certificate-arrivals.json", "weighted:1,2,1,1: the least mean SD is 11/200"),
        ("1.2/certificate-best-by-theorem.json", "mean EW 1090410521/9364855500"),
        ("1.2/certificate-best-in-own-objective.json", "the file's own objective (value 1/2)"),
        ("1.2/certificate-design-across.json", "rows that compare games are assumptions"),
        ("1.2/certificate-design-total.json", "rules that divide the total by game"),
        ("1.2/certificate-design-worst.json", "worst EW is 7/8"),
        ("1.2/certificate-double-majority.json", "(mean EW 13/36, mean SD 2/27)"),
        ("1.2/certificate-formula.json", '"formula:1/critical" breaks i4ea'),
        ("1.2/certificate-labelled.json", "all 5 labelled monotone 0-1 games"),
        ("1.2/certificate-least-slack-bounds.json", "is between"),
        ("1.2/certificate-least-slack-by-theorem.json", "a mechanism exists is 9/10"),
        ("1.2/certificate-least-slack-bounds.json", "/20266198323167232 and 5/63"),
        ("1.2/certificate-theorem.json", "For every t >= 0 and every 0-1 game"),
        ("1.2/certificate-theorem-weights.json", '"wvs:1/k" satisfies the axioms'),
        ("1.2/census-audit-objective.jsonl", "in 3, EVS satisfies the axioms"),
        ("1.2/census-blocks-audit.jsonl", "all solvable monotone 0-1 games on 1 to 4 players"),
        ("1.2/census-labelled.jsonl", "all 4 labelled monotone 0-1 games"),
        ("1.2/census-own-objective.jsonl", "beats RFC in the file's own objective"),
        ("1.3/certificate-design-formula-axiom.json", "the games' own optima is 0"),
        ("1.3/certificate-formula-axiom.json", "(mean EW 13/36, mean SD 2/27)"),
        ("1.3/certificate-formula-axiom-by-theorem.json", '1/arrived" in local scope: EVS'),
        ("1.3/certificate-formula-axiom-conflict.json", "no mechanism exists"),
        ("1.3/certificate-region.json", "5*a + 5*b <= 4*c + 8"),
        ("1.3/certificate-region-empty.json", "9/5 <= a + b, no mechanism exists"),
        ("1.3/certificate-region-of-slacks.json", "exactly if 1 <= 10*s + 6*u + 2*t"),
        ("1.3/certificate-region-undecided.json", "a mechanism exists only if"),
        ("1.3/certificate-region-with-ew.json", "12*e <= 5 and 36*e <= 12*t + 13"),
        ("1.3/certificate-theorem-participation.json", "Every solvable game has a mechanism"),
        ("1.3/certificate-theorem-with-condition.json", 'exactly if "c*minimal <= critical"'),
        ("1.3/census-formula-axiom.jsonl", "without a mechanism: 1. The smallest is ABC"),
    ],
)
def test_certificates(name, claim):
    assert claim in es.verify(STORED / name).claim


@pytest.mark.parametrize(
    "name", ["census.jsonl", "census.csv", "1.1/census.jsonl", "1.1/census.csv"]
)
def test_census_results(name):
    result = es.census(3, output=shutil.copy(STORED / name, "."))
    assert (result.resumed, result.certified, result.infeasible) == (8, 7, 1)


def test_census_results_in_one_objective():
    result = es.census(
        3, objective="sd", output=shutil.copy(STORED / "1.2/census-objective.csv", ".")
    )
    assert (result.resumed, result.certified, result.infeasible) == (8, 7, 1)


def test_census_results_on_the_solvable_games():
    saved = shutil.copy(STORED / "1.3/census-solvable.csv", ".")
    result = es.census(3, class_="solvable", output=saved)
    assert (result.resumed, result.certified) == (7, 7)


def test_dividends():
    """Each dividend is shared equally by its coalition."""
    game = es.load_game(STORED / "1.3/game-dividends.csv", dividends=True)
    assert game.shapley() == {"A": 2 + 3 + 1, "B": 4 + 3 + 1, "C": 1}


def test_a_table_with_unknowns():
    assert es.region(STORED / "1.3/game-unknowns.csv").conditions == ({"a": -5, "b": -5, "1": 8},)


def arguments(function):
    """Those that go by position, in order, and then the keywords."""
    given = inspect.signature(function).parameters.values()
    return [p.name for p in given if p.kind != p.KEYWORD_ONLY], {p.name for p in given}


@pytest.mark.parametrize(("release", "name"), promised("functions"))
def test_functions_keep_their_arguments(release, name):
    (positional, names), old = arguments(getattr(es, name)), RELEASES[release]["functions"][name]
    assert positional[: len(old["positional"])] == old["positional"]
    assert names >= set(old["keywords"])


def test_nothing_is_public_by_accident():
    assert set(es.__all__) == {name for _, name in promised("functions") + promised("classes")}


@pytest.mark.parametrize(("release", "command"), promised("commands"))
def test_commands_keep_their_flags_and_keys(cli, release, command):
    shutil.copy(STORED / "certificate-blocks.json", "c.json")
    old = RELEASES[release]["commands"][command]
    flags = {flag for option in main.commands[command].params for flag in option.opts}
    assert flags >= set(old["flags"])
    assert set(cli(command, *old["example"].split(), "--json")) >= set(old["keys"])
