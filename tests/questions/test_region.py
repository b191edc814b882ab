"""The known regions were computed by an independent program, in floats, or derived by hand."""

import random
import subprocess
from fractions import Fraction as F
from itertools import permutations
from math import gcd
from pathlib import Path

import literal_model
import pytest
import z3

import earlyshare as es
from earlyshare.errors import InputError, LimitError, Undecided
from earlyshare.solvers.exact import double_description, projection

PAIRS = "lex:0,0,0,a,b,c,1"
TWO_PAIRS = "lex:0,0,0,a,b,0,1"
SLACKS = "sf~s,oir,i4ea~t,mos"


def as_set(entries):
    return {frozenset(entry.items()) for entry in entries}


def under_every_naming(*inequalities):
    return as_set(
        {"".join(sorted(s.translate(str.maketrans("ABC", naming)))): a for s, a in terms.items()}
        for naming in map("".join, permutations("ABC"))
        for terms in inequalities
    )


def landlord(workers):
    d = [es.unknown(f"d{j}") for j in range(1, workers + 1)]
    return {"game": lambda s: sum(d[: len(s) - 1]) if "A" in s else 0, "players": workers + 1}


def test_every_game_of_three_players():
    found = es.region(players=3)
    assert as_set(found.conditions) == under_every_naming(
        {"A": -2, "AB": -3, "BC": -4, "B": 1, "C": 1, "AC": 3, "ABC": 6},
        {"A": -1, "AC": -5, "BC": -4, "C": 1, "AB": 2, "ABC": 8},
        {"A": -1, "B": -1, "AC": -5, "BC": -5, "C": 2, "AB": 4, "ABC": 8},
    )
    assert (len(found.conditions), len(found.domain), len(found.rays)) == (15, 12, 48)
    assert len(found.certificate.data["claim"]["rays"]) == 13
    assert {"A": 0, "B": 0, "C": 0, "AB": 0, "AC": 3, "BC": 5, "ABC": 5} in found.rays
    assert "exactly if these 3 conditions hold, however the players are named" in str(found)
    assert "v(A) + v(B) + 5 v(AC) + 5 v(BC) <= 2 v(C) + 4 v(AB) + 8 v(ABC)" in str(found)


@pytest.mark.parametrize("cost", [False, True])
def test_three_players_under_ir(cost):
    sign = -1 if cost else 1
    additivity = [{"AB": sign, "A": -sign, "B": -sign}, {"ABC": sign, "AB": -sign, "C": -sign}]
    further = {"A": -7, "B": -7, "AC": -5, "BC": -5, "C": 2, "AB": 4, "ABC": 8}
    found = es.region(players=3, axioms="sf,oir,i4ea,ir", cost=cost)
    expected = under_every_naming(*additivity, {s: sign * a for s, a in further.items()})
    assert as_set(found.conditions) == expected


@pytest.mark.parametrize(
    "question",
    [
        {"players": 3, "cost": True},
        {"players": 3, "class_": "subadditive"},
        {"players": 4, "class_": "submodular"},
        {"players": 4, "class_": "supermodular"},
    ],
)
def test_classes_with_no_condition(question):
    found = es.region(**question)
    assert (found.status, found.conditions) == ("exact", ())
    assert found.certificate.claim.endswith(", a mechanism exists.")


def test_some_subadditive_games_of_four_players_have_no_mechanism():
    found = es.region(
        players=4,
        class_="subadditive",
        where="A == B, A == C, AB == AC, AB == BC, AD == BD, AD == CD, ABD == ACD, ABD == BCD",
    )
    assert found.status == "exact"
    assert found.conditions


def test_three_pairs():
    found = es.region(PAIRS)
    expected = ({x: -5, y: -5, z: 4, "1": 8} for x, y, z in permutations("abc"))
    assert (as_set(found.conditions), len(found.corners)) == (as_set(expected), 14)
    assert "this condition holds, under every renaming" in str(found)


