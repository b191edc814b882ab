import csv
import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import definitions as d
import pytest
import z3
from exact_solver import z3_model

import earlyshare as es
from earlyshare.progress import listening
from earlyshare.questions.census import parallel

FIVE = (208, 56, 56, 0, 152, 0)
SLOW = """
import time, earlyshare
def slow(game, order):
    time.sleep(0.002)
    return earlyshare.share(game, order).shares if game.value(order) else {}
"""


def counts(result):
    keys = ("games", "solvable", "certified", "refuted", "infeasible", "undecided")
    return tuple(getattr(result, key) for key in keys)


def numbers(path):
    return sorted(json.loads(line)["number"] for line in Path(path).read_text().splitlines()[1:])


def test_five_players_in_a_pool():
    assert counts(es.census(5, output="r.jsonl", workers=2)) == FIVE
    claim = es.verify("r.jsonl").claim
    assert "all 208 monotone 0-1 games on 5 players" in claim
    assert "in 56, EVS satisfies the axioms" in claim


def test_without_mos_sd_is_never_beaten_on_five_players():
    result = es.census(5, axioms="sf,oir,i4ea", workers=1)
    assert (result.verdict, result.sd_beaten) == ("refuted", 0)
    assert result.ew_beaten == result.refuted > 0


def test_blocks_cover_every_solvable_game():
    result = es.census(6, blocks=True, output="b.jsonl", workers=1)
    # The 30 monotone functions of four players, less the zero function.
    assert (result.verdict, result.blocks) == ("certified", 29)
    assert "all solvable monotone 0-1 games on 1 to 6 players" in es.verify("b.jsonl").claim
    lines = Path("b.jsonl").read_text().splitlines(keepends=True)
    Path("b.jsonl").write_text("".join(lines[:5] + lines[6:]))
    assert "missing" in es.verify("b.jsonl").reason


def test_blocks_do_not_certify_what_is_false():
    assert es.census(4, blocks=True, mechanism="rfc").verdict == "refuted"
    assert es.census(4, blocks=True, axioms="sf,oir,i4ea").verdict == "refuted"
    with pytest.raises(es.InputError, match="Leave out --blocks"):
        es.census(4, blocks=True, scope="grand")


