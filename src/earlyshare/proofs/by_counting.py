"""Formula axioms on a large 0-1 game, tested at one order for each kind of first win.

Both a formula axiom and a built-in split see no more of an order than that kind (Lemma 17).
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from earlyshare.budget import Budget
from earlyshare.model.model import Model
from earlyshare.model.neighbourhood import (
    ListedPrefixes,
    has_neighbourhoods,
    reduction_near,
    rows_near,
)
from earlyshare.model.system import AxiomSystem
from earlyshare.theory.axioms.formula import FormulaAxiom
from earlyshare.theory.axioms.rows import Axiom, FirstWin
from earlyshare.theory.games.orders import Prefix, Symmetry
from earlyshare.theory.mechanisms.mechanism import EVS, Mechanism

from .counting import FirstWins, count_first_wins, is_large
from .inspection import Inspection
from .problem import Method

_SUSPECTS = 12


class ByCounting(Method):
    """Where EVS breaks a formula axiom, the rows near that order often show that all must."""

    def applies(self) -> bool:
        system = self.problem.assumed
        if self.problem.literal or not formula_axioms(system):
            return False
        return has_neighbourhoods(system) and is_large(self.game)

    def seek_conflict(self) -> None:
        system = self.problem.assumed
        if wins := count_first_wins(self.game.v, self.budget):
            for order in islice(_breaking_orders(formula_axioms(system), EVS, wins), _SUSPECTS):
                rows = rows_near(system, order)
                Model(system, reduction_near(system, order), rows, self.budget).feasible_point()


def formula_axioms(system: AxiomSystem) -> tuple[Axiom, ...]:
    return tuple(axiom for axiom in system.axioms if isinstance(axiom, FormulaAxiom))


def inspect_formulas(
    system: AxiomSystem, mechanism: Mechanism, wins: FirstWins, budget: Budget
) -> Inspection:
    """Inspect a built-in split against the formula axioms alone, in local scope."""
    v, axioms = system.game.v, formula_axioms(system)
    exact = tuple(axiom.with_slack(0) for axiom in axioms)
    orders = tuple(_breaking_orders(exact, mechanism, wins))
    listed = ListedPrefixes(v, Symmetry.none(v.everyone), listed=orders)
    at = mechanism.shares_in(system.game)
    return Inspection(replace(system, axioms=axioms), [listed], at, 1, budget)


def _breaking_orders(
    axioms: tuple[Axiom, ...], mechanism: Mechanism, wins: FirstWins
) -> Iterator[Prefix]:
    """Yield an order of each kind at which the split breaks one of the axioms, shortest first."""
    assert mechanism.by_counts
    for kind in wins.kinds:
        win = FirstWin(mechanism.by_counts(kind.critical, kind.minimal), kind.minimal, kind.arrived)
        if not all(axiom.met_by_orderly_split(win) for axiom in axioms):
            yield wins.example(kind)
