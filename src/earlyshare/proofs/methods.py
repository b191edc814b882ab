"""The list of proof methods, and the driver that puts a question to each in turn.

Every function here raises Undecided where no exact answer is reached, and LimitError where the
problem is too large for every method.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal, TypeVar

from earlyshare.budget import Budget
from earlyshare.errors import LimitError, Undecided
from earlyshare.model.model import Impossible
from earlyshare.model.solution import Solution
from earlyshare.solvers.exact.solver import within_gap
from earlyshare.theory.mechanisms.table import ShareTable

from .by_blocks import ByBlocks
from .by_counting import ByCounting
from .by_theorem import ByTheorem, with_advice
from .certificates.certificate import Certificate
from .certificates.claims import optimality
from .found_symmetry import with_found_symmetry
from .infeasibility import BySubgames, ByWaiting, Conflict, conflict
from .least_slack import ByKnownMechanism
from .on_whole_game import ByNeighbourhood, OnWholeGame
from .problem import Assessment, LeastSlack, Method, Problem, WidestViolation

T = TypeVar("T")

_WITHOUT_A_MODEL = (ByWaiting, ByTheorem, ByBlocks)
METHODS: Sequence[type[Method]] = (
    *_WITHOUT_A_MODEL,
    ByCounting,
    BySubgames,
    ByKnownMechanism,
    ByNeighbourhood,
    OnWholeGame,
)
"""Cheapest first. The last answers every question on a game that is small enough."""

_CHECKED_IN_OVERTIME = 20_000


def exists(problem: Problem) -> Certificate | Conflict:
    """Prove that some mechanism satisfies the axioms, or that none does."""
    return or_conflict(problem, lambda: _first_answer(problem, lambda method: method.exists()))


def audit(problem: Problem) -> Assessment:
    """Test the mechanism against every axiom, and find the least slack that each needs."""
    return _first_answer(problem, lambda method: method.audit(), seek_conflicts=False)


def certify(problem: Problem) -> Assessment | Conflict:
    """Prove that the mechanism is feasible and best, or find a broken row or better mechanisms."""
    return _decide(problem, lambda method: method.certify())


def beat(problem: Problem) -> Assessment | Conflict:
    """Find a mechanism that does better than the problem's, or prove that there is none."""
    return _decide(problem, lambda method: method.beat())


def is_plainly_best(problem: Problem) -> bool:
    """Return whether the mechanism is proved feasible and best without a model of the game.

    False refutes nothing.
    """
    with suppress(Impossible, LimitError):
        return _try(_WITHOUT_A_MODEL, problem, lambda method: method.beat()) is not None
    return False


def conflict_near_an_order(problem: Problem) -> Conflict | None:
    """Look for a conflict with a formula axiom in a large game, without a model of the game."""
    return or_conflict(problem, lambda: _try([ByCounting], problem, lambda method: None))


def violate(problem: Problem) -> WidestViolation | Conflict:
    """Find the widest violation of the tested axiom, or prove that the others imply it."""
    return or_conflict(problem, lambda: _first_answer(problem, lambda method: method.violate()))


def least_slack(problem: Problem) -> LeastSlack | Conflict:
    """Find the least slack on the relaxed axiom, unless the others conflict without it."""
    return _decide(problem, lambda method: method.least_slack())


def solve(problem: Problem) -> Solution:
    """Return the optimum, unchecked, for a caller that goes on with it. Raises Impossible."""
    return _first_answer(problem, lambda method: method.solve())


@dataclass(frozen=True)
class BestValue:
    """The optimum lies between `lower` and `upper`, and `table` reaches one of the two.

    `value` is known if they meet. `reason` says why they are further apart than the problem's
    gap, or have no certificate.
    """

    status: Literal["optimal", "bounded", "undecided"]
    lower: Fraction
    upper: Fraction
    table: ShareTable
    value: Fraction | None = None
    attained: bool | None = None
    certificate: Certificate | None = None
    reason: str | None = None


def optimize(problem: Problem) -> BestValue | Conflict:
    """Find the best value of the objective, with a checked proof."""

    def checked_optimum(method: Method) -> BestValue | None:
        solution = method.solve()
        return _checked(solution, problem) if solution else None

    return _decide(problem, checked_optimum)


def or_conflict(problem: Problem, work: Callable[[], T]) -> T | Conflict:
    """Return what the work returns or, if it finds the axioms impossible, the checked conflict."""
    try:
        return work()
    except Impossible as error:
        tested = [problem.tested] if problem.tested else []
        return conflict(problem.assumed, error.proof, problem.budget, *tested)


def _decide(problem: Problem, ask: Callable[[Method], T | None]) -> T | Conflict:
    """Return the first answer, using whatever symmetry a user's axioms turn out to have."""
    if not problem.literal:
        problem = replace(problem, system=with_found_symmetry(problem.system, problem.budget))
    return or_conflict(problem, lambda: _first_answer(problem, ask))


def _first_answer(
    problem: Problem, ask: Callable[[Method], T | None], seek_conflicts: bool = True
) -> T:
    try:
        answer = _try(METHODS, problem, ask, seek_conflicts)
    except LimitError as error:
        raise with_advice(error, problem) from None
    assert answer is not None
    return answer


def _try(
    methods: Sequence[type[Method]],
    problem: Problem,
    ask: Callable[[Method], T | None],
    seek_conflicts: bool = True,
) -> T | None:
    """Ask each method that applies. If none answers, raise the cheapest one's LimitError."""
    if problem.mechanism:
        problem.mechanism.check(problem.game)
    refusals = []
    for method in (kind(problem) for kind in methods):
        if not method.applies():
            continue
        if seek_conflicts:
            method.seek_conflict()
        try:
            if (answer := ask(method)) is not None:
                return answer
        except LimitError as refusal:
            refusals.append(refusal)
    if refusals:
        raise refusals[0]
    return None


def _checked(solution: Solution, problem: Problem) -> BestValue:
    lower, upper = sorted([solution.value, solution.bound])
    bounds = BestValue("undecided", lower, upper, solution.witness)
    is_quick_to_check = len(solution.point) <= _CHECKED_IN_OVERTIME
    overtime = problem.budget.overtime() if is_quick_to_check else problem.budget
    try:
        overtime.seconds_left()
        bounds = replace(bounds, certificate=optimality(solution, overtime))
    except Undecided:
        if not _is_spent(overtime):
            raise
        return replace(bounds, reason="the time limit was reached before the bounds were checked")
    if solution.exact:
        attained = solution.attained is not None
        return replace(bounds, status="optimal", value=lower, attained=attained)
    if within_gap(solution.value, solution.bound, problem.gap):
        return replace(bounds, status="bounded")
    return replace(bounds, reason=solution.reason)


def _is_spent(budget: Budget) -> bool:
    try:
        budget.seconds_left()
    except Undecided:
        return True
    return False
