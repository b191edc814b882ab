"""Every game on a few players: one from each orbit under relabelling, and the rest of it."""

from collections.abc import Iterator
from functools import cache
from itertools import permutations
from typing import Any

from earlyshare.errors import InputError, LimitError
from earlyshare.limits import FAMILY_GAMES

from .construction import default_names
from .game import Game
from .orders import subsets
from .valuations import Winning

# By the number of players, the largest value with which a family stays within FAMILY_GAMES.
_LARGEST_VALUE = {1: 1_000, 2: 104, 3: 12, 4: 4, 5: 2, 6: 1}
_LARGEST_IF_LABELLED = {1: 1_000, 2: 82, 3: 9, 4: 3, 5: 1}
BLOCK_PLAYERS = 8

Table = tuple[int, ...]
"""The value of each coalition, in binary order."""


def monotone_tables(players: int, max_value: int) -> Iterator[Table]:
    """Yield the non-zero games on so many players, with whole values from 0 to `max_value`."""
    return (table for table in _tables(players, max_value) if table[-1])


def labellings(table: Table) -> list[Table]:
    """Return a game's orbit under relabelling, the game itself first."""
    relabellings = _images(len(table).bit_length() - 1)
    return list(dict.fromkeys(tuple([table[s] for s in images]) for images in relabellings))


@cache
def _images(players: int) -> list[list[int]]:
    """Return what each relabelling makes of every coalition."""
    return [list(subsets(relabelling)) for relabelling in permutations(range(players))]


def check_family(players: int, max_value: int, labelled: bool) -> None:
    if players < 1 or max_value < 1:
        raise InputError("The number of players and the largest value must be at least 1.")
    largest = _LARGEST_IF_LABELLED if labelled else _LARGEST_VALUE
    games = "labelled games" if labelled else "games"
    if players not in largest:
        raise LimitError(
            f"All {games} are listed up to {max(largest)} players. "
            f"Ask for fewer; census --blocks reaches {BLOCK_PLAYERS} players."
        )
    if max_value > largest[players]:
        raise LimitError(
            f"A family may have {FAMILY_GAMES:,} {games}, and values up to {largest[1]:,}. With "
            f"so many players that means values up to {largest[players]:,}. Lower --max-value."
        )


def check_blocks(players: int) -> None:
    if players < 1:
        raise InputError("The number of players must be at least 1.")
    if players > BLOCK_PLAYERS:
        raise LimitError(f"Blocks are listed up to {BLOCK_PLAYERS} players. Ask for fewer.")


def is_solvable(game: Game) -> bool:
    """Return whether no layer has a subgame whose sole veto player loses alone."""
    return all(layer.unsolvable_subgame() is None for _, layer in game.v.layers())


def blocks(players: int) -> Iterator[Game]:
    """Yield the solvable 0-1 games with a veto player, on exactly so many players.

    First comes the dictatorship, and then those in which the first two players have a veto.
    """
    names = default_names(players)
    yield Game(names, Winning(players, [0b1]))
    if players > 1:
        need_nobody_else = (1,) * 2 ** (players - 2)
        for others in (*monotone_tables(players - 2, 1), need_nobody_else):
            winning = [s << 2 | 0b11 for s, wins in enumerate(others) if wins]
            yield Game(names, Winning(players, winning))


@cache
def _tables(players: int, top: int) -> list[Table]:
    """Return one monotone game from each orbit, those with the least total value first.

    A table is packed into 64 bits, the grand coalition's value highest, and an orbit is
    represented by its least packed table. Saved censuses number their games in this order, so it
    must not change.
    """
    import numpy as np

    if not players:
        return [(0,)]
    packed, width = np.arange(top + 1, dtype=np.uint64), top.bit_length()
    for others in range(players - 1):
        packed = _with_one_more_player(packed, packed, others, width)
    # The empty coalition, in the lowest bits, is worth 0.
    lows = packed[packed & np.uint64((1 << width) - 1) == 0]
    # In the least table of an orbit, the high half is the least of its own orbit.
    highs = _least_in_their_orbits(packed, players - 1, width)
    packed = _with_one_more_player(lows, highs, players - 1, width)
    tables = _unpacked(_least_in_their_orbits(packed, players, width), players, width).tolist()
    return sorted(map(tuple, tables), key=sum)


def _unpacked(packed: Any, players: int, width: int) -> Any:
    """Return a row of values for each packed table. A value takes `width` bits."""
    import numpy as np

    places = np.arange(0, width << players, width, dtype=np.uint64)
    return packed[:, None] >> places & np.uint64((1 << width) - 1)


def _with_one_more_player(lows: Any, highs: Any, others: int, width: int) -> Any:
    """Join each high half, for the coalitions with her, to each low half nowhere above it."""
    import numpy as np

    half, low_values = np.uint64(width << others), _unpacked(lows, others, width)
    pairs = zip(highs, _unpacked(highs, others, width), strict=True)
    joined = [high << half | lows[(low_values <= values).all(axis=1)] for high, values in pairs]
    return np.concatenate(joined)


def _least_in_their_orbits(packed: Any, players: int, width: int) -> Any:
    """Return the packed tables that no relabelling, done byte by byte, makes smaller."""
    import numpy as np

    bits_of_byte = np.arange(256, dtype=np.uint64)[:, None] >> np.arange(8, dtype=np.uint64) & 1
    for relabelling in permutations(range(players)):
        moved = [1 << width * image + k for image in subsets(relabelling) for k in range(width)]
        relabelled = np.zeros_like(packed)
        for start in range(0, len(moved), 8):
            targets = np.array(moved[start : start + 8], dtype=np.uint64)
            image_of_byte = bits_of_byte[:, : len(targets)] @ targets
            relabelled |= image_of_byte[(packed >> np.uint64(start)).astype(np.uint8)]
        packed = packed[relabelled >= packed]
    return packed
