"""Mechanisms for 0-1 games, extended to general ones by layers."""

from itertools import permutations

import definitions as d
import pytest

import earlyshare as es


def first_critical(game, order):
    return {game.critical_players(order)[0]: 1} if game.value(order) else {}


@pytest.mark.parametrize(
    "decorate",
    [
        es.by_layers,
        lambda f: es.by_layers(es.split(f)),
        lambda f: es.split(es.by_layers(f)),
        lambda f: es.anonymous(es.by_layers(f)),
        lambda f: es.by_layers(es.anonymous(f)),
    ],
)
def test_by_layers_extends_a_rule_as_the_built_in_ones_are(decorate):
    game, mechanism = es.load_game("lex:1,0,2,3,5/2,4,7"), decorate(first_critical)
    for order in permutations(game.players):
        shares = es.share(game, order=order, mechanism=mechanism).shares
        assert shares == es.share(game, order=order, mechanism="rfc").shares


@pytest.mark.parametrize("arrivals", ["uniform", "weighted:1,2,3"])
def test_by_layers_takes_costs_and_laws(arrivals):
    @es.by_layers
    def marginal_player_pays(game, order):
        assert game.cost and set(d.values(game).values()) == {0, 1}
        return {next(i for k, i in enumerate(order, 1) if game.value(order[:k])): 1}

    game = es.load_game("lex:1,2,2,3,2,4,5", cost=True, arrivals=arrivals)
    result, built_in = (es.audit(game, mechanism=m) for m in (marginal_player_pays, "marginal"))
    assert (result.slack, result.expected_sd) == (built_in.slack, built_in.expected_sd)


def test_evs_on_costs_points_to_the_example():
    with pytest.raises(es.InputError, match=r"cost_games\.py"):
        es.certify("lex:1,1,2", cost=True)
