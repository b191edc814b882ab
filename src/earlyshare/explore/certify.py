"""Is a mechanism feasible, best in EW at every order, and best in mean SD?"""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Unpack

from .. import limits
from ..axioms.rows import Row, SharesAt
from ..axioms.selection import DEFAULT, AxiomsLike
from ..budget import Budget
from ..certificates.certificate import certificate
from ..certificates.claims import breaking, infeasibility
from ..docstrings import documented
from ..errors import LimitError, Undecided
from ..files.structured import Record
from ..files.text import PathLike
from ..games.enumeration import is_solvable
from ..mechanisms.mechanism import Mechanism, MechanismLike, load_mechanism
from ..mechanisms.table import ShareTable, symmetry_record
from ..model.model import Impossible
from ..model.system import AxiomSystem
from ..proofs.best_by_blocks import BlockProver, blocks_apply
from ..proofs.best_on_whole_game import Contest
from ..proofs.broken_rows import broken_row, means, objectives, violation
from ..proofs.infeasibility import require_feasible, rule_out_unsolvable
from ..readers.loading import GameLike, Reading, load_game
from ..render.document import Document
from ..results.result import Answer
from ..results.saving import check_destinations, saved
from ..results.witnesses import Defeat, Violation
from ..results.wording import (
    Verdict,
    means_text,
    no_optimum,
    shown,
)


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

    def _holds(self) -> bool | None:
        return None if self.verdict == "undecided" else self.verdict == "certified"

    def _headline(self) -> str:
        name = shown(self.mechanism)
        if self.violation:
            return f"refuted: {name} breaks {self.violation.axiom}"
        if self.defeats:
            return f"refuted: {name} satisfies the axioms, but another mechanism does better"
        if self.verdict == "certified":
            ew = "the greatest EW at every order and " * (self.expected_ew is not None)
            return f"certified: {name} satisfies the axioms, with {ew}the least mean SD"
        return no_optimum(self.verdict, self.reason)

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


@documented
def certify(
    game: GameLike,
    *,
    mechanism: MechanismLike = "evs",
    axioms: AxiomsLike = DEFAULT,
    scope: str = "local",
    solver: str = "highs",
    time_limit: float | None = None,
    max_size: int = limits.MODEL_SIZE,
    output: PathLike | None = None,
    certificate: PathLike | None = None,
    **reading: Unpack[Reading],
) -> Certification:
    """Prove or refute that no mechanism under the axioms beats this one, and that it obeys them.

    For costs and general values, which have no EW, the claim covers feasibility and mean SD.
    """
    check_destinations(output, certificate)
    game = load_game(game, **reading)
    budget = Budget(solver, time_limit, max_size)
    result = decide(AxiomSystem.load(game, axioms, scope), load_mechanism(mechanism), budget)
    rival = result.defeats[0].rival if result.defeats else None
    return saved(result, (result.certificate, certificate), (rival, output))


def decide(system: AxiomSystem, mechanism: Mechanism, budget: Budget) -> Certification:
    mechanism.check(system.game)
    answer = partial(Certification, _system=system, mechanism=mechanism.name)
    try:
        try:
            rule_out_unsolvable(system, budget)
            trial = _Trial(system, mechanism, budget)
            return trial.by_blocks() or trial.on_whole_game()
        except Impossible as error:
            proved = infeasibility(system, error.proof, budget)
            return answer(verdict="infeasible", mechanism_exists=False, certificate=proved)
    except Undecided as error:
        return answer(verdict="undecided", reason=str(error))


class _Trial:
    def __init__(self, system: AxiomSystem, mechanism: Mechanism, budget: Budget) -> None:
        self._system, self._mechanism, self._budget = system, mechanism, budget

    def by_blocks(self) -> Certification | None:
        if not blocks_apply(self._system, self._mechanism):
            return None
        game, prover = self._system.game, BlockProver(self._system, self._mechanism, self._budget)
        blocks = prover.blocks()
        for block in blocks:
            if row := prover.broken_row(block):
                claim = breaking(self._system, {"name": self._mechanism.name}, row)
                claim["symmetry"] = symmetry_record(game, block.prefixes.symmetry)
                return self._broken(claim, row, prover.at)
        if not (best := prover.best_claim(blocks)):
            return None
        scores = {name: Fraction(value) for name, value in best["means"].items()}
        return self._answer(best, scores)(verdict="certified", mechanism_exists=True)

    def on_whole_game(self) -> Certification:
        system = self._system
        contest = Contest(system, self._mechanism, self._budget)
        for axiom in system.axioms:
            if row := broken_row(system, axiom, contest.table, self._budget):
                claim = breaking(system, contest.record, row)
                return self._broken(claim, row, contest.table.at, contest.table)
        aims = objectives(system.game)
        scores = {name: contest.mean(name) for name in aims}
        defeats: list[Defeat] = []
        for objective in reversed(aims):
            try:
                defeats += filter(None, [contest.defeat(objective)])
            except (LimitError, Undecided):
                if not defeats:
                    raise
        claim = contest.beaten_claim(defeats[0]) if defeats else contest.best_claim(aims, True)
        return self._answer(claim, scores)(
            verdict="refuted" if defeats else "certified",
            defeats=tuple(defeats),
            mechanism_exists=True,
        )

    def _broken(
        self, claim: Record, row: Row, at: SharesAt, table: ShareTable | None = None
    ) -> Certification:
        game, exists, scores = self._system.game, None, {}
        # The broken row refutes the mechanism even where the game is too large to say more.
        with suppress(LimitError):
            require_feasible(self._system, game.v.everyone, self._budget)
            exists = True
            scores = means(table or self._mechanism.tabulate(game, self._budget))
        return self._answer(claim, scores)(
            verdict="refuted", violation=violation(game, row, at), mechanism_exists=exists
        )

    def _answer(self, claim: Record, scores: dict[str, Fraction]) -> partial[Certification]:
        return partial(
            Certification,
            _system=self._system,
            mechanism=self._mechanism.name,
            expected_ew=scores.get("ew"),
            expected_sd=scores.get("sd"),
            certificate=certificate(self._system, claim, self._budget),
        )
