"""Formulas in Python's syntax. They are parsed, and never run."""

import ast
import re
import warnings
from collections.abc import Collection
from dataclasses import dataclass
from functools import reduce
from itertools import accumulate
from typing import Any

from earlyshare import limits
from earlyshare.errors import InputError, LimitError
from earlyshare.rationals import brief, exact
from earlyshare.theory.formulas.formula import ENTRY, Formula
from earlyshare.theory.formulas.printing import as_text
from earlyshare.theory.formulas.tree import COMPARISONS, Tree, constant
from earlyshare.theory.formulas.unknowns import Condition, Linear, is_unknown, linear

_LENGTH = 2_000
_DEPTH = 40
_DEGREE = 24

_SIGNS: dict[type, str] = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}
_SIGNS |= {ast.Lt: "<", ast.LtE: "<=", ast.Eq: "==", ast.NotEq: "!=", ast.Gt: ">", ast.GtE: ">="}
_SIGNS |= {ast.And: "and", ast.Or: "or"}


_PAPERS_LETTERS = {"r": "rank", "m": "critical", "k": "minimal", "n": "arrived"}
_DECIMAL = re.compile(r"(?<![\w.])(\d+\.\d*|\.\d+)(?![\w.])")
_LONE_EQUALS = re.compile(r"(?<![<>=!])=(?!=)")


@dataclass(frozen=True)
class _Vocabulary:
    """The variables that a formula may hold: those listed, and perhaps any unknown."""

    listed: Collection[str]
    unknowns: bool = False

    def variable(self, name: str) -> str:
        if name in self.listed:
            return name
        if "rank" in self.listed and name in _PAPERS_LETTERS:
            meant = _PAPERS_LETTERS[name]
            advice = f"Did you mean {meant}?" if meant in self.listed else f"Use {self}."
            raise InputError(f"A formula cannot hold {name}. {advice}")
        if not is_unknown(name):
            raise InputError(f"A formula cannot hold {brief(name)}. Use {self}.")
        if not self.unknowns:
            raise InputError(f"{name} is an unknown, which only prove takes here. Give a number.")
        return name

    def __str__(self) -> str:
        unknowns = ["unknowns such as a or d2"] if self.unknowns else []
        return ", ".join([*self.listed, *unknowns])


def read_formula(text: str, names: Collection[str] = ENTRY, unknowns: bool = False) -> Formula:
    """A formula in the named variables and, if allowed, in unknowns."""
    return _formula(_parsed(text, _in_pythons_syntax(text)), _Vocabulary(names, unknowns))


def read_comparison(text: str, names: Collection[str]) -> Tree:
    """One comparison, other than !=, of formulas in the named variables and in unknowns."""
    first, *others = _comparisons(text, _Vocabulary(names, unknowns=True))
    if others:
        raise InputError(f"{brief(text)} makes several comparisons. Give each on its own.")
    return first


def read_linear(text: str, names: Collection[str] = ()) -> Linear:
    """A linear expression in unknowns, and in any further names."""
    expression = _parsed(text, _with_fractions(text))
    return _linear(_formula(expression, _Vocabulary(names, unknowns=True)).tree)


def read_where(text: str, names: Collection[str] = ()) -> tuple[Condition, ...]:
    """Linear conditions such as "0 <= a <= 1, 2*t >= a". An equation becomes two."""
    if not isinstance(text, str):
        raise InputError(f"Cannot read the conditions {brief(text)}. Give text, as in 'a <= 1'.")
    _within(len(text), _LENGTH, "length")
    conditions = []
    for item in filter(str.strip, split_at_commas(text)):
        for sign, left, right in _comparisons(_as_typed(item), _Vocabulary(names, unknowns=True)):
            excess = _linear(("-", left, right))
            if sign in (">", ">=", "=="):
                conditions.append(Condition(excess, strict=sign == ">"))
            if sign in ("<", "<=", "=="):
                conditions.append(Condition(-excess, strict=sign == "<"))
    return tuple(dict.fromkeys(conditions))


