"""A saved census or a family says only what its certificates prove, and pays for its check."""

import json
import shutil
from fractions import Fraction as F
from functools import cache
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

import earlyshare as es
from earlyshare import checker
from earlyshare.checker.core.work import Work
from earlyshare.checker.families.census import check_census
from earlyshare.checker.families.families import check_family
from earlyshare.checker.families.orbits import count_functions, count_games

DATA = Path(__file__).parents[1] / "data" / "census"
THREE = "sf,oir,i4ea"


@es.split
def evs(game, order):
    critical = game.critical_players(order)
    if len(critical) == 1:
        return {critical[0]: 1}
    last = F(1, len(game.critical_players(game.minimal_critical_prefix(order))))
    return dict.fromkeys(critical, (1 - last) / (len(critical) - 1)) | {critical[-1]: last}


@es.split
def last_takes_all(game, order):
    return {order[-1]: 1}


def anyone_wins(game):
    return any(game.value([player]) for player in game.players)


QUESTIONS = {
    "evs": {},
    "rfc": {"mechanism": "rfc"},
    "marginal": {"mechanism": "marginal", "axioms": "oir,i4ea"},
    "own": {"mechanism": evs},
    "refuted split": {"mechanism": last_takes_all, "players": 4},
    "worst": {"worst": True},
    "exists": {"ask": "exists"},
    "audit": {"ask": "audit"},
    "slack": {"ask": "audit", "axioms": "sf,i4ea~1/4"},
    "costs": {"ask": "exists", "cost": True, "max_value": 2, "class_": "submodular"},
    "own class": {"class_": anyone_wins},
    "blocks": {"blocks": True, "mechanism": evs, "players": 4},
    "refuted blocks": {"blocks": True, "mechanism": "rfc"},
}


def ask(name, path="c.jsonl"):
    return es.census(**{"players": 3} | QUESTIONS[name], output=path)


@cache
def written(name):
    with TemporaryDirectory() as folder:
        ask(name, Path(folder, "c.jsonl"))
        return Path(folder, "c.jsonl").read_text()


def lines_of(name):
    return [json.loads(line) for line in written(name).splitlines()]


def line_for(lines, game):
    return next(line for line in lines[1:] if line["game"] == game)


def verdict(lines):
    Path("c.jsonl").write_text("".join(json.dumps(line) + "\n" for line in lines))
    return es.verify("c.jsonl")


def assert_not_believed(name, lines, reason):
    assert reason in verdict(lines).reason
    before = Path("c.jsonl").read_bytes()
    with pytest.raises(es.InputError, match=r"line \d+ .*Remove that line"):
        ask(name)
    assert Path("c.jsonl").read_bytes() == before


@pytest.mark.parametrize("name", QUESTIONS)
def test_honest_files_verify_and_resume(name):
    lines = lines_of(name)
    assert "not checked" not in verdict(lines).claim
    result = ask(name)
    assert (result.resumed, result.unchecked) == (len(lines) - 1, 0)
    assert Path("c.jsonl").read_text() == written(name)


@pytest.mark.parametrize(
    ("name", "game", "change", "reason"),
    [
        ("evs", "ABC", {"game": "AB|AC"}, "the game is not"),
        ("evs", "ABC", {"players": 4}, "the game is not"),
        ("evs", "AB|AC", {"solvable": True}, "solvable"),
        ("evs", "AB|AC", {"verdict": "certified"}, "verdict"),
        ("evs", "AB|AC", {"expected_sd": "0"}, "no mechanism"),
        ("evs", "ABC", {"verdict": "feasible"}, "verdict"),
        ("evs", "ABC", {"expected_ew": "1/2"}, "expected_ew"),
        ("evs", "ABC", {"worst_sd": "1/2"}, "worst_sd"),
        ("evs", "ABC", {"sd_beaten": True}, "sd_beaten"),
        ("evs", "ABC", {"broken": "sf"}, "broken"),
        ("rfc", "ABC", {"expected_sd": "1/2"}, "expected_sd"),
        ("rfc", "ABC", {"ew_beaten": False}, "ew_beaten"),
        ("rfc", "ABC", {"sd_beaten": False}, "sd_beaten"),
        ("marginal", "ABC", {"broken": "oir"}, "broken"),
        ("marginal", "ABC", {"expected_ew": "1/3"}, "expected_ew"),
        ("worst", "ABC", {"worst_ew": "1/2"}, "worst_ew"),
        ("exists", "AB|AC", {"verdict": "feasible"}, "verdict"),
        ("audit", "AB|AC", {"verdict": "passed"}, "verdict"),
        ("blocks", "AB", {"expected_ew": "1"}, "expected_ew"),
    ],
)
def test_a_line_that_differs_from_its_proof(name, game, change, reason):
    lines = lines_of(name)
    line_for(lines, game).update(change)
    assert_not_believed(name, lines, reason)


