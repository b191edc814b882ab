"""Which floating-point solver a program gets, and in which process.

A library's solver does not return to Python until it is done, so it runs here only while it is
sure to be brief. Otherwise it runs in a child process. Sizes are counts of non-zero coefficients.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING, Any

import numpy as np

from ..budget import Budget
from ..progress import stage
from .child import in_child
from .first_order import FirstOrder
from .floats import FloatCost, FloatProgram, Suggestion

if TYPE_CHECKING:
    from .via_highs import Basis, Highs
    from .via_pulp import Pulp

_BRIEF_SECONDS = 1.0
_BRIEF_SIZE = {"highs": 150_000, "pulp": 20_000, "clarabel": 5_000}
_FACTORISABLE_SIZE = 150_000
_CLARABEL_ERROR = 1e-6


class Methods:
    """The float solvers of one program."""

    def __init__(self, program: FloatProgram, budget: Budget) -> None:
        self._program, self._budget = program, budget
        self._size = len(program.entries)
        self._basis: Basis | None = None

    def suggest(self, cost: FloatCost) -> Suggestion | None:
        """A point and multipliers that are nearly optimal, or None if no solver finds any."""
        self._budget.seconds_left()
        if not self._program.width:
            slacks = -self._program.rhs
            holds = np.where(self._program.equal, slacks == 0, slacks >= 0).all()
            return self._program.origin() if holds else None
        found = self._quadratic(cost) if cost.squares.any() else self._linear(cost)
        return found if found and found.finite else None

    def _linear(self, cost: FloatCost) -> Suggestion | None:
        """The simplex method, here for a moment and then, from where it got to, in a child."""
        name, budget = self._budget.solver, self._budget
        starts_here = self._size <= _BRIEF_SIZE[name]
        if starts_here:
            with suppress(TimeoutError):
                return self._simplex(cost, min(budget.seconds_left(), _BRIEF_SECONDS))
            self._basis = self._simplex.basis()
        stage("Solving")
        found, self._basis = in_child(budget, _run_simplex, name, self._program, cost, self._basis)
        if starts_here and self._basis:
            self._simplex.start_from(self._basis)
        return found

    @cached_property
    def _simplex(self) -> "Highs | Pulp":
        return _load(self._budget.solver, self._program)

    def _quadratic(self, cost: FloatCost) -> Suggestion | None:
        """The first-order method, unless it stalls on a program that Clarabel can factorise.

        The built-in axioms have coefficients of one size, and suit the first. Rows that are
        nearly parallel slow it down, and make little difference to an interior-point method.
        """
        program = self._program
        start = program.estimate(cost, program.origin())
        found = FirstOrder(program, cost, self._budget).correction(start)
        if found is None or self._size > _FACTORISABLE_SIZE:
            return found
        if program.error(program.estimate(cost, found)) < _CLARABEL_ERROR:
            return found
        return interior_point(self._budget, program, _run_clarabel, cost) or found


def interior_point(
    budget: Budget, program: FloatProgram, solve: Callable[..., Suggestion | None], *arguments: Any
) -> Suggestion | None:
    """Call `solve(program, *arguments, seconds)`, which runs Clarabel, in a child unless small.

    Clarabel sees neither the time nor Ctrl-C while it factorises, and aborts if memory runs out.
    """
    stage("Solving")
    if len(program.entries) <= _BRIEF_SIZE["clarabel"]:
        return solve(program, *arguments, budget.seconds_left())
    return in_child(budget, solve, program, *arguments, inf)


def _load(name: str, program: FloatProgram) -> "Highs | Pulp":
    if name == "pulp":
        from .via_pulp import Pulp

        return Pulp(program)
    from .via_highs import Highs

    return Highs(program)


def _run_simplex(
    name: str, program: FloatProgram, cost: FloatCost, basis: "Basis | None"
) -> "tuple[Suggestion | None, Basis | None]":
    simplex = _load(name, program)
    if basis:
        simplex.start_from(basis)
    return simplex(cost, inf), simplex.basis()


def _run_clarabel(program: FloatProgram, cost: FloatCost, seconds: float) -> Suggestion | None:
    from .via_cvxpy import solve_quadratic

    return solve_quadratic(program, cost, seconds)
