"""Which axioms follow from which?"""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, Unpack

from earlyshare.errors import InputError
from earlyshare.progress import track
from earlyshare.proofs.certificates.certificate import Certificate
from earlyshare.storing import PathLike
from earlyshare.theory.games.families import Family
from earlyshare.writing.coverage import coverage_text, left_out_text
from earlyshare.writing.document import Document, Table
from earlyshare.writing.result import Result
from earlyshare.writing.saving import check_destinations, saved_in
from earlyshare.writing.wording import axioms_text

from .docstrings import documented
from .families import SolvingAFamily, family_fields, load_family, split_family
from .search import Finding, Search
from .settings import Settings, warn_of_empty_axioms


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Implications(Result):
    """One finding for each axiom and each subset of the others."""

    axioms: tuple[str, ...]
    scope: str
    max_players: int
    max_value: int
    cost: bool
    game_class: str | None
    labelled: bool
    one_labelling: bool
    arrivals: str
    findings: tuple[Finding, ...]
    _family: Family

    @property
    def certificates(self) -> dict[str, Certificate]:
        """The proof of each finding, under a name such as "mos-from-sf-oir"."""
        return {
            f"{finding.violate}-from-{'-'.join(finding.axioms) or 'none'}": finding.certificate
            for finding in self.findings
            if finding.certificate
        }

    def records(self) -> list[dict[str, Any]]:
        """List one row for each finding, ready for `pandas.DataFrame`.

        Returns
        -------
        list of dict
            Each has the `axiom`, what it is `assuming`, and whether it is `implied`, which is None
            if undecided. An implication has the number of `games`, of those `with_mechanism`, and
            of solvable ones `left_out`. A counterexample has its `game`, `players` and `gap`.

        Examples
        --------
        >>> import earlyshare as es
        >>> rows = es.implications(axioms="sf,null", max_players=2).records()
        >>> [(row["axiom"], row["assuming"], row["games"]) for row in rows if row["implied"]]
        [('null', 'sf', 4)]
        """
        return list(map(_record, self.findings))

    def _holds(self) -> bool | None:
        return None if any(finding.reason for finding in self.findings) else True

    def _opening(self) -> str:
        family = self._family
        lines = [f"Games: {family.text}"] * (family.text != "games")
        lines += [f"Arrivals: {family.law}"] * (not family.law.uniform)
        return "\n".join([*lines, axioms_text(self.axioms, self.scope)])

    def _headline(self) -> str:
        implied = [finding for finding in self.findings if finding.found is False]
        clauses = [f"{len(implied)} of {len(self.findings)} implications are proved"]
        if empty := sum(not x.coverage.with_mechanism for x in implied if x.coverage):
            clauses.append(f"{empty} of them only because no game has a mechanism")
        if partly := sum(finding.one_labelling for finding in implied):
            clauses.append(f"{partly} of them on one labelling of each game only")
        return ", ".join(clauses)

    def _body(self) -> Document:
        rows = [
            [str(f.violate), ", ".join(f.axioms) or "none", self._answer(f)] for f in self.findings
        ]
        left_out = dict.fromkeys(
            f"Assuming {', '.join(finding.axioms)}: {text[0].lower()}{text[1:]}"
            for finding in self.findings
            if (text := left_out_text(finding.coverage))
        )
        table = Table(["Axiom", "Assuming", "Answer"], rows, prose=True)
        return [table, *filter(None, ["\n".join(left_out), self._family.caveat])]

    def _answer(self, finding: Finding) -> str:
        if finding.found:
            return f"broken{finding._margin} on {finding.game}, {finding.player_count} players"
        if not (counts := finding.coverage):
            return f"undecided: {finding.reason}"
        if not counts.with_mechanism:
            return coverage_text(counts)
        games = "all these games" if self.game_class or self.cost else "all games"
        if finding.one_labelling:
            games = "one labelling of each game"
        implied = f"implied on {games} up to {self.max_players} players"
        if counts.with_mechanism == counts.games:
            return implied
        return f"{implied}; {counts.with_mechanism:,} of {counts.games:,} have a mechanism"


def _record(finding: Finding) -> dict[str, Any]:
    counts = finding.coverage
    return {
        "axiom": finding.violate,
        "assuming": ",".join(finding.axioms) or "none",
        "implied": None if finding.found is None else not finding.found,
        "games": counts.games if counts else None,
        "with_mechanism": counts.with_mechanism if counts else None,
        "left_out": counts.left_out if counts else None,
        "game": str(finding.game) if finding.found else None,
        "players": finding.player_count,
        "gap": finding.gap,
        "one_labelling": finding.one_labelling,
        "reason": finding.reason,
    }


@documented
def implications(
    *,
    max_players: int = 4,
    certificates: PathLike | None = None,
    **options: Unpack[SolvingAFamily],
) -> Implications:
    """Map which of some axioms follow from which of the others.

    For each axiom and each subset of the others, `search` tries to break the first while keeping
    the rest. It finds a smallest counterexample, or proves that the games tried hold none.

    Parameters
    ----------
    {max_players}
    arrivals : str, optional
        The law of arrival, as in `load_game`. It implies `labelled`, and has a weight for each of
        `max_players`, of which a smaller game takes the first.
    certificates : path, optional
        A folder in which to save every proof.
    {options}

    Returns
    -------
    Implications
        Its `findings`, and the same as `records()`. One whose `found` is False is an implication.

    Examples
    --------
    >>> import earlyshare as es
    >>> result = es.implications(axioms="sf,null", max_players=2)
    >>> [(finding.axioms, finding.violate) for finding in result.findings if not finding.found]
    [(('sf',), 'null')]
    """
    check_destinations(folder=certificates)
    chosen, rest = split_family(options)
    settings = Settings.load(**rest)
    axioms = settings.axioms
    if not axioms:
        raise InputError("There are no axioms to compare. Name some with --axioms.")
    family = load_family(1, max_players, **chosen).judged_by(*axioms)
    searches = [
        Search(settings=replace(settings, axioms=assumed), violate=tested)
        for tested in axioms
        for size in range(len(axioms))
        for assumed in combinations([axiom for axiom in axioms if axiom is not tested], size)
    ]
    findings = [each.through(family) for each in track("Implications", searches, len(searches))]
    warn_of_empty_axioms(
        axioms,
        max((finding._games for finding in findings), key=len),
        settings.scope,
        settings.budget,
    )
    result = Implications(
        axioms=settings.axiom_labels,
        scope=settings.scope,
        max_players=family.most,
        **family_fields(family),
        findings=tuple(findings),
        _family=family,
    )
    return saved_in(result, result.certificates, certificates)
