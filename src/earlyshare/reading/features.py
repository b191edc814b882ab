"""The form of a rule, from the names of its features or the functions that define them."""

import keyword
from collections.abc import Callable, Iterable
from typing import Any

from earlyshare.errors import InputError, name_of
from earlyshare.rationals import brief
from earlyshare.theory.design.features import BUILTIN, Feature, Features
from earlyshare.theory.design.rule import Form
from earlyshare.theory.games.game import Game

from .files.python import load_function, names_function

FeatureFunction = Callable[[Game, tuple[str, ...], str], Any]
FeaturesLike = str | Iterable[str | FeatureFunction]

DEFAULT_FEATURES = "rank,critical,minimal"

# A feature's name is a column of the table, and a variable in the rule's file.
_RESERVED = {
    *(*BUILTIN, "share", "free"),
    *("rule", "part", "order", "player", "needed", "whole", "features", "PARTS"),
    *("split", "Fraction", "Path", "run_path", "len", "str"),
    *keyword.kwlist,
}


def load_form(by: FeaturesLike, divide: str) -> Form:
    """Return the form of the rules that divide the "gain" or the "total" by these features."""
    if divide not in ("gain", "total"):
        raise InputError(f"A rule cannot divide {brief(divide)}. Use gain or total.")
    if isinstance(by, str):
        by = by.split(",")
    elif callable(by):
        by = [by]
    features = Features(tuple(map(_load_feature, by)))
    if not features.names:
        raise InputError(f"A rule needs at least one feature. Try {DEFAULT_FEATURES}.")
    if len(set(features.names)) < len(features.names):
        raise InputError("A feature is given twice. Give each once, under its own name.")
    return Form(features, divide)


def _load_feature(given: str | FeatureFunction) -> Feature:
    text = given.strip() if isinstance(given, str) else ""
    if text.lower() in BUILTIN:
        return BUILTIN[text.lower()]
    function = load_function(text) if names_function(text) else given
    if not callable(function):
        raise InputError(
            f"Unknown feature {brief(given)}. Use {', '.join(BUILTIN)} or FILE.py:function, for "
            "a function that takes a game, an order and a player, and returns a number."
        )
    stem, _, defined_as = text.rpartition(".py:")
    name = defined_as or name_of(function)
    if not (name.isascii() and name.isidentifier()) or name in _RESERVED:
        raise InputError(
            f"A feature cannot be named {brief(name)}. Define it with def, under another name."
        )
    return Feature(name, function, path=stem + ".py" if stem else None)
