"""What a design is asked for, and how a rule compares with each game's own optimum."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from earlyshare.budget import Budget
from earlyshare.errors import LimitError, Undecided
from earlyshare.model.design.across import rows_across
from earlyshare.model.design.rule_model import ReducedGame, RuleModel
from earlyshare.model.goals import Goal, mean_goal, worst_goal
from earlyshare.model.solution import reduction_for
from earlyshare.model.system import AxiomSystem
from earlyshare.progress import track
from earlyshare.proofs.found_symmetry import with_found_symmetry
from earlyshare.proofs.infeasibility import Conflict
from earlyshare.proofs.methods import BestValue, optimize
from earlyshare.proofs.problem import Problem
from earlyshare.theory.axioms.from_paper import I4EA, OIR, SF
from earlyshare.theory.axioms.objective import Objective
from earlyshare.theory.axioms.rows import Axiom
from earlyshare.theory.design.rule import Form, Parts, Rule
from earlyshare.theory.formulas.formula import ENTRY
from earlyshare.theory.games.families import Family
from earlyshare.theory.games.game import Game

_MOST_GAMES = 20_000
_COUNTS = range(1, 41)


@dataclass(frozen=True)
class DesignProblem:
    """Which rule of this form is best, over the family's games that have a mechanism?"""

    family: Family
    form: Form
    axioms: tuple[Axiom, ...]
    scope: str
    objective: Objective
    worst: bool
    budget: Budget

    @property
    def is_builtin_mean(self) -> bool:
        return self.objective.builtin and not self.worst

    @property
    def axiom_labels(self) -> tuple[str, ...]:
        return tuple(axiom.label for axiom in self.axioms)

    def on(self, game: Game) -> Problem:
        """Return the same question about one game."""
        system = AxiomSystem(game, self.axioms, self.scope)
        return Problem(system, self.budget, objective=self.objective, worst=self.worst)

    def reduced(self, game: Game) -> ReducedGame:
        return ReducedGame(self.on(game).system, self.form, self.goal(game), self.budget)

    def game_optimum(self, game: Game) -> BestValue | Conflict:
        """Find the best of all mechanisms for one game, or bound it, or show that there is none."""
        try:
            optimum = optimize(self.on(game))
            if isinstance(optimum, BestValue) and optimum.certificate is None:
                raise Undecided(optimum.reason)
        except Undecided as error:
            raise Undecided(f"{error}, on {ListedGame.of(game)}") from None
        return optimum

    def goal(self, game: Game) -> Goal:
        prefixes = self.form.prefixes(game)
        if not self.objective.builtin:
            # A certificate lists a user's objective once, as the game's own optimum has it.
            with_symmetry = with_found_symmetry(self.on(game).system, self.budget)
            prefixes = reduction_for(with_symmetry, self.objective, ()).prefixes
        over_orders = worst_goal if self.worst else mean_goal
        return over_orders(self.objective, game, prefixes, self.budget)

    def as_mechanism(self, rule: Rule) -> str | None:
        """Return the rule as "formula:EXPRESSION", if that names the same mechanism."""
        formula, is_for_0_1_values = rule.formula, self.family.has_ew and rule.form.settled
        if not (formula and is_for_0_1_values and formula.variables <= set(ENTRY)):
            return None
        # Such a mechanism pays 0 to a player who is not needed, and 1 to a lone critical player.
        usual = {(0, m, k): 0 for k in _COUNTS for m in range(1, k + 1)}
        usual |= {(1, 1, k): 1 for k in _COUNTS if self._lone_player_occurs(k)}
        agrees = all(formula.at(dict(zip(ENTRY, x, strict=True))) == usual[x] for x in usual)
        return f"formula:{formula.text()}" if agrees else None

    def _lone_player_occurs(self, minimal: int) -> bool:
        """Return whether the axioms allow a lone critical player with this `minimal`."""
        slacks = {axiom.name: axiom.slack for axiom in self.axioms}
        limits_waiting = all(axiom.name in slacks for axiom in (SF, OIR, I4EA))
        return not limits_waiting or 1 - Fraction(1, minimal) <= slacks[I4EA.name]


class SolvedFamily:
    """The family, with each game solved alone. One rule must serve `games`, and meet `across`."""

    def __init__(self, problem: DesignProblem) -> None:
        listed = list(islice(problem.family.within(problem.budget), _MOST_GAMES + 1))
        if len(listed) > _MOST_GAMES:
            raise LimitError(
                f"The class has more than {_MOST_GAMES:,} games, the limit for a design. "
                "Ask for fewer players or smaller values, or give a --class."
            )
        problem.family.check_not_empty(len(listed))
        self.problem = problem
        self.answers = {x: problem.game_optimum(x) for x in track("Each game's optimum", listed)}
        self.optima = {game: x for game, x in self.answers.items() if isinstance(x, BestValue)}
        self.infeasible = [game for game in listed if game not in self.optima]
        self.games = list(map(problem.reduced, track("Rows of each game", list(self.optima))))
        self.across = rows_across([game.system for game in self.games], problem.budget)

    def model(self, games: Sequence[ReducedGame]) -> RuleModel:
        return RuleModel(games, self.across.rows, self.problem.budget)


@dataclass(frozen=True)
class ListedGame:
    """A game's notation does not show its null players, so they are listed too."""

    game: str
    players: tuple[str, ...]

    @classmethod
    def of(cls, game: Game) -> "ListedGame":
        return cls(str(game), game.players)

    def __str__(self) -> str:
        count = len(self.players)
        return f"{self.game} with {count} player{'s' * (count > 1)}"


@dataclass(frozen=True)
class GreatestLoss(ListedGame):
    """The game in which the rule's `value` lies furthest from the game's own `optimum`."""

    value: Fraction
    optimum: Fraction


@dataclass(frozen=True)
class Loss:
    """The mean loss lies between `least` and `most`, which differ if an optimum is inexact."""

    least: Fraction
    most: Fraction
    greatest: GreatestLoss | None

    @property
    def exact(self) -> Fraction | None:
        return self.least if self.least == self.most else None


def measure_loss(family: SolvedFamily, model: RuleModel, parts: Parts) -> Loss:
    """Compare a rule with the optima of the model's games. Of equal losses, name the first."""
    least = most = widest = Fraction(0)
    point, greatest = model.point(parts), None
    for reduced, cost in zip(model.games, model.costs, strict=True):
        game, goal, optimum = reduced.game, reduced.goal, family.optima[reduced.game]
        value = Fraction(goal.sign * cost.at(point))
        bound, reached = sorted([optimum.lower, optimum.upper], reverse=goal.maximize)
        surely_lost = max(goal.sign * (value - reached), Fraction(0))
        least, most = least + surely_lost, most + goal.sign * (value - bound)
        if surely_lost > widest:
            widest, greatest = surely_lost, GreatestLoss(str(game), game.players, value, reached)
    return Loss(least / len(model.games), most / len(model.games), greatest)
