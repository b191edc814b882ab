"""The proof method of last resort: a model of the whole game."""

from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property

from earlyshare.budget import Budget
from earlyshare.errors import INEXACT, LimitError, Undecided
from earlyshare.model.costs import convex_cost
from earlyshare.model.goals import Goal, floor_rows, least_critical_share, order_goal
from earlyshare.model.model import Model
from earlyshare.model.neighbourhood import has_neighbourhoods, neighbourhood
from earlyshare.model.reduction import Reduction
from earlyshare.model.solution import Solution, pose, reduction_for
from earlyshare.model.system import AxiomSystem
from earlyshare.progress import track
from earlyshare.proofs.certificates import claims
from earlyshare.proofs.certificates.objectives import bound_record, claim_key, goal_record
from earlyshare.proofs.certificates.records import ProofList, mechanism_record, proof_record
from earlyshare.proofs.problem import (
    Assessment,
    BetterMechanism,
    BrokenRow,
    LeastSlack,
    Method,
    WidestViolation,
)
from earlyshare.rationals import Number
from earlyshare.solvers.exact.convex_solver import ConvexSolver
from earlyshare.storing import Record
from earlyshare.theory.axioms.objective import Objective
from earlyshare.theory.axioms.paper_objectives import EW, SD
from earlyshare.theory.games.critical import critical_positions, first_winning
from earlyshare.theory.games.game import names
from earlyshare.theory.games.orders import Prefix, Symmetry
from earlyshare.theory.games.prefixes import PrefixSet
from earlyshare.theory.mechanisms.mechanism import Mechanism
from earlyshare.theory.mechanisms.table import symmetry_record, table_record

from .certificates.certificate import Certificate, Claim
from .infeasibility import refutation, some_mechanism
from .inspection import inspect_table
from .least_slack import least_slack_by_program
from .order_bounds import OrderBounds
from .scoring import Objectives, goal_over, means, score
from .widest_violation import widest_violation


class OnWholeGame(Method):
    """One model of all the orders, as far as the lemmas leave them distinct."""

    def applies(self) -> bool:
        return True

    def exists(self) -> Certificate:
        table = some_mechanism(self.system, self.budget)
        return self.problem.checked(claims.Satisfies(mechanism=table_record(table)))

    def audit(self) -> Assessment:
        problem, table = self.problem, self.mechanism.tabulate(self.game, self.budget)
        broken, slack = inspect_table(self.system, table, self.budget).audit()
        record = mechanism_record(self.mechanism, table)
        asked = problem.objectives if problem.objective or problem.worst else ()
        scores = {x: score(x, table, self.budget, problem.worst) for x in asked}
        claim: Claim = claims.Satisfies(mechanism=record)
        if broken:
            claim = claims.breaking(self.system, record, next(iter(broken.values())).row)
        return Assessment(
            problem.checked(claim),
            broken,
            slack=slack,
            means=means(table) | ({} if problem.worst else scores),
            worst_cases=scores if problem.worst else {},
        )

    def certify(self) -> Assessment:
        problem, objectives = self.problem, self.problem.objectives
        rivals = _Rivals(self.system, self.mechanism, self.budget, problem.worst)
        inspection = inspect_table(self.system, rivals.table, self.budget)
        for axiom in self.system.axioms:
            if row := inspection.broken_row(axiom):
                breaks = claims.breaking(self.system, rivals.record, row)
                return refutation(problem, breaks, BrokenRow(row, rivals.table.at), rivals.table)
        scores = {objective: rivals.value(objective) for objective in objectives}
        defeats = rivals.defeats(objectives)
        first, *others = [*map(rivals.beaten_claim, defeats)] or [
            rivals.best_claim(objectives, feasible=True)
        ]
        return Assessment(
            problem.checked(first),
            defeats=defeats,
            further=tuple(others),
            means=means(rivals.table) if problem.worst else scores,
            worst_cases=scores if problem.worst else {},
            mechanism_exists=True,
        )

    def beat(self) -> Assessment:
        problem = self.problem
        rivals = _Rivals(self.system, self.mechanism, self.budget, problem.worst)
        for objective in reversed(problem.objectives):
            if better := rivals.defeat(objective, widest=True):
                return Assessment(problem.checked(rivals.beaten_claim(better)), defeats=(better,))
        return Assessment(problem.checked(rivals.best_claim(problem.objectives, feasible=False)))

    def violate(self) -> WidestViolation:
        assert self.problem.tested
        return widest_violation(self.system, self.problem.tested, self.budget)

    def least_slack(self) -> LeastSlack:
        return least_slack_by_program(self.problem)

    def solve(self) -> Solution:
        problem, system = self.problem, self.system
        objective = problem.objective or SD
        if problem.literal:
            reduction = Reduction.literal(system, self.game.v.everyone)
        else:
            reduction = reduction_for(system, objective, problem.order)
        model, goal = pose(system, objective, problem.order, reduction, self.budget, problem.worst)
        return Solution(model, goal, problem.gap)


