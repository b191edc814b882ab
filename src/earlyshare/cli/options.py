"""The arguments and options that commands share. Their names are the library's keywords."""

from collections.abc import Callable
from typing import Any

import click

from .. import limits
from ..axioms.selection import BUILTIN, DEFAULT
from ..budget import SOLVERS
from ..model.system import SCOPES

Decorator = Callable[[Any], Any]


def group(*decorators: Decorator) -> Decorator:
    def apply(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def file(name: str, description: str, required: bool = False) -> Decorator:
    return click.option(name, metavar="FILE", required=required, help=description)


def objective(description: str) -> Decorator:
    return click.option("--objective", metavar="NAME", help=description)


def order(description: str) -> Decorator:
    return click.option("--order", metavar="C,A,B", help=description)


cost = click.option("--cost", is_flag=True, help="Read the values as costs.")
reading = group(
    click.option("--players", metavar="N|NAMES", help="The whole player list: 4, or Ann,Bob,Cy."),
    click.option("--quota", metavar="NUMBER", help="The quota, for a file of weights."),
    click.option("--encoding", metavar="NAME", help="The game file's encoding, if not Unicode."),
    cost,
)
game = group(click.argument("game"), reading)
mechanism = click.option(
    "--mechanism",
    metavar="NAME",
    help="evs (the default), rfc, wvs:3,2,1, equal, marginal, shapley, FILE.py:function, "
    "or a saved share table.",
)
setting = group(
    click.option(
        "--axioms",
        metavar="LIST",
        help=f"Any of {', '.join(BUILTIN)} and FILE.py:function, or none. "
        f"The default is {DEFAULT}.",
    ),
    click.option(
        "--scope",
        type=click.Choice(SCOPES),
        help="Impose the axioms on every subgame (local, the default) or on the whole game only.",
    ),
)
solver = click.option(
    "--solver", type=click.Choice(SOLVERS, False), help="HiGHS directly (the default), or by PuLP."
)
time_limit = click.option(
    "--time-limit", type=float, metavar="SECONDS", help="Answer 'undecided' after this long."
)
max_size = click.option(
    "--max-size",
    type=click.IntRange(1),
    metavar="N",
    help=f"The largest model to build. The default is {limits.MODEL_SIZE}.",
)
solving = group(solver, time_limit, max_size)
family = group(
    click.option(
        "--max-players", type=int, metavar="N", help="Go up to N players. The default is 4."
    ),
    click.option("--max-value", type=int, metavar="N", help="Try values 0 to N. The default is 1."),
)
certificate = file("--certificate", "Save the proof, for verify.")
certificates = click.option("--certificates", metavar="FOLDER", help="Save every proof there.")
table = file("--output", "Save the mechanism shown as a share table.")
formats = group(
    click.option("--json", is_flag=True, help="Print JSON."),
    click.option("--latex", is_flag=True, help="Print a LaTeX document."),
)
