"""A forgery for each guard in the check of a family, a line of a census, a design and a region.

As in test_guards.py, each passes every test but one.
"""

import json
from itertools import permutations

import pytest
from forging import (
    EVS,
    EW_IS_AT_MOST_HALF,
    HALF_AT_AB,
    MARGINAL,
    RFC,
    beaten,
    best_ew,
    breaks,
    cases,
    changed,
    classes,
    expression,
    game,
    implied,
    infeasible,
    maximize,
    optimum,
    proof,
    rejected,
    row,
    satisfies,
    split,
    table,
    top_block,
    user_rows,
)
from trial_axioms import TRIAL_AXIOMS

import earlyshare as es
from earlyshare import checker
from earlyshare.checker.core.axioms import AXIOMS

HEADER = {"format": "earlyshare-certificate", "version": 4}
LISTED = {"class": {"own": "my_games"}}
PAIRS = ("A;B", "A|B", "AB")
TOO_MUCH = "formula:part >= 2"
NO_MECHANISM = infeasible("AB", TOO_MUCH, row(TOO_MUCH, "AB", "A"), lemmas="caps")
MEAN_EW, MEAN_SD = {"name": "ew"}, {"name": "sd"}


def family(fewest, most, *parts, **keys):
    games = {"games": "all", "players": [fewest, most], "max_value": 1, "cost": False}
    return HEADER | {"family": games | keys, "parts": [*parts]}


def marginal_on(*games, axioms=""):
    return [satisfies(text, axioms, MARGINAL) for text in games]


def blocks(last, axioms="sf;oir", fewest=1):
    """The dictatorships, in which the newcomer takes the gain, and one more part."""
    dictatorships = [("A", "A"), ("A B", "A;B")][fewest - 1 :]
    parts = [top_block(axioms, MARGINAL, "", *each) for each in dictatorships]
    return family(fewest, 2, *parts, last, games="blocks")


FAMILIES = {
    "not of the family": [
        family(2, 2, *marginal_on("A", *PAIRS)),
        family(1, 1, *marginal_on("A", "AB")),
        family(1, 1, *marginal_on("A"), cost=True),
        family(1, 1, *marginal_on(game("A", cost=True))),
        family(1, 1, *marginal_on({"players": ["A"], "binary": ["2"]})),
    ],
    "needs every labelling": [
        family(
            2,
            2,
            *marginal_on(*(game(x, arrivals="rates:1,2") for x in PAIRS)),
            arrivals="rates:1,2",
        )
    ],
    "class of games is unknown": [family(1, 1, *marginal_on("A"), **{"class": "subtle"})],
    "share their axioms": [
        family(2, 2, *marginal_on(*PAIRS[:2], axioms="mos"), *marginal_on("AB"))
    ],
    "is missing": [family(1, 1, **LISTED)],
    "have no veto": [
        blocks(top_block("sf;oir;mos", MARGINAL, "", "A B", "B;A"), "sf;oir;mos"),
        changed(
            blocks(top_block("sf;oir;mos", EVS, ""), "sf;oir;mos"),
            parts__1=breaks(
                "A|B", "sf;oir;mos", table("AB", A="1", AB="0 1"), row("mos", "AB", "AB")
            ),
        ),
    ],
    "blocks is malformed": [blocks(top_block("sf;oir", MARGINAL, ""), fewest=2)],
    "neither proves": [blocks(satisfies("AB", "sf;oir", MARGINAL))],
    "different mechanisms": [blocks(top_block("sf;oir;mos", EVS, ""), "sf;oir;mos")],
    "different objectives": [
        changed(
            blocks(top_block("sf;oir", MARGINAL, "")),
            parts__0=top_block(
                "sf;oir", MARGINAL, "sd", "A", "A", sd=proof(row("efficiency", "A", "", 2))
            ),
        )
    ],
}


