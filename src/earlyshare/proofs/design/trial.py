"""The trial of a formula on the games with one more player than it was fitted to.

To pass, it must satisfy the axioms. If it lost nothing before, it must still lose nothing.
Otherwise it must still be the best rule by its features, which is tested last, on all the games.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations
from typing import NamedTuple

from earlyshare.errors import LimitError, Undecided
from earlyshare.model.design.across import values_in_order
from earlyshare.model.design.best_rules import BestRules
from earlyshare.progress import track
from earlyshare.proofs.infeasibility import Conflict
from earlyshare.proofs.inspection import first_broken
from earlyshare.proofs.methods import BestValue, is_plainly_best
from earlyshare.theory.axioms.rows import Row
from earlyshare.theory.design.features import Entry
from earlyshare.theory.design.rule import Rule
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.orders import Prefix

from .problem import ListedGame, SolvedFamily

_MODELS = 10
"""A trial may look at as many shares as so many of the largest models have."""


class NoSplit(NamedTuple):
    """At this prefix, the formula's parts are undefined, negative, or do not sum to 1."""

    prefix: Prefix


class Beaten(NamedTuple):
    value: Fraction
    best: Fraction


Fault = NoSplit | Row | Beaten


class TrialOutcome(NamedTuple):
    """The games that the formula `passed` on, and those `skipped` for having no mechanism.

    A limit may have `stopped` the trial. A `fault` is in `game`, or else in the mean of them all.
    """

    passed: Sequence[Game] = ()
    skipped: Sequence[Game] = ()
    stopped: str | None = None
    fault: Fault | None = None
    game: Game | None = None


class FormulaTrial:
    def __init__(self, fitted: SolvedFamily, rule: Rule, lossless: bool) -> None:
        problem = self._problem = fitted.problem
        self._fitted, self._rule, self._lossless = fitted, rule, lossless
        self._players = problem.family.most + 1
        self._passed: list[Game] = []
        self._skipped: list[Game] = []
        self._size = 0
        self._is_split = cache(self._parts_sum_to_1)
        # A subgame's rows are among the game's own only in local scope, and under any names only
        # if no axiom can see them.
        inherited = problem.scope == "local" and all(x.anonymous for x in problem.axioms)
        self._infeasible = {
            values_in_order(game, order)
            for game in (fitted.infeasible if inherited else ())
            if game.v.size == problem.family.most
            for order in permutations(range(game.v.size))
        }

    def run(self) -> TrialOutcome:
        try:
            fault, game = self._first_fault()
        except (LimitError, Undecided) as error:
            return TrialOutcome(self._passed, self._skipped, stopped=str(error).rstrip("."))
        return TrialOutcome(self._passed, self._skipped, fault=fault, game=game)

    def _first_fault(self) -> tuple[Fault | None, Game | None]:
        games = self._larger_games()
        for game in track(f"Trial on {self._players} players", games, len(games)):
            if self._has_infeasible_subgame(game):
                self._skipped.append(game)
                continue
            self._admit(game)
            if (fault := self._no_split(game) or self._fault(game)) is None:
                self._passed.append(game)
            elif isinstance(self._problem.game_optimum(game), Conflict):
                self._skipped.append(game)
            else:
                return fault, game
        return (None if self._lossless else self._better_rule()), None

    def _larger_games(self) -> list[Game]:
        if self._fitted.across:
            raise Undecided("rows across games need the whole larger class")
        players = self._players
        try:
            family = replace(self._problem.family, fewest=players, most=players)
            return list(family.within(self._problem.budget))
        except LimitError:
            raise Undecided(f"the games with {players} players are too many to list") from None

    def _has_infeasible_subgame(self, game: Game) -> bool:
        self._problem.budget.seconds_left()
        others = combinations(range(self._players), self._players - 1)
        return any(values_in_order(game, players) in self._infeasible for players in others)

    def _admit(self, game: Game) -> None:
        self._size += self._problem.on(game).system.size(self._rule.form.prefixes(game))
        if self._size > _MODELS * self._problem.budget.max_size:
            raise Undecided("the rest need a larger --max-size")

    def _no_split(self, game: Game) -> NoSplit | None:
        form = self._rule.form
        for _, prefix in form.prefixes(game):
            divides = form.amount(game, prefix) > 0
            if divides and not self._is_split(tuple(form.features.at(game, prefix))):
                return NoSplit(prefix)
        return None

    def _parts_sum_to_1(self, entries: tuple[Entry, ...]) -> bool:
        parts = [part for entry in entries if (part := self._rule.part(entry)) is not None]
        return len(parts) == len(entries) and min(parts) >= 0 and sum(parts) == 1

    def _fault(self, game: Game) -> Row | Beaten | None:
        problem, mechanism = self._problem, self._rule.mechanism
        in_game = replace(problem.on(game), mechanism=mechanism)
        if self._lossless and is_plainly_best(in_game):
            return None
        at, rows = mechanism.shares_in(game), in_game.system.rows(self._rule.form.prefixes(game))
        row = first_broken(rows, at, problem.budget)
        if row or not self._lossless:
            return row
        optimum, value = problem.game_optimum(game), problem.goal(game).value(game, at)
        assert isinstance(optimum, BestValue), "the rule is itself a mechanism"
        if optimum.value is None:
            raise Undecided(f"{optimum.reason}, on {ListedGame.of(game)}")
        return None if value == optimum.value else Beaten(value, optimum.value)

    def _better_rule(self) -> Beaten | None:
        larger = map(self._problem.reduced, self._passed)
        model = self._fitted.model([*self._fitted.games, *larger])
        parts = {entry: self._rule.part(entry) or 0 for entry in model.entries}
        best = BestRules(model)
        value = best.mean(model.cost.at(model.point(parts)))
        return None if value == best.value else Beaten(value, best.value)
