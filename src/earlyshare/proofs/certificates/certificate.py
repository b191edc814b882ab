"""A certificate: made only if the independent checker accepts it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, ClassVar

from earlyshare import checker
from earlyshare.budget import Budget
from earlyshare.errors import LimitError, Undecided
from earlyshare.model.system import AxiomSystem
from earlyshare.progress import stage
from earlyshare.rationals import in_full
from earlyshare.storing import PathLike, Record, dump_record, write_text
from earlyshare.theory.axioms.beyond_paper import PARTICIPATION
from earlyshare.theory.axioms.formula import FormulaAxiom
from earlyshare.theory.axioms.rows import Axiom, Row
from earlyshare.theory.games.records import game_record
from earlyshare.theory.games.weighted import Joined

from .assumptions import assumption_record

_FORMAT = "earlyshare-certificate"


@dataclass(frozen=True)
class Certificate:
    """`claim` is the sentence that the checker accepted; `data` is the file's JSON content."""

    claim: str
    data: Record = field(repr=False)

    def save(self, path: PathLike) -> None:
        write_text(path, dump_record(self.data))


@dataclass(frozen=True, kw_only=True)
class Claim:
    """A statement for the checker. `evidence` holds the keys that prove it, which vary by method.

    A mechanism, row or objective is given by its record. A field that is None is left out.
    """

    kind: ClassVar[str]
    evidence: Record = field(default_factory=dict)

    def record(self) -> Record:
        stated = {key: _plain(x) for key, x in vars(self).items() if x is not None}
        del stated["evidence"]
        return {"kind": self.kind} | stated | self.evidence


def _plain(value: Any) -> Any:
    if isinstance(value, Claim):
        return value.record()
    return in_full(value) if isinstance(value, Fraction) else value


def certificate(
    system: AxiomSystem,
    claim: Claim,
    budget: Budget,
    *tested: Axiom,
    cited: Sequence[Row] | None = None,
) -> Certificate:
    """Have a claim about one game checked, and return its certificate.

    `tested` are axioms that the claim speaks of without assuming them. A claim that rests on some
    `cited` rows alone need not list the rest of a user's axiom.
    """
    game, v = game_record(system.game), system.game.v
    if not v.uniform:
        game["arrivals"] = system.game.arrivals
    # An older checker could misread a double majority or a law of arrival.
    version = 3 if isinstance(v, Joined) or not v.uniform else 2
    data: Record = {"game": game, "axioms": list(system.names), "scope": system.scope}
    spoken_of = replace(system, axioms=(*system.axioms, *tested))
    if any(isinstance(axiom, FormulaAxiom) for axiom in spoken_of.axioms):
        version = 4
    if listed := spoken_of.user_defined:
        data["assumptions"] = {a.name: assumption_record(system, a, budget, cited) for a in listed}
    data["claim"] = claim.record()
    if "theorem" in claim.evidence and system.slack_on(PARTICIPATION) is not None:
        version = 4
    return checked(data, budget, version)


def checked(body: Record, budget: Budget, version: int = 2) -> Certificate:
    def pulse() -> None:
        stage("Checking the proof")
        budget.seconds_left()

    pulse()
    return accepted(body, version, lambda data: checker.check(data, budget.max_size, pulse))


def accepted(body: Record, version: int, check: Callable[[Record], str]) -> Certificate:
    """Return the certificate if the checker accepts it. Otherwise raise Undecided."""
    data = {"format": _FORMAT, "version": version} | body
    try:
        return Certificate(check(data), data)
    except checker.Refused as error:
        raise LimitError(str(error)) from None
    except checker.Rejected as error:
        raise Undecided(f"the checker did not accept the proof: {error}") from None
