"""Shares and their sums, as plain text and as the paper writes them."""

import re
from collections.abc import Iterable
from fractions import Fraction

from earlyshare.rationals import Number
from earlyshare.theory.axioms.notation import Aliases, symbol
from earlyshare.theory.axioms.rows import FLOOR, Variable
from earlyshare.theory.games.game import Game, order_text
from earlyshare.writing.document import Math, Mixed
from earlyshare.writing.formats.latex import escaped

_SIGNS = {">=": r"\geq", "<=": r"\leq", "*": r"\times"}

NOTATION = Mixed(
    Math("x[order, player]", r"\phi_{\text{player}}(v, \text{order})"),
    " is a share once exactly those players have arrived.",
)


def formula_of(*parts: Math | Number | str) -> Math:
    """Join formulas and numbers. A plain string is a sign of ours, such as ">="."""
    pieces = [_piece(part) for part in parts]
    return Math(" ".join(pieces), " ".join(piece.latex for piece in pieces))


def bracketed(formula: Math) -> Math:
    return Math(f"({formula})", rf"\bigl({formula.latex}\bigr)")


def share_of(player: str, order: str) -> Math:
    """Return a share at an order that has only a letter for its name."""
    return Math(f"x[{order}, {player}]", rf"\phi_{{{_name(player)}}}(v, {order})")


def sum_of(game: Game, terms: Iterable[tuple[Variable, Number]], aliases: Aliases = None) -> Math:
    parts: list[Math | Number | str] = []
    for variable, coefficient in terms:
        if parts or coefficient < 0:
            parts.append("-" if coefficient < 0 else "+")
        if abs(coefficient) != 1:
            parts.append(abs(Fraction(coefficient)))
        parts.append(_variable(game, variable, aliases))
    return formula_of(*parts or [0])


def plus(constant: Number) -> list[Number | str]:
    """Return the parts that add a constant to a formula: none for 0."""
    return ["+" if constant > 0 else "-", abs(Fraction(constant))] if constant else []


def with_formula(sentence: str, formula: Math) -> str:
    """Return the sentence, with the formula set as mathematics if it holds it."""
    before, found, after = sentence.partition(formula)
    return Mixed(before, formula, after) if found else sentence


def _variable(game: Game, variable: Variable, aliases: Aliases) -> Math:
    prefix, k = variable
    order = escaped((aliases or {}).get(prefix) or order_text(game, prefix))
    what = r"\mathrm{EW}" if k == FLOOR else rf"\phi_{{{_name(game.players[prefix[k]])}}}"
    return Math(symbol(game, variable, aliases), rf"{what}(v, \text{{{order}}})")


def _name(player: str) -> str:
    return player if re.fullmatch("[A-Za-z]|[0-9]+", player) else rf"\text{{{escaped(player)}}}"


def _piece(part: Math | Number | str) -> Math:
    if isinstance(part, Math):
        return part
    if isinstance(part, str):
        return Math(part, _SIGNS.get(part, part))
    size, sign = abs(Fraction(part)), "-" if part < 0 else ""
    fraction = rf"\tfrac{{{size.numerator}}}{{{size.denominator}}}"
    return Math(str(part), str(part) if size.denominator == 1 else sign + fraction)
