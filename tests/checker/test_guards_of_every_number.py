"""A forgery for each guard in the check of a theorem. Each passes every test but one."""

from fractions import Fraction as F
from functools import cache

import pytest
from forging import EVS, cases, certificate, changed, named, rejected, satisfies

import earlyshare as es
from earlyshare import checker

FOUR = "sf,oir,i4ea,mos"


def identity(*terms):
    """Each term is a multiplier, and the hypotheses that it multiplies."""
    return {"times": {"1": "1"}, "terms": [{"times": x, "of": of} for x, *of in terms]}


PLAIN = {"holds": [identity()]}
BY_THE_FIRST = identity(({"1": "1"}, 0))


@cache
def proved(mechanism, axioms, objective="none"):
    return es.prove(mechanism=mechanism, axioms=axioms, objective=objective).certificate.data


def theorem(mechanism, *axioms, steps=(PLAIN,), proofs=None, **keys):
    """The rule's parts are proved to divide 1, and the steps are to prove its one formula."""
    record = proved(mechanism, "sf,oir")
    proofs = record["theorem"]["proofs"] | (proofs or {})
    proofs |= {"meets-1-last": [*steps]} if steps else {}
    return record | {"theorem": record["theorem"] | {"axioms": [*axioms], "proofs": proofs} | keys}


def with_condition(*axioms, condition="critical >= 2", using=(), **keys):
    proofs = {"needs-1-last": [PLAIN | {"using": [*using]}]} | keys.pop("proofs", {})
    return theorem("equal", *axioms, conditions=[condition], proofs=proofs, **keys)


def at_most_three(**left_out):
    record = proved("equal", "sf,oir,formula:part >= 1/3")
    return changed(record, **{f"theorem__left_out__{key}": x for key, x in left_out.items()})


def with_unused_weight(index):
    record = theorem("wvs", "formula:last + t >= 0")
    total = f"{record['theorem']['partial_sum']} + 0*W({index})"
    return changed(record, theorem__partial_sum=total)


def on_a_game(game, axioms, record, kind="satisfies", **keys):
    mechanism = named(record["theorem"]["mechanism"])
    return certificate(game, axioms, kind, mechanism=mechanism, theorem=record["theorem"], **keys)


NOT_NEGATIVE, EVERYTHING = "formula:last >= 0", "formula:last >= 1"
A_HAS_A_VETO_TOO = [{"quota": "2", "weights": [*"111"]}, {"quota": "1", "weights": [*"100"]}]

