"""Is a mechanism feasible, best in EW at every order, and best in mean SD?"""

from dataclasses import dataclass, replace
from typing import Unpack

from earlyshare.errors import Undecided
from earlyshare.proofs import methods
from earlyshare.proofs.infeasibility import Conflict
from earlyshare.proofs.problem import Problem
from earlyshare.reading.games.loading import GameLike
from earlyshare.reading.mechanisms import MechanismLike, load_mechanism
from earlyshare.storing import PathLike
from earlyshare.theory.axioms.objective import ObjectiveLike
from earlyshare.theory.axioms.paper_objectives import EW
from earlyshare.theory.games.enumeration import is_solvable
from earlyshare.theory.games.game import has_ew
from earlyshare.theory.mechanisms.table import ShareTable
from earlyshare.writing.conflicts import conflict_text
from earlyshare.writing.document import Document
from earlyshare.writing.saving import check_destinations, saved
from earlyshare.writing.witnesses import Defeat, Violation, defeats_text, violation
from earlyshare.writing.wording import Verdict, no_optimum, objective_text, shown

from .docstrings import documented
from .scores import Scored, score_fields
from .settings import SolvingAGame, load_problem


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Certification(Scored):
    """What `certify` found.

    Attributes
    ----------
    verdict : {"certified", "refuted", "infeasible", "undecided"}
        "infeasible" means that no mechanism at all satisfies the axioms.
    mechanism : str
        Its name.
    expected_ew, expected_sd : Fraction or None
        Its means over all orders, unless the game is too large to count them.
    violation : Violation or None
        In a refutation, an instance of an axiom that it breaks.
    defeats : tuple of Defeat
        In a refutation with no violation, a better mechanism for each objective that has one.
        The certificate proves the first.
    mechanism_exists : bool or None
        Whether any mechanism satisfies the axioms, if that is known.
    worst : bool
        Whether it was judged at its worst order.
    worst_ew, worst_sd : Fraction or None
        If so, its values there.
    objective : str or None
        The name of the one objective that it was judged by, if one was given.
    value : Fraction or None
        Its mean in that objective or, under `worst`, its worst case.
    """

    verdict: Verdict
    violation: Violation | None = None
    defeats: tuple[Defeat, ...] = ()
    mechanism_exists: bool | None = None
    _conflict: Conflict | None = None
    _derived = ("solvable",)

    @property
    def solvable(self) -> bool | None:
        """Whether every layer is solvable; None for costs, and under a law of arrival."""
        return None if self.game.cost or not self.game.v.uniform else is_solvable(self.game)

    @property
    def table(self) -> ShareTable | None:  # type: ignore[override]
        """The better mechanism that is shown, and that `output` saves."""
        return self.defeats[0].rival if self.defeats else None

    def _holds(self) -> bool | None:
        return None if self.verdict == "undecided" else self.verdict == "certified"

    def _headline(self) -> str:
        name = shown(self.mechanism)
        if self.violation:
            return f"refuted: {name} breaks {self.violation.axiom}"
        if self.defeats:
            return f"refuted: {name} satisfies the axioms, but another mechanism does better"
        if self.verdict == "certified":
            return f"certified: {name} satisfies the axioms, with {self._merits()}"
        return no_optimum(self.verdict, self.reason)

    def _merits(self) -> str:
        ew = "the greatest worst-case EW" if self.worst else "the greatest EW at every order"
        sd = "the least worst-case SD" if self.worst else "the least mean SD"
        if self.objective and self._user_objective:
            return f"the best {objective_text(self.objective, None, self.worst)}"
        if self.objective:
            return ew if self.objective == EW.name else sd
        return f"{ew} and {sd}" if has_ew(self.game) else sd

    def _body(self) -> Document:
        body = self._scores_text()
        if self.verdict == "certified" and not self.objective and not has_ew(self.game):
            body.append("EW is left out: it is defined only for 0-1 games of value.")
        if not self.game.v.zero_one and self.solvable is not None:
            words = {True: "yes", False: "no", None: "not known"}
            body.append(
                f"Every layer is solvable: {words[self.solvable]}\n"
                f"A mechanism exists: {words[self.mechanism_exists]}"
            )
        if self._conflict:
            body += [
                conflict_text(self._conflict),
                "'earlyshare explain' gives the proof in steps.",
            ]
        if self.violation:
            body.append(f"Witness: {self.violation.text}.")
        if self.defeats:
            body += defeats_text(self.defeats)
        return body


@documented
def certify(
    game: GameLike,
    *,
    mechanism: MechanismLike = "evs",
    objective: ObjectiveLike | None = None,
    worst: bool = False,
    output: PathLike | None = None,
    certificate: PathLike | None = None,
    **options: Unpack[SolvingAGame],
) -> Certification:
    """Prove or refute that no mechanism under the axioms beats this one, and that it obeys them.

    The mechanism is certified if it satisfies the axioms, has the greatest EW at every order, and
    has the least mean SD. For costs and general values, which have no EW, the claim covers the
    axioms and SD. Every verdict but "undecided" has a certificate that the checker has accepted.

    Parameters
    ----------
    {game}
    {mechanism}
    objective : str or Objective, optional
        Judge by this alone: "ew" at every order, or the mean of "sd" or of your own, which is
        written as for `optimize`.
    worst : bool, default False
        Judge each mechanism at its own worst order, in place of every order or the mean.
    output : path, optional
        If another mechanism does better, save its share table there.
    {certificate}
    {options}

    Returns
    -------
    Certification
        The `verdict`, the mechanism's means, and the `violation` or `defeats` that refute it.

    Examples
    --------
    >>> import earlyshare as es
    >>> result = es.certify("ABC|ABD")
    >>> result.verdict, str(result.expected_ew), str(result.expected_sd)
    ('certified', '13/36', '2/27')
    >>> defeat = es.certify("ABC|ABD", mechanism="rfc").defeats[0]
    >>> defeat.objective, str(defeat.value), str(defeat.rival_value)
    ('sd', '23/36', '2/27')
    """
    check_destinations(output, certificate, formats=(".json", ".json"))
    problem = load_problem(game, options, objective)
    result = certification(replace(problem, mechanism=load_mechanism(mechanism), worst=worst))
    return saved(result, (result.certificate, certificate), (result.table, output))


def certification(problem: Problem) -> Certification:
    """Answer `certify`, once its arguments are loaded."""
    try:
        found = methods.certify(problem)
    except Undecided as error:
        return Certification(verdict="undecided", reason=str(error), **score_fields(problem))
    if isinstance(found, Conflict):
        return Certification(
            verdict="infeasible",
            certificate=found.certificate,
            mechanism_exists=False,
            _conflict=found,
            **score_fields(problem),
        )
    violations = (violation(problem.game, *broken) for broken in found.broken.values())
    return Certification(
        verdict="refuted" if found.broken or found.defeats else "certified",
        certificate=found.certificate,
        violation=next(violations, None),
        defeats=tuple(map(Defeat.of, found.defeats)),
        mechanism_exists=found.mechanism_exists,
        **score_fields(problem, found),
    )
