"""One mechanism against all that satisfy the axioms, on a whole game."""

from fractions import Fraction
from functools import cache, cached_property

from ..budget import Budget
from ..certificates.records import ProofList, goal_record, mechanism_record, proof_record
from ..errors import INEXACT, LimitError, Undecided
from ..files.structured import Record
from ..games.critical import critical_positions, first_winning
from ..games.game import names, numbers
from ..games.orders import Prefix, Symmetry
from ..games.prefixes import PrefixSet
from ..mechanisms.mechanism import Mechanism
from ..mechanisms.table import table_record
from ..model.goals import Goal, floor_rows, least_critical_share, order_goal
from ..model.model import Model, Proof
from ..model.neighbourhood import has_neighbourhoods
from ..model.reduction import Reduction
from ..model.solution import Solution, pose, reduction_for
from ..model.system import AxiomSystem
from ..rationals import Number
from ..results.witnesses import Defeat
from .broken_rows import mean
from .order_bounds import OrderBounds


class Contest:
    """Once `defeat` has found none for an objective, `best_claim` holds the proofs."""

    def __init__(self, system: AxiomSystem, mechanism: Mechanism, budget: Budget) -> None:
        self._system, self._budget, self._game = system, budget, system.game
        self.table = mechanism.tabulate(system.game, budget)
        self.record = mechanism_record(mechanism, self.table)
        self._at = cache(self.table.at)
        self._proofs = ProofList()
        self._proved: Record = {}
        self._ew_model = cache(self._build_ew_model)
        self.mean = cache(lambda objective: mean(objective, self.table))

    def defeat(self, objective: str, widest: bool = False) -> Defeat | None:
        """`widest` asks for the order at which EW is beaten by most, not just for some order."""
        return self._ew_defeat(widest) if objective == "ew" else self._sd_defeat()

    def defeats(self, objectives: tuple[str, ...]) -> tuple[Defeat, ...]:
        """One for each objective that has one, SD first. A first one stands if the next is hard."""
        found: list[Defeat] = []
        for objective in reversed(objectives):
            try:
                if defeat := self.defeat(objective):
                    found.append(defeat)
            except (LimitError, Undecided):
                if not found:
                    raise
        return tuple(found)

    def best_claim(self, objectives: tuple[str, ...], feasible: bool) -> Record:
        means = {name: str(self.mean(name)) for name in objectives}
        claim = {"kind": "best", "mechanism": self.record, "feasible": feasible, "means": means}
        return claim | self._proved

    def beaten_claim(self, defeat: Defeat) -> Record:
        goal = Goal(defeat.objective, False, numbers(self._game, defeat.order or ()))
        return {
            "kind": "beaten",
            "objective": goal_record(self._game, goal),
            "value": str(defeat.value),
            "rival_value": str(defeat.rival_value),
            "mechanism": self.record,
            "rival": table_record(defeat.rival),
        }

    def _sd_defeat(self) -> Defeat | None:
        reduction = reduction_for(self._system, "sd", ())
        model, goal = pose(self._system, "sd", (), reduction, self._budget)
        outcome = self._challenge(model, goal, self.mean("sd"))
        if isinstance(outcome, Solution):
            return self._defeat(outcome, self.mean("sd"))
        self._proved["sd"] = proof_record(self._game, outcome)
        return None

    def _ew_defeat(self, widest: bool) -> Defeat | None:
        game, entries, worst = self._game, [], None
        near = OrderBounds(self._system, self._proofs, self._budget)
        gap: Number = 0
        for order in self._orders:
            self._budget.seconds_left()
            value, number = least_critical_share(game, order, self._at), None
            if has_neighbourhoods(self._system):
                number = near.ew(first_winning(game.v, order), value + gap)
            if number is None:
                outcome = self._challenge_ew(order, value + gap, widest)
                if isinstance(outcome, Proof):
                    number = self._proofs.add(proof_record(game, outcome))
                else:
                    worst, gap = (outcome, value), outcome.value - value
                    if not widest:
                        break
            entries.append({"order": list(names(game, order)), "ew": number})
        if worst:
            return self._defeat(*worst)
        self._proved |= {"proofs": self._proofs.records, "orders": entries}
        return None

    def _challenge_ew(self, order: Prefix, target: Number, widest: bool) -> Proof | Solution:
        goal = order_goal("ew", self._game, order)
        # A symmetric rival is cheaper to find and easier to read, but its absence proves nothing.
        if not widest and not self._system.symmetry(self._game.v.everyone).trivial:
            outcome = self._challenge(self._ew_model(True), goal, target)
            if isinstance(outcome, Solution):
                return outcome
        return self._challenge(self._ew_model(False), goal, target)

    def _challenge(self, model: Model, goal: Goal, target: Number) -> Proof | Solution:
        if proof := model.prove(goal, target, self._at):
            return proof
        solution = Solution(model, goal)
        if solution.beats(target):
            return solution
        if goal.sign * solution.bound < goal.sign * target:
            raise Undecided(INEXACT)
        return solution.proof

    def _defeat(self, solution: Solution, value: Number) -> Defeat:
        game, goal, rival = self._game, solution.goal, solution.rival(value)
        order, reached = names(game, goal.order) or None, goal.value(game, rival.at)
        cells = tuple((goal.order, k) for k in critical_positions(game.v, goal.order))
        return Defeat(goal.name, order, Fraction(value), reached, rival, cells, self.table)

    @cached_property
    def _orders(self) -> list[Prefix]:
        everyone = self._game.v.everyone
        symmetry = self.table.symmetry if self._system.builtin else Symmetry.none(everyone)
        self._budget.admit(PrefixSet(self._game.v, symmetry, top=True).size())
        return symmetry.orders(everyone)

    def _build_ew_model(self, symmetric: bool) -> Model:
        game = self._game
        reduction = Reduction.strongest(self._system, game.v.everyone, symmetric)
        return Model.build(self._system, reduction, self._budget, floor_rows(game, self._orders))
