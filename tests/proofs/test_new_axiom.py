"""An axiom added by one record, and by one more in the checker, with no lemma switched on.

It tells players apart and is not inherited, so any lemma that were used of it would be wrong.
"""

from fractions import Fraction as F

import pytest

import earlyshare as es
from earlyshare import checker
from earlyshare.checker.core import axioms as checkers_table
from earlyshare.checker.core.rows import Row
from earlyshare.reading import axioms as names
from earlyshare.theory.axioms.beyond_paper import built_in

GAME, PAPERS = "ABC|ABD", ["sf", "oir", "i4ea", "mos"]


def founder(game, order, x):
    """A gets at least half of the value whenever she came first."""
    if order[0] == "A":
        yield 2 * x[order, "A"] >= game.value(order)


def _checkers_row(game, name):
    if name.order[0] != 0 or name.position != 0:
        return None
    return Row([((name.order, 0), 2)], ">=", game.v(sum(1 << i for i in name.order)))


@pytest.fixture
def outside(monkeypatch):
    monkeypatch.setitem(names.BUILTIN, "founder", built_in(founder))


@pytest.fixture
def inside(outside, monkeypatch):
    monkeypatch.setitem(checkers_table.AXIOMS, "founder", checkers_table.Axiom(_checkers_row))


QUESTIONS = {
    "optimum": (lambda a: es.optimize(GAME, axioms=[*PAPERS, a]), "value"),
    "at-an-order": (lambda a: es.optimize(GAME, "ew", order="BACD", axioms=[*PAPERS, a]), "value"),
    "infeasible": (lambda a: es.optimize("BC|BD|A", axioms=[*PAPERS, a]), "status"),
    "breaks": (lambda a: es.certify(GAME, axioms=[*PAPERS, a]), "verdict"),
    "best": (lambda a: es.certify("AB", axioms=[*PAPERS, a]), "verdict"),
    "beaten": (lambda a: es.certify("ABC", mechanism="rfc", axioms=[*PAPERS, a]), "verdict"),
    "audit": (lambda a: es.audit(GAME, mechanism="rfc", axioms=[*PAPERS, a]), "ok"),
    "relax": (lambda a: es.relax("AB|AC|BC", a), "slack"),
    "violate": (lambda a: es.search(GAME, violate=a), "gap"),
    "beat": (lambda a: es.search(GAME, beat="rfc", axioms=[*PAPERS, a]), "gap"),
    "explain": (lambda a: es.explain("ABC", "sd", short=True, axioms=[*PAPERS, a]), "value"),
    "freedom": (lambda a: es.freedom("ABC", axioms=[*PAPERS, a]), "ranges"),
}


@es.axiom
def users_founder(game, order, x):
    yield from founder(game, order, x)


def lemmas_in(record):
    """Yield each key by which a certificate calls on blocks, a theorem or a swap of players."""
    if isinstance(record, list):
        for item in record:
            yield from lemmas_in(item)
    elif isinstance(record, dict):
        yield from record.keys() & {"blocks", "patterns", "theorem"}
        # A share table's own symmetry is just a shorter way to list it.
        if "shares" not in record and any(len(group) > 1 for group in record.get("symmetry", [])):
            yield "symmetry"
        yield from lemmas_in(list(record.values()))


@pytest.mark.parametrize("question", QUESTIONS)
def test_the_checker_refuses_every_claim_about_an_axiom_that_it_lacks(question, outside):
    result = QUESTIONS[question][0]("founder")
    assert result.ok is None and result.certificate is None
    assert "the checker did not accept" in result.reason


@pytest.mark.parametrize("question", QUESTIONS)
def test_with_both_records_it_works_and_no_lemma_is_used(question, inside, monkeypatch):
    ask, answer = QUESTIONS[question]
    result, listed_row_by_row = ask("founder"), ask(users_founder)
    assert result.ok is not None
    assert getattr(result, answer) == getattr(listed_row_by_row, answer)
    data = result.certificate.data
    assert "assumptions" not in data and not list(lemmas_in(data["claim"]))
    monkeypatch.delitem(checkers_table.AXIOMS, "founder")
    with pytest.raises(checker.Rejected):
        checker.check(data)


def test_its_optimum_is_the_literal_one_which_symmetry_would_miss(inside):
    axioms = [*PAPERS, "founder"]
    literal = es.optimize("ABC", axioms=axioms, literal=True)
    assert es.optimize("ABC", axioms=axioms).value == literal.value > 0
    assert literal.table.shares("ABC")["A"] == F(1, 2) != literal.table.shares("BAC")["B"]


def test_a_lemma_that_only_one_record_asks_for_is_refused(inside, monkeypatch):
    monkeypatch.setitem(names.BUILTIN, "founder", built_in(founder, anonymous=True))
    assert es.optimize("ABC", axioms=[*PAPERS, "founder"]).status == "undecided"


def test_it_is_exported_and_reported_too(inside):
    written = [es.export("ABC", "m.lp", axioms=[*PAPERS, a]) for a in ("founder", users_founder)]
    assert written[0].rows == written[1].rows > es.export("ABC", "m.lp").rows
    # EVS pays A a third when she comes first.
    assert es.report("ABC", "page.html", axioms=[*PAPERS, "founder"]).verdict == "refuted"
