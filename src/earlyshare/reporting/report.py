"""All of it, on one page."""

from dataclasses import dataclass
from pathlib import Path
from typing import Unpack

from .. import limits
from ..axioms.selection import DEFAULT, AxiomsLike
from ..budget import Budget
from ..docstrings import documented
from ..errors import InputError
from ..explore.certify import decide
from ..files.text import PathLike
from ..files.writing import replacing, write_text
from ..mechanisms.mechanism import MechanismLike, load_mechanism
from ..model.system import AxiomSystem
from ..readers.loading import GameLike, Reading, load_game
from ..results.result import Answer
from ..results.saving import check_destinations, saved


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Report(Answer):
    """`verdict` is that of `certify`; `plots` are the files saved beside the page."""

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
    axioms: AxiomsLike = DEFAULT,
    scope: str = "local",
    solver: str = "highs",
    time_limit: float | None = None,
    max_size: int = limits.MODEL_SIZE,
    certificate: PathLike | None = None,
    **reading: Unpack[Reading],
) -> Report:
    """Write `certify`'s verdict and its context as one HTML page that needs no other file.

    With `plots` "svg" or "pdf", each plot is also saved beside the page.
    """
    check_destinations(output, certificate)
    game = load_game(game, **reading)
    from .page import Page

    if plots not in (None, "svg", "pdf"):
        raise InputError(f"Plots cannot be saved as {plots!r}. Use svg or pdf.")
    budget = Budget(solver, time_limit, max_size)
    system, rule = AxiomSystem.load(game, axioms, scope), load_mechanism(mechanism)
    verdict = decide(system, rule, budget)
    page, files = Page(system, rule, verdict, budget), []
    write_text(output, page.html())
    for name, plot in page.plots.items() if plots else ():
        files.append(str(Path(output).with_name(f"{Path(output).stem}-{name}.{plots}")))
        with replacing(files[-1]) as scratch:
            scratch.write_bytes(plot.files[str(plots)])
    result = Report(
        _system=system,
        certificate=verdict.certificate,
        reason=verdict.reason,
        output=str(output),
        verdict=verdict.verdict,
        plots=tuple(files),
    )
    return saved(result, (result.certificate, certificate))
