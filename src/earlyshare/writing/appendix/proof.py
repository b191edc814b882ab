"""A checked theorem and its proof, for a reader. The words are in the templates beside this file.

proof.tex.jinja is the proof itself, and serves for text too. appendix.tex.jinja puts definitions,
the theorem and lemmas before it.
"""

import hashlib
import json
import re
from dataclasses import dataclass
from fractions import Fraction
from importlib.resources import files
from typing import Any, NamedTuple

from earlyshare.checker.theorems.check import Node
from earlyshare.checker.theorems.obligations import Obligation
from earlyshare.checker.theorems.quotients import claim_in
from earlyshare.checker.theorems.statements import Theorem, variable
from earlyshare.proofs.theorems.prover import Unproved
from earlyshare.theory.formulas.formula import ENTRY
from earlyshare.theory.formulas.tree import (
    COMPARISONS,
    Tree,
    constant,
    substitute,
    subtrees,
    variables,
)
from earlyshare.writing.document import Document, Math
from earlyshare.writing.wording import listed

from .cases import Comparison, Line, Reason, conditions, lines, with_first_shares
from .notation import DELTA, FIRST, FIRST_IN_PREFIX, Notation, tidy

_MARGINAL, _FIRST = ("f", "m", "m", "k"), ("f", 1, "m", "k")
_DELAYS = ("stays-early", "leaves-prefix", "becomes-last", "becomes-last-of-few", "waits-longer")
_NAMES = {"sf": "SF", "oir": "OIR", "i4ea": "I4EA", "mos": "MOS", "anonymity": "anonymity"}
_NAMES["null"] = "the null player axiom"
_PARAGRAPH = "¶"
_AS_TEXT = {
    r"\s*\\begin\{center\}\s*": "\n    ",
    r"\s*\\end\{center\}\s*": "\n",
    r"\s*\\item\s*": "\n  - ",
    r"\s*\\begin\{itemize\}\\raggedright": "",
    r"\s*\\end\{itemize\}\s*": "\n",
    r"\\le\b": "<=",
    r"\\ge\b": ">=",
    r"\\(emph|displaystyle) *|[\\${}]": "",
    "~": " ",
}


@dataclass(frozen=True)
class Step:
    """One inequality of a proof: its `name` in the certificate, the `claim`, and its `cases`."""

    name: str
    claim: str
    cases: tuple[str, ...]


class _Case(NamedTuple):
    """A line in print. `when` holds alternatives, each a list of conditions."""

    when: list[list[Math]]
    working: Math
    in_full: Math
    """With the difference written out, in place of Delta."""
    reasons: tuple[Reason, ...]
    is_absurd: bool
    is_a_chain: bool
    is_zero: bool


class _Inequality(NamedTuple):
    """An obligation in print. It `is_a_tie` if the shares that it compares are always equal."""

    claim: Math
    range: Math
    cases: list[_Case]
    is_a_tie: bool


