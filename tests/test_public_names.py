"""What `help()` shows, and that each command is a function."""

import inspect
import re

import pytest

import earlyshare as es
from earlyshare.cli.main import main

FUNCTIONS = [name for name in es.__all__ if inspect.isfunction(getattr(es, name))]
SHARED = {"axioms": "no arrival takes a share back", "scope": "cannot know whether more will come"}


@pytest.mark.parametrize("command", main.commands)
def test_every_flag_is_a_keyword(command):
    flags = {flag.name for flag in main.commands[command].params} - {"json", "latex"}
    assert flags <= set(inspect.signature(getattr(es, command)).parameters)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_docstring_explains_each_parameter_the_result_and_an_example(name):
    function = getattr(es, name)
    text = inspect.getdoc(function)
    explained = re.findall(r"\w+", " ".join(re.findall(r"^(\S[^:\n]*) :", text, re.M)))
    assert set(inspect.signature(function).parameters) <= set(explained)
    assert re.search(r"^(Returns|Yields)\n-+\n.*^Examples\n-+\n.*>>> ", text, re.M | re.S)
    assert not re.search(r"^\{\w+\}$", text, re.M)


@pytest.mark.parametrize("name", ["certify", "optimize", "relax", "census", "design"])
def test_help_explains_the_shared_parameters(name):
    text = " ".join(inspect.getdoc(getattr(es, name)).split())
    assert all(words in text for words in SHARED.values())


def test_a_games_flags_are_keywords_of_its_questions():
    """As costs, AB|AC has the least mean SD 1/3, by an independent program."""
    assert str(es.optimize("AB|AC", cost=True).value) == "1/3"
    assert es.audit("ABC", players=4).game.null_players() == ("D",)
