"""Axioms on a game with unknowns, and their model, in which each unknown is one more column.

A point or an inequality is a vector whose first entry goes with the constant 1 and whose others go
with the unknowns. docs/mathematics/regions.md has the lemmas.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import chain, permutations
from random import Random
from typing import Any

from earlyshare.budget import Budget
from earlyshare.errors import InputError
from earlyshare.progress import track
from earlyshare.rationals import Number
from earlyshare.solvers.exact.double_description import Cone, Whole, inner, primitive, unit_vectors
from earlyshare.solvers.exact.projection import Permutation, permuted
from earlyshare.solvers.program import Point, quotient
from earlyshare.theory.axioms.formula import ParametricAxiom
from earlyshare.theory.axioms.paper_objectives import EW
from earlyshare.theory.axioms.rows import Row, Terms, Variable
from earlyshare.theory.formulas.unknowns import Linear
from earlyshare.theory.games.classes import GameClass
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.orders import Prefix, coalition_of, members, subsets
from earlyshare.theory.games.parametric import ParametricGame
from earlyshare.theory.games.valuations import tabulated
from earlyshare.theory.mechanisms.table import ShareTable

from .goals import mean_goal
from .model import Model
from .reduction import Reduction
from .system import AxiomSystem

Values = Mapping[str, Number]

REACHED = "e"
"""The unknown that stands for a mean EW that can be reached."""

REACHES_EW = "mean-ew"
"""The name of the constraint which says that the mean EW is at least that."""

_RENAMED_CLASSES = 6


@dataclass(frozen=True)
class ParametricSystem:
    """Axioms, each with its slack, on a game. Values, slacks and formulas may hold unknowns.

    No expression in `where` may be negative. With `with_ew`, the mean EW must reach `REACHED`.
    """

    game: Game | ParametricGame
    axioms: tuple[ParametricAxiom, ...]
    scope: str
    where: tuple[Linear, ...] = ()
    game_class: GameClass | None = None
    with_ew: bool = False

    @cached_property
    def unknowns(self) -> tuple[str, ...]:
        """Those of the values, then those of each axiom, then that of EW."""
        groups = [set(self.game.unknowns)] if isinstance(self.game, ParametricGame) else []
        for axiom in self.axioms:
            groups += [axiom.unknowns_in_formula, axiom.slack.unknowns]
        names = [name for group in groups for name in sorted(group, key=_natural)]
        return tuple(dict.fromkeys([*names, *[REACHED] * self.with_ew]))

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(axiom.label for axiom in self.axioms)

    def vector(self, linear: Linear) -> tuple[Number, ...]:
        return (linear.constant, *(linear.coefficients.get(name, 0) for name in self.unknowns))

    def linear(self, vector: Sequence[Number]) -> Linear:
        return Linear(dict(zip(self.unknowns, vector[1:], strict=True)), vector[0])

    def values(self, z: Whole) -> dict[str, Fraction]:
        """Return the unknowns' values at a corner, or how they change along a ray."""
        return {name: Fraction(x, z[0] or 1) for name, x in zip(self.unknowns, z[1:], strict=True)}

    def at(self, values: Values) -> AxiomSystem:
        """Return the system with these numbers, which lie in the domain, for the unknowns."""
        game = self.game
        if isinstance(game, ParametricGame):
            worth = {x: quotient(x.at(values), 1) for x in set(game.values)}
            v = tabulated([worth[x] for x in game.values]).under(game.law)
            game = Game(game.players, v, game.cost)
        return AxiomSystem(game, tuple(axiom.at(values) for axiom in self.axioms), self.scope)

    def domain(self, budget: Budget) -> Cone:
        """Return the values that the question allows. Raises InputError if there are none."""
        dimension = 1 + len(self.unknowns)
        domain = Cone(dimension, unit_vectors(dimension), budget)
        for requirement, expressions in self._requirements():
            for inequality in dict.fromkeys(primitive(self.vector(x)) for x in expressions):
                domain.cut(inequality)
            if not domain.has_a_corner:
                raise InputError(
                    f"The domain is empty: no unknowns of at least 0 {requirement}. "
                    "Correct the values or loosen the conditions."
                )
        return domain

    def allows(self, z: Whole) -> bool:
        """Return whether a point lies in the domain."""
        given = (x for _, expressions in self._requirements() for x in expressions)
        return min(z) >= 0 and all(inner(self.vector(x), z) >= 0 for x in given)

    def _requirements(self) -> Iterator[tuple[str, Sequence[Linear]]]:
        """Yield what the domain asks, in words that cover all so far, and as expressions >= 0."""
        asked = ["keep the slacks at least 0"] if any(s.unknowns for _, s in self.axioms) else []
        yield "".join(asked), [slack for _, slack in self.axioms]
        if isinstance(self.game, ParametricGame):
            v = self.game.values
            steps = {(v[s], v[s ^ 1 << i]): None for s in range(len(v)) for i in members(s)}
            asked.append("make the game monotone")
            yield " and ".join(asked), [larger - smaller for larger, smaller in steps]
            if self.game_class and self.game_class.inequalities:
                asked.append(f"make it {self.game_class.name}")
                yield " and ".join(asked), list(self.game_class.inequalities(v))
        yield " and ".join([*asked, "meet --where"]), self.where


