"""Which games are there?"""

from collections.abc import Iterator
from typing import Unpack

from earlyshare.theory.games.enumeration import is_solvable
from earlyshare.theory.games.game import Game

from .docstrings import documented
from .families import FamilyOptions, load_family


@documented
def all_games(
    players: int, *, solvable: bool = False, **options: Unpack[FamilyOptions]
) -> Iterator[Game]:
    """List the non-zero monotone games on so many players, up to relabelling.

    Null players are allowed, so each smaller game is there too, with null players added.

    Parameters
    ----------
    players : int
        Up to 6, and fewer with a greater `max_value`.
    solvable : bool, default False
        Only the games whose every layer is solvable. Unlike the class of that name, it combines
        with another class.
    {options}

    Returns
    -------
    iterator of Game
        The least total value first.

    Examples
    --------
    >>> import earlyshare as es
    >>> [str(game) for game in es.all_games(2)]
    ['AB', 'A', 'A|B']
    >>> [str(game) for game in es.all_games(2, labelled=True)]
    ['AB', 'A', 'B', 'A|B']
    """
    games = iter(load_family(players, players, **options))
    return filter(is_solvable, games) if solvable else games