# Each is made when it is needed, since it begins as an honest proof.
FORGERIES = {
    "negative coefficient": [
        lambda: theorem(
            "equal",
            "formula:3*last <= 1",
            steps=[{"sign": {"a": "1"}}, {"holds": [BY_THE_FIRST]}, {"empty": BY_THE_FIRST}],
        ),
        lambda: theorem("equal", "formula:last <= 1/(2 - 3*critical)"),
        lambda: theorem("wvs", "formula:3*last + 0*first <= 1"),
        lambda: theorem("wvs", EVERYTHING),
        lambda: theorem(
            *("marginal", "formula:t*last >= 1"),
            steps=[{"holds": [BY_THE_FIRST]}],
            where=["t > 0"],
            witness={"t": "1"},
        ),
    ],
    "sign of a denominator": [lambda: theorem("equal", "formula:last >= 0/(critical - 2)")],
    "not settled": [lambda: theorem("equal", "formula:last >= max(0, critical - 3)")],
    "only a whole gap": [
        lambda: theorem("equal", "formula:last >= t - t*t", steps=[{"gap": "t"}, PLAIN, PLAIN])
    ],
    "unknown variable": [
        lambda: theorem("equal", NOT_NEGATIVE, steps=[{"sign": {"u1": "1"}}, PLAIN, PLAIN])
    ],
    "malformed": [lambda: theorem("equal", EVERYTHING, steps=[{"holds": []}])],
    "strict goal": [lambda: theorem("rfc", "participation", steps=[{"holds": [identity([{}])]}])],
    "is not strict": [
        lambda: theorem(
            "equal",
            EVERYTHING,
            steps=[{"sign": {}}, {"empty": identity(), "against": 0}, {"empty": BY_THE_FIRST}],
        )
    ],
    "multiplier is negative": [
        lambda: theorem(
            "equal", EVERYTHING, steps=[{"holds": [identity([{"1": "-1", "a": "-1"}])]}]
        )
    ],
    "do not give": [
        lambda: with_condition("sf", "oir", NOT_NEGATIVE, using=["mos-first"]),
        lambda: with_condition(
            *("sf", "oir", "formula:rank*last >= 0"),
            using=["axiom-1-middle"],
            proofs={"meets-1-early": [PLAIN]},
        ),
    ],
    "needs sf and oir": [
        lambda: with_condition(NOT_NEGATIVE),
        lambda: changed(proved("equal", "sf,oir,mos", "sd"), theorem__axioms=["oir", "mos"]),
    ],
    "comes from no axiom": [
        lambda: theorem("equal", "sf", "oir", steps=(), conditions=["critical <= 3"])
    ],
    "is repeated": [lambda: theorem("equal", EVERYTHING, f"{EVERYTHING}~1")],
    "slack is not positive": [lambda: theorem("rfc", "participation~0/1")],
    "unknown slack": [lambda: theorem("rfc", "participation~t")],
    "cannot treat": [lambda: theorem("equal", "last >= 0")],
    "not one comparison": [lambda: theorem("rfc", "formula:last != 0")],
    "no formula": [lambda: changed(proved("evs", FOUR), theorem__mechanism="shapley:1")],
    "first weight": [lambda: changed(proved("wvs:1/k", "mos"), theorem__mechanism="wvs:0/k")],
    "rise or vanish": [
        lambda: changed(proved("wvs", "mos"), theorem__mechanism="wvs:1,2"),
        lambda: changed(proved("wvs", "mos"), theorem__mechanism="wvs:1,-1"),
        lambda: changed(proved("evs", FOUR), theorem__mechanism="wvs:0,0"),
    ],
    "not a whole number": [
        lambda: with_unused_weight("minimal + 3/2"),
        lambda: with_unused_weight("minimal + 1/critical"),
        lambda: with_unused_weight("minimal + 1 + t"),
    ],
    "order of two indices": [lambda: with_unused_weight("3")],
    "no game has": [
        lambda: at_most_three(minimal=2, arrived=3),
        lambda: at_most_three(arrived=4.5),
    ],
    "do not meet": [lambda: theorem("equal", NOT_NEGATIVE, where=["t < 0"], witness={"t": "-1"})],
    "does not apply": [
        lambda: on_a_game("0,0,1,0,1,0,2", "sf", proved("equal", "sf,oir")),
    ],
    "another mechanism": [
        lambda: on_a_game("AB", "mos", proved("wvs", "sf,oir,mos")),
        lambda: on_a_game(
            "AB",
            "sf",
            changed(proved("equal", "sf,oir"), theorem__mechanism="formula:1/critical + 0*t"),
        ),
    ],
    "other objectives": [
        lambda: on_a_game("AB", "sf;oir", proved("equal", "sf,oir"), "best", feasible=True)
    ],
    "other rivals": [
        lambda: on_a_game(
            "ABC", "sf;oir", proved("equal", "sf,oir,mos", "sd"), "best", feasible=True
        )
    ],
    "nothing shows": [
        lambda: on_a_game(
            {"players": [*"ABC"], "all": A_HAS_A_VETO_TOO}, "i4ea", proved("evs", FOUR)
        )
    ],
    "does not give the axioms": [lambda: on_a_game("AB", "mos", proved("marginal", "sf,oir"))],
}


@pytest.mark.parametrize(("forge", "complaint"), cases(FORGERIES))
def test_a_forgery_is_rejected(forge, complaint):
    rejected(forge(), complaint)


def test_the_forgeries_begin_as_honest_proofs():
    assert checker.check(theorem("equal", "formula:last >= 1/(2 - 3*critical)"))
    assert checker.check(with_unused_weight("minimal + 1"))
    said = checker.check(
        with_condition(
            "sf",
            "oir",
            "mos",
            NOT_NEGATIVE,
            using=["mos-first"],
            proofs=proved("equal", "mos")["theorem"]["proofs"],
        )
    )
    assert said.endswith("with two or more critical players.")


CONDITIONS = [
    *(f"critical {sign} {n}" for sign in ("<", "<=", "==", "!=", ">=", ">") for n in (1, 2, 3)),
    "not critical < 2",
    "critical == critical",
    "critical != critical",
    "critical > minimal",
    "critical >= minimal + 1",
    "critical > 1 and minimal > 1",
    "critical > 1 and minimal < 2",
    "critical < 2 and minimal > 1",
    "critical < 2 or minimal > 1",
    "critical > 1 or minimal < 2",
    "critical < 2 or minimal < 2",
    "-critical < 0",
    "min(critical, 1) == 1",
    "min(1, critical) == 1",
    "max(critical, 1) == 1",
    "max(1, critical) == 1",
    "max(critical, 3) == critical",
]


def is_accepted(record):
    try:
        return bool(checker.check(record))
    except checker.Rejected:
        return False


@pytest.mark.parametrize("condition", CONDITIONS + [f"not ({text})" for text in CONDITIONS])
def test_a_branch_is_taken_just_where_python_takes_it(condition):
    """The axiom holds exactly where the condition does. Each is settled without a split."""
    axiom = f"formula:last >= (0 if {condition} else 2)"
    holds = {m: eval(condition, {"critical": F(m), "minimal": F(m)}) for m in range(2, 6)}
    assert is_accepted(theorem("equal", axiom)) == all(holds.values())
    assert is_accepted(satisfies("ABC", axiom, EVS)) == holds[3]