def design(part=None, axioms="", parts=("1/2", "1/2"), rows=HALF_AT_AB["rows"], **keys):
    """The best rule by rank on AB alone. Its part says that the best mean EW is 0 to 1/2."""
    part = part or changed(
        optimum("AB", axioms, MEAN_EW, "0", RFC, HALF_AT_AB | {"symmetry": classes("AB")}),
        claim__kind="bounds",
        claim__bound="1/2",
    )
    claim = {"kind": "optimum", "features": ["rank"], "objective": "ew", "value": "1/2"}
    claim |= {"rule": by_rank(*parts), "rows": [rows]}
    return family(2, 3, part, **LISTED) | {"design": claim | keys}


def by_rank(*parts):
    return [{"features": [str(rank)], "part": part} for rank, part in enumerate(parts, 1)]


def across(sense, rhs, times="0", axioms="my_rows", terms=([0, "1", ["A", "B"], "A"],), **keys):
    """With a row about the first player's share."""
    listed = {"axiom": "my_rows", "sense": sense, "rhs": rhs, "times": times, "terms": [*terms]}
    record = design(axioms=axioms, across=[listed], **keys)
    return changed(record, parts__0__assumptions=user_rows()["assumptions"])


def between(text, axioms, objective, value, bound, mechanism=MARGINAL):
    """A part that gives the mechanism's value, and a bound that needs no rows."""
    record = optimum(text, axioms, objective, value, mechanism, proof(lemmas="caps"))
    return changed(record, claim__kind="bounds", claim__bound=bound)


def by_entries(*entries):
    """Each is a text of features, and then a part."""
    return [{"features": entry.split()[:-1], "part": entry.split()[-1]} for entry in entries]


BEST_EW = optimum("AB", "", MEAN_EW, "1/2", EVS, HALF_AT_AB | {"symmetry": classes("AB")})
FIRST_SHARE = optimum(
    "AB", "participation", maximize(A_AB=1), "1", RFC, proof(lemmas="caps"), strict=EVS
)
LAST_SHARE = changed(
    FIRST_SHARE,
    claim__objective=expression(B_AB=1) | {"maximize": False},
    claim__value="0",
    claim__bound="0",
)
AS_A_LIMIT = {"objective": "own", "strict": by_rank("1/2", "1/2"), "parts": ("1", "0"), "rows": []}
NOTHING_TO_THE_LAST = "formula:last <= 0"
AT_THE_FIRST_WIN = [
    row(axiom, order, "B", times)
    for axiom in ("ew", NOTHING_TO_THE_LAST)
    for order, times in [("AB", "1/3"), ("CAB", "2/3")]
]

DESIGNS = {
    "the rule breaks": [
        design(axioms="formula:first >= 2*last"),
        design(FIRST_SHARE, value="1", **AS_A_LIMIT | {"strict": by_rank("1", "0")}),
        across("==", "1/4"),
        across("==", "3/4"),
        design(
            between("A;B", "oir", maximize(B_AB=1), "0", "1"),
            rows=[],
            features=["place", "arrived"],
            divide="total",
            objective="own",
            rule=by_entries("1 1 1", "1 2 0", "2 2 1"),
            value="1",
        ),
    ],
    "do not give the bound": [
        design(
            between("AB;C", NOTHING_TO_THE_LAST, MEAN_EW, "0", "1", RFC),
            rows=AT_THE_FIRST_WIN,
            features=["rank", "arrived"],
            divide="total",
            rule=by_entries("1 2 1", "2 2 0", "0 3 0", "1 3 1", "2 3 0"),
            value="0",
        )
    ],
    "not the rule's": [design(value="2/3"), design(rows=[], objective="sd", value="-1")],
    "do not sum to 1": [design(parts=("1", "1"), rows=[], value="1")],
    "between 0 and 1": [
        design(changed(FIRST_SHARE, axioms=[]), "", ("2", "-1"), [], objective="own", value="2"),
        design(
            between("ABC", "", maximize(A_ABC=1, B_ABC=1), "0", "2"),
            "",
            ("1", "1", "-1"),
            [],
            objective="own",
            value="2",
        ),
    ],
    "entry twice": [design(rule=by_rank("0", "1") + by_rank("1/2", "1/2"))],
    "loss is wrong": [design(BEST_EW, loss=loss) for loss in ("1", "-1")],
    "optimum is not proved": [
        design(loss="-1/2"),
        design(optimum("AB", "", MEAN_SD, "0", EVS, proof()), loss="-1/2"),
    ],
    "not about its optimum": [
        design(
            breaks("AB", TOO_MUCH, EVS, row(TOO_MUCH, "AB", "A")),
            rows=[row(TOO_MUCH, "AB", "A")],
            kind="conflict",
        )
    ],
    "not assumed": [across(">=", "2", "1", axioms="", rows=[], kind="conflict")],
    "across games is malformed": [
        across(">=", "1", "1", axioms="", terms=[], rows=[], kind="conflict"),
        across("<=", "0"),
    ],
    "needs a 0-1 game": [
        changed(
            design(
                between("0,0,2", "", MEAN_SD, "2", "-1"),
                rows=[],
                objective="sd",
                value="0",
                features=["minimal"],
            ),
            family__max_value=2,
            design__rule=[{"features": ["2"], "part": "1/2"}],
        )
    ],
    "uniform arrivals": [
        changed(
            design(between(game("AB", arrivals="rates:1,2"), "", MEAN_EW, "0", "1")),
            family__labelled=True,
            family__arrivals="rates:1,2,3",
        )
    ],
    "whole games": [
        changed(across(">=", "2", "1", rows=[], kind="conflict"), family=blocks(None)["family"])
    ],
}

