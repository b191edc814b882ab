"""What is timed. Each task warms up on a tiny game, and returns the function to time."""

import re
import shlex
import subprocess
import sys
import warnings
from collections import namedtuple

import restated

import earlyshare

MOS = {
    "built in": "mos",
    "restated": restated.earlier_first,
    "anonymous": restated.anonymous_earlier_first,
}
EVS = {"built in": "evs", "restated": restated.my_evs}
VERDICT = re.compile("(Certified|Proved|Refuted|Found|Optimal|Exact|Bounded|Infeasible)")

Answer = namedtuple("Answer", "status lower upper")


def plain(_, values):
    import baseline

    baseline.solve([0, 0, 0, 1], 2)
    return lambda: baseline.solve(values, len(values).bit_length() - 1)


def certifying(folder, game, mos="built in", evs="built in", path=None):
    question = {"axioms": ["sf", "oir", "i4ea", MOS[mos]], "mechanism": EVS[evs]}
    earlyshare.certify("ABC", **question)

    def work():
        saved = path or folder / "certificate.json"
        result = earlyshare.certify(game, certificate=saved, **question)
        assert result.verdict == "certified"
        return result.expected_ew, result.expected_sd

    return work


def peer(folder, name, values):
    import peers

    return getattr(peers, name)(folder, values)


def asking(folder, question, game, options=None):
    """`optimize` or `relax`, with the certificate checked and saved."""
    import scipy.linalg
    import scipy.sparse  # noqa: F401

    ask = getattr(earlyshare, question)
    earlyshare.optimize("AB")
    earlyshare.relax("AB|AC")

    def work():
        result = ask(game, certificate=folder / "certificate.json", **options or {})
        return Answer(result.status, result.lower, result.upper)

    return work


def auditing(_, game):
    warnings.simplefilter("ignore", earlyshare.EarlyshareWarning)
    earlyshare.audit("AB")
    return lambda: earlyshare.audit(game).ok


def verifying(_, path):
    earlyshare.certify("ABC")
    return lambda: earlyshare.verify(path).valid


def commanding(_, command):
    def work():
        arguments = [sys.executable, "-m", "earlyshare", *shlex.split(command)]
        done = subprocess.run(arguments, capture_output=True, text=True)
        assert done.returncode in (0, 1), done.stderr
        lines = done.stdout.splitlines()
        return next(filter(VERDICT.match, lines), lines[-1])

    return work


def checking_with_coq(folder, command):
    path = folder / "theorem.v"
    commanding(folder, f"{command} --output {shlex.quote(str(path))}")()
    return lambda: subprocess.run(["coqc", path], capture_output=True, check=True).returncode


def landlords_hull(_, workers):
    from region_baseline import facets, landlord

    return lambda: len(facets(landlord(workers), workers + 1, workers))