@pytest.mark.parametrize(
    ("question", "conditions"),
    [
        (
            {"game": "AB|ACD", "axioms": SLACKS},
            [{"s": 63, "t": 3, "1": -2}, {"s": 63, "t": 9, "1": -5}],
        ),
        (
            {"game": "AB|AC", "axioms": "sf~s,oir~u,i4ea~t,mos"},
            [{"s": 10, "u": 6, "t": 2, "1": -1}],
        ),
        (
            {"game": "ABC|ABD", "axioms": "sf,oir,i4ea~t,mos", "objective": "ew"},
            [{"e": -36, "t": 12, "1": 13}, {"e": -12, "1": 5}],
        ),
        # The axiom needs c*minimal <= critical, and C-A-D-B has 2 critical players and minimal 3.
        (
            {"game": "ABC|ABD", "axioms": "sf,oir,i4ea,mos,formula:part >= c/critical"},
            [{"c": -3, "1": 2}],
        ),
        (
            {"game": "ABC|ABD", "axioms": "sf,oir,i4ea,mos,formula:part >= 1 - c"},
            [{"c": 3, "1": -2}],
        ),
    ],
)
def test_slacks_constants_and_ew(question, conditions):
    assert as_set(es.region(**question).conditions) == as_set(conditions)


@pytest.mark.parametrize("workers", [2, 3, 5, 8])
def test_the_landlord(workers):
    expected = (
        {f"d{j}": -j for j in range(1, k)} | {f"d{k}": k * k} for k in range(2, workers + 1)
    )
    assert as_set(es.region(**landlord(workers)).conditions) == as_set(expected)


def test_two_symmetric_pairs_need_only_what_their_subgames_of_three_do():
    names = {(1, 0): "a1", (2, 0): "a2", (0, 1): "b1", (0, 2): "b2", (1, 1): "c", (2, 2): "g"}
    names |= {(2, 1): "d1", (1, 2): "d2"}

    def value(s):
        return es.unknown(names[len(s & {"A", "B"}), len(s & {"C", "D"})]) if s else 0

    # The third condition on three players, where A and B are symmetric.
    assert as_set(es.region(value, players=4).conditions) == as_set(
        [
            {"a1": -1, "c": -5, "b1": 1, "a2": 2, "d1": 4},
            {"b1": -1, "c": -5, "a1": 1, "b2": 2, "d2": 4},
        ]
    )


def test_the_command_prints_json_and_saves_what_verify_accepts(cli):
    answer = cli("region", "AB|ACD", "--axioms", SLACKS, "--json", "--certificate", "c.json")
    assert (answer["status"], answer["unknowns"]) == ("exact", ["s", "t"])
    assert as_set(answer["domain"]) == as_set([{"s": "1"}, {"t": "1"}])
    assert {"s": "63", "t": "3", "1": "-2"} in answer["conditions"]
    corners = [(corner["s"], corner["t"]) for corner in answer["corners"]]
    assert corners == [("0", "2/3"), ("1/126", "1/2"), ("5/63", "0")]
    assert as_set(answer["rays"]) == as_set([{"s": "1", "t": "0"}, {"s": "0", "t": "1"}])
    assert answer["claim"] in " ".join(cli("verify", "c.json").split())


@pytest.mark.parametrize("scale", [10**6, 10**30, F(1, 10**9)])
def test_the_unit_of_value_does_not_matter(scale):
    found = es.region(f"lex:0,0,0,a,b,0,{scale}")
    assert {"a": scale, "b": scale * F(3, 5)} in found.corners
    assert found.table_at(a=scale, b=0).shares("A,B")["A"] <= scale
    slack = es.region(f"lex:0,0,0,{scale},{scale},0,{scale}", axioms="sf,oir,i4ea~t")
    assert slack.corners == ({"t": F(scale, 2)},)


def test_an_empty_region(cli):
    answer = cli("region", TWO_PAIRS, "--where", "a + b >= 9/5", "--json")
    assert (answer["status"], answer["corners"], answer["rays"]) == ("empty", [], [])
    assert answer["claim"].endswith("9/5 <= a + b, no mechanism exists.")
    never = es.region("AB|AC", axioms="sf,oir,i4ea,mos~t")
    assert (never.status, never.conditions) == ("empty", ({"1": -1},))
    assert "contradict each other throughout the domain" in str(never)
    # The least slack is 1/2, so here nothing may be said of other values.
    too_little = es.region("AB|AC", axioms="sf,oir,i4ea~t", where="t == 1/4")
    assert too_little.status == "empty" and "whatever" not in str(too_little)