@pytest.mark.parametrize(
    ("name", "other", "game", "reason"),
    [
        ("evs", "rfc", "ABC", "another mechanism"),
        ("evs", "own", "ABC", "another mechanism"),
        ("own", "evs", "ABC", "another mechanism"),
        ("evs", "worst", "ABC", "more than is proved"),
        ("worst", "evs", "ABC", "more than is proved"),
        ("audit", "slack", "ABC", "other axioms"),
    ],
)
def test_a_true_line_of_another_census(name, other, game, reason):
    lines = lines_of(name)
    line_for(lines, game).update(line_for(lines_of(other), game))
    assert_not_believed(name, lines, reason)


def test_a_certified_line_leaves_no_objective_out():
    lines = lines_of("evs")
    half = es.search("ABC", beat="evs", objective="sd").certificate.data
    line_for(lines, "ABC")["certificate"] = half
    assert_not_believed("evs", lines, "more than is proved")


def test_a_second_defeat_needs_its_own_proof():
    lines = lines_of("rfc")
    line_for(lines, "ABC")["also"]["rival_value"] = "1"
    assert_not_believed("rfc", lines, "a value is wrong")
    del line_for(lines, "ABC")["also"]
    assert_not_believed("rfc", lines, "ew_beaten")


def test_a_game_has_one_verdict():
    lines = lines_of("evs")
    assert_not_believed("evs", [*lines, lines[1]], "twice")


@pytest.mark.parametrize(
    ("sample", "reason"),
    [
        ("hidden-objective", "not asked"),
        ("infeasible-as-certified", "more than is proved"),
        ("other-mechanism", "another mechanism"),
        ("swapped-games", "the game is not"),
    ],
)
def test_forgeries_that_version_1_believed(cli, sample, reason):
    shutil.copy(DATA / f"{sample}.jsonl", "c.jsonl")
    assert reason in cli("verify", "c.jsonl", code=1)
    assert "cannot be believed" in cli("census", "--players=3", "--output=c.jsonl", code=2)


def test_version_1_has_no_proof_of_a_second_defeat():
    shutil.copy(DATA / "rfc-by-1.0.0.jsonl", "c.jsonl")
    assert "ew_beaten. Version 1 holds no proof of that" in es.verify("c.jsonl").claim
    # RFC pays a critical player nothing wherever two are critical.
    result = ask("rfc")
    assert (result.resumed, result.ew_beaten) == (8, 4)


def test_resuming_finds_an_unproved_figure_out():
    """In A|B an equal split has a smaller SD, but to pay the one critical player is best in EW."""
    question = {"mechanism": "marginal", "axioms": "none", "output": "c.jsonl"}
    es.census(2, **question)
    lines = [json.loads(line) for line in Path("c.jsonl").read_text().splitlines()]
    lines[0]["version"] = 1
    line = line_for(lines, "A|B")
    assert (line["sd_beaten"], line["ew_beaten"]) == (True, False)
    line["ew_beaten"] = True
    assert "was not checked" in verdict(lines).claim
    with pytest.raises(es.InputError, match="ew_beaten is not true"):
        es.census(2, **question)


@pytest.mark.parametrize("name", ["census.jsonl", "census.csv"])
def test_a_version_1_file_is_carried_on(name):
    stored = (Path(__file__).parents[1] / "stored" / name).read_text().splitlines(keepends=True)
    Path(name).write_text("".join(stored[:3]))
    assert (ask("evs", name).resumed, ask("evs", name).resumed) == (2, 8)
    with pytest.raises(es.InputError, match="ask was 'certify'"):
        ask("audit", name)


def test_a_version_1_file_of_a_users_mechanism_resumes():
    shutil.copy(DATA / "first_two.py", "first_two.py")
    shutil.copy(DATA / "first-two-by-1.0.0.jsonl", "c.jsonl")
    assert es.census(3, mechanism="first_two.py:first_two", output="c.jsonl").resumed == 8
    assert "calls the mechanism first_two" in es.verify("c.jsonl").claim


@pytest.mark.parametrize("name", ["rfc", "slack", "costs"])
def test_csv_resumes_on_trust_and_says_so(name):
    first, again = ask(name, "c.csv"), ask(name, "c.csv")
    assert again.to_json() == first.to_json() | dict.fromkeys(["resumed", "unchecked"], first.games)
    assert "on trust" in again.to_text()
    assert "on trust" not in first.to_text()


def test_csv_is_held_to_its_games():
    ask("evs", "c.csv")
    Path("c.csv").write_text(Path("c.csv").read_text().replace(",true,", ",false,", 1))
    with pytest.raises(es.InputError, match="not true of its game"):
        ask("evs", "c.csv")


def test_no_game_of_a_built_in_class_may_be_missing():
    header, *lines = lines_of("costs")
    assert "submodular 0-to-2-valued cost games on 3 players" in verdict([header, *lines]).claim
    for k in range(len(lines)):
        assert "missing" in verdict([header, *lines[:k], *lines[k + 1 :]]).reason
    for other, reason in [("subadditive", "missing"), ("supermodular", "not supermodular")]:
        header["settings"]["class"] = other
        assert reason in verdict([header, *lines]).reason


