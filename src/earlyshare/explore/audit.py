"""Which axioms does a mechanism satisfy?"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Unpack

from .. import limits
from ..axioms.selection import DEFAULT, AxiomsLike
from ..budget import Budget
from ..certificates.certificate import certificate
from ..certificates.claims import breaking
from ..certificates.records import mechanism_record
from ..docstrings import documented
from ..errors import Undecided
from ..files.text import PathLike
from ..mechanisms.mechanism import Mechanism, MechanismLike, load_mechanism
from ..model.system import AxiomSystem
from ..proofs.broken_rows import broken_rows, means, violation
from ..readers.loading import GameLike, Reading, load_game
from ..render.document import Document, Table
from ..results.result import Answer
from ..results.saving import check_destinations, saved
from ..results.witnesses import Violation
from ..results.wording import means_text, shown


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

    def _holds(self) -> bool | None:
        return self.ok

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


@documented
def audit(
    game: GameLike,
    *,
    mechanism: MechanismLike = "evs",
    axioms: AxiomsLike = DEFAULT,
    scope: str = "local",
    time_limit: float | None = None,
    max_size: int = limits.MODEL_SIZE,
    certificate: PathLike | None = None,
    **reading: Unpack[Reading],
) -> Audit:
    """Test every row of each axiom, and give a witness for each axiom that fails."""
    check_destinations(certificate)
    game = load_game(game, **reading)
    result = _audit_on(game, mechanism, axioms, scope, time_limit, max_size)
    return saved(result, (result.certificate, certificate))


def _audit_on(
    game: GameLike,
    mechanism: MechanismLike,
    axioms: AxiomsLike,
    scope: str,
    time_limit: float | None,
    max_size: int,
) -> Audit:
    budget = Budget(time_limit=time_limit, max_size=max_size)
    system, rule = AxiomSystem.load(game, axioms, scope), load_mechanism(mechanism)
    rule.check(system.game)
    rule.warn(system.game)
    try:
        return run_audit(system, rule, budget)
    except Undecided as error:
        return Audit(
            _system=system, mechanism=rule.name, axioms={}, witnesses={}, reason=str(error)
        )


def run_audit(system: AxiomSystem, mechanism: Mechanism, budget: Budget) -> Audit:
    table = mechanism.tabulate(system.game, budget)
    broken = broken_rows(system, table, budget)
    record, scores = mechanism_record(mechanism, table), means(table)
    claim = {"kind": "satisfies", "mechanism": record}
    if broken:
        claim = breaking(system, record, next(iter(broken.values())))
    return Audit(
        _system=system,
        certificate=certificate(system, claim, budget),
        mechanism=mechanism.name,
        axioms={name: name not in broken for name in system.names},
        witnesses={name: violation(system.game, row, table.at) for name, row in broken.items()},
        expected_ew=scores.get("ew"),
        expected_sd=scores["sd"],
    )
