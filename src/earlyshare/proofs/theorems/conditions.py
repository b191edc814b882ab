"""Which games a theorem covers: where the rule meets the formula axioms (Lemma 26).

The conditions are guessed from samples, and then proved with the rest of the theorem.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce

from earlyshare.checker.theorems.polynomials import Polynomial
from earlyshare.checker.theorems.statements import NEVER, Theorem
from earlyshare.proofs.certificates.theorems import statement
from earlyshare.rationals import Number
from earlyshare.storing import Record
from earlyshare.theory.axioms.formula import FEATURES
from earlyshare.theory.formulas.tree import (
    Comparison,
    Tree,
    constant,
    evaluate,
    substitute,
    subtrees,
    sum_of,
    variables,
)

from .factoring import irreducible_factors
from .values import Values, in_checkers_letters, in_users_letters

_SMALL = 7
_LARGE = (12, 40, 1_000, 10**9, 10**300)
_SAMPLED_VALUES = 12


def likely_conditions(
    theorem: Theorem, samples: list[Values], one: Polynomial
) -> Iterator[list[str]]:
    """Yield the conditions to try, simplest first. An empty list claims every solvable game.

    `one` is the polynomial 1, which carries the budget for the arithmetic.
    """
    duties = [_with_the_rule(inequality, theorem.part) for inequality in theorem.inequalities]
    has_weights = any(x == ("w", "minimal") for x in subtrees(theorem.part))
    if not duties or has_weights or not theorem.assumes_sf_and_oir:
        yield []
        return
    met, broken = [], []
    for values in map(in_checkers_letters, samples[:_SAMPLED_VALUES]):
        for point in _sampled_first_wins(duties, values):
            failures = [
                (duty, rank)
                for duty in duties
                for rank in _sampled_ranks(int(point["critical"]))
                if not holds_at(duty, point | {"rank": rank})
            ]
            broken += [(point, failures)] if failures else []
            met += [] if failures else [point]
    if not broken:
        yield []
    elif not met:
        yield [NEVER]
    elif simple := _simplified(met, broken, one):
        yield [in_users_letters(condition, theorem) for condition in simple]
    yield [in_users_letters(duty, theorem) for duty in duties]


def leaves_nothing_to_share(conditions: Sequence[str]) -> bool:
    """Return whether the conditions leave out every game that has two critical players."""
    return list(conditions) == [NEVER]


def covers(record: Record, first_wins: Iterable[tuple[int, int, int]]) -> bool:
    """Whether a theorem with no unknowns covers a game with these (critical, minimal, arrived)."""
    conditions = statement(record).conditions
    uses_rank = any("rank" in variables(condition) for condition in conditions)
    return not conditions or all(
        holds_at(condition, dict(zip(FEATURES, (rank, m, k, n), strict=True)))
        for m, k, n in first_wins
        if m > 1
        for rank in range(1 if uses_rank else m, m + 1)
        for condition in conditions
    )


def _with_the_rule(inequality: Comparison, part: Tree) -> Comparison:
    """Return what the inequality asks of the rule, in the features alone."""
    first, last = (_at_rank(part, rank) for rank in (1, "critical"))
    shares = {"part": part, "first": first, "last": last}
    return (inequality[0], *(substitute(side, shares) for side in inequality[1:]))


def _at_rank(tree: Tree, rank: Tree) -> Tree:
    """Put a rank in, and drop the branches that the usual tests for first and last rule out."""
    if not isinstance(tree, tuple):
        return rank if tree == "rank" else tree
    match tree:
        case ("if", ("==", "rank", 1 | "critical" as tested), then, otherwise):
            return _at_rank(then if tested == rank else otherwise, rank)
    return (tree[0], *(_at_rank(operand, rank) for operand in tree[1:]))


def holds_at(inequality: Comparison, point: Mapping[str, Number]) -> bool | None:
    """Whether the inequality holds at the point. None where it divides by zero."""
    try:
        return bool(evaluate(inequality, point))
    except ZeroDivisionError:
        return None


def _sampled_first_wins(duties: list[Comparison], values: Values) -> Iterator[Values]:
    uses_arrived = any("arrived" in variables(duty) for duty in duties)
    pairs = [(m, k) for k in range(2, _SMALL + 1) for m in range(2, k + 1)]
    pairs += [(m, k) for k in _LARGE for m in (2, 3, k // 3, k // 2, k - 1, k)]
    for m, k in pairs:
        for nulls in (0, 1, k, _LARGE[-1] * k) if uses_arrived else (0,):
            yield values | {"critical": m, "minimal": k, "arrived": k + (m < k) + nulls}


def _sampled_ranks(critical: int) -> list[int]:
    return list(dict.fromkeys([critical, 1, critical - 1, 2]))


def _simplified(
    met: list[Values], broken: list[tuple[Values, list[tuple[Comparison, int]]]], one: Polynomial
) -> list[Comparison] | None:
    """Return a few polynomial inequalities that tell the two kinds of sample apart, if any do.

    The candidates are the factors of each inequality that fails, within the branch that fails.
    """
    branches: dict[Comparison, None] = {}
    for point, failures in broken:
        for duty, rank in failures:
            m = point["critical"]
            ranks: dict[Number, Tree] = {m - 1: ("-", "critical", 1), 1: 1, m: "critical"}
            if holds_at(duty, point | {"rank": rank}) is False:
                taken = _branch_taken(("-", *duty[1:]), point | {"rank": rank})
                branches[duty[0], substitute(taken, {"rank": ranks.get(rank, rank)})] = None
    candidates = [
        _tidy_inequality(sign, signed)
        for sign, excess in branches
        for factor in _factors(_as_quotient(excess, one)[0])
        for signed in (factor, -factor)
    ]
    necessary = [x for x in dict.fromkeys(candidates) if all(holds_at(x, point) for point in met)]
    excluded = {
        x: {i for i, (point, _) in enumerate(broken) if not holds_at(x, point)} for x in necessary
    }
    chosen, left = [], set(range(len(broken)))
    while left:
        best = max(necessary, key=lambda x: (len(excluded[x] & left), -len(str(x))), default=None)
        if best is None or not excluded[best] & left:
            return None
        chosen.append(best)
        left -= excluded[best]
    return chosen


def _factors(polynomial: Polynomial) -> list[Polynomial]:
    """Return its factors whose sign is not plain from their coefficients, and their product."""
    factors = irreducible_factors(polynomial)
    telling = [factor for factor in factors if not factor.has_no_negative_coefficient]
    if not telling:
        return factors
    return [*telling, reduce(Polynomial.__mul__, telling), polynomial.primitive]


def _branch_taken(tree: Tree, point: Values) -> Tree:
    """Return the tree without the branches that do not count at the point."""
    match tree:
        case ("if", condition, then, otherwise):
            return _branch_taken(then if evaluate(condition, point) else otherwise, point)
        case ("min" | "max", one, other):
            is_first = evaluate(one, point) == evaluate(tree, point)
            return _branch_taken(one if is_first else other, point)
        case (operation, *operands):
            return (operation, *(_branch_taken(operand, point) for operand in operands))
    return tree


def _as_quotient(tree: Tree, one: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Return a numerator and a denominator for a tree that has no branches."""
    if not isinstance(tree, tuple):
        return Polynomial.of(tree, one.work), one
    operation, (above, below) = tree[0], _as_quotient(tree[1], one)
    if operation == "neg":
        return -above, below
    if operation == "**":
        return (
            reduce(Polynomial.__mul__, [above] * tree[2], one),
            reduce(Polynomial.__mul__, [below] * tree[2], one),
        )
    other_above, other_below = _as_quotient(tree[2], one)
    if operation == "*":
        return above * other_above, below * other_below
    if operation == "/":
        return above * other_below, below * other_above
    sign = 1 if operation == "+" else -1
    return above * other_below + other_above * below * sign, below * other_below


def _tidy_inequality(sign: str, polynomial: Polynomial) -> Comparison:
    """Return `polynomial sign 0` with no negative term but a number, as in k <= 3*m - 2."""
    greater, lesser = (
        _sum_of([(m, x * side) for m, x in polynomial.terms.items() if m and x * side > 0])
        for side in (1, -1)
    )
    number = polynomial.constant
    if lesser == 0:
        return (sign, greater, constant(-number))
    if greater == 0:
        greater = constant(number)
    elif number:
        greater = ("+" if number > 0 else "-", greater, constant(max(number, -number)))
    return (sign.replace(">", "<"), lesser, greater)


def _sum_of(terms: Sequence[tuple[tuple[str, ...], Number]]) -> Tree:
    highest_first = sorted(terms, key=lambda term: (-len(term[0]), term[0]))
    return sum_of((x, _powers(monomial)) for monomial, x in highest_first)


def _powers(monomial: tuple[str, ...]) -> list[Tree]:
    names = sorted(set(monomial), key=lambda name: (name in FEATURES, name))
    return [name if (n := monomial.count(name)) == 1 else ("**", name, n) for name in names]
