"""Each command: the public function that it calls, its question and its flags."""

from collections.abc import Callable
from typing import Any

import click

from ..designing.design import design
from ..explore.audit import audit
from ..explore.certify import certify
from ..explore.explain import explain
from ..explore.export import export
from ..explore.freedom import freedom
from ..explore.implications import implications
from ..explore.info import info
from ..explore.optimize import optimize
from ..explore.paper import paper
from ..explore.relax import relax
from ..explore.search import search
from ..explore.share import share
from ..explore.verify import verify
from ..reporting.report import report
from ..results.result import Result
from ..survey.census import census
from . import options as o
from .running import run

_OBJECTIVES = "ew, sd or FILE.py:function."


def _command(function: Callable[..., Result], question: str, *flags: o.Decorator) -> click.Command:
    def callback(**given: Any) -> None:
        run(function, given)

    return click.command(function.__name__, help=question)(o.group(*flags, o.formats)(callback))


_ABOUT_A_GAME = [
    _command(info, "What is this game?", o.game),
    _command(
        share,
        "Who gets what, and why?",
        o.game,
        o.order("Who has arrived so far, in order. The default is all, as listed."),
        o.mechanism,
    ),
    _command(
        report,
        "The verdict and its context, on one page.",
        o.game,
        o.file("--output", "The .html file to write.", required=True),
        click.option("--plots", type=click.Choice(["svg", "pdf"]), help="Save each plot too."),
        o.mechanism,
        o.axioms,
        o.certificate,
        o.solving,
    ),
]

_ABOUT_A_MECHANISM = [
    _command(
        audit,
        "Which axioms does a mechanism satisfy?",
        o.game,
        o.mechanism,
        o.axioms,
        o.certificate,
        o.time_limit,
        o.max_size,
    ),
    _command(
        certify,
        "Is a mechanism feasible, and best in EW and SD?",
        o.game,
        o.mechanism,
        o.axioms,
        o.worst,
        o.table,
        o.certificate,
        o.solving,
    ),
    _command(
        census,
        "Does that hold on every game?",
        click.option("--players", type=int, required=True, metavar="N", help="How many players."),
        click.option(
            "--ask",
            type=click.Choice(["exists", "audit", "certify"]),
            help="Does a mechanism exist, does this one satisfy the axioms, or is it best "
            "(the default)?",
        ),
        o.flag("--blocks", "Prove it for all solvable games at once."),
        o.max_value,
        o.game_class,
        o.cost,
        o.mechanism,
        o.axioms,
        o.worst,
        o.file("--output", "Save results as they come (.jsonl or .csv), and resume from them."),
        o.file("--certificate", "The same as --output, for a .jsonl file."),
        o.workers,
        click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
        o.solving,
    ),
]

_ABOUT_THE_BEST = [
    _command(
        optimize,
        "What is the best that any mechanism can do?",
        o.game,
        o.objective(f"{_OBJECTIVES} The default is sd."),
        o.order("Optimise at this order, not in the mean."),
        o.worst,
        o.axioms,
        click.option("--gap", metavar="NUMBER", help="Stop at proved bounds this near, as 1e-9."),
        o.flag("--literal", "Use no reduction."),
        o.table,
        o.certificate,
        o.solving,
    ),
    _command(
        relax,
        "Where the axioms conflict, how near can a mechanism come?",
        o.game,
        click.option("--axiom", metavar="AXIOM", help="The axiom to relax. The default is i4ea."),
        o.objective("ew, sd (the default), FILE.py:function, or none for the slack alone."),
        o.axioms,
        o.table,
        o.certificate,
        o.solving,
    ),
    _command(
        design,
        "What is the best single rule for many games?",
        o.family,
        o.cost,
        click.option(
            "--by",
            metavar="FEATURES",
            help="What a player's part may depend on: rank, critical, minimal, arrived, place "
            "or FILE.py:function. The default is the first three.",
        ),
        o.objective("ew or sd. The default is sd."),
        o.axioms,
        o.file("--output", "Save the rule as a .py file, for --mechanism FILE.py:rule."),
        o.certificate,
        o.solving,
    ),
    _command(
        freedom,
        "Which shares are left open? Is the optimum unique?",
        o.game,
        o.order("The order of arrival. The default is as listed."),
        o.objective(f"Whose optimum may be unique: {_OBJECTIVES} The default is sd."),
        o.axioms,
        o.certificate,
        o.certificates,
        o.solving,
    ),
]

_ABOUT_AXIOMS = [
    _command(
        search,
        "Can an axiom fail, or a mechanism be beaten?\n\n"
        "Without GAME, it goes through all games, fewest players first.",
        click.argument("game", required=False),
        click.option("--violate", metavar="AXIOM", help="Break this axiom as much as possible."),
        click.option("--beat", metavar="MECHANISM", help="Do strictly better than this mechanism."),
        o.objective("With --beat: ew, at some order, or sd, in the mean. The default is either."),
        o.worst,
        o.axioms,
        o.family,
        o.reading,
        o.table,
        o.certificate,
        o.solving,
    ),
    _command(
        implications,
        "Which axioms follow from which?",
        o.axioms,
        o.family,
        o.cost,
        o.certificates,
        o.solving,
    ),
]

_ABOUT_PROOFS = [
    _command(
        explain,
        "Why is there no mechanism, or none better?",
        o.game,
        o.objective(f"{_OBJECTIVES} The default is ew at one order."),
        o.order("Explain the bound at this order."),
        o.flag("--short", "The proof that a person would write, citing the lemmas."),
        o.axioms,
        o.certificate,
        o.solving,
    ),
    _command(
        verify,
        "Is this certificate, or saved census, right?",
        click.argument("certificate", metavar="FILE"),
        o.workers,
        o.max_size,
    ),
    _command(paper, "Do the paper's tables and claims hold?", o.solver, o.time_limit),
    _command(
        export,
        "The model, for another solver.",
        o.game,
        o.file("--output", "The .lp, .mps or .smt2 file to write.", required=True),
        o.objective(f"{_OBJECTIVES} The default is ew, where the game has it."),
        o.order("Optimise at this order, not in the mean."),
        o.axioms,
        o.flag("--reduced", "Apply the reductions."),
        o.max_size,
    ),
]

GROUPS = {
    "Look at a game": _ABOUT_A_GAME,
    "Test a mechanism": _ABOUT_A_MECHANISM,
    "Find the best mechanism": _ABOUT_THE_BEST,
    "Find a counterexample": _ABOUT_AXIOMS,
    "Read and check proofs": _ABOUT_PROOFS,
}
COMMANDS = [command for group in GROUPS.values() for command in group]
