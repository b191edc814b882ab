"""Short forms of a polynomial with no negative coefficient, in which its sign stays plain."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from math import prod
from typing import NamedTuple

from earlyshare.checker.theorems.polynomials import Polynomial
from earlyshare.proofs.theorems.factoring import irreducible_factors
from earlyshare.rationals import Number

_TERMS_WORTH_GATHERING = range(2, 400)


class Product(NamedTuple):
    """A number times factors, none of which is negative in the case at hand."""

    scale: Number
    factors: Counter[Polynomial]


def factored(polynomials: Iterable[Polynomial]) -> Product:
    """Return their product. One stays whole if a factor would have a negative coefficient."""
    scale: Number = 1
    factors: Counter[Polynomial] = Counter()
    for polynomial in polynomials:
        found = irreducible_factors(polynomial)
        if not all(x.has_no_negative_coefficient for x in (polynomial, *found)):
            found = [polynomial.primitive]
        scale *= content(polynomial)
        factors.update(found)
    return Product(scale, factors)


def content(polynomial: Polynomial) -> Fraction:
    """Return the polynomial divided by its primitive part, which is a positive number."""
    monomial = next(iter(polynomial.terms))
    return Fraction(polynomial.terms[monomial], polynomial.primitive.terms[monomial])


def cofactor(polynomial: Polynomial, factor: Polynomial) -> Polynomial | None:
    """Return their quotient, if the factor is primitive and one of its irreducible factors."""
    found = irreducible_factors(polynomial)
    others = [x for x in found if x not in (factor, -factor)]
    size = prod(others, start=Polynomial.of(content(polynomial), factor.work))
    return next((x for x in (size, -size) if x * factor == polynomial), None)


def gathered(polynomial: Polynomial, forms: Sequence[Polynomial]) -> Iterator[Product]:
    """Yield it as a sum of few products of the linear `forms`, and a linear rest.

    Each starts as a term of the highest degree. Its gaps are then widened to forms, one by one,
    so as to take the most from the polynomial.
    """
    work, may_widen = polynomial.work, len(polynomial.terms) in _TERMS_WORTH_GATHERING
    while polynomial.degree > 1:
        monomial = min(polynomial.terms, key=lambda m: (-len(m), polynomial.terms[m], m))
        factors = [Polynomial.of(gap, work) for gap in monomial]
        for place, gap in enumerate(monomial if may_widen else ()):
            wider = [
                [*factors[:place], x, *factors[place + 1 :]] for x in forms if gap in x.variables
            ]
            factors = max([factors, *wider], key=lambda x: _size(_most_within(x, polynomial)))
        taken = _most_within(factors, polynomial)
        yield Product(Fraction(_size(taken), prod(map(_size, factors))), Counter(factors))
        polynomial -= taken
    if polynomial.terms:
        yield Product(1, Counter([polynomial]))


def _most_within(factors: list[Polynomial], polynomial: Polynomial) -> Polynomial:
    """Return the greatest multiple of their product that leaves no negative coefficient."""
    product = prod(factors[1:], start=factors[0])
    return product * min(Fraction(polynomial.terms.get(m, 0), x) for m, x in product.terms.items())


def _size(polynomial: Polynomial) -> Number:
    return sum(polynomial.terms.values())
