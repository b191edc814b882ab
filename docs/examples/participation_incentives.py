"""Four rules that share each gain equally, and the incentives that they give.

Aziz, Guo and Sun, "Participation Incentives in Online Cooperative Games". The definitions and the
claims here come from public summaries, not from the paper's text, and may differ from it.
Its STAY, PART and OD are the built-in oir, participation and null.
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


def always(mechanism, axioms, players, max_value=1):
    """Whether it satisfies the axioms on all games of so many players, with values up to that."""
    games = {"players": players, "max_value": max_value}
    result = es.census(**games, ask="audit", mechanism=mechanism, axioms=axioms, workers=1)
    return result.verdict == "certified"


S_STAY = ["oir", s_stay]
THREE = [*S_STAY, "participation", "i4ea"]

results = [
    ("MES has S-STAY, PART and I4EA", True, always(mes, THREE, 3, max_value=3)),
    ("NDMES has those and OD", True, always(ndmes, [*THREE, "null"], 3, max_value=3)),
    ("eULMES has those and OD", True, always(eulmes, [*THREE, "null"], 3, max_value=3)),
    ("ULMES has I4EA on 0-1 games", True, always(ulmes, "i4ea", 4)),
    # It fails on just one of these 589 games.
    ("ULMES has I4EA on all games", False, always(ulmes, "i4ea", 4, max_value=2)),
    ("eULMES has it on those games", True, always(eulmes, "i4ea", 4, max_value=2)),
    ("RFC has S-STAY", False, always("rfc", S_STAY, 3)),
    ("RFC has PART", False, always("rfc", "participation", 3)),
]

for claim, published, computed in results:
    print(f"{claim:<31} published: {published!s:<6} computed: {computed}")
