"""The smallest games that have no mechanism under an axiom of one's own.

Source: the first is Ge, Zhang and Zhao's, and the others are derived. Under MOS the last of three
critical players gets at most a third. And where only B adds value, SF gives A nothing.
"""

from fractions import Fraction

import earlyshare as es


@es.anonymous
@es.axiom
def newcomer_keeps_half(game, order, x):
    gain = game.value(order) - game.value(order[:-1])
    yield x[order, order[-1]] >= Fraction(1, 2) * gain


@es.axiom
def a_at_least_b(game, order, x):
    if "A" in order and "B" in order:
        yield x[order, "A"] >= x[order, "B"]


def smallest_impossible(axioms, labelled=False):
    for players in range(1, 6):
        census = es.census(players, ask="exists", axioms=axioms, labelled=labelled)
        if games := [row["game"] for row in census.records() if row["verdict"] == "infeasible"]:
            return f"{', '.join(games)} on {players} players"
    return "none up to 5 players"


def results():
    yield "SF, OIR and I4EA", "AB|AC on 3 players", smallest_impossible(["sf", "oir", "i4ea"])

    found = smallest_impossible(["sf", "oir", "mos", newcomer_keeps_half])
    yield "SF, OIR, MOS, and a newcomer keeps half", "ABC on 3 players", found

    # This axiom looks at names, so one labelling of each game would miss the answer.
    found = smallest_impossible(["sf", a_at_least_b], labelled=True)
    yield "SF, and A gets at least what B does", "B on 2 players", found


if __name__ == "__main__":
    for claim, expected, computed in results():
        print(f"{claim}\n  expected: {expected}\n  computed: {computed}")
