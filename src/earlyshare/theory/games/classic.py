"""Classic games, from their parameters."""

from collections.abc import Sequence

from earlyshare.errors import InputError
from earlyshare.rationals import Number

from .construction import Roster, check_table_size, first_names, from_values
from .game import Game


def airport(costs: Sequence[Number], roster: Roster, named: Sequence[str] | None = None) -> Game:
    """Make Littlechild and Owen's cost game: a coalition pays for its longest runway."""
    _check_amounts(costs, "cost")
    values: list[Number] = [0]
    for cost in costs:
        values += [max(value, cost) for value in values]
    game = from_values(named or first_names(len(costs), roster), dict(enumerate(values)), roster)
    return Game(game.players, game.v, cost=True)


def bankruptcy(estate: Number, claims: Sequence[Number], roster: Roster) -> Game:
    """Make O'Neill's game: a coalition has what is left once the outsiders' claims are paid."""
    _check_amounts(claims, "claim")
    total = sum(claims)
    if not 0 < estate <= total:
        raise InputError(
            f"The estate is {estate} and the claims add up to {total}, which is no bankruptcy. "
            "Give a positive estate of at most the claims' total."
        )
    values = [max(0, estate - (total - claimed)) for claimed in _sums(claims)]
    return from_values(first_names(len(claims), roster), dict(enumerate(values)), roster)


def glove(left: int, right: int, roster: Roster) -> Game:
    """Make the game in which a coalition is worth its pairs. Owners of left gloves come first."""
    check_table_size(left + right)
    lefts, rights = _sums([1] * left + [0] * right), _sums([0] * left + [1] * right)
    pairs = map(min, lefts, rights)
    return from_values(first_names(left + right, roster), dict(enumerate(pairs)), roster)


def _sums(amounts: Sequence[Number]) -> list[Number]:
    """Return each coalition's total, by its bit mask."""
    sums: list[Number] = [0]
    for amount in amounts:
        sums += [total + amount for total in sums]
    return sums


def _check_amounts(amounts: Sequence[Number], what: str) -> None:
    check_table_size(len(amounts))
    if min(amounts) < 0:
        raise InputError(f"The {what} {min(amounts)} is negative. Use {what}s of 0 or more.")
