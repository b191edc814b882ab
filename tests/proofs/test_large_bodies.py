"""Large 0-1 games by theorem: sums of weights, counted means, and forgeries of both."""

import copy
import random
import re
from fractions import Fraction as F
from itertools import permutations

import definitions as d
import pytest

import earlyshare as es
from earlyshare import checker
from earlyshare.budget import Budget
from earlyshare.checker.claims.lone_vetoes import largest_before_a_lone_veto
from earlyshare.checker.core.work import Work
from earlyshare.proofs import by_theorem, counting, lone_vetoes

pytestmark = pytest.mark.filterwarnings("ignore::earlyshare.EarlyshareWarning")

COLLEGE, MADE_UP = "us-electoral-college-2024", "[51; 20,15,12,10,9,8,7,6,5,4,3,1]"
CAPPED = (
    "formula:min(1/critical, 1/minimal + 1/12) if rank == critical"
    " else (1 - min(1/critical, 1/minimal + 1/12))/(critical - 1)"
)


def test_the_councils_have_the_independently_computed_means():
    old, nice = es.certify("eu-1995"), es.certify("eu-nice")
    assert old.verdict == nice.verdict == "certified"
    assert old.expected_ew == F(1090410521, 9364855500)
    assert old.expected_sd == F(3825395464733627, 53995509247680000)
    assert nice.expected_ew == F(18688109239253018579543, 251559654542463627360000)
    assert abs(nice.expected_sd - F("0.0577000444")) < F(1, 10**10)
    assert f"mean EW {old.expected_ew}, mean SD {old.expected_sd}" in old.certificate.claim


@pytest.mark.parametrize(("game", "slack"), [(COLLEGE, F(38, 39)), (MADE_UP, F(7, 8))])
def test_independently_computed_least_slacks(game, slack):
    assert es.relax(game).slack == slack
    audit = es.audit(game)
    assert audit.axioms == {"sf": True, "oir": True, "i4ea": False, "mos": True}
    assert audit.slack["i4ea"] == audit.witnesses["i4ea"].gap == slack
    nearly = f"sf,oir,i4ea~{slack - F(1, 10**6)},mos"
    assert es.certify(game, axioms=nearly).verdict == "infeasible"


def test_means_are_left_out_where_the_coalitions_are_too_many():
    result = es.certify(COLLEGE, mechanism="equal", axioms="sf,oir,i4ea~38/39,mos")
    assert (result.verdict, result.expected_ew, result.expected_sd) == ("certified", None, None)
    assert "greatest EW at every order" in result.to_text()
    assert "The means are left out" in result.to_text()
    assert result.certificate.claim.endswith("a smaller mean SD.")


def test_an_audit_does_not_guess_the_least_slack():
    result = es.audit("eu-1995", mechanism=CAPPED, axioms="i4ea~1/12,mos")
    assert (result.ok, result.slack) == (True, {"mos": 0})
    assert "not known" in result.to_text()


def test_a_refusal_names_a_size_that_is_enough():
    with pytest.raises(es.LimitError, match=r"--max-size \d+") as refusal:
        es.relax(COLLEGE, max_size=5_000)
    size = int(re.search(r"--max-size (\d+)", str(refusal.value))[1])
    assert es.relax(COLLEGE, max_size=size).slack == F(38, 39)


def test_a_double_majority():
    # Any coalition with 62 votes has eight members, so this is the Council itself.
    council = f"{es.load_game('eu-1995')} & [8; {','.join('1' * 15)}]"
    assert es.certify(council).expected_ew == F(1090410521, 9364855500)
    assert es.relax(f"{MADE_UP} & [2; {','.join('1' * 12)}]").slack == F(7, 8)


@pytest.mark.parametrize(
    "options", [{"mechanism": "rfc"}, {"axioms": "sf,oir,participation"}, {"worst": True}]
)
def test_what_no_theorem_covers_is_refused_before_any_block_is_listed(options, monkeypatch):
    monkeypatch.delattr("earlyshare.proofs.by_blocks.blocks_under")
    with pytest.raises(es.LimitError, match="earlyshare prove") as refusal:
        es.certify("eu-nice", **options)
    assert not re.search(r"--max-size \d", str(refusal.value))


def random_weights(chance, most):
    weights = [chance.randint(0, chance.choice([3, 9, 25])) for _ in range(chance.randint(2, most))]
    weights[0] += 1
    return chance.randint(1, sum(weights)), weights


def largest_by_definition(quota, weights):
    players = range(len(weights))
    sums = [sum(weights[i] for i in players if s >> i & 1) for s in range(1 << len(weights))]
    needed = {
        s: sum(total - weights[i] < quota for i in players if s >> i & 1)
        for s, total in enumerate(sums)
        if total >= quota
    }
    minimal = [s for s in needed if needed[s] == s.bit_count()]
    lone = [s for s in needed if needed[s] == 1]
    return max([1, *(m.bit_count() for m in minimal if any(m & s == m for s in lone))])


