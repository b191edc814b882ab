"""Who is needed at the moment an order first wins a 0-1 game."""

from .orders import Prefix, coalition_of
from .valuations import Valuation


def first_winning(v: Valuation, order: Prefix) -> Prefix:
    """The order up to its marginal player; empty if it never wins."""
    coalition = 0
    for k, player in enumerate(order):
        coalition |= 1 << player
        if v[coalition]:
            return order[: k + 1]
    return ()


def critical_positions(v: Valuation, order: Prefix) -> list[int]:
    prefix = first_winning(v, order)
    coalition = coalition_of(prefix)
    return [k for k, player in enumerate(prefix) if not v[coalition ^ 1 << player]]


def minimal_critical_prefix(v: Valuation, order: Prefix) -> Prefix:
    """The marginal player, moved as far forward as she can be while still completing a win."""
    prefix = first_winning(v, order)
    if not prefix:
        return ()
    marginal = prefix[-1]
    return (*first_winning(v, (marginal, *prefix[:-1]))[1:], marginal)
