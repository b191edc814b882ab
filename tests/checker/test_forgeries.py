"""Whatever the checker accepts is true: honest certificates are changed at random, and each
sentence that is still printed is decided anew in the literal model."""

import json
import os
from fractions import Fraction as F
from functools import cache
from pathlib import Path
from random import Random

import pytest
from literal_sentences import is_true
from mutations import Mutator

import earlyshare as es
from earlyshare import checker

# For a deeper search, set this variable to some thousands.
MUTANTS = int(os.environ.get("EARLYSHARE_MUTANTS", "100"))
FORGED = Path(__file__).parents[1] / "data" / "forged"
THREE = ["sf", "oir", "i4ea"]


@es.axiom
def a_at_least_b(game, order, x):
    if "A" in order and "B" in order:
        yield x[order, "A"] >= x[order, "B"]


@es.anonymous
@es.axiom
def one_step(game, order, x):
    for k in range(1, len(order)):
        early = (*order[: k - 1], order[k], order[k - 1], *order[k + 1 :])
        yield x[order, order[k]] <= x[early, order[k]] + F(1, 4)


@es.anonymous
@es.axiom
def first_takes_all(game, order, x):
    yield x[order, order[0]] >= game.value(order)


@es.anonymous
@es.minimize
def distance(game, order, x):
    return sum(abs(x[order, i] - value) for i, value in game.shapley().items())


@es.minimize
def from_a_third(game, order, x):
    return (x[order, "A"] - F(1, 3)) ** 2 - es.least(x[order, i] for i in order)


@es.split
def evenly(game, order):
    critical = game.critical_players(order)
    return dict.fromkeys(critical, F(1, len(critical)))


def census(players, **question):
    es.census(players, output="honest.jsonl", workers=1, **question)
    lines = Path("honest.jsonl").read_text().splitlines()
    Path("honest.jsonl").unlink()
    return list(map(json.loads, lines))


@es.axiom
def doubling_doubles(game, order, x):
    if game.value(order):
        double = es.load_game(lambda s: 2 * game.value(s), players=order)
        yield x.of(double)[order, order[0]] == 2 * x[order, order[0]]


def by_theorem(game, kind, axioms, **further):
    """Only large games are proved so, and the literal model needs a small one."""
    objective = "ew,sd" if kind == "best" else "none"
    theorem = es.prove(axioms=axioms, objective=objective).certificate.data["theorem"]
    audit = es.audit(game, axioms=axioms)
    claim = {"kind": kind, "mechanism": {"name": "evs"}, "theorem": theorem} | further
    if "symmetry" in claim:
        claim["means"] = {"ew": str(audit.expected_ew), "sd": str(audit.expected_sd)}
    return audit.certificate.data | {"version": 3, "claim": claim}


def between_slacks():
    """AB|AC needs a slack of a half, so it needs at least that and at most 1."""
    record = es.relax("AB|AC", objective="none").certificate.data
    record["axioms"] = [label.replace("1/2", "1") for label in record["axioms"]]
    return record | {"claim": record["claim"] | {"bound": "1/2"}}


