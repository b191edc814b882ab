"""Axioms written as formulas, such as 3*last >= first."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from earlyshare.errors import InputError
from earlyshare.rationals import Number, collected
from earlyshare.theory.formulas.formula import ENTRY
from earlyshare.theory.formulas.printing import as_text
from earlyshare.theory.formulas.tree import Tree, constant, substitute, variables
from earlyshare.theory.formulas.unknowns import Linear, linear
from earlyshare.theory.games.game import Game, has_ew
from earlyshare.theory.games.orders import Prefix, coalition_of
from earlyshare.theory.games.prefixes import PrefixSet
from earlyshare.theory.mechanisms.rules import critical_counts

from .rows import Axiom, FirstWin, Row, Sense

SHARES = ("part", "first", "last")
"""The share of each critical player in turn, of the first of them, and of the marginal player."""

FEATURES = (*ENTRY, "arrived")
"""What a coefficient may depend on. `arrived` is the length of the prefix."""

_SENSES: dict[str, Sense] = {">=": ">=", "<=": ">=", ">": ">", "<": ">", "==": "=="}


@dataclass(frozen=True)
class _FormulaRows:
    """The constraints of a comparison, at the orders that win at their last arrival."""

    sign: str
    left: Tree
    right: Tree

    @property
    def name(self) -> str:
        return f"formula:{as_text((self.sign, self.left, self.right))}"

    def __call__(self, game: Game, prefixes: PrefixSet) -> Iterator[Row]:
        if not has_ew(game):
            raise InputError(
                f"The axiom {self.name} speaks of critical players, which only a 0-1 game of "
                "value has. For other games, write it as a Python function under @axiom."
            )
        return (row for _, order in prefixes for row in self.at(game, order))

    def at(self, game: Game, order: Prefix) -> Iterator[Row]:
        coalition = coalition_of(order)
        if not game.v[coalition] or game.v[coalition ^ 1 << order[-1]]:
            return
        places, minimal = critical_counts(game.v, order)
        name, excesses = _at_each_rank(self, len(places), minimal, len(order))
        for rank, excess in excesses.items():
            place_of = {"part": places[rank - 1], "first": places[0], "last": places[-1]}
            terms = collected(((order, place_of[x]), a) for x, a in excess.coefficients.items())
            player, sense = order[places[rank - 1]], _SENSES[self.sign]
            yield Row(name, order, (player,), tuple(terms.items()), sense, -excess.constant)


@lru_cache(maxsize=4096)
def _at_each_rank(
    rows: _FormulaRows, critical: int, minimal: int, arrived: int
) -> tuple[str, dict[int, Linear]]:
    """The axiom's name and, by rank, its greater side less its lesser, in the shares."""
    is_turned = rows.sign in ("<", "<=")
    excess = ("-", rows.right, rows.left) if is_turned else ("-", rows.left, rows.right)
    differs_by_player = {"part", "rank"} & variables(excess)
    ranks = range(1 if differs_by_player else critical, critical + 1) if critical > 1 else ()
    excesses = {}
    for rank in ranks:
        features = dict(zip(FEATURES, (rank, critical, minimal, arrived), strict=True))
        try:
            excesses[rank] = linear(excess, features)
        except ZeroDivisionError:
            where = ", ".join(f"{name} = {value}" for name, value in features.items())
            raise InputError(
                f"At {where}, the axiom {rows.name} divides by zero. "
                "Make it defined whenever 2 <= critical <= minimal <= arrived."
            ) from None
    return rows.name, excesses


@dataclass(frozen=True, repr=False)
class FormulaAxiom(Axiom):
    """A comparison that is linear in `SHARES`, wherever two or more players are critical."""

    enough_rows: _FormulaRows = field(compare=False)

    @classmethod
    def of(cls, comparison: Tree) -> "FormulaAxiom":
        """Raises InputError unless the comparison is linear in the shares."""
        assert isinstance(comparison, tuple)
        rows = _FormulaRows(*comparison)
        if not _holds_a_share(comparison):
            raise InputError(f"The axiom {rows.name} names no share. Use part, first or last.")
        if (fault := _nonlinear_piece(("-", rows.left, rows.right))) is not None:
            raise InputError(
                f"The axiom {rows.name} is not linear in the shares, because of {as_text(fault)}. "
                "Only add part, first and last, and multiply them by formulas that hold no share."
            )
        return cls(
            rows.name, rows, builtin=True, anonymous=True, inherited=True, by_critical_places=True
        )

    @property
    def comparison(self) -> Tree:
        return (self.enough_rows.sign, self.enough_rows.left, self.enough_rows.right)

    @property
    def unknowns(self) -> set[str]:
        return variables(self.comparison) - {*SHARES, *FEATURES}

    def at(self, values: Mapping[str, Number]) -> "FormulaAxiom":
        """Return the comparison with numbers in place of its unknowns."""
        numbers = {name: constant(value) for name, value in values.items()}
        return self.of(substitute(self.comparison, numbers))

    def met_by_orderly_split(self, win: FirstWin) -> bool:
        """Return whether the critical players' shares meet it, within its slack."""
        shares, minimal, arrived = win
        _, excesses = _at_each_rank(self.enough_rows, len(shares), minimal, arrived)
        sense = _SENSES[self.enough_rows.sign]
        for rank, excess in excesses.items():
            value = excess.at({"part": shares[rank - 1], "first": shares[0], "last": shares[-1]})
            shortfall = max(value, -value) if sense == "==" else -value
            is_strict = sense == ">" and not self.slack
            if shortfall >= 0 if is_strict else shortfall > self.slack:
                return False
        return True


class ParametricAxiom(NamedTuple):
    """An axiom without slack, and its slack. Both may hold unknowns."""

    axiom: Axiom
    slack: Linear

    @property
    def label(self) -> str:
        return f"{self.axiom.name}~{self.slack}" if self.slack else self.axiom.name

    @property
    def unknowns_in_formula(self) -> set[str]:
        return self.axiom.unknowns if isinstance(self.axiom, FormulaAxiom) else set()

    @property
    def unknowns(self) -> set[str]:
        return self.unknowns_in_formula | self.slack.unknowns

    def at(self, values: Mapping[str, Number]) -> Axiom:
        """Return the axiom with its slack, and with these numbers for the unknowns."""
        axiom = self.axiom.at(values) if isinstance(self.axiom, FormulaAxiom) else self.axiom
        return axiom.with_slack(self.slack.at(values))


def _holds_a_share(tree: Tree) -> bool:
    return not variables(tree).isdisjoint(SHARES)


def _nonlinear_piece(tree: Tree) -> Tree | None:
    """A subformula that is not linear in the shares, if there is one."""
    if not isinstance(tree, tuple) or not _holds_a_share(tree):
        return None
    operation, *operands = tree
    with_a_share = list(map(_holds_a_share, operands))
    is_linear = {
        "*": not all(with_a_share),
        "/": not with_a_share[-1],
        "if": not with_a_share[0],
    }.get(operation, operation in ("+", "-", "neg"))
    if not is_linear:
        return tree
    return next((piece for piece in map(_nonlinear_piece, operands) if piece is not None), None)