class ByNeighbourhood(Method):
    """A symmetric mechanism may reach the bound on EW that the rows near one order give.

    Then the model without symmetry, which a single order otherwise needs, is never built.
    """

    def applies(self) -> bool:
        problem = self.problem
        if problem.literal or problem.objective is not EW or not problem.order:
            return False
        is_symmetric = not self.system.symmetry(self.game.v.everyone).trivial
        return is_symmetric and has_neighbourhoods(self.system)

    def solve(self) -> Solution | None:
        system, game, order = self.system, self.game, self.problem.order
        symmetric = Reduction.strongest(system, game.v.everyone, symmetric=True)
        solution = Solution(*pose(system, EW, order, symmetric, self.budget))
        prefix = first_winning(game.v, order)
        goal = order_goal(EW, game, prefix)
        near = neighbourhood(system, prefix, goal, self.budget)
        if not (proof := near.prove(goal, solution.value)):
            return None
        solution.proof, solution.bound = proof, solution.value
        return solution


class _Rivals:
    """All the mechanisms that satisfy the axioms, compared with one that is given.

    Once `defeat` has found none for an objective, `best_claim` holds the proofs.
    EW is compared at every order, and any other objective in the mean. With `worst`, each
    mechanism is judged at its own worst order.
    """

    def __init__(
        self, system: AxiomSystem, mechanism: Mechanism, budget: Budget, worst: bool = False
    ) -> None:
        self._worst = worst
        self._system, self._budget, self._game = system, budget, system.game
        self.table = mechanism.tabulate(system.game, budget)
        self.record = mechanism_record(mechanism, self.table)
        self._at = cache(self.table.at)
        self._proofs = ProofList()
        self._near = OrderBounds(system, self._proofs, budget)
        self._proved: Record = {}
        self._ew_model = cache(self._build_ew_model)
        self._written_goal = cache(self._write_out_goal)
        self.value = cache(self._value)

    def defeat(self, objective: Objective, widest: bool = False) -> BetterMechanism | None:
        """Find a better mechanism. `widest` asks for the order at which EW is beaten by most."""
        if objective.at_every_order and not self._worst:
            return self._ew_defeat(widest)
        (model, goal), value = self._pose(objective), self.value(objective)
        outcome = self._challenge(model, goal, value)
        if isinstance(outcome, Solution):
            return self._defeat(outcome, value)
        self._proved[claim_key(objective)] = outcome
        if not goal.builtin:
            self._proved["objective"] = goal_record(self._game, goal)
        return None

    def defeats(self, objectives: Objectives) -> tuple[BetterMechanism, ...]:
        """Find a better mechanism in each objective, SD first. One stands if the next is hard."""
        found: list[BetterMechanism] = []
        for objective in reversed(objectives):
            try:
                if defeat := self.defeat(objective):
                    found.append(defeat)
            except (LimitError, Undecided):
                if not found:
                    raise
        return tuple(found)

    def best_claim(self, objectives: Objectives, feasible: bool) -> claims.Best:
        """State that nothing beats the mechanism. At most one of the objectives is a user's."""
        values = {claim_key(objective): str(self.value(objective)) for objective in objectives}
        return claims.Best(
            mechanism=self.record,
            feasible=feasible,
            means=None if self._worst else values,
            worst=values if self._worst else None,
            evidence=self._proved,
        )

    def beaten_claim(self, defeat: BetterMechanism) -> Claim:
        assert defeat._goal
        return claims.Beaten(
            objective=goal_record(self._game, defeat._goal),
            value=defeat.value,
            rival_value=defeat.rival_value,
            mechanism=self.record,
            rival=table_record(defeat.rival),
        )

    def _value(self, objective: Objective) -> Fraction:
        """Return the mechanism's mean, or its worst case."""
        if objective.builtin:
            return score(objective, self.table, self._budget, self._worst)
        return self._written_goal(objective).value(self._game, self._at)

    def _write_out_goal(self, objective: Objective) -> Goal:
        """Write out a user's objective, with the symmetry of both rivals and mechanism."""
        everyone = self._game.v.everyone
        symmetry = self._system.symmetry(everyone)
        if self.table.symmetry.classes != symmetry.classes:
            symmetry = Symmetry.none(everyone)
        return goal_over(objective, self._game, symmetry, self._budget, self._worst)

    def _pose(self, objective: Objective) -> tuple[Model, Goal]:
        system, everyone = self._system, self._game.v.everyone
        if objective.builtin:
            reduction = Reduction.strongest(system, everyone, symmetric=True)
            return pose(system, objective, (), reduction, self._budget, self._worst)
        goal = self._written_goal(objective)
        symmetric = goal.symmetry is not None and not goal.symmetry.trivial
        reduction = Reduction.strongest(system, everyone, symmetric)
        return Model.build(system, reduction, self._budget), goal

    def _challenge(self, model: Model, goal: Goal, target: Number) -> Record | Solution:
        """Return the proof that nothing does better than the target, or a solution that does."""
        if proof := self._by_tangents(model, goal, target):
            return proof
        solution = Solution(model, goal)
        if solution.beats(target):
            return solution
        if goal.sign * solution.bound < goal.sign * target:
            raise Undecided(solution.reason or INEXACT)
        return bound_record(self._game, goal, solution.proof, solution.tangents)

    def _by_tangents(self, model: Model, goal: Goal, target: Number) -> Record | None:
        """Prove the mechanism best, if it is, by one LP over the tangents at its shares."""
        game, at = self._game, self._at
        if not goal.worst and not goal.nonlinear:
            proof = model.prove(goal, target, at)
            return proof_record(game, proof) if proof else None
        if goal.builtin:
            # Only the orders at which it does worst are needed.
            telling = [case for case in goal.cases if case.value(game, at) == target]
            if not telling:
                return None
            goal = replace(goal, cases=telling)
        solver = ConvexSolver(model.solver, convex_cost(model, goal))
        if found := solver.prove(goal.sign * target, model.point(at)):
            bound, tangents = found
            return bound_record(game, goal, model.proof(bound), tangents)
        return None

    def _ew_defeat(self, widest: bool) -> BetterMechanism | None:
        game, entries = self._game, []
        beaten: tuple[Solution, Number] | None = None
        # Once an order is beaten, another matters only if it is beaten by more.
        gap: Number = 0
        for order in track("Bounding EW at each order", self._orders):
            self._budget.seconds_left()
            value = least_critical_share(game, order, self._at)
            outcome = self._bound_ew(order, value + gap, widest)
            if not isinstance(outcome, Solution):
                entries.append({"order": list(names(game, order)), EW.name: outcome})
            elif widest:
                beaten, gap = (outcome, value), outcome.value - value
            else:
                return self._defeat(outcome, value)
        if beaten:
            return self._defeat(*beaten)
        symmetry = symmetry_record(game, self._symmetry)
        self._proved |= {"proofs": self._proofs.records, "symmetry": symmetry, "orders": entries}
        return None

    def _bound_ew(self, order: Prefix, target: Number, widest: bool) -> int | Solution:
        """Return the number of a proof that EW is at most the target, or a better mechanism."""
        if has_neighbourhoods(self._system):
            number = self._near.ew(first_winning(self._game.v, order), target)
            if number is not None:
                return number
        outcome = self._challenge_ew(order, target, widest)
        return outcome if isinstance(outcome, Solution) else self._proofs.add(outcome)

    def _challenge_ew(self, order: Prefix, target: Number, widest: bool) -> Record | Solution:
        goal = order_goal(EW, self._game, order)
        # A symmetric rival is cheaper to find and easier to read, but its absence proves nothing.
        if not widest and not self._system.symmetry(self._game.v.everyone).trivial:
            outcome = self._challenge(self._ew_model(True), goal, target)
            if isinstance(outcome, Solution):
                return outcome
        return self._challenge(self._ew_model(False), goal, target)

    def _defeat(self, solution: Solution, value: Number) -> BetterMechanism:
        game, goal, rival = self._game, solution.goal, solution.rival(value)
        order, reached = names(game, goal.order) or None, goal.value(game, rival.at)
        cells = tuple((goal.order, k) for k in critical_positions(game.v, goal.order))
        return BetterMechanism(
            goal.name, order, Fraction(value), reached, rival, cells, self.table, goal.worst, goal
        )

    @cached_property
    def _symmetry(self) -> Symmetry:
        """The swaps that keep both the mechanism and the axioms as they are."""
        none = Symmetry.none(self._game.v.everyone)
        return self.table.symmetry if self._system.anonymous else none

    @cached_property
    def _orders(self) -> list[Prefix]:
        self._budget.admit(PrefixSet(self._game.v, self._symmetry, top=True).size())
        return self._symmetry.orders(self._game.v.everyone)

    def _build_ew_model(self, symmetric: bool) -> Model:
        game = self._game
        reduction = Reduction.strongest(self._system, game.v.everyone, symmetric)
        return Model.build(self._system, reduction, self._budget, floor_rows(game, self._orders))
