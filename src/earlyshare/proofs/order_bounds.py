"""Bounds at single orders, each solved once for all the orders of the same pattern.

The rows near an order depend only on how many players are critical at each of its marginal
player's earlier arrivals. So a proof is kept by those counts, and moved from order to order.
"""

from typing import NamedTuple

from ..axioms.rows import Row
from ..budget import Budget
from ..certificates.records import ProofList, proof_record
from ..games.orders import Prefix
from ..mechanisms.rules import Shares
from ..model.goals import order_goal, squares_goal
from ..model.model import Proof
from ..model.neighbourhood import earlier_arrivals, neighbourhood
from ..model.system import AxiomSystem
from ..rationals import Number

Chain = list[tuple[Prefix, tuple[int, ...]]]


class _Pattern(NamedTuple):
    proof: Proof
    chain: Chain


class Patterns:
    """Each method takes a first-winning order, and returns the number of a proof in `proofs`."""

    def __init__(self, system: AxiomSystem, proofs: ProofList, budget: Budget) -> None:
        self._system, self._proofs, self._budget = system, proofs, budget
        self._solved: dict[object, _Pattern | None] = {}
        self._written: dict[object, int | None] = {}
        self._chain: Chain = [((), ())]

    def ew(self, order: Prefix, value: Number) -> int | None:
        """That EW is at most the value."""
        return self._number(order, value, ())

    def squares(self, order: Prefix, shares: Shares) -> int | None:
        """That no shares have a smaller sum of squares. These pay only critical players."""
        return self._number(order, 0, shares)

    def _number(self, order: Prefix, value: Number, shares: Shares) -> int | None:
        if self._chain[0][0] != order:
            self._chain = list(earlier_arrivals(self._system.game.v, order))
        key = (tuple([critical for _, critical in self._chain]), value, shares)
        if key not in self._written:
            counts = tuple([len(critical) for _, critical in self._chain])
            paid = shares and tuple([shares[k] for k in self._chain[0][1]])
            if (counts, value, paid) not in self._solved:
                self._solved[counts, value, paid] = self._solve(order, value, shares)
            pattern = self._solved[counts, value, paid]
            self._written[key] = self._write(pattern, order) if pattern else None
        return self._written[key]

    def _solve(self, order: Prefix, value: Number, shares: Shares) -> _Pattern | None:
        goal = squares_goal([order]) if shares else order_goal("ew", self._system.game, order)
        model = neighbourhood(self._system, order, goal, self._budget)
        if shares:
            unpaid = (0,) * len(order)
            target = sum(share * share for share in shares)
            proof = model.prove(goal, target, lambda p: shares if p == order else unpaid)
        else:
            proof = model.prove(goal, value)
        return _Pattern(proof, self._chain) if proof else None

    def _write(self, pattern: _Pattern, order: Prefix) -> int:
        steps = []
        for row, times in pattern.proof.steps:
            depth = len(pattern.chain[0][0]) - len(row.prefix)
            (_, was), (prefix, now) = pattern.chain[depth], self._chain[depth]
            players = tuple([prefix[now[was.index(row.prefix.index(i))]] for i in row.players])
            steps.append((Row(row.axiom, prefix, players, ()), times))
        moved = Proof(steps, pattern.proof.reduction, pattern.proof.capped)
        return self._proofs.add(proof_record(self._system.game, moved, order))