MAKERS = {
    "infeasible-chain": lambda: es.certify("AB|AC"),
    "infeasible": lambda: es.explain("AB|AC"),
    "optimum-ew": lambda: es.optimize("ABC", "ew", order="BAC", axioms=THREE),
    "optimum-sd": lambda: es.optimize("AB|AC|BC", "sd"),
    "optimum-worst": lambda: es.optimize("AB|AC", "sd", worst=True, axioms="sf,oir,i4ea~1/2"),
    "optimum-limit": lambda: es.optimize(
        "AB", es.maximize(lambda g, p, x: x[p, p[0]]), axioms="participation"
    ),
    "optimum-own": lambda: es.optimize("AB", from_a_third, axioms=["i4ea", a_at_least_b]),
    "optimum-costs": lambda: es.optimize("lex:2,3,4", cost=True),
    "optimum-rates": lambda: es.optimize("ABC", "ew", arrivals="rates:1,2,1"),
    "optimum-weighted": lambda: es.optimize(
        "AB|BC", arrivals="weighted:1,2,1", axioms="sf,oir,mos"
    ),
    "least-slack-chain": lambda: es.relax("AB|AC"),
    "least-slack": lambda: es.relax("AB|AC", axiom="sf"),
    "best-by-blocks": lambda: es.certify("AB|AC|BC"),
    "best-split": lambda: es.certify("AB|AC|BC", mechanism=evenly),
    "best-assumed": lambda: es.certify(
        "AB", mechanism="rfc", axioms=["sf", "oir", first_takes_all]
    ),
    "best": lambda: es.certify("A|B", axioms="sf,oir,ir"),
    "best-in-ew": lambda: es.certify(
        "AB", mechanism="rfc", objective="ew", axioms=["ir", first_takes_all]
    ),
    "best-at-worst": lambda: es.certify(
        "AB", mechanism="rfc", worst=True, axioms=["ir", first_takes_all]
    ),
    "best-own": lambda: es.certify("A|B", objective=distance),
    "unbeaten": lambda: es.search("AB|AC", beat="equal", axioms="sf,oir,mos", scope="grand"),
    "beaten": lambda: es.certify("ABC", mechanism="rfc"),
    "beaten-own": lambda: es.certify("AB", mechanism="wvs:2,1", objective=distance),
    "breaks": lambda: es.audit("AB|AC", mechanism="formula:1/critical"),
    "breaks-sf": lambda: es.audit("AB|AC", arrivals="weighted:1,2,3", axioms="sf"),
    "satisfies": lambda: es.audit("lex:0,1,1,1,2,2,3", mechanism="shapley", axioms="sf,mos,null"),
    "satisfies-table": lambda: es.audit("AB|C", mechanism=evenly, axioms="oir,anonymity"),
    "violation": lambda: es.search("ABC", violate="i4ea", axioms=[one_step]),
    "violation-oir": lambda: es.search("A|B|C", violate="oir", axioms="oir~1/4"),
    "violation-mos": lambda: es.search("ABC", violate="mos~1/12"),
    "violation-sf": lambda: es.search("AB", violate="sf", arrivals="rates:1,2"),
    "least-slack-between": between_slacks,
    "formula-best": lambda: es.certify("AB|AC|BC", axioms="sf,oir,formula:part >= 1/arrived"),
    "formula-infeasible": lambda: es.explain("ABC", axioms="mos,formula:last > 1/critical"),
    "formula-slack": lambda: es.optimize("ABC", "ew", axioms="formula:first == 2*last~1/12"),
    "formula-violation": lambda: es.search("AB", violate="formula:3*last >= first"),
    "double-majority": lambda: es.audit("[2; 1,1,1] & [2; 2,1,0]", axioms="sf,oir,mos"),
    "theorem": lambda: es.prove(mechanism="rfc", objective="none"),
    "theorem-best": lambda: es.prove(mechanism="equal", axioms="sf,oir,mos", objective="sd"),
    "best-by-theorem": lambda: by_theorem(
        "AB|AC|BC", "best", "sf,oir,i4ea,mos", feasible=True, symmetry=[["A", "B", "C"]]
    ),
    "satisfies-by-theorem": lambda: by_theorem("[3; 2,1,1]", "satisfies", "sf,oir,i4ea~1/2"),
    "design": lambda: es.design(2, by="rank", axioms="sf,oir"),
    "design-own": lambda: es.design(2, by="place", objective=distance, axioms=["oir", one_step]),
    "design-total": lambda: es.design(2, by="game,place", divide="total", cost=True, worst=True),
    "design-across": lambda: es.design(2, by="rank", max_value=2, axioms=["sf", doubling_doubles]),
    "design-conflict": lambda: es.design(2, by="arrived", axioms="sf,oir"),
    "implied": lambda: es.search("AB", players=3, violate="null"),
    "family": lambda: es.search(beat="evs", max_players=2),
    "family-named": lambda: es.search(violate="null", axioms=["sf", a_at_least_b], max_players=2),
    "family-law": lambda: es.search(violate="null", max_players=2, arrivals="weighted:1,2"),
    "family-blocks": lambda: es.census(3, blocks=True, mechanism=evenly),
    "census-labelled": lambda: census(2, ask="exists", axioms=["sf", a_at_least_b], labelled=True),
    "census-audit": lambda: census(
        2, ask="audit", max_value=2, class_="subadditive", cost=True, mechanism="marginal"
    ),
    "census-beaten": lambda: census(2, mechanism="rfc", worst=True),
    "census-own": lambda: census(2, mechanism="rfc", objective=distance),
    "census-blocks": lambda: census(3, ask="audit", blocks=True),
}


