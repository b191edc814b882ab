"""Parties join a coalition in the Bundestag of 2025, and are paid as they arrive.

Source: the seats are the election's. The shares follow by hand from EVS's definition, and the least
slack from the manual's proposition, since the largest party can wait until it alone is critical.
"""

import earlyshare as es

SEATS = {"CDU/CSU": 208, "AfD": 152, "SPD": 120, "Greens": 85, "Left": 64, "SSW": 1}
BUNDESTAG = es.load_game(SEATS, quota=316)


def paid(*order):
    """Who holds what after each arrival. EVS warns, rightly, that the game is not solvable."""
    steps = es.share(BUNDESTAG, order).steps
    return [{party: str(x) for party, x in step.shares.items() if x} for step in steps]


def results():
    thirds = {"Greens": "1/3", "Left": "1/3", "CDU/CSU": "1/3"}
    on_time = paid("Greens", "Left", "CDU/CSU", "SPD")
    yield "Three parties are needed, and share equally", [{}, {}, thirds, thirds], on_time

    late = paid("Greens", "Left", "SPD", "CDU/CSU")
    yield "By waiting, the largest gets everything", [{}, {}, {}, {"CDU/CSU": "1"}], late

    least = es.relax(BUNDESTAG, "i4ea", objective=None).slack
    yield "The least that any mechanism pays for a delay", "2/3", str(least)


if __name__ == "__main__":
    for claim, expected, computed in results():
        print(f"{claim}\n  expected: {expected}\n  computed: {computed}")
