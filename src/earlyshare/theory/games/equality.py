"""Whether two valuations agree on every coalition, without listing more of them than it takes."""

from fractions import Fraction

from earlyshare.rationals import Number

from .valuations import Valuation, Winning
from .weighted import Voting, Weighted

_LISTED_PLAYERS = 8


def outline(v: Valuation) -> tuple[Number, ...]:
    """Return a few values, the same however the game is written.

    Of a small game, it is all of them.
    """
    if v.size <= _LISTED_PLAYERS:
        return tuple(v.all_values())
    alone = [1 << i for i in range(v.size)]
    coalitions = [*alone, *(s - 1 for s in alone)]
    return tuple([v[t] for s in coalitions for t in (s, v.everyone ^ s)])


def same_values(one: Valuation, other: Valuation) -> bool:
    """Tell whether two valuations of one size, under uniform arrivals, agree everywhere.

    Raises LimitError for two large games, written differently, that nothing quick tells apart.
    """
    both_vote = isinstance(one, Voting) and isinstance(other, Voting)
    if one is other or (both_vote and str(one) == str(other)) or _proportional(one, other):
        return True
    if type(one) is type(other) is Winning:
        return one.minimal == other.minimal
    classes = one.classes(one.everyone)
    if sorted(classes) != sorted(other.classes(one.everyone)):
        return False
    if both_vote and one.shapley(one.everyone) != other.shapley(one.everyone):
        return False
    return one.values_by_counts(classes) == other.values_by_counts(classes)


def _proportional(one: Valuation, other: Valuation) -> bool:
    if not (isinstance(one, Weighted) and isinstance(other, Weighted)):
        return False
    ratio = Fraction(one.quota, other.quota)
    return one.weights == tuple([ratio * weight for weight in other.weights])
