"""The claims that a certificate about one game can make, each with the keys of its JSON record."""

from dataclasses import dataclass
from fractions import Fraction

from earlyshare.budget import Budget
from earlyshare.model.solution import Solution
from earlyshare.model.system import AxiomSystem
from earlyshare.storing import Record
from earlyshare.theory.axioms.rows import Row
from earlyshare.theory.mechanisms.table import table_record

from .certificate import Certificate, Claim, certificate
from .objectives import bound_record, goal_record
from .records import row_name


@dataclass(frozen=True, kw_only=True)
class Infeasible(Claim):
    """No mechanism satisfies the axioms."""

    kind = "infeasible"


@dataclass(frozen=True, kw_only=True)
class Satisfies(Claim):
    """The mechanism satisfies the axioms, and has any `means` that are stated."""

    kind = "satisfies"
    mechanism: Record
    means: dict[str, str] | None = None


@dataclass(frozen=True, kw_only=True)
class Breaks(Claim):
    """The mechanism breaks one row of an axiom."""

    kind = "breaks"
    mechanism: Record
    row: Record


@dataclass(frozen=True, kw_only=True)
class Best(Claim):
    """Nothing beats the mechanism's `means`, or its `worst` cases. It may be `feasible` too."""

    kind = "best"
    mechanism: Record
    feasible: bool
    means: dict[str, str] | None = None
    worst: dict[str, str] | None = None


@dataclass(frozen=True, kw_only=True)
class TopBlock(Claim):
    """In the block of all the players, the mechanism is feasible and best in the objectives."""

    kind = "block"
    mechanism: Record
    objectives: list[str]


@dataclass(frozen=True, kw_only=True)
class Beaten(Claim):
    """The rival satisfies the axioms, and has a better value than the mechanism."""

    kind = "beaten"
    objective: Record
    value: Fraction
    rival_value: Fraction
    mechanism: Record
    rival: Record


@dataclass(frozen=True, kw_only=True)
class Bounds(Claim):
    """The mechanism has the value, and none is better than the bound.

    If it is only a limit of mechanisms, `strict` is one that meets the strict rows too.
    """

    kind = "bounds"
    objective: Record
    value: Fraction
    bound: Fraction
    mechanism: Record
    strict: Record | None = None


@dataclass(frozen=True, kw_only=True)
class Optimum(Bounds):
    """The value and the bound are equal."""

    kind = "optimum"


@dataclass(frozen=True, kw_only=True)
class LeastSlack(Claim):
    """The slack on the axiom is enough for a mechanism or an optimum, and no less is.

    With a `bound`, only less than that is ruled out. `strict` is as in `Bounds`.
    """

    kind = "least-slack"
    axiom: str
    bound: Fraction | None = None
    optimum: Bounds | None = None
    mechanism: Record | None = None
    strict: Record | None = None


@dataclass(frozen=True, kw_only=True)
class Implied(Claim):
    """No mechanism under the axioms breaks a further axiom by more than `at_most`, which is 0."""

    kind = "implied"
    axiom: str
    at_most: Fraction


@dataclass(frozen=True, kw_only=True)
class Violation(Implied):
    """The mechanism breaks a row of the further axiom by `gap`, and none by more than `at_most`."""

    kind = "violation"
    row: Record
    gap: Fraction
    mechanism: Record


def breaking(system: AxiomSystem, mechanism: Record, row: Row) -> Breaks:
    return Breaks(mechanism=mechanism, row=row_name(system.game, row))


def optimality_claim(solution: Solution) -> Bounds:
    """State a solution's value and bound. Raises Impossible if only the strict rows fail."""
    model, goal, game = solution.model, solution.goal, solution.model.system.game
    is_only_a_limit = solution.attained is None
    return (Optimum if solution.exact else Bounds)(
        objective=goal_record(game, goal),
        value=solution.value,
        bound=solution.bound,
        mechanism=table_record(solution.witness),
        strict=table_record(model.table(model.feasible_point())) if is_only_a_limit else None,
        evidence={"proof": bound_record(game, goal, solution.proof, solution.tangents)},
    )


def optimality(solution: Solution, budget: Budget) -> Certificate:
    return certificate(solution.model.system, optimality_claim(solution), budget)
