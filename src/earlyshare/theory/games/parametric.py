"""A game whose values are linear in some unknowns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from earlyshare.rationals import Number
from earlyshare.theory.formulas.unknowns import Linear

from .arrivals import UNIFORM, Law
from .construction import Roster, check_listed, check_table_size, complete, with_null_players
from .game import Game


@dataclass(frozen=True)
class ParametricGame:
    """A game for each value of the unknowns. It need not be monotone at all of them, or at any."""

    players: tuple[str, ...]
    values: tuple[Linear, ...]
    """By bit mask, from the empty coalition on."""
    cost: bool = False
    law: Law = UNIFORM
    notes: tuple[str, ...] = ()

    @property
    def unknowns(self) -> list[str]:
        return sorted({name for value in self.values for name in value.unknowns})


AnyGame = Game | ParametricGame


def from_linear_values(
    named: Sequence[str],
    values: Mapping[int, Number | Linear],
    roster: Roster = None,
    lines: Mapping[int, int] | None = None,
) -> ParametricGame:
    """Make the game from a value for each coalition, by bit mask over `named`."""
    players = complete(named, roster)
    check_table_size(len(players))
    check_listed(named, values, lines or {})
    table = with_null_players(named, players)
    return ParametricGame(tuple(players), tuple(Linear.of(values.get(s, 0)) for s in table))
