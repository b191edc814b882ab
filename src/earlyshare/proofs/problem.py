"""A problem about one game, the answers that it can have, and what a proof method is."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from earlyshare.budget import Budget
from earlyshare.model.goals import Goal
from earlyshare.model.model import ChainProof, Proof
from earlyshare.model.solution import Solution
from earlyshare.model.system import AxiomSystem
from earlyshare.storing import Record
from earlyshare.theory.axioms.objective import Objective
from earlyshare.theory.axioms.paper_objectives import objectives_of
from earlyshare.theory.axioms.rows import Axiom, Row, SharesAt, Variable
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.orders import Prefix
from earlyshare.theory.mechanisms.mechanism import Mechanism
from earlyshare.theory.mechanisms.table import ShareTable

from .certificates.certificate import Certificate, Claim, certificate

Scores = dict[Objective, Fraction]


@dataclass(frozen=True)
class Problem:
    """A game under axioms, with all else that a question about it is given."""

    system: AxiomSystem
    budget: Budget
    # The mechanism to audit, certify or beat.
    mechanism: Mechanism | None = None
    # Without one, the paper's objectives count, as far as the game has them.
    objective: Objective | None = None
    # Score a mechanism at its worst order, or at this one order, in place of the mean.
    worst: bool = False
    order: Prefix = ()
    # Bounds that are this near count as an answer.
    gap: Fraction | None = None
    # Use none of the lemmas that shrink the model.
    literal: bool = False
    # An axiom to violate, which is not assumed.
    tested: Axiom | None = None
    # The one of the system's axioms whose least slack is sought.
    relaxed: Axiom | None = None

    @property
    def game(self) -> Game:
        return self.system.game

    @property
    def assumed(self) -> AxiomSystem:
        """The axioms that must hold as they are given."""
        return self.system.without(self.relaxed) if self.relaxed else self.system

    @property
    def objectives(self) -> tuple[Objective, ...]:
        return (self.objective,) if self.objective else objectives_of(self.game)

    @property
    def in_builtin_means(self) -> bool:
        """Whether it is about EW and SD alone, and about no worst case."""
        return not self.worst and all(objective.builtin for objective in self.objectives)

    def checked(self, claim: Claim) -> Certificate:
        """Have a claim checked, and return its certificate."""
        tested = [self.tested] if self.tested else []
        return certificate(self.system, claim, self.budget, *tested)


class BrokenRow(NamedTuple):
    """A row of an axiom, and the shares that break it."""

    row: Row
    at: SharesAt


@dataclass(frozen=True)
class BetterMechanism:
    """`rival` satisfies the axioms and does better: at `order`, at its `worst` or in the mean."""

    objective: str
    order: tuple[str, ...] | None
    value: Fraction
    rival_value: Fraction
    rival: ShareTable = field(repr=False)
    _cells: tuple[Variable, ...] = field(repr=False)
    _beaten: ShareTable = field(repr=False)
    worst: bool = False
    _goal: Goal | None = field(default=None, repr=False, compare=False)

    @property
    def gap(self) -> Fraction:
        return abs(self.rival_value - self.value)


@dataclass(frozen=True)
class Assessment:
    """What was found of a mechanism. The certificate proves its first fault, if it has one."""

    certificate: Certificate
    # By the name of the axiom.
    broken: dict[str, BrokenRow] = field(default_factory=dict)
    defeats: tuple[BetterMechanism, ...] = ()
    # The claims of the defeats after the first, not yet checked.
    further: tuple[Claim, ...] = ()
    # In an audit, the least slack with which each axiom would hold, by its name.
    slack: dict[str, Fraction] = field(default_factory=dict)
    means: Scores = field(default_factory=dict)
    worst_cases: Scores = field(default_factory=dict)
    # The means are missing because the game is too large to count them.
    uncounted: bool = False
    mechanism_exists: bool | None = None


@dataclass(frozen=True)
class WidestViolation:
    """The row of an axiom that `table` breaks most. With none, the axiom is implied."""

    certificate: Certificate
    row: Row | None = None
    table: ShareTable | None = None


@dataclass(frozen=True)
class LeastSlack:
    """`system` has the least slack on an axiom: `proof` allows no less, `witness` needs no more.

    Under strict axioms the slack may only be approached: then the witness is a limit of
    mechanisms, and `inside` satisfies the other axioms.

    Where the two sides do not meet, the proof allows no less than `bound`, and `reason` says why.
    In a large game, `by_theorem` is the evidence that the witness satisfies the axioms.
    """

    system: AxiomSystem
    slack: Fraction
    proof: Proof | ChainProof | None
    witness: Mechanism | ShareTable
    inside: ShareTable | None = None
    bound: Fraction | None = None
    reason: str | None = None
    by_theorem: Record = field(default_factory=dict)


class Method:
    """One way of proving things about a problem.

    It overrides the questions that it can answer. None leaves a question to the next method, and
    so does LimitError. Impossible says that no mechanism satisfies the axioms.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.system, self.game, self.budget = problem.system, problem.game, problem.budget

    @property
    def mechanism(self) -> Mechanism:
        """The problem's mechanism, for the questions that have one."""
        assert self.problem.mechanism
        return self.problem.mechanism

    def applies(self) -> bool:
        """Return whether the method's lemmas hold for the problem."""
        raise NotImplementedError

    def seek_conflict(self) -> None:
        """Raise Impossible if the axioms are seen to conflict. It precedes all but an audit."""

    def exists(self) -> Certificate | None:
        """Prove that some mechanism satisfies the axioms."""
        return None

    def audit(self) -> Assessment | None:
        """Test the mechanism against every axiom."""
        return None

    def certify(self) -> Assessment | None:
        """Find an axiom that the mechanism breaks, or else better mechanisms, or prove it best."""
        return None

    def beat(self) -> Assessment | None:
        """Find a better mechanism or prove that there is none, whatever axioms this one breaks."""
        return None

    def violate(self) -> WidestViolation | None:
        """Find by how much the tested axiom can be broken."""
        return None

    def least_slack(self) -> LeastSlack | None:
        """Find the least slack on the relaxed axiom."""
        return None

    def solve(self) -> Solution | None:
        """Find the optimum of the objective."""
        return None
