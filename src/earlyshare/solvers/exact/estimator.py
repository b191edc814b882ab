"""The floating-point side of one program: estimates of an optimum, each ready to be made exact."""

from collections.abc import Iterator
from math import gcd
from typing import Final

from earlyshare.budget import Budget
from earlyshare.errors import INEXACT, Undecided
from earlyshare.rationals import largest
from earlyshare.solvers.floats.methods import Methods
from earlyshare.solvers.floats.scaled_program import FloatProgram
from earlyshare.solvers.program import Constraint, Cost, Program, whole_numbers

from .refinement import refinements
from .rounding import Rounding, Task

_COEFFICIENT_DIGITS: Final = 9


class Estimator:
    """Scales a program once, and keeps its solver loaded from one cost to the next."""

    def __init__(
        self, program: Program, budget: Budget, vertices: bool, start: "Estimator | None" = None
    ) -> None:
        self._program, self._budget = program, budget
        self._floats = FloatProgram(program)
        self._methods: Methods = Methods(
            self._floats, budget, vertices, start._methods.basis() if start else None
        )

    def roundings(self, cost: Cost) -> Iterator[Rounding | None]:
        """Yield each method's answer and then its refinements, or None if it finds no optimum."""
        task = Task(self._program, self._floats, cost, self._budget)
        for found in self._methods.suggestions(task.scaled_cost):
            if found is None:
                yield None
            else:
                yield from refinements(task, found)

    def failure(self) -> Undecided:
        """Return the error that says why no rounding was exact."""
        if any(map(_has_long_coefficients, self._program.constraints)):
            return Undecided(
                f"a row's coefficients have more than {_COEFFICIENT_DIGITS} digits, "
                "which is past the solvers' limit"
            )
        return Undecided(INEXACT)


def _has_long_coefficients(row: Constraint) -> bool:
    """Return whether a row's coefficients are long even as the least whole numbers."""
    whole, _ = whole_numbers(row.terms.values())
    return bool(whole) and largest(whole) > 10**_COEFFICIENT_DIGITS * gcd(*whole)
