"""Which axioms follow from which?"""

import time
from dataclasses import dataclass
from itertools import combinations

from .. import limits
from ..axioms.selection import DEFAULT, AxiomsLike, load_axioms
from ..certificates.certificate import Certificate
from ..docstrings import documented
from ..errors import InputError
from ..files.text import PathLike
from ..render.document import Document, Table
from ..results.result import Result
from ..results.saving import check_destinations, saved_in
from ..results.wording import axioms_text
from .search import Finding, search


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

    def _holds(self) -> bool | None:
        return None if any(finding.reason for finding in self.findings) else True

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


@documented
def implications(
    *,
    axioms: AxiomsLike = DEFAULT,
    scope: str = "local",
    max_players: int = 4,
    max_value: int = 1,
    cost: bool = False,
    solver: str = "highs",
    time_limit: float | None = None,
    max_size: int = limits.MODEL_SIZE,
    certificates: PathLike | None = None,
) -> Implications:
    """For each axiom and each subset of the others: a proof, or the smallest counterexample."""
    check_destinations(folder=certificates)
    start, chosen = time.monotonic(), load_axioms(axioms)
    if not chosen:
        raise InputError("There are no axioms to compare. Name some with --axioms.")
    findings = tuple(
        search(
            violate=tested,
            axioms=assumed,
            scope=scope,
            max_players=max_players,
            max_value=max_value,
            cost=cost,
            solver=solver,
            time_limit=time_limit and max(0, time_limit + start - time.monotonic()),
            max_size=max_size,
        )
        for tested in chosen
        for size in range(len(chosen))
        for assumed in combinations([axiom for axiom in chosen if axiom != tested], size)
    )
    names = tuple(axiom.name for axiom in chosen)
    result = Implications(axioms=names, scope=scope, max_players=max_players, findings=findings)
    return saved_in(result, result.certificates, certificates)
