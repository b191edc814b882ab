"""A forgery for each guard in the check of a claim about one game.

Each forgery passes every test but one, so that it would be accepted if that guard were lost.
"""

from fractions import Fraction as F
from itertools import permutations

import pytest
from forging import (
    EVS,
    EW_IS_AT_MOST_HALF,
    HALF_AT_AB,
    MARGINAL,
    RFC,
    SHAPLEY,
    at_each,
    beaten,
    best_ew,
    breaks,
    by_chain,
    cases,
    certificate,
    changed,
    classes,
    expression,
    game,
    implied,
    infeasible,
    link,
    maximize,
    named,
    optimum,
    proof,
    rejected,
    row,
    satisfies,
    split,
    table,
    terms,
    top_block,
    user_rows,
)
from literal_sentences import is_true
from trial_axioms import TRIAL_AXIOMS

from earlyshare import checker
from earlyshare.checker.core.axioms import AXIOMS
from earlyshare.checker.core.setting import Setting
from earlyshare.checker.core.work import Work
from earlyshare.checker.sentences import game_sentence

MAJORITY, EXAMPLE = "AB|AC|BC", "ABC|ABD"
HALVES = "1/2 1/2"
EW_AT_AB, SD_AT_AB = ({"name": name, "order": ["A", "B"]} for name in ("ew", "sd"))
AB_BY_RATES = game("AB", arrivals="rates:1,2")
A_WEIGHS_MORE = {"players": [*"ABCD"], "quota": "3", "weights": [*"2111"]}
EITHER_COSTS_1 = game("A|B", cost=True)


def violation(axioms, mechanism, cited, gap, most):
    """Of mos on AB, under axioms that hold it with some slack."""
    record = implied("AB", axioms, "mos", "AB", row("mos", "AB", "AB"))
    record["claim"] |= {"mechanism": mechanism, "row": cited, "gap": gap, "at_most": most}
    return changed(record, claim__kind="violation")


