"""The floating-point side of one program: estimates of an optimum, each ready to be made exact."""

from collections.abc import Iterator

from ..budget import Budget
from ..errors import INEXACT, Undecided
from .floats import FloatProgram
from .methods import Methods
from .program import Cost, Program
from .refinement import refinements
from .rounding import Rounding, Task

_COEFFICIENT_DIGITS = 9


class Estimator:
    """Scales a program once, and keeps its solver loaded from one cost to the next."""

    def __init__(self, program: Program, budget: Budget) -> None:
        self._program, self._budget = program, budget
        self._floats = FloatProgram(program)
        self._methods = Methods(self._floats, budget)

    def roundings(self, cost: Cost) -> Iterator[Rounding] | None:
        """A solver's answer and then its refinements, or None if the solver finds no optimum."""
        task = Task(self._program, self._floats, cost, self._budget)
        found = self._methods.suggest(task.scaled_cost)
        return None if found is None else refinements(task, found)

    def roundings_unaided(self, cost: Cost) -> Iterator[Rounding]:
        """Refinements of nothing at all, for a feasible program on which the solver failed."""
        task = Task(self._program, self._floats, cost, self._budget)
        return refinements(task, self._floats.origin())

    def failure(self) -> Undecided:
        """Why no rounding was exact."""
        if abs(self._floats.entries).min(initial=1) < 10.0**-_COEFFICIENT_DIGITS:
            return Undecided(
                f"the coefficients of one row are more than 10^{_COEFFICIENT_DIGITS} times apart, "
                "which is past the solvers' limit"
            )
        return Undecided(INEXACT)
