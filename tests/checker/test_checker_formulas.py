"""Axioms written as formulas, against the literal model and against forgeries."""

from fractions import Fraction as F
from functools import cache
from random import Random

import definitions as d
import pytest
from forging import certificate, changed, game, link, named, proof, rejected, row, table
from literal_model import Model
from literal_sentences import is_true

import earlyshare as es
from earlyshare import checker

GAMES = ["AB", "AB;C", "AB|AC", "ABC", "AB|AC|BC", "ABC|ABD", "A|BC", "AB|ACD"]
FORMULAS = [
    "3*last >= first",
    "first >= 2*last",
    "part >= 1/arrived",
    "part > 1/arrived",
    "last < 1/2",
    "rank*part <= first + 1/(4*minimal)",
    "part*critical == 1",
    "(part if rank < critical else -last/2) + 1/minimal >= (first - part)*min(2, arrived - 1)",
]


def sentence_or_none(record):
    try:
        return checker.check(record)
    except checker.Rejected:
        return None


def random_shares(v, random):
    x = {}
    for p in d.orders(v):
        weights = [random.randint(0, 3) for _ in p[1:]] + [1]
        x |= {(p, i): F(v[frozenset(p)] * w, sum(weights)) for i, w in zip(p, weights, strict=True)}
    return x


@pytest.mark.parametrize("scope", ["local", "grand"])
@pytest.mark.parametrize("formula", FORMULAS)
def test_a_table_passes_with_exactly_the_slack_that_it_needs(formula, scope):
    random, axiom = Random(formula), f"formula:{formula}"
    for text in GAMES:
        model = Model(game(text), [], scope)
        x = random_shares(model.v, random)
        shares = {"".join(p): " ".join(str(x[p, i]) for i in p) for p in d.orders(model.v)}
        mechanism = table(" ".join(model.players), **shares)
        gaps = [
            abs(right - left) if sense == "==" else right - left
            for left, sense, right in model.instances(axiom, x)
        ]
        needed = max([0, *gaps])
        for slack in {0, needed, needed * F(999, 1000)}:
            label = f"{axiom}~{slack}" if slack else axiom
            record = certificate(text, label, "satisfies", scope, mechanism=mechanism)
            assert bool(sentence_or_none(record)) == all(model.conditions(axiom, slack, x))


@pytest.mark.parametrize("formula", FORMULAS)
def test_a_mechanism_either_satisfies_a_formula_or_breaks_one_of_its_rows(formula):
    axiom = f"formula:{formula}"
    for text, name in [("AB;C", "evs"), ("ABC|ABD", "evs"), ("AB|AC", "rfc"), ("ABC", "equal")]:
        claims = [{"kind": "satisfies"}]
        for p in d.orders(Model(game(text), [], "local").v):
            claims += [{"kind": "breaks", "row": row(axiom, p, i)} for i in p]
        records = [certificate(text, axiom, mechanism=named(name), **claim) for claim in claims]
        accepted = [(said, record) for record in records if (said := sentence_or_none(record))]
        assert len({record["claim"]["kind"] for _, record in accepted}) == 1
        assert is_true(*accepted[0])


@cache
def by_blocks(text):
    return es.certify(text, axioms="sf,oir,i4ea,mos").certificate.data


@pytest.mark.parametrize("formula", FORMULAS)
@pytest.mark.parametrize("text", ["ABC|ABD", "AB|AC|BC", "[2; 1,1,0]"])
def test_blocks_carry_a_formula_exactly_if_the_mechanism_meets_it(text, formula):
    record, axiom = by_blocks(text), f"formula:{formula}"
    assert "blocks" in record["claim"]
    model = Model(record["game"], [], "local")
    meets_it = all(model.conditions(axiom, 0, model.mechanism("EVS", None)))
    assert bool(sentence_or_none(changed(record, axioms=[*record["axioms"], axiom]))) == meets_it


def test_a_null_player_counts_as_arrived():
    """EVS pays a half to each of A and B, which is too little at A-B and enough at C-A-B."""
    axiom = "formula:part > 1/arrived"
    record = certificate("AB;C", axiom, "breaks", mechanism=named("evs"), row=row(axiom, "AB", "A"))
    assert checker.check(record) == (
        'For the game A&B on players A, B, C, under "formula:part > 1/arrived" in local scope: '
        'EVS breaks "formula:part > 1/arrived".'
    )
    rejected(changed(record, claim__row__order=list("CAB")), "satisfies the row")


def too_greedy(formula="part >= 2/3", order="AB", text="AB", slack="", **keys):
    """Two players cannot each have two thirds."""
    axiom = f"formula:{formula}"
    rows = [row(axiom, order, i) for i in "AB"] + [row("efficiency", order, times=-1)]
    return certificate(text, axiom + slack, "infeasible", proof=proof(*rows), **keys)


