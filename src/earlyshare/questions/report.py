"""Many answers about one game, on one page."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Unpack

from earlyshare import limits
from earlyshare.budget import Budget
from earlyshare.errors import InputError, LimitError, Undecided
from earlyshare.model.region import ParametricSystem
from earlyshare.model.solution import reduction_for
from earlyshare.model.system import AxiomSystem
from earlyshare.progress import stage, track
from earlyshare.proofs import methods
from earlyshare.proofs.inspection import inspect_table
from earlyshare.proofs.problem import Problem
from earlyshare.proofs.region import ProvedRegion, find_region
from earlyshare.proofs.scoring import means
from earlyshare.reading.games.loading import GameLike
from earlyshare.reading.mechanisms import MechanismLike, load_mechanism
from earlyshare.storing import PathLike
from earlyshare.theory.axioms.formula import ParametricAxiom
from earlyshare.theory.axioms.from_paper import I4EA
from earlyshare.theory.axioms.objective import Objective
from earlyshare.theory.axioms.paper_objectives import EW, SD
from earlyshare.theory.axioms.rows import Axiom
from earlyshare.theory.formulas.unknowns import Linear, unknown
from earlyshare.theory.mechanisms.mechanism import Mechanism
from earlyshare.writing.report.contents import Contents, Evaluation, LeastSlack, TradeOff
from earlyshare.writing.result import Answer
from earlyshare.writing.saving import NotSaved, check_destinations, saved
from earlyshare.writing.witnesses import violation
from earlyshare.writing.wording import number, sentence, shown

from .certify import Certification, certification
from .docstrings import documented
from .explain import explanation
from .info import info
from .relax import relaxed
from .settings import SolvingAGame, load_problem

_COMPARED = ("evs", "wvs:3,2,1", "rfc", "equal", "marginal", "shapley")
_STEPS = 6

# A report asks many questions, so each gets only a part of the largest size.
_PART_FOR_A_SLACK, _PART_FOR_A_PLOT = 20, 100


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Report(Answer):
    """The page that was written, the `verdict` of `certify`, and the `plots` saved beside it."""

    output: str
    verdict: str
    plots: tuple[str, ...] = ()

    def _headline(self) -> str:
        return f"{self.verdict}: wrote {', '.join([self.output, *self.plots])}"


@documented
def report(
    game: GameLike,
    output: PathLike,
    *,
    plots: str | None = None,
    mechanism: MechanismLike = "evs",
    certificate: PathLike | None = None,
    **options: Unpack[SolvingAGame],
) -> Report:
    """Write `certify`'s verdict and its context as one HTML page that needs no other file.

    The page holds the certificate, the proof in steps, the mechanism's shares and a comparison
    with the built-in mechanisms. If the axioms conflict, it shows the least slack on each, the
    region of slacks on two of them, and the best SD against the slack on i4ea. A part that passes
    a limit is left out, with the reason.

    Parameters
    ----------
    {game}
    output : path
        The page to write.
    plots : {"svg", "pdf"}, optional
        Also save each plot beside the page, in this format.
    {mechanism}
    {certificate}
    {options}

    Returns
    -------
    Report
        The `verdict`, and the names of the page and of its `plots`.

    Examples
    --------
    >>> import earlyshare as es, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     es.report("AB", f"{folder}/page.html").verdict
    'certified'
    """
    check_destinations(output, certificate, formats=(".html", ".json"))
    if plots not in (None, "svg", "pdf"):
        raise InputError(f"Plots cannot be saved as {plots!r}. Use svg or pdf.")
    problem, tested = load_problem(game, options), load_mechanism(mechanism)
    verdict = certification(replace(problem, mechanism=tested))
    from earlyshare.writing.report.page import Page

    page, path = Page(_gather(problem, tested, verdict)), Path(output)
    pictures = {
        str(path.with_name(f"{path.stem}-{name}.{plots}")): plot
        for name, plot in page.plots.items()
        if plots
    }
    result = Report(
        _system=problem.system,
        certificate=verdict.certificate,
        reason=verdict.reason,
        output=str(output),
        verdict=verdict.verdict,
        plots=tuple(pictures),
    )
    beside = [(plot, name) for name, plot in pictures.items()]
    try:
        return saved(result, (result.certificate, certificate), (page, output), *beside)
    except NotSaved as error:
        # The report's own headline would say that the files were written.
        raise NotSaved(str(error), verdict) from None


def _gather(problem: Problem, tested: Mechanism, verdict: Certification) -> Contents:
    """Work out each part of the report that the limits allow."""
    contents = Contents(problem.system, shown(tested.name), verdict)
    with _optional(contents, "the game's facts"):
        contents.info = info(problem.game)
    with _optional(contents, "the proof in steps"):
        contents.proof = explanation(problem, short=True)
    with _optional(contents, "the optimum"):
        contents.best = _optima(problem, verdict)
    for mechanism in track("Comparing mechanisms", _compared_with(tested, problem.game.cost)):
        with _optional(contents, f"mechanism {shown(mechanism.name)}"):
            evaluation = _evaluate(problem, mechanism)
            contents.evaluations.append(evaluation)
            if mechanism is tested:
                contents.table = evaluation.table
    if verdict.verdict == "infeasible":
        axioms = track("Finding each axiom's least slack", problem.system.axioms)
        contents.slacks = [_least_slack(problem, axiom) for axiom in axioms]
    if len(contents.slacks) > 1:
        with _optional(contents, "the region of slacks"):
            contents.region = _region_of_slacks(problem, contents.slacks)
    for axiom, least, _ in contents.slacks:
        if axiom == I4EA.name and least is not None:
            with _optional(contents, "the plot of SD against slack"):
                contents.trade_off = sd_by_slack(problem, least)
    return contents


@contextmanager
def _optional(contents: Contents, part: str) -> Iterator[None]:
    """Note why a part is left out, if working it out passes a limit."""
    stage(f"Working out {part}")
    try:
        yield
    except LimitError as error:
        contents.omissions.setdefault(str(error), []).append(part)
    except Undecided as error:
        contents.omissions.setdefault(sentence(str(error)), []).append(part)


def _compared_with(tested: Mechanism, costs: bool) -> list[Mechanism]:
    """Return the tested mechanism, and then the other built-in ones that suit the game."""
    others = [load_mechanism(x) for x in _COMPARED if not (tested.builtin and x == tested.name)]
    return [tested, *(other for other in others if other.takes_costs or not costs)]


def _evaluate(problem: Problem, mechanism: Mechanism) -> Evaluation:
    table = mechanism.tabulate(problem.game, problem.budget)
    inspection = inspect_table(problem.system, table, problem.budget)
    witnesses = {
        axiom.label: violation(problem.game, row, table.at)
        for axiom in problem.system.axioms
        if (row := inspection.broken_row(axiom))
    }
    return Evaluation(shown(mechanism.name), table, means(table), witnesses)


def _optima(problem: Problem, verdict: Certification) -> dict[Objective, Fraction]:
    """Return the best mean of each objective. A certified mechanism attains both."""
    if verdict.verdict == "certified":
        proved = {EW: verdict.expected_ew, SD: verdict.expected_sd}
        return {objective: value for objective, value in proved.items() if value is not None}
    objectives = problem.objectives if verdict.mechanism_exists else ()
    return {x: _best_mean(replace(problem, objective=x)) for x in objectives}


def _best_mean(problem: Problem) -> Fraction:
    best = methods.optimize(problem)
    assert isinstance(best, methods.BestValue), "a mechanism is known to exist"
    if best.value is None:
        raise Undecided(best.reason)
    return best.value


def _least_slack(problem: Problem, relaxing: Axiom) -> LeastSlack:
    """Find how far one axiom must give way, while the others hold as given."""
    axiom, budget = relaxing.name, problem.budget
    # I4EA's slack is often found from a subgame and a known mechanism, whatever the game's size.
    allowed = budget if axiom == I4EA.name else budget.part(_PART_FOR_A_SLACK)
    try:
        found = relaxed(replace(problem, budget=allowed, relaxed=relaxing))
    except LimitError:
        return LeastSlack(axiom, None, "left out, since the game is large")
    if found.status == "infeasible":
        return LeastSlack(axiom, None, "none helps: the other axioms conflict")
    if found.slack is None:
        return LeastSlack(axiom, None, f"undecided: {found.reason}")
    if not found.attained:
        return LeastSlack(axiom, None, f"any above {number(found.slack)}")
    return LeastSlack(axiom, found.slack, number(found.slack))


def _region_of_slacks(problem: Problem, slacks: list[LeastSlack]) -> ProvedRegion:
    """Find the slacks on two axioms that allow a mechanism: if possible two that help alone."""
    system = problem.system
    by_interest = sorted(slacks, key=lambda x: (x.slack is None, x.axiom != I4EA.name))
    pair = [x.axiom for x in slacks if x in by_interest[:2]]
    varying = dict(zip(pair, map(unknown, "st"), strict=True))
    axioms = [
        ParametricAxiom(x.with_slack(0), varying.get(x.name, Linear({}, x.slack)))
        for x in system.axioms
    ]
    question = ParametricSystem(system.game, tuple(axioms), system.scope)
    _admit_many_solves(question.at(dict.fromkeys("st", 1)), problem.budget)
    try:
        found = find_region(question, problem.budget)
    except InputError as error:
        # Under a strict axiom there is no closed region, but the report's input is sound.
        raise Undecided(str(error).partition(". ")[0]) from None
    if found.reason:
        raise Undecided(found.reason)
    return found


def sd_by_slack(problem: Problem, least: Fraction) -> list[TradeOff]:
    """Find the least mean SD at slacks on I4EA, from the least up to the game's whole value."""
    most = Fraction(problem.game.v[problem.game.v.everyone])
    # The curve is convex, and falls most near the least slack, so the points crowd there.
    parts = (Fraction(step, _STEPS) ** 2 for step in range(_STEPS + 1))
    slacks = sorted({least + (most - least) * part for part in parts})
    unhindered = _least_sd(problem, most)
    points: list[TradeOff] = []
    for slack in track("Trading slack for fairness", slacks):
        # More slack never does worse, so once the last value is reached it stays.
        if slack == most or (points and points[-1].sd == unhindered):
            points.append(TradeOff(slack, unhindered))
        else:
            points.append(TradeOff(slack, _least_sd(problem, slack)))
    return points


def _least_sd(problem: Problem, slack: Fraction) -> Fraction:
    system = problem.system.with_slack(I4EA, slack)
    _admit_many_solves(system, problem.budget)
    return _best_mean(replace(problem, system=system, objective=SD))


def _admit_many_solves(system: AxiomSystem, budget: Budget) -> None:
    needed = _PART_FOR_A_PLOT * system.size(reduction_for(system, SD, ()).prefixes)
    if needed > budget.max_size:
        is_reachable = needed <= limits.REACHABLE_SIZE
        advice = f", which --max-size {needed} would allow" if is_reachable else ""
        raise LimitError(f"It takes many large solves{advice}.")