def split_at_commas(text: str) -> list[str]:
    """The items of a list. A comma within round brackets does not end one."""
    items, depth = [""], 0
    for character in text:
        depth = max(0, depth + (character == "(") - (character == ")"))
        if character == "," and not depth:
            items.append("")
        else:
            items[-1] += character
    # A bracket that never closes is more likely part of a file's name than of a formula.
    return text.split(",") if depth else items


def _parsed(text: str, source: str) -> ast.expr:
    """The one expression in `source`, which is the user's `text` in Python's syntax."""
    _within(len(text), _LENGTH, "length")
    depths = accumulate((character == "(") - (character == ")") for character in source)
    if not source.strip() or min(depths) < 0:
        raise InputError(
            "A formula is one expression, with brackets in pairs, as in formula:1/critical."
        )
    # The outer brackets let a formula run over several lines.
    (statement,) = parse_python(f"({source}\n)", f"the formula {brief(text)}").body
    assert isinstance(statement, ast.Expr)
    return statement.value


def _as_typed(condition: str) -> str:
    """Write a condition that `region` has printed, such as 5a <= 2 v(AB), in Python's syntax."""
    bare = re.sub(r"\b[vc]\(([A-Z]+)\)", r"\1", condition)
    return re.sub(r"(?<![\w.])([\d.]+) ?(?![eE][+-]?\d)(?=[A-Z]|[a-z]\d*\b)", r"\1*", bare)


def _with_fractions(text: str) -> str:
    return _DECIMAL.sub(lambda found: f"({as_text(constant(exact(found[0])))})", text)


def _comparisons(text: str, names: _Vocabulary) -> list[tuple[str, Tree, Tree]]:
    """Those of a chain such as 0 <= a <= 1, or of several that are joined by `and`."""
    source = _LONE_EQUALS.sub("==", _with_fractions(text).replace("≤", "<=").replace("≥", ">="))
    expression = _parsed(text, source)
    _within(_depth(expression), _DEPTH, "depth")
    comparisons = _conjuncts(_condition(expression, names))
    for comparison in comparisons:
        if comparison[0] not in ("<", "<=", "==", ">=", ">"):
            raise InputError(
                f"{brief(text)} is not linear, because of '{comparison[0]}'. "
                "Compare with < <= == >= or >, and ask about each case on its own."
            )
        _check_size(comparison)
    return comparisons


def _conjuncts(tree: Any) -> list[Any]:
    return [*_conjuncts(tree[1]), *_conjuncts(tree[2])] if tree[0] == "and" else [tree]


def _linear(tree: Tree) -> Linear:
    try:
        return linear(tree)
    except ZeroDivisionError:
        raise InputError(f"{as_text(tree)} divides by zero. Correct the denominator.") from None


def _in_pythons_syntax(text: str) -> str:
    """`design` lists cases, as in "1 if rank = 1 (first needed); 0 otherwise"."""
    listed = text.strip().removeprefix("part =").strip()
    if not listed.endswith("otherwise"):
        return listed
    cases = re.split(r"[;\n]", listed.removesuffix("otherwise"))
    return " else ".join(re.sub(r"\([a-z]+ [a-z]+\)$", "", x).replace(" = ", " == ") for x in cases)


def read_function(function: ast.FunctionDef, names: Collection[str] = ENTRY) -> Formula:
    """The formula of a function whose body is what `Formula.python` writes."""
    body = function.body[1:] if ast.get_docstring(function) else function.body
    expression: ast.expr | None = None
    for statement in reversed(body):
        match statement:
            case ast.Return(value=ast.expr() as value) if expression is None:
                expression = value
            case ast.If(body=[ast.Return(value=ast.expr() as value)], orelse=[]) if expression:
                expression = ast.IfExp(statement.test, value, expression)
            case _:
                expression = None
                break
    if expression is None:
        raise InputError(
            f"The function {function.name} is no formula. It may hold only lines "
            "'if condition: return value' and a last 'return value'."
        )
    return _formula(expression, _Vocabulary(names))


def parse_python(source: str, what: str) -> ast.Module:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source)
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        cause = error.msg if isinstance(error, SyntaxError) else "it is too complex"
        raise InputError(f"Cannot read {what}: {cause}. Write it in Python's syntax.") from None


