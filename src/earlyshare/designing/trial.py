"""The trial of a formula on the games with one more player than it was fitted to."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, permutations
from typing import Literal

from ..errors import LimitError, Undecided
from ..explore.certify import decide
from ..games.families import Family
from ..games.game import Game, order_text
from ..games.orders import Prefix, subsets
from ..progress import track
from ..proofs.best_by_blocks import blocks_apply
from ..proofs.broken_rows import first_broken, violation
from ..rationals import Number
from ..results.wording import number, objective_text
from .question import ListedGame, Question
from .rule import Rule
from .rule_model import Contribution, RuleModel, rule_prefixes

_MODELS = 10
"""A trial may look at as many shares as so many of the largest models have."""


@dataclass(frozen=True)
class Trial:
    """The formula passed on `games` games of `players` players before it failed or was stopped.

    To pass, it must satisfy the axioms. If it lost nothing before, it must still lose nothing.
    Otherwise it must still be the best rule by its features, which is tested last, on all games.
    `text` says why it failed or was stopped.
    """

    status: Literal["passed", "failed", "stopped"]
    players: int
    games: int
    first_failure: ListedGame | None = None
    text: str | None = None


class Trying:
    """`fitted` are the games that the rule was designed on, and `impossible` those left out."""

    def __init__(
        self,
        question: Question,
        rule: Rule,
        fitted: Sequence[Contribution],
        impossible: Sequence[Game],
        lossless: bool,
    ) -> None:
        self._question, self._rule, self._lossless = question, rule, lossless
        self._players = question.family.most + 1
        self._contributions = list(fitted)
        self._passed, self._size = 0, 0
        # A subgame's rows are among the game's own only in local scope, and under any names only
        # if no axiom can see them.
        inherited = question.scope == "local" and all(x.anonymous for x in question.axioms)
        self._impossible = {
            _values(game, order)
            for game in (impossible if inherited else ())
            if game.v.size == question.family.most
            for order in permutations(range(game.v.size))
        }

    def run(self) -> Trial:
        try:
            return self._try_every_game()
        except (LimitError, Undecided) as error:
            return Trial("stopped", self._players, self._passed, text=str(error))

    def _try_every_game(self) -> Trial:
        games = self._larger_games()
        for game in track(f"Trial on {self._players} players", games, len(games)):
            if self._has_impossible_subgame(game):
                continue
            flaw = self._flaw(game)
            if flaw and self._question.own_optimum(game).status == "infeasible":
                continue
            if failure := flaw or self._loss(game):
                return Trial("failed", self._players, self._passed, ListedGame.of(game), failure)
            self._passed += 1
        if not self._lossless and (failure := self._better_rule()):
            return Trial("failed", self._players, self._passed, text=failure)
        return Trial("passed", self._players, self._passed)

    def _larger_games(self) -> list[Game]:
        old, players = self._question.family, self._players
        try:
            return list(Family(players, players, old.max_value, old.cost, old.game_class))
        except LimitError:
            raise Undecided(f"the games with {players} players are too many to list") from None

    def _has_impossible_subgame(self, game: Game) -> bool:
        self._question.budget.seconds_left()
        others = combinations(range(self._players), self._players - 1)
        return any(_values(game, players) in self._impossible for players in others)

    def _flaw(self, game: Game) -> str | None:
        """Why the rule is no mechanism for the game, or breaks an axiom there."""
        system, budget = self._question.system(game), self._question.budget
        prefixes = rule_prefixes(system)
        self._size += system.size(prefixes)
        if self._size > _MODELS * budget.max_size:
            raise Undecided("the rest need a larger --max-size")
        for _, prefix in prefixes:
            if fault := _fault(self._rule.parts(game, prefix)):
                return f"at {order_text(game, prefix)} {fault}"
        at = self._rule.mechanism.shares_in(game)
        if row := first_broken(system.rows(prefixes), at, budget):
            broken = violation(game, row, at)
            return f"it breaks {broken.axiom}, as {broken.text}"
        return None

    def _loss(self, game: Game) -> str | None:
        """What the rule loses on the game, if it has lost nothing so far."""
        question = self._question
        if not self._lossless:
            self._contributions.append(question.contribution(game))
            return None
        system, mechanism = question.system(game), self._rule.mechanism
        if blocks_apply(system, mechanism) and decide(system, mechanism, question.budget)._holds():
            return None
        own, value = question.own_optimum(game), question.value(self._rule, game)
        if own.value is None:
            raise Undecided(f"{own.reason}, on {ListedGame.of(game)}")
        if own.value == value:
            return None
        what = objective_text(question.objective, None)
        return f"its {what} is {number(value)}, where a mechanism can have {number(own.value)}"

    def _better_rule(self) -> str | None:
        question = self._question
        model = RuleModel(self._contributions, question.budget)
        parts = {entry: self._rule.part(entry) or 0 for entry in model.entries}
        cost, least = model.cost.at(model.point(parts)), model.solver.optimum(model.cost).value
        if cost == least:
            return None
        value, best = (number(question.signed(x)) for x in (cost, least))
        return (
            f"it satisfies the axioms, but its {objective_text(question.objective, None)} over "
            f"all the games is {value}, where another rule has {best}"
        )


def _values(game: Game, players: Prefix) -> tuple[Number, ...]:
    return tuple(map(game.v.__getitem__, subsets(players)))


def _fault(parts: Sequence[Number | None]) -> str | None:
    """Why these are not a division of the whole gain."""
    given = [part for part in parts if part is not None]
    if len(given) < len(parts):
        return "it divides by zero"
    if min(given) < 0 or sum(given) != 1:
        return f"the parts are {', '.join(map(str, given))}, which is no split of the gain"
    return None
