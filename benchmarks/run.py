"""Time earlyshare against the baseline. docs/benchmarks.md gives the method and the figures."""

import argparse
import os
import shlex
import tempfile
from pathlib import Path
from statistics import geometric_mean

from games import notation, solvable_games
from general_games import audit, conflicts, eight_general, general, laws, scs, worst
from measuring import CPU_TIME, Run, measure, quickest
from tables import heading, line, ratio, rounded
from tasks import certifying, commanding, plain, verifying
from theorems import coq, regions, theorems

SEVEN = ("ABCD|ABEF|ABCG", "ABCD|ABDE|ABEFG")
BODIES = ("un-security-council", "eec-1973", "eec-1981", "ABCD|ABDE|ABEFG|ABCH|ABFH", "eec-1986")
LARGE_BODY = "[271;" + ",".join(str(3 + k * k // 100) for k in range(51)) + "]"
SPLIT = shlex.quote(f"{Path(__file__).with_name('restated.py')}:my_evs")
COMMANDS = (
    "census --players 6",
    "search --axioms sf,oir,i4ea --beat evs --objective sd --max-players 6",
    "design --max-players 5",
    "relax european-parliament-2004",
    f"info {LARGE_BODY}",
    f"certify {LARGE_BODY}",
)
CENSUSES = ("census --players 6 --axioms sf,oir,i4ea", "census --players 6 --worst")


def typical(runs):
    return Run(geometric_mean(x.seconds for x in runs), max(x.megabytes for x in runs), 0, None)


def ratios(runs, others):
    return [a.seconds / b.seconds for a, b in zip(runs, others, strict=True)]


def compare(sample):
    heading("Players, Games, Baseline s, MB, `certify` s, MB, Ratio, Least ratio")
    for n in (4, 5, 6):
        theirs, ours = [], []
        for values in solvable_games(n, sample):
            theirs.append(measure(plain, values))
            ours.append(measure(certifying, notation(values)))
            pairs = zip(theirs[-1].answer, ours[-1].answer, strict=True)
            assert all(abs(x - y) < 1e-5 for x, y in pairs)
        each = ratios(theirs, ours)
        summary = rounded(geometric_mean(each)), rounded(min(each))
        line(n, len(each), *typical(theirs).cells(), *typical(ours).cells(), *summary)


def axiom(sample):
    heading("Players, MOS, `certify` s, MB, Times the built-in, At most")
    for n, games in ((6, list(map(notation, solvable_games(6, sample)))), (7, SEVEN)):
        runs = {"built in": [], "restated": [], "anonymous": []}
        for game in games:
            for mos, measured in runs.items():
                measured.append(quickest(certifying, game, mos))
        for mos, measured in runs.items():
            assert [x.answer for x in measured] == [x.answer for x in runs["built in"]]
            each = ratios(measured, runs["built in"])
            summary = rounded(geometric_mean(each)), rounded(max(each))
            line(n, mos, *typical(measured).cells(), *summary)


def split(_):
    heading("Work, `evs` s, MB, `@split` s, MB, Times the built-in")
    body = "un-security-council"
    pairs = {
        f"`certify` on `{body}`": [(certifying, body), (certifying, body, "built in", "restated")]
    }
    for command in (f"certify {body}", "census --players 7 --blocks"):
        both = [(commanding, command), (commanding, f"{command} --mechanism {SPLIT}")]
        pairs[f"`earlyshare {command}`"] = both
    for work, both in pairs.items():
        ours, hers = (quickest(*task) for task in both)
        assert not isinstance(hers.answer, str) or hers.answer.startswith("Certified")
        line(work, *ours.cells(), *hers.cells(), ratio(hers, ours))


def bodies(_):
    heading("Game, `certify` s, MB, `verify` s, MB, Certificate kB")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "certificate.json")
        for game in BODIES:
            made = measure(certifying, game, "built in", "built in", path)
            checked = measure(verifying, path)
            assert checked.answer
            line(f"`{game}`", *made.cells(), *checked.cells(), f"{path.stat().st_size / 1000:.0f}")


def commands(_):
    _whole_commands(COMMANDS)


def censuses(_):
    _whole_commands(CENSUSES)


def eight(_):
    _whole_commands(["census --players 8 --blocks"])


def _whole_commands(listed):
    heading("Command, Seconds, MB, Core-seconds, Answer")
    for command in listed:
        run, shown = measure(commanding, command), command.replace(LARGE_BODY, "BODY")
        line(f"`{shown}`", *run.cells(), f"{run.child_seconds:.3g}", run.answer[:80])


USUAL = (compare, general, scs, worst, conflicts, laws, audit, axiom, split, bodies, theorems)
USUAL += (coq, regions, commands)
PARTS = {part.__name__: part for part in (*USUAL, censuses, eight, eight_general)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    which = f"of {', '.join(PARTS)}; by default all but the last three, which are long"
    parser.add_argument("parts", nargs="*", help=which)
    parser.add_argument("--sample", type=int, default=10, help="games for each number of players")
    parser.add_argument("--cpu", action="store_true", help="processor time, for a busy machine")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()}")
    if options.cpu:
        os.environ[CPU_TIME] = "1"
    for part in [PARTS[name] for name in options.parts] or USUAL:
        print(f"## {part.__name__}\n")
        part(options.sample)
        print()
