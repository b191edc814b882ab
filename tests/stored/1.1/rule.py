"""A rule from earlyshare design.

Games: of all 0-1 games on up to 5 players, the 84 with a mechanism. Axioms: sf, oir, i4ea, mos
(local scope). Features: rank, critical, minimal.

Optimal: the best rule's mean SD over the games is 173459/725760 (0.2390033). Loss: none. In
each game, no mechanism does better.

The formula is proved for up to 6 players: on the 621 games with 6 players and a mechanism, it
satisfies the axioms and loses nothing. Beyond that it is a conjecture.
"""

from fractions import Fraction

from earlyshare import split


def part(rank, critical, minimal):
    """A player's part of a gain.

    rank: her place among those needed, from 1; 0 if she is not one.
    critical: how many players the coalition needs.
    minimal: how many are critical in the minimal critical prefix.
    """
    if rank == 0:  # not needed
        return 0
    if rank == critical:  # last needed
        return Fraction(1, minimal)
    return Fraction(minimal - 1, minimal * (critical - 1))


@split
def rule(game, order):
    whole = game.value(order)
    needed = [i for i in order if game.value(j for j in order if j != i) < whole]
    critical = len(needed)
    minimal = len(game.critical_players(game.minimal_critical_prefix(order)))
    parts = {}
    for player in order:
        rank = needed.index(player) + 1 if player in needed else 0
        parts[player] = part(rank, critical, minimal)
    return parts
