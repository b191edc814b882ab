"""The delay graph near a violation of I4EA. Its nodes are orders; an edge is one step back."""

from dataclasses import dataclass
from typing import NamedTuple

from ..games.game import numbers, order_text
from ..games.orders import Prefix
from ..mechanisms.table import ShareTable
from ..rationals import Number
from ..results.witnesses import Violation

_PLACES_AROUND = 2
_BRANCHES = 3


class Delay(NamedTuple):
    earlier: str
    later: str
    player: str
    before: Number
    after: Number
    pays: bool


@dataclass(frozen=True)
class DelayGraph:
    """`path` follows the player who gains; `branches` are others' delays from where she was."""

    path: list[Delay]
    branches: list[Delay]


def delay_graph(table: ShareTable, witness: Violation) -> DelayGraph:
    order, (player,) = numbers(table.game, witness.order), numbers(table.game, witness.players)
    left, others = order.index(player) - 1, [i for i in order if i != player]

    def arriving(place: int) -> Prefix:
        return (*others[:place], player, *others[place:])

    nearest = sorted(range(len(others)), key=lambda place: abs(place - left))
    path = [place for place in range(len(others)) if abs(place - left) <= _PLACES_AROUND]
    # The player just ahead of her steps back into an order that is already on the path.
    branches = [place for place in nearest if place not in (left, left - 1)][:_BRANCHES]
    return DelayGraph(
        [_delay(table, arriving(place), place) for place in path],
        [_delay(table, arriving(left), place) for place in sorted(branches)],
    )


def _delay(table: ShareTable, order: Prefix, k: int) -> Delay:
    game, later = table.game, (*order[:k], order[k + 1], order[k], *order[k + 2 :])
    before, after = table.at(order)[k], table.at(later)[k + 1]
    pays = after < before if game.cost else after > before
    orders = order_text(game, order), order_text(game, later)
    return Delay(*orders, game.players[order[k]], before, after, pays)
