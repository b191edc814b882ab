"""What refutes a mechanism: a row that it breaks, or a rival that beats it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from earlyshare.proofs.problem import BetterMechanism
from earlyshare.theory.axioms.rows import Row, SharesAt, Variable
from earlyshare.theory.games.game import Game, names

from .document import Document
from .rows import breach
from .shares import share_table
from .wording import number, objective_text


@dataclass(frozen=True)
class Violation:
    """A row of an axiom that a mechanism breaks. `gap` is by how much."""

    axiom: str
    order: tuple[str, ...]
    players: tuple[str, ...]
    gap: Fraction
    text: str
    _cells: tuple[Variable, ...] = field(repr=False)


class Defeat(BetterMechanism):
    """A better mechanism, with its wording."""

    @classmethod
    def of(cls, better: BetterMechanism) -> "Defeat":
        return cls(**vars(better))

    def _table(self) -> Document:
        return share_table(self.rival, self._cells, self._beaten)

    @property
    def text(self) -> str:
        what = objective_text(self.objective, self.order, self.worst)
        return f"{what} can be {number(self.rival_value)} instead of {number(self.value)}"


def violation(game: Game, row: Row, at: SharesAt) -> Violation:
    order, players = names(game, row.prefix), names(game, row.players)
    cells = tuple(variable for variable, _ in row.terms)
    axiom = row.source
    return Violation(axiom, order, players, row.gap(at), breach(game, row, at), cells)


def defeats_text(defeats: Sequence[Defeat]) -> Document:
    """Show the first defeat with its mechanism, and the others in a sentence each."""
    first, *others = defeats
    also = [f"Also, {defeat.text}." for defeat in others]
    return [f"With the mechanism below, {first.text}.", *first._table(), *also]
