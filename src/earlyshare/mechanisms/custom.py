"""Mechanisms written as Python functions."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .. import limits
from ..errors import InputError
from ..files.python import describe, name_of
from ..games.game import Game, names, order_text, subgame
from ..games.orders import Prefix, coalition_of
from ..games.positional import positional_game, positional_key
from ..rationals import brief, exact
from .rules import Shares, last_gain
from .table import check_shares

UserFunction = Callable[[Game, tuple[str, ...]], Any]
GameRule = Callable[[Game, Prefix], Shares]

_REMEMBERED_ANSWERS = 50_000


@dataclass(frozen=True)
class Anonymous:
    """A plain function under `@anonymous`: it is handed only games renamed by position."""

    function: Callable[..., Any]

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)


class Split(Anonymous):
    """A function under `@split`."""


def split(function: UserFunction) -> Split:
    """Make a mechanism from a function that divides the gain at the last arrival.

    Each player keeps her parts of all the gains so far. The function is called only when the
    newcomer adds value, and sees the players renamed A, B, C in their order of arrival. So the
    mechanism treats players alike by construction, and reaches games as large as EVS does.

    Parameters
    ----------
    function : callable
        `function(game, order)` gets the game among those who have arrived. It returns their
        parts of the gain: a dict, in which those left out get 0, or a list in arrival order.
        The parts are exact, not negative, and sum to 1.

    Returns
    -------
    mechanism
        Pass it wherever a mechanism is asked for. Calling it calls the function.

    Examples
    --------
    >>> import earlyshare as es
    >>> from fractions import Fraction
    >>> @es.split
    ... def equally(game, order):
    ...     critical = game.critical_players(order)
    ...     return {player: Fraction(1, len(critical)) for player in critical}
    >>> es.certify("ABCDEFGHIJKL", mechanism=equally).verdict
    'certified'
    >>> es.certify("ABC|ABD", mechanism=equally).violation.text
    'B gains 1/6 by waiting: C-A-B-D pays 1/3, C-A-D-B pays 1/2'
    """
    if isinstance(function, Anonymous):
        return Split(function.function)
    if not callable(function):
        raise InputError(f"{brief(function)} is not a function. Put @split above def name(...).")
    return Split(function)


def named_shares(function: UserFunction) -> GameRule:
    """The shares that a function returns when it sees the players' own names."""

    def shares(game: Game, prefix: Prefix) -> Shares:
        local, order = subgame(game, coalition_of(prefix)), names(game, prefix)
        return check_shares(game, prefix, _ask(function, local, order, game, prefix))

    return shares


def positional_shares(function: UserFunction) -> GameRule:
    """The shares that a function returns when it sees the players renamed by position."""

    def shares(game: Game, prefix: Prefix) -> Shares:
        local = positional_game(game, prefix)
        return check_shares(game, prefix, _ask(function, local, local.players, game, prefix))

    return _once_for_each_local_game(shares)


def split_gains(function: UserFunction) -> GameRule:
    """What each player gains at the last arrival, given a function that returns their parts."""

    def gains(game: Game, prefix: Prefix) -> Shares:
        local = positional_game(game, prefix)
        found = _ask(function, local, local.players, game, prefix)
        if min(found) < 0 or sum(found) != 1:
            raise InputError(
                f"{_place(function, game, prefix)} returned the parts {', '.join(map(str, found))}"
                f", which sum to {sum(found)}. A split's parts must be non-negative and sum to 1."
            )
        gain = last_gain(game.v, prefix)
        return found if gain == 1 else tuple([part * gain for part in found])

    return _once_for_each_local_game(gains)


def _once_for_each_local_game(rule: GameRule) -> GameRule:
    """Even a function that draws lots then pays two orders with the same local game alike."""
    answers: dict[Hashable, Shares] = {}
    current: Game | None = None

    def remembered(game: Game, prefix: Prefix) -> Shares:
        nonlocal current
        if game is not current:
            if current is None or game.cost != current.cost or len(answers) > _REMEMBERED_ANSWERS:
                answers.clear()
            current = game
        key = positional_key(game.v, prefix)
        if (answer := answers.get(key)) is None:
            answer = answers[key] = rule(game, prefix)
        return answer

    return remembered


def _ask(
    function: UserFunction, local: Game, order: tuple[str, ...], game: Game, prefix: Prefix
) -> Shares:
    """One exact number for each place. `local` and `order` are how the function sees the prefix."""
    try:
        answer = function(local, order)
    except (Exception, SystemExit) as error:
        place = _place(function, game, prefix)
        raise InputError(f"{place} raised {describe(error)}. Correct the function.") from error
    if isinstance(answer, Mapping) and set(answer) <= set(order):
        answer = [answer.get(name, 0) for name in order]
    if isinstance(answer, str) or not isinstance(answer, Sequence) or len(answer) != len(order):
        raise InputError(
            f"{_place(function, game, prefix)} returned {brief(answer)}. Return a dict from the "
            f"players {', '.join(order)} to their shares, or a list of shares in arrival order."
        )
    try:
        return tuple(exact(share, limits.SHARE_DIGITS) for share in answer)
    except InputError as error:
        place = _place(function, game, prefix)
        raise InputError(f"{place} returned a bad share: {error}") from None


def _place(function: UserFunction, game: Game, prefix: Prefix) -> str:
    return f"At order {order_text(game, prefix)}, {name_of(function)}"
