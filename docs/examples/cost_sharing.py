"""Every monotone cost game has a mechanism with SF, OIR and I4EA.

Zhang et al., "Incentives for Early Arrival in Cost Sharing". For games of value this is false:
Ge, Zhang and Zhao show that AB|AC has none. A census proves each case, game by game.
"""

import earlyshare as es


def always_exists(players, **games):
    result = es.census(players, ask="exists", axioms="sf,oir,i4ea", workers=1, **games)
    return result.verdict == "certified"


results = [
    ("On every 0-1 cost game of 4 players", True, always_exists(4, cost=True)),
    ("On every cost game of 3, values up to 3", True, always_exists(3, cost=True, max_value=3)),
    ("On every 0-1 game of value of 3", False, always_exists(3)),
]

for claim, published, computed in results:
    print(f"{claim:<41} published: {published!s:<6} computed: {computed}")
