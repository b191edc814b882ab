"""Large 0-1 games, decided by a theorem for every number of players in place of their orders."""

from dataclasses import replace
from fractions import Fraction
from math import factorial
from typing import Any

from earlyshare.budget import Budget
from earlyshare.errors import LimitError, Undecided
from earlyshare.model.model import ChainProof
from earlyshare.model.system import AxiomSystem
from earlyshare.proofs.certificates import claims
from earlyshare.proofs.problem import (
    Assessment,
    BrokenRow,
    LeastSlack,
    Method,
    Problem,
)
from earlyshare.theory.axioms.from_paper import (
    I4EA,
    OIR,
    SF,
    no_gain_by_delay,
)
from earlyshare.theory.axioms.objective import Objective
from earlyshare.theory.axioms.paper_objectives import (
    EW,
    OBJECTIVES,
    SD,
)
from earlyshare.theory.axioms.rows import Row
from earlyshare.theory.games.game import Game, has_ew
from earlyshare.theory.games.valuations import Valuation
from earlyshare.theory.games.weighted import Weighted
from earlyshare.theory.mechanisms.mechanism import EVS, Mechanism
from earlyshare.theory.mechanisms.table import symmetry_record

from .certificates.certificate import Certificate, certificate
from .counting import counted_means, plain_symmetry, winning_coalitions
from .inspection import fits_a_table
from .lone_vetoes import goes_by_sums, size_by_sums
from .theorems.prover import prove_theorem
from .theorems.scope import theorem_applies
from .waiting import has_waits, longest_wait

# Up to about here, visiting the orders is quicker than proving a theorem.
FEW_ORDERS = 20_000
_SUMS_PER_SIZE = 5_000


def is_large(game: Game) -> bool:
    """Return whether a game is of the kind that theorems are about, and has many orders."""
    v = game.v
    if not has_ew(game) or not v.uniform or factorial(v.size) <= FEW_ORDERS:
        return False
    return plain_symmetry(v).count(v.everyone) > FEW_ORDERS


class _PastTheLimit(LimitError):
    """A theorem was found, but the game is too large for the checker to apply it."""


def with_advice(refusal: LimitError, problem: Problem) -> LimitError:
    """Add to the refusal of a large game what a theorem could have decided."""
    if isinstance(refusal, _PastTheLimit) or not problem.mechanism or not is_large(problem.game):
        return refusal
    return LimitError(
        f"{refusal} A 0-1 game of any size is decided only for a built-in mechanism or a "
        "formula:EXPRESSION "
        "that 'earlyshare prove' certifies under the same axioms in local scope, and not in a "
        "worst case or by your own objective."
    )


class ByTheorem(Method):
    """A theorem says that a rule is feasible, or best, wherever no wait is forbidden.

    Where the problem has no mechanism of its own, EVS is tried.
    """

    @property
    def mechanism(self) -> Mechanism:
        return self.problem.mechanism or EVS

    def applies(self) -> bool:
        if not self.mechanism.by_counts or not self.system.builtin or not is_large(self.game):
            return False
        return theorem_applies(self.mechanism.name, [axiom.name for axiom in self.system.axioms])

    def exists(self) -> Certificate | None:
        claim = self._satisfies(self.system, ())
        return self.problem.checked(claim) if claim else None

    def certify(self) -> Assessment | None:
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

    beat = certify

    def audit(self) -> Assessment | None:
        """The longest wait needs some slack on i4ea. See if that is enough for the mechanism."""
        if not self.problem.in_builtin_means:
            return None
        wait = self._longest_wait()
        row = _row_of_wait(self.game, wait, self.mechanism) if wait else None
        at = self.mechanism.shares_in(self.game)
        gain = row.gap(at) if row else Fraction(0)
        allowed = self.system.slack_on(I4EA) or 0
        slack = {axiom.name: Fraction(0) for axiom in self.system.axioms}
        enough = self.system.with_slack(I4EA, gain)
        if not (claim := self._satisfies(enough, (EW, SD))):
            # The slack that is allowed may do, though it does not tell which is the least.
            if allowed <= gain or fits_a_table(self.problem):
                return None
            del slack[I4EA.name]
            claim = self._satisfies(self.system, (EW, SD))
            return _with_means(self.problem.checked(claim), claim, slack=slack) if claim else None
        if row:
            slack[I4EA.name] = gain
        if not row or gain <= allowed:
            return _with_means(self.problem.checked(claim), claim, slack=slack)
        # The other axioms rest on the theorem, so it is checked too.
        certificate(enough, claim, self.budget)
        proved = self.problem.checked(claims.breaking(self.system, claim.mechanism, row))
        (loosened,) = self.system.imposed(I4EA).loosened(self.game, row)
        return _with_means(proved, claim, slack=slack, broken={I4EA.name: BrokenRow(loosened, at)})

    def least_slack(self) -> LeastSlack | None:
        """The longest wait bounds the slack from below. See if EVS needs no more."""
        system, relaxed, wait = self.system, self.problem.relaxed, self._longest_wait()
        assert relaxed
        if wait and relaxed.name == I4EA.name and has_waits(system):
            system = system.with_slack(I4EA, wait.gain)
        if wait and wait.gain > system.imposed(I4EA).slack:
            return None
        if not (claim := self._satisfies(system, ())):
            return None
        slack = Fraction(system.imposed(relaxed).slack)
        return LeastSlack(system, slack, wait if slack else None, EVS, by_theorem=claim.evidence)

    def _longest_wait(self) -> ChainProof | None:
        if self.system.slack_on(I4EA) is None:
            return None
        return longest_wait(self.game.v, self.budget)

    def _satisfies(
        self, system: AxiomSystem, means: tuple[Objective, ...], best_in: tuple[Objective, ...] = ()
    ) -> claims.Satisfies | None:
        """State that the mechanism satisfies the axioms, if a theorem is found.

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
        v, symmetry = self.game.v, plain_symmetry(self.game.v)
        needs_no_list = _checked_without_coalitions(system, budget)
        if needs_no_list and not means:
            return claim
        if (winning := winning_coalitions(v, symmetry, budget)) is None:
            if needs_no_list:
                return claim
            raise _PastTheLimit(_limit_passed(v, budget))
        claim.evidence["symmetry"] = symmetry_record(self.game, symmetry)
        if not means:
            return claim
        assert rule
        found = counted_means(v.size, symmetry, winning, rule, budget)
        return replace(claim, means={objective.name: str(found[objective]) for objective in means})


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
    """Return the labels for a theorem: a formula meets sf and oir, and only i4ea can use slack."""
    labels = [axiom.label if axiom.name == I4EA.name else axiom.name for axiom in system.axioms]
    return tuple(dict.fromkeys([SF.name, OIR.name, *labels]))


def _limit_passed(v: Valuation, budget: Budget) -> str:
    """Say why it cannot be checked that a game has a mechanism."""
    opening = "A theorem answers this if the game has a mechanism, but that cannot be checked:"
    if not isinstance(v, Weighted):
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
