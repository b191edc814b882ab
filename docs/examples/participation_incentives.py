"""Four rules that share each gain equally, and the incentives that they give.

STAY, PART and OD are the built-in oir, participation and null.

Source: Aziz, Guo and Sun, "Participation Incentives in Online Cooperative Games", known to us from
public summaries. Their text may differ.
"""

from fractions import Fraction
from itertools import combinations

import earlyshare as es


@es.anonymous
@es.axiom
def s_stay(game, order, x):
    """With oir: whoever a gain needs holds more than just after her own arrival."""
    if game.value(order) > game.value(order[:-1]):
        for place, player in enumerate(order[:-1], 1):
            if game.value(set(order) - {player}) < game.value(order):
                yield x[order, player] > x[order[:place], player]


def equally(players):
    return {player: Fraction(1, len(players)) for player in players}


def left_after_dropping(game, order, value):
    """Latest first, drop each player without whom the rest are still worth the value."""
    left = set(order)
    for player in reversed(order):
        if game.value(left - {player}) >= value:
            left.remove(player)
    return left


@es.split
def mes(game, order):
    return equally(order)


@es.split
def ndmes(game, order):
    return equally(set(order) - set(game.null_players()))


@es.split
def ulmes(game, order):
    return equally(left_after_dropping(game, order, game.value(order)))


@es.split
def eulmes(game, order):
    """ULMES on each layer that the newcomer completes."""
    before, after = game.value(order[:-1]), game.value(order)
    values = {game.value(s) for size in range(len(order) + 1) for s in combinations(order, size)}
    parts, below = dict.fromkeys(order, 0), before
    for level in sorted(value for value in values if value > before):
        for player, part in equally(left_after_dropping(game, order, level)).items():
            parts[player] += part * (level - below) / (after - before)
        below = level
    return parts


def always(mechanism, axioms, players, **games):
    """Whether it satisfies the axioms on all these games of so many players."""
    return es.census(
        players, ask="audit", mechanism=mechanism, axioms=axioms, workers=1, **games
    ).ok


def paid_to_a(x, y):
    """What ULMES pays A on time and after a delay, where ACD is worth x and AB is worth y."""
    game = es.load_game({"values": {"ACD": x, "AB": y}}, monotone=True)
    return [str(es.share(game, order, mechanism=ulmes).shares["A"]) for order in ("CDAB", "CDBA")]


def results():
    three = ["oir", s_stay, "participation", "i4ea"]
    yield "MES has S-STAY, PART and I4EA", True, always(mes, three, 3, max_value=3)
    yield "NDMES has those and OD", True, always(ndmes, [*three, "null"], 3, max_value=3)
    yield "eULMES has those and OD", True, always(eulmes, [*three, "null"], 3, max_value=3)
    yield "ULMES has I4EA on 0-1 games", True, always(ulmes, "i4ea", 4)
    # Their Example 4.6 pays x/3 + (y - x)/2, and y/2 after the delay.
    yield "Example 4.6: under ULMES a delay pays", ["5/6", "1"], paid_to_a(x=1, y=2)
    yield "Under eULMES it does not", True, always(eulmes, "i4ea", 4, max_value=2)
    yield "RFC has S-STAY", False, always("rfc", ["oir", s_stay], 3)
    yield "RFC has PART", False, always("rfc", "participation", 3)


if __name__ == "__main__":
    for claim, expected, computed in results():
        print(f"{claim}\n  expected: {expected}\n  computed: {computed}")
