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


def satisfies(text, axioms, mechanism, **keys):
    return certificate(text, axioms, "satisfies", mechanism=mechanism, **keys)


def breaks(text, axioms, mechanism, cited, **keys):
    return certificate(text, axioms, "breaks", mechanism=mechanism, row=cited, **keys)


def infeasible(text, axioms, *rows, lemmas="", symmetry=None, **keys):
    evidence = proof(*rows, lemmas=lemmas, symmetry=symmetry)
    return certificate(text, axioms, "infeasible", proof=evidence, **keys)


def by_chain(text, axioms, order, *links):
    return certificate(text, axioms, "infeasible", chain={"order": list(order), "rows": [*links]})


def optimum(text, axioms, objective, value, mechanism, evidence, **keys):
    keys |= {"value": value, "bound": value, "mechanism": mechanism, "proof": evidence}
    return certificate(text, axioms, "optimum", objective=objective, **keys)


def beaten(text, axioms, objective, loser, rival, **keys):
    """Each of the two is a mechanism and its value."""
    keys |= {"mechanism": loser[0], "value": loser[1], "rival": rival[0], "rival_value": rival[1]}
    return certificate(text, axioms, "beaten", objective=objective, **keys)


def implied(text, axioms, axiom, symmetry, *rows, proofs=(), **keys):
    """Unless `proofs` are given, each row is its own proof."""
    entries = [{"side": "below", "proof": 0 if proofs else k} | x for k, x in enumerate(rows)]
    keys |= {"symmetry": classes(symmetry), "proofs": [*(proofs or map(proof, rows))]}
    return certificate(text, axioms, "implied", axiom=axiom, at_most="0", rows=entries, **keys)


def at_each(orders):
    return [{"order": list(order), "ew": 0} for order in orders.split()]


def best_ew(text, axioms, mechanism, mean, evidence, orders="AB BA", **keys):
    keys |= {"means": {"ew": mean}, "proofs": [evidence], "orders": at_each(orders)}
    return certificate(text, axioms, "best", mechanism=mechanism, feasible=True, **keys)


def top_block(axioms, mechanism, objectives, symmetry="AB", text="AB", **keys):
    keys |= {"objectives": objectives.split(), "symmetry": classes(symmetry)}
    return certificate(text, axioms, "block", mechanism=mechanism, **keys)


def user_rows(*rows):
    """Each is an order, a sense, a right side and terms. The axiom is called my_rows."""
    keys = ("sense", "rhs", "terms")
    listing = [row("my_rows", order) | dict(zip(keys, rest, strict=True)) for order, *rest in rows]
    return {"assumptions": {"my_rows": listing}}


def expression(constant="0", *nonlinear, **coefficients):
    return {"constant": constant, "terms": terms(**coefficients), "nonlinear": [*nonlinear]}


def maximize(*nonlinear, **coefficients):
    return expression("0", *nonlinear, **coefficients) | {"maximize": True}


def cases(by_complaint):
    return [
        pytest.param(record, complaint, id=f"{complaint} {k}")
        for complaint, records in by_complaint.items()
        for k, record in enumerate(records)
    ]


EVS, RFC, MARGINAL, SHAPLEY = map(named, ["evs", "rfc", "marginal", "shapley"])
EW_IS_AT_MOST_HALF = proof(
    row("ew", "12", "1", "1/2"), row("ew", "12", "2", "1/2"), row("efficiency", "12", "", "-1/2")
)
HALF_AT_AB = proof(
    row("ew", "AB", "A", "1/2"), row("ew", "AB", "B", "1/2"), row("efficiency", "AB", "", "-1/2")
)
