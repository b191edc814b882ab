"""The gain from waiting that no mechanism can avoid in an unsolvable 0-1 game.

Some player can wait until she is the only one needed. Her chain bounds what she gains by it,
whatever the size of the game.
"""

from collections.abc import Iterator
from fractions import Fraction

from earlyshare.budget import Budget
from earlyshare.errors import INEXACT, Undecided
from earlyshare.model.chain import Chain
from earlyshare.model.model import ChainProof
from earlyshare.model.neighbourhood import has_neighbourhoods
from earlyshare.model.system import AxiomSystem
from earlyshare.solvers.exact.solver import Solver
from earlyshare.solvers.program import Constraint, Cost, Program
from earlyshare.storing import Record
from earlyshare.theory.axioms.from_paper import EFFICIENCY, I4EA, SF
from earlyshare.theory.games.critical import Counts, chain_counts
from earlyshare.theory.games.orders import Prefix, members
from earlyshare.theory.games.valuations import Valuation

from .lone_vetoes import lone_vetoes

_solved: dict[Counts, tuple[Fraction, list[Record]]] = {}


def has_waits(system: AxiomSystem) -> bool:
    """Return whether chains apply, and i4ea is imposed with or without slack."""
    return has_neighbourhoods(system) and system.slack_on(I4EA) is not None


def forbidden_wait(system: AxiomSystem, budget: Budget) -> ChainProof | None:
    """Return a wait that gains more than i4ea allows, among as few players as possible."""
    if not has_waits(system):
        return None
    v, allowed = system.game.v, system.imposed(I4EA).slack
    # Weighted games find their smallest unsolvable subgame without listing coalitions.
    smallest = v.unsolvable_subgame()
    if not smallest:
        return None
    first = _prove(v, smallest, _minimal_within(v, smallest), budget)
    if first.gain > allowed:
        return first
    return next((wait for wait in _ever_longer_waits(v, budget) if wait.gain > allowed), None)


def longest_wait(v: Valuation, budget: Budget) -> ChainProof | None:
    """Return the wait that gains most. None if the game is solvable."""
    return max(_ever_longer_waits(v, budget), key=lambda wait: wait.gain, default=None)


def _ever_longer_waits(v: Valuation, budget: Budget) -> Iterator[ChainProof]:
    """Yield waits from ever larger minimal winning coalitions, which gain ever more."""
    return (_prove(v, *found, budget) for found in lone_vetoes(v, budget))


def _minimal_within(v: Valuation, coalition: int) -> int:
    for i in members(coalition):
        if v[coalition ^ 1 << i]:
            coalition ^= 1 << i
    return coalition


def _prove(v: Valuation, coalition: int, winners: int, budget: Budget) -> ChainProof:
    """Bound the gain of a coalition's only veto player, who would win with just `winners`."""
    (waiter,) = v.vetoers(coalition)
    order: Prefix = (*members(winners ^ 1 << waiter), *members(coalition ^ winners), waiter)
    counts = chain_counts(v, order)
    if counts not in _solved:
        _solved[counts] = _least_gain(counts, budget)
    return ChainProof(order, winners, *_solved[counts])


def _least_gain(counts: Counts, budget: Budget) -> tuple[Fraction, list[Record]]:
    """Return the least slack on i4ea that the chain allows, and the rows that prove it."""
    chain = Chain(counts, (None, 0), budget, fair=True)
    slack, final = len(chain.program.caps), len(counts) - 1
    usable: dict[int, Constraint] = {}
    for r, (row, constraint) in enumerate(zip(chain.rows, chain.program.constraints, strict=True)):
        if row.axiom == I4EA.name:
            usable[r] = constraint._replace(terms={**constraint.terms, slack: 1})
        # The sf row speaks of some order of the final step, in which she may not be last.
        elif row.axiom == SF.name or (row.axiom == EFFICIENCY.name and row.step < final):
            usable[r] = constraint
    program = Program([*chain.program.caps, 1], list(usable.values()))
    bound = Solver(program, budget).optimum(Cost({slack: 1})).bound
    if bound.capped:
        raise Undecided(INEXACT)
    numbers = list(usable)
    multipliers = {numbers[r]: times for r, times in bound.multipliers.items()}
    return Fraction(bound.value), chain.records(multipliers)
