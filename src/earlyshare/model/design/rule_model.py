"""The program whose variables are a rule's parts (Lemmas 11 and 19).

A rule is a reduction: it writes each share as a sum of amounts times parts. Reduced so, the rows
and goals of many games speak of the same few variables, and fit in one program.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from earlyshare.budget import Budget
from earlyshare.model.costs import convex_cost
from earlyshare.model.goals import Goal
from earlyshare.model.model import reduced_rows
from earlyshare.model.system import AxiomSystem
from earlyshare.rationals import Number, collected
from earlyshare.solvers.convex_cost import Convex, Greatest, Square, weighted_sum
from earlyshare.solvers.exact.solver import Solver
from earlyshare.solvers.program import Constraint, Cost, Point, Program, Vector, dot
from earlyshare.theory.axioms.linear import Expression, Nonlinear
from earlyshare.theory.axioms.rows import FLOOR, Row, Sense, Variable
from earlyshare.theory.design.features import Entry, in_reading_order
from earlyshare.theory.design.rule import Form, Parts
from earlyshare.theory.games.critical import critical_positions, first_winning
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.orders import Prefix

from .across import RowAcross

Column = Entry | frozenset[Entry]
"""An entry stands for its part, and a set of entries for the least of theirs, which is an EW."""

Sum = tuple[tuple[Column, Number], ...]


class RuleReduction:
    """Writes the shares of one game as sums of a rule's parts."""

    def __init__(self, form: Form, game: Game) -> None:
        self._form, self._game = form, game
        self._shares: dict[Prefix, list[Sum]] = {(): []}

    def __call__(self, share: Variable) -> Sum:
        prefix, position = share
        if position != FLOOR:
            return self._held(prefix)[position]
        game = self._game
        divided_at = first_winning(game.v, prefix) if self._form.settled else prefix
        entries = self._form.features.at(game, divided_at)
        return ((frozenset(entries[k] for k in critical_positions(game.v, prefix)), 1),)

    def total(self, terms: Iterable[tuple[Variable, Number]]) -> dict[Column, Number]:
        return collected((x, a * amount) for share, a in terms for x, amount in self(share))

    def _held(self, prefix: Prefix) -> list[Sum]:
        """Return each player's share: what she keeps, and her part of the new amount."""
        if prefix not in self._shares:
            form = self._form
            held: list[Sum] = [*self._held(prefix[:-1]), ()] if form.settled else [()] * len(prefix)
            if amount := form.amount(self._game, prefix):
                entries = form.features.at(self._game, prefix)
                held = [(*kept, (x, amount)) for kept, x in zip(held, entries, strict=True)]
            self._shares[prefix] = held
        return self._shares[prefix]


class RuleRow(NamedTuple):
    """`terms sense rhs` in a rule's parts, from the row `source` of one or more `games`."""

    terms: dict[Column, Number]
    sense: Sense
    rhs: Number
    games: set[Game]
    source: Row | RowAcross


class ReducedGame:
    """One game's rows in a rule's parts, and its goal."""

    def __init__(self, system: AxiomSystem, form: Form, goal: Goal, budget: Budget) -> None:
        self.system, self.game, self.goal = system, system.game, goal
        self.reduction = RuleReduction(form, self.game)
        prefixes = form.prefixes(self.game)
        budget.admit(system.size(prefixes))
        rows = chain(system.rows(prefixes), goal.rows(self.game))
        self.rows = [
            RuleRow(terms, row.sense, row.rhs, {self.game}, row)
            for row, terms in reduced_rows(rows, lambda x: self.reduction.total(x.terms), budget)
        ]


