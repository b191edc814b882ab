"""One mechanism against the axioms: which rows it breaks, and by how much at most."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache, partial
from math import lcm

from earlyshare.budget import Budget
from earlyshare.model.blocks import blocks_apply, find_blocks
from earlyshare.model.system import AxiomSystem
from earlyshare.progress import track
from earlyshare.rationals import Number
from earlyshare.theory.axioms.rows import Axiom, Row, RowsOf, SharesAt
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.orders import Prefix
from earlyshare.theory.games.prefixes import PrefixSet
from earlyshare.theory.mechanisms.mechanism import Mechanism
from earlyshare.theory.mechanisms.rules import Shares
from earlyshare.theory.mechanisms.table import ShareTable

from .counting import refuse_hopeless_blocks
from .problem import BrokenRow, Problem

_LONGEST_UNIT = 10**300


class Inspection:
    """A test of one mechanism, whose shares `at` gives. The prefixes in `parts` stand for all.

    Shares are counted in 1/`unit`, since whole numbers are many times faster than fractions.
    """

    def __init__(
        self, system: AxiomSystem, parts: list[PrefixSet], at: SharesAt, unit: int, budget: Budget
    ) -> None:
        self._system, self._parts, self._budget = system, parts, budget
        self._at, self._unit = at, unit
        self._in_units = cache(self._count_in_units)

    def broken_row(self, axiom: Axiom) -> Row | None:
        """Return the first row that fails, even with the axiom's slack."""
        rows = self._rows(axiom, axiom.rows)
        return next((row for row in rows if row.broken_by(self._in_units, self._unit)), None)

    def widest_gap(self, axiom: Axiom) -> tuple[Fraction, Row | None]:
        """Return the most by which an instance fails without slack, and the shortest that does."""
        worst: tuple[Number, int] = (0, 0)
        widest = None
        for row in self._rows(axiom, partial(self._candidates, axiom)):
            gap = row.shortfall(self._in_units, self._unit)
            if row.sense == "==" and gap < 0:
                gap = -gap
            if gap > 0:
                gap = gap if row.multiplicity == 1 else Fraction(gap, row.multiplicity)
                if (rank := (gap, -len(row.prefix))) > worst:
                    worst, widest = rank, row
        return Fraction(worst[0], self._unit), widest

    def audit(self) -> tuple[dict[str, BrokenRow], dict[str, Fraction]]:
        """Return, by axiom, the row that is broken most, and the least slack that would do."""
        broken, slack = {}, {}
        for axiom in self._system.axioms:
            first = self.broken_row(axiom)
            needs_slack = first or axiom.slack
            slack[axiom.name], widest = (
                self.widest_gap(axiom) if needs_slack else (Fraction(), None)
            )
            if first:
                # A strict row may fail with no gap, and is then not the widest.
                loosened = axiom.loosened(self._system.game, widest) if widest else []
                rows = [first, *(row for row in loosened if row.broken_by(self._at))]
                broken[axiom.name] = BrokenRow(max(rows, key=self._gap), self._at)
        return broken, slack

    def _gap(self, row: Row) -> Fraction:
        return row.gap(self._at)

    def _candidates(self, axiom: Axiom, game: Game, prefixes: PrefixSet) -> Iterator[Row]:
        if axiom.widest_instances:
            return axiom.widest_instances(game, prefixes, self._in_units)
        return axiom.instances(game, prefixes)

    def _rows(self, axiom: Axiom, rows_of: RowsOf) -> Iterator[Row]:
        needed = (self._system.prefixes_for(axiom, part) for part in self._parts)
        rows = (row for prefixes in needed for row in rows_of(self._system.game, prefixes))
        for row in track(f"Testing {axiom.label}", rows):
            self._budget.seconds_left()
            yield row

    def _count_in_units(self, prefix: Prefix) -> Shares:
        shares, unit = self._at(prefix), self._unit
        if unit == 1:
            return shares
        return tuple([x.numerator * (unit // x.denominator) for x in shares])


def first_broken(rows: Iterable[Row], at: SharesAt, budget: Budget) -> Row | None:
    for row in rows:
        budget.seconds_left()
        if row.broken_by(at):
            return row
    return None


def fits_a_table(problem: Problem) -> bool:
    """Return whether a split is within the size limit when it is written out for the whole game."""
    v = problem.game.v
    prefixes = PrefixSet(v, v.symmetry(v.everyone), settled=True)
    return problem.system.size(prefixes) <= problem.budget.max_size


def inspect_table(system: AxiomSystem, table: ShareTable, budget: Budget) -> Inspection:
    budget.admit(system.size(table.prefixes))
    unit = _common_denominator(table.rows.values(), budget)
    return Inspection(system, [table.prefixes], table.at, unit, budget)


def inspect_rule(system: AxiomSystem, mechanism: Mechanism, budget: Budget) -> Inspection:
    """Inspect a mechanism, by blocks if it can be, as those reach games too large for a table."""
    if not (system.builtin and blocks_apply(system, mechanism)):
        return inspect_table(system, mechanism.tabulate(system.game, budget), budget)
    refuse_hopeless_blocks(system.game.v, budget)
    parts = [block.prefixes for block in find_blocks(system.game.v)]
    budget.admit(sum(part.count(part.symmetry.coalition) for part in parts))
    return inspect_parts(system, parts, mechanism.shares_in(system.game), budget)


def inspect_parts(
    system: AxiomSystem, parts: list[PrefixSet], at: SharesAt, budget: Budget
) -> Inspection:
    unit = _common_denominator((at(order) for part in parts for _, order in part), budget)
    return Inspection(system, parts, at, unit, budget)


def _common_denominator(rows: Iterable[Shares], budget: Budget) -> int:
    """Return the shares' common denominator, or 1 if it would be too long to be of use."""
    unit = 1
    for shares in rows:
        budget.seconds_left()
        unit = lcm(unit, *[x.denominator for x in shares])
        if unit > _LONGEST_UNIT:
            return 1
    return unit
