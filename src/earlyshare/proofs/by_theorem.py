"""Large 0-1 games, decided by a theorem for every number of players in place of their orders."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from earlyshare.budget import Budget
from earlyshare.errors import LimitError, Undecided
from earlyshare.model.model import ChainProof, Proof
from earlyshare.model.neighbourhood import has_neighbourhoods
from earlyshare.model.system import AxiomSystem
from earlyshare.proofs.certificates import claims
from earlyshare.proofs.problem import Assessment, BrokenRow, LeastSlack, Method, Problem
from earlyshare.theory.axioms.from_paper import I4EA, OIR, SF, no_gain_by_delay
from earlyshare.theory.axioms.objective import Objective
from earlyshare.theory.axioms.paper_objectives import EW, OBJECTIVES, SD
from earlyshare.theory.axioms.rows import Row
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.valuations import Valuation
from earlyshare.theory.games.weighted import Weighted
from earlyshare.theory.mechanisms.mechanism import EVS, Mechanism
from earlyshare.theory.mechanisms.table import symmetry_record

from .by_counting import formula_axioms, inspect_formulas
from .certificates.certificate import Certificate, certificate
from .counting import FirstWins, count_first_wins, is_large, plain_symmetry
from .infeasibility import refutation, rule_out_plain_conflict
from .inspection import fits_a_table
from .least_slack import slack_needed_near
from .lone_vetoes import goes_by_sums, size_by_sums
from .theorems.conditions import covers
from .theorems.prover import prove_theorem, untreated_axioms
from .waiting import has_waits, longest_wait

_SUMS_PER_SIZE = 5_000


class _PastTheLimit(LimitError):
    """A theorem was found, but the game is too large for the checker to apply it."""


def with_advice(refusal: LimitError, problem: Problem) -> LimitError:
    """Add to the refusal of a large game what a theorem could have decided."""
    if isinstance(refusal, _PastTheLimit) or not problem.mechanism or not is_large(problem.game):
        return refusal
    return LimitError(
        f"{refusal} A 0-1 game of any size is decided only for a built-in mechanism or a "
        "formula:EXPRESSION that 'earlyshare prove' certifies under the same axioms in local "
        "scope, and not in a worst case or by your own objective."
    )


class ByTheorem(Method):
    """A theorem says that a rule is feasible, or best, wherever no wait is forbidden.

    Where the problem has no mechanism of its own, EVS is tried.
    """

    @property
    def mechanism(self) -> Mechanism:
        return self.problem.mechanism or EVS

    def applies(self) -> bool:
        is_a_formula = self.mechanism.builtin and self.mechanism.by_counts
        if not is_a_formula or not self.system.builtin or not is_large(self.game):
            return False
        return not untreated_axioms(_theorem_axioms(self.system))

    def exists(self) -> Certificate | None:
        claim = self._satisfies(self.system, ())
        return self.problem.checked(claim) if claim else None

    def beat(self) -> Assessment | None:
        system, objectives = self.system, self.problem.objectives
        has_the_same_rivals = system.local and set(system.names) == set(_theorem_axioms(system))
        if not has_the_same_rivals or not self.problem.in_builtin_means:
            return None
        if not (found := self._satisfies(system, objectives, best_in=objectives)):
            return None
        best = claims.Best(
            mechanism=found.mechanism, feasible=True, means=found.means, evidence=found.evidence
        )
        return _with_means(self.problem.checked(best), found, mechanism_exists=True)

    def certify(self) -> Assessment | None:
        broken, _ = self._audit_formulas()
        if not broken:
            return self.beat()
        rule_out_plain_conflict(self.system, self.budget)
        first = next(iter(broken.values()))
        return refutation(self.problem, self._breaks(first.row), first)

    def audit(self) -> Assessment | None:
        """Measure the longest wait and the formula axioms. A theorem must give the rest."""
        if not self.problem.in_builtin_means:
            return None
        system = self.system
        # A theorem with slack on a formula does not tell whether less would do.
        loose = [axiom for axiom in formula_axioms(system) if axiom.slack]
        slack = {axiom.name: Fraction(0) for axiom in system.axioms if axiom not in loose}
        broken, formula_slack = self._audit_formulas()
        slack |= formula_slack
        if wait := self._longest_wait():
            row = _row_of_wait(self.game, wait, self.mechanism)
            at = self.mechanism.shares_in(self.game)
            slack[I4EA.name] = row.gap(at)
            (loosened,) = system.imposed(I4EA).loosened(self.game, row)
            if loosened.broken_by(at):
                broken = {I4EA.name: BrokenRow(loosened, at)} | broken
        for axiom in formula_axioms(system):
            system = system.without(axiom) if axiom.name in broken else system
        enough = system.with_slack(I4EA, slack.get(I4EA.name, 0))
        claim = self._satisfies(enough, (EW, SD))
        may_use_more = (system.slack_on(I4EA) or 0) > slack.get(I4EA.name, 0)
        if not claim and may_use_more and not fits_a_table(self.problem):
            # The slack that is allowed may do, though that does not tell which is the least.
            del slack[I4EA.name]
            enough, claim = system, self._satisfies(system, (EW, SD))
        if not claim:
            return None
        if not broken:
            return _with_means(self.problem.checked(claim), claim, slack=slack)
        # The other axioms rest on the theorem, so it is checked too.
        certificate(enough, claim, self.budget)
        proved = self.problem.checked(self._breaks(next(iter(broken.values())).row))
        return _with_means(proved, claim, slack=slack, broken=broken)

    def least_slack(self) -> LeastSlack | None:
        """Bound the slack from below by one wait or one order, and see if EVS needs no more."""
        system, relaxed, wait = self.system, self.problem.relaxed, self._longest_wait()
        assert relaxed
        proof: Proof | ChainProof | None = None
        if wait and relaxed.name == I4EA.name and has_waits(system):
            system, proof = system.with_slack(I4EA, wait.gain), wait
        if wait and wait.gain > system.imposed(I4EA).slack:
            return None
        broken, needed = self._audit_formulas()
        if relaxed.name in broken and has_neighbourhoods(system):
            order, slack = broken[relaxed.name].row.prefix, needed[relaxed.name]
            if not (proof := slack_needed_near(system, relaxed, order, slack, self.budget)):
                return None
            system = system.with_slack(relaxed, slack)
        if not (claim := self._satisfies(system, ())):
            return None
        slack = Fraction(system.imposed(relaxed).slack)
        return LeastSlack(system, slack, proof, EVS, by_theorem=claim.evidence)

    @cached_property
    def _first_wins(self) -> FirstWins | None:
        return count_first_wins(self.game.v, self.budget)

    def _audit_formulas(self) -> tuple[dict[str, BrokenRow], dict[str, Fraction]]:
        """Return the formula axioms' broken rows and least slacks, if the game can be counted."""
        if not formula_axioms(self.system) or not self.system.local or not self._first_wins:
            return {}, {}
        return inspect_formulas(self.system, self.mechanism, self._first_wins, self.budget).audit()

    def _longest_wait(self) -> ChainProof | None:
        if self.system.slack_on(I4EA) is None:
            return None
        return longest_wait(self.game.v, self.budget)

    def _breaks(self, row: Row) -> claims.Breaks:
        return claims.breaking(self.system, {"name": self.mechanism.name}, row)

    def _satisfies(
        self, system: AxiomSystem, means: tuple[Objective, ...], best_in: tuple[Objective, ...] = ()
    ) -> claims.Satisfies | None:
        """State that the mechanism satisfies the axioms, if a theorem that covers the game says so.

        The theorem also says that it is best in `best_in`, and the claim gives the `means` if they
        can be counted. The checker accepts it only if the game has no forbidden wait.
        """
        name, rule, budget = self.mechanism.name, self.mechanism.by_counts, self.budget
        try:
            objectives = [objective.name for objective in best_in]
            theorem = prove_theorem(name, _theorem_axioms(system), objectives, budget)
        except Undecided:
            budget.seconds_left()
            return None
        claim = claims.Satisfies(mechanism={"name": name}, evidence={"theorem": theorem})
        has_conditions = bool(theorem.get("conditions"))
        needs_no_count = not has_conditions and _checked_without_coalitions(system, budget)
        if needs_no_count and not (means and self._first_wins):
            return claim
        if not (wins := self._first_wins):
            raise _PastTheLimit(_limit_passed(self.game.v, has_conditions, budget))
        if not covers(theorem, wins.kinds):
            return None
        claim.evidence["symmetry"] = symmetry_record(self.game, plain_symmetry(self.game.v))
        assert rule
        found = wins.means(rule)
        return replace(claim, means={x.name: str(found[x]) for x in means} or None)


