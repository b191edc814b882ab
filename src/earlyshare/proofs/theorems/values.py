"""Numbers that meet linear conditions, such as those on a theorem's unknowns.

They only guide the search for a proof or a counterexample. The checker covers all values.
"""

import random
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import product
from math import prod

from earlyshare.budget import Budget
from earlyshare.checker.theorems.cases import GAPS, Hypothesis
from earlyshare.checker.theorems.obligations import REALS
from earlyshare.checker.theorems.polynomials import Polynomial
from earlyshare.checker.theorems.statements import Theorem, variable
from earlyshare.errors import InputError, LimitError
from earlyshare.rationals import Number
from earlyshare.solvers.exact.dual_simplex import dual_simplex
from earlyshare.solvers.program import Constraint, Cost, Program
from earlyshare.theory.formulas.formula import Formula
from earlyshare.theory.formulas.printing import as_text
from earlyshare.theory.formulas.tree import Tree, substitute, subtrees, variables
from earlyshare.theory.formulas.unknowns import Condition, Linear, linear

Values = dict[str, Number]

_USUAL = (0, Fraction(1, 2), Fraction(1, 12), Fraction(9, 10), Fraction(1, 100), 2)
_SMALL_GAPS = (0, 0, 0, 1, 1, 2, 4, 15, 200)
_DRAWS = 24
_SAMPLES = 36
_CONDITIONS = 2_000


def sample_values(names: Sequence[str], where: Iterable[Condition], rule: Tree) -> list[Values]:
    """Return some values of the unknowns, corners first. Raises InputError if there are none."""
    stages = _eliminated(where, names)
    if stages is None:
        raise InputError(
            "No values of the unknowns meet the conditions, so there is nothing to prove. "
            "Every unknown and every slack is at least 0. Correct --where."
        )
    usual, draw = [*_USUAL, *_own_fractions(rule)], random.Random(0)
    points: list[tuple[int, Values]] = [(0, {})]
    for name, conditions in zip(names, stages, strict=True):
        points = [
            (oddity + (place > 1), point | {name: value})
            for oddity, point in points
            for place, value in enumerate(_choices(name, conditions, point, usual))
        ]
        points.sort(key=lambda pair: pair[0])
        if len(points) > _SAMPLES:
            kept = _SAMPLES // 2
            points[kept:] = draw.sample(points[kept:], _SAMPLES - kept)
    return [point for _, point in points]


def values_for(theorem: Theorem) -> list[Values]:
    """Return `sample_values` for a theorem that the checker has read."""
    names, where = list(map(variable, theorem.unknowns)), map(as_condition, theorem.where)
    points = sample_values(names, where, theorem.part)
    return [dict(zip(theorem.unknowns, point.values(), strict=True)) for point in points]


def have_a_solution(conditions: Sequence[Condition], budget: Budget) -> bool:
    """Whether some numbers that are at least 0 meet the conditions.

    All is scaled by one more variable that is at least 1, so that > 0 can be asked as >= 1.
    """
    names = sorted({name for condition in conditions for name in condition.left.unknowns})
    scale = len(names)
    constraints = [Constraint({scale: 1}, ">=", 1)]
    for left, strict in conditions:
        terms = {names.index(name): x for name, x in left.coefficients.items()}
        constraints.append(Constraint(terms | {scale: left.constant}, ">=", int(strict)))
    cost = Cost(dict.fromkeys(range(scale + 1), 1))
    return dual_simplex(Program([1] * (scale + 1), constraints), cost, budget) is not None


def finds_a_solution(hypotheses: Sequence[Hypothesis], budget: Budget) -> bool:
    """Whether a solution turns up among a few points. False proves nothing.

    A rival's shares occur only linearly, so they are solved for, and the rest are drawn.
    """
    drawn = sorted({name for x in hypotheses for name in x.polynomial.variables} - set(REALS))
    draw = random.Random(0)
    choices = [_SMALL_GAPS if name in GAPS else (*_USUAL, 1, 3) for name in drawn]
    for values in dict.fromkeys(tuple(map(draw.choice, choices)) for _ in range(_DRAWS)):
        point: Values = dict(zip(drawn, values, strict=True))
        if have_a_solution([Condition(_at(x, point), strict) for x, strict in hypotheses], budget):
            return True
    return False


