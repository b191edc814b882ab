"""What refutes a mechanism: a row that it breaks, or a rival that beats it."""

from dataclasses import dataclass, field
from fractions import Fraction

from ..axioms.rows import Variable
from ..mechanisms.table import ShareTable
from ..render.document import Document
from ..render.shares import share_table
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


@dataclass(frozen=True)
class Defeat:
    """`rival` satisfies the axioms and does better: at `order`, at its `worst` or in the mean."""

    objective: str
    order: tuple[str, ...] | None
    value: Fraction
    rival_value: Fraction
    rival: ShareTable = field(repr=False)
    _cells: tuple[Variable, ...] = field(repr=False)
    _beaten: ShareTable = field(repr=False)
    worst: bool = False

    def _table(self) -> Document:
        return share_table(self.rival, self._cells, self._beaten)

    @property
    def gap(self) -> Fraction:
        return abs(self.rival_value - self.value)

    @property
    def text(self) -> str:
        what = objective_text(self.objective, self.order, self.worst)
        return f"{what} can be {number(self.rival_value)} instead of {number(self.value)}"
