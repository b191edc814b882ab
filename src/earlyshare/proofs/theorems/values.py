"""Values for a theorem's unknowns that meet its linear conditions, by Fourier-Motzkin elimination.

They only guide the search for a proof or a counterexample. The checker covers all values.
"""

import random
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import product

from earlyshare.checker.theorems.statements import Theorem, variable
from earlyshare.errors import InputError, LimitError
from earlyshare.rationals import Number
from earlyshare.theory.formulas.formula import Formula
from earlyshare.theory.formulas.printing import as_text
from earlyshare.theory.formulas.tree import Tree, substitute, subtrees, variables
from earlyshare.theory.formulas.unknowns import Condition, Linear, linear

Values = dict[str, Number]

_USUAL = (0, Fraction(1, 2), Fraction(1, 12), Fraction(9, 10), Fraction(1, 100), 2)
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


def have_a_solution(conditions: Sequence[Condition]) -> bool:
    """Whether some numbers that are at least 0 meet the conditions."""
    names = sorted({name for condition in conditions for name in condition.left.unknowns})
    return _eliminated(conditions, names) is not None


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
    """Return the bounds on each variable in terms of the earlier ones, or None if they conflict."""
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
