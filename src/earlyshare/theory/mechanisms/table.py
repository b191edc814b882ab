"""A mechanism on one game, written out as shares."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from itertools import permutations
from typing import Any

from earlyshare.errors import InputError, LimitError
from earlyshare.storing import PathLike, Record, dump_record, write_text
from earlyshare.theory.games.game import Game, Names, names, numbers, order_text
from earlyshare.theory.games.orders import Prefix, Symmetry, coalition_of
from earlyshare.theory.games.prefixes import PrefixSet
from earlyshare.theory.games.records import game_record

from .rules import Shares

FORMAT, VERSION = "earlyshare-shares", 1

_LISTED_PLAYERS = 7


class ShareTable:
    """The shares after every prefix of every order. Pass one wherever a mechanism is asked for.

    Questions return these, as the `table` of an optimum or the `rival` in a defeat. Only
    representative prefixes are stored, and only where an arrival changes something.

    Attributes
    ----------
    game : Game
        The one game that the table is for.

    Examples
    --------
    >>> import earlyshare as es
    >>> table = es.optimize("ABC|ABD", "sd").table
    >>> str(table.shares("C,A,D,B")["A"])
    '2/3'
    >>> es.audit("ABC|ABD", mechanism=table).ok
    True
    """

    def __init__(self, game: Game, symmetry: Symmetry, rows: Mapping[Prefix, Shares]) -> None:
        self.game = game
        self.symmetry = symmetry
        self.rows: dict[Prefix, Shares] = {}
        for prefix in sorted(rows, key=lambda prefix: (len(prefix), prefix)):
            if rows[prefix] != self.at(prefix):
                self.rows[prefix] = rows[prefix]

    def shares(self, order: Names) -> dict[str, Fraction]:
        """Return what each player holds once these players have arrived, in this order.

        Parameters
        ----------
        order : str or list of str
            Some or all of the players, as in "C,A,B".

        Returns
        -------
        dict
            From each of them to her share.
        """
        prefix = numbers(self.game, order)
        return dict(zip(names(self.game, prefix), map(Fraction, self.at(prefix)), strict=True))

    def records(self) -> list[dict[str, Any]]:
        """Return every share after every prefix of every order, ready for `pandas.DataFrame`.

        Returns
        -------
        list of dict
            Each has the `order` so far, how many have `arrived`, a `player`, her `place` from 1,
            and her `share` as a Fraction. Games of more than 7 players raise `LimitError`.

        Examples
        --------
        >>> import earlyshare as es
        >>> es.optimize("AB", "sd").table.records()[-1]
        {'order': 'B-A', 'arrived': 2, 'player': 'A', 'place': 2, 'share': Fraction(1, 2)}
        """
        game, players = self.game, range(self.game.v.size)
        if len(players) > _LISTED_PLAYERS:
            raise LimitError(
                f"Listing every order is limited to {_LISTED_PLAYERS} players. "
                "Use shares(order) for the orders that you need."
            )
        return [
            {
                "order": order_text(game, prefix),
                "arrived": len(prefix),
                "player": game.players[prefix[k]],
                "place": k + 1,
                "share": Fraction(share),
            }
            for last in players
            for prefix in permutations(players, last + 1)
            for k, share in enumerate(self.at(prefix))
        ]

    def save(self, path: PathLike) -> None:
        """Write the table as versioned JSON. The path can then be given as a mechanism.

        Parameters
        ----------
        path : str or path
            The file to write.
        """
        header = {"format": FORMAT, "version": VERSION, "game": game_record(self.game)}
        write_text(path, dump_record(header | table_record(self)))

    def at(self, prefix: Prefix) -> Shares:
        representative = self.symmetry.representative(prefix)
        for length in range(len(prefix), 0, -1):
            if (shares := self.rows.get(representative[:length])) is not None:
                return shares + (0,) * (len(prefix) - length)
        return (0,) * len(prefix)

    @cached_property
    def settled(self) -> bool:
        """Whether shares stay put when a newcomer adds nothing."""
        v = self.game.v
        return all(v[coalition_of(p)] > v[coalition_of(p[:-1])] for p in self.rows)

    @property
    def prefixes(self) -> PrefixSet:
        """The prefixes that stand for all the others under this mechanism."""
        return PrefixSet(self.game.v, self.symmetry, self.settled)

    def __repr__(self) -> str:
        return f"<ShareTable of {len(self.rows)} rows on {self.game!r}>"


def with_most_symmetry(table: ShareTable) -> ShareTable:
    """Return the same mechanism in fewer rows, if it treats symmetric players alike."""
    symmetry = table.game.v.symmetry(table.game.v.everyone)
    if not table.symmetry.trivial or symmetry.trivial:
        return table
    rows = {p: row for p, row in table.rows.items() if symmetry.representative(p) == p}
    smaller = ShareTable(table.game, symmetry, rows)
    orbits = sum(symmetry.orbit(coalition_of(prefix)) for prefix in smaller.rows)
    alike = orbits == len(table.rows) and all(smaller.at(p) == x for p, x in table.rows.items())
    return smaller if alike else table


def check_shares(game: Game, prefix: Prefix, shares: Shares) -> Shares:
    value = game.v[coalition_of(prefix)]
    if min(shares) < 0 or sum(shares) != value:
        raise InputError(
            f"At order {order_text(game, prefix)} the shares {', '.join(map(str, shares))} sum to "
            f"{sum(shares)}. They must be non-negative and sum to the coalition's value, {value}."
        )
    return shares


def table_record(table: ShareTable) -> Record:
    rows = [
        {"order": list(names(table.game, prefix)), "shares": list(map(str, shares))}
        for prefix, shares in table.rows.items()
    ]
    return {"symmetry": symmetry_record(table.game, table.symmetry), "shares": rows}


def symmetry_record(game: Game, symmetry: Symmetry) -> list[list[str]]:
    return [list(names(game, group)) for group in symmetry.classes]


def final_shares(table: ShareTable, order: Prefix) -> Shares:
    """Return the shares by player, once an order has gone as far as any share changes."""
    paid = dict(zip(order, table.at(order), strict=True))
    return tuple(paid.get(i, 0) for i in range(table.game.v.size))
