"""Which axioms follow from which?"""

from dataclasses import dataclass
from itertools import combinations

from .. import limits
from ..axioms.selection import DEFAULT, AxiomsLike, load_axioms
from ..budget import Budget
from ..certificates.certificate import Certificate
from ..docstrings import documented
from ..errors import InputError
from ..files.text import PathLike
from ..games.families import Family, games_text
from ..model.system import check_scope
from ..progress import track
from ..readers.classes import ClassLike, load_class
from ..render.document import Document, Table
from ..results.result import Result
from ..results.saving import check_destinations, saved_in
from ..results.wording import axioms_text
from .search import Finding, Search


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Implications(Result):
    """One finding for each axiom and each subset of the others."""

    axioms: tuple[str, ...]
    scope: str
    max_players: int
    max_value: int
    cost: bool
    game_class: str | None
    findings: tuple[Finding, ...]

    @property
    def certificates(self) -> dict[str, Certificate]:
        """The proof of each finding, under a name such as "mos-from-sf-oir"."""
        return {
            f"{finding.violate}-from-{'-'.join(finding.axioms) or 'none'}": finding.certificate
            for finding in self.findings
            if finding.certificate
        }

    def _holds(self) -> bool | None:
        return None if any(finding.reason for finding in self.findings) else True

    def _opening(self) -> str:
        games = games_text(self.max_value, self.cost, self.game_class)
        axioms = axioms_text(self.axioms, self.scope)
        return axioms if games == "games" else f"Games: {games}\n{axioms}"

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
        which = "these games" if self.game_class or self.cost else "games"
        return f"implied on all {which} up to {self.max_players} players"


@documented
def implications(
    *,
    axioms: AxiomsLike = DEFAULT,
    scope: str = "local",
    max_players: int = 4,
    max_value: int = 1,
    cost: bool = False,
    class_: ClassLike | None = None,
    solver: str = "highs",
    time_limit: float | None = None,
    max_size: int = limits.MODEL_SIZE,
    certificates: PathLike | None = None,
) -> Implications:
    """Map which of some axioms follow from which of the others.

    For each axiom and each subset of the others, `search` tries to break the first while keeping
    the rest. It finds a smallest counterexample, or proves that the games tried hold none.

    Parameters
    ----------
    {axioms}
    {scope}
    {max_players}
    {max_value}
    cost : bool, default False
        Read the values as costs.
    {class_}
    {solver}
    {time_limit}
    {max_size}
    certificates : path, optional
        A folder in which to save every proof.

    Returns
    -------
    Implications
        Its `findings`. One whose `found` is False is an implication.

    Examples
    --------
    >>> import earlyshare as es
    >>> result = es.implications(axioms="sf,null", max_players=2)
    >>> [(finding.axioms, finding.violate) for finding in result.findings if not finding.found]
    [(('sf',), 'null')]
    """
    check_destinations(folder=certificates)
    chosen, scope = load_axioms(axioms), check_scope(scope)
    if not chosen:
        raise InputError("There are no axioms to compare. Name some with --axioms.")
    budget = Budget(solver, time_limit, max_size)
    family = Family(1, max_players, max_value, cost, load_class(class_))
    searches = [
        Search(axioms=assumed, scope=scope, budget=budget, violate=tested)
        for tested in chosen
        for size in range(len(chosen))
        for assumed in combinations([axiom for axiom in chosen if axiom is not tested], size)
    ]
    findings = [each.through(family) for each in track("Implications", searches, len(searches))]
    result = Implications(
        axioms=tuple(axiom.label for axiom in chosen),
        scope=scope,
        max_players=max_players,
        max_value=max_value,
        cost=cost,
        game_class=family.game_class.name if family.game_class else None,
        findings=tuple(findings),
    )
    return saved_in(result, result.certificates, certificates)
