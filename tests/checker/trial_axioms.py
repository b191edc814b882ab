"""Records that the tests add to the checker's table, each with some lemmas left off."""

from earlyshare.checker.core.axioms import Axiom, always
from earlyshare.checker.core.rows import Name, Row


def first_of_a_and_b_takes_all(game, name):
    """At A-B and B-A, and no other order. So it is not anonymous among three players."""
    is_a_row = set(name.order) == {0, 1} and name.position == 0
    return Row([((name.order, 0), 1)], ">=", game.v(0b11)) if is_a_row else None


def b_is_not_first(game, name):
    """It fails at every order that B begins, none of which represents another."""
    return Row([], ">=", 1) if name.order[0] == 1 else None


def idle_players_are_paid(game, name):
    """It is anonymous, but fails only at orders whose newcomer adds nothing."""
    is_idle = name.position == len(name.order) - 1 > 0 and not game.gain(name.order)
    return Row([((name.order, name.position), 1)], ">") if is_idle else None


def by_coalition(row):
    def holds(coalition, slack):
        names = (Name("", order, (i,)) for order in coalition.orders for i in order)
        rows = filter(None, (row(coalition.game, name) for name in names))
        return not any(map(coalition.mechanism.breaks, rows))

    return holds


TRIAL_AXIOMS = {
    "favour": Axiom(first_of_a_and_b_takes_all, inherited=always),
    "queue": Axiom(
        b_is_not_first, holds=by_coalition(b_is_not_first), inherited=always, linear_in_values=True
    ),
    "idle": Axiom(idle_players_are_paid, holds=by_coalition(idle_players_are_paid), anonymous=True),
    "idle_rows": Axiom(idle_players_are_paid, anonymous=True),
}