def test_regions_of_lower_dimension():
    edge = es.region(TWO_PAIRS, where="a + b >= 8/5")
    assert edge.corners == ({"a": F(3, 5), "b": 1}, {"a": 1, "b": F(3, 5)})
    assert "5a + 5b = 8" in str(edge)
    assert "Its dimension is only 1." in str(edge)
    assert es.region(TWO_PAIRS, where="a >= 4/5, b >= 4/5").corners == (
        {"a": F(4, 5), "b": F(4, 5)},
    )
    diagonal = es.region(TWO_PAIRS, where="a == b")
    assert diagonal.corners == ({"a": 0, "b": 0}, {"a": F(4, 5), "b": F(4, 5)})
    assert len(diagonal.conditions) == 1
    assert "the game monotone; b = a\n" in str(diagonal)


def test_running_out_of_time_leaves_proved_necessary_conditions(monkeypatch):
    exact, try_a_ray = es.region(players=3), projection.Projection._try

    def until_two_cuts(search, *arguments):
        if len(search.cuts) == 2:
            raise Undecided("the time limit was reached")
        try_a_ray(search, *arguments)

    monkeypatch.setattr(projection.Projection, "_try", until_two_cuts)
    found = es.region(players=3)
    assert (found.status, found.ok, found.corners, found.rays) == ("undecided", None, (), ())
    assert set() < as_set(found.conditions) < as_set(exact.conditions)
    assert "a mechanism exists only if" in found.certificate.claim
    assert "exactly" not in found.certificate.claim + str(found)
    rng = random.Random(0)
    for _ in range(12):
        singles = {s: rng.randint(0, 1) for s in "ABC"}
        point = singles | {s: rng.choice([1, 8, 9]) for s in ("AB", "AC", "BC")} | {"ABC": 9}
        assert found.contains(**point) == exact.contains(**point)


def test_no_time_at_all(cli):
    answer = cli("region", "--players", 3, "--time-limit", 0, "--json", code=3)
    assert (answer["status"], answer["conditions"], answer["claim"]) == ("undecided", [], None)
    assert es.region(PAIRS, time_limit=0).contains(a=2, b=0, c=0) is False


def test_exploring_faces_changes_no_answer_and_too_many_rays_are_undecided(monkeypatch):
    expected = as_set(es.region(players=3).conditions)
    for name, limit in {"_MANY_RAYS": 5, "_FEW_RAYS": 8, "_IDLE_FACES": 20}.items():
        monkeypatch.setattr(projection, name, limit)
    assert as_set(es.region(players=3).conditions) == expected
    monkeypatch.setattr(double_description, "MOST_RAYS", 25)
    found = es.region(players=3)
    assert "more than 25 corners and rays" in found.reason
    assert set() < as_set(found.conditions) <= expected


def test_conditions_that_are_too_many_to_check_are_cut_short(monkeypatch):
    monkeypatch.setattr(projection, "_MANY_RAYS", 5)
    monkeypatch.setattr(projection, "_FEW_RAYS", 20)
    monkeypatch.setattr(double_description, "MOST_RAYS", 30)
    monkeypatch.setattr("earlyshare.checker.bookkeeping.budget.UNITS_PER_BYTE", 0)
    whole, fewer = es.region(players=3), es.region(players=3, max_size=400)
    assert set() < as_set(fewer.conditions) < as_set(whole.conditions)
    assert "more conditions were found" in fewer.reason


def random_family(seed):
    """Values near those of an unsolvable game, so that conditions are common; perhaps a slack."""
    rng = random.Random(seed)
    n, (a, b) = rng.choice([3, 3, 4]), map(es.unknown, "ab")
    singles = [rng.choice([0, 0, 0, F(1, 8)]) for _ in range(n)]
    others = [rng.choice([F(1, 4), F(1, 8), a / 3]) for _ in range(1 if n == 3 else 4)]
    triples = [] if n == 3 else [1, 1, rng.choice([1, b]), rng.choice([1, a, F(1, 2)])]
    values = [*singles, a, rng.choice([b, (a + b) / 2]), *others, *triples, 1]
    axioms = rng.choice(["sf,oir,i4ea", "sf,oir,i4ea,ir", "sf,oir,i4ea~{}", "sf~{},oir,i4ea"])
    options = {"scope": rng.choice(["local", "local", "grand"])}
    options["arrivals"] = rng.choice([None, None, "rates:1,2,1" + ",1" * (n - 3)])
    return values, axioms, options


def mean(points):
    return {name: sum(p[name] for p in points) / len(points) for name in points[0]}


def value_at(inequality, point, constant=1):
    return sum(a * (point | {"1": constant})[name] for name, a in inequality.items())


