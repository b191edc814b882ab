"""The flags that commands share. Their names are the library's keywords."""

from collections.abc import Callable
from typing import Any

import click

from earlyshare import limits
from earlyshare.budget import SOLVERS
from earlyshare.model.system import SCOPES
from earlyshare.reading.axioms import BUILTIN, DEFAULT

Decorator = Callable[[Any], Any]


def file(name: str, description: str, required: bool = False) -> Decorator:
    return click.option(name, metavar="FILE", required=required, help=description)


def flag(name: str, description: str) -> Decorator:
    return click.option(name, is_flag=True, help=description)


def objective(description: str) -> Decorator:
    return click.option("--objective", metavar="NAME", help=description)


def order(description: str) -> Decorator:
    return click.option("--order", metavar="C,A,B", help=description)


def _option(name: str, metavar: str, description: str, kind: Any = None) -> Decorator:
    return click.option(name, metavar=metavar, type=kind, help=description)


table = file("--output", "Save the mechanism shown as a share table.")

FORMATS = [flag("--json", "Print JSON."), flag("--latex", "Print a LaTeX document.")]

SHARED = {
    "mechanism": _option(
        "--mechanism",
        "NAME",
        "evs (the default), rfc, wvs:3,2,1, equal, marginal, shapley, FILE.py:function, "
        "formula:EXPRESSION in rank, critical and minimal, or a saved share table.",
    ),
    "axioms": _option(
        "--axioms",
        "LIST",
        f"Any of {', '.join(BUILTIN)}, 'formula:3*last >= first' and FILE.py:function, or none. "
        f"The default is {DEFAULT}. With a slack, as in i4ea~1/2, one may fail by that much.",
    ),
    "where": _option("--where", "CONDITIONS", "Linear conditions on unknowns: 'a <= 1, 2*t >= a'."),
    "scope": click.option(
        "--scope",
        type=click.Choice(SCOPES),
        help="Impose the axioms on every subgame (local, the default) or on the whole game only.",
    ),
    "worst": flag("--worst", "Judge by the worst order, not by the mean."),
    "gap": _option("--gap", "NUMBER", "Stop at proved bounds this near, as 1e-9."),
    "max_players": _option("--max-players", "N", "Go up to N players. The default is 4.", int),
    "max_value": _option("--max-value", "N", "Try values 0 to N. The default is 1.", int),
    "class_": click.option(
        "--class",
        "class_",
        metavar="NAME",
        help="Only solvable, submodular, supermodular, subadditive, superadditive or "
        "FILE.py:function games.",
    ),
    "labelled": flag("--labelled", "Try every labelling of each game, not one."),
    "arrivals": _option(
        "--arrivals", "LAW", "uniform (the default), rates:1,2,1 or weighted:1,2,1."
    ),
    "players": _option("--players", "N|NAMES", "The whole player list: 4, or Ann,Bob,Cy."),
    "quota": _option("--quota", "QUOTA", "For weights: 12, 60%, '2/3 of total' or majority."),
    "columns": _option("--columns", "NAMES,NUMBERS", "Which two columns of a table to read."),
    "sheet": _option("--sheet", "NAME|N", "Which sheet of a workbook, or table of a page."),
    "skip": _option("--skip", "NAME,...", "The rows of a table that are no players."),
    "decimal": _option("--decimal", "MARK", "A table's decimal mark: . or ,"),
    "monotone": flag("--monotone", "Let a coalition be worth the most that any part of it is."),
    "dividends": flag("--dividends", "Read a table's rows as Harsanyi dividends."),
    "encoding": _option("--encoding", "NAME", "The game file's encoding, if not Unicode."),
    "cost": flag("--cost", "Read the values as costs."),
    "certificate": file("--certificate", "Save the proof, for verify."),
    "certificates": _option("--certificates", "FOLDER", "Save every proof there."),
    "workers": _option("--workers", "N", "The default is one for each core.", int),
    "solver": click.option(
        "--solver",
        type=click.Choice(SOLVERS, False),
        help="Which library suggests the answer. The default is highs.",
    ),
    "time_limit": _option("--time-limit", "SECONDS", "Answer 'undecided' after this long.", float),
    "max_size": _option(
        "--max-size",
        "N",
        f"The largest model to build. The default is {limits.MODEL_SIZE}.",
        click.IntRange(1),
    ),
}
"""A command gets each of these that its function takes as a keyword."""

FOR_TABLES = ("quota", "columns", "sheet", "skip", "decimal", "monotone", "dividends", "encoding")
