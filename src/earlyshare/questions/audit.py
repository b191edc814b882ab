"""Which axioms does a mechanism satisfy?"""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Unpack

from earlyshare.errors import Undecided
from earlyshare.proofs import methods
from earlyshare.proofs.problem import Problem
from earlyshare.rationals import legible
from earlyshare.reading.games.loading import GameLike
from earlyshare.reading.mechanisms import MechanismLike, load_mechanism
from earlyshare.storing import PathLike
from earlyshare.theory.axioms.objective import ObjectiveLike
from earlyshare.writing.document import Document, Table
from earlyshare.writing.saving import check_destinations, saved
from earlyshare.writing.witnesses import Violation, violation
from earlyshare.writing.wording import shown

from .docstrings import documented
from .scores import Scored, score_fields
from .settings import SolvingAGame, load_problem


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Audit(Scored):
    """`axioms` says which hold, and `witnesses` shows how each of the others fails.

    `slack` is the least with which each would hold; a strict axiom may need any more than 0.
    In a large game it may lack that of i4ea. The mechanism's scores are as in a `Certification`.
    """

    axioms: dict[str, bool] = field(default_factory=dict)
    witnesses: dict[str, Violation] = field(default_factory=dict)
    slack: dict[str, Fraction] = field(default_factory=dict)
    _derived = ("ok",)

    def records(self) -> list[dict[str, Any]]:
        """List one row for each axiom, ready for `pandas.DataFrame`.

        Returns
        -------
        list of dict
            Each has the `axiom`, whether it `holds`, the least `slack` with which it would, and
            the text of a `witness`. What is not known is None.

        Examples
        --------
        >>> import earlyshare as es
        >>> es.audit("AB", axioms="sf").records()
        [{'axiom': 'sf', 'holds': True, 'slack': Fraction(0, 1), 'witness': None}]
        """
        return [
            {
                "axiom": label,
                "holds": holds,
                "slack": self.slack.get(label),
                "witness": None if holds else self.witnesses[label].text,
            }
            for label, holds in self.axioms.items()
        ]

    def _holds(self) -> bool | None:
        return None if self.reason else not self.witnesses

    def _headline(self) -> str:
        if self.reason:
            return f"undecided: {self.reason}"
        if self.witnesses:
            return f"failed: {shown(self.mechanism)} breaks {', '.join(self.witnesses)}"
        return f"passed: {shown(self.mechanism)} satisfies every axiom"

    def _body(self) -> Document:
        header = ["Axiom", "Holds", "Least slack", "Witness"]
        rows = [self._row(label) for label in self.axioms]
        table: Document = [Table(header, rows, prose=True)] if rows else []
        return table + self._scores_text()

    def _row(self, label: str) -> list[str]:
        slack = legible(self.slack[label]) if label in self.slack else "not known"
        if witness := self.witnesses.get(label):
            return [label, "no", slack, witness.text]
        return [label, "yes", slack, ""]


@documented
def audit(
    game: GameLike,
    *,
    mechanism: MechanismLike = "evs",
    objective: ObjectiveLike | None = None,
    worst: bool = False,
    certificate: PathLike | None = None,
    **options: Unpack[SolvingAGame],
) -> Audit:
    """Test a mechanism against each axiom, and say how far it is from those that fail.

    Every instance is tested in exact numbers or, in a large 0-1 game, covered by a theorem.

    Parameters
    ----------
    {game}
    {mechanism}
    objective : str or Objective, optional
        Give its mean in this as `value`: "ew", "sd", or your own, as for `optimize`.
    worst : bool, default False
        Give its scores at its worst order too.
    {certificate}
    {options}

    Returns
    -------
    Audit
        `ok` says whether every axiom holds, `witnesses` shows the widest failure of each that
        does not, and `slack` gives the least slack with which each would hold.

    Examples
    --------
    >>> import earlyshare as es
    >>> result = es.audit("ABC|ABD", mechanism="equal")
    >>> result.witnesses["i4ea"].text
    'B gains 1/6 by waiting: C-A-B-D pays 1/3, C-A-D-B pays 1/2'
    >>> result.slack["i4ea"]
    Fraction(1, 6)
    >>> es.audit("ABC|ABD", mechanism="equal", axioms="sf,oir,i4ea~1/6,mos").ok
    True
    """
    check_destinations(certificate, formats=(".json",))
    problem = load_problem(game, options, objective)
    rule = load_mechanism(mechanism)
    rule.check(problem.game)
    rule.warn(problem.game)
    problem = replace(problem, mechanism=rule, worst=worst)
    try:
        result = audited(problem)
    except Undecided as error:
        result = Audit(reason=str(error), **score_fields(problem))
    return saved(result, (result.certificate, certificate))


def audited(problem: Problem) -> Audit:
    """Answer `audit`, once its arguments are loaded. Raises Undecided."""
    found = methods.audit(problem)
    labels = {axiom.name: axiom.label for axiom in problem.system.axioms}
    return Audit(
        certificate=found.certificate,
        axioms={label: name not in found.broken for name, label in labels.items()},
        witnesses={labels[name]: violation(problem.game, *x) for name, x in found.broken.items()},
        slack={labels[name]: slack for name, slack in found.slack.items()},
        **score_fields(problem, found),
    )
