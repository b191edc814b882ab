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
PROMISED = json.loads((STORED / "interface.json").read_text())


@pytest.mark.parametrize("name", ["game.csv", "game.toml", "game.json"])
def test_games(name):
    """The values and their Shapley value are from the tests of the R package CoopGame."""
    assert es.load_game(STORED / name).shapley() == {"A": F(19, 2), "B": 8, "C": F(13, 2)}


def test_weights():
    assert es.load_game(STORED / "weights.csv", quota=12).shapley()["Belgium"] == F(3, 20)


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
    ],
)
def test_certificates(name, claim):
    assert claim in es.verify(STORED / name).claim


@pytest.mark.parametrize("name", ["census.jsonl", "census.csv"])
def test_census_results(name):
    result = es.census(3, output=shutil.copy(STORED / name, name))
    assert (result.resumed, result.certified, result.infeasible) == (8, 7, 1)


def arguments(function):
    """Those that go by position, in order, and then the keywords."""
    given = inspect.signature(function).parameters.values()
    return [p.name for p in given if p.kind != p.KEYWORD_ONLY], {p.name for p in given}


@pytest.mark.parametrize("name", PROMISED["functions"])
def test_functions_keep_their_arguments(name):
    (positional, names), promised = arguments(getattr(es, name)), PROMISED["functions"][name]
    assert positional[: len(promised["positional"])] == promised["positional"]
    assert names >= set(promised["keywords"])


def test_nothing_is_public_by_accident():
    assert set(es.__all__) == {*PROMISED["functions"], *PROMISED["classes"]}


@pytest.mark.parametrize("command", PROMISED["commands"])
def test_commands_keep_their_flags_and_keys(cli, command):
    shutil.copy(STORED / "certificate-blocks.json", "c.json")
    promised = PROMISED["commands"][command]
    flags = {flag for option in main.commands[command].params for flag in option.opts}
    assert flags >= set(promised["flags"])
    assert set(cli(command, *promised["example"].split(), "--json")) >= set(promised["keys"])
