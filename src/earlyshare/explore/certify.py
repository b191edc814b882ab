"""Is a mechanism feasible, best in EW at every order, and best in mean SD?"""

from contextlib import suppress
from fractions import Fraction
from functools import partial

from .. import limits
from ..axioms.rows import Row, SharesAt
from ..axioms.selection import DEFAULT, AxiomsLike
from ..budget import Budget
from ..certificates.certificate import certificate
from ..certificates.claims import breaking, infeasibility
from ..errors import LimitError, Undecided
from ..files.structured import Record
from ..games.loading import GameLike
from ..mechanisms.mechanism import Mechanism, MechanismLike, load_mechanism
from ..mechanisms.table import ShareTable, symmetry_record
from ..model.model import Impossible
from ..model.setting import Setting
from ..results.optima import Certification
from ..results.result import Defeat
from .by_blocks import BlockProver, blocks_apply
from .contest import Contest
from .feasibility import require_feasible, rule_out_unsolvable
from .scoring import broken_row, means, objectives, violation


def certify(
    game: GameLike,
    *,
    mechanism: MechanismLike = "evs",
    axioms: AxiomsLike = DEFAULT,
    scope: str = "local",
    solver: str = "highs",
    time_limit: float | None = None,
    max_size: int = limits.MODEL_SIZE,
) -> Certification:
    """Prove or refute that no mechanism under the axioms beats this one, and that it obeys them.

    For costs and general values, which have no EW, the claim covers feasibility and mean SD.
    """
    budget = Budget(solver, time_limit, max_size)
    return decide(Setting.load(game, axioms, scope), load_mechanism(mechanism), budget)


def decide(setting: Setting, mechanism: Mechanism, budget: Budget) -> Certification:
    mechanism.check(setting.game)
    answer = partial(Certification, _setting=setting, mechanism=mechanism.name)
    try:
        try:
            rule_out_unsolvable(setting, budget)
            trial = _Trial(setting, mechanism, budget)
            return trial.by_blocks() or trial.on_whole_game()
        except Impossible as error:
            proved = infeasibility(setting, error.proof, budget)
            return answer(verdict="infeasible", mechanism_exists=False, certificate=proved)
    except Undecided as error:
        return answer(verdict="undecided", reason=str(error))


class _Trial:
    def __init__(self, setting: Setting, mechanism: Mechanism, budget: Budget) -> None:
        self._setting, self._mechanism, self._budget = setting, mechanism, budget

    def by_blocks(self) -> Certification | None:
        if not blocks_apply(self._setting, self._mechanism):
            return None
        game, prover = self._setting.game, BlockProver(self._setting, self._mechanism, self._budget)
        blocks = prover.blocks()
        for block in blocks:
            if row := prover.broken_row(block):
                claim = breaking(self._setting, {"name": self._mechanism.name}, row)
                claim["symmetry"] = symmetry_record(game, block.domain.symmetry)
                return self._broken(claim, row, prover.at)
        if not (best := prover.best_claim(blocks)):
            return None
        scores = {name: Fraction(value) for name, value in best["means"].items()}
        return self._answer(best, scores)(verdict="certified", mechanism_exists=True)

    def on_whole_game(self) -> Certification:
        setting = self._setting
        contest = Contest(setting, self._mechanism, self._budget)
        for axiom in setting.axioms:
            if row := broken_row(setting, axiom, contest.table, self._budget):
                claim = breaking(setting, contest.record, row)
                return self._broken(claim, row, contest.table.at, contest.table)
        aims = objectives(setting.game)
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
        game, exists, scores = self._setting.game, None, {}
        # The broken row refutes the mechanism even where the game is too large to say more.
        with suppress(LimitError):
            require_feasible(self._setting, game.v.everyone, self._budget)
            exists = True
            scores = means(table or self._mechanism.tabulate(game, self._budget))
        return self._answer(claim, scores)(
            verdict="refuted", violation=violation(game, row, at), mechanism_exists=exists
        )

    def _answer(self, claim: Record, scores: dict[str, Fraction]) -> partial[Certification]:
        return partial(
            Certification,
            _setting=self._setting,
            mechanism=self._mechanism.name,
            expected_ew=scores.get("ew"),
            expected_sd=scores.get("sd"),
            certificate=certificate(self._setting, claim, self._budget),
        )
