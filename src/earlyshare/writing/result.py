"""What every result can do."""

import sys
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, is_dataclass
from fractions import Fraction
from typing import Any, ClassVar

from earlyshare.errors import EarlyshareWarning
from earlyshare.model.system import AxiomSystem
from earlyshare.proofs.certificates.certificate import Certificate
from earlyshare.rationals import in_full
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.records import game_record
from earlyshare.theory.mechanisms.table import ShareTable, table_record
from earlyshare.writing.formats.html import to_html
from earlyshare.writing.formats.latex import to_latex

from .document import Document, Marked
from .games import game_text
from .wording import axioms_text, sentence


class Result:
    """What every question returns. `print` shows it as text, and Jupyter as tables.

    Its attributes hold the answer in exact numbers, and the methods below give it in other forms.
    Each has a `certificate` and a share `table`, which are None where it has no such thing.
    Test `ok` for the outcome: the result itself always counts as true.
    """

    certificate: Certificate | None = None
    table: ShareTable | None = None

    _derived: ClassVar[tuple[str, ...]] = ()
    """Properties that belong in the JSON, beside the public fields."""

    @property
    def ok(self) -> bool | None:
        """True exactly if the command would exit with 0. None if the question is undecided."""
        return self._holds()

    def to_json(self) -> dict[str, Any]:
        """Return the result as plain data: what `--json` prints.

        Returns
        -------
        dict
            It has a key for each attribute. Exact numbers are strings such as "2/27", and a
            certificate gives way to the `claim` that it proves.

        Examples
        --------
        >>> import earlyshare as es
        >>> es.info("AB|AC").to_json()["shapley"]
        {'A': '2/3', 'B': '1/6', 'C': '1/6'}
        """
        fields = self._context() | _public(self) | {k: getattr(self, k) for k in self._derived}
        if isinstance(game := fields.get("game"), Game):
            fields |= {"game": str(game), "players": game.players, "cost": game.cost}
            if not game.v.uniform:
                fields["arrivals"] = game.arrivals
        if "certificate" in fields:
            certificate = fields.pop("certificate")
            fields["claim"] = certificate and certificate.claim
        return {key: _plain(value) for key, value in fields.items()}

    def to_text(self, *, width: int | None = None, colour: bool = False) -> str:
        """Return the result as the command prints it.

        Parameters
        ----------
        width : int, optional
            Wrap sentences at so many columns. Tables of numbers never wrap.
        colour : bool, default False
            Mark the verdict and any witness with a terminal's colour codes.

        Returns
        -------
        str

        Examples
        --------
        >>> import earlyshare as es
        >>> print(es.info("AB").to_text().splitlines()[3])
        Solvable.
        """
        from earlyshare.writing.formats.text import to_text

        return to_text(self._document(), width, colour)

    def to_latex(self, *, standalone: bool = False) -> str:
        """Return the result as LaTeX, in which players' names stay plain text.

        Parameters
        ----------
        standalone : bool, default False
            Give a whole document, as `--latex` does. A fragment needs booktabs and amsmath.

        Returns
        -------
        str

        Examples
        --------
        >>> import earlyshare as es
        >>> "A & 1/2" in es.info("AB").to_latex()
        True
        """
        return to_latex(self._document(), standalone)

    def _repr_html_(self) -> str:
        return to_html(self._document())

    def __bool__(self) -> bool:
        """Return True, with a warning if a user may be taking that for a positive answer."""
        # The library itself tests a result only to tell it from None.
        caller = sys._getframe(1).f_globals.get("__name__", "")
        if not caller.startswith("earlyshare.") and not self.ok:
            message = f"A result always counts as true, even {self!r}. Test its attribute ok."
            warnings.warn(message, EarlyshareWarning, stacklevel=2)
        return True

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._headline()}>"

    def _holds(self) -> bool | None:
        """Return what the exit code says: answered or true, false, or undecided."""
        return None if getattr(self, "reason", None) else True

    def _document(self) -> Document:
        opening = self._opening()
        return [*filter(None, [opening]), Marked(sentence(self._headline())), *self._body()]

    def _opening(self) -> str:
        """Return the question as it was understood."""
        return ""

    def _headline(self) -> str:
        """Return the answer in one line, with no capital or full stop."""
        raise NotImplementedError

    def _body(self) -> Document:
        """Return what follows the headline."""
        return []

    def _context(self) -> dict[str, Any]:
        """JSON keys that restate the question."""
        return {}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Answer(Result):
    """A result about one game under some axioms. `reason` says why it is undecided."""

    _system: AxiomSystem
    certificate: Certificate | None = None
    reason: str | None = None

    @property
    def game(self) -> Game:
        return self._system.game

    @property
    def scope(self) -> str:
        return self._system.scope

    def _opening(self) -> str:
        return f"{game_text(self.game)}\n{axioms_text(self._system.names, self.scope)}"

    def _context(self) -> dict[str, Any]:
        return {"game": self.game, "axioms": self._system.names, "scope": self.scope}


def _plain(value: Any) -> Any:
    if isinstance(value, Fraction):
        return in_full(value)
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
