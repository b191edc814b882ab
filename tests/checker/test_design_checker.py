"""The checker rejects a design's certificate once any step of it is forged."""

import copy
from functools import cache
from pathlib import Path

import pytest

import earlyshare as es
from earlyshare import checker
from earlyshare.checker.core.work import Work
from earlyshare.checker.design.design import check_design


def late(game, order, player):
    return player == order[-1]


@es.anonymous
@es.maximize
def newcomer(game, order, x):
    return es.least(x[order, order[-1]], x[order, order[0]])


@es.anonymous
@es.axiom
def first_of_three_as_of_two(game, order, x):
    if str(game) == "ABC":
        yield x[order, "A"] >= x.of(es.load_game("AB"))["AB", "A"]


DESIGNS = {
    "game": {"by": "game"},
    "total": {"by": "game", "divide": "total", "cost": True, "axioms": "sf,oir,i4ea"},
    "worst": {"by": "rank,critical", "objective": "ew", "worst": True, "axioms": "oir"},
    "score": {"by": "place,arrived", "objective": newcomer, "axioms": "oir"},
    "across": {"by": "game", "axioms": ["sf", "oir", first_of_three_as_of_two]},
    "formula": {"by": "rank,critical", "axioms": "sf,oir,formula:first >= arrived*last"},
    "sd": {"by": "rank"},
    "ew": {"by": "rank,critical", "objective": "ew"},
    "own": {"by": ["rank", "critical", late], "objective": "ew"},
    "conflict": {"by": "rank,place", "axioms": "null,participation", "objective": "ew"},
    "loose": {"by": "rank,critical", "objective": "ew", "axioms": "sf,oir"},
}


@cache
def genuine(name):
    return es.design(3, **DESIGNS[name]).certificate.data


def number_of(record, kind):
    return next(k for k, part in enumerate(record["parts"]) if part["claim"]["kind"] == kind)


def drop_a_game(record):
    k = number_of(record, "infeasible")
    del record["parts"][k], record["design"]["rows"][k]


def call_a_game_impossible(record):
    impossible = record["parts"][number_of(record, "infeasible")]
    record["parts"][0]["claim"], record["design"]["rows"][0] = impossible["claim"], []


def repeat_a_game(record):
    record["parts"].append(record["parts"][0])
    record["design"]["rows"].append([])


def cite_an_impossible_game(record):
    row = {"axiom": "efficiency", "order": ["A"], "players": [], "times": "1"}
    record["design"]["rows"][number_of(record, "infeasible")] = [row]


def cite_an_axiom_not_assumed(record):
    row = {"axiom": "ir", "order": ["A"], "players": ["A"], "times": "1"}
    record["design"]["rows"][0].append(row)


def drop_the_rows(record):
    record["design"]["rows"] = [[] for _ in record["parts"]]


def pay_the_first_alone(record):
    """RFC satisfies the axioms, and the value is its own."""
    for entry in record["design"]["rule"]:
        entry["part"] = "1" if entry["features"][0] == "1" else "0"
    record["design"] |= {"value": es.design(3, by="rank", objective="ew").to_json()["value"]}
    del record["design"]["loss"]


def pay_the_last_alone(record):
    for entry in record["design"]["rule"]:
        rank, critical = entry["features"]
        entry["part"] = str(int(rank == critical))


def ignore_the_null_player(record):
    """The first of two has twice the last's part, which is too little once three have arrived."""
    for entry in record["design"]["rule"]:
        if entry["features"] in (["1", "2"], ["2", "2"]):
            entry["part"] = f"{3 - int(entry['features'][0])}/3"


def cite_a_formula(name, order):
    row = {"axiom": f"formula:{name}", "order": list(order), "players": ["B"], "times": "1"}

    def forge(record):
        games = [part["game"] for part in record["parts"]]
        k = games.index({"players": ["A", "B", "C"], "winning": [["A", "B"]]})
        record["design"]["rows"][k].append(row)

    return forge


def mix_two_settings(record):
    record["parts"][0] = genuine("loose")["parts"][0]


def measure_the_loss_in_sd(record):
    record["parts"] = genuine("sd")["parts"]


def list_a_local_game_twice(record):
    listed = record["design"]["features"][-1]["listed"]
    listed.append(listed[0])


def pay_a_local_game_in_two_ways(spelling):
    def forge(record):
        for place, part in (("1", "1"), ("2", "0")):
            record["design"]["rule"].append({"features": [spelling, place], "part": part})

    return forge


def cite_a_step_row(record):
    row = {"axiom": "sf-step", "order": ["A"], "players": ["A"], "times": "1"}
    record["design"]["rows"][0].append(row)


def give_a_game_a_law(record):
    law = es.optimize("AB", arrivals="weighted:1,2").certificate.data
    record["parts"][3], record["design"]["rows"][3] = law, []


def halve_the_weights(record):
    record["design"]["below"][0]["weights"][0]["weight"] = "1/2"


def turn_one_objective_round(record):
    least = es.minimize(lambda game, order, x: x[order, "A"])
    record["parts"][0] = es.optimize("A", least, axioms="oir").certificate.data
    record["design"]["below"][0] = {}


def across(**keys):
    return lambda record: record["design"]["across"][0].update(keys)


def name_an_impossible_game(record):
    record["design"]["across"][0]["terms"][0][0] = len(record["parts"])


def change(**keys):
    return lambda record: record["design"].update(keys)


