"""The options that choose a family of games, and how many of its games have a mechanism.

A new option is a key of `FamilyOptions` and a parameter of `load_family`. With its words in
docstrings.py and its flag in cli/options.py, it then reaches every command on a family.
"""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from operator import index
from typing import Any, TypedDict

from earlyshare.errors import EarlyshareWarning, InputError
from earlyshare.rationals import brief
from earlyshare.reading.arrivals import load_law
from earlyshare.reading.axioms import BUILTIN
from earlyshare.reading.classes import ClassLike, load_class
from earlyshare.theory.axioms.rows import Axiom
from earlyshare.theory.games.arrivals import UNIFORM
from earlyshare.theory.games.classes import SOLVABLE
from earlyshare.theory.games.enumeration import is_solvable
from earlyshare.theory.games.families import Family
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.prefixes import PrefixSet

from .settings import Settings, Solving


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


def whole_number(name: str, given: Any) -> int:
    """Return an option as an int, or raise an InputError that names it."""
    if isinstance(given, bool) or not hasattr(type(given), "__index__"):
        raise InputError(f"{name} must be a whole number, such as 3, and not {brief(given)}.")
    return index(given)


def _flag(name: str, given: object) -> bool:
    if not any(given == truth for truth in (True, False, None)):
        raise InputError(f"{name} must be True or False, and not {brief(given)}.")
    return bool(given)


@dataclass(frozen=True)
class Coverage:
    """How many games of a family have a mechanism, and so were really put to the test.

    Attributes
    ----------
    games, with_mechanism : int
        How many were tried, and on how many some mechanism satisfies the axioms.
    solvable : int or None
        How many of those tried are solvable. None for costs.
    left_out : int
        How many solvable games have no mechanism under the axioms.
    smallest_left_out, player_count : str and int, or None
        The smallest of those, and its number of players, null players included.
    """

    games: int
    with_mechanism: int
    solvable: int | None
    left_out: int
    smallest_left_out: str | None
    player_count: int | None


def coverage(with_mechanism: Sequence[Game], without: Sequence[Game]) -> Coverage:
    """Count a family's games, given those that have a mechanism and those that have none."""
    games = [*with_mechanism, *without]
    are_costs = any(game.cost for game in games)
    left_out = [] if are_costs else list(filter(is_solvable, without))
    smallest = min(left_out, key=_size, default=None)
    return Coverage(
        games=len(games),
        with_mechanism=len(with_mechanism),
        solvable=None if are_costs else len(left_out) + sum(map(is_solvable, with_mechanism)),
        left_out=len(left_out),
        smallest_left_out=None if smallest is None else str(smallest),
        player_count=None if smallest is None else smallest.v.size,
    )


def _size(game: Game) -> tuple[int, int, int, str]:
    """Order games by their players, then by those who are not null, then by their notation."""
    return game.v.size, -len(game.null_players()), len(str(game)), str(game)


def coverage_text(counts: Coverage) -> str:
    """Return the clause for a headline, such as "51 of 208 games have a mechanism"."""
    some, games = counts.with_mechanism, plural(counts.games, "game")
    if not some:
        return "no game has a mechanism, so nothing was tested"
    have = f"{some:,} of {games} {'has' if some == 1 else 'have'} a mechanism"
    if counts.left_out:
        return f"{have}, and the axioms leave out {plural(counts.left_out, 'solvable game')}"
    are_the_solvable = counts.solvable == some < counts.games
    return f"{have}, exactly the solvable ones" if are_the_solvable else have


def left_out_text(counts: Coverage | None) -> str | None:
    """Return the sentence that names the smallest solvable game without a mechanism, if any."""
    if not counts or not counts.left_out:
        return None
    game = f"{counts.smallest_left_out}, on {plural(counts.player_count or 0, 'player')}"
    return f"Solvable games without a mechanism: {counts.left_out:,}. The smallest is {game}."


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def warn_of_empty_axioms(
    axioms: Iterable[Axiom], games: Sequence[Game], settings: Settings
) -> None:
    """Warn of each user-defined axiom that yields no constraint on any of the games."""
    for axiom in axioms:
        if games and axiom.name not in BUILTIN and not _has_a_row(axiom, games, settings):
            warnings.warn(
                f"The axiom {axiom.name} gave no row on any game, so it asks nothing. "
                "Check the conditions under which it yields one.",
                EarlyshareWarning,
                stacklevel=3,
            )


def _has_a_row(axiom: Axiom, games: Sequence[Game], settings: Settings) -> bool:
    for game in games:
        orders = PrefixSet(game.v, game.v.symmetry(game.v.everyone))
        if next(axiom.instances(game, settings.on(game).prefixes_for(axiom, orders)), None):
            return True
    return False
