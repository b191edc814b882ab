"""The formula in a Python file that `design` wrote."""

import ast

from earlyshare import limits
from earlyshare.errors import InputError
from earlyshare.theory.formulas.formula import Formula
from earlyshare.theory.games.enumeration import is_solvable
from earlyshare.theory.games.families import Family
from earlyshare.theory.games.game import order_text
from earlyshare.theory.games.orders import Symmetry
from earlyshare.theory.games.prefixes import PrefixSet
from earlyshare.theory.mechanisms.mechanism import Mechanism, from_formula

from .files.text import located, read_text
from .formulas import parse_python, read_function
from .mechanisms import load_mechanism

_COMPARED_PLAYERS = 4


def read_rule_file(text: str) -> Formula:
    """Read the formula of the function `part`, from FILE.py or FILE.py:rule."""
    stem, _, name = (
        f"{text}:rule".rpartition(".py:") if text.endswith(".py") else text.rpartition(".py:")
    )
    path = f"{stem}.py"
    module = parse_python(read_text(path, limits.GAME_BYTES), path)
    parts = [x for x in module.body if isinstance(x, ast.FunctionDef) and x.name == "part"]
    if not parts:
        raise InputError(
            f"{path} is no formula from design: it defines no function part. "
            "Write the rule as formula:EXPRESSION, or try it on small games with census."
        )
    with located(path):
        formula = read_function(parts[-1])
    _check_agree(load_mechanism(f"{path}:{name}"), from_formula(formula), path)
    return formula


def _check_agree(written: Mechanism, read: Mechanism, path: str) -> None:
    """Refuse a file whose mechanism was edited, since the theorem is about the formula."""
    for game in filter(is_solvable, Family(1, _COMPARED_PLAYERS)):
        one, other = written.shares_in(game), read.shares_in(game)
        for _, prefix in PrefixSet(game.v, Symmetry.none(game.v.everyone)):
            if one(prefix) != other(prefix):
                raise InputError(
                    f"In {path}, {written.name} does not pay what part says, at "
                    f"{order_text(game, prefix)} in {game}. Write the rule as formula:EXPRESSION."
                )
