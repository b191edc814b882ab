"""The identity of Lemma 15 for one polynomial, found by LP.

It says that Q*P - sum of R_i*H_i has no negative coefficient, where Q is 1 + Q'. So -P is like one
more hypothesis, with the multiplier Q'. The unknowns are the multipliers' coefficients, and each
monomial gives a row.
"""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations_with_replacement
from typing import NamedTuple

from earlyshare.budget import Budget
from earlyshare.checker.theorems.cases import Hypothesis
from earlyshare.checker.theorems.obligations import REALS
from earlyshare.checker.theorems.polynomials import Monomial, Polynomial
from earlyshare.errors import Undecided
from earlyshare.rationals import Number
from earlyshare.solvers.exact.dual_simplex import dual_simplex
from earlyshare.solvers.program import Constraint, Cost, Point, Program, Vector
from earlyshare.storing import Record

_COLUMNS = 2_500
_RANGE_OF_FLOATS = 10**5
"""Where coefficients differ by more than this factor, a solver's tolerances hide the answer."""

Cited = tuple[int, ...]
"""The numbers of the hypotheses in a product. None at all stands for -P."""

Column = tuple[Cited, Monomial]


class Reach(NamedTuple):
    """How far the degree may pass that of P, and whether two hypotheses may be multiplied."""

    extra_degree: int
    products: bool


QUICK = (Reach(0, False),)
NEAR = (*QUICK, Reach(1, False))
FAR = (Reach(1, True), Reach(2, True))


def find_identity(
    goal: Hypothesis, hypotheses: Sequence[Hypothesis], reaches: Sequence[Reach], budget: Budget
) -> Record | None:
    """Return an identity that derives the goal from the hypotheses, as a certificate holds it."""
    polynomial = goal.polynomial
    if polynomial.has_no_negative_coefficient and (polynomial.constant or not goal.strict):
        return _record({}, polynomial)
    used = [hypothesis.used for hypothesis in hypotheses]
    strict = [(i,) for i, x in enumerate(used) if x.strict] if goal.strict else []
    tried: list[Column] = []
    for reach in reaches:
        products = _products(polynomial, used, reach.products, goal.strict)
        degree = max(x.polynomial.degree for x in (goal, *used)) + reach.extra_degree
        positive: list[Column] = [(cited, ()) for cited in strict if cited in products]
        columns = _useful_columns(goal, products, degree, positive)
        if len(columns) > len(tried):
            found = _solve(goal, products, columns, positive, budget)
            if found is not None:
                return _record(found, polynomial)
        tried = columns
    return None


def polynomial_record(polynomial: Polynomial) -> Record:
    """Return a polynomial as a certificate holds it."""
    terms = sorted(polynomial.terms.items(), key=lambda term: (len(term[0]), term[0]))
    return {"*".join(monomial) or "1": str(x) for monomial, x in terms}


def _products(
    goal: Polynomial, hypotheses: list[Hypothesis], pairs: bool, strict: bool
) -> dict[Cited, Polynomial]:
    """Return -P, the hypotheses that say more than the gaps do, and perhaps their products."""
    telling = {
        i: x.polynomial
        for i, x in enumerate(hypotheses)
        if (not x.polynomial.has_no_negative_coefficient or (strict and x.strict))
        and x not in hypotheses[:i]
    }
    products: dict[Cited, Polynomial] = {(): -goal} | {(i,): x for i, x in telling.items()}
    for i, j in combinations_with_replacement(telling if pairs else [], 2):
        if not (_has_a_share(telling[i]) and _has_a_share(telling[j])):
            products[i, j] = telling[i] * telling[j]
    return products


def _has_a_share(polynomial: Polynomial) -> bool:
    """Whether a rival's share occurs. All is linear in those, so no identity multiplies two."""
    return not polynomial.variables.isdisjoint(REALS)


