"""Polynomials with exact coefficients. Each step of arithmetic is paid for."""

from collections.abc import Mapping
from fractions import Fraction
from math import gcd

from ..core.reading import Json, Number, number, require
from ..core.work import Work, product_price

Monomial = tuple[str, ...]
"""Variables in sorted order, each as often as its power."""


class Polynomial:
    """A polynomial, kept in whole numbers over one denominator, whose length sets the price."""

    def __init__(self, terms: Mapping[Monomial, Number], work: Work) -> None:
        work.spend(20 + 2 * len(terms))
        self.work = work
        self.terms = {monomial: x for monomial, x in terms.items() if x}
        self.degree = max(map(len, self.terms), default=0)
        self._unit, whole = 1, [x.numerator for x in self.terms.values()]
        if Fraction in map(type, self.terms.values()):
            self._unit, whole = work.whole_numbers(self.terms.values())
        self._whole = list(zip(self.terms, whole, strict=True))
        if self._unit == 1:
            self.terms = dict(self._whole)
        self._length = max(map(int.bit_length, [self._unit, *whole]))

    @classmethod
    def of(cls, atom: Number | str, work: Work) -> "Polynomial":
        """Return a number or a variable as a polynomial."""
        return cls({(atom,): 1} if isinstance(atom, str) else {(): atom}, work)

    @classmethod
    def read(cls, record: Json, work: Work) -> "Polynomial":
        """Read a record such as {"1": "2", "a*a*t": "-3/4"}."""
        work.spend(sum(8 + len(text) for text in record))
        monomials = [() if text == "1" else tuple(sorted(text.split("*"))) for text in record]
        require(len(set(monomials)) == len(monomials), "a monomial is repeated")
        return cls(dict(zip(monomials, map(number, record.values()), strict=True)), work)

    @property
    def constant(self) -> Number:
        return self.terms.get((), 0)

    @property
    def variables(self) -> set[str]:
        return {name for monomial in self.terms for name in monomial}

    @property
    def has_no_negative_coefficient(self) -> bool:
        return all(x > 0 for _, x in self._whole)

    @property
    def primitive(self) -> "Polynomial":
        """The positive multiple whose coefficients are whole and share no factor."""
        self.work.spend(len(self.terms) * self._price(self))
        common = gcd(*[x for _, x in self._whole])
        if common == self._unit == 1:
            return self
        return Polynomial({monomial: x // common for monomial, x in self._whole}, self.work)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self.terms == other.terms

    def __hash__(self) -> int:
        self.work.spend(4 + len(self.terms) * self._price(self))
        return hash(frozenset(self.terms.items()))

    def __neg__(self) -> "Polynomial":
        self.work.spend(len(self.terms) * self._price(self))
        return Polynomial({monomial: -x for monomial, x in self.terms.items()}, self.work)

    def __sub__(self, other: "Polynomial | Number") -> "Polynomial":
        return self + -other

    def __add__(self, other: "Polynomial | Number") -> "Polynomial":
        other = other if isinstance(other, Polynomial) else Polynomial.of(other, self.work)
        self.work.spend((len(self.terms) + len(other.terms)) * self._price(other))
        total = dict(self.terms)
        for monomial, x in other.terms.items():
            total[monomial] = total.get(monomial, 0) + x
        return Polynomial(total, self.work)

    def __mul__(self, other: "Polynomial | Number") -> "Polynomial":
        other = other if isinstance(other, Polynomial) else Polynomial.of(other, self.work)
        self.work.spend(len(self.terms) * len(other.terms) * self._price(other))
        product: dict[Monomial, int] = {}
        for one, x in self._whole:
            for another, y in other._whole:
                monomial = tuple(sorted(one + another))
                product[monomial] = product.get(monomial, 0) + x * y
        if (unit := self._unit * other._unit) == 1:
            return Polynomial(product, self.work)
        return Polynomial({m: Fraction(x, unit) for m, x in product.items()}, self.work)

    def substitute(self, name: str, value: "Polynomial") -> "Polynomial":
        self.work.spend(len(self.terms) * (4 + self.degree))
        by_power: dict[int, dict[Monomial, Number]] = {}
        for monomial, x in self.terms.items():
            others = tuple([other for other in monomial if other != name])
            by_power.setdefault(len(monomial) - len(others), {})[others] = x
        highest = max(by_power, default=0)
        total = Polynomial(by_power.get(highest, {}), self.work)
        for power in reversed(range(highest)):
            total = total * value + Polynomial(by_power.get(power, {}), self.work)
        return total

    def _price(self, other: "Polynomial") -> int:
        """Return the cost of multiplying one term of each."""
        length = self._length + other._length
        return 3 * product_price(length, length) + (self.degree + other.degree) // 4
