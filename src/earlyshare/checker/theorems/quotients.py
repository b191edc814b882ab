"""Within a case, a formula is one quotient of polynomials, whose denominator is positive."""

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from ..core.formulas import Comparison, Tree
from ..core.reading import Rejected, require
from ..core.work import Work
from .cases import Case, Hypothesis
from .obligations import Obligation
from .polynomials import Polynomial
from .weights import Weights, unknown_weights

Values = Mapping[tuple[str, Polynomial], Polynomial]


class Quotient(NamedTuple):
    """Each factor `below` is positive, so the quotient has the sign of what is `above`."""

    above: Polynomial
    below: Counter[Polynomial]

    def over(self, multiple: Counter[Polynomial]) -> Polynomial:
        """Return its numerator over a multiple of its denominator."""
        above = self.above
        for factor in (multiple - self.below).elements():
            above *= factor
        return above


class Claim(NamedTuple):
    """A goal within a case: with no branches left, and as its left side less its right."""

    goal: Comparison
    difference: Quotient
    weights: Weights

    @property
    def case(self) -> Case:
        return self.weights.case

    @property
    def polynomials(self) -> list[Polynomial]:
        """Those that must be at least 0, or positive if the goal is strict."""
        above = self.difference.above
        return [above, -above] if self.goal[0] == "==" else [above]


def first_case(obligation: Obligation, work: Work) -> Case:
    """Return the case that is the whole of an obligation."""
    case = Case.of_chain(obligation.chain, obligation.reals, work)
    for sign, left, right in obligation.given:
        case = case.assuming(_quotient(("-", left, right), case, {}).above, sign == ">")
    return case


def row_in(case: Case, row: Comparison) -> Hypothesis:
    """Return what an inequality says within a case. Raises Unsettled if it must be split first."""
    return Hypothesis(claim_in(case, row).difference.above, row[0] == ">")


def claim_in(case: Case, goal: Comparison) -> Claim:
    """Return the goal within a case. Raises Unsettled if the case must be split first."""
    sign, left, right = goal[0], _without_branches(goal[1], case), _without_branches(goal[2], case)
    difference = ("-", left, right)
    weights = unknown_weights(case, [_index(tree, case) for tree in _weights_in(difference)])
    return Claim((sign, left, right), _quotient(difference, weights.case, weights.values), weights)


def _without_branches(tree: Tree, case: Case) -> Tree:
    case.work.spend(4)
    if not isinstance(tree, tuple):
        return tree
    if tree[0] == "if":
        return _without_branches(tree[2] if _holds(tree[1], case) else tree[3], case)
    operation, operands = tree[0], [_without_branches(operand, case) for operand in tree[1:]]
    if operation not in ("min", "max"):
        return (operation, *operands)
    excess = _quotient(("-", *operands), case, {}).above
    # At a tie, either will do.
    first_is_greater = not case.plainly(-excess) and case.is_at_least_zero(excess)
    return operands[0] if first_is_greater == (operation == "max") else operands[1]


def _holds(condition: Comparison, case: Case) -> bool:
    operation, first, second = str(condition[0]), condition[1], condition[-1]
    if operation == "not":
        return not _holds(first, case)
    if operation == "and":
        return _holds(first, case) and _holds(second, case)
    if operation == "or":
        return _holds(first, case) or _holds(second, case)
    excess = _quotient(_without_branches(("-", first, second), case), case, {}).above
    if operation in (">=", "<"):
        return case.is_at_least_zero(excess) == (operation == ">=")
    if operation in ("<=", ">"):
        return case.is_at_least_zero(-excess) == (operation == "<=")
    if case.plainly(excess, strict=True):
        return operation == "!="
    is_zero = case.is_at_least_zero(excess) and case.is_at_least_zero(-excess)
    return is_zero == (operation == "==")


def _weights_in(tree: Tree) -> Iterator[Comparison]:
    if isinstance(tree, tuple):
        if tree[0] in ("w", "W"):
            yield tree
        for operand in tree[1:]:
            yield from _weights_in(operand)


def _index(weight: Comparison, case: Case) -> Polynomial:
    _, argument = weight
    index = _quotient(argument, case, {})
    require(not index.below, "an index is not a whole number")
    return index.above


def _quotient(tree: Tree, case: Case, weights: Values) -> Quotient:
    """Return the value of a tree that has no branches."""
    if not isinstance(tree, tuple):
        atom = case.values[tree] if isinstance(tree, str) else Polynomial.of(tree, case.work)
        return Quotient(atom, Counter())
    operation = tree[0]
    if operation in ("w", "W"):
        require(weights, "a condition or an index depends on the weights")
        return Quotient(weights[operation, _index(tree, case)], Counter())
    first = _quotient(tree[1], case, weights)
    if operation == "neg":
        return Quotient(-first.above, first.below)
    if operation == "**":
        power = Quotient(Polynomial.of(1, case.work), Counter())
        for _ in range(tree[2]):
            power = Quotient(power.above * first.above, power.below + first.below)
        return power
    second = _quotient(tree[2], case, weights)
    case.work.spend(16 + sum(len(factor.terms) for factor in (*first.below, *second.below)))
    if operation == "*":
        return Quotient(first.above * second.above, first.below + second.below)
    common = first.below | second.below
    left, right = first.over(common), second.over(common)
    if operation == "+":
        return Quotient(left + right, common)
    if operation == "-":
        return Quotient(left - right, common)
    if operation == "/":
        return _divided(left, second.above, common - second.below, case)
    raise Rejected("a formula holds something that it may not")


def _divided(
    above: Polynomial, divisor: Polynomial, below: Counter[Polynomial], case: Case
) -> Quotient:
    """Divide: the divisor joins the factors below, made positive and with whole coefficients."""
    factor = (divisor * case.sign_of_divisor(divisor)).primitive
    require(factor.terms, "a denominator is 0")
    monomial = next(iter(factor.terms))
    scale = Fraction(factor.terms[monomial], divisor.terms[monomial])
    return Quotient(above * scale, below + Counter([factor] if factor.degree else []))
