"""A program in floating point, scaled so that a solver's tolerances mean something."""

from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ..rationals import Number, largest
from .program import Cost, Program

Floats = NDArray[np.float64]


class Suggestion(NamedTuple):
    """A solver's point and multipliers, in scaled units. Multipliers on >= rows are positive."""

    point: Floats
    multipliers: Floats


class FloatCost(NamedTuple):
    linear: Floats
    squares: Floats
    unit: Number
    """What a scaled cost of 1 is worth, per unit of the variables."""


class FloatProgram:
    """Variables are in units of the largest cap, and each row in units of its largest entry."""

    def __init__(self, program: Program) -> None:
        rows = program.constraints
        self.unit = largest(program.caps)
        self.row_units = [largest(row.terms.values()) for row in rows]
        scaled = list(zip(rows, self.row_units, strict=True))
        self.width = len(program.caps)
        self.starts = np.cumsum([0, *(len(row.terms) for row in rows)], dtype=np.int32)
        self.columns = np.array([j for row in rows for j in row.terms], dtype=np.int32)
        self.entries = np.array(
            [a / u for row, u in scaled for a in row.terms.values()], np.float64
        )
        self.rhs = np.array([row.rhs / (u * self.unit) for row, u in scaled], np.float64)
        self.equal = np.array([row.sense == "==" for row in rows], bool)
        self._rows = np.repeat(np.arange(len(rows)), np.diff(self.starts))

    def cost(self, cost: Cost) -> FloatCost:
        squares = {j: q * self.unit for j, q in cost.squares.items()}
        unit = largest({*cost.linear.values(), *squares.values()})
        dense = np.zeros((2, self.width))
        for line, terms in zip(dense, (cost.linear, squares), strict=True):
            ratios = {c: float(Fraction(c, unit)) for c in set(terms.values())}
            line[list(terms)] = [ratios[c] for c in terms.values()]
        return FloatCost(dense[0], dense[1], unit)

    def slacks(self, point: Floats) -> Floats:
        products = self.entries * point[self.columns]
        return -self.rhs + np.bincount(self._rows, products, len(self.rhs))

    def reduced_costs(self, cost: FloatCost, suggestion: Suggestion) -> Floats:
        products = self.entries * suggestion.multipliers[self._rows]
        gradient = cost.linear + 2 * cost.squares * suggestion.point
        return gradient - np.bincount(self.columns, products, self.width)

    @cached_property
    def matrix(self) -> Any:
        from scipy.sparse import csr_array

        return csr_array((self.entries, self.columns, self.starts), (len(self.rhs), self.width))


class Backend(Protocol):
    """Returns None unless the solver reports an optimum."""

    def __call__(self, cost: FloatCost, seconds: float) -> Suggestion | None: ...
