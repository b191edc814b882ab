"""Results that need no solver: a game, one order's shares, and a mechanism's audit."""

from dataclasses import dataclass
from fractions import Fraction

from ..games.game import Game
from ..render.document import Document, Table
from ..render.games import game_text
from .result import Answer, Result, Violation, means_text, number, shown


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Info(Result):
    """`solvable` says that every layer is; `mechanism_exists`, that SF, OIR and I4EA can hold.

    Each is None where it does not apply or takes a solver to tell.
    """

    game: Game
    shapley: dict[str, Fraction]
    symmetric_players: list[tuple[str, ...]]
    null_players: tuple[str, ...]
    solvable: bool | None
    mechanism_exists: bool | None
    witness: "Unsolvable | None"

    def _opening(self) -> str:
        return game_text(self.game)

    def _headline(self) -> str:
        if self.game.cost:
            return "solvability does not apply to costs"
        if self.game.v.zero_one:
            return "solvable" if self.solvable else "not solvable"
        return "every layer is solvable" if self.solvable else "not every layer is solvable"

    def _body(self) -> Document:
        notes = [f"Symmetric: {', '.join(c)}" for c in self.symmetric_players if len(c) > 1]
        notes += [f"Null: {', '.join(self.null_players)}"] if self.null_players else []
        exists = {
            True: "By published theory, a mechanism with sf, oir and i4ea exists.",
            False: "So no mechanism has sf, oir and i4ea; 'earlyshare explain' shows why.",
            None: "A mechanism with sf, oir and i4ea may exist all the same; "
            "'earlyshare optimize --axioms sf,oir,i4ea' decides.",
        }[self.mechanism_exists]
        rows = [[name, number(value)] for name, value in self.shapley.items()]
        return [
            f"{self.witness.text} {exists}" if self.witness else exists,
            Table(["Player", "Shapley value"], rows),
            *(["\n".join(notes)] if notes else []),
        ]


@dataclass(frozen=True)
class Unsolvable:
    """In the layer where a value of `level` wins, `player` is the coalition's only veto player."""

    level: Fraction
    coalition: tuple[str, ...]
    player: str
    text: str


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Allocation(Result):
    """The critical players and the minimal critical prefix are None unless the game is 0-1."""

    game: Game
    mechanism: str
    order: tuple[str, ...]
    shares: dict[str, Fraction]
    critical_players: tuple[str, ...] | None
    marginal_player: str | None
    minimal_critical_prefix: tuple[str, ...] | None
    _why: Document

    def _opening(self) -> str:
        return game_text(self.game)

    def _headline(self) -> str:
        paid = ", ".join(f"{name} {share}" for name, share in self.shares.items() if share)
        return f"under {shown(self.mechanism)}, the shares are {paid}"

    def _body(self) -> Document:
        rows = []
        for k, name in enumerate(self.order):
            added = self.game.value(self.order[: k + 1]) - self.game.value(self.order[:k])
            rows.append([str(k + 1), name, str(added), str(self.shares[name])])
        return [Table(["Arrival", "Player", "Adds", "Share"], rows), *self._why]


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Audit(Answer):
    """`axioms` says which hold, and `witnesses` shows how each of the others fails."""

    mechanism: str
    axioms: dict[str, bool]
    witnesses: dict[str, Violation]
    expected_ew: Fraction | None = None
    expected_sd: Fraction | None = None
    _derived = ("ok",)

    @property
    def ok(self) -> bool | None:
        """Whether every axiom holds; None if undecided."""
        return None if self.reason else not self.witnesses

    def _headline(self) -> str:
        if self.reason:
            return f"undecided: {self.reason}"
        if self.witnesses:
            return f"failed: {shown(self.mechanism)} breaks {', '.join(self.witnesses)}"
        return f"passed: {shown(self.mechanism)} satisfies every axiom"

    def _body(self) -> Document:
        rows = [
            [name, "yes", ""] if holds else [name, "no", self.witnesses[name].text]
            for name, holds in self.axioms.items()
        ]
        table: Document = [Table(["Axiom", "Holds", "Witness"], rows, prose=True)] if rows else []
        return table + means_text(self.expected_ew, self.expected_sd)
