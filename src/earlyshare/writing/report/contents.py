"""The answers that a report shows."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from earlyshare.model.system import AxiomSystem
from earlyshare.proofs.region import ProvedRegion
from earlyshare.theory.axioms.from_paper import I4EA
from earlyshare.theory.axioms.objective import Objective
from earlyshare.theory.mechanisms.table import ShareTable
from earlyshare.writing.result import Result
from earlyshare.writing.witnesses import Violation


@dataclass(frozen=True)
class Evaluation:
    """A mechanism's shares and means, and a witness for each axiom that it breaks."""

    name: str
    table: ShareTable
    means: dict[Objective, Fraction]
    witnesses: dict[str, Violation]

    @property
    def delay(self) -> Violation | None:
        """The witness that waiting pays, if it does."""
        return next((x for x in self.witnesses.values() if x.axiom == I4EA.name), None)


class LeastSlack(NamedTuple):
    """An axiom's least slack. It is None if none helps or none was found, as `text` then says."""

    axiom: str
    slack: Fraction | None
    text: str


class TradeOff(NamedTuple):
    """The least mean SD at one slack on I4EA."""

    slack: Fraction
    sd: Fraction


@dataclass
class Contents:
    """A report's parts. One that passes a limit stays empty, and `omissions` lists it by reason."""

    system: AxiomSystem
    name: str
    verdict: Result
    info: Result | None = None
    proof: Result | None = None
    best: dict[Objective, Fraction] = field(default_factory=dict)
    table: ShareTable | None = None
    evaluations: list[Evaluation] = field(default_factory=list)
    slacks: list[LeastSlack] = field(default_factory=list)
    region: ProvedRegion | None = None
    trade_off: list[TradeOff] = field(default_factory=list)
    omissions: dict[str, list[str]] = field(default_factory=dict)
