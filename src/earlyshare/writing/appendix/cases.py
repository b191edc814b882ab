"""Why an inequality holds in each case: by a chain of bounds, or as a sum of plain terms."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import permutations
from typing import Any, NamedTuple

from earlyshare.checker.theorems.cases import Unsettled
from earlyshare.checker.theorems.check import Identity, Node
from earlyshare.checker.theorems.obligations import REALS, Obligation
from earlyshare.checker.theorems.polynomials import Polynomial
from earlyshare.checker.theorems.quotients import Quotient, claim_in
from earlyshare.theory.formulas.printing import as_text
from earlyshare.theory.formulas.tree import (
    COMPARISONS,
    Comparison,
    Tree,
    substitute,
    subtrees,
    variables,
)

from .factors import Product, cofactor, content, factored
from .letters import Letters, added, bracketed
from .notation import DELTA, FIRST, FIRST_IN_PREFIX, tidy

_LINKS = 4
_SHORT_ENOUGH_FOR_A_FRACTION = 60
_FIRST_SHARES: dict[Tree, Tree] = {
    ("-", ("-", 1, last), ("*", ("-", critical, 2), middle)): first
    for first, middle, last, critical in [(FIRST, "x", "y", "m"), (FIRST_IN_PREFIX, "h", "z", "k")]
}
# The last of shares that do not rise is at most the mean, which says the same in fewer words.
_SHORTER: dict[Tree, Tree] = {
    (">=", ("/", ("-", 1, last), ("-", critical, 1)), last): (">=", ("/", 1, critical), last)
    for last, critical in ("ym", "zk")
}


class Reason(NamedTuple):
    """Where a fact comes from. `kind` is "ew", "mos", "i4ea", "axiom", "condition" or "lengths"."""

    kind: str
    number: int = 0
    in_prefix: bool = False


class Working(NamedTuple):
    """Trees with the sign of a comparison between each two, and what they rest on.

    If `is_absurd`, they show that the case cannot occur.
    """

    links: tuple[Tree, ...]
    reasons: tuple[Reason, ...] = ()
    is_absurd: bool = False


class Line(NamedTuple):
    """A working that serves wherever all the conditions of one of the `cases` hold."""

    cases: tuple[tuple[Tree, ...], ...]
    working: Working


class _Fact(NamedTuple):
    """An inequality that holds in a case, and its greater side less its lesser."""

    greater: Tree
    lesser: Tree
    difference: Quotient
    reason: Reason | None

    @property
    def excess(self) -> Tree:
        return ("-", self.greater, self.lesser)


def lines(obligation: Obligation, node: Node, bound: Comparison | None = None) -> list[Line]:
    """Return the cases of a checked obligation, with those joined that have the same working.

    A `bound` is an inequality that implies the goal, and that a chain may prove in its place. It
    is a pair: as it is shown, and with the rule written in.
    """
    joined: dict[Working, list[tuple[Tree, ...]]] = {}
    for case, working in _workings(obligation, node, bound):
        joined.setdefault(working, []).append(_Algebra(obligation, case).conditions())
    return [Line(tuple(cases), working) for working, cases in joined.items()]


def conditions(obligation: Obligation, node: Node) -> tuple[Tree, ...]:
    """Return what sets a case apart within its obligation."""
    return _Algebra(obligation, node).conditions()


def _workings(
    obligation: Obligation, node: Node, bound: Comparison | None
) -> list[tuple[Node, Working]]:
    if not node.children:
        return [(node, x) for x in _Algebra(obligation, node).workings(bound)]
    found = [x for child in node.children for x in _workings(obligation, child, bound)]
    is_needless = len({working for _, working in found}) == 1
    return [(node, found[0][1])] if is_needless else found


class _Algebra:
    """One case, with its hypotheses in the form in which a reader knows them."""

    def __init__(self, obligation: Obligation, node: Node) -> None:
        self._obligation, self._node = obligation, node
        self._case = node.claim.case if node.claim else node.case
        self._letters = Letters(obligation.chain, self._case, node.claim)
        self._facts: dict[Polynomial, _Fact] = {}
        for inequality, reason in self._inequalities():
            # A branch that the case does not take may be left open in it.
            with suppress(Unsettled):
                claim = claim_in(node.case, inequality)
                if claim.difference.above.degree and not claim.weights.values:
                    fact = _Fact(claim.goal[1], claim.goal[-1], claim.difference, reason)
                    self._facts.setdefault(claim.difference.above.primitive, fact)

    def _inequalities(self) -> Iterator[tuple[Any, Reason | None]]:
        """Yield those that a hypothesis may have come from."""
        obligation, rows = self._obligation, self._obligation.rows
        for name in self._node.step.get("using", []):
            yield rows[name], _reason_for_row(name)
        for given in obligation.given:
            yield substitute(given, _SHORTER), _reason_for_given(given)
        if len(self._node.case.hypotheses) > len(obligation.given):
            for tree in dict.fromkeys(subtrees(obligation.goal)):
                is_a_choice = isinstance(tree, tuple) and tree[0] in ("min", "max", *COMPARISONS)
                if isinstance(tree, tuple) and is_a_choice and tree != obligation.goal:
                    yield (">=", tree[1], tree[2]), None
                    yield (">=", tree[2], tree[1]), None

    def conditions(self) -> tuple[Tree, ...]:
        found = self._letters.narrowings()
        for polynomial, strict in self._node.case.hypotheses[len(self._obligation.given) :]:
            if polynomial.degree or polynomial.constant <= 0:
                fact = self._facts.get(polynomial.primitive)
                sides = fact[:2] if fact else self._letters.sides(polynomial.primitive)
                found.append((">" if strict else ">=", *sides))
        return tuple(with_first_shares(x) for x in dict.fromkeys(found))

    def workings(self, bound: Comparison | None) -> list[Working]:
        """Return one, or two for an equation that is proved from both sides."""
        claim, identities = self._node.claim, self._node.identities
        if clash := self._clash():
            return [clash]
        if claim is None:
            positive = self._letters.sum(-identities[0].goal)
            terms, reasons = self._terms(identities[0], Counter())
            return [Working((("neg", positive), "==", terms, ">=", 0), reasons, is_absurd=True)]
        if chain := self._chain(bound):
            return [chain]
        if not claim.difference.above.terms:
            return [Working((DELTA, "==", 0))]
        found, sign = [], ">" if claim.goal[0] == ">" else ">="
        sides: list[Tree] = [DELTA, ("neg", DELTA)]
        for side, identity in zip(sides, identities, strict=False):
            terms, reasons = self._terms(identity, claim.difference.below)
            found.append(Working((side, "==", terms, sign, 0), reasons))
        if claim.goal[0] == ">=" and identities[0].terms and not claim.weights.values:
            return [min([*found, *self._by_one_fact(claim.goal)], key=lambda x: len(str(x.links)))]
        return found

    def _known(self) -> list[tuple[_Fact, bool]]:
        """Return the facts that are hypotheses of the case, each with whether it is strict."""
        hypotheses = [(x.primitive, strict) for x, strict in self._node.hypotheses]
        return [(self._facts[x], strict) for x, strict in hypotheses if x in self._facts]

    def _plain(self, tree: Tree) -> Tree | None:
        """Return it in lowest terms, if it is plainly at least 0 or a multiple of a condition."""
        above, below = claim_in(self._node.case, (">=", tree, 0)).difference
        divisor = factored(below.elements())
        if above.has_no_negative_coefficient:
            return self._term(above, [], divisor) if above.terms else 0
        for condition in (x.difference.above.primitive for x, _ in self._known() if not x.reason):
            multiplier = cofactor(above, condition)
            if multiplier is not None and multiplier.has_no_negative_coefficient:
                return self._term(multiplier, [condition], divisor)
        return None

    def _clash(self) -> Working | None:
        """Find two conditions that exclude each other, which the certificate need not notice."""
        branches = [(fact, strict) for fact, strict in self._known() if not fact.reason]
        for (one, is_strict), (other, _) in permutations(branches, 2):
            if is_strict and (rest := self._plain(("neg", ("+", one.excess, other.excess)))):
                return Working((rest, "<", 0), is_absurd=True)
        return None

    def _by_one_fact(self, goal: Comparison) -> Iterator[Working]:
        """Yield the ways to write the difference as that of a fact, and a plain rest.

        The certificate's identity comes from an LP, and can be far longer.
        """
        for fact, _ in self._known():
            if (rest := self._plain(("-", ("-", *goal[1:]), fact.excess))) is not None:
                terms = tidy(added([bracketed(tidy(with_first_shares(fact.excess))), rest]))
                yield Working((DELTA, "==", terms, ">=", 0), _distinct([fact.reason]))

    def _terms(
        self, identity: Identity, below: Counter[Polynomial]
    ) -> tuple[Tree, tuple[Reason, ...]]:
        """Return the identity's right side over its divisors, each term in lowest terms."""
        divisor = factored([identity.times, *below.elements()])
        terms, reasons = [], []
        for multiplier, places in [*identity.terms, (identity.rest, [])]:
            cited = [self._node.hypotheses[place].used.polynomial for place in places]
            if all(x.terms for x in (multiplier, *cited)):
                terms.append(self._term(multiplier, cited, divisor))
                reasons += [self._facts[x].reason for x in cited if x in self._facts]
        return tidy(added(terms)), _distinct(reasons)

    def _term(self, multiplier: Polynomial, cited: list[Polynomial], divisor: Product) -> Tree:
        factors, scale, known = [multiplier], Fraction(1), []
        for polynomial in cited:
            if fact := self._facts.get(polynomial):
                factors += fact.difference.below.elements()
                scale /= content(fact.difference.above)
                known.append(bracketed(tidy(with_first_shares(fact.excess))))
            else:
                known.append(self._letters.sum(polynomial))
        product = factored(factors)
        scale *= Fraction(product.scale, divisor.scale)
        upper = Product(scale.numerator, product.factors - divisor.factors)
        lower = self._letters.product(Product(scale.denominator, divisor.factors - product.factors))
        whole = self._letters.product(upper, known)
        if lower == 1:
            return whole
        if len(as_text(whole)) > _SHORT_ENOUGH_FOR_A_FRACTION:
            return ("*", ("/", 1, lower), whole)
        if "/" not in as_text(whole):
            return ("/", whole, lower)
        coefficient = ("/", self._letters.product(upper), lower)
        return ("*", coefficient, self._letters.product(Product(1, Counter()), known))

    def _chain(self, bound: Comparison | None) -> Working | None:
        """Return the shortest chain of bounds on a rival's shares that says what the goal says."""
        facts = [x for x in self._facts.values() if x.reason and x.lesser in REALS]
        if not facts or self._obligation.goal[0] != ">=":
            return None
        shown, goal = bound or (self._obligation.statement, self._obligation.goal)
        target = self._excess(goal[1], goal[2])
        chains = [((x.lesser, x.greater), (x,)) for x in self._facts.values() if x.reason]
        for _ in range(_LINKS):
            for links, used in chains:
                if self._excess(links[-1], links[0]) == target:
                    return self._written(links, used, shown[1], goal[1])
            chains = [
                ((*links, longer), (*used, fact))  # type: ignore[misc]
                for links, used in chains
                for fact in facts
                if (longer := self._raised(links[-1], fact)) is not None
            ]
        return None

    def _raised(self, tree: Tree, fact: _Fact) -> Tree | None:
        """Return the tree with the fact's upper bound put in, if that can only make it greater."""
        raised = substitute(tree, {fact.lesser: fact.greater})
        return raised if self._excess(raised, tree) == fact.difference.above.primitive else None

    def _excess(self, greater: Tree, lesser: Tree) -> Polynomial:
        """Return a polynomial that is a positive multiple of their difference."""
        return claim_in(self._node.case, (">=", greater, lesser)).difference.above.primitive

    def _written(
        self, links: Sequence[Tree], used: Sequence[_Fact], name: Tree, value: Tree
    ) -> Working:
        written: list[Tree] = [links[0]]
        for link in links[1:]:
            written += ["<=", link]
        if name != value and not self._excess(links[-1], value).terms:
            written += ["==", name]
        return Working(tuple(map(with_first_shares, written)), _distinct([x.reason for x in used]))


def with_first_shares(tree: Any) -> Any:
    """Return the tree with a letter for the share that a rival pays the first critical player."""
    return substitute(tree, _FIRST_SHARES)


def _distinct(reasons: Sequence[Reason | None]) -> tuple[Reason, ...]:
    """Return each once. The definition of EW reads best at the end of a list."""
    return tuple(sorted(dict.fromkeys(filter(None, reasons)), key=lambda x: x.kind == "ew"))


def _reason_for_given(given: Comparison) -> Reason | None:
    """Return None for one that is about the unknowns."""
    names = variables(given)
    if "e" in names:
        return Reason("ew")
    if names >= {"y", "z"}:
        return Reason("i4ea")
    return Reason("mos") if names & {"y", "z"} else None


def _reason_for_row(name: str) -> Reason | None:
    kind, _, rest = name.removeprefix("minimal-").partition("-")
    if kind in ("axiom", "condition"):
        return Reason(kind, int(rest.partition("-")[0]), name.startswith("minimal-"))
    return None if kind == "first" else Reason(kind)
