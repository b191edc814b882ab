"""Expressions in shares, for writing axioms and objectives as formulas."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, Literal, NamedTuple, cast

from earlyshare.errors import InputError
from earlyshare.rationals import Number, brief, exact
from earlyshare.theory.games.game import Game, Names, numbers
from earlyshare.theory.games.orders import Prefix, coalition_of

from .rows import Sense, Terms, Variable

_SURELY_SHORT = 10**18


class Comparison:
    """`terms sense rhs`: what comparing two expressions gives."""

    __slots__ = ("rhs", "sense", "terms")

    def __init__(self, terms: Terms, sense: Sense, rhs: Number) -> None:
        self.terms, self.sense, self.rhs = terms, sense, rhs

    def __bool__(self) -> bool:
        raise InputError(
            "A comparison of shares is neither true nor false. Yield each on its own, and in an "
            "objective use least and greatest for min and max."
        )


class Nonlinear(NamedTuple):
    """A number times the least or the greatest of its members, or the square of its one member."""

    kind: Literal["least", "greatest", "square"]
    members: tuple["Expression", ...]
    times: Number = 1

    def scaled(self, factor: Number) -> "Nonlinear":
        return Nonlinear(self.kind, self.members, factor * self.times)


class Expression:
    """Shares times exact numbers, plus a constant. An objective may add nonlinear terms.

    No coefficient is 0, and an expression never changes, so two may share their `terms`.
    """

    __slots__ = ("constant", "nonlinear", "terms")

    def __init__(
        self,
        terms: dict[Variable, Number],
        constant: Number = 0,
        nonlinear: tuple[Nonlinear, ...] = (),
    ) -> None:
        self.terms, self.constant, self.nonlinear = terms, constant, nonlinear

    def __add__(self, other: "Expression | Number") -> "Expression":
        return self._plus(other, 1)

    def __sub__(self, other: "Expression | Number") -> "Expression":
        return self._plus(other, -1)

    def __rsub__(self, other: "Expression | Number") -> "Expression":
        return -self + other

    def __mul__(self, other: "Expression | Number") -> "Expression":
        if isinstance(other, Expression):
            raise InputError(
                "A product of shares is not linear. Multiply by numbers only; "
                "an objective may also square with ** 2."
            )
        factor = _number(other)
        if not factor:
            return Expression({})
        terms = {variable: factor * a for variable, a in self.terms.items()}
        nonlinear = tuple([term.scaled(factor) for term in self.nonlinear])
        return Expression(terms, self.constant and factor * self.constant, nonlinear)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Expression":
        return self * -1

    def __truediv__(self, other: "Expression | Number") -> "Expression":
        if isinstance(other, Expression):
            raise InputError("A ratio of shares is not linear. Divide by numbers only.")
        return self * Fraction(1, _number(other))

    def __abs__(self) -> "Expression":
        return extreme("greatest", [self, -self])

    def __pow__(self, power: object) -> "Expression":
        if isinstance(power, Expression) or power != 2:
            raise InputError("The only power of shares is the square. Write ** 2.")
        if self.nonlinear:
            raise InputError(
                "Only a linear expression can be squared. "
                "Move the square inside least, greatest or abs."
            )
        if not self.terms:
            return Expression({}, self.constant**2)
        return Expression({}, 0, (Nonlinear("square", (self,)),))

    def __ge__(self, other: "Expression | Number") -> Comparison:
        return self._plus(other, -1)._versus_zero(">=")

    def __gt__(self, other: "Expression | Number") -> Comparison:
        return self._plus(other, -1)._versus_zero(">")

    def __le__(self, other: "Expression | Number") -> Comparison:
        return as_expression(other) >= self

    def __lt__(self, other: "Expression | Number") -> Comparison:
        return as_expression(other) > self

    def __eq__(self, other: "Expression | Number") -> Comparison:  # type: ignore[override]
        return self._plus(other, -1)._versus_zero("==")

    def _plus(self, other: "Expression | Number", sign: int) -> "Expression":
        if not isinstance(other, Expression):
            number = _number(other)
            constant = self.constant + number if sign > 0 else self.constant - number
            return Expression(self.terms, constant, self.nonlinear)
        terms = self.terms.copy()
        for variable, a in other.terms.items():
            added = a if sign > 0 else -a
            if variable not in terms:
                terms[variable] = added
            elif total := terms[variable] + added:
                terms[variable] = total
            else:
                del terms[variable]
        constant = self.constant + sign * other.constant if other.constant else self.constant
        nonlinear = other.nonlinear and tuple([term.scaled(sign) for term in other.nonlinear])
        return Expression(terms, constant, self.nonlinear + nonlinear)

    def _versus_zero(self, sense: Sense) -> Comparison:
        if self.nonlinear:
            raise InputError(
                f"Only linear expressions can be compared. {_why_not_linear(self, sense)} "
                "In an objective, use least and greatest for min and max."
            )
        return Comparison(tuple(self.terms.items()), sense, -self.constant)


def _why_not_linear(compared: Expression, sense: Sense) -> str:
    """Say why a comparison is not linear: `least(a, b) <= 0`, for one, means an "or"."""
    if any(term.kind == "square" for term in compared.nonlinear):
        return "An axiom cannot hold a square."
    means_and = all((term.kind == "least") == (term.times > 0) for term in compared.nonlinear)
    if means_and and sense != "==":
        return "In an axiom, write one comparison for each member of least, greatest or abs."
    return (
        'This one says that one member or another meets the bound, and "or" is not linear, so '
        "no axiom can say it. Ask about each case on its own."
    )


def as_expression(item: Any) -> Expression:
    return item if isinstance(item, Expression) else Expression({}, _number(item))


def extreme(kind: Literal["least", "greatest"], items: Iterable[Any]) -> Expression:
    """Return the least or the greatest of some expressions and numbers."""
    members = [inner for item in items for inner in _flattened(kind, as_expression(item))]
    if not members:
        raise InputError(f"{kind} was given nothing to choose from. Give it at least one member.")
    if len(members) == 1:
        return members[0]
    if not any(member.terms or member.nonlinear for member in members):
        choose = min if kind == "least" else max
        return Expression({}, choose(member.constant for member in members))
    return Expression({}, 0, (Nonlinear(kind, tuple(members)),))


def _flattened(kind: str, item: Expression) -> tuple[Expression, ...]:
    """Return an item's members if it is itself of this kind, and otherwise just the item."""
    if len(item.nonlinear) == 1 and not item.terms and not item.constant:
        (term,) = item.nonlinear
        if term.kind == kind and term.times == 1:
            return term.members
    return (item,)


