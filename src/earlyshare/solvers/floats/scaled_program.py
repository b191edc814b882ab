"""A program in floating point, scaled so that a solver's tolerances mean something."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from earlyshare.rationals import Number, largest
from earlyshare.solvers.program import Cost, Program, quotient

Floats = NDArray[np.float64]

FAR = 10**15
"""A scaled number beyond this is cut down to it: HiGHS would take it for infinite, or refuse it."""


class Suggestion(NamedTuple):
    """A solver's point and multipliers, in scaled units. Multipliers on >= rows are positive."""

    point: Floats
    multipliers: Floats

    @property
    def finite(self) -> bool:
        """Whether it is free of infinities and NaNs, whatever status came with it."""
        return bool(np.isfinite(self.point).all() and np.isfinite(self.multipliers).all())


class Estimate(NamedTuple):
    """A point and multipliers, with all that says how far they are from optimal.

    At an optimum none is negative, except an equation's multiplier. A variable is 0 unless its
    reduced cost is, and a constraint's slack is 0 unless it is an inequality with no multiplier.
    """

    point: Floats
    multipliers: Floats
    slacks: Floats
    reduced_costs: Floats


class FloatCost(NamedTuple):
    """A cost whose largest coefficient is 1."""

    linear: Floats
    squares: Floats
    unit: Number
    """What a scaled cost of 1 is worth, per unit of the variables."""


class FloatProgram:
    """Variables are in units of the largest cap, and each row in units of its largest entry.

    The last rows may be no equations, but come in groups of the sizes in `cones`. In each, the
    first slack is at least the length of the others. The attribute lists each group's first row.
    """

    def __init__(self, program: Program, cones: Sequence[int] = ()) -> None:
        rows = program.constraints
        self.unit = largest(program.caps)
        self.row_units = [largest(row.terms.values()) for row in rows]
        self.plain_rows = len(rows) - sum(cones)
        self.cone_sizes = np.array(cones, int)
        self.cones = self.plain_rows + self.cone_sizes.cumsum() - self.cone_sizes
        for first, size in zip(self.cones.tolist(), cones, strict=True):
            units = self.row_units[first : first + size]
            self.row_units[first : first + size] = [max(units)] * size
        scaled = list(zip(rows, self.row_units, strict=True))
        lengths = [len(row.terms) for row in rows]
        self.width = len(program.caps)
        self.starts = np.cumsum([0, *lengths], dtype=np.int32)
        self.columns = np.array([j for row in rows for j in row.terms], np.int32)
        self.entries = np.array(
            [a / u for row, u in scaled for a in row.terms.values()], np.float64
        )
        self.rhs = np.array(
            [ratio(row.rhs, u * self.unit) if row.rhs else 0 for row, u in scaled], np.float64
        )
        self.equal = np.array([row.sense == "==" for row in rows], bool)
        self.rows = np.repeat(np.arange(len(rows)), lengths)

    def cost(self, cost: Cost) -> FloatCost:
        """Return the cost over the scaled variables."""
        linear, squares, scale = cost.in_whole_numbers()
        linear = {j: c * self.unit.denominator for j, c in linear.items()}
        squares = {j: q * self.unit.numerator for j, q in squares.items()}
        top = largest([*linear.values(), *squares.values()])
        dense = np.zeros((2, self.width))
        for line, terms in zip(dense, (linear, squares), strict=True):
            line[list(terms)] = [c / top for c in terms.values()]
        return FloatCost(dense[0], dense[1], quotient(top, scale * self.unit.denominator))

    def estimate(self, cost: FloatCost, found: Suggestion) -> Estimate:
        """Return a suggestion with its slacks and reduced costs, computed in floats."""
        x, y = found
        left_sides = np.bincount(self.rows, self.entries * x[self.columns], len(self.rhs))
        prices = np.bincount(self.columns, self.entries * y[self.rows], self.width)
        return Estimate(x, y, left_sides - self.rhs, cost.linear + 2 * cost.squares * x - prices)

    def origin(self) -> Suggestion:
        """Return every variable and multiplier at 0."""
        return Suggestion(np.zeros(self.width), np.zeros(len(self.rhs)))

    def error(self, estimate: Estimate) -> float:
        """Return the largest breach of the conditions for an optimum."""
        x, y, slacks, reduced_costs = estimate
        in_rows = np.where(self.equal, slacks, np.minimum(slacks, y))
        in_columns = np.minimum(x, reduced_costs)
        return float(max(abs(in_rows).max(initial=0), abs(in_columns).max(initial=0)))

    @cached_property
    def matrix(self) -> Any:
        """The left sides, as a SciPy sparse array."""
        from scipy.sparse import csr_array

        shape = (len(self.rhs), self.width)
        return csr_array((self.entries, self.columns, self.starts), shape, copy=True)


def ratio(number: Number, unit: Number) -> float:
    """Return the float nearest to number / unit, for a positive unit, kept within FAR of 0."""
    top, bottom = number.numerator * unit.denominator, number.denominator * unit.numerator
    if abs(top) > FAR * bottom:
        return FAR if top > 0 else -FAR
    return top / bottom