def _with_means(proved: Certificate, claim: claims.Satisfies, **findings: Any) -> Assessment:
    """Return an assessment with the means that a claim states, and so has proved."""
    means = {OBJECTIVES[name]: Fraction(value) for name, value in (claim.means or {}).items()}
    return Assessment(proved, means=means, uncounted=not means, **findings)


def _row_of_wait(game: Game, wait: ChainProof, mechanism: Mechanism) -> Row:
    """Return the instance of i4ea in which the waiter leaves the winners' worst-paid place."""
    assert mechanism.by_counts
    parts = mechanism.by_counts(wait.winners.bit_count(), wait.winners.bit_count())
    return no_gain_by_delay(game, wait.order, len(wait.order) - 1, parts.index(min(parts)))


def _theorem_axioms(system: AxiomSystem) -> tuple[str, ...]:
    """Return the labels for a theorem. It always has sf and oir, and slack only where it helps."""
    with_slack = [I4EA.name, *(axiom.name for axiom in formula_axioms(system))]
    labels = [axiom.label if axiom.name in with_slack else axiom.name for axiom in system.axioms]
    return tuple(dict.fromkeys([SF.name, OIR.name, *labels]))


def _limit_passed(v: Valuation, has_conditions: bool, budget: Budget) -> str:
    """Say why it cannot be checked that a game has a mechanism."""
    opening = "A theorem answers this if the game has a mechanism, but that cannot be checked:"
    if has_conditions or not isinstance(v, Weighted):
        return (
            f"{opening} it has too many winning coalitions, even up to symmetry. "
            "Raise --max-size, or use a game with fewer kinds of player."
        )
    sums, limit = v.size * v.whole_quota, _SUMS_PER_SIZE * budget.max_size
    passed = f"players times quota is {sums:,}, and the limit is {limit:,}"
    if sums <= limit:
        passed = f"it is unsolvable, and its sums of weights need --max-size {size_by_sums(v)}"
    return f"{opening} {passed}. Round the weights and the quota to fewer digits."


def _checked_without_coalitions(system: AxiomSystem, budget: Budget) -> bool:
    """Return whether the checker can see from sums, or has no need to, that a mechanism exists."""
    v = system.game.v
    if system.slack_on(I4EA) is None:
        return True
    if not isinstance(v, Weighted) or v.size * v.whole_quota > _SUMS_PER_SIZE * budget.max_size:
        return False
    return goes_by_sums(v, budget)
