"""Many answers about one game, on one page."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Unpack

from earlyshare import limits
from earlyshare.budget import Budget
from earlyshare.errors import InputError, LimitError, Undecided
from earlyshare.model.solution import reduction_for
from earlyshare.model.system import AxiomSystem
from earlyshare.progress import stage, track
from earlyshare.proofs.certificates.claims import optimality
from earlyshare.proofs.inspection import inspect_table
from earlyshare.proofs.scoring import means, objectives
from earlyshare.reading.games.loading import GameLike
from earlyshare.reading.mechanisms import MechanismLike, load_mechanism
from earlyshare.storing import PathLike
from earlyshare.theory.mechanisms.mechanism import Mechanism
from earlyshare.writing.report.contents import Contents, Evaluation, LeastSlack, TradeOff
from earlyshare.writing.result import Answer
from earlyshare.writing.saving import NotSaved, check_destinations, saved
from earlyshare.writing.witnesses import violation
from earlyshare.writing.wording import number, sentence, shown

from .certify import Certification, decide
from .docstrings import documented
from .explain import argue
from .info import info
from .optimize import solve
from .relax import relaxation
from .settings import SolvingAGame, load_question

_FOR_VALUES = ("evs", "wvs:3,2,1", "rfc", "equal")
_FOR_ANY = ("marginal", "shapley")
_STEPS = 6

# A report asks many questions, so each gets only a part of the largest size.
_PART_FOR_A_SLACK, _PART_FOR_A_POINT = 20, 100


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
    with the built-in mechanisms. If the axioms conflict, it shows the least slack on each, and
    the best SD against the slack on i4ea. A part that passes a limit is left out, with the reason.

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
    check_destinations(output, certificate)
    if plots not in (None, "svg", "pdf"):
        raise InputError(f"Plots cannot be saved as {plots!r}. Use svg or pdf.")
    system, settings = load_question(game, options)
    rule = load_mechanism(mechanism)
    verdict = decide(system, rule, settings.budget)
    from earlyshare.writing.report.page import Page

    page, path = Page(_gather(system, rule, verdict, settings.budget)), Path(output)
    pictures = {
        str(path.with_name(f"{path.stem}-{name}.{plots}")): plot
        for name, plot in page.plots.items()
        if plots
    }
    result = Report(
        _system=system,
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


def _gather(
    system: AxiomSystem, tested: Mechanism, verdict: Certification, budget: Budget
) -> Contents:
    """Work out each part of the report that the limits allow."""
    contents = Contents(system, shown(tested.name), verdict)
    with _optional(contents, "the game's facts"):
        contents.info = info(system.game)
    with _optional(contents, "the proof in steps"):
        contents.proof = argue(system, budget, short=True)
    with _optional(contents, "the optimum"):
        contents.best = _optima(system, verdict, budget)
    for mechanism in track("Comparing mechanisms", _compared_with(tested, system)):
        with _optional(contents, f"mechanism {shown(mechanism.name)}"):
            evaluation = _evaluate(system, mechanism, budget)
            contents.evaluations.append(evaluation)
            if mechanism is tested:
                contents.table = evaluation.table
    if verdict.verdict == "infeasible":
        axioms = track("Finding each axiom's least slack", system.axioms)
        contents.slacks = [_least_slack(system, axiom.name, budget) for axiom in axioms]
    for axiom, least, _ in contents.slacks:
        if axiom == "i4ea" and least is not None:
            with _optional(contents, "the plot of SD against slack"):
                contents.trade_off = sd_by_slack(system, least, budget)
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


def _compared_with(tested: Mechanism, system: AxiomSystem) -> list[Mechanism]:
    """Return the tested mechanism, and then the built-in ones that suit the game."""
    names = _FOR_ANY if system.game.cost else _FOR_VALUES + _FOR_ANY
    others = (name for name in names if not (tested.builtin and name == tested.name))
    return [tested, *map(load_mechanism, others)]


def _evaluate(system: AxiomSystem, mechanism: Mechanism, budget: Budget) -> Evaluation:
    table = mechanism.tabulate(system.game, budget)
    inspection = inspect_table(system, table, budget)
    witnesses = {
        axiom.label: violation(system.game, row, table.at)
        for axiom in system.axioms
        if (row := inspection.broken_row(axiom))
    }
    return Evaluation(shown(mechanism.name), table, means(table), witnesses)


def _optima(system: AxiomSystem, verdict: Certification, budget: Budget) -> dict[str, Fraction]:
    """Return the best mean of each objective. A certified mechanism attains both."""
    if verdict.verdict == "certified":
        proved = {"ew": verdict.expected_ew, "sd": verdict.expected_sd}
        return {name: value for name, value in proved.items() if value is not None}
    names = objectives(system.game) if verdict.mechanism_exists else ()
    return {name: _proved_optimum(system, name, budget) for name in names}


def _proved_optimum(system: AxiomSystem, objective: str, budget: Budget) -> Fraction:
    """Return the best mean, once the checker has accepted its proof."""
    solution = solve(system, objective, (), budget).require_exact()
    optimality(solution, budget)
    return solution.value


def _least_slack(system: AxiomSystem, axiom: str, budget: Budget) -> LeastSlack:
    """Find how far one axiom must give way, while the others hold as given."""
    # I4EA's slack is often found from a subgame and a known mechanism, whatever the game's size.
    allowed = budget if axiom == "i4ea" else budget.part(_PART_FOR_A_SLACK)
    try:
        found = relaxation(system.with_slack(axiom, 0), axiom, None, allowed)
    except LimitError:
        return LeastSlack(axiom, None, "left out, since the game is large")
    if found.status == "infeasible":
        return LeastSlack(axiom, None, "none helps: the other axioms conflict")
    if found.slack is None:
        return LeastSlack(axiom, None, f"undecided: {found.reason}")
    if not found.attained:
        return LeastSlack(axiom, None, f"any above {number(found.slack)}")
    return LeastSlack(axiom, found.slack, number(found.slack))


def sd_by_slack(system: AxiomSystem, least: Fraction, budget: Budget) -> list[TradeOff]:
    """Find the least mean SD at slacks on I4EA, from the least up to the game's whole value."""
    most = Fraction(system.game.v[system.game.v.everyone])
    # The curve is convex, and falls most near the least slack, so the points crowd there.
    parts = (Fraction(step, _STEPS) ** 2 for step in range(_STEPS + 1))
    slacks = sorted({least + (most - least) * part for part in parts})
    unhindered = _least_sd(system.with_slack("i4ea", most), budget)
    points: list[TradeOff] = []
    for slack in track("Trading slack for fairness", slacks):
        # More slack never does worse, so once the last value is reached it stays.
        if slack == most or (points and points[-1].sd == unhindered):
            points.append(TradeOff(slack, unhindered))
        else:
            points.append(TradeOff(slack, _least_sd(system.with_slack("i4ea", slack), budget)))
    return points


def _least_sd(system: AxiomSystem, budget: Budget) -> Fraction:
    needed = _PART_FOR_A_POINT * system.size(reduction_for(system, "sd", ()).prefixes)
    if needed > budget.max_size:
        is_reachable = needed <= limits.REACHABLE_SIZE
        advice = f", which --max-size {needed} would allow" if is_reachable else ""
        raise LimitError(f"It takes many large solves{advice}.")
    return _proved_optimum(system, "sd", budget)
