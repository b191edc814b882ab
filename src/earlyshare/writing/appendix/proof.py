"""A checked theorem and its proof, for a reader. The words are in the templates beside this file.

proof.tex.jinja is the proof itself, and serves for text too. appendix.tex.jinja puts definitions,
the theorem and lemmas before it.
"""

import re
from dataclasses import dataclass
from importlib.resources import files
from typing import Any, NamedTuple

from earlyshare.checker.theorems.check import Node
from earlyshare.checker.theorems.obligations import Obligation
from earlyshare.checker.theorems.quotients import claim_in
from earlyshare.checker.theorems.statements import Theorem
from earlyshare.proofs.theorems.prover import Unproved
from earlyshare.theory.formulas.tree import (
    Tree,
    substitute,
    variables,
)
from earlyshare.writing.document import Document, Math
from earlyshare.writing.wording import listed

from .cases import Line, Reason, conditions, lines, with_first_shares
from .notation import DELTA, FIRST, FIRST_IN_PREFIX, Notation, tidy
from .statement import decided, is_level, statement_facts

_MARGINAL, _FIRST = ("f", "m", "m", "k"), ("f", 1, "m", "k")
_DELAYS = ("stays-early", "leaves-prefix", "becomes-last", "becomes-last-of-few", "waits-longer")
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
        if obligation.name.startswith("sd-tangent") and is_level(self._theorem):
            # Where the early players get the same, the two forms of this goal are equal.
            statement = (">=", ("*", ("-", _FIRST, _MARGINAL), ("-", _MARGINAL, "y")), 0)
            if "mos" in self._theorem.axioms:
                bound = ((">=", _MARGINAL, "y"), (">=", self._goals["last-paid"][1], "y"))
        elif obligation.name.startswith("weights"):
            statement = (statement[0], *(x and ("w", x[1]) for x in statement[1:]))
        statement = with_first_shares(decided(statement, is_early=True))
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
        """Return what the templates need to know, and so which lemmas the proof uses."""
        theorem, shown, used = self._theorem, self._inequalities, self._letters_used
        cases = [case for inequality in shown.values() for case in inequality.cases]
        uses_prefix = bool(used & {FIRST_IN_PREFIX, "h"}) or any(
            reason.in_prefix for case in cases for reason in case.reasons
        )
        # Both inequalities about a player who ends up alone assume the same of the slack.
        alone = [shown[name].cases for name in shown if name.endswith("alone")]
        is_too_little = any(all(case.is_absurd for case in x) for x in alone) or theorem.slack == 0
        partial_sum = decided(self._goals["sum-next"][1], is_early=True)
        return statement_facts(theorem, self._notation) | {
            "shown": shown,
            "partial_sum": self._notation.math(("S", "r"), "==", partial_sum),
            "only_solvable": theorem.needs_a_slack and is_too_little,
            "uses_delta": any(len(x.cases) > 1 for x in shown.values()),
            "uses_prefix": uses_prefix,
            "uses_means": uses_prefix or bool(used & {FIRST, "x"}),
            "uses_middle": bool(used & {"x", "h"}),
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
