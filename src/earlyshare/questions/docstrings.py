"""The parameters that many public functions take, each explained once for all of them."""

import inspect
import re
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar, get_args

from earlyshare.reading.games.loading import load_game

from .families import load_family
from .settings import Settings

F = TypeVar("F", bound=Callable[..., Any])

_LOADED = {
    name: parameter
    for loader in (load_family, Settings.load, load_game)
    for name, parameter in inspect.signature(loader).parameters.items()
}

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
    - "formula:3*last >= first": a comparison that is linear in the shares `part`, `first` and
      `last` of the critical players of a 0-1 game.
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

    - "evs", "rfc", "wvs:3,2,1" or "wvs:1/k": the mechanisms of Ge, Zhang and Zhao.
    - "equal": the critical players share equally.
    - "formula:1/critical": a critical player's part, in `rank`, `critical` and `minimal`.
    - "marginal": each player keeps what she adds on arrival.
    - "shapley": the Shapley value among those who have arrived.
    - a `ShareTable`, or the path of a saved one.
    - your own: `function(game, order)`, or "FILE.py:function". It gets the game among those who
      have arrived, and returns their shares. Under `@split` it reaches far larger games.""",
    "max_players": """
max_players : int, default 4
    Up to 6, and fewer with a greater `max_value`.""",
    "max_value": """
max_value : int, default 1
    Coalitions are worth whole numbers from 0 to this. A family has at most 200,000 games: values
    up to 2 on 5 players, 4 on 4, or 12 on 3.""",
    "class_": """
class_ : str or function, optional
    Only the games that are "solvable", "submodular", "supermodular", "subadditive" or
    "superadditive", or for which `function(game)` or "FILE.py:function" is true. This is the flag
    --class.""",
    "labelled": """
labelled : bool, default False
    Try every labelling of each game, as weights in `arrivals` imply: up to 5 players. Otherwise one
    is tried, which covers the rest only if each function of yours is `@anonymous`.""",
    "where": """
where : str, optional
    Linear conditions on the unknowns, as in "0 < a <= 1, 2*t >= a". Each is at least 0.""",
    "solver": """
solver : {"highs", "pulp", "cvxpy"}, default "highs"
    "pulp" puts every LP through PuLP, and "cvxpy" every LP and QP through CVXPY. The default is
    the fastest. A solver only suggests: fractions decide.""",
    "time_limit": """
time_limit : float, optional
    The seconds after which the answer is "undecided".""",
    "max_size": """
max_size : int, default 400000
    The largest model to build or check, counted in shares. A larger one raises `LimitError`.""",
    "certificate": """
certificate : path, optional
    Save the proof there, for `verify`. It is also the result's `certificate`.""",
}


def documented(function: F) -> F:
    """Write out each docstring line such as `{game}`, and each keyword behind a function's `**`.

    The line `{options}` stands for those of the keywords that the docstring leaves unexplained.
    """
    text, signature = function.__doc__ or "", inspect.signature(function)
    own = [p for p in signature.parameters.values() if p.kind != p.VAR_KEYWORD]
    shared = _shared_keywords(signature)
    unexplained = [p.name for p in shared if f" {p.name} : " not in text]

    def explanation(line: re.Match[str]) -> str:
        names = unexplained if line["name"] == "options" else [line["name"]]
        entries = [_PARAMETERS[name].strip() for name in names if name in _PARAMETERS]
        if of_the_game := [name for name in names if name not in _PARAMETERS]:
            entries.append(f"{', '.join(of_the_game)} : optional\n    As in `load_game`.")
        return textwrap.indent("\n".join(entries), line["indent"])

    function.__doc__ = re.sub(r"(?m)^(?P<indent> *)\{(?P<name>\w+)\}$", explanation, text)
    function.__dict__["__signature__"] = signature.replace(parameters=[*own, *shared])
    return function


def _shared_keywords(signature: inspect.Signature) -> list[inspect.Parameter]:
    """Each as the function that loads it declares it, with its default."""
    *_, last = signature.parameters.values()
    if last.kind != last.VAR_KEYWORD:
        return []
    (keywords,) = get_args(last.annotation)
    return [p for p in _LOADED.values() if p.name in keywords.__annotations__]
