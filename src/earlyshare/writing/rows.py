"""Rows in words: what one demands, and how a mechanism breaks it."""

from fractions import Fraction
from math import factorial

from earlyshare.theory.axioms.notation import expression, symbol
from earlyshare.theory.axioms.rows import Row, SharesAt, Variable
from earlyshare.theory.games.game import Game, coalition_text, names, order_text
from earlyshare.theory.games.orders import coalition_of


def demand(game: Game, row: Row) -> str:
    """What a row asks for."""
    exact = _exact_demand(game, row.without_slack())
    if not row.slack:
        return exact
    if row.without_slack().sense == "==":
        return f"{exact}, to within {row.slack}"
    return f"{exact}, up to the slack of {row.slack}"


def _exact_demand(game: Game, row: Row) -> str:
    order, who = order_text(game, row.prefix), names(game, row.players)
    no_less, no_more = (
        ("pays no more", "pays no less") if game.cost else ("gets no less", "gets no more")
    )
    match row.axiom:
        case "efficiency":
            return f"the shares at {order} sum to {row.rhs}"
        case "oir":
            before = order_text(game, _pair(game, row)[1][0])
            return f"{who[0]} {no_less} at {order} than at {before}"
        case "i4ea":
            earlier = order_text(game, _pair(game, row)[0][0])
            return f"{who[0]} {no_more} at {order} than by arriving earlier, at {earlier}"
        case "mos":
            return f"at {order}, {who[0]} {no_less} than {who[1]}, who is symmetric and later"
        case "anonymity":
            twin = game.players[row.other[row.prefix.index(row.players[0])]]
            return f"{who[0]} at {order} has the share of {twin} at {order_text(game, row.other)}"
        case "ew":
            return f"EW at {order} is at most the share of {who[0]}, who is critical"
        case "sf" | "sf-step":
            holders = sorted({prefix[k] for (prefix, k), _ in row.terms})
            count = len({prefix for (prefix, _), sign in row.terms if sign > 0})
            what = "shares" if row.axiom == "sf" else "gains at the last arrival"
            return (
                f"over {count} order{'s' * (count > 1)} of {coalition_text(game, row.prefix)}, "
                f"the {what} of {' and '.join(names(game, holders))}{weighting(game, row)} "
                f"total {row.rhs}"
            )
    words = row.words(game, row) if row.words else ""
    if not words:
        words = f"{expression(game, row.terms)} {row.sense.replace('==', '=')} {row.rhs}"
    return f"at {order}, {words}"


def weighting(game: Game, row: Row) -> str:
    """How an sf row counts each share, where its orders are not equally likely."""
    if game.v.law.among(row.prefix).uniform:
        return ""
    return f", each weighted by {factorial(len(row.prefix))} times its order's chance,"


def breach(game: Game, row: Row, at: SharesAt) -> str:
    """How a mechanism fails a row."""
    exact = _exact_breach(game, row.without_slack(), at)
    slack = Fraction(row.slack, row.multiplicity)
    return f"{exact} (the slack is only {slack})" if slack else exact


def _exact_breach(game: Game, row: Row, at: SharesAt) -> str:
    order, who = order_text(game, row.prefix), names(game, row.players)
    gap = Fraction(row.shortfall(at), row.multiplicity)
    if row.axiom in ("sf", "sf-step"):
        owed = game.v.shapley(coalition_of(row.prefix))[row.players[0]]
        return (
            f"{who[0]}'s mean share over the orders of {coalition_text(game, row.prefix)} is "
            f"{owed - gap}, but her Shapley value there is {owed}"
        )
    if row.axiom not in ("oir", "i4ea", "mos", "anonymity"):
        held = ", ".join(f"{symbol(game, (p, k))} = {at(p)[k]}" for (p, k), _ in row.terms)
        fails = f"this fails: {demand(game, row)}"
        return f"{fails}; but {held}" if held else fails
    (p, a), (q, b) = _pair(game, row)
    first, second = at(p)[a], at(q)[b]
    here, there = order_text(game, p), order_text(game, q)
    gains, pays = ("saves", "charges") if game.cost else ("gains", "pays")
    match row.axiom:
        case "oir":
            loses = "is charged a further" if game.cost else "loses"
            newcomers = names(game, p[len(q) :])
            arrive = "arrives" if len(newcomers) == 1 else "arrive"
            return (
                f"{who[0]} {loses} {gap} when {' and '.join(newcomers)} {arrive}: "
                f"{there} {pays} {second}, {here} {pays} {first}"
            )
        case "i4ea":
            return (
                f"{who[0]} {gains} {gap} by waiting: {here} {pays} {first}, {there} {pays} {second}"
            )
        case "mos":
            return (
                f"{who[0]} and {who[1]} are symmetric and {who[0]} is earlier, but {order} {pays} "
                f"{who[0]} {first} and {who[1]} {second}"
            )
    return (
        f"{here} and {there} are the same local game, but position {a + 1} has the share "
        f"{first} in one and {second} in the other"
    )


def _pair(game: Game, row: Row) -> tuple[Variable, Variable]:
    """The share that should be the better one, then the other."""
    (first, _), (second, _) = row.terms
    return (second, first) if game.cost else (first, second)
