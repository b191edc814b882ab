"""One file: the definitions, a statement, the general lemmas, and the statement's proof."""

from fractions import Fraction
from importlib.resources import files
from typing import NamedTuple

import jinja2

from earlyshare.budget import Budget
from earlyshare.checker.theorems.obligations import Obligation, obligations
from earlyshare.checker.theorems.statements import Theorem, read_theorem, variable
from earlyshare.errors import InputError
from earlyshare.proofs.certificates.theorems import checkers_work
from earlyshare.storing import Record
from earlyshare.theory.formulas.tree import Comparison

from .terms import Terms, listed, rational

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
    """A file's four sections, in order. `definitions` and `lemmas` are the files in `parts`."""

    definitions: str
    statement: str
    lemmas: str
    proof: str


class _Formula(NamedTuple):
    """One inequality of the formula axioms. Participation is stated in its own words."""

    number: int
    inequality: Comparison
    is_participation: bool


class _Proof(NamedTuple):
    """An obligation and its cases, as Coq terms."""

    obligation: str
    steps: str


def coq_source(certificate: Record) -> str:
    """Return the text of a file that states and proves a certificate's theorem."""
    return "\n".join(sections(certificate["theorem"]))


def paper_source() -> str:
    """Return the text of a file that states and proves the paper's claims."""
    return "\n".join(map(_part, ("definitions", "paper_claims", *_LEMMAS, "paper_proofs")))


def sections(record: Record) -> Sections:
    """Return the sections of the file for a theorem's record."""
    with checkers_work(Budget()) as work:
        theorem = read_theorem(record, work)
        needed = {x.name: x for x in obligations(theorem, record["partial_sum"], work)}
    weights = _listed_weights(theorem)
    kind = _kind(theorem, weights)
    by_cases = kind in ("rule", "equal weights")
    if theorem.formula_axioms and not by_cases:
        raise InputError(
            f"The Coq file cannot treat {theorem.formula_axioms[0].name} for WVS with unequal "
            "weights. Write the rule as a formula, or save the certificate instead."
        )
    terms = Terms(theorem.unknowns)
    # For unknown weights, weights.v has the proofs. Given ones must still be shown not to rise.
    proofs = {
        name.replace("-", "_"): _proof(obligation, record["proofs"][name], terms)
        for name, obligation in needed.items()
        if by_cases or name.startswith("weights-")
    }
    unknowns = list(terms.names.values())
    facts = {
        "theorem": theorem,
        "kind": kind,
        "weights": [rational(weight) for weight in weights],
        "weights_formula": theorem.weights and terms.syntax(theorem.weights, ("k",)),
        "unknowns": unknowns,
        "parameters": f"({' '.join(unknowns)} : Q) " if unknowns else "",
        "arguments": "".join(f" {name}" for name in unknowns),
        "witness": {
            terms.names[variable(x)]: rational(y) for x, y in record.get("witness", {}).items()
        },
        "t": terms.operand(theorem.i4ea_slack)
        if theorem.slack is None
        else rational(theorem.slack),
        "formulas": _formulas(theorem),
        "partial_sum": by_cases and terms.syntax(needed["sum-next"].goal[1], ("r", "m", "k")),
        "proofs": proofs,
    }
    parts = _LEMMAS + (_CHECKER if proofs else ())
    return Sections(
        _part("definitions"),
        _filled("statement", facts, terms),
        "\n".join(map(_part, parts)),
        _filled("proof", facts, terms),
    )


def _listed_weights(theorem: Theorem) -> list[Fraction]:
    """Return the weights of EVS or of `wvs:3,2,1`. Any other mechanism has none."""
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


def _formulas(theorem: Theorem) -> list[_Formula]:
    pairs = [(axiom, x) for axiom in theorem.formula_axioms for x in axiom.inequalities]
    return [
        _Formula(number, inequality, axiom.name == "participation" and axiom.slack == 0)
        for number, (axiom, inequality) in enumerate(pairs, 1)
    ]


def _proof(obligation: Obligation, steps: list[Record], terms: Terms) -> _Proof:
    match obligation.name.split("-"):
        case ["meets" | "needs" as kind, number, player]:
            name = f"{kind}_at_{player} the_claim {kind}_{number}"
        case words:
            name = f"{'_'.join(words)} the_claim"
    return _Proof(name, terms.cases(iter(steps), list(obligation.rows)))


def _part(name: str) -> str:
    return (files(_PACKAGE) / "parts" / f"{name}.v").read_text(encoding="utf-8")


def _filled(name: str, facts: Record, terms: Terms) -> str:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(_PACKAGE, "."),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters |= {
        "arithmetic": terms.arithmetic,
        "proposition": terms.proposition,
        "syntax": terms.syntax,
        "assertion": terms.assertion,
        "applied": terms.applied,
        "listed": listed,
    }
    return templates.get_template(f"{name}.v.jinja").render(facts)
