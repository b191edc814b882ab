"""Where the axioms conflict, how near can a mechanism come?"""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Unpack

from earlyshare import limits
from earlyshare.budget import Budget
from earlyshare.errors import InputError, LimitError, Undecided
from earlyshare.model.model import ChainProof
from earlyshare.model.solution import reduction_for
from earlyshare.proofs import methods
from earlyshare.proofs.certificates.claims import optimality_claim
from earlyshare.proofs.infeasibility import Conflict
from earlyshare.proofs.least_slack import least_slack_claim
from earlyshare.proofs.problem import LeastSlack, Problem
from earlyshare.reading.axioms import AxiomLike, load_axiom, load_axioms
from earlyshare.reading.games.loading import GameLike
from earlyshare.reading.mechanisms import load_mechanism
from earlyshare.solvers.exact.solver import within_gap
from earlyshare.solvers.garbage import collecting_seldom
from earlyshare.storing import PathLike
from earlyshare.theory.axioms.objective import ObjectiveLike
from earlyshare.theory.mechanisms.table import ShareTable
from earlyshare.writing.conflicts import wait_text, why_text
from earlyshare.writing.document import Document
from earlyshare.writing.result import Answer
from earlyshare.writing.saving import check_destinations, saved
from earlyshare.writing.shares import share_table
from earlyshare.writing.wording import Status, limit_text, no_optimum, number, objective_text, shown

from .docstrings import documented
from .gaps import bounds_text, read_gap
from .settings import SolvingAGame, load_problem, warn_of_empty_axioms

# The slack is the question, so the best mechanism gets only this part of the largest size.
_PART_FOR_THE_BEST = 20
_TOO_LARGE = "its model is too large"


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Relaxation(Answer):
    """`slack` is the least on `axiom` with which the other axioms can hold.

    `table` needs no more, and has the best `value` of the objective among the mechanisms that do
    not. Where that best was not found, `value` is None and `skipped` says why; then `table` is
    any mechanism with that slack, or None if the built-in `mechanism` is one.

    Under a strict axiom, mechanisms may only approach the slack or the value; then `attained` is
    False, and `table` is their limit.

    The least slack lies between `lower` and `upper`, and the best value between `value_lower` and
    `value_upper`. Under a `gap`, these may be known where `slack` or `value` is not.
    """

    status: Status
    axiom: str
    objective: str | None
    slack: Fraction | None = None
    value: Fraction | None = None
    attained: bool | None = None
    mechanism: str | None = None
    table: ShareTable | None = None
    why: str | None = None
    skipped: str | None = None
    lower: Fraction | None = None
    upper: Fraction | None = None
    value_lower: Fraction | None = None
    value_upper: Fraction | None = None

    def _headline(self) -> str:
        if self.status == "infeasible":
            return f"infeasible: no slack on {self.axiom} helps, since the other axioms conflict"
        if self.status == "bounded":
            return f"bounded: the least slack on {self.axiom} is known to within the gap"
        if self.slack is None:
            return no_optimum(self.status, self.reason)
        if self.value_lower is None and not self.attained:
            limit = f"any slack on {self.axiom} above {number(self.slack)} is enough"
            return f"optimal: {limit}, but not that much itself"
        return f"optimal: the least slack on {self.axiom} is {number(self.slack)}"

    def _body(self) -> Document:
        lines = [self.why] if self.why else []
        if self.mechanism:
            lines.append(f"No more is needed by {shown(self.mechanism)}.")
        if self.slack is None and self.lower is not None and self.upper is not None:
            lines += bounds_text(self.lower, self.upper, True, self.status)
        best = f"With that slack, the best {objective_text(self.objective or '', None)} is"
        if self.value is not None:
            limit = "" if self.attained else ", approached but never reached"
            lines.append(f"{best} {number(self.value)}{limit}.")
        elif self.value_lower is not None and self.value_upper is not None:
            lines.append(f"{best} known to within the gap.")
            lines += bounds_text(self.value_lower, self.value_upper, True, "bounded")
        if self.skipped:
            lines.append(f"The best mechanism with that slack was not found: {self.skipped}.")
        body: Document = ["\n".join(lines)] if lines else []
        return [*body, *limit_text(self.attained), *share_table(self.table)] if self.table else body


