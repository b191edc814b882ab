"""The rows of users' axioms that compare games, with each game found among those of the class."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import NamedTuple

from earlyshare.budget import Budget
from earlyshare.model.goals import completed
from earlyshare.model.system import AxiomSystem
from earlyshare.progress import track
from earlyshare.rationals import Number
from earlyshare.theory.axioms.linear import Elsewhere
from earlyshare.theory.axioms.rows import Row, Sense, Terms, Variable
from earlyshare.theory.axioms.written import WrittenAxiom
from earlyshare.theory.design.features import MOST_PLAYERS
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.orders import Prefix, subsets

Values = tuple[Number, ...]
"""A game's values by bit mask."""

SharesOfGames = tuple[tuple[Game, Variable, Number], ...]


class RowAcross(NamedTuple):
    """`terms sense rhs`, with any slack taken off. `home` is the game at whose order it arose."""

    axiom: str
    home: Game
    terms: SharesOfGames
    sense: Sense
    rhs: Number

    @property
    def games(self) -> set[Game]:
        return {self.home, *(game for game, _, _ in self.terms)}


@dataclass(frozen=True)
class Across:
    """The rows that compare games, and the names of their `axioms`.

    `used` and `left_out` count them, each once however many orders have its local game.
    """

    rows: Sequence[RowAcross] = ()
    used: int = 0
    left_out: int = 0
    axioms: frozenset[str] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.axioms)


def rows_across(systems: Sequence[AxiomSystem], budget: Budget) -> Across:
    """Collect the rows that compare games. One that names a game outside these is left out."""
    if not any(system.user_defined for system in systems):
        return Across()
    finder = _Finder([system.game for system in systems])
    rows: dict[RowAcross, None] = {}
    is_used: dict[tuple[str, Hashable], bool] = {}
    for system in track("Rows across games", systems, len(systems)):
        game = system.game
        for axiom, order in _axioms_at_orders(system, budget):
            for terms, sense, rhs in axiom.enough_rows.across(game, order):
                shape = axiom.name, (values_in_order(game, order), _nameless(terms), sense, rhs)
                is_used[shape] = finder.has_all(terms)
                exact = Row(axiom.name, order, (), terms, sense, rhs)
                for row in axiom.loosened(game, exact) if is_used[shape] else ():
                    located = finder.located(game, order, row.terms)
                    rows[RowAcross(axiom.name, game, located, row.sense, row.rhs)] = None
    used = sum(is_used.values())
    return Across(list(rows), used, len(is_used) - used, frozenset(name for name, _ in is_used))


def values_in_order(game: Game, players: Prefix) -> Values:
    """Return the values of the game among these players, by position."""
    return tuple(map(game.v.__getitem__, subsets(players)))


def _axioms_at_orders(system: AxiomSystem, budget: Budget) -> Iterator[tuple[WrittenAxiom, Prefix]]:
    for axiom in system.user_defined:
        for _, order in system.orders_for(axiom):
            budget.seconds_left()
            yield axiom, order


def _nameless(terms: Terms) -> Hashable:
    return tuple([(_shape(p) if isinstance(p, Elsewhere) else p, k, a) for (p, k), a in terms])


def _shape(elsewhere: Elsewhere) -> tuple[Values, bool, int]:
    """Return the values, with those who have arrived first; whether they are costs; how many."""
    game, prefix = elsewhere
    is_outside_every_class = game.v.size > MOST_PLAYERS or not game.v.uniform
    if is_outside_every_class:
        return (), game.cost, len(prefix)
    return values_in_order(game, completed(game, prefix)), game.cost, len(prefix)


class _Finder:
    """Finds another game among the listed ones, by trying each way to rename its players."""

    def __init__(self, games: Sequence[Game]) -> None:
        self._games = {(tuple(x.v.all_values()), x.cost): x for x in games}
        self._found: dict[Hashable, tuple[Game, Prefix] | None] = {}

    def has_all(self, terms: Terms) -> bool:
        orders: list[object] = [order for (order, _), _ in terms]
        return all(self._find(order) for order in orders if isinstance(order, Elsewhere))

    def located(self, home: Game, order: Prefix, terms: Terms) -> SharesOfGames:
        shares = []
        for (p, k), a in terms:
            found = (
                self._find(p) if isinstance(p, Elsewhere) else (home, tuple(order[j] for j in p))
            )
            assert found, "the row names only listed games"
            shares.append((found[0], (found[1], k), a))
        return tuple(shares)

    def _find(self, elsewhere: Elsewhere) -> tuple[Game, Prefix] | None:
        shape = _shape(elsewhere)
        if shape not in self._found:
            self._found[shape] = self._search(*shape) if shape[0] else None
        return self._found[shape]

    def _search(self, values: Values, cost: bool, arrived: int) -> tuple[Game, Prefix] | None:
        for renaming in permutations(range(len(values).bit_length() - 1)):
            renamed = tuple([values[s] for s in subsets(renaming)])
            if (game := self._games.get((renamed, cost))) is not None:
                return game, tuple(map(renaming.index, range(arrived)))
        return None
