"""The command as a process: signals, terminals, pipes, encodings and the files that it saves."""

import json
import os
import random
import signal
import stat
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

import earlyshare as es
from earlyshare.cli.commands import GROUPS
from earlyshare.cli.display import Stages
from earlyshare.progress import listening, stage, track

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses signals and /dev/full")

COMMAND = [sys.executable, "-m", "earlyshare"]
MINE = """
import hashlib, sys, time

def announce():
    print("begun", flush=True)

def sleeping(game, order):
    announce()
    time.sleep(60)

def in_a_library(game, order):
    announce()
    hashlib.pbkdf2_hmac("sha256", b"", b"", 10**9)

def swallowing(game, order):
    try:
        sleeping(game, order)
    except KeyboardInterrupt:
        return {order[0]: 1}

def patient(game, order):
    sys.stdin.read()
    return {order[0]: 1}

def talking(game, order):
    announce()
    return {order[0]: 1}

def greedy(game, order):
    return bytes(2**60)
"""


@pytest.fixture(autouse=True)
def _users_file():
    Path("mine.py").write_text(MINE)


def start(command, **streams):
    """A test run in the background inherits a SIGINT that is ignored."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.Popen(
        command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), **pipes
    )


@pytest.mark.parametrize("function", ["sleeping", "in_a_library", "swallowing"])
def test_ctrl_c_gives_130(function):
    with start([*COMMAND, "share", "A", f"--mechanism=mine.py:{function}"]) as process:
        assert process.stdout.readline() == b"begun\n"
        process.send_signal(signal.SIGINT)
        try:
            assert b"Traceback" not in process.communicate(timeout=30)[1]
        finally:
            process.kill()
    assert process.returncode == 130


@pytest.mark.parametrize("module", ["click", "earlyshare.theory.games.game", "rich"])
def test_ctrl_c_during_an_import_gives_130(module):
    script = (
        "import runpy, signal, sys\n"
        "def hook(event, arguments):\n"
        f"    if event == 'import' and arguments[0] == {module!r}:\n"
        "        signal.raise_signal(signal.SIGINT)\n"
        "sys.addaudithook(hook)\n"
        "runpy.run_module('earlyshare', run_name='__main__')"
    )
    process = start([sys.executable, "-c", script, "info", "AB"])
    assert b"Traceback" not in process.communicate()[1]
    assert process.returncode == 130


@pytest.mark.parametrize("arguments", [["info", "AB"], ["--help"]])
def test_lost_output_is_not_a_refutation(arguments):
    with open("/dev/full", "w") as full:
        done = subprocess.run([*COMMAND, *arguments], stdout=full, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1)
    assert b"No space left" in done.stderr
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, *arguments], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_a_lost_message_keeps_its_exit_code():
    with open("/dev/full", "w") as full:
        assert subprocess.run([*COMMAND, "info", "lex:1,2"], stderr=full).returncode == 2


def test_a_defect_is_not_a_refutation():
    script = (
        "import earlyshare.questions.info; earlyshare.questions.info.load_game = None\n"
        "from earlyshare.__main__ import start; start()"
    )
    done = subprocess.run([sys.executable, "-c", script, "info", "AB"], capture_output=True)
    assert done.returncode == 70
    assert b"TypeError" in done.stderr


def test_running_out_of_memory(cli):
    assert "Out of memory" in cli("share", "A", "--mechanism=mine.py:greedy", code=2)


def test_latex_is_utf_8_in_any_locale():
    command = [*COMMAND, "info", "Ζωή&Łukasz|Ζωή&Bob", "--latex"]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    assert "Ζωή, {\\L}ukasz".encode() in subprocess.check_output(command, env=environment)


def test_a_users_print_stays_out_of_the_json(cli):
    assert cli("share", "A", "--mechanism=mine.py:talking", "--json")["shares"] == {"A": "1"}


def test_a_terminal_shows_progress_while_the_json_stays_clean():
    screen, terminal = os.openpty()
    process = start(
        [*COMMAND, "audit", "A", "--mechanism=mine.py:patient", "--json"],
        stdin=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
    )
    os.close(terminal)
    shown = b""
    while b"0:00:0" not in shown:
        shown += os.read(screen, 1000)
    assert b"0:00:00" not in shown
    assert json.loads(process.communicate()[0])["ok"]
    os.close(screen)


def test_an_inner_stage_does_not_replace_the_outer_one():
    stages, lines = Stages(), []
    with listening(stages):
        for _ in track("Games", "ab"):
            for _ in track("Orders", range(1200)):
                lines.append(": ".join(map(str, stages.current())))
                break
            lines.append(": ".join(map(str, stages.current())))
        stage("Checking")
    assert lines[2:] == ["Games 1/2: Orders 0/1,200", "Games 1/2"]
    assert list(map(str, stages.current())) == ["Checking"]


@pytest.mark.parametrize("place", ["/dev/full", "/proc/c.json", "x" * 300, "new/", ".", "t.json"])
def test_a_bad_destination_is_refused_before_the_work(cli, place):
    arguments = ["--mechanism=mine.py:talking", "--output=t.json", f"--certificate={place}"]
    assert cli("certify", "A", *arguments, code=2).startswith("Error")
    assert os.listdir() == ["mine.py"]


def test_saving_keeps_a_mode_and_a_link():
    Path("c.json").touch(0o600)
    Path("link.json").symlink_to("c.json")
    es.certify("AB", certificate="link.json")
    assert stat.S_IMODE(os.stat("c.json").st_mode) == 0o600
    assert es.verify("c.json").valid


def test_one_failed_save_stops_no_other_and_keeps_the_answer():
    def removing_the_folder(game, order, x):
        if os.path.isdir("gone"):
            os.rmdir("gone")

    os.mkdir("gone")
    with pytest.raises(es.InputError, match=r"gone/c\.json") as caught:
        es.optimize("A", axioms=[removing_the_folder], certificate="gone/c.json", output="t.json")
    assert caught.value.result.status == "optimal"
    assert es.audit("A", mechanism="t.json").ok


def test_a_number_too_long_for_python_is_printed_whole():
    draw, values = random.Random(1), []
    for coalition in range(1, 2**7):
        values.append(coalition + Fraction(1, draw.randrange(10**60)))
    result = es.info("binary:" + ",".join(map(str, values)))
    numerator, denominator = result.to_json()["shapley"]["A"].split("/")
    assert len(denominator) > 4300
    assert Fraction(int(Decimal(numerator)), int(Decimal(denominator))) == result.shapley["A"]


def test_help_groups_the_commands_and_lists_the_games(cli):
    text = cli("--help")
    for heading, commands in GROUPS.items():
        section = text.partition(f"\n{heading}:\n")[2].partition("\n\n")[0]
        assert all(f"  {command.name} " in section for command in commands)
    forms = ["airport:", "bankruptcy:", "glove:", "edges:", "reach:", "connect:", "tree:", ".xlsx"]
    assert all(form in text for form in forms)


@pytest.mark.parametrize(
    "arguments",
    [
        ["design"],
        ["census", "--players=4"],
        ["implications"],
        ["info", Path(__file__).parents[1] / "stored/1.1/weights.xlsx"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_too_little_memory_to_load_numpy_is_no_verdict(arguments):
    limited = ["sh", "-c", 'ulimit -v 204800; exec "$@"', "sh", *COMMAND, *arguments]
    done = subprocess.run(limited, capture_output=True, text=True)
    assert (done.returncode, "Out of memory" in done.stderr) == (2, True)


def test_a_refusal_suggests_only_a_size_that_can_be_had(cli):
    assert "too large for any" in cli("optimize", "ABCDEFGHIJKLMNOP", "--literal", code=2)
    advice = cli("optimize", "ABC", "--literal", "--max-size=5", code=2)
    size = advice.partition("--max-size ")[2].split()[0]
    assert "Optimal" in cli("optimize", "ABC", "--literal", "--max-size", size)
