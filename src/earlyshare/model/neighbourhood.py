"""The rows near one first-winning order: those at its marginal player's earlier arrivals."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from ..axioms.from_paper import EFFICIENCY
from ..budget import Budget
from ..games.game import has_ew
from ..games.orders import Prefix, Symmetry, coalition_of
from ..games.prefixes import PrefixSet
from ..games.valuations import Valuation
from .goals import Goal
from .model import Model
from .reduction import Reduction
from .system import AxiomSystem


@dataclass(frozen=True)
class _Listed(PrefixSet):
    listed: tuple[Prefix, ...] = ()

    def __iter__(self) -> Iterator[tuple[int, Prefix]]:
        return ((coalition_of(prefix), prefix) for prefix in self.listed)


def has_neighbourhoods(system: AxiomSystem) -> bool:
    return has_ew(system.game) and system.local and system.assumes("sf", "oir")


def earlier_arrivals(v: Valuation, order: Prefix) -> Iterator[tuple[Prefix, tuple[int, ...]]]:
    """The order, then each in which its last player comes sooner and still completes a win.

    Each comes with its critical positions.
    """
    coalition = coalition_of(order)
    while v[coalition]:
        yield order, tuple([k for k, i in enumerate(order) if not v[coalition ^ 1 << i]])
        if len(order) == 1:
            return
        coalition ^= 1 << order[-2]
        order = (*order[:-2], order[-1])


def neighbourhood(system: AxiomSystem, order: Prefix, goal: Goal, budget: Budget) -> Model:
    """A relaxation: its bounds hold for the whole model."""
    game = system.game
    symmetry = Symmetry.none(coalition_of(order))
    reduction = Reduction(system, symmetry, increments=True, critical=True)
    listed = tuple(prefix for prefix, _ in earlier_arrivals(game.v, order))
    prefixes = _Listed(game.v, symmetry, listed=listed)
    axioms = [EFFICIENCY, *(axiom for axiom in system.axioms if axiom.name in ("i4ea", "mos"))]
    near = (
        row
        for axiom in axioms
        for row in axiom.rows(game, prefixes)
        if all(x[0] in listed for variable, _ in row.terms if (x := reduction(variable)))
    )
    return Model(system, reduction, chain(near, goal.rows(game)), budget)