FLOOR = "formula:last >= a"
SWAP = {"players": ["B", "A"], "unknowns": ["b", "a"]}
TWO_VALUES = {"players": ["A", "B"], "linear": [{"a": "1"}, {"b": "1"}, {"1": "9"}]}


def region(slacks, *conditions, text="AB", unknowns="ab", ew=None, **keys):
    """Unless it is `complete`, it claims only that the conditions are necessary."""
    points = [("1", "2"), ("1", "3"), ("2", "4")]
    claim = {"conditions": [*conditions], "complete": False, "renamings": [], "corners": []}
    claim |= {"rays": [], "samples": [dict(zip(unknowns, z, strict=False)) for z in points]}
    return HEADER | {
        "game": game(text) if isinstance(text, str) else text,
        "axioms": [{"name": name, "slack": slack} for name, slack in slacks.items()],
        "scope": "local",
        "region": {"unknowns": [*unknowns], "where": []} | ({"ew": ew} if ew else {}),
        "claim": claim | keys,
    }


def condition(constant, *rows, ew="0", **slopes):
    inequality = {"1": constant} | slopes
    return {"inequality": inequality, "proof": proof(*rows, lemmas="caps"), "ew": ew}


AT_MOST_ONE = condition("1", row(FLOOR, "AB", "B"), a="-1")
ALWAYS = condition("0")
A_IS_PAID = condition("9", row("ir", "AB", "A"), a="-1")

REGIONS = {
    "do not add up": [
        region({FLOOR: {}}, changed(AT_MOST_ONE, inequality__a="-2")),
        region({FLOOR: {}}, changed(AT_MOST_ONE, inequality__a="0")),
    ],
    "multiplier of EW": [region({}, condition("0", ew="-1", a="1"), ew={"a": "1"})],
    "EW is too low": [
        region(
            {},
            condition("1/2", ew="1", a="-1") | {"proof": BEST_EW["claim"]["proof"]},
            unknowns="a",
            ew={"a": "1"},
            complete=True,
            corners=[{"at": {"a": a}, "mechanism": RFC} for a in ("0", "1/2")],
        )
    ],
    "marginal breaks": [
        region(
            {"i4ea": {}},
            text={"players": [*"ABC"], "linear": [{"a": x} for x in "0010101"]},
            unknowns="a",
            complete=True,
            corners=[{"at": {}}],
            rays=[{"at": {"a": "1"}, "mechanism": MARGINAL}],
        )
    ],
    "not linear": [
        region({axiom: {}}, ALWAYS, text=TWO_VALUES)
        for axiom in ("mos", "anonymity", "null", "participation")
    ],
    "EW needs a fixed game": [region({}, ALWAYS, text=TWO_VALUES, ew={"a": "1"})],
    "cannot be renamed": [region({FLOOR: {}}, AT_MOST_ONE, renamings=[SWAP])],
    "changes the game, a slack": [
        region({"ir": {}, "oir": {"a": "1"}}, A_IS_PAID, text=TWO_VALUES, renamings=[SWAP])
    ],
    "misnamed": [
        region({}, ALWAYS, unknowns=["a", "but no mechanism"]),
        region({}, ALWAYS, unknowns="aa"),
        region({"mos~1": {}}, ALWAYS),
    ],
    "repeated": [changed(region({}, ALWAYS), axioms=[{"name": "mos", "slack": {}}] * 2)],
}


