"""The mechanism under test beside the built-in ones, and beside the proved optimum."""

from dataclasses import dataclass
from fractions import Fraction

from ..budget import Budget
from ..certificates.claims import optimality
from ..explore.optimize import solve
from ..explore.scoring import broken_rows, means, objectives, violation
from ..mechanisms.mechanism import Mechanism, load_mechanism
from ..mechanisms.table import ShareTable
from ..model.setting import Setting
from ..results.optima import Certification
from ..results.result import Violation, shown

_FOR_VALUES = ("evs", "wvs:3,2,1", "rfc", "equal")
_FOR_ANY = ("marginal", "shapley")


@dataclass(frozen=True)
class Entrant:
    name: str
    table: ShareTable
    means: dict[str, Fraction]
    witnesses: dict[str, Violation]


def line_up(setting: Setting, tested: Mechanism) -> list[Mechanism]:
    names = _FOR_ANY if setting.game.cost else _FOR_VALUES + _FOR_ANY
    others = (name for name in names if not (tested.builtin and name == tested.name))
    return [tested, *map(load_mechanism, others)]


def enter(setting: Setting, mechanism: Mechanism, budget: Budget) -> Entrant:
    table = mechanism.tabulate(setting.game, budget)
    broken = broken_rows(setting, table, budget)
    witnesses = {name: violation(setting.game, row, table.at) for name, row in broken.items()}
    return Entrant(shown(mechanism.name), table, means(table), witnesses)


def optima(setting: Setting, verdict: Certification, budget: Budget) -> dict[str, Fraction]:
    """The best mean of each objective. A certified mechanism has been proved to attain both."""
    if verdict.verdict == "certified":
        proved = {"ew": verdict.expected_ew, "sd": verdict.expected_sd}
        return {name: value for name, value in proved.items() if value is not None}
    best = {}
    for name in objectives(setting.game) if verdict.mechanism_exists else ():
        solution = solve(setting, name, (), budget).require_exact()
        optimality(solution, budget)
        best[name] = solution.value
    return best
