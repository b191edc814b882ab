"""SF, OIR and I4EA do not imply MOS.

Example 2 of Ge, Zhang and Zhao, "Fair Incentives for Early Arrival in 0-1 Cooperative Games".
A, B and C win together, and D is null. The paper's Table 2 pays the three by where D arrives.
"""

from fractions import Fraction

import earlyshare as es

EPSILON = Fraction(1, 6)

# The shares of A, B and C in their order of arrival, by how many of them came before D.
TABLE_2 = {
    3: (1 - 2 * EPSILON, EPSILON, EPSILON),
    2: (1 - EPSILON, 0, EPSILON),
    1: (1, 0, 0),
    0: (1, 0, 0),
}


def table_2(game, order):
    if not game.value(order):
        return {}
    before_d = order.index("D") if "D" in order else 3
    return dict(zip(game.critical_players(order), TABLE_2[before_d], strict=True))


holds = es.audit("ABC", players=4, mechanism=table_2).axioms
# Told only the axioms, a search of all games comes upon the same one.
found = es.search(axioms="sf,oir,i4ea,anonymity", violate="mos")

results = [
    ("Table 2 satisfies SF", True, holds["sf"]),
    ("Table 2 satisfies OIR", True, holds["oir"]),
    ("Table 2 satisfies I4EA", True, holds["i4ea"]),
    ("Table 2 satisfies MOS", False, holds["mos"]),
    ("The game of the example", "ABC of 4", f"{found.game} of {found.player_count}"),
]

for claim, published, computed in results:
    print(f"{claim:<26} published: {published!s:<10} computed: {computed}")
