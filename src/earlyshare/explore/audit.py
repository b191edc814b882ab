"""Which axioms does a mechanism satisfy?"""

from .. import limits
from ..axioms.selection import DEFAULT, AxiomsLike
from ..budget import Budget
from ..certificates.certificate import certificate
from ..certificates.claims import breaking
from ..certificates.records import mechanism_record
from ..errors import Undecided
from ..games.loading import GameLike
from ..mechanisms.mechanism import Mechanism, MechanismLike, load_mechanism
from ..model.setting import Setting
from ..results.facts import Audit
from .scoring import broken_rows, means, violation


def audit(
    game: GameLike,
    *,
    mechanism: MechanismLike = "evs",
    axioms: AxiomsLike = DEFAULT,
    scope: str = "local",
    time_limit: float | None = None,
    max_size: int = limits.MODEL_SIZE,
) -> Audit:
    """Test every row of each axiom, and give a witness for each axiom that fails."""
    budget = Budget(time_limit=time_limit, max_size=max_size)
    setting, rule = Setting.load(game, axioms, scope), load_mechanism(mechanism)
    rule.check(setting.game)
    rule.warn(setting.game)
    try:
        return _audit(setting, rule, budget)
    except Undecided as error:
        return Audit(
            _setting=setting, mechanism=rule.name, axioms={}, witnesses={}, reason=str(error)
        )


def _audit(setting: Setting, mechanism: Mechanism, budget: Budget) -> Audit:
    table = mechanism.tabulate(setting.game, budget)
    broken = broken_rows(setting, table, budget)
    record, scores = mechanism_record(mechanism, table), means(table)
    claim = {"kind": "satisfies", "mechanism": record}
    if broken:
        claim = breaking(setting, record, next(iter(broken.values())))
    return Audit(
        _setting=setting,
        certificate=certificate(setting, claim, budget),
        mechanism=mechanism.name,
        axioms={name: name not in broken for name in setting.names},
        witnesses={name: violation(setting.game, row, table.at) for name, row in broken.items()},
        expected_ew=scores.get("ew"),
        expected_sd=scores["sd"],
    )
