"""A claim about one game, from a theorem for every number of players: no order is visited."""

from fractions import Fraction

from ..core.formulas import FEATURES, evaluate, variables
from ..core.reading import Json, Rejected, number, require
from ..core.setting import Setting
from ..core.splits import by_counts
from ..core.work import Work
from ..theorems.check import check_theorem
from ..theorems.statements import Theorem, meets_conditions
from .counting import Counted
from .lone_vetoes import largest_before_a_lone_veto


def check_by_theorem(setting: Setting, claim: Json, is_best: bool) -> None:
    """Check that the mechanism satisfies the axioms, has any stated means and perhaps is best."""
    game, work = setting.game, setting.work
    require(game.zero_one and not game.cost and game.uniform, "a theorem does not apply here")
    theorem = check_theorem(claim["theorem"], work)
    is_one_mechanism = theorem.mechanism != "wvs" and not theorem.unknowns
    is_the_same = claim["mechanism"] == {"name": theorem.mechanism}
    require(is_one_mechanism and is_the_same, "the theorem is about another mechanism")
    proved = {name: evaluate(slack, {}, work) for name, slack in theorem.slacks.items()}
    implied = all(axiom in proved and proved[axiom] <= t for axiom, t in setting.slack.items())
    require(implied and theorem.assumes_sf_and_oir, "the theorem does not give the axioms")
    means = {name: number(x) for name, x in claim.get("means", {}).items()}
    if is_best:
        require(setting.local and setting.slack == proved, "the theorem is about other rivals")
        is_covered = theorem.objectives and means.keys() <= set(theorem.objectives)
        require(is_covered and "worst" not in claim, "the theorem is about other objectives")
    counted = None
    if "symmetry" in claim:
        counted = Counted(game, game.symmetry(claim["symmetry"], game.everyone))
    if theorem.needs_a_slack:
        needed = _least_slack(setting, counted)
        require(needed <= proved["i4ea"], f"the game needs a slack of {needed} on i4ea")
    if theorem.conditions:
        _check_conditions(theorem, counted, work)
    if means:
        found = counted.means(by_counts(game, theorem.mechanism)) if counted else {}
        require(means.items() <= found.items(), "the means are not as stated")


def _least_slack(setting: Setting, counted: Counted | None) -> Fraction:
    """Return 1 - 1/K, the least slack on i4ea under which the game has a mechanism."""
    if counted:
        largest = counted.largest_before_a_lone_veto
    elif len(setting.game.houses) == 1:
        largest = largest_before_a_lone_veto(*setting.game.houses[0], setting.work)
    else:
        raise Rejected("nothing shows that the game has a mechanism")
    return 1 - Fraction(1, largest)


def _check_conditions(theorem: Theorem, counted: Counted | None, work: Work) -> None:
    """Check the theorem's conditions at every first win of the game (Lemma 26)."""
    if counted is None:
        raise Rejected("nothing shows that the game meets the theorem's conditions")
    uses_rank = any("rank" in variables(condition) for condition in theorem.conditions)
    for m, k, n in counted.first_wins:
        for rank in range(1 if uses_rank else m, m + 1) if m > 1 else ():
            features = dict(zip(FEATURES, (rank, m, k, n), strict=True))
            where = f"critical = {m}, minimal = {k}, arrived = {n}"
            require(meets_conditions(theorem, features, work), f"a condition fails at {where}")
