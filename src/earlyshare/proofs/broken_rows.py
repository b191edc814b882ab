"""What a given mechanism does: the rows it breaks, the slack it needs, and its means."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from math import lcm

from ..axioms.from_paper import alike_orders, pay_alike
from ..axioms.rows import Axiom, Row, SharesAt
from ..axioms.wording import breach
from ..budget import Budget
from ..games.game import Game, has_ew, names
from ..games.orders import Prefix
from ..mechanisms.rules import Shares
from ..mechanisms.table import ShareTable
from ..model.goals import mean_goal
from ..model.system import AxiomSystem
from ..progress import track
from ..rationals import Number
from ..results.witnesses import Violation

_LONGEST_UNIT = 10**300


class Inspection:
    """Tests one share table against the axioms of a system.

    Shares are counted in a common unit, since whole numbers are many times faster than fractions.
    """

    def __init__(self, system: AxiomSystem, table: ShareTable, budget: Budget) -> None:
        self._system, self._table, self._budget = system, table, budget
        self._unit = _common_denominator(table)
        self._in_units = cache(self._count_in_units)

    def broken_row(self, axiom: Axiom) -> Row | None:
        """The first row that fails, even with the axiom's slack."""
        prefixes = self._system.prefixes_for(axiom, self._table.prefixes)
        self._budget.admit(prefixes.size())
        for row in self._watched(axiom, axiom.rows(self._system.game, prefixes)):
            if row.broken_by(self._in_units, self._unit):
                return row
        return None

    def widest_gap(self, axiom: Axiom) -> tuple[Fraction, Row | None]:
        """The most by which an instance fails without slack, and the shortest such instance.

        Of those that fail by as much, a strict one comes first: that much slack does not mend it.
        """
        game, widest = self._system.game, None
        worst: tuple[Number, bool, int] = (0, False, 0)
        for row in self._watched(axiom, self._candidates(axiom)):
            gap = row.shortfall(self._in_units, self._unit)
            if row.sense == "==" and gap < 0:
                gap = -gap
            if gap > 0 or (gap == 0 and row.sense == ">"):
                count = row.multiplicity(game)
                gap = gap if count == 1 else Fraction(gap, count)
                key = (gap, row.sense == ">", -len(row.prefix))
                if key > worst:
                    worst, widest = key, row
        return Fraction(worst[0], self._unit), widest

    def _candidates(self, axiom: Axiom) -> Iterator[Row]:
        game = self._system.game
        prefixes = self._system.prefixes_for(axiom, self._table.prefixes)
        if axiom.name != "anonymity":
            yield from axiom.instances(game, prefixes)
            return
        # There are too many pairs of orders, but the widest pays some position least and most.
        for orders in alike_orders(game, prefixes):
            for shares in zip(*map(self._in_units, orders), strict=True):
                least, most = shares.index(min(shares)), shares.index(max(shares))
                yield from pay_alike(orders[most], orders[least])

    def _watched(self, axiom: Axiom, rows: Iterable[Row]) -> Iterator[Row]:
        for row in track(f"Testing {axiom.label}", rows):
            self._budget.seconds_left()
            yield row

    def _count_in_units(self, prefix: Prefix) -> Shares:
        shares, unit = self._table.at(prefix), self._unit
        if unit == 1:
            return shares
        return tuple([x.numerator * (unit // x.denominator) for x in shares])


def _common_denominator(table: ShareTable) -> int:
    """1 if it would be too long to be of use."""
    unit = 1
    for denominator in {x.denominator for shares in table.rows.values() for x in shares}:
        unit = lcm(unit, denominator)
        if unit > _LONGEST_UNIT:
            return 1
    return unit


def first_broken(rows: Iterable[Row], at: SharesAt, budget: Budget) -> Row | None:
    for row in rows:
        budget.seconds_left()
        if row.broken_by(at):
            return row
    return None


def broken_row(system: AxiomSystem, axiom: Axiom, table: ShareTable, budget: Budget) -> Row | None:
    return Inspection(system, table, budget).broken_row(axiom)


def broken_rows(system: AxiomSystem, table: ShareTable, budget: Budget) -> dict[str, Row]:
    """One for each axiom that fails, by its label."""
    inspection = Inspection(system, table, budget)
    rows = {axiom.label: inspection.broken_row(axiom) for axiom in system.axioms}
    return {label: row for label, row in rows.items() if row}


def violation(game: Game, row: Row, at: SharesAt) -> Violation:
    order, players = names(game, row.prefix), names(game, row.players)
    cells = tuple(variable for variable, _ in row.terms)
    gap = abs(Fraction(row.shortfall(at), row.multiplicity(game)))
    axiom = row.axiom.removesuffix("-step")
    return Violation(axiom, order, players, gap, breach(game, row, at), cells)


def mean(objective: str, table: ShareTable) -> Fraction:
    return mean_goal(objective, table.game, table.prefixes).value(table.game, cache(table.at))


def means(table: ShareTable) -> dict[str, Fraction]:
    return {name: mean(name, table) for name in objectives(table.game)}


def objectives(game: Game) -> tuple[str, ...]:
    return ("ew", "sd") if has_ew(game) else ("sd",)
