"""Linear expressions in shares, for writing axioms and objectives as formulas."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..errors import InputError
from ..games.game import Game, Names, numbers
from ..rationals import Number, exact
from .rows import Sense, Terms, Variable


@dataclass(frozen=True)
class Comparison:
    terms: Terms
    sense: Sense
    rhs: Number

    def __bool__(self) -> bool:
        raise InputError("A comparison of shares is neither true nor false. Yield each on its own.")


class Linear:
    """Shares times exact numbers, plus a constant."""

    def __init__(self, terms: dict[Variable, Number], constant: Number = 0) -> None:
        self.terms = {variable: x for variable, x in terms.items() if x}
        self.constant = constant

    def __add__(self, other: "Linear | Number") -> "Linear":
        added, terms = linear(other), dict(self.terms)
        for variable, coefficient in added.terms.items():
            terms[variable] = terms.get(variable, 0) + coefficient
        return Linear(terms, self.constant + added.constant)

    def __mul__(self, other: "Linear | Number") -> "Linear":
        if isinstance(other, Linear):
            raise InputError("A product of shares is not linear. Multiply by numbers only.")
        factor = exact(other)
        return Linear({v: factor * x for v, x in self.terms.items()}, factor * self.constant)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Linear":
        return self * -1

    def __sub__(self, other: "Linear | Number") -> "Linear":
        return self + -linear(other)

    def __rsub__(self, other: "Linear | Number") -> "Linear":
        return -self + other

    def __truediv__(self, other: "Linear | Number") -> "Linear":
        return self * Fraction(1, exact(other))

    def __ge__(self, other: "Linear | Number") -> Comparison:
        return (self - other)._versus_zero(">=")

    def __gt__(self, other: "Linear | Number") -> Comparison:
        return (self - other)._versus_zero(">")

    def __le__(self, other: "Linear | Number") -> Comparison:
        return (linear(other) - self)._versus_zero(">=")

    def __lt__(self, other: "Linear | Number") -> Comparison:
        return (linear(other) - self)._versus_zero(">")

    def __eq__(self, other: "Linear | Number") -> Comparison:  # type: ignore[override]
        return (self - other)._versus_zero("==")

    def _versus_zero(self, sense: Sense) -> Comparison:
        return Comparison(tuple(self.terms.items()), sense, -self.constant)


def linear(item: Any) -> Linear:
    return item if isinstance(item, Linear) else Linear({}, exact(item))


class Unknowns:
    """`x[order, player]` is the player's share once exactly those players have arrived."""

    def __init__(self, game: Game, coalition: int) -> None:
        self._game, self._coalition = game, coalition

    def __getitem__(self, key: tuple[Names, str]) -> Linear:
        order, player = key
        prefix, (i,) = numbers(self._game, order), numbers(self._game, [player])
        if i not in prefix:
            raise InputError(f"{player} has no share before arriving. Put her in the order.")
        if any(not self._coalition >> j & 1 for j in prefix):
            raise InputError("The order names a player outside the local game. Leave her out.")
        return Linear({(prefix, prefix.index(i)): 1})
