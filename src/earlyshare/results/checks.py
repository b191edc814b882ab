"""Results of checking someone's claims: a certificate's, the paper's, or one about all games."""

from dataclasses import dataclass
from typing import Literal

from ..render.document import Document, Marked, Table
from .result import Result, axioms_text, shown


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Verification(Result):
    """`claim` is the sentence that was verified; `reason` says why there is none."""

    valid: bool
    claim: str | None = None
    reason: str | None = None

    def _headline(self) -> str:
        return "valid" if self.valid else f"invalid: {self.reason}"

    def _body(self) -> Document:
        return [self.claim] if self.claim else []


@dataclass(frozen=True)
class Check:
    source: str
    item: str
    published: str
    computed: str
    ok: bool


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class PaperCheck(Result):
    """`ok` is None if undecided."""

    ok: bool | None
    checks: tuple[Check, ...] = ()
    reason: str | None = None

    def _opening(self) -> str:
        return 'Ge, Zhang and Zhao, "Fair Incentives for Early Arrival in 0-1 Cooperative Games"'

    def _headline(self) -> str:
        if self.reason:
            return f"undecided: {self.reason}"
        agree = sum(check.ok for check in self.checks)
        return (
            f"{'reproduced' if self.ok else 'failed'}: {agree} of {len(self.checks)} checks agree"
        )

    def _body(self) -> Document:
        tables: dict[str, list[list[str]]] = {}
        for check in self.checks:
            computed = check.computed if check.ok else Marked(check.computed)
            tables.setdefault(check.source, []).append([check.item, check.published, computed])
        return [Table([name, "Published", "Computed"], x, prose=True) for name, x in tables.items()]


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Census(Result):
    """Counts of verdicts. With `blocks`, they count the blocks on up to so many players.

    `blocks` itself counts those with two veto players and exactly so many players.
    """

    verdict: Literal["certified", "refuted", "undecided"]
    players: int
    mechanism: str
    axioms: tuple[str, ...]
    scope: str
    games: int
    solvable: int
    certified: int
    refuted: int
    infeasible: int
    undecided: int
    ew_beaten: int
    sd_beaten: int
    blocks: int | None
    resumed: int

    def _opening(self) -> str:
        if self.blocks is None:
            games = f"Games: all on {self.players} players, up to relabelling"
        else:
            games = (
                f"Games: all solvable ones on up to {self.players} players, through their blocks"
            )
        return f"{games}\n{axioms_text(self.axioms, self.scope)}"

    def _headline(self) -> str:
        name, unit = shown(self.mechanism), "games" if self.blocks is None else "blocks"
        if self.verdict == "certified":
            return f"certified: {name} is optimal wherever a mechanism exists"
        if self.verdict == "refuted":
            return f"refuted: {name} fails on {self.refuted:,} of {self.games:,} {unit}"
        return f"undecided: {self.undecided:,} of {self.games:,} {unit} have no verdict"

    def _body(self) -> Document:
        counts = {
            "games" if self.blocks is None else "blocks, of all sizes": self.games,
            f"blocks with two veto players among {self.players}": self.blocks,
            "solvable": self.solvable,
            "certified": self.certified,
            "refuted": self.refuted,
            "  beaten in EW at some order": self.ew_beaten or None,
            "  beaten in mean SD": self.sd_beaten or None,
            "infeasible": self.infeasible,
            "undecided": self.undecided,
            "taken from the saved results": self.resumed or None,
        }
        rows = [[name, f"{count:,}"] for name, count in counts.items() if count is not None]
        return [Table(["", "Count"], rows)]
