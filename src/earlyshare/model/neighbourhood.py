"""The rows near one first-winning order: those at its marginal player's earlier arrivals."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from ..axioms.core import EFFICIENCY
from ..budget import Budget
from ..games.domain import Domain
from ..games.game import has_ew
from ..games.orders import Prefix, Symmetry, coalition_of
from ..games.valuations import Valuation
from .goals import Goal
from .model import Model
from .reduction import Reduction
from .setting import Setting


@dataclass(frozen=True)
class _Listed(Domain):
    listed: tuple[Prefix, ...] = ()

    def prefixes(self) -> Iterator[tuple[int, Prefix]]:
        return ((coalition_of(prefix), prefix) for prefix in self.listed)


def has_neighbourhoods(setting: Setting) -> bool:
    return has_ew(setting.game) and setting.local and setting.assumes("sf", "oir")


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


def neighbourhood(setting: Setting, order: Prefix, goal: Goal, budget: Budget) -> Model:
    """A relaxation: its bounds hold for the whole model."""
    game = setting.game
    symmetry = Symmetry.none(coalition_of(order))
    reduction = Reduction(setting, symmetry, increments=True, critical=True)
    listed = tuple(prefix for prefix, _ in earlier_arrivals(game.v, order))
    domain = _Listed(game.v, symmetry, listed=listed)
    axioms = [EFFICIENCY, *(axiom for axiom in setting.axioms if axiom.name in ("i4ea", "mos"))]
    near = (
        row
        for axiom in axioms
        for row in axiom.rows(game, domain)
        if all(x[0] in listed for variable, _ in row.terms if (x := reduction(variable)))
    )
    return Model(setting, reduction, chain(near, goal.rows(game)), budget)
