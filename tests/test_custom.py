from fractions import Fraction as F
from pathlib import Path

import pytest

import earlyshare as es


def test_a_mechanism_sees_only_the_local_game():
    seen = set()

    def spy(game, order):
        seen.add((frozenset(game.players) == frozenset(order), game.v.size == len(order)))
        return {order[0]: game.value(order)}

    es.audit("ABC|ABD", mechanism=spy)
    assert seen == {(True, True)}


@pytest.mark.parametrize(
    ("mechanism", "message"),
    [
        (
            lambda game, order: [float(game.value(order)) / len(order)] * len(order),
            "order A.*float",
        ),
        (lambda game, order: [game.value(order)] * len(order), "order (A-B|B-A).*sum to 2"),
        (lambda game, order: [0] if len(order) == 1 else [2, -1], "order (A-B|B-A).*non-negative"),
        (lambda game, order: [1 // (len(order) - 1)], "order A.*ZeroDivisionError"),
        (lambda game, order: {"B": game.value(["B"])}, "order A.*Unknown player 'B'"),
        (lambda game, order: None, "order A.*returned None"),
    ],
)
def test_a_faulty_mechanism_is_told_where(mechanism, message):
    with pytest.raises(es.InputError, match=message):
        es.audit("AB", mechanism=mechanism)


@es.axiom
def equal_among_critical(game, order, x):
    critical = game.critical_players(order)
    for player in critical[1:]:
        yield x[order, player] == x[order, critical[0]], f"{player} gets what {critical[0]} gets"


@es.maximize
def first_share(game, order, x):
    return x[order, order[0]]


def test_an_axiom_of_ones_own():
    axioms = ["sf", "oir", equal_among_critical]
    # These force equal sharing, whose mean EW is the mean of 1/3 and 1/2.
    best = es.optimize("ABC|ABD", "ew", axioms=axioms)
    assert best.value == F(5, 12)
    assert "equal_among_critical are assumptions" in es.verify(best.certificate).claim
    assert es.search("ABC|ABD", axioms=axioms, violate="i4ea").gap == F(1, 6)
    assert es.search("ABC", violate=equal_among_critical).gap == 1
    why = es.explain("ABC|ABD", axioms=[*axioms, "i4ea"])
    assert why.status == "infeasible"
    assert any("gets what" in step.text for step in why.steps)


def test_an_objective_of_ones_own():
    # RFC gives the first of two veto players everything.
    assert es.optimize("AB", first_share).value == 1
    assert es.optimize("AB", es.minimize(first_share.function)).value == F(1, 2)
    assert es.explain("AB", first_share, order="AB").value == 1


def test_a_strict_axiom_can_leave_a_bound_unattained():
    best = es.optimize("AB", first_share, axioms="oir,participation")
    assert (best.value, best.attained) == (1, False)
    assert "supremum" in best.certificate.claim


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        (lambda game, p, x: x[p, p[0]] * x[p, p[0]] >= 0, "not linear"),
        (lambda game, p, x: x[p, p[0]] >= 0.1, "float"),
        (lambda game, p, x: 0 <= x[p, p[0]] <= 1, "neither true nor false"),
        (lambda game, p, x: [True], "compares no shares"),
        (lambda game, p, x: x["AB", "A"] >= 0, "outside the local game"),
    ],
)
def test_a_faulty_axiom_is_told_where(formula, message):
    with pytest.raises(es.InputError, match=f"At order A.*{message}"):
        es.optimize("AB", axioms=[formula])


def test_verify_runs_no_code(cli):
    Path("mine.py").write_text(
        "open('ran', 'w').close()\ndef capped(game, order, x):\n    yield x[order, order[0]] <= 1\n"
    )
    cli("optimize", "AB", "--axioms", "sf,mine.py:capped", "--certificate", "c.json")
    Path("ran").unlink()
    assert '"capped" are assumptions' in cli("verify", "c.json")
    assert not Path("ran").exists()