@documented
def relax(
    game: GameLike,
    axiom: AxiomLike = "i4ea",
    *,
    objective: ObjectiveLike | None = "sd",
    gap: str | float | Fraction | None = None,
    output: PathLike | None = None,
    certificate: PathLike | None = None,
    **options: Unpack[SolvingAGame],
) -> Relaxation:
    """Find the least slack on one axiom with which the others can hold, and the best mechanism.

    An axiom with slack t may fail by at most t in each instance: for i4ea, no delay gains a
    player more than t. The certificate proves both that this slack is enough and that no less
    is. On a large game the slack may be found where the best mechanism is out of reach.

    Parameters
    ----------
    {game}
    axiom : str, Axiom or function, default "i4ea"
        The one to relax. It joins `axioms` if it is not among them.
    objective : {"sd", "ew", "none"}, Objective or None, default "sd"
        What the best mechanism is best in, in the mean over all orders. None asks only for the
        slack. The best is sought if its model is within a twentieth of `max_size`.
    gap : number or str, optional
        Accept proved bounds, on the slack and on the best value, that are as near as in `optimize`.
    output : path, optional
        Save the mechanism there, as a share table.
    {certificate}
    {options}

    Returns
    -------
    Relaxation
        With `slack`, and the best `value` and its `table` at that slack. Its `status` is
        "optimal"; "bounded", only under `gap`, with `lower` and `upper` on the slack; "undecided";
        or "infeasible" if the other axioms conflict among themselves.

    Examples
    --------
    >>> import earlyshare as es
    >>> es.relax("AB|AC", "i4ea").slack
    Fraction(1, 2)
    >>> es.relax("AB|AC", "sf").slack
    Fraction(1, 10)
    >>> es.optimize("AB|AC", axioms="sf,oir,i4ea~1/2,mos").status
    'optimal'
    """
    check_destinations(output, certificate, formats=(".json", ".json"))
    slack_alone = isinstance(objective, str) and objective.lower() == "none"
    problem = load_problem(game, options, None if slack_alone else objective)
    with collecting_seldom():
        result = relaxed(replace(_relaxing(problem, axiom), gap=read_gap(gap)))
    table = None if output is None else _written_out(result, problem.budget.max_size)
    return saved(result, (result.certificate, certificate), (table, output))


def _written_out(result: Relaxation, max_size: int) -> ShareTable | None:
    """Return the mechanism that was found as a table, unless that is too large."""
    if result.table or not result.mechanism:
        return result.table
    try:
        return load_mechanism(result.mechanism).tabulate(result.game, Budget(max_size=max_size))
    except LimitError:
        return None


def _relaxing(problem: Problem, given: AxiomLike) -> Problem:
    """Return the problem with the axiom to relax among its own."""
    system = problem.system
    if imposed := next((axiom for axiom in system.axioms if axiom.name == given), None):
        return replace(problem, relaxed=imposed)
    axiom = load_axiom(given, beside=system.axioms)
    if axiom.slack:
        raise InputError(f"relax finds the slack itself. Give {axiom.name}, not {axiom.label}.")
    warn_of_empty_axioms([axiom], [problem.game], problem.system.scope, problem.budget)
    axioms = load_axioms([*system.without(axiom).axioms, axiom])
    return replace(problem, system=replace(system, axioms=axioms), relaxed=axiom)


def relaxed(problem: Problem) -> Relaxation:
    """Answer `relax`, once its arguments are loaded. With no objective, find only the slack."""
    axiom = problem.relaxed
    assert axiom
    problem = replace(problem, system=problem.system.with_slack(axiom, 0))
    asked = Relaxation(
        _system=problem.system,
        status="undecided",
        axiom=axiom.name,
        objective=problem.objective.name if problem.objective else None,
    )
    try:
        return _answer(asked, problem)
    except Undecided as error:
        return replace(asked, reason=str(error))


def _answer(asked: Relaxation, problem: Problem) -> Relaxation:
    least = methods.least_slack(problem)
    if isinstance(least, Conflict):
        why = why_text(least)
        return replace(asked, status="infeasible", why=why, certificate=least.certificate)
    problem = replace(problem, system=least.system)
    result = _slack_alone(asked, least, problem)
    if least.bound is not None:
        bounds = replace(result, slack=None, attained=None, lower=least.bound)
        if within_gap(least.slack, least.bound, problem.gap):
            skipped = "the slack is known only within bounds" if problem.objective else None
            return replace(bounds, status="bounded", skipped=skipped)
        return replace(bounds, status="undecided", reason=least.reason)
    if problem.objective is None or least.inside:
        return result
    try:
        return _with_best_mechanism(result, least, problem)
    except Undecided as error:
        return replace(result, skipped=str(error))
    except LimitError:
        return replace(result, skipped=_TOO_LARGE)


def _slack_alone(asked: Relaxation, least: LeastSlack, problem: Problem) -> Relaxation:
    assert problem.relaxed
    proof, witness = least.proof, least.witness
    return replace(
        asked,
        status="optimal",
        slack=least.slack,
        lower=least.slack,
        upper=least.slack,
        attained=least.inside is None,
        mechanism=None if isinstance(witness, ShareTable) else witness.name,
        table=witness if isinstance(witness, ShareTable) else None,
        why=f"{wait_text(asked.game, proof)}." if isinstance(proof, ChainProof) else None,
        certificate=problem.checked(least_slack_claim(least, problem.relaxed)),
    )


def _with_best_mechanism(result: Relaxation, least: LeastSlack, problem: Problem) -> Relaxation:
    assert problem.objective and problem.relaxed
    prefixes = reduction_for(problem.system, problem.objective, ()).prefixes
    needed = _PART_FOR_THE_BEST * problem.system.size(prefixes)
    if needed > problem.budget.max_size:
        remedy = f"that needs --max-size {needed}"
        return replace(result, skipped=remedy if needed <= limits.REACHABLE_SIZE else _TOO_LARGE)
    solution = methods.solve(replace(problem, relaxed=None))
    if not within_gap(solution.value, solution.bound, problem.gap):
        raise Undecided(solution.reason)
    claim = least_slack_claim(least, problem.relaxed, optimality_claim(solution))
    return replace(
        result,
        value=solution.value if solution.exact else None,
        value_lower=min(solution.value, solution.bound),
        value_upper=max(solution.value, solution.bound),
        attained=solution.attained is not None,
        table=solution.witness,
        certificate=problem.checked(claim),
    )
