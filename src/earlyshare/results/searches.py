"""Results of looking for counterexamples."""

from dataclasses import dataclass
from fractions import Fraction

from ..certificates.certificate import Certificate
from ..games.game import Game
from ..mechanisms.table import ShareTable
from ..rationals import legible
from ..render.document import Document, Table
from ..render.games import game_text
from ..render.shares import share_table
from .result import Defeat, Result, Violation, axioms_text, shown


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Finding(Result):
    """`found` is None if undecided. If it is False, the certificate says what was covered."""

    found: bool | None
    axioms: tuple[str, ...]
    scope: str
    violate: str | None
    beat: str | None
    games_searched: int
    game: Game | None = None
    violation: Violation | None = None
    defeat: Defeat | None = None
    table: ShareTable | None = None
    certificate: Certificate | None = None
    reason: str | None = None
    _derived = ("player_count", "gap")

    @property
    def player_count(self) -> int | None:
        return len(self.game.players) if self.game and self.found else None

    @property
    def gap(self) -> Fraction | None:
        witness = self.violation or self.defeat
        return witness.gap if witness else None

    @property
    def _margin(self) -> str:
        """A strict row can be broken with a gap of 0."""
        return f" by {legible(self.gap)}" if self.gap else ""

    def _opening(self) -> str:
        return (f"{game_text(self.game)}\n" if self.game else "") + axioms_text(
            self.axioms, self.scope
        )

    def _headline(self) -> str:
        if self.found is None:
            return f"undecided: {self.reason}"
        does = f"breaks {self.violate}" if self.violate else f"beats {shown(str(self.beat))}"
        if self.found:
            return f"found: a mechanism satisfies the axioms and {does}{self._margin}"
        return f"none: no mechanism satisfies the axioms and {does}"

    def _body(self) -> Document:
        if self.defeat:
            return [f"Witness: {self.defeat.text}.", *self.defeat._table()]
        if self.table and (witness := self.violation):
            return [f"Witness: {witness.text}.", *share_table(self.table, witness._cells)]
        return [f"Proved: {self.certificate.claim}"] if self.certificate else []


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Implications(Result):
    """One finding for each axiom and each subset of the others."""

    axioms: tuple[str, ...]
    scope: str
    max_players: int
    findings: tuple[Finding, ...]

    @property
    def certificates(self) -> dict[str, Certificate]:
        named = {f"{f.violate}-from-{'-'.join(f.axioms) or 'none'}": f for f in self.findings}
        return {name: f.certificate for name, f in named.items() if f.certificate}

    def _opening(self) -> str:
        return axioms_text(self.axioms, self.scope)

    def _headline(self) -> str:
        implied = sum(finding.found is False for finding in self.findings)
        return f"{implied} of {len(self.findings)} implications are proved"

    def _body(self) -> Document:
        rows = [
            [str(f.violate), ", ".join(f.axioms) or "none", self._answer(f)] for f in self.findings
        ]
        return [Table(["Axiom", "Assuming", "Answer"], rows, prose=True)]

    def _answer(self, finding: Finding) -> str:
        if finding.found is None:
            return f"undecided: {finding.reason}"
        if finding.found:
            return f"broken{finding._margin} on {finding.game}, {finding.player_count} players"
        return f"implied on all games up to {self.max_players} players"
