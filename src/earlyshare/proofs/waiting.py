"""The gain from waiting that no mechanism can avoid in an unsolvable 0-1 game.

Some player can wait until she is the only one needed. Her chain bounds what she gains by it,
whatever the size of the game.
"""

from fractions import Fraction

from ..budget import Budget
from ..errors import INEXACT, Undecided
from ..files.structured import Record
from ..games.critical import Counts, chain_counts
from ..games.game import has_ew
from ..games.orders import Prefix, members
from ..games.valuations import Valuation
from ..model.chain import Chain
from ..model.model import ChainProof
from ..model.system import AxiomSystem
from ..solvers.program import Constraint, Cost, Program
from ..solvers.solver import Solver

_solved: dict[Counts, tuple[Fraction, list[Record]]] = {}


def has_waits(system: AxiomSystem) -> bool:
    """Whether chains apply, and i4ea is imposed with or without slack."""
    chains = has_ew(system.game) and system.local and system.assumes("sf", "oir")
    return chains and system.slack_on("i4ea") is not None


def smallest_wait(v: Valuation, budget: Budget) -> ChainProof | None:
    """A wait within as few players as possible. None if the game is solvable."""
    coalition = v.unsolvable_subgame()
    if not coalition:
        return None
    winners = coalition
    for i in members(coalition):
        if v[winners ^ 1 << i]:
            winners ^= 1 << i
    return _prove(v, coalition, winners, budget)


def longest_wait(v: Valuation, budget: Budget) -> ChainProof | None:
    """The wait from the largest minimal winning coalition, where she is paid least."""
    symmetry = v.symmetry(v.everyone)
    largest_within: dict[int, int] = {}
    best, most = 0, 1
    for coalition in filter(v.__getitem__, symmetry.coalitions):
        budget.seconds_left()
        smaller = (coalition ^ 1 << i for i in symmetry.newcomers(coalition))
        found = (largest_within[s] for s in smaller if v[s])
        winners = largest_within[coalition] = max(found, key=int.bit_count, default=coalition)
        if winners.bit_count() > most and len(v.vetoers(coalition)) == 1:
            best, most = coalition, winners.bit_count()
    return _prove(v, best, largest_within[best], budget) if best else None


def _prove(v: Valuation, coalition: int, winners: int, budget: Budget) -> ChainProof:
    """`winners` is minimal winning within a coalition that needs only one of its players."""
    (waiter,) = v.vetoers(coalition)
    order: Prefix = (*members(winners ^ 1 << waiter), *members(coalition ^ winners), waiter)
    counts = chain_counts(v, order)
    if counts not in _solved:
        _solved[counts] = _least_gain(counts, budget)
    return ChainProof(order, winners, *_solved[counts])


def _least_gain(counts: Counts, budget: Budget) -> tuple[Fraction, list[Record]]:
    """The least slack on i4ea that the chain allows, and the rows that prove it."""
    chain = Chain(counts, {"i4ea": 0}, budget, fair=True)
    slack, final = len(chain.program.caps), len(counts) - 1
    usable: dict[int, Constraint] = {}
    for r, (row, constraint) in enumerate(zip(chain.rows, chain.program.constraints, strict=True)):
        if row.axiom == "i4ea":
            usable[r] = constraint._replace(terms={**constraint.terms, slack: 1})
        # The sf row speaks of some order of the final step, in which she may not be last.
        elif row.axiom == "sf" or (row.axiom == "efficiency" and row.step < final):
            usable[r] = constraint
    program = Program([*chain.program.caps, 1], list(usable.values()))
    bound = Solver(program, budget).optimum(Cost({slack: 1})).bound
    if bound.capped:
        raise Undecided(INEXACT)
    numbers = list(usable)
    multipliers = {numbers[r]: times for r, times in bound.multipliers.items()}
    return Fraction(bound.value), chain.records(multipliers)
