"""A case's polynomials, taken back from its gaps to the letters of the theorem.

A gap is written as the difference that it stands for, such as (k - m). So a reader sees that each
factor is at least 0 without a table of new letters.
"""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property, reduce
from itertools import islice

from earlyshare.checker.theorems.cases import Case
from earlyshare.checker.theorems.polynomials import Polynomial
from earlyshare.checker.theorems.quotients import Claim
from earlyshare.rationals import Number
from earlyshare.theory.formulas.printing import as_text
from earlyshare.theory.formulas.tree import Tree, constant

from .factors import Product, gathered

_PRINTED_TERMS = 80
"""A longer sum is only described. The certificate determines it."""


class Letters:
    """`chain` is the obligation's range, such as "1 <= r < m <= k"."""

    def __init__(self, chain: str, case: Case, claim: Claim | None = None) -> None:
        self._chain, self._case = chain.split(), case
        self._meanings: dict[str, Polynomial] = {}
        self._weights: dict[str, Tree] = {}
        self._weight_values: dict[Polynomial, Tree] = {}
        for name in self._chain[2::2]:
            self._define(name, case.values[name])
        for (function, index), value in claim.weights.values.items() if claim else ():
            weight = (function, self.sum(index))
            self._weights[as_text(weight)] = self._weight_values[value] = weight
            self._define(as_text(weight), value)

    def _define(self, name: str, value: Polynomial) -> None:
        """Each value brings at most one new gap, which is what the value has beyond the rest."""
        for gap in value.variables - self._meanings.keys():
            rest = self._in_letters(value - Polynomial.of(gap, value.work))
            self._meanings[gap] = Polynomial.of(name, value.work) - rest

    def _in_letters(self, polynomial: Polynomial) -> Polynomial:
        for gap in sorted(polynomial.variables & self._meanings.keys()):
            polynomial = polynomial.substitute(gap, self._meanings[gap])
        return polynomial

    def narrowings(self) -> list[Tree]:
        """Return how the splits on gaps have narrowed the chain, as in m = 2 or k >= m + 1."""
        found: list[Tree] = []
        least, values = int(self._chain[0]), self._case.values
        names = self._chain[2::2]
        for before, sign, name in zip(["", *names], self._chain[1::2], names, strict=False):
            step = values[name] - (values[before] if before else least)
            if not step.degree or step.constant > (sign == "<"):
                is_relative = before and values[before].degree
                bound = ("+", before, step.constant) if is_relative else int(values[name].constant)
                found.append((">=" if step.degree else "==", name, bound))
        return found

    def sides(self, polynomial: Polynomial) -> tuple[Tree, Tree]:
        """Return what it adds and what it takes away."""
        terms = self._in_letters(polynomial).terms
        sides = [{m: x * sign for m, x in terms.items() if x * sign > 0} for sign in (1, -1)]
        plus, minus = (_sum(Polynomial(side, polynomial.work), self._weights) for side in sides)
        return plus, minus

    def sum(self, polynomial: Polynomial) -> Tree:
        """Return it multiplied out."""
        return bracketed(_sum(self._in_letters(polynomial), self._weights))

    def product(self, product: Product, others: Iterable[Tree] = ()) -> Tree:
        """Return its factors, and then some other trees."""
        powers = [(self._factor(factor), power) for factor, power in product.factors.items()]
        powers.sort(key=lambda x: (isinstance(x[0], tuple), len(as_text(x[0])), as_text(x[0])))
        return _term(product.scale, [*_raised(powers), *others])

    def _factor(self, polynomial: Polynomial) -> Tree:
        """Return it in a form whose sign is plain."""
        if polynomial in self._weight_values:
            return self._weight_values[polynomial]
        is_plain = polynomial.degree < 2 or self._in_letters(polynomial).has_no_negative_coefficient
        if is_plain or not polynomial.has_no_negative_coefficient:
            return self.sum(polynomial)
        terms = list(islice(gathered(polynomial, self._differences), _PRINTED_TERMS + 1))
        if len(terms) > _PRINTED_TERMS:
            return f"(a sum of {len(polynomial.terms)} terms, none negative)"
        return added(map(self.product, terms))

    @cached_property
    def _differences(self) -> list[Polynomial]:
        """Those that are plainly not negative: k - m, m - 1, W(k) - w(k) and the like."""
        zero = Polynomial.of(0, self._case.work)
        numbers = [self._case.values[name] for name in self._chain[2::2]]
        found = [y - x - c for x in (zero, *numbers) for y in numbers for c in range(3)]
        weights = self._weight_values
        found += [y - x - w for x in (zero, *weights) for y in weights for w in (zero, *weights)]
        return [x for x in dict.fromkeys(found) if x.degree and x.has_no_negative_coefficient]


def added(terms: Iterable[Tree]) -> Tree:
    return reduce(lambda one, other: ("+", one, other), [term for term in terms if term] or [0])


def bracketed(tree: Tree) -> Tree:
    """Keep a difference together within a sum, by a function with no name."""
    return ("", tree) if isinstance(tree, tuple) and tree[0] == "-" else tree


def _sum(polynomial: Polynomial, meanings: dict[str, Tree]) -> Tree:
    """Put what is added first, and within that the highest degree."""
    if len(polynomial.terms) > _PRINTED_TERMS:
        return f"(a polynomial with {len(polynomial.terms)} terms)"
    total: Tree = 0
    for monomial in sorted(polynomial.terms, key=lambda m: (polynomial.terms[m] < 0, -len(m), m)):
        x = polynomial.terms[monomial]
        powers = ((meanings.get(name, name), power) for name, power in Counter(monomial).items())
        term = _term(max(x, -x), _raised(powers))
        alone = term if x > 0 else ("neg", term)
        total = ("+" if x > 0 else "-", total, term) if total else alone
    return total


def _raised(powers: Iterable[tuple[Tree, int]]) -> list[Tree]:
    return [base if power == 1 else ("**", base, power) for base, power in powers]


def _term(scale: Number, factors: list[Tree]) -> Tree:
    if scale != 1 or not factors:
        factors = [constant(scale), *factors]
    return reduce(lambda one, other: ("*", one, other), factors) if scale else 0
