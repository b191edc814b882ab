"""The parameters that many public functions take, each explained once for all of them."""

import inspect
import re
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar, get_args

F = TypeVar("F", bound=Callable[..., Any])

_PARAMETERS = {
    "game": """
game : Game, str, path, dict or function
    Anything that `load_game` takes: notation such as "ABC|ABD" or "[3; 2,1,1]", a file, or the
    name of a bundled game.""",
    "axioms": """
axioms : str or list, default "sf,oir,i4ea,mos"
    What a mechanism must satisfy, as a list or separated by commas. Shares are never negative
    and always sum to the value so far, so "none" asks for that alone.

    - sf: on average over the orders, each player gets her Shapley value.
    - oir: no arrival takes a share back.
    - i4ea: no player gains by arriving later.
    - mos: of two symmetric players, the earlier gets at least as much.
    - anonymity: shares depend on the game and on places in the order, not on names.
    - null: a player who never adds value gets nothing.
    - ir: each player gets at least what she is worth alone.
    - participation: a newcomer who adds value gets something at once.
    - your own: a function under `@axiom`, or "FILE.py:function".

    A slack after a tilde, as in "i4ea~1/2", lets the axiom fail by at most that much.""",
    "scope": """
scope : {"local", "grand"}, default "local"
    Where the axioms hold. "local" imposes them on every set of players who may have arrived,
    since a mechanism cannot know whether more will come. "grand" imposes them only once all
    have arrived, which asks less. In both, oir holds at every arrival.""",
    "mechanism": """
mechanism : str, path, ShareTable or function, default "evs"
    The rule that pays the players.

    - "evs", "rfc" or "wvs:3,2,1": the mechanisms of Ge, Zhang and Zhao.
    - "equal": the critical players share equally.
    - "marginal": each player keeps what she adds on arrival.
    - "shapley": the Shapley value among those who have arrived.
    - a `ShareTable`, or the path of a saved one.
    - your own: `function(game, order)`, or "FILE.py:function". It gets the game among those who
      have arrived, and returns their shares. Under `@split` it reaches far larger games.""",
    "max_players": """
max_players : int, default 4
    Up to 6, or up to 4 if `max_value` is more than 1.""",
    "max_value": """
max_value : int, default 1
    Coalitions are worth whole numbers from 0 to this, which is at most 4.""",
    "class_": """
class_ : str or function, optional
    Only the games that are "submodular", "supermodular", "subadditive" or "superadditive", or
    for which `function(game)` or "FILE.py:function" is true. This is the flag --class.""",
    "solver": """
solver : {"highs", "pulp"}, default "highs"
    Call HiGHS directly, or through PuLP. A solver only suggests: fractions decide.""",
    "time_limit": """
time_limit : float, optional
    The seconds after which the answer is "undecided".""",
    "max_size": """
max_size : int, default 400000
    The largest model to build or check, counted in shares. A larger one raises `LimitError`.""",
    "certificate": """
certificate : path, optional
    Save the proof there, for `verify`. It is also the result's `certificate`.""",
    "reading": """
players, quota, cost, encoding, columns, sheet, monotone : optional
    How to read the game, as in `load_game`.""",
}


def documented(function: F) -> F:
    """Write out each docstring line such as `{axioms}`, and each keyword behind `**reading`."""

    def explanation(line: re.Match[str]) -> str:
        return textwrap.indent(_PARAMETERS[line["name"]].strip(), line["indent"])

    placeholder = r"(?m)^(?P<indent> *)\{(?P<name>\w+)\}$"
    function.__doc__ = re.sub(placeholder, explanation, function.__doc__ or "")
    function.__dict__["__signature__"] = _with_named_keywords(inspect.signature(function))
    return function


def _with_named_keywords(signature: inspect.Signature) -> inspect.Signature:
    parameters = dict(signature.parameters)
    if reading := parameters.pop("reading", None):
        (keywords,) = get_args(reading.annotation)
        for name, kind in keywords.__annotations__.items():
            default = False if kind is bool else None
            keyword = inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default)
            parameters.setdefault(name, keyword)
    return signature.replace(parameters=list(parameters.values()))
