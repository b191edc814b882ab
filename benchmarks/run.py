"""Time earlyshare against the baseline. docs/benchmarks.md gives the method and the figures."""

import argparse
import multiprocessing
import random
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean, geometric_mean

import earlyshare
from earlyshare.games.enumeration import _tables, all_blocks
from earlyshare.survey.jobs import Plan, run

SEED = 2026
BODIES = ("un-security-council", "eec-1973", "eec-1981", "ABCD|ABDE|ABEFG|ABCH|ABFH", "eec-1986")


def measure(task, *arguments):
    """Seconds, peak MB and the answer, from a fresh process whose imports are already done."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, task, *arguments).result()


def _measure(task, *arguments):
    with tempfile.TemporaryDirectory() as folder:
        work = task(Path(folder), *arguments)
        start = time.perf_counter()
        answer = work()
        seconds = time.perf_counter() - start
    return seconds, _peak_megabytes(), answer


def _peak_megabytes():
    # On Linux, getrusage would include the peak of the process that started this one.
    if sys.platform == "linux":
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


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
        return result.status, result.lower, result.upper

    return work


def verifying(_, path):
    return lambda: earlyshare.verify(path).valid


def notation(values):
    return "binary:" + ",".join(map(str, values[1:]))


def values_of(game):
    players = list(enumerate(game.players))
    return [
        int(game.value([x for i, x in players if s >> i & 1])) for s in range(2 ** len(players))
    ]


def compare(sample):
    print(
        "| Players | Games | Baseline s | Baseline MB | `certify` s | `certify` MB | Ratio | Least ratio |"
    )
    print("|---" * 8 + "|")
    for n in (4, 5, 6):
        games = list(earlyshare.all_games(n, solvable=True))
        games = random.Random(SEED).sample(games, min(sample, len(games)))
        runs = [
            (measure(plain, v), measure(certifying, notation(v))) for v in map(values_of, games)
        ]
        for theirs, ours in runs:
            assert all(abs(x - y) < 1e-5 for x, y in zip(theirs[2], ours[2], strict=True))
        sides = [
            (geometric_mean(x[0] for x in side), max(x[1] for x in side))
            for side in zip(*runs, strict=True)
        ]
        ratios = [theirs[0] / ours[0] for theirs, ours in runs]
        cells = " | ".join(f"{seconds:.3g} | {peak:.0f}" for seconds, peak in sides)
        print(
            f"| {n} | {len(games)} | {cells} | {geometric_mean(ratios):.0f} | {min(ratios):.0f} |"
        )


def general_game(seed):
    """Six players, no two alike. Positive dividends keep the axioms feasible."""
    draw = random.Random(seed)
    dividends = [0, *(draw.randint(0, 9) for _ in range(63))]
    return [sum(x for t, x in enumerate(dividends) if t & s == t) for s in range(64)]


def general(_):
    values = general_game(SEED)
    theirs, ours = measure(plain, values), measure(optimizing, notation(values))
    status, lower, upper = ours[2]
    assert abs(theirs[2][1] - lower) < 1e-4 * (1 + lower)
    print(
        "| Baseline s | Baseline MB | `optimize` s | `optimize` MB | Ratio | Status | Width of bounds |"
    )
    print("|---" * 7 + "|")
    cells = " | ".join(f"{seconds:.3g} | {peak:.0f}" for seconds, peak, _ in (theirs, ours))
    print(f"| {cells} | {theirs[0] / ours[0]:.2g} | {status} | {float(upper - lower):.1g} |")


def bodies(_):
    print("| Game | `certify` s | MB | `verify` s | MB | Certificate MB |\n" + "|---" * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "certificate.json")
        for game in BODIES:
            made, checked = measure(certifying, game, path), measure(verifying, path)
            assert checked[2]
            cells = " | ".join(
                f"{seconds:.1f} | {peak:.0f}" for seconds, peak, _ in (made, checked)
            )
            name = game.replace("|", "\\|")
            print(f"| `{name}` | {cells} | {path.stat().st_size / 2**20:.1f} |")


def classes(_):
    three = "sf,oir,i4ea"
    questions = {
        "census --players 6": lambda: earlyshare.census(6),
        f"census --players 6 --axioms {three}": lambda: earlyshare.census(6, axioms=three),
        "census --players 7 --blocks": lambda: earlyshare.census(7, blocks=True),
        f"search --axioms {three} --beat evs --objective sd --max-players 6": lambda: (
            earlyshare.search(axioms=three, beat="evs", objective="sd", max_players=6)
        ),
    }
    print("| Command | Seconds | Result |\n|---|---|---|")
    for command, ask in questions.items():
        _tables.cache_clear()
        start = time.perf_counter()
        result = ask().to_json()
        keys = ("certified", "refuted", "infeasible", "undecided", "sd_beaten", "game")
        facts = ", ".join(f"{key} {result[key]}" for key in keys if result.get(key))
        print(
            f"| `{command}` | {time.perf_counter() - start:.0f} |", facts.replace("|", "\\|"), "|"
        )


def eight(sample):
    blocks, times = list(all_blocks(8)), []
    plan = Plan("evs", ("sf", "oir", "i4ea", "mos"), "local", True, "highs", None, 400_000, False)
    for game in random.Random(SEED).sample(blocks, 3 * sample):
        start = time.perf_counter()
        assert run(plan, [(0, 8, game.v.minimal)])[0]["verdict"] == "certified"
        times.append(time.perf_counter() - start)
    hours = fmean(times) * len(blocks) / 3600
    print(
        f"{len(times)} eight-player blocks took {fmean(times):.1f} s each: {hours:.0f} core-hours for all."
    )


PARTS = {part.__name__: part for part in (compare, general, bodies, classes, eight)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", help=f"any of {', '.join(PARTS)}; default: the first two"
    )
    parser.add_argument("--sample", type=int, default=10, help="games for each number of players")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()}")
    sys.stdout.reconfigure(line_buffering=True)
    for name in options.parts or list(PARTS)[:2]:
        PARTS[name](options.sample)
        print()
