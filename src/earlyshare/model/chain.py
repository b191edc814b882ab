"""The chain model: what the axioms demand along one marginal player's earlier arrivals.

Under sf and oir only the critical players of a 0-1 game are paid. Each step of the chain has one
variable for each of them, by rank, and the marginal player is last. So the model depends only on
how many they are at each step, and not on the game.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate, combinations
from typing import NamedTuple

from earlyshare.budget import Budget
from earlyshare.rationals import Number
from earlyshare.solvers.exact.solver import Solver
from earlyshare.solvers.program import Constraint, Program, Vector
from earlyshare.storing import Record
from earlyshare.theory.axioms.from_paper import EFFICIENCY, I4EA, MOS, SF
from earlyshare.theory.axioms.paper_objectives import EW
from earlyshare.theory.games.critical import Counts

Slacks = tuple[Number | None, Number | None]
"""The slack on mos and on i4ea, the axioms with rows here. None is for one that is not imposed."""


class ChainRow(NamedTuple):
    """A row as a certificate names it. Steps count from 0, and ranks from 1."""

    axiom: str
    step: int
    ranks: tuple[int, ...] = ()
    other: int | None = None

    def record(self, times: Number) -> Record:
        record: Record = {"axiom": self.axiom, "step": self.step}
        if self.ranks:
            record["ranks"] = list(self.ranks)
        if self.other is not None:
            record["other"] = self.other
        return record | {"times": str(times)}


class Chain:
    """A program whose constraint r is `rows[r]`. Its last variable, `floor`, stands for EW.

    `fair` adds the sf row at the final step. That row speaks of some order of the coalition, not
    of this one, so it serves only to show that no mechanism exists, and never with a mos row at
    that step. A bound that is `capped` is no proof here.
    """

    def __init__(self, counts: Counts, slacks: Slacks, budget: Budget, fair: bool = False) -> None:
        self.counts = counts
        *self._starts, self.floor = accumulate(counts, initial=0)
        found = [*self._efficiency(), *self._ew()]
        mos_slack, i4ea_slack = slacks
        if mos_slack is not None:
            found += self._mos(mos_slack)
        if i4ea_slack is not None:
            found += self._i4ea(i4ea_slack)
        if fair:
            found.append(self._sf())
        self.rows = [row for row, _ in found]
        self.program = Program([1] * (self.floor + 1), [constraint for _, constraint in found])
        self.solver = Solver(self.program, budget)

    def share(self, step: int, rank: int) -> int:
        """Return the number of a share's variable."""
        return self._starts[step] + rank - 1

    def records(self, multipliers: Vector) -> list[Record]:
        """Return the rows with these dual multipliers, as a certificate lists them."""
        return [self.rows[r].record(times) for r, times in sorted(multipliers.items())]

    def _marginal(self, step: int) -> int:
        return self.share(step, self.counts[step])

    def _efficiency(self) -> Iterator[tuple[ChainRow, Constraint]]:
        for step, count in enumerate(self.counts):
            shares = {self.share(step, rank): 1 for rank in range(1, count + 1)}
            yield ChainRow(EFFICIENCY.name, step), Constraint(shares, "==", 1)

    def _ew(self) -> Iterator[tuple[ChainRow, Constraint]]:
        for rank in range(1, self.counts[0] + 1):
            yield ChainRow(EW.name, 0, (rank,)), _no_less(self.share(0, rank), self.floor, 0)

    def _mos(self, slack: Number) -> Iterator[tuple[ChainRow, Constraint]]:
        for step, count in enumerate(self.counts):
            for early, late in combinations(range(1, count + 1), 2):
                if slack or late == early + 1:
                    row = _no_less(self.share(step, early), self.share(step, late), slack)
                    yield ChainRow(MOS.name, step, (early, late)), row

    def _i4ea(self, slack: Number) -> Iterator[tuple[ChainRow, Constraint]]:
        for step, other in combinations(range(len(self.counts)), 2):
            row = _no_less(self._marginal(other), self._marginal(step), slack)
            yield ChainRow(I4EA.name, step, other=other), row

    def _sf(self) -> tuple[ChainRow, Constraint]:
        final = len(self.counts) - 1
        shapley = Fraction(1, self.counts[final])
        return ChainRow(SF.name, final), Constraint({self._marginal(final): -1}, ">=", -shapley)


def _no_less(greater: int, smaller: int, slack: Number) -> Constraint:
    return Constraint({greater: 1, smaller: -1}, ">=", -slack)