class Proof:
    """The proof of a theorem, from each of its obligations and the checked tree of its cases."""

    def __init__(self, theorem: Theorem, proofs: list[tuple[Obligation, Node]]) -> None:
        self._theorem, self._notation = theorem, Notation(theorem.unknowns)
        self._early, self._marginal = (_decided(theorem.part, x) for x in (True, False))
        self._is_level = "rank" not in variables(self._early)
        self._goals = {obligation.name: obligation.goal for obligation, _ in proofs}
        self._letters_used: set[str] = set()
        self._inequalities = {x.name: self._inequality(x, node) for x, node in proofs}
        self.steps = tuple(_step(*item) for item in self._inequalities.items())

    def document(self) -> Document:
        """Return the proof as text, which cites the manual's lemmas."""
        found: Document = []
        for paragraph in self._render("proof.tex.jinja", latex=False):
            text = " ".join(paragraph.split())
            for pattern, replacement in _AS_TEXT.items():
                text = re.sub(pattern, replacement, text)
            found.append(text.strip())
        return found

    def latex(self, standalone: bool) -> str:
        """Return definitions, the theorem, the lemmas that it uses, and all their proofs."""
        paragraphs = self._render("appendix.tex.jinja", latex=True, standalone=standalone)
        return re.sub(r"\n\n(?=\\end\{proof)", "\n", "\n\n".join(paragraphs))

    def _inequality(self, obligation: Obligation, node: Node) -> _Inequality:
        statement, bound = obligation.statement, None
        if obligation.name.startswith("sd-tangent") and self._is_level:
            # Where the early players get the same, the two forms of this goal are equal.
            statement = (">=", ("*", ("-", _FIRST, _MARGINAL), ("-", _MARGINAL, "y")), 0)
            if "mos" in self._theorem.axioms:
                bound = ((">=", _MARGINAL, "y"), (">=", self._goals["last-paid"][1], "y"))
        elif obligation.name.startswith("weights"):
            statement = (statement[0], *(x and ("w", x[1]) for x in statement[1:]))
        statement = with_first_shares(statement)
        renamed = {"n": "later"} if obligation.name in _DELAYS else {}

        def math(*links: Tree) -> Math:
            return self._notation.math(*(substitute(link, renamed) for link in links))

        def printed(line: Line) -> _Case:
            links, reasons, is_absurd = line.working
            in_full = [substitute(link, {DELTA: ("-", *statement[1:])}) for link in links]
            if len(links) > 3 and tidy(in_full[0]) == tidy(in_full[2]):
                del in_full[:2]
            when = [[math(x) for x in case] for case in line.cases if case]
            is_a_chain, is_zero = links[1] == "<=", links == (DELTA, "==", 0)
            working = math(*links)
            return _Case(when, working, math(*in_full), reasons, is_absurd, is_a_chain, is_zero)

        found = lines(obligation, node, bound)
        printed_trees = [statement, *(link for line in found for link in line.working.links)]
        self._letters_used.update(*map(variables, printed_trees))
        least, *chain = obligation.chain.split()
        is_a_tie = _is_a_tie(node, has_slack=obligation.name in _DELAYS)
        return _Inequality(
            math(statement), math(int(least), *chain), [*map(printed, found)], is_a_tie
        )

    def _render(self, template: str, latex: bool, **options: bool) -> list[str]:
        """Return its paragraphs."""
        import jinja2

        def source(name: str) -> str:
            text = (files(__name__.rpartition(".")[0]) / name).read_text(encoding="utf-8")
            # A line on which nothing comes out must not end a paragraph, as a blank one does.
            return self._notation.with_primes(text).replace("\n\n", f"\n{_PARAGRAPH}\n")

        def shown(value: object) -> object:
            return value.latex if latex and isinstance(value, Math) else value

        environment = jinja2.Environment(
            *("<%", "%>", "<<", ">>", "<#", "#>"),
            loader=jinja2.FunctionLoader(source),
            undefined=jinja2.StrictUndefined,
            finalize=shown,
        )
        environment.filters["listed"] = listed
        text = environment.get_template(template).render(self._facts(), latex=latex, **options)
        paragraphs = (re.sub(r"\s*\n\s*", "\n", x.strip()) for x in text.split(_PARAGRAPH))
        return list(filter(None, paragraphs))

    def _facts(self) -> dict[str, Any]:
        """Return what the templates need to know."""
        theorem, math, record = self._theorem, self._notation.math, self._theorem.record
        shares = {"part": ("phi", "rank"), "first": ("phi", 1), "last": ("phi", "critical")}
        left_out = record.get("left_out")
        at = left_out["at"] if left_out else {}
        names = [_NAMES[name] for name in _NAMES if name in theorem.axioms]
        alone = [x for name, x in self._inequalities.items() if name.endswith("alone")]
        reasons = [x for y in self._inequalities.values() for z in y.cases for x in z.reasons]
        names_in_prefix = bool(self._letters_used & {FIRST_IN_PREFIX, "h"})
        uses_prefix = names_in_prefix or any(x.in_prefix for x in reasons)
        ranked = [variables(x) & {"part", "rank"} for x in theorem.inequalities]
        return {
            "theorem": theorem,
            "shown": self._inequalities,
            "label": hashlib.sha256(json.dumps(record).encode()).hexdigest()[:6],
            "rule": math(("f", *ENTRY), "==", theorem.part),
            "is_wvs": ("w", "rank") in subtrees(theorem.part),
            "weights": theorem.weights is not None and math(("w", "k"), "==", theorem.weights),
            "is_level": self._is_level,
            "is_stepwise": "rank" not in variables(_without_conditions(self._early)),
            "has_no_minus": _has_no_minus(self._marginal),
            "depends_on_k_alone": variables(self._marginal).isdisjoint(("rank", "critical")),
            "partial_sum": math(("S", "r"), "==", _decided(self._goals["sum-next"][1], True)),
            "slack": theorem.i4ea_slack != 0 and math(theorem.i4ea_slack),
            "unknowns": [math(variable(name)) for name in theorem.unknowns],
            "where": [math(*_turned(x)) for x in _bounds(theorem)],
            "formulas": [
                (axiom.name, math(substitute(x, shares)))
                for axiom in theorem.formula_axioms
                for x in axiom.inequalities
            ],
            "conditions": [math(*_turned(x)) for x in theorem.conditions],
            "left_out": left_out,
            "left_out_at": [math(variable(x), "==", constant(Fraction(at[x]))) for x in at],
            "names": names,
            "uses_delta": any(len(x.cases) > 1 for x in self._inequalities.values()),
            "by_the_rules": [name for name in names if name != "I4EA"],
            "only_solvable": theorem.needs_a_slack
            and all(x.is_absurd for y in alone for x in y.cases),
            "has_rivals": bool(theorem.objectives or theorem.conditions),
            "by_rank": [place for place, found in enumerate(ranked) if found],
            "uses_prefix": uses_prefix,
            "uses_means": uses_prefix or bool(self._letters_used & {FIRST, "x"}),
            "averaged": {"part"} in ranked and bool(self._letters_used & {"x", "h"}),
            "conditions_have_rank": any("rank" in variables(x) for x in theorem.conditions),
        }


