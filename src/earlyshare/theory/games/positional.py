"""A prefix's local game, with its players renamed A, B, C by their places in the order.

A function that is handed nothing else cannot tell players apart, except by what they contribute,
when they came, and their weights in the law of arrival. So it is anonymous by construction.
"""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import cache, cached_property

from .construction import default_names
from .critical import first_winning, minimal_critical_prefix
from .game import Game, Names, numbers
from .naming import numbering
from .orders import Classes, Prefix, coalition_of, members, smallest_first, subsets
from .valuations import Valuation, Winning, tabulated


def positional_game(game: Game, prefix: Prefix) -> Game:
    """Return the local game of a prefix, with its players renamed by position."""
    if game.v.zero_one:
        return _RenamedGame(game, prefix)
    values = [game.v[coalition] for coalition in subsets(prefix)]
    return Game(_letters(len(prefix)), tabulated(values).under(game.v.law.among(prefix)), game.cost)


def positional_key(v: Valuation, prefix: Prefix) -> Hashable:
    """Return a key that two prefixes share exactly if their local games agree by position.

    It says which places hold symmetric players, what each number of each kind is worth, and by
    what law those places arrive.
    """
    class_of = v.class_of(coalition_of(prefix))
    kinds: dict[Prefix, int] = {}
    pattern = tuple([kinds.setdefault(class_of[i], len(kinds)) for i in prefix])
    return pattern, v.values_by_counts(tuple(kinds)), v.law.among(prefix)


@cache
def _letters(count: int) -> tuple[str, ...]:
    return tuple(default_names(count))


@cache
def _places(count: int) -> dict[str, int]:
    return numbering(_letters(count))


class _RenamedGame(Game):
    """A 0-1 game that costs little to build: it asks the whole game, which keeps its answers."""

    def __init__(self, game: Game, prefix: Prefix) -> None:
        self.players, self.cost, self.notes = _letters(len(prefix)), game.cost, ()
        self._numbers = _places(len(prefix))
        self._whole, self._prefix = game.v, prefix
        self._name = dict(zip(prefix, self.players, strict=True))

    @cached_property
    def v(self) -> Valuation:  # type: ignore[override]
        values = _RenamedValuation(self._whole.plain, self._prefix)
        return values.under(self._whole.law.among(self._prefix))

    def critical_players(self, order: Names) -> tuple[str, ...]:
        winning = first_winning(self._whole, self._originals(order))
        needed, name = self._whole.vetoers(coalition_of(winning)), self._name
        return tuple([name[i] for i in winning if i in needed])

    def minimal_critical_prefix(self, order: Names) -> tuple[str, ...]:
        found = minimal_critical_prefix(self._whole, self._originals(order))
        return tuple(map(self._name.__getitem__, found))

    def _originals(self, order: Names) -> Prefix:
        if order is self.players:
            return self._prefix
        return tuple(map(self._prefix.__getitem__, numbers(self, order)))


class _RenamedValuation(Winning):
    """It shows no weights, since those could tell two symmetric players apart."""

    def __init__(self, whole: Valuation, prefix: Prefix) -> None:
        Valuation.__init__(self, len(prefix))
        self._whole, self._prefix = whole, prefix

    @cached_property
    def minimal(self) -> list[int]:  # type: ignore[override]
        winning = (s for s in range(self.everyone + 1) if self[s])
        return smallest_first(s for s in winning if len(self.vetoers(s)) == s.bit_count())

    def _value(self, coalition: int) -> int:
        return int(self._whole[self._original(coalition)])

    def restrict(self, players: Sequence[int]) -> Valuation:
        return _RenamedValuation(self._whole, tuple([self._prefix[k] for k in players]))

    def _find_classes(self, coalition: int) -> Classes:
        classes = self._whole.classes(self._original(coalition))
        return tuple(sorted(tuple(sorted(map(self._prefix.index, group))) for group in classes))

    def _find_shapley(self, coalition: int) -> dict[int, Fraction]:
        values = self._whole.shapley(self._original(coalition))
        return {k: values[self._prefix[k]] for k in members(coalition)}

    def _original(self, coalition: int) -> int:
        return sum([1 << i for k, i in enumerate(self._prefix) if coalition >> k & 1])
