"""Where the axioms conflict, how near can a mechanism come?"""

from dataclasses import replace
from fractions import Fraction
from typing import Unpack

from earlyshare import limits
from earlyshare.budget import Budget
from earlyshare.errors import InputError, LimitError, Undecided
from earlyshare.model.goals import objective_name
from earlyshare.model.model import ChainProof, Impossible
from earlyshare.model.solution import reduction_for
from earlyshare.model.system import AxiomSystem
from earlyshare.proofs.certificates.certificate import certificate
from earlyshare.proofs.certificates.claims import optimality_claim
from earlyshare.proofs.found_symmetry import with_found_symmetry
from earlyshare.proofs.infeasibility import conflict
from earlyshare.proofs.least_slack import LeastSlack, least_slack
from earlyshare.reading.axioms import AxiomLike, load_axiom, load_axioms
from earlyshare.reading.games.loading import GameLike
from earlyshare.reading.mechanisms import load_mechanism
from earlyshare.solvers.exact.solver import within_gap
from earlyshare.solvers.garbage import collecting_seldom
from earlyshare.storing import PathLike
from earlyshare.theory.axioms.objective import ObjectiveLike
from earlyshare.theory.mechanisms.table import ShareTable
from earlyshare.writing.conflicts import wait_text, why_text
from earlyshare.writing.saving import check_destinations, saved

from .docstrings import documented
from .gaps import read_gap
from .optimize import solve
from .relaxation import Relaxation as Relaxation
from .settings import SolvingAGame, load_question

# The slack is the question, so the best mechanism gets only this part of the largest size.
_PART_FOR_THE_BEST = 20
_TOO_LARGE = "its model is too large"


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
    check_destinations(output, certificate)
    slack_alone = isinstance(objective, str) and objective.lower() == "none"
    given, settings = load_question(game, options, None if slack_alone else objective)
    system, name = _with_axiom(given, axiom)
    with collecting_seldom():
        result = relaxation(system, name, settings.objective, settings.budget, read_gap(gap))
    table = None if output is None else _written_out(result, settings.budget.max_size)
    return saved(result, (result.certificate, certificate), (table, output))


def _written_out(result: Relaxation, max_size: int) -> ShareTable | None:
    """The mechanism that was found, as a table, unless that is too large."""
    if result.table or not result.mechanism:
        return result.table
    try:
        return load_mechanism(result.mechanism).tabulate(result.game, Budget(max_size=max_size))
    except LimitError:
        return None


def _with_axiom(system: AxiomSystem, given: AxiomLike) -> tuple[AxiomSystem, str]:
    """The system with the axiom to relax among its own, at no slack, and that axiom's name."""
    if isinstance(given, str) and system.slack_on(given) is not None:
        return system.with_slack(given, 0), given
    axiom = load_axiom(given, beside=system.axioms)
    if axiom.slack:
        raise InputError(f"relax finds the slack itself. Give {axiom.name}, not {axiom.label}.")
    axioms = load_axioms([*system.without(axiom.name).axioms, axiom])
    return replace(system, axioms=axioms), axiom.name


def relaxation(
    system: AxiomSystem,
    axiom: str,
    objective: ObjectiveLike | None,
    budget: Budget,
    gap: Fraction | None = None,
) -> Relaxation:
    """`axiom` names one of the system's. With no objective, only the slack is sought."""
    name = None if objective is None else objective_name(objective)
    asked = Relaxation(_system=system, status="undecided", axiom=axiom, objective=name)
    try:
        examined = with_found_symmetry(system, budget)
        return _answer(replace(asked, _system=examined), objective, budget, gap)
    except Undecided as error:
        return replace(asked, reason=str(error))


def _answer(
    asked: Relaxation, objective: ObjectiveLike | None, budget: Budget, gap: Fraction | None
) -> Relaxation:
    try:
        least = least_slack(asked._system, asked.axiom, budget, gap)
    except Impossible as error:
        found = conflict(asked._system.without(asked.axiom), error, budget)
        return replace(
            asked, status="infeasible", why=why_text(found), certificate=found.certificate
        )
    result = _slack_alone(asked, least, budget)
    if least.bound is not None:
        bounds = replace(result, slack=None, attained=None, lower=least.bound)
        if within_gap(least.slack, least.bound, gap):
            skipped = "the slack is known only within bounds" if objective else None
            return replace(bounds, status="bounded", skipped=skipped)
        return replace(bounds, status="undecided", reason=least.reason)
    if objective is None or least.inside:
        return result
    try:
        return _with_best_mechanism(result, least, objective, budget, gap)
    except Undecided as error:
        return replace(result, skipped=str(error))
    except LimitError:
        return replace(result, skipped=_TOO_LARGE)


def _slack_alone(asked: Relaxation, least: LeastSlack, budget: Budget) -> Relaxation:
    proof, witness = least.proof, least.witness
    return replace(
        asked,
        status="optimal",
        slack=least.slack,
        lower=least.slack,
        upper=least.slack,
        attained=least.inside is None,
        mechanism=witness if isinstance(witness, str) else None,
        table=None if isinstance(witness, str) else witness,
        why=f"{wait_text(asked.game, proof)}." if isinstance(proof, ChainProof) else None,
        certificate=certificate(least.system, least.claim(), budget),
    )


def _with_best_mechanism(
    result: Relaxation,
    least: LeastSlack,
    objective: ObjectiveLike,
    budget: Budget,
    gap: Fraction | None,
) -> Relaxation:
    system = least.system
    prefixes = reduction_for(system, objective, ()).prefixes
    needed = _PART_FOR_THE_BEST * system.size(prefixes)
    if needed > budget.max_size:
        remedy = f"that needs --max-size {needed}"
        return replace(result, skipped=remedy if needed <= limits.REACHABLE_SIZE else _TOO_LARGE)
    solution = solve(system, objective, (), budget, gap)
    if not within_gap(solution.value, solution.bound, gap):
        raise Undecided(solution.reason)
    return replace(
        result,
        value=solution.value if solution.exact else None,
        value_lower=min(solution.value, solution.bound),
        value_upper=max(solution.value, solution.bound),
        attained=solution.attained is not None,
        table=solution.witness,
        certificate=certificate(system, least.claim(optimality_claim(solution)), budget),
    )
