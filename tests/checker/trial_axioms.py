"""Records that the tests add to the checker's table, each with some lemmas left off."""

from fractions import Fraction as F

from earlyshare.checker.core.axioms import Axiom, always
from earlyshare.checker.core.rows import Name, Row


def a_has_two_thirds(game, name):
    """At a full order. It is not anonymous."""
    is_a_row = len(name.order) == game.n and name.players == (0,)
    return Row([((name.order, name.position), 1)], ">=", F(2, 3)) if is_a_row else None


def b_is_not_first(game, name):
    """It fails at every order that B begins, none of which represents another."""
    return Row([], ">=", 1) if name.order[0] == 1 else None


def idle_players_are_paid(game, name):
    """It is anonymous, but fails only at orders whose newcomer adds nothing."""
    is_idle = name.position == len(name.order) - 1 == game.n - 1 and not game.gain(name.order)
    return Row([((name.order, name.position), 1)], ">") if is_idle else None


def at_representatives(row):
    def holds(coalition, slack):
        names = (Name("", order, (i,)) for order in coalition.orders for i in order)
        rows = filter(None, (row(coalition.game, name) for name in names))
        return not any(map(coalition.mechanism.breaks, rows))

    return holds


TRIAL_AXIOMS = {
    "favour": Axiom(a_has_two_thirds),
    "queue": Axiom(b_is_not_first, holds=at_representatives(b_is_not_first), inherited=always),
    "idle": Axiom(
        idle_players_are_paid, holds=at_representatives(idle_players_are_paid), anonymous=True
    ),
}