def along_a_chain(formula, *rows, text="ABC|ABD", order="CADB"):
    axiom = f"formula:{formula}"
    rows = [x | {"axiom": x["axiom"] or axiom} for x in rows]
    chain = {"order": list(order), "rows": rows}
    return certificate(text, f"sf;oir;i4ea;mos;{axiom}", "infeasible", chain=chain)


# At C-A-D-B the marginal player has at most a third, so at most half of the first player's share.
BY_WAITING = [
    link("", 0, 1, 2),
    link("efficiency", 0, 2),
    link("i4ea", 0, 5, other=1),
    link("mos", 1, F(5, 3), 1, 3),
    link("mos", 1, F(5, 3), 2, 3),
    link("efficiency", 1, F(-5, 3)),
]
BY_THE_MEAN = [link("", 0, 1, 2), link("sf", 0)]
LEAST_SLACK = changed(
    too_greedy(slack="~1/6"),
    claim__kind="least-slack",
    claim__axiom="formula:part >= 2/3",
    claim__mechanism=named("evs"),
)
IMPLIED = certificate(
    "AB",
    "mos",
    "implied",
    axiom="formula:first >= last",
    at_most="0",
    symmetry=[["A", "B"]],
    proofs=[proof(row("mos", "AB", "AB"))],
    rows=[row("formula:first >= last", "AB", "B", side="below", proof=0)],
)


@pytest.mark.parametrize(
    "record",
    [
        too_greedy(),
        too_greedy("2/3 <= part"),
        too_greedy("part > 1/2"),
        too_greedy("part == 2/3", slack="~1/7"),
        too_greedy("part >= (2/3 if critical == 2 else 1/(critical - 2))"),
        too_greedy(scope="grand"),
        along_a_chain("3*last >= 2*first", *BY_WAITING),
        LEAST_SLACK,
        IMPLIED,
    ],
)
def test_what_a_formula_proves_is_true_and_no_assumption(record):
    sentence = checker.check(record)
    assert is_true(sentence, record) and "assumption" not in sentence


def test_a_slack_stands_outside_the_quotes():
    assert checker.check(LEAST_SLACK).endswith(
        'under "formula:part >= 2/3" with slack 1/6 in local scope: the least slack on '
        '"formula:part >= 2/3" with which a mechanism exists is 1/6.'
    )


@pytest.mark.parametrize(
    ("record", "complaint"),
    [
        (too_greedy("part >= 1/2"), "contradiction"),
        (too_greedy("part > 1/2", slack="~1/1000"), "contradiction"),
        (too_greedy(slack="~1/6"), "contradiction"),
        (too_greedy(slack="~0"), "not positive"),
        (too_greedy(slack="~1/9~1/9"), "strange character"),
        (too_greedy('part >= 2/3" in local scope'), "strange character"),
        (too_greedy("part >= c"), "may not"),
        (too_greedy("part != 0"), "not one comparison"),
        (too_greedy("1 >= part >= 2/3"), "not one comparison"),
        (too_greedy("part*part >= 2/3"), "not linear"),
        (too_greedy("part**2 >= 2/3"), "not linear"),
        (too_greedy("part/(1 + last) >= 2/3"), "not linear"),
        (too_greedy("max(part, 0) >= 2/3"), "not linear"),
        (too_greedy("(part if last > 0 else 1) >= 2/3"), "not linear"),
        (too_greedy("part >= 1/(critical - 2)"), "divides by zero"),
        (too_greedy("part >= 2", text="0,0,2"), "0-1 game of value"),
        (too_greedy(text=game("AB", cost=True)), "0-1 game of value"),
        (too_greedy(text="AB;C", scope="grand"), "no instance"),
        (too_greedy(text="AB;C", order="ABC"), "no instance"),
        (too_greedy(text="AB|AC", order="BCA"), "no instance"),
        (too_greedy(text="AC;B", order="BAC"), "no instance"),
        (changed(too_greedy(), axioms=["formula:part >= 1/3"]), "not assumed"),
        (changed(IMPLIED, claim__rows=[]), "not covered"),
        (changed(IMPLIED, claim__axiom="formula:first > last"), "not of the tested axiom"),
        (along_a_chain("3*last >= 2*first + 0*arrived", *BY_WAITING), "along this chain"),
        (along_a_chain("3*last >= 2*first - (minimal - critical)/3", *BY_WAITING), "contradiction"),
        (along_a_chain("last >= 2/3", *BY_THE_MEAN, text="AB", order="AB"), "along this chain"),
        (along_a_chain("last >= 2", link("", 0, 1, 1), text="A", order="A"), "along this chain"),
    ],
)
def test_a_forgery_is_rejected(record, complaint):
    rejected(record, complaint)


def test_no_mechanism_satisfies_a_formula_where_it_divides_by_zero():
    axiom = "formula:part >= -1/(3 - minimal)"
    assert checker.check(certificate("AB", axiom, "satisfies", mechanism=named("evs")))
    rejected(certificate("ABC", axiom, "satisfies", mechanism=named("evs")), "divides by zero")
