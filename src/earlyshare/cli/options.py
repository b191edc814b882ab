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


def flag(name: str, description: str) -> Decorator:
    return click.option(name, is_flag=True, help=description)


def objective(description: str) -> Decorator:
    return click.option("--objective", metavar="NAME", help=description)


def order(description: str) -> Decorator:
    return click.option("--order", metavar="C,A,B", help=description)


cost = flag("--cost", "Read the values as costs.")
worst = flag("--worst", "Judge by the worst order, not by the mean.")
reading = group(
    click.option("--players", metavar="N|NAMES", help="The whole player list: 4, or Ann,Bob,Cy."),
    click.option(
        "--quota", metavar="QUOTA", help="For weights: 12, 60%, '2/3 of total' or majority."
    ),
    click.option(
        "--columns", metavar="NAMES,NUMBERS", help="Which two columns of a table to read."
    ),
    click.option("--sheet", metavar="NAME", help="Which sheet of a workbook to read."),
    flag("--monotone", "Let a coalition be worth the most that any part of it is."),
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
axioms = group(
    click.option(
        "--axioms",
        metavar="LIST",
        help=f"Any of {', '.join(BUILTIN)} and FILE.py:function, or none. "
        f"The default is {DEFAULT}. With a slack, as in i4ea~1/2, one may fail by that much.",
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
workers = click.option("--workers", type=int, metavar="N", help="The default is one for each core.")
max_value = click.option(
    "--max-value", type=int, metavar="N", help="Try values 0 to N. The default is 1."
)
game_class = click.option(
    "--class",
    "class_",
    metavar="NAME",
    help="Only submodular, supermodular, subadditive, superadditive or FILE.py:function games.",
)
family = group(
    click.option(
        "--max-players", type=int, metavar="N", help="Go up to N players. The default is 4."
    ),
    max_value,
    game_class,
)
certificate = file("--certificate", "Save the proof, for verify.")
certificates = click.option("--certificates", metavar="FOLDER", help="Save every proof there.")
table = file("--output", "Save the mechanism shown as a share table.")
formats = group(
    click.option("--json", is_flag=True, help="Print JSON."),
    click.option("--latex", is_flag=True, help="Print a LaTeX document."),
)
