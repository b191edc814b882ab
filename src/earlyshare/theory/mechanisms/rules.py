"""The built-in mechanisms, and the forms that they share with a user's.

Each looks only at subsets of the prefix, and never at who the players are.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from math import lcm

from earlyshare.errors import InputError
from earlyshare.rationals import Number, legible
from earlyshare.theory.formulas.formula import Formula
from earlyshare.theory.games.critical import critical_positions, minimal_critical_prefix
from earlyshare.theory.games.orders import Prefix, coalition_of
from earlyshare.theory.games.valuations import Valuation

Shares = tuple[Number, ...]

Rule = Callable[[Valuation, Prefix], Shares]
"""From a prefix to an amount for each of its players, by position."""

CountRule = Callable[[int, int], Shares]
"""The critical players' shares in a 0-1 game, in arrival order, from two numbers: how many they
are, and how many are critical in the minimal critical prefix."""


def critical_counts(v: Valuation, prefix: Prefix) -> tuple[list[int], int]:
    """Return the critical positions, and their number in the minimal critical prefix."""
    first = minimal_critical_prefix(v, prefix)
    return critical_positions(v, prefix), len(critical_positions(v, first))


def weighted_shares(weights: Sequence[Number]) -> CountRule:
    """Return the rule of weighted value sharing. The last weight repeats."""

    @cache
    def shares(m: int, m_first: int) -> Shares:
        if m == 1:
            return (1,)
        w = [weights[min(k, len(weights) - 1)] for k in range(m_first)]
        last, others = Fraction(w[-1], sum(w)), w[: m - 1]
        per_weight = (1 - last) / sum(others)
        return (*(per_weight * weight for weight in others), last)

    return shares


def formula_shares(formula: Formula) -> CountRule:
    """Return the formula's parts, but that a lone critical player gets everything."""

    def part(rank: int, m: int, m_first: int) -> Number:
        value = formula.at({"rank": rank, "critical": m, "minimal": m_first})
        if value is None or value < 0:
            fault = "divides by zero" if value is None else f"pays {legible(value)}"
            raise InputError(
                f"At rank = {rank}, critical = {m}, minimal = {m_first}, the formula {fault}. "
                "Make it a number that is at least 0 whenever 2 <= critical <= minimal."
            )
        return value

    @cache
    def shares(m: int, m_first: int) -> Shares:
        parts = tuple([part(rank, m, m_first) for rank in range(1, m + 1)]) if m > 1 else (1,)
        if (total := sum(parts)) != 1:
            raise InputError(
                f"At critical = {m}, minimal = {m_first}, the formula's parts sum to "
                f"{legible(total)}. Make them sum to 1 over rank = 1 to critical."
            )
        return parts

    return shares


def first_takes_all(m: int, m_first: int) -> Shares:
    return (1,) + (0,) * (m - 1)


def last_takes_all(m: int, m_first: int) -> Shares:
    return (0,) * (m - 1) + (1,)


def equal_shares(m: int, m_first: int) -> Shares:
    return (Fraction(1, m),) * m


def layered_gains(rule: CountRule) -> Rule:
    """Return what each player gains at the last arrival: her shares of the layers that it wins."""

    @cache
    def in_whole_numbers(m: int, m_first: int) -> tuple[list[int], int]:
        shares = rule(m, m_first)
        unit = lcm(*(share.denominator for share in shares))
        return [int(share * unit) for share in shares], unit

    def gains(v: Valuation, prefix: Prefix) -> Shares:
        won = _layers_won(v, prefix)
        unit = lcm(*(in_whole_numbers(len(critical), m_first)[1] for critical, m_first in won))
        totals: list[Number] = [0] * len(prefix)
        for (critical, m_first), weight in won.items():
            shares, own_unit = in_whole_numbers(len(critical), m_first)
            for k, share in zip(sorted(map(prefix.index, critical)), shares, strict=True):
                totals[k] += share * (unit // own_unit) * weight
        return tuple([total and Fraction(total, unit) for total in totals])

    return gains


def _layers_won(v: Valuation, prefix: Prefix) -> dict[tuple[Prefix, int], Number]:
    """Weigh the layers that the last arrival wins, by their critical players and by how
    many are critical in their minimal critical prefix."""
    coalition, newcomer = coalition_of(prefix), 1 << prefix[-1]
    won: dict[tuple[Prefix, int], Number] = {}
    earliest, waiting = newcomer, iter(prefix)
    # The higher the layer, the more players she must wait for.
    for weight, layer in v.layers_between(v[coalition ^ newcomer], v[coalition]):
        while not layer[earliest]:
            earliest |= 1 << next(waiting)
        kind = layer.vetoers(coalition), len(layer.vetoers(earliest))
        won[kind] = won.get(kind, 0) + weight
    return won


def newcomer_gains(v: Valuation, prefix: Prefix) -> Shares:
    return (0,) * (len(prefix) - 1) + (last_gain(v, prefix),)


def last_gain(v: Valuation, prefix: Prefix) -> Number:
    coalition = coalition_of(prefix)
    return v[coalition] - v[coalition ^ 1 << prefix[-1]]


def running_shares(gains: Callable[[Prefix], Shares], v: Valuation) -> Callable[[Prefix], Shares]:
    """Return the shares that result from some gains at each arrival that adds value."""

    @cache
    def shares(prefix: Prefix) -> Shares:
        coalition = coalition_of(prefix)
        if not v[coalition]:
            return (0,) * len(prefix)
        before = v[coalition ^ 1 << prefix[-1]]
        if not before:
            return gains(prefix)
        held = (*shares(prefix[:-1]), 0)
        if before == v[coalition]:
            return held
        return tuple(
            [x + y if x and y else x or y for x, y in zip(held, gains(prefix), strict=True)]
        )

    return shares


def shapley(v: Valuation, prefix: Prefix) -> Shares:
    values = v.shapley(coalition_of(prefix))
    return tuple(values[i] for i in prefix)
