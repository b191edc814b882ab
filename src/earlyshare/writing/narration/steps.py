"""One step of a short proof in words: what its axiom demands, and what the lemmas make of that."""

from collections.abc import Iterator

from earlyshare.model.reduction import Reduction
from earlyshare.theory.axioms.from_paper import SF
from earlyshare.theory.axioms.rows import FLOOR, Row
from earlyshare.theory.games.game import Game, coalition_text, names, order_text
from earlyshare.theory.games.orders import Prefix, coalition_of
from earlyshare.writing.rows import demand, weighting
from earlyshare.writing.wording import listed

_SAYABLE_ORDERS = 3


def reasoned_demand(game: Game, row: Row) -> str:
    """Say what a row demands and, for sf, where its total comes from."""
    if not SF.has(row) or row.slack:
        return demand(game, row)
    coalition, player = coalition_of(row.prefix), row.players[0]
    holders = names(game, sorted({prefix[k] for (prefix, k), _ in row.terms}))
    orders = sorted({prefix for (prefix, _), sign in row.terms if sign > 0})
    where = f"over {len(orders)} orders"
    if len(orders) <= _SAYABLE_ORDERS:
        where = f"at {listed(order_text(game, order) for order in orders)}"
    who = holders[0] if len(holders) == 1 else f"each of {listed(holders)}"
    players = coalition_text(game, row.prefix)
    if not row.by_arrival:
        cause = f"{who} has the Shapley value {game.v.shapley(coalition)[player]} in {players}"
    else:
        added = game.v[coalition] - game.v[coalition ^ 1 << player]
        cause = f"{who} adds {added} to the rest of {players}"
    what = "last gain" if row.by_arrival else "share"
    where += weighting(game, row)
    if len(orders) == len(holders) == 1:
        return f"{cause}, so her {what} {where} is {row.rhs}"
    return f"{cause}, so {'her' if len(holders) == 1 else 'their'} {what}s {where} total {row.rhs}"


def remarks(game: Game, row: Row, reduction: Reduction) -> Iterator[str]:
    """Say why the row's formula names other shares than its words do."""
    places: dict[Prefix, list[int]] = {}
    for (prefix, k), _ in row.terms:
        # To gain at an arrival is just to hold, if there was nothing to share before it.
        plainly_zero = row.by_arrival and not game.v[coalition_of(prefix)]
        if reduction((prefix, k)) != (prefix, k) and not plainly_zero:
            places.setdefault(prefix, []).append(k)
    if len(places) > _SAYABLE_ORDERS:
        yield "the lemmas say which of these shares are equal, and which are 0"
        return
    for prefix, positions in places.items():
        order = reduction.prefixes.symmetry.representative(prefix)
        if order != prefix:
            yield f"by symmetry, {order_text(game, prefix)} pays as {order_text(game, order)} does"
        settled = _without_idle_arrivals(game, order) if reduction.increments else order
        if settled != order:
            yield _idle_remark(game, order, settled)
        held = [k for k in positions if k != FLOOR and k < len(settled)]
        if needless := [k for k in held if reduction((settled, k)) != (settled, k)]:
            unpaid = not any(reduction((settled, k)) for k in needless)
            yield _needless_remark(game, settled, needless, unpaid)


def _without_idle_arrivals(game: Game, order: Prefix) -> Prefix:
    while order and game.v[coalition_of(order)] == game.v[coalition_of(order[:-1])]:
        order = order[:-1]
    return order


def _idle_remark(game: Game, order: Prefix, settled: Prefix) -> str:
    if not settled:
        return f"nobody is paid at {order_text(game, order)}, which is worth nothing"
    idle = names(game, order[len(settled) :])
    adds = "adds" if len(idle) == 1 else "add"
    return f"{listed(idle)} {adds} nothing after {order_text(game, settled)}, so no share changes"


def _needless_remark(game: Game, order: Prefix, positions: list[int], unpaid: bool) -> str:
    who, where = names(game, (order[k] for k in positions)), order_text(game, order)
    if len(who) == 1:
        outcome = "gets nothing" if unpaid else "keeps what she had"
        return f"{who[0]} is not needed at {where}, so she {outcome}"
    outcome = "get nothing" if unpaid else "keep what they had"
    return f"{listed(who)} are not needed at {where}, so they {outcome}"
