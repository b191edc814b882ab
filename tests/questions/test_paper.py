"""`paper` lists the paper's claims, and says no more of each than it has checked."""

import re
import sys
from pathlib import Path

import pytest

import earlyshare as es

# The paper's numbered items, and its unnumbered claims by a word or two.
CLAIMS = [
    *(f"Observation {number}" for number in (1, 2, 3)),
    *(f"Table {number}" for number in (1, 2, 3)),
    *("Theorem 1", "Theorem 2", "Theorems 3 and 4", "Proposition 1"),
    *(
        "exactly if solvable",
        "RFC is feasible",
        "Not every mechanism is a WVS",
        "SD at every order",
    ),
]


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    file = tmp_path_factory.mktemp("paper") / "paper.v"
    return es.paper(output=file), file.read_text()


def test_every_claim_is_listed_and_holds(written):
    result, _ = written
    assert result.ok and [claim for claim in CLAIMS if claim not in result.to_text()] == []


def test_each_claim_says_how_far_it_was_checked(written):
    extents = {check.item.split(":")[0]: check.extent for check in written[0].checks}
    assert extents["Theorem 2"] == "every number of players"
    assert extents["Theorem 1"] == extents["Observation 2"] == "all 0-1 games of up to 4 players"
    keys = {"source", "item", "published", "computed", "ok", "extent", "method", "coq"}
    assert all(check.keys() == keys for check in written[0].to_json()["checks"])


def test_it_owns_up_to_its_reading_and_to_not_running_coq(written):
    result, source = written
    assert "our reading" in result.to_text() and "OUR READING" in source
    assert "Coq was not run" in result.to_text()
    assert not any("coq" in check.method.lower() for check in result.checks)


def test_the_claims_named_for_coq_are_those_of_its_statement(written):
    result, source = written
    named = {name for check in result.checks if check.coq for name in check.coq.split(", ")}
    statement = re.search(r"Definition statement :=(.*?)\.\n", source, re.S)[1]
    assert named == set(re.findall(r"\w+_\w+|solvability", statement))


@pytest.mark.parametrize(
    ("wrong", "claim"),
    [
        (lambda v, order: range(len(order)), "_observation_3"),
        (lambda v, order: [0], "_observation_1"),
        (lambda v, order: [len(order) - 2], "_observation_2"),
        (lambda v, order: [0], "_one_is_marginal"),
        (lambda v, order: [1], "_rfc_is_a_wvs"),
        (lambda v, order: range(len(order)), "_evs_pays_all"),
    ],
)
def test_an_observation_fails_under_a_wrong_definition(monkeypatch, wrong, claim):
    module, game = sys.modules[es.paper.__module__], es.load_game("ABC|ABD")
    assert module._at_every_order(getattr(module, claim), game)
    monkeypatch.setattr(module, "critical_positions", wrong)
    assert not module._at_every_order(getattr(module, claim), game)


def test_a_name_that_coq_cannot_read_is_refused_before_the_work():
    with pytest.raises(es.InputError, match=r"Name a \.v file"):
        es.paper(output="paper.txt", time_limit=1e-9)
    assert not Path("paper.txt").exists()
