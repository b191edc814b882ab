"""Rows in words: what one demands, and how a mechanism breaks it."""

from fractions import Fraction
from math import factorial

from earlyshare.theory.axioms.formula import FEATURES, SHARES
from earlyshare.theory.axioms.from_paper import ANONYMITY, EFFICIENCY, I4EA, MOS, OIR, SF
from earlyshare.theory.axioms.notation import expression, symbol
from earlyshare.theory.axioms.paper_objectives import EW
from earlyshare.theory.axioms.rows import Row, SharesAt, Variable
from earlyshare.theory.games.critical import critical_positions
from earlyshare.theory.games.game import Game, coalition_text, names, order_text
from earlyshare.theory.games.orders import coalition_of
from earlyshare.theory.mechanisms.rules import critical_counts

from .wording import listed


def demand(game: Game, row: Row) -> str:
    """Say what a row asks for."""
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
    match row.source:
        case EFFICIENCY.name:
            return f"the shares at {order} sum to {row.rhs}"
        case OIR.name:
            before = order_text(game, _pair(game, row)[1][0])
            return f"{who[0]} {no_less} at {order} than at {before}"
        case I4EA.name:
            earlier = order_text(game, _pair(game, row)[0][0])
            return f"{who[0]} {no_more} at {order} than by arriving earlier, at {earlier}"
        case MOS.name:
            return f"at {order}, {who[0]} {no_less} than {who[1]}, who is symmetric and later"
        case ANONYMITY.name:
            twin = game.players[row.other[row.prefix.index(row.players[0])]]
            return f"{who[0]} at {order} has the share of {twin} at {order_text(game, row.other)}"
        case EW.name:
            return f"EW at {order} is at most the share of {who[0]}, who is critical"
        case SF.name:
            holders = sorted({prefix[k] for (prefix, k), _ in row.terms})
            count = len({prefix for (prefix, _), sign in row.terms if sign > 0})
            what = "gains at the last arrival" if row.by_arrival else "shares"
            return (
                f"over {count} order{'s' * (count > 1)} of {coalition_text(game, row.prefix)}, "
                f"the {what} of {' and '.join(names(game, holders))}{weighting(game, row)} "
                f"total {row.rhs}"
            )
    if places := _formula_places(game, row):
        shares = [f"{game.players[row.prefix[k]]}'s share for {x}" for x, k in places.items()]
        return f"at {order}, the comparison holds with {listed(shares + _features(game, row))}"
    words = row.words(game, row) if row.words else ""
    if not words:
        words = f"{expression(game, row.terms)} {row.sense.replace('==', '=')} {row.rhs}"
    return f"at {order}, {words}"


def _formula_places(game: Game, row: Row) -> dict[str, int]:
    """Return the place of each share that a formula axiom names. Other axioms have none."""
    if not row.axiom.startswith("formula:"):
        return {}
    critical = critical_positions(game.v, row.prefix)
    places = row.prefix.index(row.players[0]), critical[0], critical[-1]
    return {name: k for name, k in zip(SHARES, places, strict=True) if name in row.axiom}


def _features(game: Game, row: Row) -> list[str]:
    """Give the value of each feature that a formula axiom names, as in critical = 2."""
    critical, minimal = critical_counts(game.v, row.prefix)
    rank = critical.index(row.prefix.index(row.players[0])) + 1
    values = rank, len(critical), minimal, len(row.prefix)
    return [f"{x} = {n}" for x, n in zip(FEATURES, values, strict=True) if x in row.axiom]


def weighting(game: Game, row: Row) -> str:
    """Say how an sf row counts each share, where its orders are not equally likely."""
    if game.v.law.among(row.prefix).uniform:
        return ""
    return f", each weighted by {factorial(len(row.prefix))} times its order's chance,"


def breach(game: Game, row: Row, at: SharesAt) -> str:
    """Say how a mechanism fails a row."""
    exact = _exact_breach(game, row.without_slack(), at)
    slack = Fraction(row.slack, row.multiplicity)
    return f"{exact} (the slack is only {slack})" if slack else exact


def _exact_breach(game: Game, row: Row, at: SharesAt) -> str:
    order, who = order_text(game, row.prefix), names(game, row.players)
    gap = Fraction(row.shortfall(at), row.multiplicity)
    if SF.has(row):
        owed = game.v.shapley(coalition_of(row.prefix))[row.players[0]]
        return (
            f"{who[0]}'s mean share over the orders of {coalition_text(game, row.prefix)} is "
            f"{owed - gap}, but her Shapley value there is {owed}"
        )
    if places := _formula_places(game, row):
        paid, players = at(row.prefix), names(game, row.prefix)
        shares = [f"{x} = {paid[k]} ({players[k]}'s share)" for x, k in places.items()]
        return f"at {order}, {listed(shares + _features(game, row))}"
    if not any(axiom.has(row) for axiom in (OIR, I4EA, MOS, ANONYMITY)):
        held = ", ".join(f"{symbol(game, (p, k))} = {at(p)[k]}" for (p, k), _ in row.terms)
        fails = f"this fails: {demand(game, row)}"
        return f"{fails}; but {held}" if held else fails
    (p, a), (q, b) = _pair(game, row)
    first, second = at(p)[a], at(q)[b]
    here, there = order_text(game, p), order_text(game, q)
    gains, pays = ("saves", "charges") if game.cost else ("gains", "pays")
    match row.source:
        case OIR.name:
            loses = "is charged a further" if game.cost else "loses"
            newcomers = names(game, p[len(q) :])
            arrive = "arrives" if len(newcomers) == 1 else "arrive"
            return (
                f"{who[0]} {loses} {gap} when {' and '.join(newcomers)} {arrive}: "
                f"{there} {pays} {second}, {here} {pays} {first}"
            )
        case I4EA.name:
            return (
                f"{who[0]} {gains} {gap} by waiting: {here} {pays} {first}, {there} {pays} {second}"
            )
        case MOS.name:
            return (
                f"{who[0]} and {who[1]} are symmetric and {who[0]} is earlier, but {order} {pays} "
                f"{who[0]} {first} and {who[1]} {second}"
            )
    return (
        f"{here} and {there} are the same local game, but position {a + 1} has the share "
        f"{first} in one and {second} in the other"
    )


def _pair(game: Game, row: Row) -> tuple[Variable, Variable]:
    """Return the share that should be the better one, then the other."""
    (first, _), (second, _) = row.terms
    return (second, first) if game.cost else (first, second)
