"""Making one more coalition win can always be good for its members, at a small price in SD.

This axiom compares two games, so it is a question about one rule for many.

Source: an independent program, in floating point.
"""

from itertools import combinations

import earlyshare as es


def winning_too(game, team):
    return es.load_game(lambda s: 1 if s == team else game.value(s), players=game.players)


@es.anonymous
@es.axiom
def monotonicity(game, order, x):
    for size in range(1, len(order) + 1):
        for team in map(set, combinations(order, size)):
            if not game.value(team) and all(game.value(team | {i}) for i in set(order) - team):
                other = winning_too(game, team)
                for player in sorted(team):
                    yield x.of(other)[order, player] >= x[order, player]


def results():
    plain = es.design(4, by="game")
    yield "The least mean SD of one rule", "713/3024", str(plain.value)

    monotone = es.design(4, by="game", axioms=["sf", "oir", "i4ea", "mos", monotonicity])
    yield "The same under monotonicity", "0.2364418", f"{float(monotone.value):.7f}"


if __name__ == "__main__":
    for claim, expected, computed in results():
        print(f"{claim}\n  expected: {expected}\n  computed: {computed}")
