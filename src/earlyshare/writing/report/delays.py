"""The plot of the orders that lie near a violation of I4EA."""

import textwrap
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from earlyshare.rationals import Number
from earlyshare.theory.games.game import numbers, order_text
from earlyshare.theory.games.orders import Prefix
from earlyshare.theory.mechanisms.table import ShareTable
from earlyshare.writing.figures import BAD, PLAIN, canvas, plot
from earlyshare.writing.witnesses import Violation

from .heat_map import cell_text

_PLACES_AROUND = 2
_BRANCHES = 3


class Delay(NamedTuple):
    """A player lets the next go first: the two orders, and her share in each."""

    earlier: str
    later: str
    player: str
    before: Number
    after: Number
    pays: bool


def _nearby_delays(table: ShareTable, witness: Violation) -> tuple[list[Delay], list[Delay]]:
    """Return the delays of the player who gains, and those of others from where she started."""
    (player,) = numbers(table.game, witness.players)
    others = [i for i in numbers(table.game, witness.order) if i != player]
    start, end = sorted(place for _, place in witness._cells)

    def arriving(place: int) -> Prefix:
        return (*others[:place], player, *others[place:])

    first, last = max(start - _PLACES_AROUND, 0), min(end + _PLACES_AROUND, len(others))
    path = [_delay(table, arriving(place), place) for place in range(first, last)]
    # The player just ahead of her steps back into an order that is already on the path.
    places = [place for place in range(len(others)) if place not in (start, start - 1)]
    nearest = sorted(places, key=lambda place: abs(place - start))[:_BRANCHES]
    return path, [_delay(table, arriving(start), place) for place in sorted(nearest)]


def _delay(table: ShareTable, order: Prefix, place: int) -> Delay:
    game, player = table.game, order[place]
    later = (*order[:place], order[place + 1], player, *order[place + 2 :])
    before, after = table.at(order)[place], table.at(later)[place + 1]
    pays = after < before if game.cost else after > before
    start, end = order_text(game, order), order_text(game, later)
    return Delay(start, end, game.players[player], before, after, pays)


@plot
def delays_plot(table: ShareTable, witness: Violation) -> Figure:
    """Draw the delays of the player who gains as a column, and the others' to its right."""
    path, branches = _nearby_delays(table, witness)
    orders = [path[0].earlier, *(delay.later for delay in path)]
    places = {order: (0.0, -float(k)) for k, order in enumerate(orders)}
    for k, delay in enumerate(branches):
        places[delay.later] = 1, places[delay.earlier][1] + (len(branches) - 1) / 2 - k
    heights = [y for _, y in places.values()]
    low, high = min(heights) - 0.4, max(heights) + 0.4
    wrapped = {order: textwrap.fill(order, 18) for order in places}
    lines = max(text.count("\n") for text in wrapped.values())
    right = 1.3 if branches else 0.3
    figure, axes = canvas((2.3 + 0.4 * lines) * (right + 0.4), (0.8 + 0.16 * lines) * (high - low))
    axes.set(xlim=(-0.4, right), ylim=(low, high))
    axes.set_axis_off()
    box = {"boxstyle": "round,pad=0.4", "fc": "#f3f6f9", "ec": PLAIN}
    nodes = {
        order: axes.text(*place, wrapped[order], ha="center", va="center", bbox=box)
        for order, place in places.items()
    }
    for delay in (*path, *branches):
        ends = nodes[delay.earlier].get_bbox_patch(), nodes[delay.later].get_bbox_patch()
        _arrow(axes, delay, places[delay.earlier], places[delay.later], ends)
    return figure


def _arrow(
    axes: Axes, delay: Delay, start: tuple[float, float], end: tuple[float, float], boxes: Any
) -> None:
    colour, weight = (BAD, "bold") if delay.pays else (PLAIN, "normal")
    style = {"arrowstyle": "-|>", "color": colour, "lw": 1 + delay.pays}
    axes.annotate("", end, start, arrowprops=style | {"patchA": boxes[0], "patchB": boxes[1]})
    x, y = ((a + b) / 2 for a, b in zip(start, end, strict=True))
    x, align, gap = (x, "center", "\n") if x else (-0.04, "right", " ")
    text = f"{delay.player}:{gap}{cell_text(delay.before)} \u2192 {cell_text(delay.after)}"
    backing = {"fc": "white", "ec": "none", "pad": 1}
    axes.text(
        x, y, text, ha=align, va="center", color=colour, weight=weight, bbox=backing, zorder=4
    )
