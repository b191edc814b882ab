"""EVS and MOS as a user would write them, to time beside the built-in ones."""

from fractions import Fraction
from itertools import pairwise

import earlyshare as es


@es.split
def my_evs(game, order):
    *others, marginal = game.critical_players(order)
    if not others:
        return {marginal: 1}
    last = Fraction(1, len(game.critical_players(game.minimal_critical_prefix(order))))
    return dict.fromkeys(others, (1 - last) / len(others)) | {marginal: last}


@es.axiom
def earlier_first(game, order, x):
    for earlier, later in pairwise(game.critical_players(order)):
        yield x[order, earlier] >= x[order, later]


anonymous_earlier_first = es.anonymous(earlier_first)