def _formula(expression: ast.expr, names: _Vocabulary) -> Formula:
    _within(_depth(expression), _DEPTH, "depth")
    formula = Formula(_number(expression, names))
    _check_size(formula.tree)
    return formula


def _check_size(tree: Tree) -> None:
    _within(_degree(tree), _DEGREE, "degree")
    _within(len(as_text(tree)), _LENGTH, "length")


def _number(node: ast.expr, names: _Vocabulary) -> Tree:
    match node:
        case ast.Constant(value=value) if type(value) is int:
            _within(value.bit_length() * 3 // 10, limits.GAME_DIGITS, "number of digits")
            return value
        case ast.Name(id=name):
            return names.variable(name)
        case ast.UnaryOp(op=ast.USub()):
            return ("neg", _number(node.operand, names))
        case ast.BinOp(op=ast.Pow(), right=ast.Constant(value=power)) if type(power) is int:
            _within(power, _DEGREE, "degree")
            return ("**", _number(node.left, names), power)
        case ast.BinOp() if type(node.op) in _SIGNS:
            return (_SIGNS[type(node.op)], _number(node.left, names), _number(node.right, names))
        case ast.Call(func=ast.Name(id="Fraction"), args=[above, below], keywords=[]):
            return ("/", _number(above, names), _number(below, names))
        case ast.Call(func=ast.Name(id="min" | "max" as name), args=[_, _, *_], keywords=[]):
            return _folded(name, [_number(argument, names) for argument in node.args])
        case ast.IfExp():
            values = (_number(node.body, names), _number(node.orelse, names))
            return ("if", _condition(node.test, names), *values)
    raise InputError(
        f"A formula cannot hold {brief(ast.unparse(node))}. Use {names}, whole numbers, "
        "+ - * /, ** a whole number, min, max and 'a if condition else b'."
    )


def _condition(node: ast.expr, names: _Vocabulary) -> Tree:
    match node:
        case ast.Compare() if all(type(sign) in _SIGNS for sign in node.ops):
            sides = [_number(side, names) for side in (node.left, *node.comparators)]
            signs = [_SIGNS[type(sign)] for sign in node.ops]
            return _folded("and", list(zip(signs, sides, sides[1:], strict=False)))
        case ast.BoolOp():
            return _folded(_SIGNS[type(node.op)], [_condition(x, names) for x in node.values])
        case ast.UnaryOp(op=ast.Not()):
            return ("not", _condition(node.operand, names))
    raise InputError(
        f"{brief(ast.unparse(node))} is no condition. Compare two numbers with "
        f"{' '.join(COMPARISONS)}. Put cases within one side, as in a >= (1 if b > 2 else 0)."
    )


def _folded(operation: str, operands: list[Tree]) -> Tree:
    return reduce(lambda left, right: (operation, left, right), operands)


def _depth(node: ast.AST) -> int:
    """A list of operands counts as nested pairs. There is no recursion, as it may be very deep."""
    deepest, waiting = 0, [(node, 1)]
    while waiting:
        node, depth = waiting.pop()
        deepest = max(deepest, depth)
        operands = [child for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr)]
        step = 1 if isinstance(node, ast.IfExp) else max(1, len(operands) - 1)
        waiting += [(operand, depth + step) for operand in operands]
    return deepest


def _degree(tree: Tree) -> int:
    """The most numbers and variables that multiplying out can bring into one product."""
    return max(_degrees(tree))


def _degrees(tree: Tree) -> tuple[int, int]:
    """Those of the numerator and of the denominator."""
    if not isinstance(tree, tuple):
        return 1, 0
    operands = [_degrees(operand) for operand in tree[1:]]
    (above, below), (other_above, other_below) = operands[0], operands[-1]
    match tree[0]:
        case "**":
            return above * max(1, tree[2]), below * max(1, tree[2])
        case "*":
            return above + other_above, below + other_below
        case "/":
            return above + other_below, below + other_above
        case "+" | "-":
            return max(above + other_below, below + other_above), below + other_below
    return max(above for above, _ in operands), max(below for _, below in operands)


def _within(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise LimitError(f"The formula's {what} is past the limit of {limit:,}. Simplify it.")
