"""Exact solutions of sparse linear systems that may have redundant or too few equations."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mat

from ..budget import Budget
from ..rationals import Number

Equation = tuple[Mapping[int, Number], Number]

_ONE = -1
_DENSE_UNKNOWNS = 1500


class Elimination:
    """Gauss-Jordan: each pivot variable as a combination of the free ones and a constant.

    An equation that contradicts the shorter ones is skipped; callers check what comes out.
    """

    def __init__(self, equations: Iterable[Equation], budget: Budget) -> None:
        self.pivots: dict[int, dict[int, Any]] = {}
        self._users: dict[int, set[int]] = defaultdict(set)
        ordered = sorted(equations, key=lambda equation: len(equation[0]))
        self._mentions = Counter(j for terms, _ in ordered for j in terms)
        for terms, rhs in ordered:
            budget.seconds_left()
            self.add(terms, rhs)

    def add(self, terms: Mapping[int, Number], rhs: Number) -> None:
        row: dict[int, Any] = {_ONE: -_flint(rhs)}
        for j, a in terms.items():
            _accumulate(row, self._form(j), _flint(a))
        free = [j for j in row if j != _ONE]
        if not free:
            return
        pivot = min(free, key=lambda j: len(self._users[j]) + self._mentions[j])
        scale = -1 / row.pop(pivot)
        form = self.pivots[pivot] = {j: a * scale for j, a in row.items() if a}
        users = {user for user in self._users.pop(pivot) if pivot in self.pivots[user]}
        for user in users:
            _accumulate(self.pivots[user], form, self.pivots[user].pop(pivot))
        for j in form:
            self._users[j] |= users | {pivot}

    def solution(self, unknowns: Iterable[int], guess: Callable[[int], Number]) -> list[Number]:
        """The solution whose free variables are as guessed."""
        free: dict[int, Any] = {_ONE: fmpq(1)}
        values = []
        for j in unknowns:
            total = fmpq(0)
            for k, a in self._form(j).items():
                if k not in free:
                    free[k] = _flint(guess(k))
                total += a * free[k]
            values.append(_python(total))
        return values

    def minimise(self, linear: Mapping[int, Number], squares: Mapping[int, Number]) -> bool:
        """Add the equations that make a separable quadratic stationary, if few enough are free."""
        costed = sorted({*linear, *squares})
        free = sorted({k for j in costed for k in self._form(j)} - {_ONE})
        if len(free) > _DENSE_UNKNOWNS:
            return False
        place = {k: column for column, k in enumerate([*free, _ONE])}
        forms, weighted = fmpq_mat(len(costed), len(place)), fmpq_mat(len(costed), len(place))
        for r, j in enumerate(costed):
            for k, a in self._form(j).items():
                forms[r, place[k]] = a
                weighted[r, place[k]] = 2 * _flint(squares.get(j, 0)) * a
            weighted[r, len(free)] += _flint(linear.get(j, 0))
        gradient = (forms.transpose() * weighted).tolist()[:-1]
        reduced, rank = fmpq_mat(len(free), len(place), [a for r in gradient for a in r]).rref()
        for *row, constant in reduced.tolist()[:rank]:
            terms = {k: _python(a) for k, a in zip(free, row, strict=True) if a}
            self.add(terms, -_python(constant))
        return True

    def _form(self, j: int) -> dict[int, Any]:
        return self.pivots[j] if j in self.pivots else {j: fmpq(1)}


def _accumulate(row: dict[int, Any], form: dict[int, Any], factor: Any) -> None:
    for j, a in form.items():
        if total := row.get(j, 0) + factor * a:
            row[j] = total
        else:
            row.pop(j, None)


def _flint(number: Number) -> Any:
    return fmpq(number.numerator, number.denominator)


def _python(number: Any) -> Number:
    return int(number.p) if number.q == 1 else Fraction(int(number.p), int(number.q))
