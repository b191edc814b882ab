"""A mechanism in use: the shares so far, arrival by arrival."""

import re
from fractions import Fraction as F
from itertools import permutations

import definitions as d
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from earlyshare import load_game, share


def test_a_prefix_on_the_command_line(cli):
    early = cli("share", "ABC|ABD", "--order", "C,A", "--json")
    assert (early["shares"], early["critical_players"]) == ({"C": "0", "A": "0"}, [])
    assert early["steps"] == [
        {"player": "C", "adds": "0", "value": "0", "shares": {"C": "0"}},
        {"player": "A", "adds": "0", "value": "0", "shares": {"C": "0", "A": "0"}},
    ]
    assert "nothing to share yet" in cli("share", "ABC|ABD", "--order", "C,A")
    assert "so far are C 1/3, A 1/3, B 1/3" in cli("share", "ABC|ABD", "--order", "C,A,B")


@settings(max_examples=30)
@given(d.games(4, general=True), st.randoms(use_true_random=False))
def test_each_step_is_the_mechanism_on_those_who_have_come(v, random):
    order = random.sample(sorted(d.everyone(v)), len(d.everyone(v)))
    layered = share(d.notation(v), order).steps
    for k, step in enumerate(share(d.notation(v), order, mechanism="shapley").steps, 1):
        arrived = frozenset(order[:k])
        assert step.shares == {i: d.shapley(v, arrived, i) for i in arrived}
        assert (step.value, step.adds) == (v[arrived], v[arrived] - v[arrived - {step.player}])
        assert str(prefix := share(d.notation(v), order[:k]))
        assert (prefix.steps, sum(prefix.shares.values())) == (layered[:k], F(v[arrived]))


@pytest.mark.filterwarnings("ignore:The game is not solvable")
@pytest.mark.parametrize("game", ["AB|AC", "ABC|ABD", "AB|ACD", "AB|BC|CD", "[3; 2,1,1,1]"])
def test_waiting_is_said_not_to_help_only_where_it_does_not(game):
    for order in permutations(load_game(game).players):
        paid = share(game, order)
        if len(paid.critical_players) < 2:
            continue
        marginal = paid.marginal_player
        others = [name for name in order if name != marginal]
        places = range(order.index(marginal), len(order))
        best = max(
            share(game, [*others[:k], marginal, *others[k:]]).shares[marginal] for k in places
        )
        helps = best > paid.shares[marginal]
        assert ("waiting cannot help" in str(paid)) != helps
        assert ("But by waiting" in str(paid)) == helps
        if helps:
            assert "cannot help" not in str(share(game, order[: order.index(marginal) + 1]))


def test_many_values_are_listed_by_info_and_not_in_the_heading(cli):
    heading = cli("share", "airport:1,2,3,4", "--mechanism", "marginal").splitlines()[0]
    assert heading.startswith("Cost game: 4 players, who together cost 4")
    assert re.search(r"\{B, C\} +3\n", cli("info", "airport:1,2,3,4"))
