"""The options that questions share, loaded in one place into one value.

A new one is a key below and a parameter of `Settings.load`. With its words in docstrings.py and its
flag in cli/options.py, it then reaches every function and command that takes these keys.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypedDict

from earlyshare import limits
from earlyshare.budget import Budget
from earlyshare.errors import InputError, LimitError, warn
from earlyshare.model.system import SCOPES, AxiomSystem
from earlyshare.proofs.problem import Problem
from earlyshare.reading.axioms import BUILTIN, DEFAULT, AxiomsLike, load_axioms
from earlyshare.reading.games.loading import GameLike, Reading, load_game
from earlyshare.reading.objectives import load_objective
from earlyshare.theory.axioms.objective import Objective, ObjectiveLike
from earlyshare.theory.axioms.rows import Axiom
from earlyshare.theory.games.game import Game, has_ew
from earlyshare.writing.wording import shown


class Modelling(TypedDict, total=False):
    """The keywords of every function that builds a model."""

    axioms: AxiomsLike | None
    scope: str
    max_size: int


class Solving(Modelling, total=False):
    """The keywords of every function that also solves one."""

    solver: str
    time_limit: float | None


class ModellingAGame(Modelling, Reading, total=False):
    pass


class SolvingAGame(Solving, Reading, total=False):
    pass


@dataclass(frozen=True)
class Settings:
    """What a question assumes, what it aims at, and what it may use. Its clock is running."""

    axioms: tuple[Axiom, ...]
    scope: str
    objective: Objective | None
    budget: Budget

    @classmethod
    def load(
        cls,
        objective: ObjectiveLike | None = None,
        *,
        axioms: AxiomsLike | None = DEFAULT,
        scope: str = "local",
        solver: str = "highs",
        time_limit: float | None = None,
        max_size: int = limits.MODEL_SIZE,
    ) -> "Settings":
        budget = Budget(solver, time_limit, max_size)
        if scope not in SCOPES:
            raise InputError(f"Unknown scope {scope!r}. Use local or grand.")
        return cls(
            axioms=load_axioms(DEFAULT if axioms is None else axioms),
            scope=scope,
            objective=None if objective is None else load_objective(objective),
            budget=budget,
        )

    @property
    def axiom_labels(self) -> tuple[str, ...]:
        return tuple(axiom.label for axiom in self.axioms)

    def on(self, game: Game) -> AxiomSystem:
        """Impose the axioms on one game."""
        self.check_objective(has_ew(game))
        return AxiomSystem(game, self.axioms, self.scope)

    def problem(self, game: Game, **particulars: Any) -> Problem:
        """Return the problem on one game. The particulars are further fields of `Problem`."""
        return Problem(self.on(game), self.budget, objective=self.objective, **particulars)

    def check_objective(self, games_have_ew: bool) -> None:
        if self.objective and self.objective.zero_one_only and not games_have_ew:
            name = shown(self.objective.name)
            raise InputError(f"{name} is defined only for 0-1 games of value. Use --objective sd.")


def load_problem(
    game: GameLike, options: Mapping[str, Any], objective: ObjectiveLike | None = None
) -> Problem:
    """Load the problem that the keywords of a public function state."""
    reading, rest = split_reading(options)
    loaded = load_game(game, **reading)
    problem = Settings.load(objective, **rest).problem(loaded)
    warn_of_empty_axioms(problem.system.axioms, [loaded], problem.system.scope, problem.budget)
    return problem


def warn_of_empty_axioms(
    axioms: Iterable[Axiom], games: Sequence[Game], scope: str, budget: Budget
) -> None:
    """Warn of each of a user's axioms that has no row on the games: a slip often leaves none."""
    where = "this game" if len(games) == 1 else "any game"
    for axiom in (axiom for axiom in axioms if games and axiom.name not in BUILTIN):
        systems = (AxiomSystem(game, (axiom,), scope) for game in games)
        with suppress(LimitError):
            if not any(system.has_a_row(axiom, budget) for system in systems):
                warn(
                    f"The axiom {axiom.name} gave no row on {where}, so it asks nothing. "
                    "Check the conditions under which it yields one."
                )


def split_reading(options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Separate the keywords for `load_game` from the others."""
    reading = {name: x for name, x in options.items() if name in Reading.__annotations__}
    return reading, {name: x for name, x in options.items() if name not in reading}
