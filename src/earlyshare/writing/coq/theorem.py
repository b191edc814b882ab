"""One file: the definitions, a theorem's statement, the general lemmas, and its proof."""

from fractions import Fraction
from importlib.resources import files
from typing import NamedTuple

import jinja2

from earlyshare.budget import Budget
from earlyshare.proofs.certificates.theorems import (
    Theorem,
    checkers_work,
    obligations,
    read_theorem,
)
from earlyshare.storing import Record

from .terms import arithmetic, cases, listed, rational, syntax

_PACKAGE = __name__.rpartition(".")[0]
_LEMMAS = (
    "lists",
    "sums",
    "games",
    "fairness",
    "rules",
    "symmetry",
    "delays",
    "rivals",
    "optimality",
    "weights",
    "guards",
)
_CHECKER = ("polynomials", "formulas", "quotients", "cases", "obligations")


class Sections(NamedTuple):
    """In the order of the file. `definitions` and `lemmas` are the files in `parts`."""

    definitions: str
    statement: str
    lemmas: str
    proof: str


def coq_source(certificate: Record) -> str:
    """The text of a file that `coqc` checks, from the certificate of a theorem."""
    return "\n".join(sections(certificate["theorem"]))


def paper_source() -> str:
    """Return the text of a file that states and proves the paper's claims."""
    return "\n".join(map(_part, ("definitions", "paper_claims", *_LEMMAS, "paper_proofs")))


def sections(record: Record) -> Sections:
    with checkers_work(Budget()) as work:
        theorem = read_theorem(record, work)
        goals = {x.name: x.goal for x in obligations(theorem, record["partial_sum"], work)}
    weights = _listed_weights(theorem)
    kind = _kind(theorem, weights)
    # For unknown weights, weights.v has the proofs. Given ones must still be shown not to rise.
    proofs = {
        name.replace("-", "_"): cases(iter(record["proofs"][name]))
        for name in goals
        if kind in ("rule", "equal weights") or name.startswith("weights-")
    }
    facts = {
        "theorem": theorem,
        "kind": kind,
        "weights": [rational(weight) for weight in weights],
        "t": "t" if theorem.slack is None else rational(theorem.slack),
        "needs_a_mechanism": "i4ea" in theorem.axioms and theorem.assumes_sf_and_oir,
        "partial_sum": goals["sum-next"][1],
        "proofs": proofs,
    }
    parts = _LEMMAS + (_CHECKER if proofs else ())
    return Sections(
        _part("definitions"),
        _filled("statement", facts),
        "\n".join(map(_part, parts)),
        _filled("proof", facts),
    )


def _listed_weights(theorem: Theorem) -> list[Fraction]:
    """Those of EVS or of `wvs:3,2,1`. Any other mechanism has none."""
    if theorem.mechanism == "evs":
        return [Fraction(1)]
    if theorem.mechanism.startswith("wvs:") and theorem.weights is None:
        return [Fraction(weight) for weight in theorem.mechanism.removeprefix("wvs:").split(",")]
    return []


def _kind(theorem: Theorem, weights: list[Fraction]) -> str:
    if weights:
        return "equal weights" if len(set(weights)) == 1 else "listed weights"
    if theorem.weights is not None:
        return "weights by formula"
    return "any weights" if theorem.mechanism == "wvs" else "rule"


def _part(name: str) -> str:
    return (files(_PACKAGE) / "parts" / f"{name}.v").read_text(encoding="utf-8")


def _filled(name: str, facts: Record) -> str:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(_PACKAGE, "."),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters |= {"arithmetic": arithmetic, "syntax": syntax, "listed": listed}
    return templates.get_template(f"{name}.v.jinja").render(facts)
