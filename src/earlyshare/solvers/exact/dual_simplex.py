"""The dual simplex method in exact numbers, for tiny LPs and those that floats cannot hold."""

from fractions import Fraction
from typing import Any

from earlyshare.budget import Budget
from earlyshare.solvers.program import Cost, Point, Program

_CONSTANT = -1
_UPDATES = 1_000_000


def dual_simplex(program: Program, cost: Cost, budget: Budget) -> Point | None:
    """Return a cheapest point, or None if there is none or the work passes a limit.

    Every constraint must be an inequality, and every cost positive, so that the dual starts
    feasible. Each row gives one basic variable in terms of the others, at first a slack.
    """
    from flint import fmpq

    def exact(terms: dict[int, Any]) -> dict[int, Any]:
        return {j: fmpq(x.numerator, x.denominator) for j, x in terms.items() if x}

    width, reduced_costs = len(program.caps), exact(cost.linear)
    rows = {
        width + r: exact({**row.terms, _CONSTANT: -row.rhs})
        for r, row in enumerate(program.constraints)
    }
    updates = 0
    while negative := [j for j, row in rows.items() if row.get(_CONSTANT, 0) < 0]:
        budget.seconds_left()
        leaving = min(negative, key=lambda j: len(rows[j]))
        row = rows.pop(leaving)
        rising = [j for j, x in row.items() if x > 0]
        if not rising or updates > _UPDATES:
            return None
        entering = min(rising, key=lambda j: (reduced_costs.get(j, 0) / row[j], j))
        pivot = row.pop(entering)
        solved = {j: -x / pivot for j, x in row.items()} | {leaving: 1 / pivot}
        for other in (reduced_costs, *rows.values()):
            if factor := other.pop(entering, None):
                updates += len(solved)
                for j, x in solved.items():
                    other[j] = other.get(j, 0) + factor * x
                    if not other[j]:
                        del other[j]
        updates += len(rows)
        rows[entering] = solved
    values = (rows.get(j, {}).get(_CONSTANT, fmpq()) for j in range(width))
    return [Fraction(int(x.p), int(x.q)) for x in values]