def inside_and_beyond(found):
    """Points of the region, and points of the domain just beyond each condition."""

    def middle(corners, rays):
        return {x: y + sum(ray[x] for ray in rays) for x, y in mean(corners).items()}

    centre, beyond = middle(found.corners, found.rays), []
    for a in found.conditions:
        corners = [z for z in found.corners if not value_at(a, z)]
        facet = middle(corners, [z for z in found.rays if not value_at(a, z, 0)])
        point = {x: y + (y - centre[x]) / 1000 for x, y in facet.items()}
        if value_at(a, point) < 0 and all(value_at(b, point) >= 0 for b in found.domain):
            beyond.append(point)
    return [centre, found.corners[-1]], beyond


def test_optimize_agrees_on_random_families():
    tried = {True: 0, False: 0}
    for seed in range(16):
        values, axioms, options = random_family(seed)
        found = es.region({"lex": values}, axioms=axioms.format("t"), **options)
        inside, beyond = inside_and_beyond(found) if found.corners else ([], [])
        for point in inside + beyond:
            game = {"lex": [x if isinstance(x, int | F) else x.at(point) for x in values]}
            best = es.optimize(game, axioms=axioms.format(point.get("t")), gap=1, **options)
            exists = best.status != "infeasible"
            assert exists == (point in inside) == found.contains(**point), (seed, point)
            tried[exists] += 1
        for a in found.conditions:
            assert gcd(*(x.numerator for x in a.values())) == 1
    assert min(tried.values()) >= 15


