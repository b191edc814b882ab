"""A mechanism for every cost game: charge marginal costs in a shuffled order, layer by layer.

Use it on any cost game with --mechanism cost_games.py:shuffled.

Source: Zhang et al. show that such a mechanism exists. This rule may differ from theirs.
"""

import earlyshare as es


def marginal_player(game, queue):
    """The first player with whom the queue incurs the cost, or None."""
    return next((player for k, player in enumerate(queue, 1) if game.value(queue[:k])), None)


def with_newcomer(game, queue, newcomer, previous):
    """She goes to the first place where she pays. Failing that, the payer stays the same."""
    options = [[*queue[:k], newcomer, *queue[k:]] for k in range(len(queue) + 1)]
    she_pays = [option for option in options if marginal_player(game, option) == newcomer]
    if she_pays:
        return she_pays[0]
    before_the_previous = options[queue.index(previous)] if queue else options[0]
    payer = marginal_player(game, queue)
    return next(x for x in [before_the_previous, *options] if marginal_player(game, x) == payer)


@es.by_layers
def shuffled(game, order):
    """In a 0-1 cost game, the marginal player of the shuffled queue pays 1."""
    queue = []
    for previous, newcomer in zip([None, *order], order, strict=False):
        queue = with_newcomer(game, queue, newcomer, previous)
    payer = marginal_player(game, queue)
    return {payer: 1} if payer else {}


def always(players, max_value):
    games = {"players": players, "max_value": max_value, "cost": True}
    return es.census(**games, ask="audit", mechanism=shuffled, axioms="sf,oir,i4ea", workers=1).ok


def results():
    yield "It has SF, OIR and I4EA on 0-1 costs", True, always(5, max_value=1)
    yield "It has them on general costs", True, always(3, max_value=3)


if __name__ == "__main__":
    for claim, expected, computed in results():
        print(f"{claim}\n  expected: {expected}\n  computed: {computed}")
