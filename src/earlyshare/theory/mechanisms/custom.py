"""Mechanisms written as Python functions."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from earlyshare import limits
from earlyshare.errors import InputError, LimitError, describe, name_of
from earlyshare.rationals import Number, brief, digit_count, exact
from earlyshare.theory.games.game import Game, names, order_text, subgame
from earlyshare.theory.games.orders import Prefix, coalition_of
from earlyshare.theory.games.positional import positional_game, positional_key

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
    """Return the shares that a function returns when it sees the players' own names."""

    def shares(game: Game, prefix: Prefix) -> Shares:
        local = subgame(game, coalition_of(prefix))
        call = _Call(function, game, prefix, local, names(game, prefix))
        return check_shares(game, prefix, call.numbers(call.answer()))

    return shares


def positional_shares(function: UserFunction) -> GameRule:
    """Return the shares that a function returns when it sees the players renamed by position."""

    def shares(game: Game, prefix: Prefix) -> Shares:
        call = _positional_call(function, game, prefix)
        return check_shares(game, prefix, call.numbers(call.answer()))

    return _once_for_each_local_game(shares)


def split_gains(function: UserFunction) -> GameRule:
    """Return each player's gain at the last arrival, from a function that gives their parts."""

    def gains(game: Game, prefix: Prefix) -> Shares:
        call = _positional_call(function, game, prefix)
        parts = call.parts(call.answer())
        gain = 1 if game.v.zero_one else last_gain(game.v, prefix)
        return parts if gain == 1 else tuple([part * gain for part in parts])

    return _once_for_each_local_game(gains)


def _once_for_each_local_game(rule: GameRule) -> GameRule:
    """Cache by local game, so that even a function that draws lots is anonymous."""
    answers: dict[Hashable, Shares] = {}
    current: Game | None = None

    def remembered(game: Game, prefix: Prefix) -> Shares:
        nonlocal current
        if game is not current:
            if current is None or game.cost != current.cost or len(answers) > _REMEMBERED_ANSWERS:
                answers.clear()
            current = game
        try:
            key = positional_key(game.v, prefix)
        except LimitError:
            # Of so large a game, only single orders are ever asked about.
            return rule(game, prefix)
        if (answer := answers.get(key)) is None:
            answer = answers[key] = rule(game, prefix)
        return answer

    return remembered


def _plain_parts(answer: Any, order: tuple[str, ...]) -> Shares | None:
    """Return the parts by place, quickly, if the answer is a good dict or list of fractions."""
    if type(answer) in (list, tuple) and len(answer) == len(order):
        answer = dict(zip(order, answer, strict=True))
    if type(answer) is not dict or not {int, Fraction}.issuperset(map(type, answer.values())):
        return None
    division = _division(tuple([part.as_integer_ratio() for part in answer.values()]))
    if division is None:
        return None
    parts: dict[str, Number] = dict.fromkeys(order, 0)
    parts.update(zip(answer, division, strict=True))
    return tuple(parts.values()) if len(parts) == len(order) else None


@lru_cache(maxsize=_REMEMBERED_ANSWERS)
def _division(ratios: tuple[tuple[int, int], ...]) -> Shares | None:
    """Return the parts, or None unless they sum to 1. A split repeats the same few."""
    parts = tuple([_part(*ratio) for ratio in ratios])
    divides = sum(parts) == 1 and min(parts) >= 0
    return parts if divides and max(map(digit_count, parts)) <= limits.SHARE_DIGITS else None


@lru_cache(maxsize=_REMEMBERED_ANSWERS)
def _part(numerator: int, denominator: int) -> Number:
    """Return one object for all equal parts, which is far quicker to compare."""
    return numerator if denominator == 1 else Fraction(numerator, denominator)


class _Call(NamedTuple):
    """One call of a user's function. `local` and `order` are how it sees the prefix."""

    function: UserFunction
    game: Game
    prefix: Prefix
    local: Game
    order: tuple[str, ...]

    def answer(self) -> Any:
        try:
            return self.function(self.local, self.order)
        except (Exception, SystemExit) as error:
            raise self._error(f"raised {describe(error)}. Correct the function.") from error

    def numbers(self, answer: Any) -> Shares:
        """Return one exact number for each place."""
        if isinstance(answer, Mapping) and set(answer) <= set(self.order):
            answer = [answer.get(name, 0) for name in self.order]
        is_list = isinstance(answer, Sequence) and not isinstance(answer, str)
        if not is_list or len(answer) != len(self.order):
            raise self._error(
                f"returned {brief(answer)}. Return a dict from the players who have arrived to "
                "their shares, or a list of shares in arrival order."
            )
        try:
            return tuple([exact(share, limits.SHARE_DIGITS) for share in answer])
        except InputError as error:
            raise self._error(f"returned a bad share: {error}") from None

    def parts(self, answer: Any) -> Shares:
        if parts := _plain_parts(answer, self.order):
            return parts
        parts = self.numbers(answer)
        if min(parts) < 0 or sum(parts) != 1:
            raise self._error(
                f"returned the parts {', '.join(map(str, parts))}, which sum to {sum(parts)}. "
                "A split's parts must be non-negative and sum to 1."
            )
        return parts

    def _error(self, what: str) -> InputError:
        place = f"At order {order_text(self.game, self.prefix)}"
        if self.order != names(self.game, self.prefix):
            place += f" (renamed {'-'.join(self.order)})"
        return InputError(f"{place}, {name_of(self.function)} {what}")


def _positional_call(function: UserFunction, game: Game, prefix: Prefix) -> _Call:
    local = positional_game(game, prefix)
    return _Call(function, game, prefix, local, local.players)
