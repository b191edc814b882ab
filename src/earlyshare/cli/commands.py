"""One thin command for each public function."""

import sys
from typing import Any

import click

from ..errors import InputError
from ..explore.audit import audit
from ..explore.certify import certify
from ..explore.explain import explain
from ..explore.export import export
from ..explore.freedom import freedom
from ..explore.implications import implications
from ..explore.info import info
from ..explore.optimize import optimize
from ..explore.paper import paper
from ..explore.search import search
from ..explore.share import share
from ..explore.verify import verify
from ..reporting.report import report
from ..survey.census import census
from . import options as o
from .running import Run, save, save_all

COMMANDS: list[click.Command] = []

_OBJECTIVES = "ew, sd or FILE.py:function."
_VERDICTS = {"certified": True, "refuted": False, "infeasible": False, "undecided": None}


def _command(*options: o.Decorator) -> o.Decorator:
    def register(function: Any) -> None:
        def callback(**given: Any) -> None:
            function(Run(given))

        make = click.command(function.__name__.lstrip("_"), help=function.__doc__)
        COMMANDS.append(make(o.group(*options, o.formats)(callback)))

    return register


def _decided(reason: str | None) -> bool | None:
    return None if reason else True


@_command(o.game)
def _info(run: Run) -> None:
    """What is this game?"""
    run.finish(run.call(info))


@_command(o.game, o.order("The order of arrival. The default is as listed."), o.mechanism)
def _share(run: Run) -> None:
    """Who gets what, and why?"""
    run.finish(run.call(share))


@_command(o.game, o.mechanism, o.setting, o.certificate, o.time_limit, o.max_size)
def _audit(run: Run) -> None:
    """Which axioms does a mechanism satisfy?"""
    proof = run.destination("certificate")
    result = run.call(audit)
    save(result.certificate, proof)
    run.finish(result, result.ok)


@_command(
    o.game,
    o.objective(f"{_OBJECTIVES} The default is sd."),
    o.order("Optimise at this order, not in the mean."),
    o.setting,
    click.option("--literal", is_flag=True, help="Use no reduction."),
    o.table,
    o.certificate,
    o.solving,
)
def _optimize(run: Run) -> None:
    """What is the best that any mechanism can do?"""
    proof, table = run.destination("certificate"), run.destination("output")
    result = run.call(optimize)
    save(result.certificate, proof)
    save(result.table, table)
    run.finish(result, _decided(result.reason))


@_command(o.game, o.mechanism, o.setting, o.table, o.certificate, o.solving)
def _certify(run: Run) -> None:
    """Is a mechanism feasible, and best in EW and SD?"""
    proof, table = run.destination("certificate"), run.destination("output")
    result = run.call(certify)
    save(result.certificate, proof)
    save(result.defeats[0].rival if result.defeats else None, table)
    run.finish(result, _VERDICTS[result.verdict])


@_command(click.argument("certificate", metavar="FILE"), o.max_size)
def _verify(run: Run) -> None:
    """Is this certificate, or saved census, right?"""
    result = run.call(verify)
    run.finish(result, result.valid)


@_command(o.solver, o.time_limit)
def _paper(run: Run) -> None:
    """Do the paper's tables and claims hold?"""
    result = run.call(paper)
    run.finish(result, result.ok)


@_command(
    click.argument("game", required=False),
    click.option("--violate", metavar="AXIOM", help="Break this axiom as much as possible."),
    click.option("--beat", metavar="MECHANISM", help="Do strictly better than this mechanism."),
    o.objective("With --beat: ew, at some order, or sd, in the mean. The default is either."),
    o.setting,
    o.family,
    o.reading,
    o.table,
    o.certificate,
    o.solving,
)
def _search(run: Run) -> None:
    """Can an axiom fail, or a mechanism be beaten?

    Without GAME, it goes through all games, fewest players first.
    """
    if any(map(run.take, ("players", "quota", "encoding"))):
        raise InputError("--players, --quota and --encoding go with a GAME. Try --max-players.")
    proof, table = run.destination("certificate"), run.destination("output")
    result = run.call(search)
    save(result.certificate, proof)
    save(result.table, table)
    run.finish(result, _decided(result.reason))


@_command(
    o.game,
    o.objective(f"{_OBJECTIVES} The default is ew at one order."),
    o.order("Explain the bound at this order."),
    o.setting,
    o.certificate,
    o.solving,
)
def _explain(run: Run) -> None:
    """Why is there no mechanism, or none better?"""
    proof = run.destination("certificate")
    result = run.call(explain)
    save(result.certificate, proof)
    run.finish(result, _decided(result.reason))


@_command(
    o.game,
    o.order("The order of arrival. The default is as listed."),
    o.objective(f"Whose optimum may be unique: {_OBJECTIVES} The default is sd."),
    o.setting,
    o.certificate,
    o.certificates,
    o.solving,
)
def _freedom(run: Run) -> None:
    """Which shares are left open? Is the optimum unique?"""
    proof, folder = run.destination("certificate"), run.take("certificates")
    result = run.call(freedom)
    save(result.certificate, proof)
    save_all(result.certificates, folder)
    run.finish(result, _decided(result.reason))


@_command(o.setting, o.family, o.cost, o.certificates, o.solving)
def _implications(run: Run) -> None:
    """Which axioms follow from which?"""
    folder = run.take("certificates")
    result = run.call(implications)
    save_all(result.certificates, folder)
    run.finish(result, None if any(finding.reason for finding in result.findings) else True)


@_command(
    click.option("--players", type=int, required=True, metavar="N", help="How many players."),
    click.option("--blocks", is_flag=True, help="Prove it for all solvable games at once."),
    o.mechanism,
    o.setting,
    o.file("--output", "Save results as they come (.jsonl or .csv), and resume from them."),
    o.file("--certificate", "The same as --output, for a .jsonl file."),
    click.option("--workers", type=int, metavar="N", help="The default is one for each core."),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
    o.solving,
)
def _census(run: Run) -> None:
    """Does certify hold on every game?"""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    output, proofs = run.destination("output"), run.destination("certificate")
    if proofs and (output or proofs.lower().endswith(".csv")):
        raise InputError("A .jsonl file holds the results and their certificates. Give just that.")
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), transient=sys.stderr.isatty()) as bar:
        task = bar.add_task("Census", visible=False)
        result = run.call(
            census,
            output=output or proofs,
            progress=lambda done, total: bar.update(
                task, completed=done, total=total, visible=True
            ),
        )
    run.finish(result, _VERDICTS[result.verdict])


@_command(
    o.game,
    o.file("--output", "The .lp or .mps file to write.", required=True),
    o.objective(f"{_OBJECTIVES} The default is ew, where the game has it."),
    o.order("Optimise at this order, not in the mean."),
    o.setting,
    click.option("--reduced", is_flag=True, help="Apply the reductions."),
    o.max_size,
)
def _export(run: Run) -> None:
    """The model, for another solver."""
    run.finish(run.call(export, output=run.destination("output")))


@_command(
    o.game,
    o.file("--output", "The .html file to write.", required=True),
    click.option("--plots", type=click.Choice(["svg", "pdf"]), help="Save each plot beside it."),
    o.mechanism,
    o.setting,
    o.certificate,
    o.solving,
)
def _report(run: Run) -> None:
    """All of it, on one page."""
    proof = run.destination("certificate")
    result = run.call(report, output=run.destination("output"))
    save(result.certificate, proof)
    run.finish(result, _decided(result.reason))
