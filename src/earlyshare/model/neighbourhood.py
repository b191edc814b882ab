"""The rows near one first-winning order: those at its marginal player's earlier arrivals."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from itertools import chain, pairwise

from earlyshare.budget import Budget
from earlyshare.theory.axioms.from_paper import EFFICIENCY, OIR, SF
from earlyshare.theory.axioms.rows import Row
from earlyshare.theory.games.critical import earlier_arrivals
from earlyshare.theory.games.game import has_ew
from earlyshare.theory.games.orders import Prefix, Symmetry, coalition_of
from earlyshare.theory.games.prefixes import PrefixSet

from .goals import Goal
from .model import Model
from .reduction import Reduction
from .system import AxiomSystem


@dataclass(frozen=True)
class ListedPrefixes(PrefixSet):
    """Just these prefixes, for the axioms whose rows stand at one prefix each."""

    listed: tuple[Prefix, ...] = ()

    def __iter__(self) -> Iterator[tuple[int, Prefix]]:
        return ((coalition_of(prefix), prefix) for prefix in self.listed)


def has_neighbourhoods(system: AxiomSystem) -> bool:
    """Return whether a first win pays only critical players, as chains and blocks need."""
    game = system.game
    return has_ew(game) and game.v.uniform and system.local and system.assumes(SF, OIR)


def neighbourhood(system: AxiomSystem, order: Prefix, goal: Goal, budget: Budget) -> Model:
    """Build the model of the rows near an order. Its bounds hold for the whole model."""
    rows = chain(rows_near(system, order), goal.rows(system.game))
    return Model(system, reduction_near(system, order), rows, budget)


def reduction_near(system: AxiomSystem, order: Prefix) -> Reduction:
    return Reduction(system, Symmetry.none(coalition_of(order)), increments=True, critical=True)


def rows_near(system: AxiomSystem, order: Prefix) -> Iterator[Row]:
    game, symmetry = system.game, Symmetry.none(coalition_of(order))
    arrivals = tuple(earlier_arrivals(game.v, order))
    prefixes = ListedPrefixes(game.v, symmetry, listed=arrivals)
    axioms = [axiom for axiom in (EFFICIENCY, *system.axioms) if axiom.by_critical_places]
    builtin = (row for axiom in axioms for row in axiom.rows(game, prefixes))
    compared = _compared(arrivals)
    written = (row for a in system.user_defined for p in compared for row in a.rows_at(game, p))
    return (row for row in chain(builtin, written) if _stays_near(row, arrivals))


def neighbourhood_key(system: AxiomSystem, order: Prefix) -> Hashable:
    """Return a key that two orders share only if their neighbourhoods agree place by place."""
    game, v = system.game, system.game.v
    arrivals = tuple(earlier_arrivals(v, order))
    critical = [frozenset(map(p.index, v.vetoers(coalition_of(p)))) for p in arrivals]
    written = [id(a.placed(game, p)) for a in system.user_defined for p in _compared(arrivals)]
    return *critical, *written


def _compared(arrivals: tuple[Prefix, ...]) -> list[Prefix]:
    """Return the orders at which a row that compares two of the arrivals may stand.

    That is the later arrival, or the earlier one with the passed player behind her.
    """
    passed = [(*sooner, later[-2]) for later, sooner in pairwise(arrivals)]
    return [*arrivals, *passed]


def _stays_near(row: Row, arrivals: tuple[Prefix, ...]) -> bool:
    """Return whether each of a row's shares is one of the arrivals', or is 0 before any win."""
    waiting = arrivals[0][:-1]
    return all(
        prefix == waiting[: len(prefix)] or any(prefix[: len(p)] == p for p in arrivals)
        for (prefix, _), _ in row.terms
    )