def _natural(name: str) -> tuple[int, str, int]:
    letters = re.sub(r"\d", "", name)
    return len(letters), letters, int(name.removeprefix(letters) or -1)


def unknown_column(k: int) -> Variable:
    """Return the variable for entry k of a point."""
    return (), -3 - k


class ParametricModel:
    """The model of a generic point of the domain, with right sides that are linear in the point.

    Values that are equal at a generic point are equal throughout the domain, so its reductions
    hold throughout (Lemma 28). A right side is interpolated from `samples`, which are such points.
    """

    def __init__(self, question: ParametricSystem, domain: Cone, budget: Budget) -> None:
        self.question, self.domain = question, domain
        span = _generic_points(question, domain, budget)
        self.samples = span.inequalities
        systems = [question.at(question.values(z)) for z in self.samples]
        self.generic = generic = systems[0]
        if not generic.game.v[generic.game.v.everyone]:
            raise InputError("Every value is 0 throughout the domain. Loosen the conditions.")
        reduction = Reduction.strongest(generic, generic.game.v.everyone, symmetric=True)
        budget.admit(generic.size(reduction.prefixes))
        dimension = range(domain.dimension)
        # This constraint always holds, but gives a column even to an unknown that is in no other.
        columns = Row("", (), (), tuple((unknown_column(k), 1) for k in dimension))
        rows = chain([columns], self._rows(systems, reduction, span), self._ew_rows(reduction))
        self.model = Model(generic, reduction, track("Building the model", rows), budget)
        self.program = self.model.solver.program
        self.columns = [self.model.columns[unknown_column(k)] for k in dimension]

    def _rows(self, systems: list[AxiomSystem], reduction: Reduction, span: Cone) -> Iterator[Row]:
        """Yield each constraint, with its right side moved to the left as terms in the unknowns."""
        # Each ray of `span` is orthogonal to all the samples but one: together, a dual basis.
        duals = [
            next([Fraction(x * z[0], inner(a, z)) for x in a] for a in span.rays if inner(a, z))
            for z in self.samples
        ]

        @cache
        def moved(right_sides: tuple[Number, ...]) -> Terms:
            vector = [inner(right_sides, entries) for entries in zip(*duals, strict=True)]
            return tuple([(unknown_column(k), quotient(-x, 1)) for k, x in enumerate(vector) if x])

        pairs = zip(self.generic.axioms, self.question.axioms, strict=True)
        with_unknowns = {numeric.name: axiom.name for numeric, (axiom, _) in pairs}
        may_be_exact = {a.name for a, s in self.question.axioms if s.unknowns or not s.constant}
        at_each_sample = [system.rows(reduction.prefixes) for system in systems]
        for row, *others in zip(*at_each_sample, strict=True):
            name = with_unknowns.get(row.axiom, row.axiom)
            if row.without_slack().sense == ">" and name in may_be_exact:
                raise InputError(
                    f"The axiom {name} is a strict inequality, so the region would lack part of "
                    "its boundary. Use >=, as in 'formula:last >= c' with an unknown c."
                )
            terms = row.terms + moved((row.rhs, *(other.rhs for other in others)))
            yield row._replace(axiom=name, terms=terms, rhs=0)

    def table(self, z: Whole, point: Point) -> ShareTable:
        """Return a solution at z as shares. The table names the generic game, for its players."""
        return self.model.table([quotient(x, z[0] or 1) for x in point])

    def with_right_side(self, row: Row) -> Row:
        """Return a constraint for reading: its right side and slack are `Linear` expressions."""
        question, terms = self.question, dict(row.terms)
        moved = [terms.pop(unknown_column(k), 0) for k in range(len(self.columns))]
        rhs: Any = -question.linear(moved)
        # The sentence that comes with a constraint would have the values of one sample.
        words = None if isinstance(question.game, ParametricGame) else row.words
        row = row._replace(terms=tuple(terms.items()), rhs=rhs, words=words)
        if not row.exact:
            return row
        slack: Any = row.multiplicity * next(s for a, s in question.axioms if a.name == row.axiom)
        exact = row.exact._replace(axiom=row.axiom, rhs=row.side * (rhs + slack), words=words)
        return row._replace(slack=slack, exact=exact)

    def _ew_rows(self, reduction: Reduction) -> Iterator[Row]:
        if self.question.with_ew:
            goal = mean_goal(EW, self.generic.game, reduction.prefixes)
            yield from goal.rows(self.generic.game)
            reached = unknown_column(1 + self.question.unknowns.index(REACHED))
            yield Row(REACHES_EW, (), (), (*goal.linear.items(), (reached, -1)))

    @cached_property
    def renamings(self) -> dict[Permutation, Prefix]:
        """The permutations of the unknowns that come from renaming the players (Lemma 31).

        Each maps to a renaming that causes it: the new number of each player.
        """
        question, game, v = self.question, self.question.game, self.generic.game.v
        classes = v.classes(v.everyone)
        if isinstance(game, Game) or not v.uniform or len(classes) > _RENAMED_CLASSES:
            return {}
        coalitions = v.symmetry(v.everyone).coalitions
        slacks = [question.vector(slack) for _, slack in question.axioms]

        def coefficients(renaming: Prefix) -> list[tuple[Number, ...]]:
            """Return each unknown's coefficients in the renamed values and in the slacks."""
            images = [coalition_of(renaming[i] for i in members(s)) for s in coalitions]
            values = [question.vector(game.values[s]) for s in images]
            return list(zip(*values, *slacks, strict=True))

        players = list(chain(*classes))
        found, before = {}, coefficients(tuple(range(v.size)))
        for others in permutations(classes):
            if list(map(len, others)) != list(map(len, classes)):
                continue
            renaming = tuple(j for _, j in sorted(zip(players, chain(*others), strict=True)))
            after = coefficients(renaming)
            if sorted(after) != sorted(before) or len(set(before)) < len(before):
                continue
            permutation = tuple(map(after.index, before))
            if permutation[0] == 0 and self._keeps_the_question(renaming, permutation):
                found[permutation] = renaming
        return {p: renaming for p, renaming in found.items() if list(p) != sorted(p)}

    def _keeps_the_question(self, renaming: Prefix, permutation: Permutation) -> bool:
        game, vector = self.question.game, self.question.vector
        assert isinstance(game, ParametricGame)
        pairs = set(zip(game.values, (game.values[s] for s in subsets(renaming)), strict=True))
        keeps_values = all(permuted(vector(x), permutation) == vector(y) for x, y in pairs)
        rays = self.domain.rays
        return keeps_values and all(permuted(z, permutation) in rays for z in rays)


def _generic_points(question: ParametricSystem, domain: Cone, budget: Budget) -> Cone:
    """Return the cone whose inequalities are generic points that form a basis of the domain."""
    game, random, spread = question.game, Random(0), 8
    values = set(map(question.vector, set(game.values))) if isinstance(game, ParametricGame) else ()
    distinct = len({tuple(inner(x, z) for z in domain.rays) for x in values})
    span = Cone(domain.dimension, [], budget)
    while any(inner(normal, z) for normal in span.lines for z in domain.rays):
        budget.seconds_left()
        weights = [random.randint(1, spread) for _ in domain.rays]
        z = primitive([inner(weights, entries) for entries in zip(*domain.rays, strict=True)])
        is_generic = len({inner(x, z) for x in values}) == distinct
        if is_generic and any(inner(normal, z) for normal in span.lines):
            span.cut(z)
        else:
            spread *= 2
    return span