def _useful_columns(
    goal: Hypothesis, products: dict[Cited, Polynomial], degree: int, first: list[Column]
) -> list[Column]:
    """Return the multiples whose subtraction raises a coefficient that could be negative."""
    short = [monomial for monomial, x in goal.polynomial.terms.items() if x < 0]
    short += [()] * goal.strict
    seen = set(short)
    columns: dict[Column, None] = {}

    def add(cited: Cited, factor: Monomial) -> None:
        columns[cited, factor] = None
        lowered = [_times(factor, m) for m, x in products[cited].terms.items() if x > 0]
        short.extend(m for m in lowered if m not in seen)
        seen.update(lowered)

    for column in first:
        add(*column)
    negative = {cited: [m for m, x in p.terms.items() if x < 0] for cited, p in products.items()}
    with_a_share = {cited for cited, product in products.items() if _has_a_share(product)}
    for monomial in short:
        for cited, product in products.items():
            for divisor in negative[cited]:
                factor = _divided(monomial, divisor)
                if factor is None or len(factor) + product.degree > degree:
                    continue
                if cited in with_a_share and any(name in REALS for name in factor):
                    continue
                if (cited, factor) not in columns and (cited or factor or goal.strict):
                    add(cited, factor)
        if len(columns) > _COLUMNS:
            break
    if goal.strict:
        columns[(), ()] = None
    return list(columns)


def _solve(
    goal: Hypothesis,
    products: dict[Cited, Polynomial],
    columns: list[Column],
    positive: list[Column],
    budget: Budget,
) -> dict[Column, Number] | None:
    """Return the multipliers' coefficients. The `positive` columns make a right side positive."""
    wanted = goal.polynomial
    rows: dict[Monomial, dict[int, Number]] = defaultdict(dict)
    for j, (cited, factor) in enumerate(columns):
        for monomial, x in products[cited].terms.items():
            rows[_times(factor, monomial)][j] = -x
    for monomial, x in wanted.terms.items():
        if x < 0 and max(rows.get(monomial, {}).values(), default=0) <= 0:
            return None
    constraints = [Constraint(terms, ">=", -wanted.terms.get(m, 0)) for m, terms in rows.items()]
    if goal.strict:
        margin = dict(rows.get((), {}))
        for j in map(columns.index, positive):
            margin[j] = margin.get(j, 0) + 1
        if not (margin := {j: x for j, x in margin.items() if x}):
            return None
        constraints.append(Constraint(margin, ">=", 1 - wanted.constant))
    # Small multipliers of low degree are the easiest to read.
    cost: Vector = {
        j: 1 + len(factor) + 4 * (len(cited) != 1) for j, (cited, factor) in enumerate(columns)
    }
    point = _cheapest_point(Program([1] * len(columns), constraints), Cost(cost), budget)
    if point is None:
        return None
    return {column: x for column, x in zip(columns, point, strict=True) if x}


def _cheapest_point(program: Program, cost: Cost, budget: Budget) -> Point | None:
    """Solve the LP. Any exact point will do, and that there is none needs no proof."""
    from earlyshare.solvers.exact.estimator import Estimator

    sizes = [
        abs(Fraction(x)) for row in program.constraints for x in (*row.terms.values(), row.rhs) if x
    ]
    if max(sizes) > _RANGE_OF_FLOATS * min(sizes):
        return dual_simplex(program, cost, budget)
    try:
        for rounding in Estimator(program, budget, vertices=True).roundings(cost):
            if rounding is None:
                break
            for point, _ in rounding.points():
                return point
    except Undecided:
        budget.seconds_left()
    return None


def _record(found: dict[Column, Number], goal: Polynomial) -> Record:
    multipliers: dict[Cited, dict[Monomial, Number]] = defaultdict(dict, {(): {(): 1}})
    for (cited, factor), x in found.items():
        multipliers[cited][factor] = multipliers[cited].get(factor, 0) + x
    records = {
        c: polynomial_record(Polynomial(terms, goal.work)) for c, terms in multipliers.items()
    }
    terms = [{"of": list(cited), "times": records[cited]} for cited in sorted(records) if cited]
    return {"times": records[()], "terms": terms}


def _times(one: Monomial, other: Monomial) -> Monomial:
    return tuple(sorted(one + other))


def _divided(monomial: Monomial, divisor: Monomial) -> Monomial | None:
    rest = list(monomial)
    for name in divisor:
        if name not in rest:
            return None
        rest.remove(name)
    return tuple(rest)
