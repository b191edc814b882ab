"""Each command: the public function that it calls, its question and its flags."""

import inspect
from collections.abc import Callable

import click

from earlyshare.questions.audit import audit
from earlyshare.questions.census import census
from earlyshare.questions.certify import certify
from earlyshare.questions.design import design
from earlyshare.questions.explain import explain
from earlyshare.questions.export import export
from earlyshare.questions.freedom import freedom
from earlyshare.questions.implications import implications
from earlyshare.questions.info import info
from earlyshare.questions.optimize import optimize
from earlyshare.questions.paper import paper
from earlyshare.questions.prove import prove
from earlyshare.questions.region import region
from earlyshare.questions.relax import relax
from earlyshare.questions.report import report
from earlyshare.questions.search import search
from earlyshare.questions.share import share
from earlyshare.questions.verify import verify
from earlyshare.writing.result import Result

from . import options as o
from .running import run

_OBJECTIVES = "ew, sd or FILE.py:function."


def _command(function: Callable[..., Result], question: str, *own: o.Decorator) -> click.Command:
    """The command has its own flags, and then the shared ones that its function takes."""
    command = click.Command(
        function.__name__, callback=lambda **given: run(function, given), help=question
    )
    keywords = inspect.signature(function).parameters
    if game := keywords.get("game"):
        click.argument("game", required=game.default is game.empty)(command)
    for add in own:
        add(command)
    missing = keywords.keys() - {parameter.name for parameter in command.params}
    for add in [*(flag for name, flag in o.SHARED.items() if name in missing), *o.FORMATS]:
        add(command)
    if function is not info:
        _set_aside_flags_for_tables(command)
    return command


def _set_aside_flags_for_tables(command: click.Command) -> None:
    """Name them in one closing line of the help, and leave their explanation to `info`."""
    options = [x for x in command.params if isinstance(x, click.Option) and x.name in o.FOR_TABLES]
    for option in options:
        option.hidden = True
    if options:
        flags = ", ".join(option.opts[0] for option in options)
        command.epilog = f"A GAME from a table may need {flags}. See earlyshare info --help."


_ABOUT_A_GAME = [
    _command(info, "What is this game?"),
    _command(
        share,
        "Who gets what, and why?",
        o.order("Who has arrived so far, in order. The default is all, as listed."),
    ),
    _command(
        report,
        "The verdict and its context, on one page.",
        o.file("--output", "The .html file to write.", required=True),
        click.option("--plots", type=click.Choice(["svg", "pdf"]), help="Save each plot too."),
    ),
]

_ABOUT_A_MECHANISM = [
    _command(
        audit,
        "Which axioms does a mechanism satisfy?",
        o.objective(f"Give its mean in this: {_OBJECTIVES}"),
    ),
    _command(
        certify,
        "Is a mechanism feasible, and best in EW and SD?",
        o.objective(f"Judge by this alone: {_OBJECTIVES}"),
        o.table,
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
        o.objective(f"Judge by this alone: {_OBJECTIVES}"),
        o.flag("--blocks", "Certify or audit all solvable games at once."),
        o.file("--output", "Save results as they come (.jsonl or .csv), and resume from them."),
        o.file("--certificate", "The same as --output, for a .jsonl file."),
        click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
    ),
    _command(
        prove,
        "Does it hold with any number of players?",
        click.option(
            "--mechanism",
            metavar="NAME",
            help="evs (the default), rfc, equal, wvs:1/k, wvs for all weights that do not rise, "
            "formula:EXPRESSION in rank, critical, minimal and unknowns, or a file that design "
            "wrote.",
        ),
        click.option(
            "--axioms",
            metavar="LIST",
            help="Any of sf, oir, i4ea, mos (the default is those four), anonymity, null, "
            "participation and 'formula:3*last >= first'. A formula or a slack may hold unknowns, "
            "as in i4ea~t.",
        ),
        o.objective("ew, sd, ew,sd (the default), or none for the axioms alone."),
        o.file("--output", "Save the theorem and its proof as a .v file, for Coq."),
    ),
]

