"""What an axiom is: a name and a generator of linear rows over shares."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

from ..games.game import Game
from ..games.orders import Prefix, coalition_of
from ..games.prefixes import PrefixSet
from ..mechanisms.rules import Shares
from ..rationals import Number

Variable = tuple[Prefix, int]
"""The share held after a prefix by the player at a position."""

FLOOR = -1
"""The position of a helper variable that lies below every critical player's share."""

Terms = tuple[tuple[Variable, Number], ...]
Sense = Literal[">=", "==", ">"]
SharesAt = Callable[[Prefix], Shares]


class Row(NamedTuple):
    """`terms sense rhs`, named by its axiom, prefix and players.

    `other` is the second order of an anonymity row. `number` tells a user's rows at one prefix
    apart, and `words` is the sentence that came with one.
    """

    axiom: str
    prefix: Prefix
    players: Prefix
    terms: Terms
    sense: Sense = ">="
    rhs: Number = 0
    other: Prefix = ()
    number: int = 0
    words: str = ""

    def shortfall(self, at: SharesAt) -> Number:
        """How far the left side falls below the right."""
        missing = self.rhs
        for (prefix, k), coefficient in self.terms:
            if share := at(prefix)[k]:
                missing -= coefficient * share
        return missing

    def multiplicity(self, game: Game) -> Number:
        """How many shares the row totals. Divided by this, SF's shortfall is that of a mean."""
        if self.axiom not in ("sf", "sf-step"):
            return 1
        shares = sum(sign > 0 for _, sign in self.terms)
        if self.axiom == "sf":
            return shares
        # The first broken step row is off by as much as the plain row of its coalition.
        return Fraction(shares * len(self.prefix), len(game.v.vetoers(coalition_of(self.prefix))))

    def broken_by(self, at: SharesAt) -> bool:
        missing = self.shortfall(at)
        return missing > 0 or (self.sense == "==" if missing else self.sense == ">")


@dataclass(frozen=True)
class Axiom:
    """An axiom. Make your own with the `axiom` decorator."""

    name: str
    rows: Callable[[Game, PrefixSet], Iterator[Row]]
    # Every instance, where `rows` leaves out those that follow from the others.
    every_row: Callable[[Game, PrefixSet], Iterator[Row]] | None = None
    # Holds at every prefix, whatever the scope.
    unscoped: bool = False
    # If an arrival changes no share, its rows follow from those before the arrival.
    inherited: bool = False
    # Known to the checker, and so known to treat players alike.
    builtin: bool = True
    fingerprint: str = ""

    def __repr__(self) -> str:
        return f"<Axiom {self.name}>"
