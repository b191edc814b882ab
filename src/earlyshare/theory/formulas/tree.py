"""An expression as nested tuples, and its exact value."""

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

from earlyshare.rationals import Number

Tree = int | str | tuple[Any, ...]
"""A whole number, a variable, or an operation and its operands, as in ("/", 1, "minimal")."""

Comparison = tuple[Any, ...]
"""A tree that is a sign and its two sides."""

COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">": operator.gt,
    ">=": operator.ge,
}
_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": Fraction,
    "**": operator.pow,
    "neg": operator.neg,
    "min": min,
    "max": max,
    "not": operator.not_,
    **COMPARISONS,
}


def evaluate(tree: Tree, values: Mapping[str, Number]) -> Number:
    """As in Python, a branch that is not taken may divide by zero. Any other raises the error."""
    if isinstance(tree, int):
        return tree
    if isinstance(tree, str):
        return values[tree]
    operation, first = tree[0], evaluate(tree[1], values)
    if operation == "if":
        return evaluate(tree[2] if first else tree[3], values)
    if operation == "and":
        return first and evaluate(tree[2], values)
    if operation == "or":
        return first or evaluate(tree[2], values)
    operands = (first,) if len(tree) == 2 else (first, evaluate(tree[2], values))
    value: Number = _OPERATIONS[operation](*operands)
    return value


def constant(value: Number) -> Tree:
    if value < 0:
        return ("neg", constant(-value))
    return value.numerator if value.denominator == 1 else ("/", value.numerator, value.denominator)


def product(number: Number, factors: Sequence[Tree]) -> Tree:
    """Multiply the factors by a number that is at least 0, which is left out if it is 1."""
    written = [*factors] if number == 1 and factors else [constant(number), *factors]
    return reduce(lambda left, right: ("*", left, right), written)


def sum_of(terms: Iterable[tuple[Number, Sequence[Tree]]]) -> Tree:
    """Add up numbers times factors, with what is subtracted last."""
    total: Tree | None = None
    for number, factors in sorted(terms, key=lambda term: term[0] < 0):
        term = product(max(number, -number), factors)
        if total is None:
            total = ("neg", term) if number < 0 else term
        else:
            total = ("-" if number < 0 else "+", total, term)
    return total or 0


def substitute(tree: Tree, replacements: Mapping[Any, Tree]) -> Tree:
    """The tree with some variables, or whole subtrees, replaced."""
    if tree in replacements:
        return replacements[tree]
    if isinstance(tree, tuple):
        return (tree[0], *(substitute(operand, replacements) for operand in tree[1:]))
    return tree


def subtrees(tree: Tree) -> Iterator[Tree]:
    """The tree itself, then all below it."""
    yield tree
    if isinstance(tree, tuple):
        for operand in tree[1:]:
            yield from subtrees(operand)


def variables(tree: Tree) -> set[str]:
    return {subtree for subtree in subtrees(tree) if isinstance(subtree, str)}


def branches(tree: Tree) -> list[tuple[Tree | None, Tree]]:
    """The conditions and values of `a if c else b if d else ...`. The last has no condition."""
    if isinstance(tree, tuple) and tree[0] == "if":
        return [(tree[1], tree[2]), *branches(tree[3])]
    return [(None, tree)]