@pytest.mark.parametrize(("record", "complaint"), cases(FAMILIES) + cases(DESIGNS) + cases(REGIONS))
def test_a_forgery_is_rejected(record, complaint):
    rejected(record, complaint)


UNBEATEN_ALONE = changed(
    best_ew("A;B", TOO_MUCH, EVS, "1", proof(lemmas="caps")), claim__feasible=False
)
BY_A_SPLIT = top_block("sf;oir", split(AB="1/2 1/2"), "")

# Honest certificates, by words that their sentences must hold.
TRUE = {
    "For all 3 monotone 0-1 games on 2 players, up to relabelling, under no axioms in local "
    "scope: in 3, marginal satisfies the axioms.": family(2, 2, *marginal_on(*PAIRS)),
    "only the 1 listed monotone 0-1 games on 2 players, in one labelling each": family(
        2, 2, BY_A_SPLIT, **LISTED
    ),
    "Each game has a table of its own": blocks(
        breaks("AB", "sf;oir;mos", split(AB="0 1"), row("mos", "AB", "AB")), "sf;oir;mos"
    ),
    "without a mechanism: at least 1.": family(2, 2, NO_MECHANISM, UNBEATEN_ALONE, **LISTED),
    "the greatest average of the games' mean EW is 1/2.": design(),
    "under no axioms in grand scope: for all a, b": region({}, ALWAYS) | {"scope": "grand"},
    "a mechanism exists only if a <= 1.": region({FLOOR: {}}, AT_MOST_ONE),
    "in 1, no mechanism exists": family(2, 2, NO_MECHANISM, existence=True, **LISTED),
    "the supremum average": design(FIRST_SHARE, value="1", **AS_A_LIMIT),
    "the infimum average": design(LAST_SHARE, value="0", **AS_A_LIMIT),
}


@pytest.mark.parametrize("words", TRUE)
def test_a_true_claim_is_worded_no_more_strongly_than_it_is_proved(words):
    assert words in checker.check(TRUE[words])


def test_no_relabelling_passes_for_another_game():
    for a, b, c, d in permutations("ABCD"):
        rejected(family(4, 4, *marginal_on("AB|ACD", f"{a}{b}|{a}{c}{d}"), **LISTED), "twice")


@pytest.mark.parametrize("objective", ["ew", "sd"])
def test_a_rule_that_divides_the_total_keeps_no_earlier_share(objective):
    """Parts of earlier prefixes would turn up in the bound, which would then fall short."""
    result = es.design(3, by="place,arrived", divide="total", objective=objective, axioms="mos")
    assert "divide the total" in checker.check(result.certificate.data)


@pytest.mark.parametrize(
    "part",
    [satisfies("A", "favour", EVS), implied("A", "", "favour", "A")],
    ids=["assumed", "tested"],
)
def test_an_axiom_that_is_not_known_to_be_anonymous_covers_one_labelling(part, monkeypatch):
    monkeypatch.setitem(AXIOMS, "favour", TRIAL_AXIOMS["favour"])
    assert checker.check(family(1, 1, part)).startswith("For one labelling of each")


def test_such_an_axiom_lets_no_players_be_renamed_in_a_region(monkeypatch):
    monkeypatch.setitem(AXIOMS, "queue", TRIAL_AXIOMS["queue"])
    rejected(region({"queue": {}}, ALWAYS, text=TWO_VALUES, renamings=[SWAP]), "cannot be renamed")


@pytest.mark.parametrize("path", ["version", "parts__0__version"])
def test_a_later_version_is_not_read(path):
    with pytest.raises(checker.Refused, match="Upgrade"):
        checker.check(changed(family(1, 1, *marginal_on("A")), **{path: 99}))


