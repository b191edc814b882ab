"""Rows, the linear constraints of the model, and the names by which a certificate cites them."""

from typing import NamedTuple

from .game import Game
from .reading import Json, Number, listed, number, require
from .symmetry import Order

EW = -1

Variable = tuple[Order, int]
"""The share, after an order, of the player at a position. At position EW, the order's EW."""

Terms = list[tuple[Variable, Number]]

SENSES = (">=", "==", ">")


class Row(NamedTuple):
    """The constraint `terms sense rhs`, which may fail by `slack`."""

    terms: Terms
    sense: str = ">="
    rhs: Number = 0
    slack: Number = 0

    def with_slack(self, slack: Number) -> "Row":
        """Return the row that may fail by so much. With any slack, it is no longer strict."""
        if not slack:
            return self
        return Row(self.terms, ">=" if self.sense == ">" else self.sense, self.rhs, slack)


class Name(NamedTuple):
    """A citation of one row, from which the checker rebuilds it.

    `symmetry` is not read from the citation. It is given to a row that is a mean over orders, and
    holds the classes of players whom the mechanism is known to treat alike.
    """

    axiom: str
    order: Order
    players: Order = ()
    other: Order = ()
    number: int = 0
    symmetry: tuple[Order, ...] = ()

    @property
    def position(self) -> int:
        """The position in the order of the one player whom the name mentions."""
        (player,) = self.players
        return self.order.index(player)


def read_name(game: Game, record: Json) -> Name:
    order, players, other = (game.players(record.get(k, [])) for k in ("order", "players", "other"))
    return Name(record["axiom"], order, players, other, record.get("number", 0))


def read_terms(game: Game, record: Json) -> Terms:
    """Read a list of terms, each a coefficient, an order and one of its players."""
    terms: Terms = []
    for coefficient, names, player in listed(record):
        order = game.players(names)
        terms.append(((order, order.index(game.index[player])), number(coefficient)))
    return terms


def read_places(record: Json) -> Order:
    """Read places in an order, which the file counts from 1 and we from 0."""
    are_places = all(type(place) is int and place >= 1 for place in listed(record))
    require(are_places and len(set(record)) == len(record), "a place is wrong or repeated")
    return tuple([place - 1 for place in record])


def at_places(order: Order, places: Order) -> Order:
    """Return the players who stand at those places in the order."""
    return tuple([order[k] for k in places])
