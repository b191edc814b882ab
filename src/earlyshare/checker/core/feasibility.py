"""The check that a mechanism satisfies the axioms."""

from collections.abc import Iterator

from .axioms import Axiom, Coalition
from .game import LocalGame
from .mechanisms import Mechanism
from .reading import Rejected
from .rows import Row
from .setting import Setting
from .splits import Amounts


def check_axioms(setting: Setting, mechanism: Mechanism, strictly: bool = True) -> None:
    """Reject a mechanism that breaks an axiom. Without `strictly`, strict rows count as closed."""
    # By Lemma 5, only the orders whose newcomer adds value may need a test.
    gaining = mechanism.settled and setting.derived_axioms_are_inherited
    extremes: dict[LocalGame, tuple[Amounts, Amounts]] = {}
    for classes, orders in mechanism.orders_by_coalition(gaining):
        # The axioms' tests need not ask for every share, but a split must divide every gain.
        for order in orders:
            mechanism.at(order)
        check_coalition(setting, Coalition(mechanism, classes, orders, gaining, strictly, extremes))
    check_row_by_row(setting, mechanism, strictly)


def check_coalition(setting: Setting, coalition: Coalition) -> None:
    """Test, at one coalition, the axioms that can be tested at its representative orders."""
    for name, axiom in setting.derived_axioms.items():
        if _is_tested_by_coalition(axiom) and setting.in_scope(name, coalition.orders[0]):
            assert axiom.holds
            if not axiom.holds(coalition, setting.slack[name]):
                raise _broken(setting, coalition.mechanism, name)


def check_row_by_row(setting: Setting, mechanism: Mechanism, strictly: bool = True) -> None:
    """Test, on the whole game, the axioms that `check_coalition` leaves out."""
    for name in setting.slack:
        if any(mechanism.breaks(row, strictly) for row in _rows_left(setting, mechanism, name)):
            raise _broken(setting, mechanism, name)


def _is_tested_by_coalition(axiom: Axiom) -> bool:
    return axiom.holds is not None and axiom.anonymous


def _rows_left(setting: Setting, mechanism: Mechanism, name: str) -> Iterator[Row]:
    game, slack = setting.game, setting.slack[name]
    if name in setting.user_axioms:
        yield from (x.with_slack(slack) for x in setting.user_axioms[name].rows_to_test(mechanism))
    elif not _is_tested_by_coalition(axiom := setting.records[name]):
        up_to = mechanism.classes(game.everyone) if axiom.anonymous else game.alone
        yield from setting.every_row(name, slack, up_to)


def _broken(setting: Setting, mechanism: Mechanism, axiom: str) -> Rejected:
    return Rejected(f"{mechanism.text} breaks {setting.axiom_text(axiom)}")
