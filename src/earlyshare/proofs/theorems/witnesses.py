"""A game and an order for any entry, and for any delay from it (Lemma 13).

The game is "all of V, and either Y, or all of T with X or all of U". An order that has U first and
Y last needs V, T and U at its minimal critical prefix, V and T once X is there, and V once Y is.
"""

from typing import NamedTuple

from earlyshare.theory.axioms.rows import Row
from earlyshare.theory.games.construction import default_names, from_weights, from_winning
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.orders import Prefix

_LISTED_PLAYERS = 12


class Witness(NamedTuple):
    """Its three counts are of V, of V and T, and of V, T and U. Null players make it longer."""

    fewest: int
    middle: int
    most: int
    nulls: int = 0

    @property
    def size(self) -> int:
        return self.most + len(self._x) + len(self._y) + self.nulls

    @property
    def _x(self) -> Prefix:
        """There is no X unless U has members, and no Y unless T has."""
        return (self.most,) if self.middle < self.most else ()

    @property
    def _y(self) -> Prefix:
        return (self.most + len(self._x),) if self.fewest < self.middle else ()

    def game(self) -> Game:
        if self.fewest == self.most > _LISTED_PLAYERS:
            # Equal weights let the checker count coalitions, where it would have to list them.
            return from_weights(self.most, [1] * self.most + [0] * self.nulls, None)
        winning = [tuple(range(self.most))]
        winning += [(*range(self.middle), x) for x in self._x]
        winning += [(*range(self.fewest), y) for y in self._y]
        names = default_names(self.size)
        return from_winning([[names[i] for i in coalition] for coalition in winning], names)

    def mos_row(self, rank: int) -> Row:
        """Return the row for this rank and the next, of `middle` critical players."""
        order, earlier, later = self._order(1), rank - 1, rank
        terms = (((order, order.index(earlier)), 1), ((order, order.index(later)), -1))
        return Row("mos", order, (earlier, later), terms)

    def delay_to_rank(self, rank: int, later_rank: int) -> Row:
        return _delay(self._order(rank), behind=later_rank - 1)

    def delay_to_the_end(self, rank: int) -> Row:
        """Return the row in which she becomes the last of `fewest` critical players."""
        order = self._order(rank)
        return _delay(order, behind=order[-1])

    def delay_out_of_the_prefix(self, rank: int) -> Row:
        """Return the row in which she lets X pass, so that the prefix has `middle` critical."""
        *early, marginal = _with_first_player_at(rank, self.fewest)
        others = reversed(range(self.fewest, self.most))
        return _delay((*others, *early, *self._x, *self._y, marginal), behind=self._x[0])

    def _order(self, rank: int) -> Prefix:
        """Return an order with `middle` critical players, and `most` in its minimal prefix."""
        *early, marginal = _with_first_player_at(rank, self.middle)
        return (*range(self.middle, self.most), *early, *self._x, marginal, *self._y)


def _with_first_player_at(rank: int, count: int) -> Prefix:
    return (*range(1, rank), 0, *range(rank, count))


def _delay(order: Prefix, behind: int) -> Row:
    """Return the row in which the first player, who is in V, waits until another has come."""
    others = [i for i in order if i]
    place = others.index(behind) + 1
    later = (*others[:place], 0, *others[place:])
    return Row(
        "i4ea", later, (0,), (((order, order.index(0)), 1), ((later, place), -1)), other=order
    )