def test_a_users_class_covers_only_the_listed_games():
    header, _, *lines = lines_of("own class")
    header["settings"]["class"] = {"own": "submodular"}
    claim = verdict([header, *lines]).claim
    assert claim.startswith(f"For only the {len(lines)} listed monotone 0-1 games")
    assert 'the class "submodular", but nothing checks' in claim
    assert "missing" in verdict([header]).reason


def test_a_split_is_proved_on_all_solvable_games_only_if_its_tables_agree():
    lines = lines_of("blocks")
    assert "solvable monotone 0-1 games on 1 to 4 players" in verdict(lines).claim
    assert "the tabled split satisfies the axioms" in verdict(lines).claim
    # The block of ABC|ABD looks at ABC only to see that nobody gains by a delay. To pay the last
    # of three more there does no harm, but then the part on ABC is about another split.
    part = line_for(lines, "ABC|ABD")["certificate"]
    groups = part["claim"]["mechanism"]["split"]
    (three,) = (group for group in groups if group["parts"] == ["1/3"] * 3)
    three["parts"] = ["1/4", "1/4", "1/2"]
    assert "unbeaten" in checker.check(part)
    assert "splits pay the same local game differently" in verdict(lines).reason


def test_a_family_says_what_its_parts_take_from_the_file():
    @es.axiom
    def nothing_more(game, order, x):
        yield x[order, order[0]] >= 0

    claim = es.search(beat=evs, axioms=["sf", "oir", nothing_more], max_players=2).certificate.claim
    assert "The rows of nothing_more are assumptions" in claim
    assert "Each game has a table of its own" in claim


def test_a_family_does_not_hide_the_objective_of_a_defeat():
    """The sample's certificates are true. Only a census may not ask about such an objective."""
    _, *lines = map(json.loads, (DATA / "hidden-objective.jsonl").read_text().splitlines())
    record = es.search(beat="evs", max_players=1).certificate.data
    record["family"]["players"] = [3, 3]
    claim = checker.check(record | {"parts": [line["certificate"] for line in lines]})
    assert "in 4, a mechanism that satisfies the axioms beats EVS in the file's own object" in claim
    assert "Each game lists its own objective" in claim


def brute_force_count(n, top, in_class):
    count = 0
    for values in product(range(top + 1), repeat=2**n - 1):
        v, pairs = (0, *values), list(product(range(2**n), repeat=2))
        if any(values) and all(v[s] <= v[s | t] for s, t in pairs):
            count += all(in_class(v, s, t) for s, t in pairs)
    return count


@pytest.mark.parametrize(
    ("name", "in_class"),
    [
        (None, lambda v, s, t: True),
        ("submodular", lambda v, s, t: v[s | t] + v[s & t] <= v[s] + v[t]),
        ("supermodular", lambda v, s, t: v[s | t] + v[s & t] >= v[s] + v[t]),
        ("subadditive", lambda v, s, t: v[s | t] <= v[s] + v[t]),
        ("superadditive", lambda v, s, t: s & t or v[s | t] >= v[s] + v[t]),
    ],
)
def test_the_checker_counts_a_class_as_brute_force_does(name, in_class):
    for n, top in [(1, 1), (1, 4), (2, 4), (3, 1), (3, 2)]:
        assert count_games(n, top, name, Work(10**6)) == brute_force_count(n, top, in_class)


def test_the_checker_finds_the_dedekind_numbers():
    """OEIS A000372."""
    counts = [count_functions(n, Work(10**6)) for n in range(7)]
    assert counts == [2, 3, 6, 20, 168, 7581, 7828354]


def test_parts_that_are_not_of_the_family_cost_nothing():
    work = Work(400_000)
    with pytest.raises(checker.Rejected, match="not of the family"):
        check_family(json.loads((DATA / "costly-family.json").read_text()), work)
    assert work.spent < 100


@pytest.mark.parametrize("spread", [None, map])
def test_all_lines_are_paid_from_one_budget(spread):
    es.census(4, workers=1, output="c.jsonl")
    text = Path("c.jsonl").read_text()

    def check(allowed):
        work = Work(0)
        work.allowed = allowed
        check_census(text, work, spread)
        return work.spent

    needed = check(10**9)
    assert check(2 * needed) == needed
    with pytest.raises(checker.Refused, match="--max-size"):
        check(needed - 1)


def test_workers_find_what_one_process_does(cli):
    es.census(4, workers=1, output="c.jsonl")
    assert cli("verify", "c.jsonl", "--workers=2") == cli("verify", "c.jsonl", "--workers=1")
    Path("c.jsonl").write_text(Path("c.jsonl").read_text().replace('sd": "2/27', 'sd": "1/27', 1))
    assert "expected_sd" in cli("verify", "c.jsonl", "--workers=2", code=1)


def test_a_census_past_the_budget_says_what_to_try(monkeypatch):
    es.census(4, output="four.jsonl")
    monkeypatch.setattr("earlyshare.checker.bookkeeping.budget.UNITS_PER_BYTE", 0)
    with pytest.raises(es.InputError, match=r"of the 28 games, so try \d+") as refusal:
        es.verify("four.jsonl", max_size=100, workers=1)
    suggested = int(str(refusal.value).split()[-1].rstrip("."))
    assert es.verify("four.jsonl", max_size=suggested).valid