_ABOUT_THE_BEST = [
    _command(
        optimize,
        "What is the best that any mechanism can do?",
        o.objective(f"{_OBJECTIVES} The default is sd."),
        o.order("Optimise at this order, not in the mean."),
        o.flag("--literal", "Use no reduction."),
        o.table,
    ),
    _command(
        relax,
        "Where the axioms conflict, how near can a mechanism come?",
        click.option("--axiom", metavar="AXIOM", help="The axiom to relax. The default is i4ea."),
        o.objective("ew, sd (the default), FILE.py:function, or none for the slack alone."),
        o.table,
    ),
    _command(
        design,
        "What is the best single rule for many games?",
        click.option(
            "--by",
            metavar="FEATURES",
            help="What a player's part may depend on: rank, critical, minimal, arrived, place, "
            "game or FILE.py:function. The default is the first three.",
        ),
        click.option(
            "--divide",
            type=click.Choice(["gain", "total"]),
            help="Divide each gain (the default), or the total so far afresh at each arrival.",
        ),
        o.objective(f"{_OBJECTIVES} The default is sd."),
        o.file("--output", "Save the rule as a .py file, for --mechanism FILE.py:rule."),
    ),
    _command(
        freedom,
        "Which shares are left open? Is the optimum unique?",
        o.order("The order of arrival. The default is as listed."),
        o.objective(f"Whose optimum may be unique: {_OBJECTIVES} The default is sd."),
    ),
]

_ABOUT_AXIOMS = [
    _command(
        search,
        "Can an axiom fail, or a mechanism be beaten?\n\n"
        "Without GAME, it goes through all games, fewest players first.",
        click.option("--violate", metavar="AXIOM", help="Break this axiom as much as possible."),
        click.option("--beat", metavar="MECHANISM", help="Do strictly better than this mechanism."),
        o.objective("With --beat: ew, sd or FILE.py:function. The default is ew or sd."),
        o.table,
    ),
    _command(implications, "Which axioms follow from which?"),
    _command(
        region,
        "For exactly which values does a mechanism exist?\n\n"
        "Unknowns such as a and b may stand in GAME's values, as in lex:0,0,0,a,b,c,1, in a "
        "slack, or in a formula axiom's constant term.",
        click.option(
            "--players", metavar="N|NAMES", help="Without GAME, ask about every game on these."
        ),
        click.option(
            "--axioms",
            metavar="LIST",
            help="As for certify, but a slack may be an unknown, as in sf~s. Where values are "
            "unknown, the default is sf,oir,i4ea, and ir is the only other.",
        ),
        click.option(
            "--class",
            "class_",
            metavar="NAME",
            help="Only submodular, supermodular, subadditive or superadditive games.",
        ),
        o.objective("ew adds the unknown e, a mean EW that can be reached."),
        o.flag("--steps", "Prove each condition in steps."),
        o.file("--output", "Draw two unknowns, in a .svg, .pdf or .png file."),
    ),
]

_ABOUT_PROOFS = [
    _command(
        explain,
        "Why is there no mechanism, or none better?",
        o.objective(f"{_OBJECTIVES} The default is ew at one order."),
        o.order("Explain the bound at this order."),
        o.flag("--short", "The proof that a person would write, citing the lemmas."),
    ),
    _command(
        verify,
        "Is this certificate, or saved census, right?",
        click.argument("certificate", metavar="FILE"),
    ),
    _command(
        paper,
        "Do the paper's tables and claims hold?",
        o.file("--output", "Save the paper's claims and their proofs as a .v file, for Coq."),
    ),
    _command(
        export,
        "The model, for another solver.",
        o.file("--output", "The .lp, .mps or .smt2 file to write.", required=True),
        o.objective(f"{_OBJECTIVES} The default is ew, where the game has it."),
        o.order("Optimise at this order, not in the mean."),
        o.flag("--reduced", "Apply the reductions."),
    ),
]

GROUPS = {
    "Look at a game": _ABOUT_A_GAME,
    "Test a mechanism": _ABOUT_A_MECHANISM,
    "Find the best mechanism": _ABOUT_THE_BEST,
    "Explore the axioms": _ABOUT_AXIOMS,
    "Read and check proofs": _ABOUT_PROOFS,
}
COMMANDS = [command for group in GROUPS.values() for command in group]
