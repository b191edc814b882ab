"""Lemma 1, weak duality: rows with dual multipliers give a lower bound on a cost.

Every proof ends in this calculation. For the cost 0, the multipliers are a Farkas certificate.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction

from .reading import Number, Rejected, require
from .rows import Row, Terms, Variable
from .work import Work, bits, product_price, sum_price

Step = tuple[Row, Number]
"""A row and its dual multiplier."""

Cap = Callable[[Variable], Number]


@dataclass
class Cost:
    """constant + linear . x + squares . x^2, to be minimised. A variable may come up twice.

    `symmetric` says that it is enough to bound this cost on symmetric mechanisms (Lemma 4(a)).
    """

    linear: Terms = field(default_factory=list)
    squares: Terms = field(default_factory=list)
    constant: Number = 0
    symmetric: bool = False


def lower_bound(cost: Cost, steps: list[Step], cap: Cap | None, work: Work) -> Fraction:
    """Return a lower bound on the cost at the points x >= 0 that satisfy the rows.

    `cap`, if there is one, gives an upper bound on each variable.
    """
    for row, times in steps:
        has_the_right_sign = times > 0 or (times < 0 and row.sense == "==")
        require(has_the_right_sign, "a multiplier has the wrong sign")
    unit, cost, steps = _in_whole_numbers(cost, steps, work)
    constant, slopes = _subtract_rows(cost, steps)
    least_values = _least_values(slopes, _summed(cost.squares), cap, work)
    return work.total([constant, *least_values]) / unit


def is_contradiction(bound: Fraction, steps: list[Step]) -> bool:
    """Return whether a bound on the cost 0 says that 0 is positive, or that 0 > 0."""
    return bound > 0 or (bound == 0 and any(row.sense == ">" for row, _ in steps))


def _subtract_rows(cost: Cost, steps: list[Step]) -> tuple[Number, dict[Variable, Number]]:
    """Return the constant and slopes of the Lagrangian.

    That is the cost, less each row's surplus times its multiplier. No such product is negative
    where the rows hold, so there the Lagrangian is at most the cost.
    """
    constant, slopes = cost.constant, _summed(cost.linear)
    for row, times in steps:
        if row.rhs or row.slack:
            constant += times * row.rhs - max(times, -times) * row.slack
        for variable, a in row.terms:
            slopes[variable] = slopes.get(variable, 0) - times * a
    return constant, slopes


def _least_values(
    slopes: dict[Variable, Number], curves: dict[Variable, Number], cap: Cap | None, work: Work
) -> list[Number]:
    """Return numbers that add up to the least values of `curve z^2 + slope z`, for z >= 0.

    A term is least at 0 unless its slope is negative. Then it is least at its vertex, where it
    is `-slope^2 / 4 curve`; or, with no curve, at its cap.
    """
    at_caps: Number = 0
    squared_slopes: dict[Number, Number] = {}
    for variable, slope in slopes.items():
        if slope >= 0:
            continue
        if curve := curves.get(variable):
            work.spend(product_price(bits(slope), bits(slope) // 4))
            squared_slopes[curve] = squared_slopes.get(curve, 0) + slope * slope
        elif cap:
            at_caps += slope * cap(variable)
        else:
            raise Rejected("the weighted rows do not add up to the claim")
    work.spend(sum(product_price(bits(x), bits(curve)) for curve, x in squared_slopes.items()))
    return [at_caps, *(Fraction(-x, 4 * curve) for curve, x in squared_slopes.items())]


def _summed(terms: Terms) -> dict[Variable, Number]:
    totals: dict[Variable, Number] = {}
    for variable, a in terms:
        totals[variable] = totals.get(variable, 0) + a
    return totals


def _in_whole_numbers(cost: Cost, steps: list[Step], work: Work) -> tuple[int, Cost, list[Step]]:
    """Scale the cost and multipliers to whole numbers, which scales the bound alike."""
    given = [a for _, a in (*cost.linear, *cost.squares, *steps)]
    unit, whole = work.whole_numbers(given)
    terms = len(given) + sum(len(row.terms) for row, _ in steps)
    work.spend(24 + 2 * terms * sum_price(max(map(int.bit_length, whole), default=0)))
    scaled = iter(whole)
    linear: Terms = [(variable, next(scaled)) for variable, _ in cost.linear]
    squares: Terms = [(variable, next(scaled)) for variable, _ in cost.squares]
    scaled_steps: list[Step] = [(row, next(scaled)) for row, _ in steps]
    return unit, Cost(linear, squares, cost.constant * unit), scaled_steps
