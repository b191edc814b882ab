"""SF, OIR and I4EA do not imply MOS.

A, B and C win together, and D is null. The paper's Table 2 pays the three by where D arrives.

Source: Ge, Zhang and Zhao, "Fair Incentives for Early Arrival in 0-1 Cooperative Games", Example 2.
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


def results():
    audit = es.audit("ABC", players=4, mechanism=table_2)
    yield "Table 2 breaks just one of the four axioms", ["mos"], list(audit.witnesses)

    # Told only the axioms, a search of all games comes upon the same game.
    found = es.search(axioms="sf,oir,i4ea,anonymity", violate="mos")
    yield "The smallest such game", "ABC of 4", f"{found.game} of {found.player_count}"


if __name__ == "__main__":
    for claim, expected, computed in results():
        print(f"{claim}\n  expected: {expected}\n  computed: {computed}")