def _at(polynomial: Polynomial, point: Values) -> Linear:
    """Return the polynomial as an expression in the variables that the point leaves open."""
    total = Linear({})
    for monomial, x in polynomial.terms.items():
        value = x * prod(point.get(name, 1) for name in monomial)
        left_open = {name: value for name in monomial if name not in point}
        total += Linear(left_open, 0 if left_open else value)
    return total


def as_condition(inequality: Tree, values: Mapping[str, Number] | None = None) -> Condition:
    """Return an inequality of the checker's, which is linear once the values are put in."""
    assert isinstance(inequality, tuple)
    sign, greater, lesser = inequality
    return Condition(linear(("-", greater, lesser), values), strict=sign == ">")


def in_checkers_letters(values: Values) -> Values:
    return {variable(name): value for name, value in values.items()}


def in_users_letters(tree: Tree, theorem: Theorem) -> str:
    """Return the text of a tree of the checker's, as a certificate states it."""
    return as_text(substitute(tree, {variable(name): name for name in theorem.unknowns}))


def _own_fractions(rule: Tree) -> list[Number]:
    """Return the fractions in the rule, which may change where an unknown passes one."""
    trees = subtrees(rule)
    fractions = [x for x in trees if isinstance(x, tuple) and x[0] == "/" and not variables(x)]
    values = dict.fromkeys(Formula(x).at({}) for x in fractions)
    return [value for value in values if value][: len(_USUAL)]


def _eliminated(
    conditions: Iterable[Condition], names: Sequence[str]
) -> list[list[Condition]] | None:
    """Return the bounds on each variable in terms of the earlier ones, or None if they conflict.

    This is Fourier-Motzkin elimination.
    """
    left = {*conditions, *(Condition(Linear({name: 1})) for name in names)}
    stages = []
    for name in reversed(names):
        lower = [x for x in left if x.left.coefficients.get(name, 0) > 0]
        upper = [x for x in left if x.left.coefficients.get(name, 0) < 0]
        if len(lower) * len(upper) > _CONDITIONS:
            raise LimitError("The conditions on the unknowns are too many. Give fewer.")
        stages.append([*lower, *upper])
        left.difference_update(stages[-1])
        for one, other in product(lower, upper):
            rising, falling = (x.left / x.left.coefficients[name] for x in (one, other))
            joined = Condition(rising - falling, one.strict or other.strict)
            if not _is_plain(joined):
                left.add(joined)
    return stages[::-1] if all(condition.holds_at({}) for condition in left) else None


def _is_plain(condition: Condition) -> bool:
    """Whether it holds for all numbers that are at least 0."""
    terms = condition.left.coefficients
    return all(x > 0 for x in terms.values()) and condition.holds_at(dict.fromkeys(terms, 0))


def _choices(
    name: str, conditions: list[Condition], earlier: Values, usual: list[Number]
) -> list[Number]:
    """Return values that the conditions allow: the ends of the range, and some within it."""
    ends: dict[bool, list[Number]] = {True: [], False: []}
    for condition in conditions:
        slope = condition.left.coefficients[name]
        ends[slope > 0].append(Fraction(-condition.left.at(earlier | {name: 0}), slope))
    low = max(ends[True])
    if ends[False]:
        high = min(ends[False])
        near = (high - low) / Fraction(100)
        tried = [low, high, Fraction(low + high, 2), *usual, low + near, high - near]
    else:
        tried = [*(low + step for step in _USUAL), *usual]
    return [
        value
        for value in dict.fromkeys(tried)
        if all(condition.holds_at(earlier | {name: value}) for condition in conditions)
    ]
