"""A mechanism for 0-1 games, extended to general values or costs layer by layer."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from earlyshare.errors import InputError
from earlyshare.rationals import Number, brief
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.orders import Prefix, coalition_of

from .custom import Anonymous, GameRule, UserFunction
from .mechanism import Mechanism, from_gains
from .rules import Shares


@dataclass(frozen=True)
class ByLayers:
    """A function under `@by_layers`: it is handed only 0-1 games."""

    function: UserFunction

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)


def by_layers(function: UserFunction) -> ByLayers:
    """Make a mechanism for general values or costs from one for 0-1 games.

    A monotone game with the values 0 = t0 < t1 < ... is the sum of its layers: the 0-1 games in
    which a coalition is worth 1 if its value is at least tk, each with the weight tk - t(k-1).
    The function shares each layer, and a player gets the weighted sum. EVS is extended in the
    same way. What holds in every layer of sf, oir and i4ea then holds in the game.

    Parameters
    ----------
    function : callable
        A mechanism for 0-1 games, of values or of costs: a plain `function(game, order)`, or one
        under `@split` or `@anonymous`. Those may stand above `@by_layers` or below it.

    Returns
    -------
    mechanism
        Pass it wherever a mechanism is asked for. Calling it calls the function.

    Examples
    --------
    >>> import earlyshare as es
    >>> @es.by_layers
    ... @es.split
    ... def first_critical(game, order):
    ...     return {game.critical_players(order)[0]: 1}
    >>> shares = es.share("lex:1,2,7", order="A,B", mechanism=first_critical).shares
    >>> print(shares["A"], shares["B"])
    6 1
    """
    if not callable(function):
        raise InputError(
            f"{brief(function)} is not a function. Put @by_layers above def name(...)."
        )
    return ByLayers(function)


def without_layers(given: UserFunction) -> tuple[UserFunction, bool]:
    """Return a function with its other decorators only, and whether `@by_layers` was among them."""
    if isinstance(given, ByLayers):
        return without_layers(given.function)[0], True
    if isinstance(given, Anonymous) and isinstance(given.function, ByLayers):
        inner, _ = without_layers(given.function)
        if not isinstance(inner, Anonymous):
            return type(given)(inner), True
        # A split is anonymous too, so of the two decorators it is the one to keep.
        return (inner if type(given) is Anonymous else type(given)(inner.function)), True
    return given, False


def layered(mechanism: Mechanism) -> Mechanism:
    """Extend a mechanism to general games. It stays anonymous, or a split, if it was."""
    fingerprint = f"by layers {mechanism.fingerprint}"
    if mechanism.gains:
        split = from_gains(mechanism.name, _summed(mechanism.gains, _value_before_last_arrival))
        return replace(mechanism, rule=split.rule, gains=split.gains, fingerprint=fingerprint)
    rule = _summed(mechanism.rule, lambda game, prefix: 0)
    return replace(mechanism, rule=rule, fingerprint=fingerprint)


def _value_before_last_arrival(game: Game, prefix: Prefix) -> Number:
    return game.v[coalition_of(prefix[:-1])]


def _summed(rule: GameRule, lowest: Callable[[Game, Prefix], Number]) -> GameRule:
    """Return the rule's weighted sum over the layers above `lowest` that a prefix has won."""
    current: Game | None = None
    layer_games: dict[int, Game] = {}

    def over_layers(game: Game, prefix: Prefix) -> Shares:
        nonlocal current
        v = game.v
        if v.zero_one:
            return rule(game, prefix)
        if game is not current:
            current = game
            layer_games.clear()
        totals: list[Number] = [0] * len(prefix)
        for weight, layer in v.layers_between(lowest(game, prefix), v[coalition_of(prefix)]):
            if id(layer) not in layer_games:
                layer_games[id(layer)] = Game(game.players, layer.under(v.law), game.cost)
            for k, share in enumerate(rule(layer_games[id(layer)], prefix)):
                totals[k] += weight * share
        return tuple(totals)

    return over_layers
