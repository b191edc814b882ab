"""Which floating-point solver a program gets, and in which process.

A library's solver does not return to Python until it is done, so it runs here only while it is
sure to be brief. Otherwise it runs in a child process. Sizes are counts of non-zero coefficients.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING, Protocol

from earlyshare.budget import Budget
from earlyshare.progress import stage

from .child_process import in_child
from .halpern import STEPS, FirstOrder
from .scaled_program import FloatCost, FloatProgram, Suggestion

if TYPE_CHECKING:
    from .via_highs import Basis

Method = Callable[[FloatCost], Suggestion | None]

_BRIEF_SECONDS = 1.0
_BRIEF_SIZE = {"highs": 150_000, "pulp": 20_000, "cvxpy": 20_000, "clarabel": 5_000}
_SIMPLEX_SIZE = 25_000
"""Up to here the simplex method is quick, and its answers are simpler fractions."""

_FACTORISABLE_SIZE = 150_000
_FIRST_STEPS_WITH_CONES = 5_000
_PLAIN_DENOMINATOR = 200


class Simplex(Protocol):
    """One linear program, in some library's hands."""

    def __call__(self, cost: FloatCost, seconds: float) -> Suggestion | None: ...

    def basis(self) -> "Basis | None": ...

    def start_from(self, statuses: "Basis") -> None: ...


class Methods:
    """The float solvers of one program. With `vertices`, an LP gets the simplex method first."""

    def __init__(
        self,
        program: FloatProgram,
        budget: Budget,
        vertices: bool = False,
        start: "Basis | None" = None,
    ) -> None:
        self._program, self._budget, self._vertices = program, budget, vertices
        self._size = len(program.entries)
        self._basis = start

    def basis(self) -> "Basis | None":
        """Return where the simplex method stopped, from which a like program can start."""
        return self._simplex.basis() if "_simplex" in vars(self) else self._basis

    def suggestions(self, cost: FloatCost) -> Iterator[Suggestion | None]:
        """Yield each suitable method's answer, the best suited first. None is a failure."""
        for method in self._ranked(cost):
            self._budget.seconds_left()
            found = method(cost)
            yield found if found and found.finite else None

    def _ranked(self, cost: FloatCost) -> list[Method]:
        if not self._program.width:
            return [self._origin]
        if cost.squares.any() or self._program.cones.size:
            return self._for_quadratic()
        if self._suits_simplex():
            return [self._linear, self._first_order]
        return [self._first_order, self._linear]

    def _suits_simplex(self) -> bool:
        if self._vertices or self._budget.solver != "highs" or self._size <= _SIMPLEX_SIZE:
            return True
        return self._size <= _FACTORISABLE_SIZE and not _has_plain_coefficients(self._program)

    def _for_quadratic(self) -> list[Method]:
        if self._budget.solver == "cvxpy":
            return [self._quadratic, self._first_order]
        if self._size > _FACTORISABLE_SIZE:
            return [self._first_order]
        # Clarabel keeps inside each cone that it can, so its point may be rounded to a simple one.
        is_small_with_cones = self._program.cones.size and self._size <= _SIMPLEX_SIZE
        if is_small_with_cones or not _has_plain_coefficients(self._program):
            return [self._quadratic, self._first_order]
        return [self._first_order, self._quadratic]

    def _origin(self, _: FloatCost) -> Suggestion:
        return self._program.origin()

    def _linear(self, cost: FloatCost) -> Suggestion | None:
        """Run the simplex method, here for a moment and then, from there, in a child process."""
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
    def _simplex(self) -> Simplex:
        simplex = _load(self._budget.solver, self._program)
        if self._basis:
            simplex.start_from(self._basis)
        return simplex

    def _first_order(self, cost: FloatCost) -> Suggestion | None:
        start = self._program.estimate(cost, self._program.origin())
        steps = _FIRST_STEPS_WITH_CONES if self._program.cones.size else STEPS
        return FirstOrder(self._program, cost, self._budget).correction(start, steps)

    def _quadratic(self, cost: FloatCost) -> Suggestion | None:
        """Run Clarabel, in a child if it may be slow: it sees neither the time nor Ctrl-C."""
        stage("Solving")
        task = self._program, cost, self._size > _FACTORISABLE_SIZE
        if self._size <= _BRIEF_SIZE["clarabel"]:
            return _run_quadratic(*task, self._budget.seconds_left())
        return in_child(self._budget, _run_quadratic, *task, inf)


def _has_plain_coefficients(program: FloatProgram) -> bool:
    """Return whether the inequalities' coefficients are in simple ratios, as built-in ones are.

    Other rows may be nearly parallel. That slows a first-order method, and not Clarabel.
    """
    sizes = set(abs(program.entries[~program.equal[program.rows]]).tolist())
    return all(float(Fraction(a).limit_denominator(_PLAIN_DENOMINATOR)) == a for a in sizes)


def _load(name: str, program: FloatProgram) -> Simplex:
    if name == "pulp":
        from .via_pulp import Pulp

        return Pulp(program)
    if name == "cvxpy":
        from .via_cvxpy import Cvxpy

        return Cvxpy(program)
    from .via_highs import Highs

    return Highs(program)


def _run_simplex(
    name: str, program: FloatProgram, cost: FloatCost, basis: "Basis | None"
) -> "tuple[Suggestion | None, Basis | None]":
    simplex = _load(name, program)
    if basis:
        simplex.start_from(basis)
    return simplex(cost, inf), simplex.basis()


def _run_quadratic(
    program: FloatProgram, cost: FloatCost, is_large: bool, seconds: float
) -> Suggestion | None:
    from .via_cvxpy import solve_quadratic

    return solve_quadratic(program, cost, is_large, seconds)