def census(certificate, verdict, **keys):
    """A header that asks for the best in EW, and one line. Keys of either may be changed."""
    mechanism = certificate["claim"].get("mechanism", EVS)["name"]
    settings = {"ask": "certify", "worst": False, "objective": "ew", "blocks": False, "players": 2}
    settings |= {"mechanism": mechanism, "own_mechanism": False, "max_value": 1, "cost": False}
    settings |= {"axioms": certificate["axioms"], "scope": "local"}
    line = {"number": 1, "game": "AB", "players": 2, "solvable": True, "verdict": verdict}
    line |= {"certificate": certificate} | {k: x for k, x in keys.items() if k not in settings}
    settings |= {key: value for key, value in keys.items() if key in settings}
    return {"format": "earlyshare-census", "version": 4, "settings": settings}, line


EVS_IS_BEST = best_ew("AB", "", EVS, "1/2", EW_IS_AT_MOST_HALF)


def defeat(objective, values=("0", "1/2")):
    return beaten("AB", "", objective, (RFC, values[0]), (EVS, values[1]))


LINES = {
    "another scope": [census(EVS_IS_BEST | {"scope": "grand"}, "certified")],
    "says more": [
        census(
            changed(EVS_IS_BEST, axioms=["formula:first >= 2*last"], claim__feasible=False),
            "certified",
        )
    ],
    "not the one proved": [
        (census(EVS_IS_BEST, "certified")[0], census(EVS_IS_BEST, "certified")[1] | {"players": 1}),
        census(changed(EVS_IS_BEST, game__players=["B", "A"]), "certified"),
        census(
            changed(defeat(MEAN_EW), claim__row=row("mos", "AB", "AB")),
            "refuted",
            ew_beaten=True,
            broken="mos",
        ),
    ],
    "not the mechanism's": [
        census(EVS_IS_BEST, "certified", worst_ew="1"),
        census(EVS_IS_BEST, "certified", expected_sd="1"),
        census(
            changed(defeat(MEAN_EW), claim__means={"ew": "1/3"}),
            "refuted",
            ew_beaten=True,
            expected_ew="1/3",
        ),
    ],
    "there is no mechanism": [
        census(changed(NO_MECHANISM, claim__mechanism=EVS), "infeasible", expected_ew="1/2")
    ],
    "was not asked": [
        census(defeat(MEAN_SD, ("1/2", "0")), "refuted", sd_beaten=True),
        census(defeat(MEAN_EW), "refuted", worst=True, ew_beaten=True),
        census(defeat(MEAN_EW | {"worst": True}), "refuted", ew_beaten=True),
        census(
            defeat(MEAN_SD | {"order": ["A", "B"]}, ("1/2", "0")),
            "refuted",
            objective="sd",
            sd_beaten=True,
        ),
    ],
    "do not fit": [
        census(
            top_block("sf;oir", EVS, "sd", sd=proof(row("efficiency", "AB"), symmetry="AB")),
            "certified",
            objective="sd",
            blocks=True,
            worst=True,
        )
    ],
}


@pytest.mark.parametrize(("census", "complaint"), cases(LINES))
def test_a_line_may_say_no_more_than_its_certificate(census, complaint):
    header, line = census
    with pytest.raises(checker.Rejected, match=complaint):
        checker.check_census_line(header, json.dumps(line))


def test_a_census_of_listed_games_leaves_none_undecided(tmp_path):
    header, line = census(EVS_IS_BEST, "certified")
    header["settings"] |= LISTED
    path = tmp_path / "census.jsonl"
    path.write_text(f"{json.dumps(header)}\n{json.dumps(line)}\n")
    assert "only the 1 listed" in checker.check_file(path)
    path.write_text(path.read_text() + json.dumps({"number": 2, "verdict": "undecided"}))
    with pytest.raises(checker.Rejected, match="undecided"):
        checker.check_file(path)
    with pytest.raises(checker.Refused, match="Upgrade"):
        checker.check_census_line(header | {"version": 99}, json.dumps(line))