def left_to_prove(unproved: Unproved) -> str:
    """Return the inequality that has no proof, and where."""
    obligation, claim = unproved.obligation, unproved.claim
    math = Notation([x.removesuffix("_") for x in obligation.reals if x.endswith("_")]).math
    least, *chain = obligation.chain.split()
    case = [*obligation.given, *conditions(obligation, Node(unproved.case, {}))]
    where = ", ".join([math(int(least), *chain), *map(math, case)])
    if claim is None:
        return f"that no denominator in {math(obligation.statement)} is 0 where {where}"
    return f"{math(obligation.statement)}, which is {math(claim.goal)}, where {where}"


def _step(name: str, inequality: _Inequality) -> Step:
    cases = []
    for case in inequality.cases:
        when = ", or ".join(" and ".join(conditions) for conditions in case.when)
        said = f"impossible, as it gives {case.working}" if case.is_absurd else case.in_full
        cases.append(f"If {when}: {said}." if when else f"{said}.")
    return Step(name, f"{inequality.claim} for {inequality.range}.", tuple(cases))


def _is_a_tie(node: Node, has_slack: bool) -> bool:
    if node.claim is None:
        return all(_is_a_tie(child, has_slack) for child in node.children)
    _, left, right = node.claim.goal
    return not claim_in(
        node.case, ("==", left[1] if has_slack else left, right)
    ).difference.above.terms


def _decided(tree: Tree, is_early: bool) -> Tree:
    """Return a formula for early players or for the marginal one, as far as its branches say."""
    place = {"rank": 0 if is_early else 1, "critical": 1}
    match tree:
        case ("if", (sign, "rank" | "critical" as x, "rank" | "critical" as y), one, other):
            return _decided(one if COMPARISONS[sign](place[x], place[y]) else other, is_early)
        case (operation, *operands):
            return (operation, *(_decided(operand, is_early) for operand in operands))
    return tree


def _without_conditions(tree: Tree) -> Tree:
    if not isinstance(tree, tuple):
        return tree
    return (tree[0], *map(_without_conditions, tree[2 if tree[0] == "if" else 1 :]))


def _has_no_minus(tree: Tree) -> bool:
    return not any(isinstance(x, tuple) and x[0] in ("-", "neg") for x in subtrees(tree))


def _bounds(theorem: Theorem) -> list[Comparison]:
    """Return the conditions on the unknowns, with x >= 0 for each that has no lower bound."""
    bounded = [x for _, x, bound in theorem.where if not variables(bound) and _has_no_minus(bound)]
    free = [name for name in map(variable, theorem.unknowns) if name not in bounded]
    return [*((">=", name, 0) for name in free), *theorem.where]


def _turned(inequality: Comparison) -> tuple[Tree, str, Tree]:
    """Put a side that is a number on the right, and otherwise the lesser side on the left."""
    sign, greater, lesser = inequality
    return (
        (lesser, sign.replace(">", "<"), greater) if variables(lesser) else (greater, sign, lesser)
    )
