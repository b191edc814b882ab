"""A mechanism's shares as a table, with interchangeable orders on one line."""

from collections.abc import Iterable
from typing import NamedTuple

from ..axioms.rows import Variable
from ..games.game import names, order_text
from ..games.orders import Prefix, coalition_of
from ..mechanisms.rules import Shares
from ..mechanisms.table import ShareTable
from ..rationals import legible
from .document import Document, Marked, Table

_LINES = 40


class Line(NamedTuple):
    """`orders` counts the prefixes that the line stands for; `marked` holds positions."""

    prefix: Prefix
    shares: Shares
    orders: int
    marked: set[int]


def lines(table: ShareTable, marks: Iterable[Variable] = ()) -> list[Line]:
    """One for each orbit of prefixes that are paid alike, else one for each prefix."""
    v = table.game.v
    symmetry = v.symmetry(v.everyone)
    orbits: dict[Prefix, list[Line]] = {}
    stored = {}
    for prefix, shares in table.rows.items():
        stored[prefix] = Line(prefix, shares, table.symmetry.orbit(coalition_of(prefix)), set())
        orbits.setdefault(symmetry.representative(prefix), []).append(stored[prefix])
    for prefix, k in marks:
        prefix = table.symmetry.representative(prefix)
        while prefix and prefix not in stored:
            prefix = prefix[:-1]
        if prefix:
            stored[prefix].marked.add(k)
    found = []
    for first, *others in orbits.values():
        orders = symmetry.orbit(coalition_of(first.prefix))
        complete = first.orders * (1 + len(others)) == orders
        if complete and all(x.shares == first.shares and not x.marked for x in others):
            found.append(first._replace(orders=orders))
        else:
            found += [first, *others]
    return found


def legend(table: ShareTable, shown: list[Line]) -> str:
    game = table.game
    text = "A line holds for later arrivals too, until a longer line replaces it."
    if any(line.orders > 1 for line in shown):
        groups = (", ".join(names(game, c)) for c in game.v.classes(game.v.everyone) if len(c) > 1)
        text += f" 'Orders' counts its copies under swaps among {' and among '.join(groups)}."
    return text


def abridged(every: list[Line], limit: int) -> list[Line]:
    """The marked lines, and the first of the others."""
    return [line for k, line in enumerate(every) if k < limit or line.marked]


def share_table(
    table: ShareTable, marks: Iterable[Variable] = (), beaten: ShareTable | None = None
) -> Document:
    """A long table keeps only the lines that differ from the beaten mechanism's."""
    game, every = table.game, lines(table, marks)
    differing = every
    if beaten and len(every) > _LINES:
        differing = [x for x in every if x.marked or x.shares != beaten.at(x.prefix)] or every
    shown = abridged(differing, _LINES)
    rows = []
    for prefix, shares, orders, marked in shown:
        cells = [""] * len(game.players)
        for k, (i, share) in enumerate(zip(prefix, shares, strict=True)):
            cells[i] = Marked(legible(share)) if k in marked else legible(share)
        rows.append([order_text(game, prefix), str(orders), *cells])
    note = legend(table, shown)
    if len(differing) < len(every):
        note += " Lines that agree with the beaten mechanism are left out."
    if any(cell.startswith("~") for row in rows for cell in row[2:]):
        note += " ~ marks a long fraction, rounded here and exact in --json and saved files."
    if len(shown) < len(every):
        note += f" --output saves all {len(every):,} lines."
    return [Table(["Arrivals", "Orders", *game.players], rows), note]