def _number(item: Any) -> Number:
    """Do as `exact` does, but quickly for the many small numbers in a formula."""
    if type(item) is int and abs(item) < _SURELY_SHORT:
        return item
    if type(item) is Fraction and abs(item.numerator) + item.denominator < _SURELY_SHORT:
        return item.numerator if item.denominator == 1 else item
    return exact(item)


class Unknowns:
    """`x[order, player]` is the player's share once exactly those players have arrived."""

    def __init__(self, game: Game, coalition: int, across_games: bool = False) -> None:
        self._game, self._coalition, self._across_games = game, coalition, across_games
        self._numbers = {name: i for i, name in enumerate(game.players)}
        self._prefixes: dict[Names, Prefix] = {}

    def __getitem__(self, key: tuple[Names, str]) -> Expression:
        if not isinstance(key, tuple) or len(key) != 2:
            raise InputError(f"{brief(key)} names no share. Write x[order, player].")
        order, player = key
        try:
            prefix = self._prefixes[order]
            position = prefix.index(self._numbers[player])
        except (KeyError, TypeError, ValueError):
            prefix, position = self._look_up(order, player)
        return Expression({(prefix, position): 1})

    def of(self, other: Game) -> "Unknowns":
        """Return the shares in another game, under the same rule."""
        if not self._across_games:
            raise InputError(
                "x.of compares two games, which has a meaning only for one rule on many games. "
                "Use it in an axiom of the command design."
            )
        if not isinstance(other, Game):
            raise InputError(f"x.of was given {brief(other)}. Give it a game from load_game.")
        return _OtherUnknowns(other, other.v.everyone, across_games=True)

    def _look_up(self, order: Names, player: str) -> Variable:
        """Look a share up slowly: say what is wrong, and remember an order that is right."""
        prefix, (i,) = numbers(self._game, order), numbers(self._game, [player])
        if i not in prefix:
            raise InputError(f"{player} has no share before arriving. Put her in the order.")
        if coalition_of(prefix) & ~self._coalition:
            raise InputError("The order names a player outside the local game. Leave her out.")
        if isinstance(order, str | tuple):
            self._prefixes[order] = prefix
        return prefix, prefix.index(i)


class Elsewhere(NamedTuple):
    """An order of another game. In a variable, it stands where a prefix of this game would."""

    game: Game
    prefix: Prefix


class _OtherUnknowns(Unknowns):
    def __getitem__(self, key: tuple[Names, str]) -> Expression:
        ((prefix, position),) = super().__getitem__(key).terms
        return Expression({(cast(Prefix, Elsewhere(self._game, prefix)), position): 1})
