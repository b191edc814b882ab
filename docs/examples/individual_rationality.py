"""Paying each newcomer her stand-alone value first adds individual rationality to three rules.

What is left of each gain is shared by a rule of participation_incentives.py.

Source: Aziz, Guo and Sun, Theorem 5.3, known to us from public summaries.
"""

from participation_incentives import always, eulmes, mes, ndmes

import earlyshare as es


def surplus_game(game):
    """What each coalition is worth beyond its members' stand-alone values."""
    return es.load_game(
        lambda s: game.value(s) - sum(game.value([i]) for i in s), players=game.players
    )


def stand_alone_first(rule):
    @es.anonymous
    def shares(game, order):
        held = {player: game.value([player]) for player in order}
        if game.value(order) == sum(held.values()):
            return held
        surplus = es.share(surplus_game(game), order, mechanism=rule).shares
        return {player: held[player] + surplus[player] for player in order}

    return shares


def results():
    games = {"players": 3, "max_value": 3, "class_": "superadditive"}
    axioms = "oir,i4ea,participation,ir"
    yield "MES alone has IR", False, always(mes, "ir", **games)
    yield (
        "Then MES has IR, STAY, PART and I4EA",
        True,
        always(stand_alone_first(mes), axioms, **games),
    )
    axioms += ",null"
    yield "NDMES has those and OD", True, always(stand_alone_first(ndmes), axioms, **games)
    yield "eULMES has those and OD", True, always(stand_alone_first(eulmes), axioms, **games)


if __name__ == "__main__":
    for claim, expected, computed in results():
        print(f"{claim}\n  expected: {expected}\n  computed: {computed}")
