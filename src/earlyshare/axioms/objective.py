"""Objectives written as Python functions."""

from dataclasses import dataclass
from typing import Any

from ..files.python import name_of
from ..games.game import Game
from ..games.orders import Prefix
from .custom import Formula, call_formula
from .linear import Linear, Unknowns, linear


@dataclass(frozen=True)
class Objective:
    """A linear objective. Make one with the `maximize` or `minimize` decorator."""

    function: Formula
    maximize: bool

    @property
    def name(self) -> str:
        return name_of(self.function)

    def at(self, game: Game, order: Prefix) -> Linear:
        def score(*arguments: Any) -> Linear:
            return linear(self.function(*arguments))

        return call_formula(self.name, score, game, game, order, Unknowns(game, game.v.everyone))


def maximize(function: Formula) -> Objective:
    """Turn `function(game, order, x)`, a linear score of one full order, into an objective."""
    return Objective(function, maximize=True)


def minimize(function: Formula) -> Objective:
    """Like `maximize`, for a score that should be small."""
    return Objective(function, maximize=False)
