"""What do the axioms leave open?"""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Unpack

from earlyshare.budget import Budget
from earlyshare.errors import InputError, Undecided
from earlyshare.model.goals import linear_goal
from earlyshare.model.model import Model
from earlyshare.model.reduction import Reduction
from earlyshare.model.solution import Solution, pose
from earlyshare.progress import track
from earlyshare.proofs import methods
from earlyshare.proofs.certificates.certificate import Certificate
from earlyshare.proofs.certificates.claims import optimality
from earlyshare.proofs.infeasibility import Conflict, rule_out_plain_conflict
from earlyshare.proofs.problem import Problem
from earlyshare.reading.games.loading import GameLike
from earlyshare.solvers.program import mixture
from earlyshare.storing import PathLike
from earlyshare.theory.axioms.objective import ObjectiveLike
from earlyshare.theory.axioms.paper_objectives import SD
from earlyshare.theory.axioms.rows import Variable
from earlyshare.theory.games.game import Names, full_order, names
from earlyshare.theory.games.orders import Prefix
from earlyshare.theory.mechanisms.table import ShareTable
from earlyshare.writing.conflicts import advice_text, why_text
from earlyshare.writing.document import Document, Table
from earlyshare.writing.result import Answer
from earlyshare.writing.saving import check_destinations, saved, saved_in
from earlyshare.writing.wording import Status, no_optimum, objective_text, sentence

from .docstrings import documented
from .settings import SolvingAGame, load_problem


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Freedom(Answer):
    """`ranges` holds each player's least and greatest share at `order`.

    If the optimum of the mean objective is not unique, `optima` holds two optimal mechanisms.
    If there is no mechanism, `why` gives the reason.
    """

    status: Status
    objective: str
    order: tuple[str, ...]
    ranges: dict[str, tuple[Fraction, Fraction]] = field(default_factory=dict)
    unique: bool | None = None
    optima: tuple[ShareTable, ...] = ()
    certificates: dict[str, Certificate] = field(default_factory=dict)
    why: str | None = None
    _advice: str = ""

    def _headline(self) -> str:
        if self.status != "optimal":
            return no_optimum(self.status, self.reason)
        count = {True: "exactly one", False: "more than one", None: "no"}[self.unique]
        return f"{count} mechanism attains the best {objective_text(self.objective, None)}"

    def _body(self) -> Document:
        if not self.ranges:
            return [f"{self.why}\n{self._advice}"] if self.why else []
        rows = [[name, str(low), str(high)] for name, (low, high) in self.ranges.items()]
        return [
            sentence(f"at {'-'.join(self.order)}, the axioms leave these shares open"),
            Table(["Player", "Least", "Greatest"], rows),
        ]


@documented
def freedom(
    game: GameLike,
    order: Names | None = None,
    *,
    objective: ObjectiveLike = "sd",
    certificate: PathLike | None = None,
    certificates: PathLike | None = None,
    **options: Unpack[SolvingAGame],
) -> Freedom:
    """Find how much the axioms leave open: each share's range, and whether the optimum is unique.

    Parameters
    ----------
    {game}
    order : str or list of str, optional
        The order of all the players at which to find each one's least and greatest share. By
        default they arrive as they are listed.
    objective : str or Objective, default "sd"
        "ew", "sd" or a linear one of your own. Its optimum in the mean is tested for uniqueness.
    {certificate}
    certificates : path, optional
        A folder in which to save a proof for each end of each range.
    {options}

    Returns
    -------
    Freedom
        Its `ranges`, by player, and `unique`. `optima` holds one optimal mechanism, or two.

    Examples
    --------
    >>> import earlyshare as es
    >>> result = es.freedom("AB")
    >>> low, high = result.ranges["A"]
    >>> print(low, high, result.unique)
    1/2 1 True
    """
    check_destinations(certificate, folder=certificates, formats=(".json",))
    problem = load_problem(game, options, objective)
    arrivals = full_order(problem.game, problem.game.players if order is None else order)
    question = Freedom(
        _system=problem.system,
        status="undecided",
        objective=(problem.objective or SD).name,
        order=names(problem.game, arrivals),
    )
    try:
        result = _decide(question, problem, arrivals)
    except Undecided as error:
        result = replace(question, reason=str(error))
    saved(result, (result.certificate, certificate))
    return saved_in(result, result.certificates, certificates)


def _decide(question: Freedom, problem: Problem, order: Prefix) -> Freedom:
    found = methods.or_conflict(
        problem, lambda: _measured(question, _best(problem), order, problem.budget)
    )
    if not isinstance(found, Conflict):
        return found
    infeasible = replace(question, status="infeasible", certificate=found.certificate)
    return replace(infeasible, why=why_text(found), _advice=advice_text(found))


def _best(problem: Problem) -> Solution:
    system, objective, budget = problem.system, problem.objective or SD, problem.budget
    rule_out_plain_conflict(system, budget)
    # Merging symmetric orders would hide the optima that are not symmetric.
    reduction = Reduction.strongest(system, system.game.v.everyone, symmetric=False)
    model, goal = pose(system, objective, (), reduction, budget)
    if goal.nonlinear:
        raise InputError(
            f"{goal.name} uses least, greatest, abs or a square, and freedom takes only ew, sd or "
            "a linear objective. Use optimize for its optimum."
        )
    return Solution(model, goal).require_exact()


def _measured(question: Freedom, best: Solution, order: Prefix, budget: Budget) -> Freedom:
    optima, ranges, proofs = _optima(best, budget), {}, {}
    for k, name in enumerate(track("Finding the ranges", question.order, len(order))):
        low, high = (_extreme(best.model, (order, k), greatest) for greatest in (False, True))
        ranges[name] = (low.value, high.value)
        proofs[f"least-{k + 1}"] = optimality(low, budget)
        proofs[f"greatest-{k + 1}"] = optimality(high, budget)
    return replace(
        question,
        status="optimal",
        ranges=ranges,
        unique=len(optima) == 1 if optima else None,
        optima=optima,
        certificate=optimality(best, budget),
        certificates=proofs,
    )


def _extreme(model: Model, share: Variable, greatest: bool) -> Solution:
    return Solution(model, linear_goal("share", greatest, {share: 1})).require_exact()


def _optima(best: Solution, budget: Budget) -> tuple[ShareTable, ...]:
    from earlyshare.solvers.exact.uniqueness import another_point

    if (point := best.attained) is None:
        return ()
    other = another_point(best.model.solver.optimal_face(best.cost.separable, point), point, budget)
    if other is not None and best.model.solver.program.strict:
        other = mixture(point, other, Fraction(1, 2))
    return (best.witness,) if other is None else (best.witness, best.model.table(other))
