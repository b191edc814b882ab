import csv
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import earlyshare as es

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
    [{"players": 2}, {"mechanism": "rfc"}, {"axioms": "sf"}, {"scope": "grand"}, {"blocks": True}],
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
    os.killpg(first.pid, stop)
    assert b"Traceback" not in first.communicate()[1]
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


def test_dask_with_one_of_two_workers_killed_midway():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "n_workers": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        command += ["--no-nanny", "--no-dashboard", "--nthreads=1", "--host=127.0.0.1"]
        command += ["--dashboard-address=127.0.0.1:0"]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            client.wait_for_workers(2, timeout=120)
            result = es.census(
                5,
                output="r.jsonl",
                scheduler=cluster.scheduler_address,
                progress=lambda done, _: done >= 20 and workers[0].kill(),
            )
            assert workers[0].wait() == -signal.SIGKILL
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert counts(result) == FIVE
    assert numbers("r.jsonl") == list(range(208))
    assert es.verify("r.jsonl").valid
