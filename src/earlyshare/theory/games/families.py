"""The games that a census, a search or a design goes through."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, Self

from earlyshare.budget import Budget
from earlyshare.errors import InputError
from earlyshare.rationals import Number

from .arrivals import UNIFORM, Law
from .classes import GameClass
from .construction import default_names
from .enumeration import (
    blocks,
    check_blocks,
    check_family,
    is_solvable,
    labellings,
    monotone_tables,
)
from .game import Game
from .valuations import tabulated


class Function(Protocol):
    """An axiom, a mechanism, an objective or a class of games."""

    @property
    def name(self) -> str: ...

    @property
    def anonymous(self) -> bool: ...


@dataclass(frozen=True)
class Family:
    """The non-zero monotone games on `fewest` to `most` players, who are called A, B, C.

    It has one labelling of each game, or if `labelled` every one. A game on k players has the
    first k weights of the `law`. With `blocks` it has only the games whose top blocks stand for
    every solvable game (Lemma 7).
    """

    fewest: int
    most: int
    max_value: int = 1
    cost: bool = False
    game_class: GameClass | None = None
    labelled: bool = False
    law: Law = UNIFORM
    blocks: bool = False
    # The functions, put to its games, that can see the players' names.
    seeing_names: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.blocks:
            check_blocks(self.most)
        else:
            check_family(self.most, self.max_value, self.labelled)

    def judged_by(self, *functions: Function | None) -> Self:
        """Return the same family, knowing which of these functions can see the players' names."""
        given = [f for f in (*functions, self.game_class) if f]
        names = dict.fromkeys(function.name for function in given if not function.anonymous)
        return replace(self, seeing_names=tuple(names))

    @property
    def one_labelling(self) -> bool:
        """Whether an answer may differ on the labellings that are left out."""
        return bool(self.seeing_names) and not self.labelled

    @property
    def caveat(self) -> str | None:
        """The sentence that tells a reader so, if it may."""
        if not self.one_labelling:
            return None
        return (
            f"Only one labelling of each game was tried, though {' and '.join(self.seeing_names)} "
            "can see the players' names. Use @anonymous if names do not matter, or --labelled to "
            "try them all."
        )

    @property
    def text(self) -> str:
        """Its description, as in "labelled cost games with values up to 4"."""
        words = ["labelled"] * self.labelled + ["cost"] * self.cost + ["games"]
        if self.game_class:
            words.append(f"in the class {self.game_class.name}")
        if self.max_value > 1:
            words.append(f"with values up to {self.max_value}")
        return " ".join(words)

    @property
    def sizes(self) -> range:
        return range(self.fewest, self.most + 1)

    @property
    def has_ew(self) -> bool:
        """Whether every game has an EW."""
        return self.max_value == 1 and not self.cost

    def game(self, values: Sequence[Number]) -> Game:
        """Return the game with these values, in binary order from the empty coalition."""
        v = tabulated(values)
        return Game(default_names(v.size), v.under(self.law.among(range(v.size))), self.cost)

    def games(self, players: int, budget: Budget | None = None) -> Iterator[Game]:
        """Yield the games on exactly so many players, the least total value first.

        A user's class may be slow, so the budget's clock is read before it is shown each game.
        """
        if self.blocks:
            yield from blocks(players)
            return
        for table in monotone_tables(players, self.max_value):
            alike = map(self.game, labellings(table) if self.labelled else [table])
            in_time = (game for game in alike if not budget or budget.seconds_left())
            yield from self.game_class.among(in_time) if self.game_class else alike

    def check_not_empty(self, count: int) -> None:
        """Refuse a class that has no games, since any claim about it would be true."""
        if self.game_class and not count:
            raise InputError(
                f"None of the games is in the class {self.game_class.name}. "
                "Check the function, or try more players or a greater --max-value."
            )

    def within(self, budget: Budget | None) -> Iterator[Game]:
        """Yield all its games. Raises Undecided at the time limit."""
        for players in self.sizes:
            yield from self.games(players, budget)

    def __iter__(self) -> Iterator[Game]:
        return self.within(None)


@dataclass(frozen=True)
class Coverage:
    """How many games of a family have a mechanism, and so were really put to the test.

    Attributes
    ----------
    games, with_mechanism : int
        How many were tried, and on how many some mechanism satisfies the axioms.
    solvable : int or None
        How many of those tried are solvable. None for costs.
    left_out : int
        How many solvable games have no mechanism under the axioms.
    smallest_left_out, player_count : str and int, or None
        The smallest of those, and its number of players, null players included.
    """

    games: int
    with_mechanism: int
    solvable: int | None
    left_out: int
    smallest_left_out: str | None
    player_count: int | None


def coverage(with_mechanism: Sequence[Game], without: Sequence[Game]) -> Coverage:
    """Count a family's games, given those that have a mechanism and those that have none."""
    games = [*with_mechanism, *without]
    are_costs = any(game.cost for game in games)
    left_out = [] if are_costs else list(filter(is_solvable, without))
    smallest = min(left_out, key=_size, default=None)
    return Coverage(
        games=len(games),
        with_mechanism=len(with_mechanism),
        solvable=None if are_costs else len(left_out) + sum(map(is_solvable, with_mechanism)),
        left_out=len(left_out),
        smallest_left_out=None if smallest is None else str(smallest),
        player_count=None if smallest is None else smallest.v.size,
    )


def _size(game: Game) -> tuple[int, int, int, str]:
    """Order games by their players, then by those who are not null, then by their notation."""
    return game.v.size, -len(game.null_players()), len(str(game)), str(game)
