"""A class of games, from its name or a user's function."""

from collections.abc import Callable

from earlyshare.errors import InputError, describe, name_of
from earlyshare.rationals import brief
from earlyshare.reading.files.fingerprints import fingerprint
from earlyshare.reading.files.python import load_function, names_function
from earlyshare.theory.games.classes import BUILTIN, GameClass
from earlyshare.theory.games.game import Game
from earlyshare.theory.mechanisms.custom import Anonymous

ClassLike = str | Callable[[Game], bool] | GameClass


def load_class(given: ClassLike | None) -> GameClass | None:
    """Load a class from its name or a function. None stands for all games."""
    if given is None or isinstance(given, GameClass):
        return given
    if isinstance(given, str) and given.strip().lower() in BUILTIN:
        return BUILTIN[given.strip().lower()]
    function = load_function(given) if isinstance(given, str) and names_function(given) else given
    if not callable(function):
        raise InputError(
            f"Unknown class {brief(given)}. Use {', '.join(BUILTIN)} or FILE.py:function, "
            "for a function that takes a game and returns True or False."
        )
    if isinstance(function, Anonymous):
        return _from_function(function.function, anonymous=True)
    return _from_function(function, anonymous=False)


def _from_function(function: Callable[[Game], object], anonymous: bool) -> GameClass:
    name = name_of(function)

    def contains(game: Game) -> bool:
        place = f"On {game!r}, the class {name}"
        try:
            answer = function(game)
        except (Exception, SystemExit) as error:
            raise InputError(f"{place} raised {describe(error)}. Correct the function.") from error
        # NumPy has a bool of its own.
        if type(answer).__name__ not in ("bool", "bool_"):
            raise InputError(f"{place} returned {brief(answer)}. Return True or False.")
        return bool(answer)

    return GameClass(name, contains, fingerprint(function), anonymous)
