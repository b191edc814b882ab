"""Time earlyshare against the baseline. docs/benchmarks.md gives the method and the figures."""

import argparse
import random
import tempfile
from pathlib import Path
from statistics import geometric_mean

from measuring import Run, measure, quickest
from tasks import auditing, certifying, commanding, optimizing, plain, verifying

import earlyshare

SEED = 2026
GAP = "1e-9"
SEVEN = ("ABCD|ABEF|ABCG", "ABCD|ABDE|ABEFG")
BODIES = ("un-security-council", "eec-1973", "eec-1981", "ABCD|ABDE|ABEFG|ABCH|ABFH", "eec-1986")
LARGE_BODY = "[271;" + ",".join(str(3 + k * k // 100) for k in range(51)) + "]"
SPLIT = f"{Path(__file__).with_name('restated.py')}:my_evs"
COMMANDS = (
    "census --players 6",
    "census --players 6 --axioms sf,oir,i4ea",
    "search --axioms sf,oir,i4ea --beat evs --objective sd --max-players 6",
    "census --players 6 --worst",
    "design --max-players 5",
    "relax european-parliament-2004",
    f"info {LARGE_BODY}",
    f"certify {LARGE_BODY}",
)


def notation(values):
    return "binary:" + ",".join(map(str, values[1:]))


def solvable_games(n, sample):
    """Each as the list of its values."""
    games = list(earlyshare.all_games(n, solvable=True))
    chosen = random.Random(SEED).sample(games, min(sample, len(games)))
    return [[game.v[s] for s in range(2**n)] for game in chosen]


def general_game(n, seed):
    draw, values = random.Random(seed), [0] * 2**n
    for s in range(1, 2**n):
        below = max(values[s ^ 1 << i] for i in range(n) if s >> i & 1)
        values[s] = below + 3 * s.bit_count() + draw.randint(0, 9)
    return values


def line(*cells):
    print("|", " | ".join(str(cell).replace("|", "\\|") for cell in cells), "|", flush=True)


def heading(text):
    cells = text.split(", ")
    line(*cells)
    line(*["---"] * len(cells))


def typical(runs):
    return Run(geometric_mean(x.seconds for x in runs), max(x.megabytes for x in runs), 0, None)


def ratios(runs, others):
    return [a.seconds / b.seconds for a, b in zip(runs, others, strict=True)]


def rounded(ratio):
    return f"{ratio:,.0f}" if ratio >= 10 else f"{ratio:.1f}"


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
        line(work, *ours.cells(), *hers.cells(), rounded(hers.seconds / ours.seconds))


def general(_):
    heading("Seed, Baseline s, MB, Its error, Exact s, MB, Ratio, `--gap` s, MB, Ratio")
    for seed in range(3):
        values = general_game(6, seed)
        theirs, exact = measure(plain, values), measure(optimizing, notation(values))
        bounded = measure(optimizing, notation(values), GAP)
        assert exact.answer[0] == "optimal"
        assert bounded.answer[0] in ("optimal", "bounded")
        error = f"{abs(theirs.answer[1] - exact.answer[1]):.0e}"
        ours = ((*x.cells(), rounded(theirs.seconds / x.seconds)) for x in (exact, bounded))
        line(seed, *theirs.cells(), error, *(cell for cells in ours for cell in cells))


def seven(_):
    heading("Seed, `optimize --gap` s, MB, Status, `audit` s, MB")
    for seed in range(2):
        game = notation(general_game(7, seed))
        bounded = measure(optimizing, game, GAP)
        line(seed, *bounded.cells(), bounded.answer[0], *measure(auditing, game).cells())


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
    heading("Command, Seconds, MB, Answer")
    for command in COMMANDS:
        run = measure(commanding, command)
        line(f"`{command.replace(LARGE_BODY, 'BODY')}`", *run.cells(), run.answer[:80])


def eight(_):
    heading("Command, Seconds, MB, Core-hours, Answer")
    run = measure(commanding, command := "census --players 8 --blocks")
    line(f"`{command}`", *run.cells(), f"{run.child_seconds / 3600:.2f}", run.answer[:80])


PARTS = {x.__name__: x for x in (compare, general, axiom, split, seven, bodies, commands, eight)}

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
