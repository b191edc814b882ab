"""The weighted Shapley value can be shared online.

Under the law of arrival `weighted`, it is the value that sf asks for.

Source: Kalai and Samet's definition: it is linear, and divides a unanimity game by weight.
"""

from fractions import Fraction

import earlyshare as es


@es.split
def by_weight(game, order):
    """The critical players divide the gain in proportion to their weights."""
    weights = {player: game.arrival_weights[player] for player in game.critical_players(order)}
    return {player: Fraction(weight, sum(weights.values())) for player, weight in weights.items()}


def value(game):
    return " ".join(map(str, game.shapley().values()))


def results():
    game = es.load_game("ABC|ABD", arrivals="weighted:1,2,1,1")
    yield "The value of ABC", "1/4 1/2 1/4", value(game.subgame("ABC"))
    yield "The value of ABC + ABD - ABCD", "3/10 3/5 1/20 1/20", value(game)
    yield (
        "Dividing by weight has SF and OIR",
        True,
        es.audit(game, mechanism=by_weight, axioms="sf,oir").ok,
    )


if __name__ == "__main__":
    for claim, expected, computed in results():
        print(f"{claim}\n  expected: {expected}\n  computed: {computed}")
