"""Exact solutions of sparse linear systems that may have redundant or too few equations."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from math import gcd, lcm

from earlyshare.budget import Budget
from earlyshare.rationals import Number
from earlyshare.solvers.program import Cost, Vector, quotient, whole_numbers

Equation = tuple[Mapping[int, Number], Number]
Form = dict[int, int]
"""Whole coefficients of the free variables, with a constant under the key _CONSTANT."""

_CONSTANT = -1


class Elimination:
    """Gauss-Jordan in whole numbers: each pivot variable is a form, divided by its divisor.

    An equation that contradicts the shorter ones is skipped; callers check what comes out.

    Parameters
    ----------
    equations : iterable of (terms, right side)
    budget : Budget
    last : collection of int
        Variables that become pivots only when no other can, and so depend only on each other.

    Examples
    --------
    >>> line = Elimination([({0: 2, 1: 1}, 3)], Budget(), last={1})
    >>> line.solution([0, 1], guess=lambda j: 2)
    [Fraction(1, 2), 2]
    """

    def __init__(
        self, equations: Iterable[Equation], budget: Budget, last: Collection[int] = ()
    ) -> None:
        self._budget, self._last = budget, last
        self._forms: dict[int, Form] = {}
        self._divisors: dict[int, int] = {}
        self._users: dict[int, set[int]] = defaultdict(set)
        ordered = sorted(equations, key=lambda equation: len(equation[0]))
        self._mentions = Counter(j for terms, _ in ordered for j in terms)
        # The constants are whole because the variables are counted in parts of 1 / unit.
        right_sides, self._unit = whole_numbers([rhs for _, rhs in ordered])
        for (terms, _), rhs in zip(ordered, right_sides, strict=True):
            budget.seconds_left()
            self._add(self._over_free_variables(terms, rhs))

    def solution(self, unknowns: Collection[int], guess: Callable[[int], Number]) -> list[Number]:
        """Return the values of the unknowns, when each free variable is as guessed."""
        forms = [self._form(j) for j in unknowns]
        free = {k for form, _ in forms for k in form} - {_CONSTANT}
        whole, unit = whole_numbers([quotient(1, self._unit), *map(guess, free)])
        values = dict(zip([_CONSTANT, *free], whole, strict=True))
        solved = []
        for form, divisor in forms:
            self._budget.seconds_left()
            solved.append(quotient(sum([a * values[k] for k, a in form.items()]), divisor * unit))
        return solved

    def least_cost(self, cost: Cost) -> Vector:
        """Return the free squared variables at which the cost is least. They must have been `last`.

        Raises OutOfReach if there are too many of them, or they have too many digits.
        """
        from .least_squares import Term, minimiser

        linear, squares, _ = cost.in_whole_numbers()
        forms = {j: self._form(j) for j in {*linear, *squares}}
        free = sorted(j for j, q in squares.items() if q and j not in self._forms)
        place = {j: k for k, j in enumerate(free)}
        common = lcm(*{divisor for _, divisor in forms.values()})
        terms = []
        for j, (form, divisor) in forms.items():
            if coefficients := {place[k]: a for k, a in form.items() if k in place}:
                weight = 2 * squares.get(j, 0) * (common // divisor) ** 2
                slope = linear.get(j, 0) * self._unit * common * (common // divisor)
                terms.append(Term(coefficients, weight, slope + weight * form.get(_CONSTANT, 0)))
        numerators, denominator = minimiser(terms, len(free), self._budget)
        return {j: quotient(numerators[k], denominator * self._unit) for j, k in place.items()}

    def _form(self, j: int) -> tuple[Form, int]:
        return (self._forms[j], self._divisors[j]) if j in self._forms else ({j: 1}, 1)

    def _over_free_variables(self, terms: Mapping[int, Number], rhs: int) -> Form:
        """Return a form that is 0 exactly when the equation holds."""
        scale = lcm(*[a.denominator * self._divisors.get(j, 1) for j, a in terms.items()])
        row = {_CONSTANT: -rhs * scale} if rhs else {}
        for j, a in terms.items():
            form, divisor = self._form(j)
            _accumulate(row, form, a.numerator * scale // (a.denominator * divisor))
        return row

    def _add(self, row: Form) -> None:
        """Solve `row = 0` for one variable, and replace that variable wherever it is used."""
        free = [j for j in row if j != _CONSTANT]
        if not free:
            return
        pivot = min(free, key=self._reluctance)
        self._set(pivot, row, -row.pop(pivot))
        users = {user for user in self._users.pop(pivot) if pivot in self._forms[user]}
        for user in users:
            self._substitute(pivot, user)
        users.add(pivot)
        for j in free:
            if j != pivot:
                self._users[j] |= users

    def _reluctance(self, j: int) -> tuple[bool, int]:
        """Rank a variable as a pivot. One that is seldom mentioned keeps the forms short."""
        return j in self._last, len(self._users[j]) + self._mentions[j]

    def _substitute(self, pivot: int, user: int) -> None:
        form, divisor = self._forms[user], self._divisors[pivot]
        times = form.pop(pivot)
        if divisor == 1:
            _accumulate(form, self._forms[pivot], times)
            return
        form = {j: a * divisor for j, a in form.items()}
        _accumulate(form, self._forms[pivot], times)
        self._set(user, form, self._divisors[user] * divisor)

    def _set(self, j: int, form: Form, divisor: int) -> None:
        """Store form / divisor in lowest terms, with a positive divisor."""
        common = gcd(divisor, *form.values()) * (1 if divisor > 0 else -1)
        self._forms[j] = form if common == 1 else {k: a // common for k, a in form.items()}
        self._divisors[j] = divisor // common


def _accumulate(row: Form, form: Form, factor: int) -> None:
    for j, a in form.items():
        if total := row.get(j, 0) + factor * a:
            row[j] = total
        else:
            row.pop(j, None)