def test_sums_of_weights_agree_with_the_definition(monkeypatch):
    chance, met = random.Random(16), set()
    for _ in range(400):
        quota, weights = random_weights(chance, 9)
        expected = largest_by_definition(quota, weights)
        met.add(expected)
        assert largest_before_a_lone_veto(quota, weights, Work(10**5)) == expected
        v = es.load_game({"quota": quota, "weights": weights}).v
        for few in (0, 10**9):
            monkeypatch.setattr(lone_vetoes, "_FEW_COALITIONS", few)
            found = list(lone_vetoes.lone_vetoes(v, Budget()))
            assert (found[-1].winners.bit_count() if found else 1) == expected
            for coalition, winners in found:
                assert v[winners] and winners & coalition == winners
                assert len(v.vetoers(coalition)) == 1
                assert len(v.vetoers(winners)) == winners.bit_count()
    assert met >= {1, 2, 3, 4, 5, 6}


@pytest.mark.parametrize("mechanism", ["evs", "rfc", "wvs:3,2,1"])
def test_the_theorem_agrees_with_every_order(mechanism, monkeypatch):
    chance = random.Random(mechanism)
    games = [{"quota": q, "weights": w} for q, w in (random_weights(chance, 5) for _ in range(9))]
    for game in map(es.load_game, [*games, "ABC|ABD|CDE", "AB|CD", "A|BC|BD"]):
        by_orders = es.audit(game, mechanism=mechanism)
        with monkeypatch.context() as patch:
            patch.setattr(counting, "FEW_ORDERS", 0)
            result = es.audit(game, mechanism=mechanism)
        assert (result.axioms, result.slack) == (by_orders.axioms, by_orders.slack)
        assert not result.ok or "theorem" in result.certificate.data["claim"]
        v = d.values(game)
        x = {
            (order, i): share
            for order in permutations(game.players)
            for i, share in es.share(game, order=order, mechanism=mechanism).shares.items()
        }
        assert (result.expected_ew, result.expected_sd) == (
            d.score("ew", v, x),
            d.score("sd", v, x),
        )


def test_certify_by_theorem_reaches_the_literal_optimum(monkeypatch):
    monkeypatch.setattr(counting, "FEW_ORDERS", 0)
    axioms = "sf,oir,i4ea~1/12,mos"
    for game in ("ABC|ABD", "[7; 3,3,1,1]", "AB|CD"):
        result = es.certify(game, mechanism=CAPPED, axioms=axioms)
        best = es.optimize(game, literal=True, axioms=axioms)
        assert result.expected_sd == best.value
        assert best.value is None or "theorem" in result.certificate.data["claim"]


@pytest.fixture(scope="module")
def honest():
    found = {"best": es.certify("eu-1995"), "audit": es.audit("eu-1995", mechanism="rfc")}
    found |= {"college": es.relax(COLLEGE), "sd": es.certify("eu-1995", objective="sd")}
    return {name: result.certificate.data for name, result in found.items()}


def unsolvable(data, *dropped):
    """Spain alone now weighs most, and the classes of equal weights stay as they are."""
    data["game"]["weights"][4] = "11"
    for key in dropped:
        del data["claim"][key]


def smaller_slack(data):
    """An honest theorem for that slack, and no claim that it is the least."""
    axioms = data["axioms"] = ["sf", "oir", "i4ea~37/38", "mos"]
    theorem = by_theorem.prove_theorem("evs", axioms, (), Budget())
    data["claim"] = {"kind": "satisfies", "mechanism": {"name": "evs"}, "theorem": theorem}


FORGERIES = [
    ("best", lambda x: unsolvable(x, "means"), "needs a slack"),
    ("best", lambda x: unsolvable(x, "means", "symmetry"), "needs a slack"),
    ("college", smaller_slack, "needs a slack of 38/39"),
    ("college", lambda x: x["axioms"].__setitem__(2, "i4ea~37/38"), "does not give"),
    ("college", lambda x: x["axioms"].__setitem__(2, "i4ea~39/40"), "smaller slack"),
    ("best", lambda x: x["claim"]["means"].update(ew="1/8"), "means"),
    ("audit", lambda x: x["claim"]["means"].update(sd="1/8"), "means"),
    ("best", lambda x: x["claim"].pop("symmetry"), "means"),
    ("best", lambda x: x["claim"].update(mechanism={"name": "rfc"}), "another mechanism"),
    ("best", lambda x: x["axioms"].pop(), "other rivals"),
    ("best", lambda x: x["axioms"].__setitem__(2, "i4ea~1/2"), "other rivals"),
    ("best", lambda x: x.update(scope="grand"), "other rivals"),
    ("best", lambda x: x["claim"].update(worst={"sd": "1"}), "other objectives"),
    ("sd", lambda x: x["claim"]["means"].update(ew="1090410521/9364855500"), "other objectives"),
    ("audit", lambda x: x["claim"].update(kind="best", feasible=True), "other objectives"),
    ("audit", lambda x: x["axioms"].append("participation"), "does not give"),
    ("best", lambda x: x["game"].update(cost=True), "does not apply"),
    ("best", lambda x: x["game"].update(arrivals="weighted:2" + ",1" * 14), "does not apply"),
    ("best", lambda x: x["claim"]["theorem"]["proofs"].pop("mos-last"), "missing"),
]


@pytest.mark.parametrize(("name", "forge", "complaint"), FORGERIES)
def test_forgeries_are_rejected(honest, name, forge, complaint):
    data = copy.deepcopy(honest[name])
    forge(data)
    with pytest.raises(checker.Rejected, match=complaint):
        checker.check(data)