@pytest.mark.parametrize("name", ["r.jsonl", "r.csv"])
def test_resuming_from_any_cut(name):
    es.census(3, output=name)
    whole = Path(name).read_bytes()
    for length in [*range(0, len(whole), len(whole) // 23), len(whole) - 1]:
        Path(name).write_bytes(whole[:length])
        result = es.census(3, output=name)
        assert counts(result) == (8, 7, 7, 0, 1, 0)
        assert result.resumed == max(0, whole[:length].count(b"\n") - 1)
        assert Path(name).read_bytes() == whole


def test_results_verify_after_another_program_has_rewritten_them():
    es.census(3, workers=1, output="c.jsonl")
    lines = map(json.loads, Path("c.jsonl").read_text().splitlines())
    tight = {"separators": (",", ":")}
    backwards = (json.dumps(dict(reversed(line.items())), **tight) for line in lines)
    Path("c.jsonl").write_bytes("\r\n".join(backwards).encode())
    assert "all 8 monotone 0-1 games" in es.verify("c.jsonl").claim


def test_csv_is_a_plain_table():
    es.census(4, output="r.csv")
    with open("r.csv", newline="") as file:
        rows = {row["game"]: row for row in csv.DictReader(file)}
    assert len(rows) == 28
    assert (rows["ABC|ABD"]["expected_ew"], rows["ABC|ABD"]["expected_sd"]) == ("13/36", "2/27")


@pytest.mark.parametrize("name", ["r.jsonl", "r.csv"])
@pytest.mark.parametrize(
    "other",
    [
        *({"players": 2}, {"mechanism": "rfc"}, {"axioms": "sf"}, {"scope": "grand"}),
        *({"blocks": True}, {"ask": "audit"}, {"worst": True}, {"max_value": 2}),
        *({"class_": "submodular"}, {"axioms": "sf,oir,i4ea~1/2,mos"}),
    ],
)
def test_settings_are_never_mixed(name, other):
    es.census(3, output=name)
    before = Path(name).read_bytes()
    with pytest.raises(es.InputError, match="other settings"):
        es.census(**{"players": 3} | other, output=name)
    assert Path(name).read_bytes() == before


def test_a_file_of_something_else_is_left_alone():
    Path("r.jsonl").write_text("my notes")
    with pytest.raises(es.InputError, match="left alone"):
        es.census(2, output="r.jsonl")
    assert Path("r.jsonl").read_text() == "my notes"


def test_undecided_games_are_tried_again():
    assert es.census(3, output="r.jsonl", time_limit=0).undecided == 8
    assert not es.verify("r.jsonl").valid
    assert counts(es.census(3, output="r.jsonl")) == (8, 7, 7, 0, 1, 0)
    assert es.verify("r.jsonl").valid


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_the_same_command_resumes_after_a_signal(stop):
    Path("mine.py").write_text(SLOW)
    command = [sys.executable, "-m", "earlyshare", "census", "--players=4", "--workers=2"]
    command += ["--mechanism=mine.py:slow", "--output=r.jsonl", "--json"]
    # A test run in the background inherits a SIGINT that is ignored.
    first = subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while first.poll() is None and (
        not os.path.exists("r.jsonl") or Path("r.jsonl").read_text().count("\n") < 4
    ):
        time.sleep(0.01)
    (os.killpg if stop == signal.SIGINT else os.kill)(first.pid, stop)
    # The workers share this pipe, so it closes only once none is left.
    assert b"Traceback" not in first.communicate(timeout=60)[1]
    assert first.returncode == (130 if stop == signal.SIGINT else -stop)
    result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert (result["certified"], result["infeasible"]) == (17, 11)
    assert 3 <= result["resumed"] < 28
    assert numbers("r.jsonl") == list(range(28))
    Path("mine.py").write_text(SLOW.replace("0.002", "0"))
    assert b"code has changed" in subprocess.run(command, capture_output=True).stderr


def dying_once(marker):
    def evs(game, order):
        if len(order) == 4 and not marker.exists():
            marker.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return es.share(game, order).shares if game.value(order) else {}

    return evs


def test_a_dead_worker_loses_nothing(tmp_path):
    result = es.census(4, mechanism=dying_once(tmp_path / "died"), output="r.jsonl", workers=2)
    assert Path("died").exists()
    assert counts(result) == (28, 17, 17, 0, 11, 0)
    assert numbers("r.jsonl") == list(range(28))


@contextmanager
def dask_cluster(workers, **environment):
    """A scheduler's address, and its workers' processes."""
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "n_workers": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as local, distributed.Client(local) as client:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", local.scheduler_address]
        command += ["--no-nanny", "--no-dashboard", "--nthreads=1", "--host=127.0.0.1"]
        command += ["--dashboard-address=127.0.0.1:0"]
        quiet = {"stderr": subprocess.DEVNULL, "env": os.environ | environment}
        processes = [subprocess.Popen(command, **quiet) for _ in range(workers)]
        try:
            if workers:
                client.wait_for_workers(workers, timeout=120)
            yield local.scheduler_address, processes
        finally:
            for process in processes:
                process.kill()
                process.wait()


def test_dask_with_one_of_two_workers_killed_midway():
    with dask_cluster(2) as (address, workers):
        result = es.census(
            5,
            output="r.jsonl",
            scheduler=address,
            progress=lambda done, _: done >= 20 and workers[0].kill(),
        )
        assert workers[0].wait() == -signal.SIGKILL
    assert counts(result) == FIVE
    assert numbers("r.jsonl") == list(range(208))
    assert es.verify("r.jsonl").valid


def test_dask_without_workers_says_so(monkeypatch):
    monkeypatch.setattr(parallel, "WORKER_SECONDS", 0)
    with dask_cluster(0) as (address, _), pytest.raises(es.InputError, match="has no workers"):
        es.census(2, scheduler=address)


def test_dask_workers_with_another_earlyshare_or_none_say_so():
    # Ahead on the worker's path stands another package of that name, and then a blank.
    Path("other/earlyshare").mkdir(parents=True)
    Path("other/earlyshare/__init__.py").touch()
    with dask_cluster(1, PYTHONPATH="other") as (address, _):
        with pytest.raises(es.InputError, match=r"A Dask worker has .*source e3b0c442.*, but this"):
            es.census(2, scheduler=address)
        with pytest.importorskip("distributed").Client(address) as client:
            client.run(exec, "import sys; sys.modules['earlyshare'] = None")
        with pytest.raises(es.InputError, match="A Dask worker has no earlyshare"):
            es.census(2, scheduler=address)


@pytest.mark.parametrize(
    ("name", "games", "feasible"),
    [
        ("submodular", 96, 96),
        ("supermodular", 96, 96),
        ("subadditive", 129, 129),
        ("superadditive", 209, 193),
    ],
)
def test_on_which_classes_a_mechanism_exists(cli, name, games, feasible):
    """The counts are from an independent program."""
    flags = f"--players 3 --max-value 4 --ask exists --axioms sf,oir,i4ea --class {name}".split()
    result = cli("census", *flags, "--workers=1", "--json", code=int(feasible < games))
    assert (result["games"], result["feasible"]) == (games, feasible)
    assert result["first_failure"] == ("AB|AC" if feasible < games else None)


@pytest.mark.parametrize(("cost", "scope"), [(False, "local"), (True, "local"), (False, "grand")])
def test_existence_agrees_with_an_exact_solver(cost, scope):
    axioms = ["sf", "oir", "i4ea", "ir"]
    es.census(3, ask="exists", axioms=axioms, scope=scope, cost=cost, output="r.jsonl")
    for line in map(json.loads, Path("r.jsonl").read_text().splitlines()[1:]):
        solver, _ = z3_model(d.values(es.load_game(line["game"], players=3)), axioms, scope, cost)
        assert (line["verdict"] == "feasible") == (solver.check() == z3.sat)


def test_an_audit_names_its_first_failure(cli):
    """EVS is feasible on the solvable games, and nothing is on the others."""
    result = cli("census", "--players=4", "--ask=audit", "--json", code=1)
    assert (result["passed"], result["failed"], result["broken"]) == (17, 11, 11)
    text = cli("census", "--players=3", "--ask=audit", code=1)
    assert "First failure: AB|AC, on 3 players, where EVS breaks i4ea." in text


def test_with_slack_the_unsolvable_game_has_a_mechanism():
    """An independent program finds that AB|AC needs 1/2."""
    assert es.census(3, ask="exists", axioms="sf,oir,i4ea~1/2").verdict == "certified"
    assert es.census(3, ask="exists", axioms="sf,oir,i4ea~49/100").first_failure == "AB|AC"
    result = es.census(3, ask="audit", axioms="i4ea~49/100")
    assert result.first_failure_reason.endswith("breaks i4ea~49/100")


def test_refutations_are_counted_by_their_cause():
    """To take one's marginal contribution rewards delay wherever two players are critical."""
    result = es.census(2, mechanism="marginal")
    assert (result.refuted, result.broken, result.first_failure) == (1, 1, "AB")
    result = es.census(2, mechanism="rfc", worst=True)
    assert (result.broken, result.ew_beaten, result.sd_beaten) == (0, 1, 1)


def test_a_users_class(cli):
    Path("mine.py").write_text("def tight(game):\n    return not game.null_players()\n")
    command = ["census", "--players=3", "--class=mine.py:tight", "--output=r.jsonl"]
    # The 8 games, less the 3 that two players have.
    assert cli(*command, "--json")["games"] == 5
    Path("mine.py").write_text("def tight(game):\n    return bool(game.null_players())\n")
    assert "code has changed" in cli(*command, code=2)


@pytest.mark.parametrize(
    ("question", "message"),
    [
        ({"ask": "best"}, "Unknown question"),
        ({"ask": "exists", "mechanism": "rfc"}, "Leave out --mechanism"),
        ({"ask": "audit", "worst": True}, "--worst goes with"),
        ({"blocks": True, "worst": True}, "--blocks or --worst"),
        ({"blocks": True, "class_": "submodular"}, "--blocks or --class"),
        ({"blocks": True, "axioms": "sf~1/9,oir"}, "without slack"),
        ({"cost": True}, "only for values"),
        ({"class_": "convex"}, "Unknown class"),
        ({"class_": lambda game: False}, "None of the games"),
        ({"class_": lambda game: None}, "Return True or False"),
        ({"class_": lambda game: 1 / 0}, "raised ZeroDivisionError"),
        ({"max_value": 13}, "200,000 games.*values up to 12"),
    ],
)
def test_a_bad_question_writes_no_file(question, message):
    with pytest.raises(es.InputError, match=message):
        es.census(3, **question, output="r.jsonl")
    assert not Path("r.jsonl").exists()


def test_long_questions_tell_their_progress():
    stages = set()
    with listening(lambda name, done, total: stages.add((name, total))):
        es.census(4, ask="audit", output="r.jsonl")
        es.verify("r.jsonl", workers=1)
        es.implications(axioms="sf,oir", max_players=2)
    assert stages >= {("Census", 28), ("Implications", 4), ("Searching the games", 3)}
    assert any(name == "Checking the games, in batches" and total for name, total in stages)
