"""Who is needed at the moment an order first wins a 0-1 game."""

from collections.abc import Iterator

from .orders import Prefix, coalition_of
from .valuations import Valuation

Counts = tuple[int, ...]


def first_winning(v: Valuation, order: Prefix) -> Prefix:
    """Return the order up to its marginal player; empty if it never wins."""
    coalition = 0
    for k, player in enumerate(order):
        coalition |= 1 << player
        if v[coalition]:
            return order[: k + 1]
    return ()


def critical_positions(v: Valuation, order: Prefix) -> list[int]:
    prefix = first_winning(v, order)
    needed = v.vetoers(coalition_of(prefix))
    return [k for k, player in enumerate(prefix) if player in needed]


def minimal_critical_prefix(v: Valuation, order: Prefix) -> Prefix:
    """Return the shortest prefix that wins with the marginal player, followed by her."""
    prefix = first_winning(v, order)
    if not prefix:
        return ()
    marginal = prefix[-1]
    return (*first_winning(v, (marginal, *prefix[:-1]))[1:], marginal)


def earlier_arrivals(v: Valuation, order: Prefix) -> Iterator[Prefix]:
    """Yield a first-winning order, then each in which its last player wins by coming sooner."""
    coalition = coalition_of(order)
    while v[coalition]:
        yield order
        if len(order) == 1:
            return
        coalition ^= 1 << order[-2]
        order = (*order[:-2], order[-1])


def chain_counts(v: Valuation, order: Prefix) -> Counts:
    """Return the distinct numbers of critical players over the `earlier_arrivals` of an order."""
    coalition = coalition_of(order)
    counts = [len(v.vetoers(coalition))]
    for passed in order[-2::-1]:
        coalition ^= 1 << passed
        if not v[coalition]:
            break
        if (count := len(v.vetoers(coalition))) > counts[-1]:
            counts.append(count)
    return tuple(counts)
