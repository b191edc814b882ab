"""Every game on a few players, up to relabelling."""

from collections.abc import Iterator
from functools import cache
from itertools import permutations
from typing import Any

from ..errors import InputError, LimitError
from .construction import default_names
from .game import Game
from .orders import subsets
from .valuations import Winning, tabulated

# A game is packed in 64 bits: `top` bits for each coalition, as many of them set as its value.
_LARGEST_VALUE = 4
BLOCK_PLAYERS = 8


def monotone_games(players: int, max_value: int = 1, cost: bool = False) -> Iterator[Game]:
    """The non-zero ones on exactly so many players, with whole values from 0 to `max_value`."""
    names = default_names(players)
    for table in _tables(players, max_value):
        if table[0] == 0 < table[-1]:
            yield Game(names, tabulated(table), cost)


def check_family(players: int, max_value: int) -> None:
    if players < 1 or max_value < 1:
        raise InputError("The number of players and the largest value must be at least 1.")
    if players > 6 or max_value > _LARGEST_VALUE or (max_value > 1 and players > 4):
        raise LimitError(
            f"Games are listed up to 6 players, or 4 with values up to {_LARGEST_VALUE}. "
            f"Ask for fewer; census --blocks reaches {BLOCK_PLAYERS} players."
        )


def is_solvable(game: Game) -> bool:
    return all(layer.unsolvable_subgame() is None for _, layer in game.v.layers())


def all_blocks(most: int) -> list[Game]:
    """The solvable 0-1 games with a veto player, on up to so many players.

    For each number of players there is the dictatorship, and then those in which the first two
    players have a veto.
    """
    if most < 1:
        raise InputError("The number of players must be at least 1.")
    if most > BLOCK_PLAYERS:
        raise LimitError(f"Blocks are listed up to {BLOCK_PLAYERS} players. Ask for fewer.")
    games = []
    for players in range(1, most + 1):
        names = default_names(players)
        games.append(Game(names, Winning(players, [0b1])))
        for others in _tables(players - 2, 1) if players > 1 else ():
            if winning := [s << 2 | 0b11 for s, wins in enumerate(others) if wins]:
                games.append(Game(names, Winning(players, winning)))
    return games


@cache
def _tables(players: int, top: int) -> list[tuple[int, ...]]:
    """One monotone table from each orbit, those with the least total value first.

    Saved censuses number their games in this order, so it must not change.
    """
    import numpy as np

    packed = _packed_tables(players, top)
    places = np.arange(top << players, dtype=np.uint64)
    # Row k says where the k-th relabelling moves each bit of a packed table.
    images = np.array([subsets(p) for p in permutations(range(players))], dtype=np.uint64)
    moved = np.uint64(1) << np.repeat(images, top, axis=1) * np.uint64(top) + places % top
    seen = np.zeros(len(packed), dtype=bool)
    tables, first_unseen = [], 0
    while not seen[first_unseen]:
        bits = packed[first_unseen] >> places & np.uint64(1)
        orbit = np.sort(moved @ bits)
        seen[np.searchsorted(packed, orbit)] = True
        tables.append(tuple(bits.reshape(-1, top).sum(axis=1).tolist()))
        first_unseen += int(seen[first_unseen:].argmin())
    return sorted(tables, key=sum)


def _packed_tables(players: int, top: int) -> Any:
    """Every monotone table, in rising order.

    A table is a pair of tables on one player fewer: a high one for the coalitions with her, and
    one nowhere above it for those without.
    """
    import numpy as np

    packed = np.array([(1 << value) - 1 for value in range(top + 1)], dtype=np.uint64)
    for k in range(players):
        shift = np.uint64(top << k)
        packed = np.concatenate([high << shift | packed[packed & ~high == 0] for high in packed])
    return packed
