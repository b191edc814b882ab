"""Results about the best that mechanisms can do on one game."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from ..certificates.certificate import Certificate
from ..games.enumeration import is_solvable
from ..mechanisms.table import ShareTable
from ..render.document import Document, Steps, Table
from ..render.shares import share_table
from .result import Answer, Defeat, Violation, means_text, number, objective_text, sentence, shown

Status = Literal["optimal", "infeasible", "undecided"]
Verdict = Literal["certified", "refuted", "infeasible", "undecided"]


def _no_optimum(status: Status | Verdict, reason: str | None) -> str:
    if status == "infeasible":
        return "infeasible: no mechanism satisfies the axioms"
    return f"undecided: {reason}"


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Optimum(Answer):
    """The optimum lies between `lower` and `upper`, which may be known when `value` is not.

    Under a strict axiom, mechanisms may only approach the value; then `attained` is False, and
    `table` is their limit.
    """

    status: Status
    objective: str
    order: tuple[str, ...] | None
    value: Fraction | None = None
    lower: Fraction | None = None
    upper: Fraction | None = None
    attained: bool | None = None
    table: ShareTable | None = None

    def _headline(self) -> str:
        what = objective_text(self.objective, self.order)
        if self.value is not None:
            limit = "" if self.attained else ", approached but never reached"
            return f"optimal: the best {what} is {number(self.value)}{limit}"
        return _no_optimum(self.status, self.reason)

    def _body(self) -> Document:
        body: Document = []
        if self.value is None and self.lower is not None and self.upper is not None:
            width = float(self.upper - self.lower)
            body.append(f"Proved bounds, {width:.1e} apart, lie near {float(self.lower):.12g}.")
        return body + (share_table(self.table) if self.table else [])


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Certification(Answer):
    """A refutation has a `violation`, or `defeats`, of which the certificate proves the first."""

    verdict: Verdict
    mechanism: str
    expected_ew: Fraction | None = None
    expected_sd: Fraction | None = None
    violation: Violation | None = None
    defeats: tuple[Defeat, ...] = ()
    mechanism_exists: bool | None = None
    _derived = ("solvable",)

    @property
    def solvable(self) -> bool | None:
        """Whether every layer is solvable; None for costs."""
        return None if self.game.cost else is_solvable(self.game)

    def _headline(self) -> str:
        name = shown(self.mechanism)
        if self.violation:
            return f"refuted: {name} breaks {self.violation.axiom}"
        if self.defeats:
            return f"refuted: {name} satisfies the axioms, but another mechanism does better"
        if self.verdict == "certified":
            ew = "the greatest EW at every order and " * (self.expected_ew is not None)
            return f"certified: {name} satisfies the axioms, with {ew}the least mean SD"
        return _no_optimum(self.verdict, self.reason)

    def _body(self) -> Document:
        body = means_text(self.expected_ew, self.expected_sd)
        if self.verdict == "certified" and self.expected_ew is None:
            body.append("EW is left out: it is defined only for 0-1 games of value.")
        if not self.game.v.zero_one and not self.game.cost:
            words = {True: "yes", False: "no", None: "not known"}
            body.append(
                f"Every layer is solvable: {words[self.solvable]}\n"
                f"A mechanism exists: {words[self.mechanism_exists]}"
            )
        if self.verdict == "infeasible":
            body.append("'earlyshare explain' gives the proof in steps.")
        if self.violation:
            body.append(f"Witness: {self.violation.text}.")
        if self.defeats:
            first, *others = self.defeats
            body += [f"With the mechanism below, {first.text}."]
            body += first._table()
            body += [f"Also, {defeat.text}." for defeat in others]
        return body


@dataclass(frozen=True)
class Step:
    """One row of a proof. `formula`, times `multiplier`, goes into the sum."""

    axiom: str
    order: tuple[str, ...]
    players: tuple[str, ...]
    multiplier: Fraction
    text: str
    formula: str


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Explanation(Answer):
    """`conflicts` are the minimal sets of axioms that cannot hold together in `subgame`."""

    status: Status
    objective: str | None = None
    order: tuple[str, ...] | None = None
    value: Fraction | None = None
    subgame: tuple[str, ...] = ()
    lemmas: tuple[str, ...] = ()
    steps: tuple[Step, ...] = ()
    conclusion: str = ""
    conflicts: tuple[tuple[str, ...], ...] = ()

    def _headline(self) -> str:
        if self.objective and self.value is not None:
            what = objective_text(self.objective, self.order)
            return f"no mechanism has a better {what} than {number(self.value)}"
        return _no_optimum(self.status, self.reason)

    def _body(self) -> Document:
        if not self.steps:
            return [self.conclusion] if self.conclusion else []
        opening = "x[order, player] is a share once exactly those players have arrived."
        if 0 < len(self.subgame) < len(self.game.players):
            opening = f"The proof needs only the players {', '.join(self.subgame)}. {opening}"
        steps = [(f"{s.axiom}: {s.text}", f"{s.multiplier} * ({s.formula})") for s in self.steps]
        body: Document = [" ".join([opening, *self.lemmas]), Steps(steps), self.conclusion]
        if self.conflicts:
            sets = "; ".join(", ".join(conflict) for conflict in self.conflicts)
            body.append(f"Minimal sets of axioms in conflict there: {sets}.")
        return body


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Freedom(Answer):
    """`ranges` holds each player's least and greatest share at `order`.

    If the optimum of the mean objective is not unique, `optima` holds two optimal mechanisms.
    """

    status: Status
    objective: str
    order: tuple[str, ...]
    ranges: dict[str, tuple[Fraction, Fraction]] = field(default_factory=dict)
    unique: bool | None = None
    optima: tuple[ShareTable, ...] = ()
    certificates: dict[str, Certificate] = field(default_factory=dict)

    def _headline(self) -> str:
        if self.status != "optimal":
            return _no_optimum(self.status, self.reason)
        count = {True: "exactly one", False: "more than one", None: "no"}[self.unique]
        return f"{count} mechanism attains the best {objective_text(self.objective, None)}"

    def _body(self) -> Document:
        if not self.ranges:
            return []
        rows = [[name, str(low), str(high)] for name, (low, high) in self.ranges.items()]
        return [
            sentence(f"at {'-'.join(self.order)}, the axioms leave these shares open"),
            Table(["Player", "Least", "Greatest"], rows),
        ]
