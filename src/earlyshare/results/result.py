"""What every result can do."""

from collections.abc import Mapping
from dataclasses import dataclass, field, is_dataclass
from fractions import Fraction
from typing import Any, ClassVar

from ..axioms.rows import Variable
from ..certificates.certificate import Certificate
from ..games.game import Game
from ..games.records import game_record
from ..mechanisms.table import ShareTable, table_record
from ..model.setting import Setting
from ..rationals import decimal, legible
from ..render.document import Document, Marked
from ..render.games import game_text
from ..render.html import to_html
from ..render.latex import to_latex
from ..render.shares import share_table


class Result:
    """`print` shows it as text, and Jupyter as tables."""

    _derived: ClassVar[tuple[str, ...]] = ()
    """Properties that belong in the JSON, beside the public fields."""

    def to_json(self) -> dict[str, Any]:
        """What `--json` prints. Exact numbers are strings."""
        fields = self._context() | _public(self) | {k: getattr(self, k) for k in self._derived}
        if isinstance(game := fields.get("game"), Game):
            fields |= {"game": str(game), "players": game.players, "cost": game.cost}
        if "certificate" in fields:
            certificate = fields.pop("certificate")
            fields["claim"] = certificate and certificate.claim
        return {key: _plain(value) for key, value in fields.items()}

    def to_text(self, *, width: int | None = None, colour: bool = False) -> str:
        from ..render.text import to_text

        return to_text(self._document(), width, colour)

    def to_latex(self, *, standalone: bool = False) -> str:
        """A fragment that needs booktabs, or a whole document."""
        return to_latex(self._document(), standalone)

    def _repr_html_(self) -> str:
        return to_html(self._document())

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._headline()}>"

    def _document(self) -> Document:
        opening = self._opening()
        return [*filter(None, [opening]), Marked(sentence(self._headline())), *self._body()]

    def _opening(self) -> str:
        return ""

    def _headline(self) -> str:
        raise NotImplementedError

    def _body(self) -> Document:
        return []

    def _context(self) -> dict[str, Any]:
        return {}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Answer(Result):
    """A result about one game under some axioms. `reason` says why it is undecided."""

    _setting: Setting
    certificate: Certificate | None = None
    reason: str | None = None

    @property
    def game(self) -> Game:
        return self._setting.game

    @property
    def scope(self) -> str:
        return self._setting.scope

    def _opening(self) -> str:
        return f"{game_text(self.game)}\n{axioms_text(self._setting.names, self.scope)}"

    def _context(self) -> dict[str, Any]:
        return {"game": self.game, "axioms": self._setting.names, "scope": self.scope}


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
    """`rival` satisfies the axioms and has a better objective, at `order` or in the mean."""

    objective: str
    order: tuple[str, ...] | None
    value: Fraction
    rival_value: Fraction
    rival: ShareTable = field(repr=False)
    _cells: tuple[Variable, ...] = field(repr=False)
    _beaten: ShareTable = field(repr=False)

    def _table(self) -> Document:
        return share_table(self.rival, self._cells, self._beaten)

    @property
    def gap(self) -> Fraction:
        return abs(self.rival_value - self.value)

    @property
    def text(self) -> str:
        what = objective_text(self.objective, self.order)
        return f"{what} can be {number(self.rival_value)} instead of {number(self.value)}"


def axioms_text(axioms: tuple[str, ...], scope: str) -> str:
    return f"Axioms: {', '.join(axioms) or 'none'} ({scope} scope)"


def objective_text(name: str, order: tuple[str, ...] | None) -> str:
    name = shown(name)
    return f"{name} at {'-'.join(order)}" if order else f"mean {name}"


def means_text(ew: Fraction | None, sd: Fraction | None) -> Document:
    means = [f"Mean {name}: {number(x)}" for name, x in (("EW", ew), ("SD", sd)) if x is not None]
    return ["\n".join(means)] if means else []


def shown(name: str) -> str:
    return name.upper() if name in ("evs", "rfc", "ew", "sd") else name


def number(value: Fraction) -> str:
    """With its decimal, unless it is plain enough without."""
    text = legible(value)
    return text if value.denominator < 20 or "~" in text else f"{text} ({decimal(value, 7)})"


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + "."


def _plain(value: Any) -> Any:
    if isinstance(value, Fraction):
        return str(value)
    if isinstance(value, ShareTable):
        return {"game": game_record(value.game)} | table_record(value)
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if isinstance(value, Certificate):
        return value.claim
    if isinstance(value, Result):
        return value.to_json()
    return _plain(_public(value)) if is_dataclass(value) else value


def _public(item: Any) -> dict[str, Any]:
    return {key: value for key, value in vars(item).items() if not key.startswith("_")}
