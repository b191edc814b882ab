"""Input that could pass for another game, and errors that must name the true cause."""

from fractions import Fraction as F

import pandas as pd
import pytest
from files_for_tests import read, workbook

from earlyshare import InputError, load_game

pytestmark = pytest.mark.filterwarnings("ignore::earlyshare.EarlyshareWarning")

ROWS = "0,1\n1,2\n2,2\n0|1,4\n0|2,5\n1|2,4\n0|1|2,9\n"
OF_ROWS = {"0": F(17, 6), "1": F(17, 6), "2": F(10, 3)}
COOKS = '{cook},1\n{waiter},2\n"{cook, waiter}",7\n'


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("{1,2}|{1,3}|{2,3}|N", "12|13|23"),
        ("{1,2}, {1,3}, {2,3}, N", "12|13|23"),
        ("(A,B)|(B,C)", "AB|BC"),
        ("(A,B), (B,C)", "AB|BC"),
        ("[(1, 2), (2, 3)]", "12|23"),
        ("[1,2]|[2,3]", "12|23"),
        ("[[1, 2], [2, 3]]", "12|23"),
        ("(A&B)|(B&C)", "AB|BC"),
        ("(AB)|(BC)", "AB|BC"),
        ("{A,B}|C", "AB|C"),
        ("{N,S}|{S,E}|N", "N|ES"),
        ("12|N", "N|12"),
        ("(9: 5,4,3,1)", "[9; 5,4,3,1]"),
        ("<9; 5, 4, 3, 1>", "[9; 5,4,3,1]"),
        ("9: 5 4 3 1", "[9; 5,4,3,1]"),
        ("(2: 1,1,1) & (4: 3,2,1)", "[2; 1,1,1] & [4; 3,2,1]"),
        ("lex:{0,0,0,1,1,0,1}", "AB|AC"),
        ("airport:{3, 5}", "airport:3,5"),
    ],
)
def test_any_brackets_will_do(text, same):
    assert load_game(text) == load_game(same)


@pytest.mark.parametrize(
    "source",
    [
        "{1,2}|{1,3",
        "(A&B|C)&D",
        "A,B)|(B,C",
        {"values": {"A": 1, "{A,B": 7}},
        {"winning": ["(A,B"]},
    ],
    ids=str,
)
def test_half_a_bracket_is_refused(source):
    with pytest.raises(InputError, match="half a bracket"):
        load_game(source)


def test_a_name_that_was_given_whole_may_have_half_a_bracket():
    assert "half a bracket" in read("Red (left,2\nBlue,1\n", quota=2).notes[0]
    assert load_game("a) Ann & b) Bob").notes == ()
    assert load_game(":) & Bob", players=[":)", "Bob"]).players == (":)", "Bob")


@pytest.mark.parametrize("monotone", [False, True])
@pytest.mark.parametrize("label", ["EMPTY_SET", "{no one}", "VOID", "baseline"])
def test_the_empty_coalition_may_have_any_label(label, monotone):
    game = read(f"coalition,value\n{label},0.0\n{ROWS}", monotone=monotone)
    assert game.shapley() == OF_ROWS
    assert "empty coalition" in game.notes[0]
    assert read("{no cook},0\n" + COOKS, monotone=monotone).shapley() == {"cook": 3, "waiter": 4}


def test_a_player_in_just_one_row():
    for row in "0|1|two,9\n", "two,1\n", "3,0\n":
        with pytest.raises(InputError, match=r"Line 8: '(two|3)' stands in just one row") as error:
            read(ROWS + row)
        assert "--monotone" not in str(error.value)
    game = read("3,0\n" + ROWS, monotone=True)
    assert game.shapley() == OF_ROWS | {"3": 0}
    assert "just one row" in game.notes[0]


@pytest.mark.parametrize("prefix", ["s", "S", "v_", "coal"])
def test_a_prefix_of_every_coalition_is_no_player(prefix):
    rows = zip(["", "0", "1", "2", "01", "02", "12", "012"], [0, 1, 2, 3, 4, 5, 6, 9], strict=True)
    values = {prefix + label: value for label, value in rows}
    table = "set,value\n" + "".join(f"{label},{value}\n" for label, value in values.items())
    assert read(table).shapley() == load_game(values).shapley() == {"0": 2, "1": 3, "2": 4}


def test_what_only_looks_like_a_prefix_stays():
    assert load_game({"values": {"XA": 1, "XB": 1, "XAB": 3}}, monotone=True).value("XA") == 1
    assert read("P1,3\nP2,2\nP12,1\n", quota=4).players == ("P1", "P2", "P12")


def test_the_number_of_players_is_no_coalition():
    values = {"0": 2, "1": 1, "0,1": 5, "2": 0, "0,2": 3, "1,2": 4, "0,1,2": 10}
    lines = "".join(f"{label}: {value}.0\n" for label, value in values.items())
    games = [read('"n": 3\n' + lines), load_game({"n": 3, "values": values})]
    games += [load_game({key: 3} | values) for key in ("n", "N", "num_players")]
    for game in games:
        assert game.shapley() == {"0": F(23, 6), "1": F(23, 6), "2": F(7, 3)}
    assert load_game({"A": 0, "B": 1, "n": 2, "A+B": 2}).value("AB") == 2
    assert load_game({"values": {"A": 0, "B": 1, "n": 2}}).value("AB") == 2
    with pytest.raises(InputError, match="n is 4, but the game has 3"):
        load_game({"n": 4, "values": values})


