"""Theorems for every number of players, and regions, as whole commands."""

import shlex
import string
import tempfile
from itertools import combinations
from pathlib import Path

from measuring import measure, quickest
from tables import heading, line, ratio
from tasks import checking_with_coq, commanding, landlords_hull

YARDSTICK = "certify un-security-council"


def last(part):
    """The rule in which the marginal player gets this, and the others share the rest equally."""
    return f"formula:{part} if rank == critical else (1 - ({part}))/(critical - 1)"


RULES = {
    "CAPPED": last("min(1/critical, 1/minimal + t)"),
    "CAPPED_AT": last("min(1/critical, 1/minimal + 123456789/1000000000)"),
    "PREMIUM": "formula:1/(minimal + 1) if rank == critical"
    " else (2 if rank == 1 else 1)*minimal/(critical*(minimal + 1))",
    "PLUS": last("1/(minimal + a)"),
    "MINUS": last("1/(minimal - a)"),
    "MIXED": last("(1 - a)/minimal + a/critical"),
}
# FOUR stands for the default axioms. Each command has the verdict that is expected of it.
THEOREMS = {
    "prove": "Certified",
    "prove --mechanism CAPPED --axioms sf,oir,i4ea~t,mos": "Certified",
    "prove --mechanism CAPPED_AT --axioms sf,oir,i4ea~0.123456789,mos": "Certified",
    "prove --mechanism wvs --objective none": "Certified",
    "prove --axioms 'FOUR,formula:part >= 1/arrived'": "Certified",
    "prove --axioms FOUR,participation": "Certified",
    "prove --axioms 'FOUR,formula:part >= 1/(2*critical)'": "Certified",
    "prove --axioms 'FOUR,formula:3*last >= first'": "Certified",
    "prove --axioms 'FOUR,formula:3*last >= 2*first'": "Certified",
    "prove --axioms 'FOUR,formula:part >= c/critical' --where '0 < c <= 1'": "Certified",
    "prove --axioms 'FOUR,formula:first >= 2*last'": "Refuted",
    "prove --axioms 'FOUR,formula:first >= 2*last' --mechanism PREMIUM --objective ew": "Certified",
    "prove --axioms 'FOUR,formula:first >= 2*last' --mechanism PREMIUM": "Refuted",
    "prove --axioms FOUR,participation --mechanism rfc": "Refuted",
    "prove --mechanism PLUS --objective none": "Certified",
    "prove --mechanism MINUS --objective none --where 'a <= 1'": "Refuted",
    "prove --mechanism MIXED --objective none --axioms sf,oir,i4ea~t,mos "
    "--where 'a <= 1, 2*t >= a'": "Certified",
    "prove --mechanism MIXED --objective none --axioms sf,oir,i4ea~t,mos "
    "--where 'a <= 1, 3*t >= a'": "Refuted",
    "certify ABCD|ABEF|ABCG": "Certified",
    "certify ABCD|ABEF|ABCG --axioms 'FOUR,formula:part >= 1/arrived'": "Certified",
    "certify eu-1995": "Certified",
    "certify eu-nice": "Certified",
    "certify eu-nice --axioms 'FOUR,formula:part >= 1/arrived'": "Certified",
    "relax us-electoral-college-2024": "Optimal",
}
FOR_COQ = (
    "paper",
    "prove",
    "prove --axioms 'FOUR,formula:part >= c/critical' --where '0 < c <= 1'",
    "prove --axioms 'FOUR,formula:first >= 2*last' --mechanism PREMIUM --objective ew",
)
REGIONS = (
    "region --players 3",
    "region --players 4 --class supermodular",
    "region AB|ACD|BCE --axioms sf~s,oir~u,i4ea~t,mos",
    "region landlord-8.csv",
    "region landlord-5.csv",
)


def written_out(command):
    words = shlex.split(command.replace("FOUR", "sf,oir,i4ea,mos"))
    return shlex.join(RULES.get(word, word) for word in words)


def against_the_yardstick(verdicts, in_full=written_out):
    """Print a line for each command, and return the last one's run."""
    heading(f"Command, Seconds, MB, Times `{YARDSTICK}`")
    yardstick = quickest(commanding, YARDSTICK)
    line(f"`{YARDSTICK}`", *yardstick.cells(), "1.00")
    for command, verdict in verdicts.items():
        run = quickest(commanding, in_full(command))
        assert run.answer.startswith(verdict), run.answer
        line(f"`{command}`", *run.cells(), ratio(run, yardstick))
    return run


def theorems(_):
    against_the_yardstick(THEOREMS)


def coq(_):
    heading("The file of, `coqc` s, MB")
    for command in FOR_COQ:
        line(f"`{command}`", *measure(checking_with_coq, written_out(command)).cells())


def landlords_table(workers):
    """Her j-th worker adds dj. The landlord is A."""
    players, rows = string.ascii_uppercase[: workers + 1], ["coalition,value"]
    for size in range(1, len(players) + 1):
        for s in combinations(players, size):
            added = " + ".join(f"d{j}" for j in range(1, size)) if "A" in s else ""
            rows.append(f"{''.join(s)},{added or 0}")
    return "\n".join(rows)


def regions(_):
    with tempfile.TemporaryDirectory() as folder:
        for workers in (5, 8):
            Path(folder, f"landlord-{workers}.csv").write_text(landlords_table(workers))
        ours = against_the_yardstick(
            dict.fromkeys(REGIONS, "Exact"),
            lambda command: command.replace("landlord", shlex.quote(f"{folder}/landlord")),
        )
    theirs = measure(landlords_hull, 5)
    print()
    heading("Baseline on five workers s, MB, Times our whole command")
    line(*theirs.cells(), ratio(theirs, ours))
