"""A mechanism's final shares by order, grouped until they fit on a page."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from matplotlib.figure import Figure

from earlyshare.rationals import Number, decimal, in_full
from earlyshare.theory.games.game import order_text
from earlyshare.theory.mechanisms.table import ShareTable, final_shares
from earlyshare.writing.figures import PLAIN, canvas, plot

_ROWS = 30
_CELL_WIDTH = 7


class Outcome(NamedTuple):
    """One row: the shares by player, and the chance of all the orders that it stands for."""

    order: str
    chance: Fraction
    shares: tuple[Number, ...]


@dataclass(frozen=True)
class HeatMap:
    players: tuple[str, ...]
    rows: list[Outcome]
    caption: str

    @cached_property
    def top(self) -> Number:
        return max(max(row.shares) for row in self.rows)


def heat_map(table: ShareTable) -> HeatMap:
    game, rows = table.game, []
    for chance, orders in table.prefixes.outcomes():
        for order in sorted(orders):
            rows.append(Outcome(order_text(game, order), chance, final_shares(table, order)))
    notes = ["A row shows the final shares, and how likely its orders are."]
    if table.settled:
        notes.append("An order stops where its shares stop changing.")
    if not table.symmetry.trivial:
        notes.append("A row also stands for its copies under swaps of symmetric players.")
    if len(rows) > _ROWS:
        rows = _merged(rows)
        notes.append("Orders that pay alike are one row, named after the first of them.")
    if hidden := rows[_ROWS:]:
        total = percent(sum(row.chance for row in hidden))
        notes.append(f"The {len(hidden):,} least likely rows, {total} in all, are left out.")
    return HeatMap(game.players, rows[:_ROWS], " ".join(notes))


@plot
def shares_plot(heat: HeatMap, title: str) -> Figure:
    figure, axes = canvas(0.6 * len(heat.players), 0.28 * len(heat.rows))
    shades = [[float(Fraction(x, heat.top)) for x in row.shares] for row in heat.rows]
    axes.pcolormesh(shades, cmap="Blues", vmin=0, vmax=2, edgecolors="white")
    for y, row in enumerate(heat.rows):
        for x, share in enumerate(row.shares):
            axes.text(x + 0.5, y + 0.5, cell_text(share), ha="center", va="center", size=8)
    slant = 45 if max(map(len, heat.players)) > 6 else 0
    axes.set_xticks([x + 0.5 for x in range(len(heat.players))], heat.players, rotation=slant)
    labels = [f"{row.order}  ({percent(row.chance)})" for row in heat.rows]
    axes.set_yticks([y + 0.5 for y in range(len(labels))], labels, size=8)
    axes.set_title(title, size=10, weight="bold")
    axes.set_ylabel("order of arrival (chance)", size=9, color=PLAIN)
    axes.xaxis.tick_top()
    axes.invert_yaxis()
    axes.tick_params(length=0)
    axes.set_frame_on(False)
    return figure


def cell_text(share: Number) -> str:
    text = in_full(share)
    return text if len(text) <= _CELL_WIDTH else "~" + decimal(share, 3)


def percent(chance: Number) -> str:
    return decimal(100 * chance, 3) + "%"


def _merged(rows: list[Outcome]) -> list[Outcome]:
    alike: dict[tuple[Number, ...], Outcome] = {}
    for row in rows:
        first = alike.get(row.shares)
        alike[row.shares] = first._replace(chance=first.chance + row.chance) if first else row
    return sorted(alike.values(), key=lambda row: -row.chance)