@cache
def honest():
    made = {kind: make() for kind, make in MAKERS.items()}
    return {
        kind: x if isinstance(x, list | dict) else x.certificate.data for kind, x in made.items()
    }


@cache
def mutator():
    return Mutator(honest().values())


def sentence_of(record):
    """What the checker prints, or None."""
    try:
        if not isinstance(record, list):
            return checker.check(record)
        Path("c.jsonl").write_text("".join(json.dumps(line) + "\n" for line in record))
        return checker.check_file("c.jsonl")
    except (checker.Rejected, checker.Refused):
        return None


def is_borne_out(sentence, record):
    if isinstance(record, list):
        record = {"family": {}, "parts": [line["certificate"] for line in record[1:]]}
    return is_true(sentence, record)


def without_proofs(item):
    """What a sentence's truth can depend on."""
    if isinstance(item, list):
        return list(map(without_proofs, item))
    if not isinstance(item, dict):
        return item
    proofs = (
        "proof",
        "proofs",
        "chain",
        "patterns",
        "blocks",
        "ew",
        "sd",
        "own",
        "reason",
        "below",
    )
    return {key: without_proofs(x) for key, x in item.items() if key not in proofs}


@pytest.mark.parametrize(
    ("name", "reason", "sentence"),
    [
        (
            "gap-above-bound",
            "above the bound",
            "For it, under one_step in local scope: a mechanism satisfies the axioms and breaks "
            "i4ea (by 1/2; no row can be broken by more than 1/4).",
        ),
        (
            "empty-split",
            "does not cover",
            "For it, under oir, anonymity in local scope: the tabled split satisfies the axioms.",
        ),
    ],
)
def test_what_an_earlier_checker_accepted_is_false_and_rejected(name, reason, sentence):
    assert not is_true(sentence, json.loads((FORGED / f"{name}.json").read_text()))
    assert reason in es.verify(FORGED / f"{name}.json").reason


def test_an_assumption_must_make_sense_even_where_no_proof_cites_it():
    record = es.search("AB", violate="null", axioms=["sf", a_at_least_b]).certificate.data
    record["assumptions"]["a_at_least_b"]["groups"][0]["orders"].append(["A"])
    with pytest.raises(checker.Rejected, match="beyond its order"):
        checker.check(record)


@pytest.mark.parametrize("kind", MAKERS)
def test_whatever_is_accepted_is_true(kind):
    record, random = honest()[kind], Random(kind)
    text = json.dumps(record)
    assert is_borne_out(sentence_of(record), record)
    seen, rejected = {json.dumps([sentence_of(record), without_proofs(record)])}, 0
    for _ in range(MUTANTS):
        mutant = mutator().mutant(text, random)
        sentence = sentence_of(mutant)
        rejected += sentence is None
        if sentence and (key := json.dumps([sentence, without_proofs(mutant)])) not in seen:
            seen.add(key)
            assert is_borne_out(sentence, mutant), (sentence, json.dumps(mutant))
    assert rejected > MUTANTS // 2
