"""How much can every critical player be promised?

A floor of 1/arrived costs nothing. A floor of half an equal part leaves some solvable games without
a mechanism, though none of fewer than six players. Where there is one, EVS is still the best.

Source: derived. No mechanism pays the marginal player more than 1/minimal, and EVS pays her that.
"""

import earlyshare as es


def with_floor(floor, where=None):
    return es.prove(axioms=f"sf,oir,i4ea,mos,formula:part >= {floor}", where=where)


def results():
    theorem = with_floor("1/arrived")
    yield "With the floor 1/arrived, EVS is best", "certified", theorem.verdict
    yield "That covers every solvable game", True, theorem.every_solvable_game

    theorem = with_floor("1/(2*critical)")
    yield "With half an equal part, EVS is best", "certified", theorem.verdict
    yield "The players in the smallest game left out", 6, theorem.left_out.player_count

    theorem = with_floor("c/critical", where="0 < c <= 1")
    yield "With any fraction of an equal part, EVS is best", "certified", theorem.verdict
    yield "Some fraction serves every solvable game", False, theorem.every_solvable_game


if __name__ == "__main__":
    for claim, expected, computed in results():
        print(f"{claim}\n  expected: {expected}\n  computed: {computed}")
