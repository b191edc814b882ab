"""Every monotone cost game has a mechanism with SF, OIR and I4EA.

For games of value this is false. A census decides each case, game by game.

Source: Zhang et al., "Incentives for Early Arrival in Cost Sharing", known to us from its abstract.
"""

import earlyshare as es


def always_exists(players, **games):
    result = es.census(players, ask="exists", axioms="sf,oir,i4ea", workers=1, **games)
    return result.verdict == "certified"


def results():
    yield "Every 0-1 cost game has a mechanism", True, always_exists(4, cost=True)
    yield "Every cost game has one", True, always_exists(3, cost=True, max_value=3)
    yield "Every 0-1 game of value has one", False, always_exists(3)


if __name__ == "__main__":
    for claim, expected, computed in results():
        print(f"{claim}\n  expected: {expected}\n  computed: {computed}")
