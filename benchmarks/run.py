"""Time earlyshare against the baseline. docs/benchmarks.md gives the method and the figures."""

import argparse
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import fmean, geometric_mean, stdev

from measuring import Run, measure

import earlyshare
from earlyshare.games.enumeration import all_blocks
from earlyshare.limits import MODEL_SIZE
from earlyshare.survey.jobs import Plan, run

SEED = 2026
BODIES = ("un-security-council", "eec-1973", "eec-1981", "ABCD|ABDE|ABEFG|ABCH|ABFH", "eec-1986")
LARGE_BODY = "[271;" + ",".join(str(3 + k * k // 100) for k in range(51)) + "]"
COMMANDS = (
    "census --players 6",
    "census --players 6 --axioms sf,oir,i4ea",
    "census --players 7 --blocks",
    "search --axioms sf,oir,i4ea --beat evs --objective sd --max-players 6",
    f"info {LARGE_BODY}",
    f"share {LARGE_BODY}",
)


def plain(_, values):
    import baseline

    baseline.solve([0, 0, 0, 1], 2)
    return lambda: baseline.solve(values, len(values).bit_length() - 1)


def certifying(folder, game, path=None):
    earlyshare.certify("ABC")

    def work():
        result = earlyshare.certify(game)
        assert result.verdict == "certified"
        result.certificate.save(path or folder / "certificate.json")
        return result.expected_ew, result.expected_sd

    return work


def optimizing(_, game):
    earlyshare.optimize("AB")

    def work():
        result = earlyshare.optimize(game, "sd")
        return result.status, result.lower

    return work


def verifying(_, path):
    return lambda: earlyshare.verify(path).valid


def notation(values):
    return "binary:" + ",".join(map(str, values[1:]))


def line(*cells):
    print("|", " | ".join(str(cell).replace("|", "\\|") for cell in cells), "|", flush=True)


def heading(text):
    cells = text.split(", ")
    line(*cells)
    line(*["---"] * len(cells))


def compare(sample):
    heading("Players, Games, Baseline s, MB, `certify` s, MB, Ratio, Least ratio")
    for n in (4, 5, 6):
        games = list(earlyshare.all_games(n, solvable=True))
        theirs, ours = [], []
        for game in random.Random(SEED).sample(games, min(sample, len(games))):
            values = [game.v[s] for s in range(2**n)]
            theirs.append(measure(plain, values))
            ours.append(measure(certifying, notation(values)))
            pairs = zip(theirs[-1].answer, ours[-1].answer, strict=True)
            assert all(abs(x - y) < 1e-5 for x, y in pairs)
        ratios = [a.seconds / b.seconds for a, b in zip(theirs, ours, strict=True)]
        summary = f"{geometric_mean(ratios):.0f}", f"{min(ratios):.0f}"
        line(n, len(ratios), *typical(theirs).cells(), *typical(ours).cells(), *summary)


def typical(runs):
    return Run(geometric_mean(x.seconds for x in runs), max(x.megabytes for x in runs), None)


def general(_):
    heading("Seed, Baseline s, MB, `optimize` s, MB, Ratio, Status, Baseline's error")
    for seed in range(3):
        draw, values = random.Random(seed), [0] * 64
        for s in range(1, 64):
            below = max(values[s ^ 1 << i] for i in range(6) if s >> i & 1)
            values[s] = below + 3 * s.bit_count() + draw.randint(0, 9)
        theirs, ours = measure(plain, values), measure(optimizing, notation(values))
        status, value = ours.answer
        ratio, error = theirs.seconds / ours.seconds, abs(theirs.answer[1] - value)
        line(seed, *theirs.cells(), *ours.cells(), f"{ratio:.2g}", status, f"{error:.0e}")


def bodies(_):
    heading("Game, `certify` s, MB, `verify` s, MB, Certificate MB")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "certificate.json")
        for game in BODIES:
            made, checked = measure(certifying, game, path), measure(verifying, path)
            assert checked.answer
            line(f"`{game}`", *made.cells(), *checked.cells(), f"{path.stat().st_size / 2**20:.1f}")


def commands(_):
    heading("Command, Seconds, Answer")
    for command in COMMANDS:
        start, arguments = time.perf_counter(), ["-m", "earlyshare", *command.split()]
        done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
        answer = done.stdout.split("\n\n")[1]
        seconds = f"{time.perf_counter() - start:.1f}"
        line(f"`{command.replace(LARGE_BODY, 'BODY')}`", seconds, answer[:80])


def eight(sample):
    blocks, times = list(all_blocks(8)), []
    plan = Plan(
        "evs", ("sf", "oir", "i4ea", "mos"), "local", True, "highs", None, MODEL_SIZE, False
    )
    for game in random.Random(SEED).sample(blocks, 4 * sample):
        start = time.perf_counter()
        assert run(plan, [(0, 8, game.v.minimal)])[0]["verdict"] == "certified"
        times.append(time.perf_counter() - start)
    hours, error = (
        len(blocks) / 3600 * x for x in (fmean(times), stdev(times) / len(times) ** 0.5)
    )
    heading("Eight-player blocks, Mean s, Core-hours for all, Standard error")
    line(len(times), f"{fmean(times):.2f}", f"{hours:.1f}", f"{error:.1f}")


PARTS = {part.__name__: part for part in (compare, general, bodies, commands, eight)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; by default the first two")
    parser.add_argument("--sample", type=int, default=10, help="games for each number of players")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()}")
    for name in options.parts or list(PARTS)[:2]:
        PARTS[name](options.sample)
        print()
