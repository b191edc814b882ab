"""Unknowns, which stand where numbers could, and linear expressions and conditions in them."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from earlyshare.errors import InputError
from earlyshare.rationals import Number, brief, collected, exact

from .printing import as_text
from .tree import Tree, evaluate, sum_of, variables

_NAME = re.compile(r"[a-z][0-9]*")


class NotLinear(InputError):
    """Two variables are multiplied, or one stands where only a number may."""


class Linear:
    """A constant plus numbers times unknowns. No coefficient is 0, and it never changes."""

    __slots__ = ("coefficients", "constant")

    def __init__(self, coefficients: Mapping[str, Number], constant: Number = 0) -> None:
        self.coefficients: Mapping[str, Number] = {
            name: a for name, a in sorted(coefficients.items()) if a
        }
        self.constant = constant

    @classmethod
    def of(cls, value: object) -> "Linear":
        """An expression as it is, or an exact number as an expression."""
        return value if isinstance(value, Linear) else cls({}, exact(value))

    @property
    def unknowns(self) -> set[str]:
        return set(self.coefficients)

    def at(self, values: Mapping[str, Number]) -> Number:
        return self.constant + sum(a * values[name] for name, a in self.coefficients.items())

    @property
    def tree(self) -> Tree:
        """The same as a formula, with the constant last."""
        terms = [(a, [name]) for name, a in self.coefficients.items()]
        return sum_of([*terms, (self.constant, [])] if self.constant else terms)

    def __add__(self, other: "Linear | Number") -> "Linear":
        other = Linear.of(other)
        terms = [*self.coefficients.items(), *other.coefficients.items()]
        return Linear(collected(terms), self.constant + other.constant)

    def __mul__(self, other: "Linear | Number") -> "Linear":
        other = Linear.of(other)
        if self.coefficients and other.coefficients:
            raise NotLinear(
                f"The product of {self} and {other} is not linear. Multiply by numbers only."
            )
        varying, factor = (other, self.constant) if other.coefficients else (self, other.constant)
        scaled = {name: factor * a for name, a in varying.coefficients.items()}
        return Linear(scaled, factor * varying.constant)

    def __truediv__(self, other: "Linear | Number") -> "Linear":
        other = Linear.of(other)
        if other.coefficients:
            raise NotLinear(f"Dividing by {other} is not linear. Divide by numbers only.")
        return self * Fraction(1, other.constant)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rtruediv__(self, other: Number) -> "Linear":
        return Linear.of(other) / self

    def __neg__(self) -> "Linear":
        return self * -1

    def __sub__(self, other: "Linear | Number") -> "Linear":
        return self + -Linear.of(other)

    def __rsub__(self, other: Number) -> "Linear":
        return -self + other

    def _not_linear(self, other: object = None) -> bool:
        raise NotLinear(
            f"{self} holds an unknown, so a power, comparison, min, max or abs of it is not "
            "linear. Only add unknowns and multiply them by numbers; put conditions in --where."
        )

    __lt__ = __le__ = __gt__ = __ge__ = __pow__ = __abs__ = _not_linear

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Linear):
            return (self.coefficients, self.constant) == (other.coefficients, other.constant)
        return not self.coefficients and self.constant == other

    def __hash__(self) -> int:
        if not self.coefficients:
            return hash(self.constant)
        return hash((*self.coefficients.items(), self.constant))

    def __bool__(self) -> bool:
        return bool(self.coefficients or self.constant)

    def __repr__(self) -> str:
        return as_text(self.tree)


class Condition(NamedTuple):
    """`left >= 0`, or `left > 0` if it is strict."""

    left: Linear
    strict: bool = False

    def holds_at(self, values: Mapping[str, Number]) -> bool:
        value = self.left.at(values)
        return value > 0 if self.strict else value >= 0

    @property
    def tree(self) -> Tree:
        """The same as a comparison, with each term on the side where it is positive."""
        terms, number = self.left.coefficients, self.left.constant
        greater = Linear({name: a for name, a in terms.items() if a > 0}, max(number, 0))
        lesser = greater - self.left
        if greater.coefficients:
            return (">" if self.strict else ">=", greater.tree, lesser.tree)
        return ("<" if self.strict else "<=", lesser.tree, greater.tree)

    def __str__(self) -> str:
        return as_text(self.tree)


def is_unknown(name: str) -> bool:
    """Whether the name is one small letter, perhaps with a number."""
    return _NAME.fullmatch(name) is not None


def unknown(name: str) -> Linear:
    """A number, at least 0, to leave open in a game's values, for `region`.

    Parameters
    ----------
    name : str
        One small letter, perhaps with a number, such as "a" or "d2".

    Returns
    -------
    expression
        It can be added to others and multiplied by exact numbers. Use it as a coalition's value,
        in a dict or from a function.

    Examples
    --------
    >>> import earlyshare as es
    >>> a, b = es.unknown("a"), es.unknown("b")
    >>> 2 * (a + 1) - b
    2*a + 2 - b
    """
    if not isinstance(name, str) or not is_unknown(name):
        raise InputError(
            f"{brief(name)} cannot name an unknown. "
            "Use one small letter, perhaps with a number, as in a or d2."
        )
    return Linear({name: 1})


def linear(tree: Tree, values: Mapping[str, Number] | None = None) -> Linear:
    """The formula as an expression in those of its variables that have no value.

    Raises NotLinear if it is none, and ZeroDivisionError as `evaluate` does.
    """
    values = values or {}
    if variables(tree) <= values.keys():
        return Linear({}, evaluate(tree, values))
    match tree:
        case str(name):
            return Linear({name: 1})
        case ("neg", operand):
            return -linear(operand, values)
        case ("+", left, right):
            return linear(left, values) + linear(right, values)
        case ("-", left, right):
            return linear(left, values) - linear(right, values)
        case ("*", left, right):
            return linear(left, values) * linear(right, values)
        case ("/", left, right):
            return linear(left, values) / linear(right, values)
        case ("if", condition, then, otherwise) if variables(condition) <= values.keys():
            return linear(then if evaluate(condition, values) else otherwise, values)
    raise NotLinear(
        f"{as_text(tree)} is not linear. Only add unknowns and multiply them by numbers."
    )