class RuleModel:
    """A program whose constraint r is `rows[r]`, in the parts of `entries` and then any EWs.

    Of the rows across games, it takes those that name none but its own games.
    """

    def __init__(
        self, games: Sequence[ReducedGame], across: Sequence[RowAcross], budget: Budget
    ) -> None:
        self.games, self.budget = games, budget
        rows = chain(*(game.rows for game in games), self._reduce(across))
        self.rows = [row for row, _ in reduced_rows(rows, lambda x: x.terms, budget)]
        columns = dict.fromkeys(column for row in self.rows for column in row.terms)
        self.entries = in_reading_order(x for x in columns if isinstance(x, tuple))
        self._floors = [x for x in columns if isinstance(x, frozenset)]
        self._columns = {x: j for j, x in enumerate([*self.entries, *self._floors])}
        constraints = [Constraint(self.vector(x.terms), x.sense, x.rhs) for x in self.rows]
        self.program = Program([1] * len(columns), constraints)
        self.solver = Solver(self.program, budget)

    @cached_property
    def costs(self) -> list[Convex]:
        """Each game's goal, as a cost to be made small."""
        return [convex_cost(_Pricing(self, x), _with_square_terms(x.goal)) for x in self.games]

    @cached_property
    def cost(self) -> Convex:
        """The sum of the games' costs. Many shares are the same sum of parts, and squared once."""
        terms = [term for cost in self.costs for term in cost.terms]
        weights: dict[tuple[tuple[tuple[int, Number], ...], Number], Number] = {}
        for times, of in (term for term in terms if isinstance(term, Square)):
            key = (tuple(of.linear.items()), of.constant)
            weights[key] = weights.get(key, 0) + times
        separable = [(1, cost.separable) for cost in self.costs]
        squares = []
        for (linear, constant), times in weights.items():
            if len(linear) > 1 or constant:
                squares.append(Square(times, Cost(dict(linear), {}, constant)))
            else:
                separable.append((1, Cost(squares={j: times * a * a for j, a in linear})))
        greatests = [term for term in terms if isinstance(term, Greatest)]
        return Convex(weighted_sum(separable), (*greatests, *squares))

    def parts(self, point: Point) -> Parts:
        return dict(zip(self.entries, point, strict=False))

    def point(self, parts: Parts) -> Point:
        """Return the parts, followed by the EWs that go with them."""
        floors = [min(parts[entry] for entry in floor) for floor in self._floors]
        return [parts[entry] for entry in self.entries] + floors

    def is_feasible(self, point: Point) -> bool:
        """Return whether the point meets every row, and the strict ones strictly."""
        strict = (self.program.constraints[r] for r in self.program.strict)
        return self.program.allows(point) and all(dot(x.terms, point) > x.rhs for x in strict)

    def vector(self, terms: dict[Column, Number]) -> Vector:
        return dict(sorted([(self._columns[column], a) for column, a in terms.items()]))

    def _reduce(self, across: Sequence[RowAcross]) -> Iterator[RuleRow]:
        reductions = {x.game: x.reduction for x in self.games} if across else {}
        for row in across:
            if row.games <= reductions.keys():
                terms = collected(
                    (column, a * amount)
                    for game, share, a in row.terms
                    for column, amount in reductions[game](share)
                )
                yield RuleRow(terms, row.sense, row.rhs, row.games, row)


class _Pricing(NamedTuple):
    """Gives the linear part of one game's goal as a cost on the model's columns."""

    model: RuleModel
    game: ReducedGame

    def cost(self, goal: Goal) -> Cost:
        self.model.budget.seconds_left()
        terms = self.game.reduction.total((x, goal.sign * a) for x, a in goal.linear.items())
        return Cost(self.model.vector(terms), {}, goal.sign * goal.constant)


def _with_square_terms(goal: Goal) -> Goal:
    """Write the squares as nonlinear terms, since a share is a sum of several variables."""
    squares = [Nonlinear("square", (Expression({x: 1}),), a) for x, a in goal.squares.items()]
    cases = list(map(_with_square_terms, goal.cases))
    return replace(goal, squares={}, nonlinear=[*goal.nonlinear, *squares], cases=cases)