@pytest.mark.parametrize("seed", range(8))
def test_the_literal_model_agrees(seed):
    rng = random.Random(seed)
    axioms = rng.choice([["sf", "oir", "i4ea"], ["sf", "oir", "i4ea", "ir"]])
    cost, scope = seed % 4 == 3, rng.choice(["local", "grand"])
    found = es.region(players=3, axioms=axioms, cost=cost, scope=scope)
    inside, beyond = inside_and_beyond(found)
    for point in [inside[0], *rng.sample(found.rays, 2), *beyond[:: 1 + len(beyond) // 3]]:
        binary = [str(point[s]) for s in ("A", "B", "AB", "C", "AC", "BC", "ABC")]
        game = {"players": list("ABC"), "binary": binary, "cost": cost}
        solver = literal_model.Model(game, [(x, 0) for x in axioms], scope).solver()
        assert (solver.check() == z3.sat) == (point not in beyond)


@pytest.mark.parametrize("seed", range(8))
def test_one_slack_agrees_with_relax(seed):
    rng = random.Random(seed)
    game = "|".join("".join(rng.sample("ABCD", rng.randint(2, 3))) for _ in range(3))
    relaxed = rng.choice(["sf", "oir", "i4ea", "mos"])
    found = es.region(game, axioms="sf,oir,i4ea,mos".replace(relaxed, f"{relaxed}~t"))
    least = es.relax(game, relaxed, objective=None).slack
    assert found.corners == (() if least is None else ({"t": least},))


def test_a_users_axiom_may_have_an_unknown_slack():
    def last_takes_all(game, order, x):
        yield x[order, order[-1]] >= game.value(order)

    Path("mine.py").write_text(
        "def half(game, order, x):\n    yield x[order, order[-1]] >= game.value(order)\n"
    )
    # By sf and i4ea, the second of two symmetric players gets at most 1/2.
    found = es.region("AB", axioms="sf,i4ea,mine.py:half~t")
    assert found.corners == ({"t": F(1, 2)},)
    assert "are assumptions" in found.certificate.claim
    with pytest.raises(InputError, match="not linear in the game's values"):
        es.region(PAIRS, axioms=[last_takes_all])


def test_a_mechanism_at_a_point():
    found = es.region(PAIRS)
    for point in found.corners:
        table = found.table_at(**point)
        assert table.game == es.load_game({"lex": [0, 0, 0, *point.values(), 1]})
        assert es.audit(table.game, mechanism=table, axioms="sf,oir,i4ea").ok
    reaching = es.region("ABC|ABD", axioms="sf,oir,i4ea~t,mos", objective="ew")
    table = reaching.table_at(t="1/6", e="5/12")
    audit = es.audit("ABC|ABD", mechanism=table, axioms="sf,oir,i4ea~1/6,mos")
    assert (audit.ok, audit.expected_ew) == (True, F(5, 12))
    assert not found.contains(a=2, b=0, c=0)
    for values, message in [
        ({"a": 1, "b": 1, "c": 0}, "outside the region"),
        ({"a": 1}, "one number for each of a, b, c"),
        ({"a": 0.5, "b": 0, "c": 0}, "not exact"),
    ]:
        with pytest.raises(InputError, match=message):
            found.table_at(**values)


def test_proofs_in_steps():
    found = es.region(**landlord(2), steps=True)
    assert {step.axiom for step in found.proofs[0]} == {"efficiency", "sf", "oir", "i4ea"}
    assert "sum to d1 + d2" in str(found)
    assert str(found).endswith("this gives d1 <= 4 d2.")
    assert r"d_{1} \leq 4d_{2}" in found.to_latex()
    assert es.region(**landlord(2)).proofs == ()
    with_ew = es.region("ABC|ABD", axioms="sf,oir,i4ea~t,mos", objective="ew", steps=True)
    assert "the mean EW is at least e" in str(with_ew)
    assert "up to the slack of t" in str(with_ew)


def test_latex_compiles(cli, program):
    Path("r.tex").write_text(cli("region", "--players", "A_1,B%,C", "--steps", "--latex"))
    subprocess.run([program("pdflatex"), "-halt-on-error", "r.tex"], check=True, input=b"")


def test_pictures(cli):
    cli("region", "AB|ACD", "--axioms", SLACKS, "--output", "r.svg")
    drawn = Path("r.svg").read_text()
    assert all(text in drawn for text in ("(1/126, 1/2)", "s (slack on sf)", "63s + 3t ≥ 2"))
    es.region(TWO_PAIRS, where="a + b >= 9/5", output="empty.pdf")
    assert Path("empty.pdf").read_bytes().startswith(b"%PDF")
    es.region(TWO_PAIRS, where="a == 1, b == 0", output="point.PNG")
    assert Path("point.PNG").read_bytes().startswith(b"\x89PNG")
    assert "(3/5, 1)" in es.region(TWO_PAIRS)._repr_html_()
    assert "<svg" not in es.region(PAIRS)._repr_html_()


@pytest.mark.parametrize(
    ("question", "message"),
    [
        ({}, "Give a game with unknowns, or --players"),
        ({"game": "AB|AC"}, "has no unknown"),
        ({"game": "lex:a,b,a*b"}, "not linear"),
        ({"game": PAIRS, "axioms": "sf,mos"}, "mos is not linear in the game's values"),
        ({"game": "AB", "axioms": "formula:last >= c*first"}, "shares and unknowns together"),
        ({"game": "AB", "axioms": "formula:last >= c*c"}, "shares and unknowns together"),
        ({"game": "AB", "axioms": "sf~s,participation"}, "participation is a strict inequality"),
        ({"game": "AB", "axioms": "formula:last > c"}, "strict inequality"),
        ({"game": "lex:a + 2,0,1"}, "domain is empty: .* make the game monotone"),
        ({"game": PAIRS, "where": "a >= 2"}, "domain is empty: .* meet --where"),
        ({"game": "AB", "axioms": "sf~0 - 1 - s"}, "domain is empty: .* slacks"),
        ({"game": "lex:a,a,a", "where": "a <= 0"}, "Every value is 0"),
        ({"game": PAIRS, "where": "a < 1"}, "includes its boundary"),
        ({"game": PAIRS, "where": "z <= 1"}, "names z, which is not among the unknowns"),
        ({"game": PAIRS, "class_": "solvable"}, "must be linear"),
        ({"game": PAIRS, "objective": "ew"}, "only for 0-1 games"),
        ({"game": "AB", "objective": "sd"}, "Only ew is linear"),
        ({"game": "AB", "axioms": "sf~e", "objective": "ew"}, "stands for the mean EW"),
        ({"game": PAIRS, "output": "r.svg"}, "needs two unknowns, and the question has 3"),
        ({"game": TWO_PAIRS, "output": "r.jpg"}, "End its name in .svg"),
    ],
)
def test_errors_name_their_cause(question, message):
    with pytest.raises(InputError, match=message):
        es.region(**question)


@pytest.mark.parametrize("players", [5, 150])
def test_too_many_unknowns_are_refused(players):
    with pytest.raises(LimitError, match="more than 20 unknowns"):
        es.region(players=players)
