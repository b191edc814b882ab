"""What a given mechanism does: the rows it breaks, and its means."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache

from ..axioms.rows import Row, SharesAt
from ..axioms.wording import breach
from ..budget import Budget
from ..games.game import Game, has_ew, names
from ..mechanisms.table import ShareTable
from ..model.goals import mean_goal
from ..model.system import AxiomSystem
from ..results.witnesses import Violation
from .inspection import inspect_table


def first_broken(rows: Iterable[Row], at: SharesAt, budget: Budget) -> Row | None:
    for row in rows:
        budget.seconds_left()
        if row.broken_by(at):
            return row
    return None


def broken_rows(system: AxiomSystem, table: ShareTable, budget: Budget) -> dict[str, Row]:
    """One for each axiom that fails, by its label."""
    inspection = inspect_table(system, table, budget)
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
