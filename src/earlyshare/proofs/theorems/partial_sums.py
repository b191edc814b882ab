"""A formula for the total of the parts of ranks 1 to `rank`, where `rank < critical`.

It is only a guess: the checker proves it by induction on the rank.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from itertools import islice, zip_longest
from math import ceil, comb, factorial, floor

from earlyshare.errors import Undecided
from earlyshare.theory.formulas.printing import as_text
from earlyshare.theory.formulas.tree import (
    COMPARISONS,
    Tree,
    constant,
    evaluate,
    substitute,
    subtrees,
    variables,
)

_RANK = "rank"
_SIZE = 2_000
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}


def partial_sum(part: Tree) -> Tree:
    """Return the total. Raises Undecided unless the part is piecewise polynomial in the rank."""
    total = _total(part)
    if next(islice(subtrees(total), _SIZE, None), None) is not None:
        raise Undecided("the formula has too many cases in rank for its parts to be added up")
    return total


def _total(part: Tree) -> Tree:
    match part:
        case _ if _is_fixed(part):
            return _times(_RANK, part)
        case ("w", "rank"):
            return ("W", _RANK)
        case ("if", condition, one, other):
            return _total_by_condition(condition, one, other)
        case ("+" | "-" | "neg" as operation, *operands):
            return (operation, *map(partial_sum, operands))
        case ("*" | "/" as operation, one, other) if _is_fixed(other):
            return (operation, partial_sum(one), other)
        case ("*", one, other) if _is_fixed(one):
            return ("*", one, partial_sum(other))
    for inner in subtrees(part):
        if isinstance(inner, tuple) and inner[0] in ("if", "min", "max") and not _is_fixed(inner):
            one, other = inner[-2:]
            sign = "<=" if inner[0] == "min" else ">="
            condition = inner[1] if inner[0] == "if" else (sign, one, other)
            branches = (substitute(part, {inner: branch}) for branch in (one, other))
            return _total_by_condition(condition, *branches)
    return reduce(_plus, (_times(x, _power_sum(p)) for p, x in enumerate(_coefficients(part))))


def _total_by_condition(condition: Tree, one: Tree, other: Tree) -> Tree:
    match condition:
        case _ if _is_fixed(condition):
            return ("if", condition, partial_sum(one), partial_sum(other))
        case ("not", inner):
            return _total_by_condition(inner, other, one)
        case ("and", first, second):
            return _total_by_condition(first, ("if", second, one, other), other)
        case ("or", first, second):
            return _total_by_condition(first, one, ("if", second, one, other))
    sign, threshold = _solved_for_rank(condition)
    if threshold == "critical":
        return partial_sum(one if COMPARISONS[sign](0, 1) else other)
    if sign in ("!=", ">", ">="):
        one, other = other, one
    if sign in ("<=", ">"):
        return _total_in_two_runs(threshold, one, other)
    before = ceil(evaluate(threshold, {})) - 1 if _is_number(threshold) else ("-", threshold, 1)
    if sign in ("<", ">="):
        return _total_in_two_runs(before, one, other)
    at_threshold = substitute(one, {_RANK: threshold})
    return _total_in_two_runs(before, other, ("if", ("<=", _RANK, threshold), at_threshold, other))


def _total_in_two_runs(last: Tree, first_run: Tree, second_run: Tree) -> Tree:
    """Return the total where the ranks up to `last` get one part, and the rest another."""
    second = partial_sum(second_run)
    if _is_number(last) and (last := floor(evaluate(last, {}))) < 1:
        return second
    first, there = partial_sum(first_run), {_RANK: last}
    past = _plus(substitute(first, there), _minus(second, substitute(second, there)))
    both = ("if", ("<=", _RANK, last), first, past)
    return both if _is_number(last) else ("if", ("<", last, 1), second, both)


def _solved_for_rank(comparison: Tree) -> tuple[str, Tree]:
    """Return the comparison as `rank sign threshold`."""
    assert isinstance(comparison, tuple)
    sign, left, right = comparison
    if left == _RANK and _is_fixed(right):
        return sign, right
    if right == _RANK and _is_fixed(left):
        return _MIRRORED[sign], left
    match _coefficients(("-", left, right)):
        case [rest, slope] if _is_number(slope) and (steepness := evaluate(slope, {})):
            threshold = _times(constant(Fraction(-1, steepness)), rest)
            return (sign if steepness > 0 else _MIRRORED[sign]), threshold
    raise _no_sum(comparison)


def _coefficients(tree: Tree) -> list[Tree]:
    """Return the coefficients of 1, rank, rank**2 and so on."""
    match tree:
        case _ if _is_fixed(tree):
            return [tree]
        case "rank":
            return [0, 1]
        case ("neg", one):
            return [_minus(0, x) for x in _coefficients(one)]
        case ("+" | "-" as sign, one, other):
            pairs = zip_longest(_coefficients(one), _coefficients(other), fillvalue=0)
            return [(_plus if sign == "+" else _minus)(x, y) for x, y in pairs]
        case ("/", one, other) if _is_fixed(other):
            return [x and ("/", x, other) for x in _coefficients(one)]
        case ("*", one, other):
            return list(_product(_coefficients(one), _coefficients(other)))
        case ("**", base, power):
            factors: list[Tree] = [1, *[base] * power]
            return _coefficients(reduce(_times, factors))
    raise _no_sum(tree)


def _product(one: list[Tree], other: list[Tree]) -> Iterator[Tree]:
    for power in range(len(one) + len(other) - 1):
        terms = (
            _times(x, other[power - p]) for p, x in enumerate(one) if 0 <= power - p < len(other)
        )
        yield reduce(_plus, terms)


def _power_sum(power: int) -> Tree:
    """Return 1**power + ... + rank**power, through falling factorials and Stirling numbers."""
    if not power:
        return _RANK
    total: Tree = 0
    falling: Tree = ("+", _RANK, 1)
    for j in range(1, power + 1):
        falling = ("*", falling, _minus(_RANK, j - 1))
        onto = sum((-1) ** (j - i) * comb(j, i) * i**power for i in range(j + 1))
        total = _plus(total, ("/", _times(onto // factorial(j), falling), j + 1))
    return total


def _plus(one: Tree, other: Tree) -> Tree:
    return ("+", one, other) if one and other else one or other


def _minus(one: Tree, other: Tree) -> Tree:
    return (("-", one, other) if one else ("neg", other)) if other else one


def _times(one: Tree, other: Tree) -> Tree:
    if one == 0 or other == 1:
        return one
    return other if one == 1 or other == 0 else ("*", one, other)


def _is_fixed(tree: Tree) -> bool:
    return _RANK not in variables(tree)


def _is_number(tree: Tree) -> bool:
    return not variables(tree)


def _no_sum(tree: Tree) -> Undecided:
    return Undecided(f"the parts must sum to 1, and no sum over ranks is known for {as_text(tree)}")
