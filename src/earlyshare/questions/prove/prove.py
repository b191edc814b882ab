"""Does a mechanism satisfy the axioms, and is it best, with any number of players?"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from earlyshare import limits
from earlyshare.budget import Budget
from earlyshare.errors import Undecided
from earlyshare.proofs.certificates.certificate import Certificate, checked
from earlyshare.proofs.certificates.theorems import replay, statement
from earlyshare.proofs.theorems.conditions import leaves_nothing_to_share
from earlyshare.proofs.theorems.counterexamples import EVERY_COUNT_UP_TO
from earlyshare.proofs.theorems.omissions import smallest_left_out
from earlyshare.proofs.theorems.prover import Unproved, format_version, prove_theorem
from earlyshare.questions.docstrings import documented
from earlyshare.reading.axioms import DEFAULT, AxiomsLike
from earlyshare.reading.mechanisms import MechanismLike
from earlyshare.storing import PathLike
from earlyshare.theory.axioms.from_paper import I4EA, MOS, OIR, SF
from earlyshare.theory.games.game import Game
from earlyshare.theory.mechanisms.table import ShareTable
from earlyshare.writing.appendix.proof import Proof, Step, left_to_prove
from earlyshare.writing.coq.files import CoqFile, check_coq_name
from earlyshare.writing.document import Document
from earlyshare.writing.games import game_text
from earlyshare.writing.result import Result
from earlyshare.writing.saving import check_destinations, saved
from earlyshare.writing.witnesses import Defeat, Violation, defeats_text
from earlyshare.writing.wording import axioms_text, sentence, shown

from .left_out import LeftOut
from .question import Question
from .refuting import Refutation, refute_by_entries, refute_on_small_games, values_text

_AT_A_GLANCE = 8
_MERITS = {"ew": "the greatest EW at every order", "sd": "the least mean SD"}
_LETTERS = (
    "f(r, m, k) is the share of the r-th of m critical players, with k in the minimal critical "
    "prefix"
)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Theorem(Result):
    """What `prove` found.

    Attributes
    ----------
    verdict : {"certified", "refuted", "undecided"}
    mechanism : str
        Its name, or its formula.
    axioms, objectives : tuple of str
        What it was to satisfy, and to be best in.
    unknowns, where : tuple of str
        The claim is about all values of the unknowns that are at least 0 and meet `where`.
    every_solvable_game : bool or None
        Whether a certified theorem covers them all. None if that is undecided, or there is none.
    condition : str or None
        If it may not: a solvable game has a mechanism, and is covered, exactly if this holds
        whenever an order first wins with two or more critical players.
    left_out : LeftOut or None
        The smallest solvable game that was found to fail the condition.
    steps : tuple of Step
        In a proof, each inequality's `name` and `claim`, and why it holds in each of its `cases`.
    certificate : Certificate or None
        Of the theorem, or of the one game that refutes it.
    reason : str or None
        Why it is undecided.
    game : Game or None
        In a refutation, the smallest counterexample that was found. It has `player_count` players.
    violation : Violation or None
        In that game, an instance of an axiom that the mechanism breaks.
    existence : Certificate or None
        That another mechanism satisfies the axioms there, where a formula puts that in doubt.
    defeats : tuple of Defeat
        Or else a better mechanism there, for each objective that has one.
    at : dict or None
        The values of the unknowns at which the claim was refuted.
    slack : Fraction or None
        The slack on i4ea at those values, if it holds an unknown.
    """

    verdict: Literal["certified", "refuted", "undecided"]
    mechanism: str
    axioms: tuple[str, ...]
    objectives: tuple[str, ...]
    unknowns: tuple[str, ...] = ()
    where: tuple[str, ...] = ()
    every_solvable_game: bool | None = None
    condition: str | None = None
    left_out: LeftOut | None = None
    steps: tuple[Step, ...] = ()
    certificate: Certificate | None = None
    reason: str | None = None
    game: Game | None = None
    violation: Violation | None = None
    existence: Certificate | None = None
    defeats: tuple[Defeat, ...] = ()
    at: dict[str, Fraction] | None = None
    slack: Fraction | None = None
    _has_formula_axioms: bool = False
    _slack_bounds: tuple[str, ...] = ()
    _refuted_mechanism: str = ""
    _proof: Proof | None = None
    _derived = ("player_count",)

    @property
    def player_count(self) -> int | None:
        return None if self.game is None else len(self.game.players)

    @property
    def table(self) -> ShareTable | None:  # type: ignore[override]
        """The better mechanism that is shown."""
        return self.defeats[0].rival if self.defeats else None

    def to_latex(self, *, standalone: bool = False) -> str:
        if self._proof:
            return self._proof.latex(standalone)
        return super().to_latex(standalone=standalone)

    def _holds(self) -> bool | None:
        return None if self.verdict == "undecided" else self.verdict == "certified"

    def _opening(self) -> str:
        is_any_wvs = self.mechanism == "wvs"
        name = "WVS, with any weights that do not rise" if is_any_wvs else shown(self.mechanism)
        where = [f"Where: {', '.join(self.where)}"] if self.where else []
        return "\n".join([f"Mechanism: {name}", axioms_text(self.axioms, "local"), *where])

    def _headline(self) -> str:
        if self.verdict == "undecided":
            return f"undecided: {self.reason}"
        if self.condition and leaves_nothing_to_share([self.condition]):
            return (
                "vacuous: no game with two critical players has a mechanism, so nothing was tested"
            )
        if self.verdict == "certified":
            merits = " and ".join(_MERITS[objective] for objective in self.objectives)
            said = f"{_short(self.mechanism)} satisfies the axioms{merits and f', with {merits},'}"
            return f"certified: {said} on {self._games()}{self._values()}{self._cover()}"
        name = _short(self._refuted_mechanism)
        said = f"{name} breaks {self.violation.axiom}" if self.violation else f"{name} is beaten"
        at = f", at {values_text(self.at)}" if self.at else ""
        return f"refuted: {said} in a game of {self.player_count} players{at}"

    @property
    def _omits_unsolvable_games(self) -> bool:
        names = {label.partition("~")[0] for label in self.axioms}
        return names >= {SF.name, OIR.name, I4EA.name}

    def _games(self) -> str:
        which = " that has a mechanism" if self._omits_unsolvable_games or self.condition else ""
        return f"every 0-1 game{which}, with any number of players"

    def _values(self) -> str:
        if not self.unknowns:
            return ""
        names = ", ".join(self.unknowns)
        if conditions := [*self.where, *self._slack_bounds]:
            return f" and any {names} >= 0 with {' and '.join(conditions)}"
        is_the_slack = f"{I4EA.name}~{names}" in self.axioms
        return f" and any slack {names}" if is_the_slack else f" and any {names} >= 0"

    def _cover(self) -> str:
        """Say which games have a mechanism, where a formula axiom could leave few."""
        if self.condition:
            game = "solvable game" if self._omits_unsolvable_games else "game"
            return f". A {game} has one exactly if always {self.condition}"
        says_more = self._has_formula_axioms and self._omits_unsolvable_games
        return ". Every solvable game has one" if says_more else ""

    def _body(self) -> Document:
        if self.game is None:
            return [*self._left_out_text(), *(self._proof.document() if self._proof else [])]
        body: Document = [game_text(self.game)]
        if self.violation:
            exists = ["Another mechanism satisfies the axioms here."] if self.existence else []
            return [*body, f"Witness: {self.violation.text}.", *exists]
        body += defeats_text(self.defeats)
        return [*body, "'--objective none' asks only whether the axioms hold."]

    def _left_out_text(self) -> Document:
        if self.left_out:
            return [sentence(self.left_out._headline())]
        undecided = "No game was found that fails this, and no proof that every game meets it."
        return [undecided] if self.condition else []


def _short(mechanism: str) -> str:
    if mechanism.startswith("formula:"):
        return "the formula"
    return "WVS" if mechanism == "wvs" else shown(mechanism)


@documented
def prove(
    *,
    mechanism: MechanismLike = "evs",
    axioms: AxiomsLike = DEFAULT,
    objective: str = "ew,sd",
    where: str | None = None,
    solver: str = "pulp",
    time_limit: float | None = None,
    max_size: int = limits.MODEL_SIZE,
    output: PathLike | None = None,
    certificate: PathLike | None = None,
) -> Theorem:
    """Prove or refute a claim about every 0-1 game that has a mechanism, however many play.

    A rule in `rank`, `critical` and `minimal` reduces to a few inequalities in whole numbers. An
    LP finds an identity that proves each, and the checker multiplies it out. If one fails, its
    numbers give a game and an order that refute the claim.

    Parameters
    ----------
    mechanism : str or path, default "evs"
        "evs", "rfc", "equal", "marginal", "wvs:1/k", "formula:EXPRESSION" or a file that `design`
        wrote. "wvs" alone stands for all weights that do not rise. A formula may hold unknowns,
        such as `a`, and the claim is then about all their values.
    axioms : str or list, default "sf,oir,i4ea,mos"
        Any of these, "anonymity", "null", "participation" and formulas such as
        "formula:3*last >= first", in local scope. They bind the mechanism and its rivals alike.
        A formula may hold unknowns, and so may a slack on it or on i4ea, as in "i4ea~t".
    objective : {"ew,sd", "ew", "sd", "none"}, default "ew,sd"
        What the mechanism must be best in: EW at every order, and mean SD.
    {where}
    solver : {"pulp", "highs"}, default "pulp"
        Model the LPs in PuLP, or call HiGHS directly. A solver only suggests: fractions decide.
    {time_limit}
    {max_size}
    output : path, optional
        Save the theorem and its proof as a .v file, for Coq.
    {certificate}

    Returns
    -------
    Theorem
        The `verdict`, with the `steps` of a proof or the `game` that refutes it. Printed, it
        gives the proof; as LaTeX, an appendix that stands alone.

    Examples
    --------
    >>> import earlyshare as es
    >>> es.prove(mechanism="evs").verdict
    'certified'
    >>> result = es.prove(mechanism="equal", axioms="sf,oir,i4ea~9/20,mos")
    >>> result.verdict, result.player_count, result.violation.axiom
    ('refuted', 22, 'i4ea')
    >>> result = es.prove(axioms="sf,oir,i4ea,mos,formula:3*last >= first")
    >>> result.verdict, result.condition, result.left_out.player_count
    ('certified', 'minimal <= 3*critical - 2', 6)
    """
    check_destinations(output, certificate, formats=(".v", ".json"))
    check_coq_name(output)
    question = Question.load(mechanism, axioms, objective, where)
    result = settle(question, Budget(solver, time_limit, max_size))
    proof = result.certificate if result.verdict == "certified" else None
    return saved(result, (result.certificate, certificate), (proof and CoqFile(proof.data), output))


def settle(question: Question, budget: Budget) -> Theorem:
    """Answer `prove`, once its arguments are loaded.

    The plan: glance at small entries, then seek a proof, and failing that search further.
    """
    try:
        if refutation := refute_by_entries(question, _AT_A_GLANCE, budget):
            return _refuted(question, refutation)
        try:
            return _certified(question, budget)
        except Undecided as error:
            reason = _reason(error, question)
        if not _inequalities_are_exact(question):
            refutation = refute_on_small_games(question, budget)
        # Under formula axioms, one search reaches as far as games can be solved.
        for most in (EVERY_COUNT_UP_TO, limits.PLAYERS)[: 1 if question.has_formula_axioms else 2]:
            refutation = refutation or refute_by_entries(question, most, budget)
        if refutation:
            return _refuted(question, refutation)
    except Undecided as error:
        reason = str(error)
    return _answer(question, verdict="undecided", reason=reason)


def _inequalities_are_exact(question: Question) -> bool:
    """Whether every inequality that fails points to a counterexample."""
    names = {axiom.name for axiom, _ in question.axioms}
    if question.objectives:
        return {SF.name, OIR.name, MOS.name} <= names
    return {SF.name, OIR.name} <= names or I4EA.name not in names


def _certified(question: Question, budget: Budget) -> Theorem:
    record = prove_theorem(
        question.mechanism, question.labels, question.objectives, budget, question.where
    )
    conditions = record.get("conditions", [])
    if omission := smallest_left_out(record, budget) if conditions else None:
        record["left_out"] = omission.record()
    proof = checked({"theorem": record}, budget, format_version(record))
    written = Proof(statement(record), replay(record, budget.max_size))
    return _answer(
        question,
        verdict="certified",
        certificate=proof,
        every_solvable_game=False if omission else None if conditions else True,
        condition=" and ".join(conditions) or None,
        left_out=omission and LeftOut.of(omission, question, budget),
        steps=written.steps,
        _proof=written,
    )


def _reason(error: Undecided, question: Question) -> str:
    """Say in words what has no proof. An inequality follows only if it is about the rule alone."""
    if not isinstance(error, Unproved):
        return f"no counterexample was found, and no proof: {error}"
    obligation, opening = error.obligation, "no counterexample was found, and"
    subject = obligation.name.partition("-")[0]
    if subject in _MERITS:
        has_mos = any(axiom.name == MOS.name for axiom, _ in question.axioms)
        hint = "" if has_mos else ". Without mos, little is known of the rivals"
        return f"{opening} no proof that it has {_MERITS[subject]}{hint}"
    if subject in ("meets", "needs"):
        return f"{opening} no proof that it meets the formula axioms wherever some mechanism does"
    left = f"{opening} it is left to prove {left_to_prove(error)}. Here {_LETTERS}"
    if question.has_formula_axioms:
        left += ". prove asks this even on the games that your formulas leave with no mechanism"
    return left


def _refuted(question: Question, found: Refutation) -> Theorem:
    return _answer(
        question,
        verdict="refuted",
        certificate=found.certificate,
        game=found.game,
        violation=found.violation,
        existence=found.existence,
        defeats=found.defeats,
        at={name: Fraction(value) for name, value in found.instance.at.items()} or None,
        slack=Fraction(found.instance.slack) if question.slack.unknowns else None,
        _refuted_mechanism=found.instance.mechanism.name,
    )


def _answer(question: Question, **findings: Any) -> Theorem:
    return Theorem(
        mechanism=question.mechanism,
        axioms=question.labels,
        objectives=question.objectives,
        unknowns=tuple(question.unknowns),
        where=tuple(map(str, question.where)),
        _slack_bounds=tuple(map(str, question.slack_bounds)),
        _has_formula_axioms=question.has_formula_axioms,
        **findings,
    )
