"""The checker under a law of arrival: it rejects whatever rests on another law."""

from copy import deepcopy
from pathlib import Path

import pytest

import earlyshare as es
from earlyshare import checker


def under(result, arrivals):
    data = deepcopy(result.certificate.data)
    data["game"]["arrivals"], data["version"] = arrivals, 3
    return data


def rejected(data, complaint):
    with pytest.raises(checker.Rejected, match=complaint):
        checker.check(data)


def test_a_stored_certificate_says_its_law():
    claim = checker.check_file(Path(__file__).parents[1] / "stored/1.2/certificate-arrivals.json")
    assert claim.endswith("with arrivals by weighted:1,2,1,1: the least mean SD is 11/200.")


@pytest.mark.parametrize("objective", ["ew", "sd"])
@pytest.mark.parametrize("kind", ["rates", "weighted"])
def test_a_changed_law_is_rejected(kind, objective):
    best = es.optimize("ABC", objective, arrivals=f"{kind}:1,2,3")
    assert f"with arrivals by {kind}:1,2,3: " in checker.check(under(best, f"{kind}:2,4,6"))
    other = "rates" if kind == "weighted" else "weighted"
    for arrivals in (f"{kind}:1,2,4", f"{kind}:3,2,1", f"{other}:1,2,3", "uniform"):
        rejected(under(best, arrivals), "breaks sf|does not apply|not assumed")


@pytest.mark.parametrize(
    "arrivals", ["rates:1,2", "rates:1,0,1", "rates:1,-1,1", "rates:1,1/2,1", "luce:1,2,1", "", 3]
)
def test_a_malformed_law_is_rejected(arrivals):
    rejected(under(es.optimize("ABC"), arrivals), "law|malformed")


def test_lemma_3_is_rejected_under_rates():
    conflict = es.optimize("AB|AC", arrivals="weighted:1,2,3")
    forged = under(conflict, "rates:1,2,3")
    proof = forged["claim"]["proof"]
    assert "critical" in proof["lemmas"] and "sf-step" in {row["axiom"] for row in proof["rows"]}
    proof["lemmas"].remove("critical")
    rejected(forged, "an axiom that is not assumed")
    proof["lemmas"].append("critical")
    proof["rows"] = [row for row in proof["rows"] if row["axiom"] != "sf-step"]
    rejected(forged, "a lemma does not apply")

    broken = es.audit("ABC", mechanism="rfc", arrivals="weighted:1,2,3")
    assert broken.certificate.data["claim"]["row"]["axiom"] == "sf-step"
    rejected(under(broken, "rates:1,2,3"), "belongs to none of the axioms")


def test_a_symmetry_that_the_law_lacks_is_rejected():
    best = es.optimize("ABC", "ew", arrivals="weighted:1,1,2")
    for part in ("proof", "mechanism"):
        data = under(best, "weighted:1,1,2")
        assert data["claim"][part]["symmetry"] == [["A", "B"], ["C"]]
        data["claim"][part]["symmetry"] = [["A", "B", "C"]]
        rejected(data, "A-B-C are not symmetric")


@pytest.mark.parametrize("axiom, row", [("mos", {}), ("anonymity", {"other": ["B", "A"]})])
def test_players_of_unequal_weight_are_not_compared(axiom, row):
    players = ["A", "B"] if axiom == "mos" else ["A"]
    shares = [
        {"order": ["A", "B"], "shares": ["0", "1"]},
        {"order": ["B", "A"], "shares": ["1", "0"]},
    ]
    data = es.audit("AB", axioms=axiom).certificate.data | {
        "claim": {
            "kind": "breaks",
            "mechanism": {"symmetry": [["A"], ["B"]], "shares": shares},
            "row": {"axiom": axiom, "order": ["A", "B"], "players": players} | row,
        }
    }
    assert f"breaks {axiom}" in checker.check(data)
    data["game"]["arrivals"] = "rates:1,2"
    rejected(data, f'no instance of "{axiom}"')


@pytest.mark.parametrize("kind", ["rates", "weighted"])
@pytest.mark.parametrize("game, key", [("AB|AC", "chain"), ("ABC|ABD", "blocks")])
def test_chains_and_blocks_are_rejected_under_a_law(game, key, kind):
    result = es.certify(game, players=5)
    assert key in result.certificate.data["claim"]
    rejected(under(result, f"{kind}:1,1,1,1,2"), "do not apply")


def test_a_theorem_is_rejected_under_a_law():
    result = es.certify("[62; 10,10,10,10,8,5,5,5,5,4,4,3,3,3,2]")
    assert "theorem" in result.certificate.data["claim"]
    rejected(under(result, "weighted:" + "1," * 14 + "2"), "not apply|uniform")
