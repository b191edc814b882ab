"""Axioms written as formulas, such as `formula:3*last >= first`, and their records (Lemma 22).

Such an axiom has one row for each critical player, at each order that wins at its last arrival
with two or more critical players.
"""

from collections.abc import Mapping
from functools import cache

from .axioms import Axiom, ChainName, Coalition, always
from .formulas import (
    FEATURES,
    SHARES,
    Tree,
    evaluate,
    holds_linearly,
    read_axiom_formula,
    variables,
)
from .game import Game
from .reading import Number, Rejected, require
from .rows import Name, Row, Variable
from .symmetry import Order

PREFIX = "formula:"


def formula_axiom(text: str, game: Game, unknowns: Mapping[str, Number]) -> Axiom:
    """Return the record of the axiom whose name is `formula:` and this text.

    The `unknowns` have the given values, and may stand only in its constant term.
    """
    require(game.zero_one and not game.cost, "an axiom's formula needs a 0-1 game of value")
    formula = _Formula(text, game, unknowns)
    return Axiom(
        formula.row,
        holds=formula.holds,
        anonymous=True,
        inherited=always,
        # The counts of a chain do not say how many players have arrived.
        chain_row=None if "arrived" in variables(formula.surplus) else formula.chain_row,
    )


class _Formula:
    """A comparison, read as `surplus >= 0`, `surplus > 0` or `surplus == 0`."""

    def __init__(self, text: str, game: Game, unknowns: Mapping[str, Number]) -> None:
        self._game, self._work, self._unknowns = game, game.work, dict(unknowns)
        sign, left, right = read_axiom_formula(text, game.work, unknowns)
        self._sense = sign.replace("<", ">")
        self.surplus: Tree = ("-", right, left) if "<" in sign else ("-", left, right)
        try:
            holds_linearly(self.surplus, (*SHARES, *unknowns))
        except Rejected:
            raise Rejected("a formula is not linear in the shares and unknowns together") from None
        self._coefficients = cache(self._find_coefficients)

    def row(self, game: Game, name: Name) -> Row | None:
        order, critical = name.order, game.critical(name.order)
        if not game.gain(order) or name.position not in critical:
            return None
        shares = [(order, k) for k in critical]
        return self._row(shares, critical.index(name.position), self._minimal(order), len(order))

    def chain_row(self, name: ChainName) -> Row | None:
        """Return a row along a chain, whose orders all have the same minimal critical prefix."""
        (rank,), shares = name.ranks, [name.share(rank) for rank in range(name.critical)]
        return self._row(shares, rank, name.counts[-1], arrived=0)

    def holds(self, coalition: Coalition, slack: Number) -> bool:
        """Test one order for each way in which the critical players are counted and paid."""
        game, mechanism = self._game, coalition.mechanism
        if not game.v(coalition.mask):
            return True
        needed = game.needed(coalition.mask, 1)
        cases: dict[object, Order] = {}
        for order in coalition.each_order(2):
            if needed >> order[-1] & 1:
                paid = zip(order, mechanism.at(order), strict=True)
                case = (self._minimal(order), *[share for i, share in paid if needed >> i & 1])
                cases.setdefault(case, order)
        rows = (self.row(game, Name("", order, (i,))) for order in cases.values() for i in order)
        return not any(
            mechanism.breaks(row.with_slack(slack), coalition.strictly) for row in rows if row
        )

    def _minimal(self, order: Order) -> int:
        return self._game.needed(self._game.minimal_critical_prefix(order, 1), 1).bit_count()

    def _row(self, shares: list[Variable], rank: int, minimal: int, arrived: int) -> Row | None:
        """Return the row of one critical player, given the shares of them all."""
        self._work.spend(8 + 2 * len(shares))
        if len(shares) < 2:
            return None
        constant, *slopes = self._coefficients(rank + 1, len(shares), minimal, arrived)
        terms: dict[Variable, Number] = {}
        for share, slope in zip((shares[rank], shares[0], shares[-1]), slopes, strict=True):
            terms[share] = terms.get(share, 0) + slope
        return Row([(share, a) for share, a in terms.items() if a], self._sense, -constant)

    def _find_coefficients(self, *features: int) -> list[Number]:
        """Return the surplus when no share is paid, and what one unit of each share adds to it."""
        known = self._unknowns | dict(zip(FEATURES, features, strict=True))
        nothing_paid = known | dict.fromkeys(SHARES, 0)
        try:
            constant = evaluate(self.surplus, nothing_paid, self._work)
            with_one = [evaluate(self.surplus, nothing_paid | {x: 1}, self._work) for x in SHARES]
        except ZeroDivisionError:
            raise Rejected("an axiom's formula divides by zero in this game") from None
        coefficients = [constant, *(value - constant for value in with_one)]
        self._work.notice(coefficients)
        return coefficients
