"""The options that choose a family of games, loaded in one place.

A new option is a key of `FamilyOptions` and a parameter of `load_family`. With its words in
docstrings.py and its flag in cli/options.py, it then reaches every command on a family.
"""

from collections.abc import Mapping
from operator import index
from typing import Any, TypedDict

from earlyshare.errors import InputError
from earlyshare.rationals import brief
from earlyshare.reading.arrivals import load_law
from earlyshare.reading.classes import ClassLike, load_class
from earlyshare.theory.games.arrivals import UNIFORM
from earlyshare.theory.games.classes import SOLVABLE
from earlyshare.theory.games.families import Family

from .settings import Solving


class FamilyOptions(TypedDict, total=False):
    """The keywords of every function that goes through a family of games."""

    max_value: int
    cost: bool
    class_: ClassLike | None
    labelled: bool
    arrivals: str | None


class SolvingAFamily(Solving, FamilyOptions, total=False):
    pass


def split_family(options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the keywords for `load_family`, and the others."""
    chosen = {name: x for name, x in options.items() if name in FamilyOptions.__annotations__}
    return chosen, {name: x for name, x in options.items() if name not in chosen}


def load_family(
    fewest: int,
    most: int,
    *,
    max_value: int = 1,
    cost: bool = False,
    class_: ClassLike | None = None,
    labelled: bool = False,
    arrivals: str | None = None,
    blocks: bool = False,
) -> Family:
    """Return the family of games on `fewest` to `most` players that the keywords describe."""
    fewest, most = (whole_number("The number of players", count) for count in (fewest, most))
    max_value = whole_number("max_value", max_value)
    cost, blocks = _flag("cost", cost), _flag("blocks", blocks)
    has_weights = isinstance(arrivals, str) and ":" in arrivals
    if has_weights and fewest < most and str(arrivals).count(",") + 1 != most:
        raise InputError(
            f"--arrivals needs a weight for each of up to {most} players; a smaller game takes "
            f"the first ones. Give {most} weights, or change --max-players."
        )
    law = UNIFORM if arrivals is None else load_law(arrivals, most)
    # Weights tell the players apart, so with them every labelling is tried.
    labelled = _flag("labelled", labelled) or has_weights
    game_class = load_class(class_)
    if cost and game_class is SOLVABLE:
        raise InputError("Only games of value are called solvable. Leave out --class or --cost.")
    return Family(fewest, most, max_value, cost, game_class, labelled, law, blocks)


def family_fields(family: Family) -> dict[str, Any]:
    """Return the attributes by which a result says which family it is about."""
    return {
        "max_value": family.max_value,
        "cost": family.cost,
        "game_class": family.game_class.name if family.game_class else None,
        "labelled": family.labelled,
        "one_labelling": family.one_labelling,
        "arrivals": str(family.law),
    }


def whole_number(name: str, given: Any) -> int:
    """Return an option as an int, or raise an InputError that names it."""
    if isinstance(given, bool) or not hasattr(type(given), "__index__"):
        raise InputError(f"{name} must be a whole number, such as 3, and not {brief(given)}.")
    return index(given)


def _flag(name: str, given: object) -> bool:
    if not any(given == truth for truth in (True, False, None)):
        raise InputError(f"{name} must be True or False, and not {brief(given)}.")
    return bool(given)