@pytest.mark.parametrize(
    ("name", "forge", "complaint"),
    [
        ("sd", change(value="1/5"), "value is not the rule's"),
        ("sd", change(loss="0"), "loss is wrong"),
        ("sd", change(objective="ew"), "value is not the rule's"),
        ("sd", change(kind="conflict"), "contradiction"),
        ("sd", change(features=["place"]), "the rule breaks sf"),
        ("sd", lambda record: record["design"]["rule"][0].update(part="1/2"), "do not sum to 1"),
        ("sd", change(features=["size"]), "feature is unknown"),
        ("sd", lambda record: record["design"]["rule"].pop(), "does not cover"),
        ("sd", lambda record: record["design"]["rule"][0].update(part="-1"), "between 0 and 1"),
        ("sd", lambda record: record["family"].update(players=[1, 4]), "missing"),
        ("sd", lambda record: record["family"].update({"class": "submodular"}), "not submodular"),
        ("sd", drop_a_game, "missing"),
        ("sd", repeat_a_game, "twice"),
        ("sd", call_a_game_impossible, "."),
        ("sd", cite_an_impossible_game, "has no mechanism"),
        ("sd", cite_an_axiom_not_assumed, "not assumed"),
        ("sd", drop_the_rows, "do not give the bound"),
        ("ew", drop_the_rows, "do not give the bound"),
        ("ew", pay_the_first_alone, "do not give the bound"),
        ("ew", pay_the_last_alone, "the rule breaks"),
        ("ew", mix_two_settings, "do not share their axioms"),
        ("ew", measure_the_loss_in_sd, "own optimum is not proved"),
        ("formula", ignore_the_null_player, "the rule breaks"),
        ("formula", cite_a_formula("first >= 9*last", "AB"), "not assumed"),
        ("formula", cite_a_formula("first >= arrived*last", "ABC"), "no instance"),
        ("own", list_a_local_game_twice, "twice"),
        ("own", lambda record: record["design"]["features"][-1]["listed"].pop(), "not listed"),
        ("game", pay_a_local_game_in_two_ways("binary:0,0,1"), "an entry twice"),
        ("game", pay_a_local_game_in_two_ways("binary:0,0/1,2/2"), "an entry twice"),
        ("game", change(features=["game"]), "without place"),
        ("game", change(divide="total"), "not assumed|does not cover"),
        ("game", change(divide="all"), "gain or the total"),
        ("game", give_a_game_a_law, "law|uniform|family"),
        ("total", change(divide="gain"), "the rule breaks"),
        ("total", cite_a_step_row, "not assumed"),
        ("total", drop_the_rows, "do not give the bound"),
        ("worst", change(worst=False), "value is not the rule's|do not give the bound|not proved"),
        ("worst", halve_the_weights, "do not sum to 1"),
        ("worst", drop_the_rows, "do not give the bound"),
        ("score", change(value="1"), "value is not the rule's"),
        ("score", lambda record: record["design"].pop("below"), "no tangent"),
        ("score", turn_one_objective_round, "large in one game and small in another"),
        ("across", change(across=[]), "do not give the bound"),
        ("across", across(rhs="1"), "the rule breaks"),
        ("across", across(sense=">"), "the rule breaks"),
        ("across", across(times="-1"), "wrong sign"),
        ("across", across(axiom="sf"), "not assumed"),
        ("across", name_an_impossible_game, "has no mechanism"),
        ("conflict", drop_the_rows, "contradiction"),
        ("conflict", change(features=["rank", "critical", "place"]), "contradiction"),
    ],
)
def test_forgeries(name, forge, complaint):
    record = copy.deepcopy(genuine(name))
    forge(record)
    with pytest.raises(checker.Rejected, match=complaint):
        checker.check(record)


@pytest.mark.parametrize(
    ("name", "said"),
    [
        # Only AB has an SD: at either order its newcomer pays all, so 1/2 over 4 games.
        ("total", "average of the games' mean SD is 1/8"),
        # Three games give their one critical player 1, and AB gives each of its two 1/2.
        ("worst", "average of the games' worst EW is 7/8"),
        ("across", "rows that compare games are assumptions"),
    ],
)
def test_stored_designs_still_verify(name, said):
    stored = Path(__file__).parents[1] / "stored" / "1.2" / f"certificate-design-{name}.json"
    assert said in checker.check_file(stored)


@pytest.mark.parametrize(
    ("name", "complaint"),
    [("with-a-game-twice", "twice"), ("by-game-without-place", "without place")],
)
def test_a_conflict_that_would_mislead_is_rejected(name, complaint):
    with pytest.raises(checker.Rejected, match=complaint):
        checker.check_file(Path(__file__).parents[1] / "data" / f"design-{name}.json")


@pytest.mark.parametrize("name", ["game", "place", "Game", "game, place"])
def test_a_listed_feature_cannot_stand_in_for_place(name):
    record = copy.deepcopy(genuine("own"))
    listed = record["design"]["features"][-1] | {"own": name}
    record["design"]["features"] = ["game", listed]
    with pytest.raises(checker.Rejected, match="without place"):
        checker.check(record)


def test_the_sentence_counts_the_solvable_games_that_are_left_out():
    @es.anonymous
    @es.axiom
    def no_three(game, order, x):
        if len(game.critical_players(order)) == 3:
            yield x[order, order[0]] >= 2

    claim = es.design(3, axioms=["sf", "oir", "i4ea", no_three]).certificate.claim
    assert "Solvable games without a mechanism: 1. The smallest is ABC, on 3 players." in claim


def test_a_feature_cannot_write_the_sentence():
    record = copy.deepcopy(genuine("own"))
    record["design"]["features"][-1]["own"] = "minimal"
    sentence = checker.check(record)
    assert 'by rank, critical, "minimal" and' in sentence
    assert 'The feature "minimal" is an assumption' in sentence


def test_the_check_is_paid_for():
    with pytest.raises(checker.Refused, match="too large"):
        check_design(genuine("sd"), Work(max_size=100))
