"""A mechanism's shares as a table, with interchangeable orders on one line."""

from collections.abc import Iterable
from typing import NamedTuple

from earlyshare.rationals import Number, legible
from earlyshare.theory.axioms.rows import Variable
from earlyshare.theory.games.game import names, order_text
from earlyshare.theory.games.orders import Prefix, coalition_of
from earlyshare.theory.mechanisms.rules import Shares
from earlyshare.theory.mechanisms.table import ShareTable, final_shares

from .document import Document, Marked, Table

_WHOLE, _SAMPLE = 40, 10
"""The most lines of a table that is shown whole, and the lines shown of a longer one."""


class Line(NamedTuple):
    """`orders` counts the prefixes that the line stands for; `marked` holds positions."""

    prefix: Prefix
    shares: Shares
    orders: int
    marked: set[int]


def share_table(
    table: ShareTable, marks: Iterable[Variable] = (), beaten: ShareTable | None = None
) -> Document:
    """Return the whole table or, if it is long, each player's range and a few telling lines."""
    every = _lines(table, marks)
    if len(every) <= _WHOLE:
        return _listing(table, every)
    sample, chosen = _sample(every, beaten)
    return [
        f"The table has {len(every):,} lines, and --json gives them all. Over all orders:",
        _ranges(table),
        f"{len(sample)} of the lines{chosen}:",
        *_listing(table, sample),
    ]


def _sample(every: list[Line], beaten: ShareTable | None) -> tuple[list[Line], str]:
    """Return some lines, and the words that say how they were chosen."""
    marked = [line for line in every if line.marked]
    if beaten:
        differing = [x for x in every if not x.marked and x.shares != beaten.at(x.prefix)]
        if marked or differing:
            return [*marked, *differing][:_SAMPLE], " that tell it from the beaten mechanism"
    if marked:
        return marked[:_SAMPLE], " that the witness uses"
    return sorted(every, key=lambda line: line.prefix)[:_SAMPLE], ""


def _listing(table: ShareTable, shown: list[Line]) -> Document:
    game, rows = table.game, []
    for prefix, shares, orders, marked in shown:
        cells = [""] * len(game.players)
        for k, (i, share) in enumerate(zip(prefix, shares, strict=True)):
            cells[i] = Marked(legible(share)) if k in marked else legible(share)
        rows.append([order_text(game, prefix), str(orders), *cells])
    note = "A line holds for later arrivals too, until a longer line replaces it."
    if any(line.orders > 1 for line in shown):
        groups = (", ".join(names(game, c)) for c in game.v.classes(game.v.everyone) if len(c) > 1)
        note += f" 'Orders' counts its copies under swaps among {' and among '.join(groups)}."
    if any(cell.startswith("~") for row in rows for cell in row[2:]):
        note += " ~ marks a long fraction, rounded here and exact in --json and saved files."
    return [Table(["Arrivals", "Orders", *game.players], rows), note]


def _lines(table: ShareTable, marks: Iterable[Variable]) -> list[Line]:
    """Return one for each orbit of prefixes that are paid alike, else one for each prefix."""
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


def _ranges(table: ShareTable) -> Table:
    """Return each player's least and greatest final share over all the orders."""
    game, classes = table.game, table.symmetry.classes
    # One stored order stands for others, in which a player has the share of any in her class.
    seen: list[set[Number]] = [set() for _ in classes]
    for _, orders in table.prefixes.outcomes():
        for order in orders:
            paid = final_shares(table, order)
            for group, shares in zip(classes, seen, strict=True):
                shares.update(paid[i] for i in group)
    rows = [
        [", ".join(names(game, group)), legible(min(shares)), legible(max(shares))]
        for group, shares in zip(classes, seen, strict=True)
    ]
    return Table(["Player", "Least final share", "Greatest"], rows)
