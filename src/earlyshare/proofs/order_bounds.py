"""Bounds at single orders, from the rows near them, whoever wrote those.

A proof names players by their places, so orders with the same neighbourhood share it. And
neighbourhoods that differ only in where the idle players stand are one LP, solved once.
"""

from collections.abc import Hashable

from earlyshare.budget import Budget
from earlyshare.model.goals import Goal, order_goal, squares_goal
from earlyshare.model.model import Model
from earlyshare.model.neighbourhood import neighbourhood, neighbourhood_key
from earlyshare.model.system import AxiomSystem
from earlyshare.proofs.certificates.records import ProofList, proof_record
from earlyshare.rationals import Number
from earlyshare.solvers.program import Bound, Cost
from earlyshare.theory.axioms.paper_objectives import EW
from earlyshare.theory.games.orders import Prefix
from earlyshare.theory.mechanisms.rules import Shares


class OrderBounds:
    """Each method takes a first-winning order, and returns the number of a proof in `proofs`."""

    def __init__(self, system: AxiomSystem, proofs: ProofList, budget: Budget) -> None:
        self._system, self._proofs, self._budget = system, proofs, budget
        self._keys: dict[Prefix, Hashable] = {}
        self._models: dict[Hashable, tuple[Prefix, Model]] = {}
        self._written: dict[Hashable, int | None] = {}
        self._solved: dict[Hashable, Bound | None] = {}

    def ew(self, order: Prefix, value: Number) -> int | None:
        """Prove that EW is at most the value."""
        order, model = self._twin(order)
        if (key := (order, value)) not in self._written:
            cost = model.cost(self._ew_goal(order))
            self._written[key] = self._write(order, model, self._solve(model, cost, -value, None))
        return self._written[key]

    def squares(self, order: Prefix, shares: Shares) -> int | None:
        """Prove that no shares have a smaller sum of squares. These pay only critical players."""
        order, model = self._twin(order)
        if (key := (order, shares)) not in self._written:
            cost, unpaid = model.cost(squares_goal([order])), (0,) * len(order)
            point = model.point(lambda prefix: shares if prefix == order else unpaid)
            bound = self._solve(model, cost, cost.at(point), cost.tangent(point))
            self._written[key] = self._write(order, model, bound)
        return self._written[key]

    def _twin(self, order: Prefix) -> tuple[Prefix, Model]:
        """Return the first order met with the same neighbourhood, and its model."""
        if order not in self._keys:
            self._keys[order] = neighbourhood_key(self._system, order)
        if (key := self._keys[order]) not in self._models:
            model = neighbourhood(self._system, order, self._ew_goal(order), self._budget)
            self._models[key] = order, model
        return self._models[key]

    def _ew_goal(self, order: Prefix) -> Goal:
        return order_goal(EW, self._system.game, order)

    def _solve(
        self, model: Model, cost: Cost, target: Number, tangent: Cost | None
    ) -> Bound | None:
        constraints = model.solver.program.constraints
        rows = tuple([(*row.terms.items(), row.sense, row.rhs) for row in constraints])
        key = (rows, tuple((tangent or cost).linear.items()), target)
        if key not in self._solved:
            self._solved[key] = model.solver.prove(cost, target, tangent)
        return self._solved[key]

    def _write(self, order: Prefix, model: Model, bound: Bound | None) -> int | None:
        if bound is None:
            return None
        return self._proofs.add(proof_record(self._system.game, model.proof(bound), order))