def test_dividends_are_offered_where_values_fall():
    table = 'mix,sales\nMail,30\nRadio,20\nSearch,50\n"Mail,Radio",6\n"Mail,Search",10\n'
    table += '"Mail,Radio,Search",3\n'
    with pytest.raises(InputError, match="--dividends") as error:
        read(table)
    assert "--monotone" not in str(error.value)
    assert read(table, dividends=True).shapley() == {"Mail": 39, "Radio": 24, "Search": 56}


@pytest.mark.parametrize(
    ("source", "offered"),
    [
        ("lex:1,2,3,4,5,6,5.9", True),
        ("lex:0,0,0,1,1,0,0", True),
        ("lex:-0.01,2,3", True),
        ({"values": {"AB": 1, "AC": 2}}, True),
        ("lex:1,2,3,4,5,6,1", False),
        ("lex:-1,2,3", False),
        ({"values": {"A": 1, "B": 2}}, False),
    ],
    ids=str,
)
def test_monotone_is_offered_for_noise_and_for_gaps(source, offered):
    with pytest.raises(InputError) as error:
        load_game(source)
    assert ("--monotone" in str(error.value)) == offered


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        ("12\n6,4\n3,2,1\n", {"quota": 12}, "only numbers, but not equally many"),
        ("coalition,value\n,1.5\n,0\n,2\n", {}, "column 'coalition' is empty"),
        ("coalition,value\nA,1\n,2\nAB,3\n", {}, "Line 3: The value 2 has no coalition"),
        ("coalition,value\na,0.30\nb,-0.06\na|b,0.24\n", {}, "value -0.06, and"),
        ("coalition,value\na,0.30\nb,0\na|b,1/5\n", {}, "value 0.30, but .* only 1/5"),
        ("coalition;value\na;30%\nb;0%\na|b;12,5%\n", {}, "value 30%, but .* only 12,5%"),
        ("coalition,value\nA,0.5\nA,0.25\n", {}, "value 0.25, but 0.5 on"),
        ("Ann,-0.50\nBob,2\n", {"quota": 1}, "weight -0.50"),
        ("Ann,0.5\nBob,0.25\n", {"quota": "0.80"}, "quota 0.80: the weights add up to 0.75"),
    ],
)
def test_errors_name_the_cause_and_quote_numbers_as_typed(table, options, cause):
    with pytest.raises(InputError, match=cause):
        read(table, **options)


def test_a_first_weight_that_equals_the_quota_is_noted():
    assert "If it is the quota" in read("12\n6\n5\n3\n", quota=12).notes[-1]


@pytest.mark.parametrize(
    ("pattern", "value"),
    [("0_%", 70), ("0*%", 70), ("0_);-0%", 70), ('0"%"', F(7, 10)), ("0\\%", F(7, 10)), ("0%", 70)],
)
def test_only_a_percent_sign_that_is_shown_counts(pattern, value):
    def with_format(book):
        for row in book.worksheets[0]["B"]:
            row.number_format = pattern

    data = workbook(with_format, S=[["coalition", "value"], ["A", 10], ["B", 20], ["AB", 70]])
    assert read(data, "game.xlsx").value("AB") == value


def test_the_keys_0_1_2_are_labels_if_the_players_have_those_names():
    seats = pd.Series({0: 4, 1: 3, 2: 2})
    for source in seats, seats.to_frame(), {"weights": seats}:
        assert load_game(source, quota=6, players=[2, 1, 0]).shapley()["0"] == F(2, 3)
    assert load_game({"airport": seats}, players=[2, 1, 0]).value([0]) == 4


@pytest.mark.parametrize("empty", [{}, {(): 0}])
def test_padded_tuples_keep_their_whole_numbers(empty):
    values = pd.Series({(1,): 1, (2,): 2, (1, 2): 7} | empty)
    for source in values, {"lex": values}:
        assert load_game(source, monotone=True).shapley() == {"1": 3, "2": 4}


@pytest.mark.parametrize("key", ["lex", "binary"])
def test_a_vector_with_coalitions_for_labels_is_read_by_them(key):
    assert load_game({key: pd.Series({"B": 2, "A": 1, "AB": 7})}).value("A") == 1
    numbered = pd.Series([1] * 15, index=range(1, 16))
    assert load_game({key: numbered}) == load_game("A|B|C|D")


def test_letters_that_run_together_need_not_each_stand_alone():
    game = load_game({"b": 1, "c": 1, "ab": 3, "bc": 2, "all": 4}, monotone=True)
    assert (sorted(game.players), game.value("ab"), game.value("abc")) == (["a", "b", "c"], 3, 4)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ('"Mail,Radio",6\n"Radio,Mail",6', "listed on line 4 too"),
        ("Mail > Radio,6", "'>' would be a player"),
        ('"Mail,Radio",6\nTotal,119', "is not a coalition. Give --skip"),
    ],
)
def test_a_list_of_dividends_hides_no_slip(rows, message):
    with open("dividends.csv", "w") as file:
        file.write(f"coalition,value\nMail,30\nRadio,20\n{rows}\n")
    with pytest.raises(InputError, match=message):
        load_game("dividends.csv", dividends=True)


@pytest.mark.parametrize("brackets", ["<>", "⟨⟩", "«»"])
def test_half_of_any_bracket_is_no_part_of_a_name(brackets):
    with pytest.raises(InputError, match="half a bracket"):
        load_game("{0}A,B{1}|{0}B,C{1}".format(*brackets))


def test_less_than_may_begin_a_name():
    assert load_game("<18&Adults | Adults&>65").players == ("<18", "Adults", ">65")
