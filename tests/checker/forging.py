"""Short ways to write a certificate by hand, with single letters for players."""

import copy
from fractions import Fraction as F

import pytest

from earlyshare import checker


def game(text, **keys):
    """From `AB|AC`, where `AB|AC;D` has a null player too, or from values such as `0,1,2`."""
    if "," in text:
        values = text.split(",")
        return {"players": list("ABCD"[: len(values).bit_length()]), "binary": values} | keys
    winning = [list(s) for s in text.partition(";")[0].split("|")]
    return {"players": sorted(filter(str.isalpha, set(text))), "winning": winning} | keys


def certificate(text, axioms, kind, scope="local", assumptions=None, **claim):
    """`axioms` are separated by semicolons."""
    return {
        "format": "earlyshare-certificate",
        "version": 4,
        "game": game(text) if isinstance(text, str) else text,
        "axioms": axioms.split(";") if axioms else [],
        "scope": scope,
        "assumptions": assumptions or {},
        "claim": {"kind": kind} | claim,
    }


def classes(text):
    return [list(c) for c in text.split()]


def row(axiom, order, players="", times=1, other="", **keys):
    """Players may be digits, for their places in the order that a proof is about."""

    def listed(text):
        return [int(x) if x.isdigit() else x for x in text]

    names = {"order": listed(order), "players": listed(players), "other": listed(other)}
    return {"axiom": axiom, "times": str(times)} | names | keys


def link(axiom, step, times=1, *ranks, **keys):
    """A row along a chain."""
    return {"axiom": axiom, "step": step, "times": str(times), "ranks": list(ranks)} | keys


def proof(*rows, lemmas="", symmetry=None, **keys):
    merged = {"symmetry": classes(symmetry)} if symmetry else {}
    return {"rows": list(rows), "lemmas": lemmas.split()} | merged | keys


def named(name):
    return {"name": name}


def table(symmetry, **shares):
    """As in table("A B", AB="1 0", BA="1/2 1/2")."""
    rows = [{"order": list(order), "shares": text.split()} for order, text in shares.items()]
    return {"symmetry": classes(symmetry), "shares": rows}


def split(**parts):
    return {"split": [{"orders": [list(p)], "parts": text.split()} for p, text in parts.items()]}


def terms(**coefficients):
    """As in terms(A_AB=1), for A's share after A-B."""
    return [[str(F(a)), list(key[2:]), key[0]] for key, a in coefficients.items()]


def changed(record, **changes):
    """A copy with new values at paths such as claim__rows__0__times. None deletes a key."""
    record = copy.deepcopy(record)
    for path, value in changes.items():
        *keys, last = (int(key) if key.isdigit() else key for key in path.split("__"))
        parent = record
        for key in keys:
            parent = parent[key]
        if value is None:
            del parent[last]
        else:
            parent[last] = value
    return record


def rejected(record, complaint):
    with pytest.raises(checker.Rejected, match=complaint):
        checker.check(record)
