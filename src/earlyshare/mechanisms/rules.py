"""The built-in mechanisms: from a prefix to its players' shares, by position.

Each looks only at subsets of the prefix, and never at who the players are.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

from ..games.critical import critical_positions, minimal_critical_prefix
from ..games.orders import Prefix, coalition_of
from ..games.valuations import Valuation
from ..rationals import Number

Shares = tuple[Number, ...]
Rule = Callable[[Valuation, Prefix], Shares]


def weighted_split(weights: Sequence[Any], m: int, m_first: int) -> list[tuple[Any, Any]]:
    """WVS's shares of m critical players, with m_first of them in the minimal critical prefix.

    Each is a numerator and a denominator, so that the weights may be polynomials.
    """
    if m == 1:
        return [(weights[0], weights[0])]
    w = [weights[min(k, len(weights) - 1)] for k in range(m_first)]
    others = [(w[k] * sum(w[:-1]), sum(w[: m - 1]) * sum(w)) for k in range(m - 1)]
    return [*others, (w[-1], sum(w))]


def critical_counts(v: Valuation, prefix: Prefix) -> tuple[list[int], int]:
    """The critical positions, and how many players are critical in the minimal critical prefix."""
    first = minimal_critical_prefix(v, prefix)
    return critical_positions(v, prefix), len(critical_positions(v, first))


def wvs(weights: Sequence[Number]) -> Rule:
    """Weighted value sharing. The last weight repeats."""

    @cache
    def split(m: int, m_first: int) -> list[Fraction]:
        return [Fraction(top, bottom) for top, bottom in weighted_split(weights, m, m_first)]

    def rule(v: Valuation, prefix: Prefix) -> Shares:
        critical, m_first = critical_counts(v, prefix)
        return _pay(prefix, critical, split(len(critical), m_first) if critical else ())

    return _by_layers(rule)


def _rfc(v: Valuation, prefix: Prefix) -> Shares:
    return _pay(prefix, critical_positions(v, prefix)[:1], [1])


def _equal(v: Valuation, prefix: Prefix) -> Shares:
    critical = critical_positions(v, prefix)
    return _pay(prefix, critical, [Fraction(1, len(critical)) for _ in critical])


def marginal(v: Valuation, prefix: Prefix) -> Shares:
    values = [v[coalition_of(prefix[:k])] for k in range(len(prefix) + 1)]
    return tuple(values[k + 1] - values[k] for k in range(len(prefix)))


def shapley(v: Valuation, prefix: Prefix) -> Shares:
    values = v.shapley(coalition_of(prefix))
    return tuple(values[i] for i in prefix)


def _pay(prefix: Prefix, positions: Sequence[int], amounts: Sequence[Number]) -> Shares:
    shares: list[Number] = [0] * len(prefix)
    for k, amount in zip(positions, amounts, strict=False):
        shares[k] = amount
    return tuple(shares)


def _by_layers(rule: Rule) -> Rule:
    def layered(v: Valuation, prefix: Prefix) -> Shares:
        if v.zero_one:
            return rule(v, prefix)
        totals: list[Number] = [0] * len(prefix)
        for weight, layer in v.layers():
            for k, share in enumerate(rule(layer, prefix)):
                if share:
                    totals[k] += weight * share
        return tuple(totals)

    return layered


rfc = _by_layers(_rfc)
equal = _by_layers(_equal)
