"""Formulas in Python's syntax, which are parsed and never run, and their exact values."""

import ast
import operator
import re
from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from functools import reduce
from typing import Any

from .reading import Json, Number, Refused, Rejected, require
from .work import Work, bits, product_price

Tree = int | str | tuple[Any, ...]
"""A whole number, a variable, or an operation and its operands, as in ("/", 1, "minimal")."""

Comparison = tuple[Any, ...]
"""A sign and its two sides."""

ENTRY = ("rank", "critical", "minimal")
FEATURES = (*ENTRY, "arrived")
SHARES = ("part", "first", "last")
LENGTH = 20_000
DEPTH = 100
POWER = 100

_CHARACTERS = re.compile(r"[A-Za-z0-9 (),+*/<>=!-]+")
_UNKNOWN = re.compile(r"\b[a-z][0-9]*\b")
_SIGNS: dict[type, str] = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}
_SIGNS |= {ast.Lt: "<", ast.LtE: "<=", ast.Eq: "==", ast.NotEq: "!=", ast.Gt: ">", ast.GtE: ">="}
_SIGNS |= {ast.And: "and", ast.Or: "or"}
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
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">": operator.gt,
    ">=": operator.ge,
}


def read_formula(text: Json, names: Collection[str], work: Work) -> Tree:
    """Read a number in the named variables and functions."""
    return _number(_parsed(text, work), names)


def read_comparison(text: Json, names: Collection[str], work: Work) -> Comparison:
    """Read one comparison, other than !=, in the named variables and functions."""
    tree = _condition(_parsed(text, work), names)
    assert isinstance(tree, tuple)
    require(tree[0] in ("<", "<=", "==", ">=", ">"), "a formula is not one comparison")
    return tree


def read_axiom_formula(text: Json, work: Work, unknowns: Collection[str] = ()) -> Comparison:
    """Read a comparison that is linear in the shares, with coefficients in the features."""
    comparison = read_comparison(text, {*SHARES, *FEATURES, *unknowns}, work)
    require(holds_linearly(("-", *comparison[1:]), SHARES), "an axiom's formula names no share")
    return comparison


def holds_linearly(tree: Tree, names: Collection[str]) -> bool:
    """Whether one of the names occurs in the tree. Raises Rejected unless it is linear in them."""
    if not isinstance(tree, tuple):
        return tree in names
    operation, holds_one = tree[0], [holds_linearly(operand, names) for operand in tree[1:]]
    is_linear = (
        operation in ("+", "-", "neg")
        or (operation == "*" and not all(holds_one))
        or (operation == "/" and not holds_one[1])
        or (operation == "if" and not holds_one[0])
        or not any(holds_one)
    )
    require(is_linear, "an axiom's formula is not linear in the shares")
    return any(holds_one)


def unknowns_in(text: Json) -> set[str]:
    """Return the names in a formula's text that are one small letter, perhaps with a number."""
    return set(_UNKNOWN.findall(text))


def variables(tree: Tree) -> set[str]:
    if isinstance(tree, tuple):
        return set().union(*map(variables, tree[1:]))
    return {tree} if isinstance(tree, str) else set()


def _parsed(text: Json, work: Work) -> ast.expr:
    if len(text) > LENGTH:
        raise Refused(f"A formula is longer than the limit of {LENGTH} characters.")
    work.spend(20 * len(text))
    require(_CHARACTERS.fullmatch(text), "a formula has a strange character")
    too_deep = Refused(f"A formula nests deeper than the limit of {DEPTH}.")
    try:
        root = ast.parse(str(text), mode="eval").body
    except SyntaxError:
        raise Rejected("a formula is not in Python's syntax") from None
    except (RecursionError, MemoryError):
        raise too_deep from None
    waiting: list[tuple[ast.expr, int]] = [(root, 0)]
    while waiting:
        node, depth = waiting.pop()
        if depth > DEPTH:
            raise too_deep
        # A list of operands becomes nested pairs.
        operands = [x for x in ast.iter_child_nodes(node) if isinstance(x, ast.expr)]
        step = 1 if isinstance(node, ast.IfExp) else max(1, len(operands) - 1)
        waiting += [(operand, depth + step) for operand in operands]
    return root


def _number(node: ast.expr, names: Collection[str]) -> Tree:
    match node:
        case ast.Constant(value=value) if type(value) is int:
            return value
        case ast.Name(id=name) if name in names:
            return name
        case ast.UnaryOp(op=ast.USub()):
            return ("neg", _number(node.operand, names))
        case ast.BinOp(op=ast.Pow(), right=ast.Constant(value=power)) if type(power) is int:
            require(power <= POWER, "a power is too high")
            return ("**", _number(node.left, names), power)
        case ast.BinOp() if type(node.op) in _SIGNS:
            return (_SIGNS[type(node.op)], _number(node.left, names), _number(node.right, names))
        case ast.Call(func=ast.Name(id="min" | "max" as name), args=[_, _, *_], keywords=[]):
            return _folded(name, [_number(argument, names) for argument in node.args])
        case ast.Call(func=ast.Name(id=name), keywords=[]) if f"{name}()" in names:
            return (name, *(_number(argument, names) for argument in node.args))
        case ast.IfExp():
            values = (_number(node.body, names), _number(node.orelse, names))
            return ("if", _condition(node.test, names), *values)
    raise Rejected("a formula holds something that it may not")


def _condition(node: ast.expr, names: Collection[str]) -> Tree:
    match node:
        case ast.Compare() if all(type(sign) in _SIGNS for sign in node.ops):
            sides = [_number(side, names) for side in (node.left, *node.comparators)]
            signs = [_SIGNS[type(sign)] for sign in node.ops]
            return _folded("and", list(zip(signs, sides, sides[1:], strict=False)))
        case ast.BoolOp():
            return _folded(_SIGNS[type(node.op)], [_condition(x, names) for x in node.values])
        case ast.UnaryOp(op=ast.Not()):
            return ("not", _condition(node.operand, names))
    raise Rejected("a condition is no comparison")


def _folded(operation: str, operands: list[Tree]) -> Tree:
    return reduce(lambda left, right: (operation, left, right), operands)


def substitute(tree: Tree, replacements: Mapping[str, Tree], work: Work) -> Tree:
    work.spend(4)
    if isinstance(tree, tuple):
        return (tree[0], *(substitute(operand, replacements, work) for operand in tree[1:]))
    return replacements.get(tree, tree) if isinstance(tree, str) else tree


def evaluate(tree: Tree, values: Mapping[str, Number], work: Work) -> Number:
    """Return the exact value. As in Python, only a branch that is not taken may divide by zero."""
    if not isinstance(tree, tuple):
        return values[tree] if isinstance(tree, str) else tree
    operation, first = tree[0], evaluate(tree[1], values, work)
    if operation == "if":
        return evaluate(tree[2] if first else tree[3], values, work)
    if operation == "and":
        return first and evaluate(tree[2], values, work)
    if operation == "or":
        return first or evaluate(tree[2], values, work)
    operands = (first,) if len(tree) == 2 else (first, evaluate(tree[2], values, work))
    length = bits(first) * tree[2] if operation == "**" else bits(first) + bits(operands[-1])
    work.spend(6 * product_price(length, length))
    value: Number = _OPERATIONS[operation](*operands)
    return value
