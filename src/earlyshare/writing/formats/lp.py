"""A program as a PuLP problem, and as LP and MPS files that all solvers read alike.

The files keep twelve digits, and their readers work to a fixed tolerance. So rows, variables and
the objective are scaled until their numbers are of ordinary size, and exact if they can be.
"""

import math
from collections.abc import Iterable, Mapping
from decimal import Context, Inexact
from fractions import Fraction
from pathlib import Path
from typing import Any

from earlyshare.rationals import Number, largest
from earlyshare.solvers.program import Constraint, Cost, Program

DIGITS = 12

_LARGEST, _SMALLEST = 10**6, Fraction(1, 1000)
"""The range of ordinary numbers."""

_NEGLIGIBLE = Fraction(1, 10**7)
"""Solvers take a number below this for zero."""

_INFINITE = 10**15
"""HiGHS refuses a coefficient of this size."""


class SolverFile:
    """A share is `unit` times its variable, and the objective is `factor` times the file's.

    `rounded` says that the file cannot carry the rows exactly.
    """

    def __init__(self, program: Program, cost: Cost, maximize: bool, suffix: str) -> None:
        self._is_mps = suffix == ".mps"
        # MPS has no way to say "maximise" that every solver reads.
        self._maximize = maximize and not self._is_mps
        self._width = len(program.caps)
        self.unit = _unit(program)
        top = largest(program.caps) / self.unit
        self._rows = [_tidied(_in_units(row, self.unit), top) for row in program.constraints]
        self.rounded = not all(map(_is_carried, self._rows))
        linear, squares = _times(cost.linear, self.unit), _times(cost.squares, self.unit**2)
        size = largest([*linear.values(), *squares.values()])
        scale = Fraction(1) if _SMALLEST**2 <= size <= _LARGEST else _power_of_ten(size)
        self.factor = -scale if maximize and self._is_mps else scale
        self._cost = Cost(
            _times(linear, 1 / scale), _times(squares, 1 / scale), cost.constant / scale
        )

    def write(self, path: Path) -> None:
        problem, _ = _problem(self._width, self._rows, self._cost, self._maximize)
        # PuLP writes only the linear part. Both formats halve the quadratic one.
        doubled = {f"x{j}": float(2 * q) for j, q in self._cost.squares.items()}
        if self._is_mps:
            problem.writeMPS(str(path))
            path.write_text(_mps_with_squares(path.read_text(), doubled))
        else:
            problem.writeLP(str(path))
            path.write_text(_lp_with_squares(path.read_text(), doubled))


def pulp_problem(program: Program, cost: Cost, maximize: bool) -> tuple[Any, list[Any]]:
    """Return a problem without the cost's squares, and its variables in the program's own units."""
    top = largest(program.caps)
    rows = [_tidied(row, top) for row in program.constraints]
    return _problem(len(program.caps), rows, cost, maximize)


def _problem(
    width: int, rows: Iterable[Constraint], cost: Cost, maximize: bool
) -> tuple[Any, list[Any]]:
    import pulp

    from earlyshare.solvers.floats.via_pulp import expression

    problem = pulp.LpProblem("earlyshare", pulp.LpMaximize if maximize else pulp.LpMinimize)
    variables = [problem.add_variable(f"x{j}", 0) for j in range(width)]
    # Files lose a constant term, or a sum of no terms, unless a variable carries it.
    one = problem.add_variable("one", 1, 1)
    for r, row in enumerate(rows):
        left, right = expression(variables, row.terms), float(row.rhs)
        if not row.terms:
            left, right = 1.0 * one, right + 1
        problem.addConstraint(left == right if row.sense == "==" else left >= right, f"r{r}")
    total = expression(variables, cost.linear) + float(cost.constant) * one
    problem.setObjective(-total if maximize else total)
    return problem, variables


def _lp_with_squares(text: str, doubled: Mapping[str, float]) -> str:
    # CBC has no squares in this format. It refuses "x ^ 2", but takes "x^2" for a new variable.
    terms = "\n + ".join(f"{q!r} {name} ^ 2" for name, q in doubled.items())
    return text.replace("Subject To", f" + [ {terms} ] / 2\nSubject To", 1) if terms else text


def _mps_with_squares(text: str, doubled: Mapping[str, float]) -> str:
    entries = "".join(f"    {name:<8}  {name:<8}  {q!r}\n" for name, q in doubled.items())
    return text.replace("ENDATA", f"QUADOBJ\n{entries}ENDATA", 1) if entries else text


def _unit(program: Program) -> Fraction:
    """Return 1 for ordinary values, or a unit that brings long ones near 1 for rounding."""
    top = largest(program.caps)
    rows = (_tidied(row, top) for row in program.constraints)
    if _SMALLEST <= top <= _LARGEST and all(map(_is_carried, rows)):
        return Fraction(1)
    return _power_of_ten(top)


def _in_units(row: Constraint, unit: Fraction) -> Constraint:
    return row if unit == 1 else Constraint(row.terms, row.sense, row.rhs / unit)


def _tidied(row: Constraint, top: Number) -> Constraint:
    """Return a multiple that a file carries, or else one of ordinary size.

    No variable exceeds `top`.
    """
    if _is_carried(row):
        return row
    denominators = [a.denominator for a in row.terms.values()]
    for multiple in (math.lcm(*denominators), math.lcm(*denominators, row.rhs.denominator)):
        if _is_carried(whole := _multiplied(row, multiple)):
            return whole
    weight = sum(map(_magnitude, row.terms.values()))
    scaled = _multiplied(row, 1 / _power_of_ten(weight or row.rhs))
    # Its coefficients now add up to less than 10, so no bound beyond this says anything more.
    reach = 100 * top
    return scaled._replace(rhs=max(-reach, min(scaled.rhs, reach)))


def _is_carried(row: Constraint) -> bool:
    ordinary = all(_NEGLIGIBLE <= _magnitude(a) <= _LARGEST for a in row.terms.values())
    visible = not row.rhs or _NEGLIGIBLE <= _magnitude(row.rhs) < _INFINITE
    return ordinary and visible and all(map(_is_short, {row.rhs, *row.terms.values()}))


def _magnitude(number: Number) -> Number:
    return -number if number < 0 else number


def _is_short(number: Number) -> bool:
    context = Context(DIGITS)
    context.divide(number.numerator, number.denominator)
    return not context.flags[Inexact]


def _power_of_ten(number: Number) -> Fraction:
    """Return the power of ten nearest below the number's magnitude."""
    if not number:
        return Fraction(1)
    return Fraction(10) ** Context(DIGITS).divide(number.numerator, number.denominator).adjusted()


def _multiplied(row: Constraint, factor: Number) -> Constraint:
    return Constraint(_times(row.terms, factor), row.sense, factor * row.rhs)


def _times(terms: Mapping[int, Number], factor: Number) -> dict[int, Number]:
    return {j: factor * a for j, a in terms.items()}