def by_blocks(text, axioms, mechanism, mean, symmetry, *blocks, **keys):
    keys |= {"means": {"ew": mean}, "symmetry": classes(symmetry), "blocks": [*blocks]}
    keys.setdefault("patterns", [equal_shares(2), equal_shares(3)][: len(text) // 2])
    return certificate(text, axioms, "best", mechanism=mechanism, feasible=True, **keys)


def block(coalitions, symmetry, orders=""):
    keys = {"symmetry": classes(symmetry), "orders": at_each(orders)}
    return {"coalitions": classes(coalitions)} | keys


def equal_shares(count):
    """The pattern, with its proof that EW is at most the mean share."""
    rows = [link("ew", 0, F(1, count), rank + 1) for rank in range(count)]
    rows.append(link("efficiency", 0, F(-1, count)))
    return {"counts": [count], "shares": [f"1/{count}"] * count, "ew": rows}


def user_groups(symmetry, *orders):
    """At each order, the first player has at least 1."""
    rows = [{"terms": [["1", [1], 1]], "sense": ">=", "rhs": "1"}]
    groups = [{"orders": [list(order)], "rows": rows} for order in orders]
    return {"assumptions": {"my_rows": {"symmetry": classes(symmetry), "groups": groups}}}


def in_the_end(shares, **prefixes):
    """A table that pays A, B and C these shares once all have come."""
    paid = dict(zip("ABC", shares.split(), strict=True))
    full = {"".join(p): " ".join(paid[i] for i in p) for p in permutations("ABC")}
    return table("A B C", **prefixes, **full)


def and_also(record, *rows, path="proof"):
    return changed(record, **{f"claim__{path}__rows": [*record["claim"][path]["rows"], *rows]})


def cancelling(cited):
    return cited | {"times": "1"}, cited | {"times": "-1"}


A_TAKES_ALL = ("AB", ">=", "1", terms(A_AB=1))
FIRST_TAKES_ALL = user_rows(A_TAKES_ALL, ("BA", ">=", "1", terms(B_BA=1)))
ZERO_BY_USER_ROW = proof(
    row("ew", "12", "2"), row("efficiency", "12", "", -1), row("my_rows", "12")
)
ZERO_BY_FAVOUR = changed(ZERO_BY_USER_ROW, rows__2=row("favour", "12", "1"))
WAITING_PAYS = [link("efficiency", 0, 2), link("i4ea", 0, 2, other=1)]
BY_THE_MEAN = [*WAITING_PAYS, link("sf", 1, 2)]
UNSOLVABLE = by_chain(
    "AB|AC",
    "sf;oir;i4ea;mos",
    "BCA",
    *WAITING_PAYS,
    link("mos", 1, 1, 1, 2),
    link("efficiency", 1, F(-3, 2)),
)
NOTHING_TO_THE_LAST, MOST_TO_THE_LAST = "formula:last <= 0", "formula:last >= 2/3"
BY_SQUARES, DOUBLE_TO_THE_FIRST = "formula:last == critical/minimal**2", "formula:first >= 2*last"
TOO_MUCH = infeasible("AB", "formula:part >= 2", row("formula:part >= 2", "AB", "A"), lemmas="caps")
ONLY_IN_THE_END = in_the_end("1 0 0", A="1", AB="0 1", BA="0 1", AC="1 0", CA="1 0")
OUT_OF_SCOPE = [
    row("i4ea", "AB", "B"),
    row("anonymity", "AB", "A", other="AC"),
    row("null", "AB", "B"),
    row("ir", "AB", "A"),
    row("participation", "CA", "A"),
]
A_IS_PAID_UNLESS_C_IS_EARLY = table(
    "A B C",
    **dict.fromkeys(["AB", "BA", "AC", "CA"], HALVES),
    **dict.fromkeys(["ACB", "CAB", "CBA"], "1/3 1/3 1/3"),
    ABC="1 0 0",
    BAC="0 1 0",
    BCA="0 0 1",
)
FAIR_ONLY_IN_THE_END = table(
    "A B C", AB="1 0", BA="0 1", CAB="0 1/4 3/4", ACB="1/4 0 3/4", CBA="0 3/4 1/4", BCA="3/4 0 1/4"
)
ANONYMITY_ROWS = [
    row("anonymity", order, i, other=other, side=side)
    for order, other in [*permutations("AB"), *permutations(["AB", "BA"])]
    for i in order
    for side in ("below", "above")
]
A_MAY_HAVE_ALL = optimum(
    "AB", "participation", maximize(A_AB=1), "1", RFC, proof(lemmas="caps"), strict=EVS
)
ANY_SLACK_WILL_DO = certificate(
    "AB",
    f"participation;{NOTHING_TO_THE_LAST}",
    "least-slack",
    axiom=NOTHING_TO_THE_LAST,
    mechanism=RFC,
    strict=EVS,
)
BETWEEN = changed(
    optimum("AB", "", EW_AT_AB, "0", RFC, HALF_AT_AB), claim__kind="bounds", claim__bound="1/2"
)
SQUARES_AT_AB = proof(row("efficiency", "AB"), symmetry="AB")
BOTH_IMAGES = {"symmetry": classes("AB")}

# By the complaint that they must draw. The literal model confirms that each sentence is false.
FALSE = {
    "breaks": [
        satisfies("AB", "participation", RFC),
        satisfies("AB", "anonymity", table("A B", AB="1 0", BA="0 1")),
        satisfies("A|B|C", "anonymity", table("A BC", A="1", B="1", AB="0 1", BA="0 1")),
        satisfies("ABC", "i4ea~1/3", table("ABC", ABC="0 1/3 2/3")),
        satisfies(EITHER_COSTS_1, "i4ea", MARGINAL),
        satisfies(MAJORITY, "oir", SHAPLEY),
        satisfies("A|B", "ir", MARGINAL),
        satisfies(AB_BY_RATES, "sf", table("A B", AB="1/3 2/3", BA="2/3 1/3")),
        satisfies(
            "A;BC", "oir", table("A BC", A="1", AB="0 1", BA="0 1", BCA="0 0 1"), scope="grand"
        ),
        best_ew("AB", DOUBLE_TO_THE_FIRST, EVS, "1/2", EW_IS_AT_MOST_HALF),
        by_blocks("AB", "sf;oir;my_rows", EVS, "1/2", "AB", block("AB", "AB"), **FIRST_TAKES_ALL),
        by_blocks(
            *("AB", "sf;oir;my_rows", EVS, "1/2", "AB", block("AB", "AB")),
            **user_rows(("AB", ">", "1/2", terms(A_AB=1))),
        ),
        top_block("sf;oir;mos", MARGINAL, ""),
        by_blocks("AB", "sf;oir;participation", RFC, "0", "AB", block("AB", "AB")),
        beaten("AB", NOTHING_TO_THE_LAST, EW_AT_AB, (RFC, "0"), (EVS, "1/2")),
        changed(A_MAY_HAVE_ALL, axioms=ANY_SLACK_WILL_DO["axioms"], claim__strict=RFC),
        changed(
            ANY_SLACK_WILL_DO,
            axioms=[*ANY_SLACK_WILL_DO["axioms"], "null"],
            claim__axiom="null",
            claim__strict=RFC,
        ),
        changed(ANY_SLACK_WILL_DO, axioms=["mos", MOST_TO_THE_LAST], claim__axiom=MOST_TO_THE_LAST),
    ],
    "wrong sum": [satisfies("AB", "", table("AB", A="1", AB=HALVES))],
    "not those of": [satisfies("AB", "formula:last >= 1", RFC | table("AB", AB="0 1"))],
    "is malformed": [satisfies("AB", "formula:last >= 1", RFC | split(AB="0 1"))],
    "share is negative": [satisfies("AB", "", table("AB", AB="2 -1"))],
    "parts are wrong": [satisfies("AB", "", split(AB=parts)) for parts in ("2 -1", "1 1", "0 0")],
    "does not divide 1": [satisfies("AB", "", named("formula:1"))],
    "weights of WVS": [satisfies("AB", "", named("wvs:2,-1"))],
    "no instance": [
        *(breaks("A;BC", x["axiom"], ONLY_IN_THE_END, x, scope="grand") for x in OUT_OF_SCOPE),
        breaks(
            *("AB;C", "mos", in_the_end("1/2 1/2 0", AB="0 1", BA="0 1"), row("mos", "AB", "AB")),
            scope="grand",
        ),
        breaks("AB;C", "sf", FAIR_ONLY_IN_THE_END, row("sf", "AB", "A"), scope="grand"),
        breaks(A_WEIGHS_MORE, "mos", EVS, row("mos", "BCAD", "BA")),
        breaks("AB;C", "oir", RFC, row("oir", "CAB", "C", other="AB")),
        breaks("AB", "mos", RFC, row("mos", "AB", "BA")),
        breaks("AB", "participation", MARGINAL, row("participation", "AB", "A")),
        breaks("A;B", "participation", MARGINAL, row("participation", "AB", "B")),
        optimum(
            *("AB;C", "null", {"name": "ew", "order": list("ABC")}, "0", RFC),
            proof(row("ew", "ABC", "C"), row("null", "ABC", "C", -1)),
        ),
        by_chain(
            *(EXAMPLE, f"sf;oir;{MOST_TO_THE_LAST}", "CADB"),
            *(link(MOST_TO_THE_LAST, 0, 1, 2), link("sf", 0)),
        ),
        by_chain(
            *("AB", f"sf;oir;{MOST_TO_THE_LAST}", "AB"),
            *(link(MOST_TO_THE_LAST, 0, 1, 2), link("sf", 0)),
        ),
        by_chain(
            *(EXAMPLE, f"sf;oir;i4ea;{BY_SQUARES}", "CADB"),
            *(link("i4ea", 1, other=0), link(BY_SQUARES, 0, -1, 1), link(BY_SQUARES, 1, 1, 1)),
        ),
        by_chain(
            *("AB", f"sf;oir;mos;{DOUBLE_TO_THE_FIRST}", "AB"),
            *(link("mos", 0, 3, 2, 1), link(DOUBLE_TO_THE_FIRST, 0, 2, 1), link("efficiency", 0)),
        ),
        top_block(
            *("sf;oir;i4ea", EVS, "ew", "AB CD", EXAMPLE),
            patterns=[
                equal_shares(2),
                {
                    "counts": [2, 3],
                    "shares": ["2/3", "1/3"],
                    "ew": [link("ew", 0, 1, 2), link("i4ea", 0, other=1), link("sf", 1)],
                },
            ],
        ),
    ],
    "satisfies the row": [
        breaks("AB", "participation", EVS, row("participation", "AB", "B")),
        breaks(EITHER_COSTS_1, "ir", MARGINAL, row("ir", "AB", "B")),
        breaks("1,1,3", "sf", MARGINAL, row("sf-step", "AB", "A")),
        breaks("AB", "sf~1/2", table("A B", AB="1 0", BA="0 1"), row("sf", "AB", "A")),
        violation("mos", EVS, row("mos", "AB", "AB"), "0", "0"),
    ],
    "none of the axioms": [
        breaks("AB|AC", "sf", SHAPLEY, row("sf-step", "ABC", "A")),
        breaks(AB_BY_RATES, "sf", MARGINAL, row("sf-step", "AB", "A")),
        breaks("AB;C", "sf", FAIR_ONLY_IN_THE_END, row("sf-step", "ABC", "A"), scope="grand"),
    ],
    "not known to be anonymous": [
        breaks(
            *("AB|AC", "sf", A_IS_PAID_UNLESS_C_IS_EARLY, row("sf", "ABC", "A")),
            scope="grand",
            symmetry=classes("A BC"),
        )
    ],
    "not assumed": [
        infeasible(
            *("AB|AC", "sf;my_rows", row("sf-step", "ABC", "A"), row("my_rows", "BCA")),
            lemmas="caps",
            **user_rows(("BCA", ">=", "0", terms(A_BCA=-1))),
        )
    ],
    "wrong sign": [
        infeasible("AB", "participation", row("participation", "AB", "B", 0)),
        infeasible("AB", "formula:part >= -1", row("formula:part >= -1", "AB", "B", -1)),
    ],
    "do not add up": [
        infeasible(
            *("AB;C", "oir;my_rows", row("my_rows", "CAB")),
            lemmas="increments",
            **user_rows(("CAB", ">=", "1", terms(C_CAB=1))),
        )
    ],
    "leaves the subgame": [
        infeasible("AB", "sf", row("sf", "AB", "A"), lemmas="caps", symmetry="A")
    ],
    "leaves players out": [
        optimum("AB", "", {"name": "ew"}, "0", RFC, proof(lemmas="caps", symmetry="A"))
    ],
    "right players": [implied("AB", "", "mos", "A")],
    "symmetry does not apply": [
        best_ew(
            *("AB", "", table("B A", AB=HALVES, BA="1 0"), "1/4", EW_IS_AT_MOST_HALF, "AB"),
            **BOTH_IMAGES,
        ),
        best_ew(
            *("AB", "my_rows", RFC, "0", ZERO_BY_USER_ROW, "AB"),
            **BOTH_IMAGES | user_rows(A_TAKES_ALL),
        ),
        implied(
            *("AB", "my_rows", "mos", "AB", row("mos", "AB", "AB")),
            proofs=[proof(row("my_rows", "AB"), lemmas="caps")],
            **user_rows(A_TAKES_ALL),
        ),
        implied("AB", "", "anonymity", "A B", *ANONYMITY_ROWS, proofs=[proof(symmetry="AB")]),
        infeasible(
            *("AB;C", "anonymity;my_rows", row("my_rows", "AB"), row("efficiency", "AB", "", -1)),
            symmetry="AB C",
            scope="grand",
            **user_rows(("AB", ">=", "2", terms(A_AB=1, A_BA=1))),
        ),
    ],
    "lacks the objective's symmetry": [
        beaten(
            *("AB", "", maximize(A_AB=1) | BOTH_IMAGES),
            *((EVS, "1/2"), (table("A B", AB="1 0", BA="0 1"), "1")),
        )
    ],
    "weight is negative": [
        optimum(
            *("AB", ""),
            maximize({"times": "1", "least": [expression(A_AB=1), *map(expression, "12")]}),
            *("0", MARGINAL, proof(tangents=[["0", "2", "-1"]])),
        )
    ],
    "not the mechanism's": [
        optimum("AB", "", EW_AT_AB, "2/3", EVS, HALF_AT_AB),
        optimum("AB", "", SD_AT_AB, "-1", EVS, proof()),
    ],
    "not as stated": [best_ew("AB", "", EVS, x, EW_IS_AT_MOST_HALF) for x in ("1/3", "2/3")],
    "does no better": [
        beaten("AB", "", EW_AT_AB, (EVS, "1/2"), rival) for rival in [(EVS, "1/2"), (RFC, "0")]
    ],
    "gap is wrong": [
        violation("mos~1/2", table("AB", AB="1/4 3/4"), row("mos", "AB", "AB"), "1", "1")
    ],
    "not of the tested axiom": [violation("mos", RFC, row("participation", "AB", "B"), "0", "0")],
    "falls short": [
        best_ew("AB", "", RFC, "0", EW_IS_AT_MOST_HALF),
        top_block("sf;oir", RFC, "ew", orders=at_each("AB"), proofs=[EW_IS_AT_MOST_HALF]),
        top_block("sf;oir", RFC, "sd", sd=SQUARES_AT_AB),
        implied("AB", "", "participation", "AB", row("participation", "AB", "B"), proofs=[proof()]),
    ],
    "not covered": [
        top_block("sf;oir", RFC, "ew sd"),
        implied(MAJORITY, "", MOST_TO_THE_LAST, "ABC"),
        implied("AB", "", MOST_TO_THE_LAST, "AB", scope="grand"),
    ],
    "has no block": [by_blocks("AB", "sf;oir", RFC, "0", "AB")],
    "different subgames": [
        by_blocks(EXAMPLE, "sf;oir", named("equal"), "1/4", "A B C D", block("ABC ABD ABCD", "ABC"))
    ],
    "do not carry over": [
        by_blocks(
            *(MAJORITY, "sf;oir;my_rows", RFC, "0", symmetry, block(coalitions, "A B", "AB BA")),
            proofs=[ZERO_BY_USER_ROW],
            **FIRST_TAKES_ALL,
        )
        for symmetry, coalitions in [("ABC", "AB"), ("A B C", "AB AC BC")]
    ],
    "do not apply here": [
        by_blocks(MAJORITY, "sf;oir", SHAPLEY, "1/2", "ABC", block("AB", "AB")),
        by_blocks(
            *(MAJORITY, "sf;oir", table("AB C", AB=HALVES, AC="1 0", CA="1 0"), "1/2", "ABC"),
            block("AB", "AB"),
        ),
        by_chain("0,0,1,0,1,0,2", "sf;oir;i4ea", "BCA", *BY_THE_MEAN),
    ],
    "worst case": [
        changed(
            by_blocks("AB", "sf;oir", EVS, "1/2", "AB", block("AB", "AB")),
            claim__means=None,
            claim__worst={"ew": "1/2", "sd": "1/3"},
        )
    ],
    "does not win at its last": [by_chain(MAJORITY, "sf;oir", "ABC", link("efficiency", 0))],
}

VOTE = {"players": ["A", "B"], "quota": "1"}

# These mean nothing or two things, or their proofs rest on a step that no lemma allows.
UNPROVED = {
    "neither means nor": [
        certificate(
            *("AB", "", "best"),
            mechanism=EVS,
            feasible=True,
            worst={"sd": "0"},
            means={"sd": "1"},
            sd=proof(weights=[{"order": ["A", "B"], "weight": "1"}]),
        )
    ],
    "claim is empty": [changed(best_ew("AB", "", RFC, "0", proof()), claim__means={})],
    "worst case": [
        changed(
            by_blocks("AB", "sf;oir", EVS, "1/2", "AB", block("AB", "AB")),
            claim__means=None,
            claim__worst={"ew": "1/2"},
        )
    ],
    "do not fit the claim": [changed(BETWEEN, claim__kind="optimum")],
    "none of the axioms": [breaks("AB", "sf", MARGINAL, row("mos", "AB", "AB"))],
    "gap is wrong": [
        violation("mos~1/2", table("AB", AB="1/4 3/4"), row("mos", "AB", "AB"), "1/4", "1/2")
    ],
    "breaks": [top_block("sf;oir;participation", RFC, "")],
    "built-in axioms only": [top_block("sf;oir;my_rows", RFC, "", **FIRST_TAKES_ALL)],
    "two symmetries": [
        top_block("sf;oir", EVS, "sd", sd=proof(row("efficiency", "AB"))),
        top_block("sf;oir", EVS, "sd", "A B", sd=changed(SQUARES_AT_AB, rows__0__times="2")),
    ],
    "outside its block": [
        by_blocks(
            *(MAJORITY, "sf;oir;anonymity", EVS, "1/2", "ABC", block("AB", "AB", "AB")),
            patterns=[],
            proofs=[EW_IS_AT_MOST_HALF | {"symmetry": classes("ABC")}],
        )
    ],
    "along this chain": [
        by_chain("AB|AC;D", "sf;oir;i4ea", "DBCA", *BY_THE_MEAN),
        and_also(UNSOLVABLE, *cancelling(link("efficiency", -1)), path="chain"),
        and_also(UNSOLVABLE, link("mos", 1, "1/2", 2, 3), path="chain"),
    ],
    "not covered": [
        implied(
            *("A|B|C", f"{axiom}~1/4", f"{axiom}~1/4", "ABC"),
            *(row(axiom, order, i) for order in ("AB", "ABC") for i in order[players]),
        )
        for axiom, players in [("oir", slice(-1)), ("i4ea", slice(1, None))]
    ]
    + [implied("ABC", "oir", "oir", "ABC", *(row("oir", "ABC", i) for i in "AB"), scope="grand")],
    "symmetry does not apply": [
        optimum(
            *("AB", "my_rows", maximize(A_AB=1) | BOTH_IMAGES, "1/2", EVS),
            proof(row("my_rows", "AB")),
            **user_rows(("AB", ">=", "-1/2", terms(A_AB=-1))),
        ),
        infeasible(
            *("AB", "my_rows", row("my_rows", "A", number=1)),
            **{"lemmas": "caps", "symmetry": "A", "scope": "grand"} | user_groups("AB", "A"),
        ),
    ],
    "place is wrong": [
        best_ew(
            *("AB", "", EVS, "1/2"),
            proof(*EW_IS_AT_MOST_HALF["rows"], *cancelling(row("efficiency", places))),
        )
        for places in ("11", "0")
    ],
    "player is repeated": [
        and_also(TOO_MUCH, *cancelling(row("efficiency", "AA"))),
        satisfies(game("A", players=["A", "A"]), "", EVS),
    ],
    "not convex": [
        optimum(
            *("AB", "", maximize({"times": "1", "greatest": [expression(A_AB=1), expression()]})),
            *("0", MARGINAL, proof(tangents=[["0", "1"]])),
        )
    ],
    "not of a linear expression": [
        beaten(
            *("AB", ""),
            maximize(
                {
                    "times": "-1",
                    "square": expression("0", {"times": "1", "square": expression(A_AB=1)}),
                }
            ),
            *((RFC, "-1"), (MARGINAL, "0")),
        )
    ],
    "needs a 0-1 game": [
        beaten("0,0,2", "", EW_AT_AB, (MARGINAL, "0"), (SHAPLEY, "1")),
        beaten(game("AB", cost=True), "", EW_AT_AB, (MARGINAL, "0"), (SHAPLEY, "1/2")),
    ],
    "order is incomplete": [beaten("AB;C", "", EW_AT_AB, (RFC, "0"), (EVS, "1/2"))],
    "no mechanism for this game": [
        satisfies(EITHER_COSTS_1, "", EVS),
        satisfies("AB", "", named("shapley:1")),
    ],
    "order is misplaced": [
        satisfies("AB", "mos", table("AB", AB=HALVES, BA="0 1")),
        satisfies(
            "AB", "mos", EVS | {"shares": table("AB", AB=HALVES)["shares"] * 2} | BOTH_IMAGES
        ),
        satisfies("A|B", "my_rows", EVS, **user_groups("AB", "A", "A")),
        satisfies("A|B", "my_rows", EVS, **user_groups("AB", "B")),
    ],
    "share is missing": [satisfies("AB", "", table("AB", AB="1 0 1"))],
    "order twice": [
        satisfies("AB", "", {"split": split(AB="0 1")["split"] + split(AB="1 0")["split"]})
    ],
    "order is wrong": [satisfies("AB", "", split(AB=parts)) for parts in ("1", "0 0 1")],
    "no known sense": [
        satisfies("AB", "my_rows", RFC, **user_rows(("AB", "<=", "0", terms(A_AB=1))))
    ],
    "misnamed": [
        satisfies("AB", "my_rows", EVS, **user_rows(A_TAKES_ALL, ("AB", ">=", "0", terms(A_AB=1))))
    ],
    "known name": [
        satisfies("AB", axiom, MARGINAL, assumptions={axiom: []})
        for axiom in ("mos", NOTHING_TO_THE_LAST)
    ],
    "slack is not positive": [
        infeasible("AB", "null~-1;ir~-1", row("ir", "A", "A"), lemmas="caps")
    ],
    "law": [
        satisfies(game("AB", arrivals=law), "", EVS)
        for law in ("random:1,2", "rates:1,2,3", "rates:3/2,2", "rates:0,1")
    ],
    "constant": [satisfies(game("A", winning=[]), "", EVS)],
    "not monotone": [satisfies("2,1,1", "", SHAPLEY)],
    "each coalition": [satisfies(game("0,0,1", binary=["0", "0", "1", "1"]), "", EVS)],
    "weights are wrong": [
        satisfies(VOTE | {"weights": weights}, "", SHAPLEY) for weights in (["2", "-1"], [*"111"])
    ],
    "no known form": [
        satisfies(game("AB", binary=["1", "1", "1"]), "", EVS),
        satisfies(VOTE | {"binary": ["1", "1", "1"]}, "", EVS),
    ],
}

TWO_VOTES = [{"quota": "1", "weights": weights} for weights in (["1", "0"], ["0", "1"])]

# Honest certificates, by words that their sentences must hold.
TRUE = {
    "the greatest EW at A-B is between 0 and 1/2": BETWEEN,
    "the supremum of the share of A at A-B is 1": A_MAY_HAVE_ALL,
    "the infimum of the share of B at A-B is 0": changed(
        A_MAY_HAVE_ALL,
        claim__objective=expression(B_AB=1) | {"maximize": False},
        claim__value="0",
        claim__bound="0",
    ),
    "the infimum of the slack on": ANY_SLACK_WILL_DO,
    "(the file's own objective: 1 against 1/2). The objective is listed": beaten(
        "AB", "", maximize(A_AB=1) | BOTH_IMAGES, (EVS, "1/2"), (RFC, "1")
    ),
    "the greatest value of the file's own objective is 1": optimum(
        "AB", "", maximize(A_AB=1) | BOTH_IMAGES, "1", RFC, proof(lemmas="caps")
    ),
    "no mechanism that satisfies the axioms has a greater EW": changed(
        best_ew("AB", DOUBLE_TO_THE_FIRST, EVS, "1/2", EW_IS_AT_MOST_HALF), claim__feasible=False
    ),
    "unbeaten there in the total of squared shares": top_block(
        "sf;oir", EVS, "sd", sd=SQUARES_AT_AB
    ),
    "with slack 1/2 in local scope: EVS satisfies the axioms.": satisfies(
        "AB", "mos~1/2", EVS, means={"ew": "1"}
    ),
    "RFC breaks participation": breaks("AB", "participation", RFC, row("participation", "AB", "B")),
    "A&B | A&C on players A, B, C, under sf, oir, i4ea, mos in local scope: no": UNSOLVABLE,
    '"wvs:1/k" satisfies': satisfies("ABC", "mos", named("wvs:1/k")),
    "game ([1; 1,0] | [1; 0,1]) & [1; 0,1] on": satisfies(
        {"players": ["A", "B"], "all": [{"any": TWO_VOTES}, TWO_VOTES[1]]}, "null", EVS
    ),
    "arrivals by rates:1,2,3: marginal satisfies": satisfies(
        {"players": [*"ABC"], "quota": "2", "weights": [*"111"], "arrivals": "rates:1,2,3"},
        *("sf", MARGINAL),
    ),
}

# Each would pass if a lemma were used that its axiom's record does not switch on.
WITH_A_LEMMA_THAT_IS_OFF = {
    "breaks": [
        satisfies(MAJORITY, "favour", EVS),
        satisfies("AB", "queue", EVS),
        satisfies("A;B", "idle", EVS),
        satisfies("A;B", "idle_rows", EVS),
    ],
    "blocks do not apply": [
        by_blocks(
            *(MAJORITY, "sf;oir;favour", RFC, "0", "ABC", block("AB", "AB", "AB")),
            proofs=[ZERO_BY_FAVOUR],
        ),
        top_block("sf;oir;idle", EVS, "", "A B", "A;B"),
    ],
    "symmetry does not apply": [
        implied("AB", "", "queue", "AB"),
        optimum(
            *(MAJORITY, "oir;favour", {"name": "ew"}, "0", RFC),
            proof(
                *(row("ew", "AB", "B"), row("efficiency", "AB", "", -1), row("favour", "AB", "A")),
                lemmas="increments",
                symmetry="ABC",
            ),
        ),
    ],
    "along this chain": [by_chain("AB", "sf;oir;queue", "BA", link("queue", 0))],
}


@pytest.mark.parametrize(("record", "complaint"), cases(FALSE))
def test_a_false_claim_is_rejected(record, complaint):
    sentence = game_sentence(Setting(record, Work(1000)), record["claim"])
    assert not is_true(sentence, record)
    rejected(record, complaint)


@pytest.mark.parametrize(("record", "complaint"), cases(UNPROVED))
def test_an_unproved_claim_is_rejected(record, complaint):
    rejected(record, complaint)


@pytest.mark.parametrize("words", TRUE)
def test_a_true_claim_is_worded_no_more_strongly_than_it_is_proved(words):
    sentence = checker.check(TRUE[words])
    assert words in sentence and is_true(sentence, TRUE[words])


@pytest.mark.parametrize(("record", "complaint"), cases(WITH_A_LEMMA_THAT_IS_OFF))
def test_a_new_axiom_needs_a_record_and_gets_no_lemma_unasked(record, complaint, monkeypatch):
    rejected(record, "an axiom is unknown")
    for name, axiom in TRIAL_AXIOMS.items():
        monkeypatch.setitem(AXIOMS, name, axiom)
    rejected(record, complaint)


def test_a_new_axiom_needs_no_more_than_its_rows(monkeypatch):
    monkeypatch.setitem(AXIOMS, "favour", TRIAL_AXIOMS["favour"])
    record = best_ew("AB", "favour", RFC, "0", ZERO_BY_FAVOUR, symmetry=classes("A B"))
    assert "under favour in local scope: RFC satisfies the axioms, and no" in checker.check(record)


def test_a_file_may_not_say_one_thing_twice(tmp_path):
    (tmp_path / "c.json").write_text('{"axioms": [], "axioms": ["mos"]}')
    with pytest.raises(checker.Rejected, match="appears twice"):
        checker.check_file(tmp_path / "c.json")
