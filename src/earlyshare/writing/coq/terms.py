"""Formulas and a certificate's cases as Coq terms.

Only trees and numbers are written, so no text of a user's reaches the file.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from earlyshare.checker.theorems.cases import GAPS
from earlyshare.checker.theorems.obligations import REALS
from earlyshare.checker.theorems.statements import variable
from earlyshare.storing import Record
from earlyshare.theory.formulas.tree import Comparison, Tree

# The first variables of a formula in obligations.v, and of a polynomial in cases.v.
_IN_FORMULAS = ("rank", "critical", "minimal", "arrived", "part", "first", "last")
_IN_POLYNOMIALS = (*GAPS, *REALS)
_BOUND_IN_THE_FILE = ("k", "m", "n", "p", "r", "v", "w")
_ATOM = 6

# Each operation's constructor in formulas.v, and its meaning there. The meaning comes with how
# tightly it binds, and how tightly each operand must bind to need no brackets.
_OPERATIONS = {
    "if": ("If", "if {} then {} else {}", 0, (1, 1, 0)),
    "or": ("Or", "{} || {}", 1, (5, 5)),
    "and": ("And", "{} && {}", 1, (5, 5)),
    "+": ("Add", "{} + {}", 1, (1, 2)),
    "-": ("Sub", "{} - {}", 1, (1, 2)),
    "*": ("Mul", "{} * {}", 2, (2, 3)),
    "/": ("Div", "{} / {}", 2, (2, 3)),
    "neg": ("Neg", "- {}", 1, (4,)),
    "**": ("Pow", "{} ^ {}", 4, (_ATOM, _ATOM)),
    "min": ("Min", "Qmin {} {}", 5, (_ATOM, _ATOM)),
    "max": ("Max", "Qmax {} {}", 5, (_ATOM, _ATOM)),
    "<=": ("Le", "Qle_bool {} {}", 5, (_ATOM, _ATOM)),
    "==": ("Equal", "Qeq_bool {} {}", 5, (_ATOM, _ATOM)),
    "not": ("Not", "negb {}", 5, (_ATOM,)),
}


def rational(number: Fraction | int | str) -> str:
    above, below = Fraction(number).as_integer_ratio()
    return str(above) if below == 1 and above >= 0 else f"({above} # {below})"


def listed(items: Iterable[object]) -> str:
    return f"[{'; '.join(map(str, items))}]"


class Terms:
    """Writes the terms of a theorem with the given unknowns.

    `names` has each unknown's name in Coq, by its variable: the user's, with a prime if need be.
    """

    def __init__(self, unknowns: Iterable[str] = ()) -> None:
        self.names = {variable(x): f"{x}'" if x in _BOUND_IN_THE_FILE else x for x in unknowns}

    def applied(self, function: str) -> str:
        """Return the function applied to the unknowns."""
        return f"({' '.join([function, *self.names.values()])})" if self.names else function

    def arithmetic(self, tree: Tree, least_binding: int = 0) -> str:
        """Return the formula as a reader of the statement sees it."""
        if not isinstance(tree, tuple):
            return self.names.get(str(tree), str(tree))
        operation, *operands = _with_fewer_comparisons(tree)
        _, template, binding, needed = _OPERATIONS[operation]
        text = template.format(*map(self.arithmetic, operands, needed))
        return f"({text})" if binding < least_binding else text

    def operand(self, tree: Tree) -> str:
        return self.arithmetic(tree, _ATOM)

    def proposition(self, inequality: Comparison) -> str:
        """Return the inequality as a reader of the statement sees it."""
        sign, left, right = inequality
        return f"{self.arithmetic(left, 1)} {sign} {self.arithmetic(right, 1)}"

    def syntax(self, tree: Tree, first: Sequence[str] = _IN_FORMULAS) -> str:
        """Return the formula as the checker in Coq sees it, with its variables numbered."""
        if isinstance(tree, str):
            return f"(Var {self._number(tree, first)})"
        if isinstance(tree, int):
            return f"(Num {tree})"
        operation, *operands = _with_fewer_comparisons(tree)
        if operation == "**":
            return f"(Pow {self.syntax(operands[0], first)} {operands[1]})"
        return f"({_OPERATIONS[operation][0]} {' '.join(self.syntax(x, first) for x in operands)})"

    def assertion(self, inequality: Comparison) -> str:
        """Return the inequality as the checker in Coq sees it."""
        sign, left, right = inequality
        return f"{'Above' if sign == '>' else 'AtLeast'} {self.syntax(left)} {self.syntax(right)}"

    def cases(self, steps: Iterator[Record], rows: list[str], depth: int = 2) -> str:
        """Return the next case of a proof, which is listed in preorder, as `steps` of cases.v."""
        step, margin = next(steps), "\n" + "  " * depth
        uses = _places(map(rows.index, step.get("using", [])))
        if "holds" in step:
            return f"{margin}(Holds {uses} {listed(map(self._identity, step['holds']))})"
        if "empty" in step:
            against = f"(Some {step['against']:d}%nat)" if "against" in step else "None"
            return f"{margin}(Empty {uses} {against} ({self._identity(step['empty'])}))"
        if "gap" in step:
            split = f"Gap {GAPS.index(step['gap'])}"
        else:
            split = f"Sign {self._polynomial(step['sign'])}"
        one, other = self.cases(steps, rows, depth + 1), self.cases(steps, rows, depth + 1)
        return f"{margin}({split}{one}{other})"

    def _identity(self, identity: Record) -> str:
        multiples = (
            f"({_places(x['of'])}, {self._polynomial(x['times'])})" for x in identity["terms"]
        )
        return f"Identity {self._polynomial(identity['times'])} {listed(multiples)}"

    def _polynomial(self, polynomial: Record) -> str:
        terms = []
        for monomial, coefficient in polynomial.items():
            factors = [] if monomial == "1" else monomial.split("*")
            numbers = (self._number(factor, _IN_POLYNOMIALS) for factor in factors)
            terms.append(f"({rational(coefficient)}, {_places(numbers)})")
        return f"(terms {listed(terms)})"

    def _number(self, name: str, first: Sequence[str]) -> int:
        """Return a variable's number. The unknowns have the same ones everywhere."""
        if name in self.names:
            return len(_IN_POLYNOMIALS) + list(self.names).index(name)
        return first.index(name)


def _with_fewer_comparisons(tree: tuple[Tree, ...]) -> tuple[str, *tuple[Tree, ...]]:
    match tree:
        case (">=", left, right):
            return ("<=", right, left)
        case ("<", left, right):
            return ("not", ("<=", right, left))
        case (">", left, right):
            return ("not", ("<=", left, right))
        case ("!=", left, right):
            return ("not", ("==", left, right))
    return (str(tree[0]), *tree[1:])


def _places(places: Iterable[int]) -> str:
    return listed(f"{place:d}" for place in places) + "%nat"
