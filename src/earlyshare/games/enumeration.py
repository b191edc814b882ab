"""Every game on a few players, up to relabelling."""

from collections.abc import Iterator
from functools import cache
from itertools import permutations

from ..errors import InputError, LimitError
from .construction import default_names
from .game import Game
from .orders import subsets
from .valuations import Winning, tabulated

# A game is packed in 64 bits: `top` bits for each coalition, as many of them set as its value.
_LARGEST_VALUE = 4
BLOCK_PLAYERS = 8


def all_games(players: int, *, solvable: bool = False, max_value: int = 1) -> Iterator[Game]:
    """The non-zero monotone games on exactly so many players, with values 0 to `max_value`.

    Null players are allowed. With `solvable`, only games whose every layer is solvable.
    """
    check_family(players, max_value)
    games = monotone_games(players, max_value)
    return filter(is_solvable, games) if solvable else games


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


def all_blocks(players: int) -> Iterator[Game]:
    """The solvable 0-1 games with a veto player: a dictator, then those with two veto players."""
    if players > BLOCK_PLAYERS:
        raise LimitError(f"Blocks are listed up to {BLOCK_PLAYERS} players. Ask for fewer.")
    names = default_names(players)
    yield Game(names, Winning(players, [1]))
    for table in _tables(players - 2, 1) if players > 1 else ():
        if table[-1]:
            yield Game(names, Winning(players, (s << 2 | 3 for s, x in enumerate(table) if x)))


@cache
def _tables(players: int, top: int) -> list[tuple[int, ...]]:
    """One monotone table from each orbit, those with the least total value first."""
    import numpy as np

    packed = np.array([(1 << value) - 1 for value in range(top + 1)], dtype=np.uint64)
    for k in range(players):
        shift = np.uint64(top << k)
        packed = np.concatenate([high << shift | packed[packed & ~high == 0] for high in packed])
    places = np.arange(top << players, dtype=np.uint64)
    images = np.array([subsets(p) for p in permutations(range(players))], dtype=np.uint64)
    moved = np.uint64(1) << np.repeat(images, top, axis=1) * np.uint64(top) + places % top
    seen = np.zeros(len(packed), dtype=bool)
    tables, at = [], 0
    while not seen[at]:
        bits = packed[at] >> places & np.uint64(1)
        seen[np.searchsorted(packed, np.sort(moved @ bits))] = True
        tables.append(tuple(bits.reshape(-1, top).sum(axis=1).tolist()))
        at += int(seen[at:].argmin())
    return sorted(tables, key=sum)
