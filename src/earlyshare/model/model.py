"""Rows and a reduction become a program; its answers become share tables and proofs."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import Any, Protocol, TypeVar

from earlyshare.budget import Budget
from earlyshare.progress import track
from earlyshare.rationals import Number
from earlyshare.solvers.exact.solver import Infeasible, Solver
from earlyshare.solvers.program import Bound, Constraint, Cost, Point, Program, Vector
from earlyshare.storing import Record
from earlyshare.theory.axioms.rows import FLOOR, SLACK, Row, Sense, SharesAt, Variable
from earlyshare.theory.games.orders import Prefix, coalition_of
from earlyshare.theory.mechanisms.table import ShareTable, with_most_symmetry

from .goals import Goal
from .reduction import Reduction
from .system import AxiomSystem


class _Inequality(Protocol):
    @property
    def sense(self) -> Sense: ...

    @property
    def rhs(self) -> Number: ...


R = TypeVar("R", bound=_Inequality)
K = TypeVar("K", bound=Hashable)


@dataclass(frozen=True)
class Proof:
    """Rows with dual multipliers, to be added up after the reduction.

    They bound a goal or, as a Farkas certificate, show that no mechanism exists.
    """

    steps: list[tuple[Row, Number]]
    reduction: Reduction
    capped: bool = False

    @property
    def coalition(self) -> int:
        """The players whom it speaks of."""
        return coalition_of(i for row, _ in self.steps for i in (*row.prefix, *row.other))


@dataclass(frozen=True)
class ChainProof:
    """That the order's last player gains at least `gain` by waiting, where `winners` would do.

    `rows` are those of her chain, as a certificate lists them.
    """

    order: Prefix
    winners: int
    gain: Fraction
    rows: list[Record]

    @property
    def coalition(self) -> int:
        return coalition_of(self.order)


class Impossible(Exception):
    """No mechanism satisfies the rows of the proof."""

    def __init__(self, proof: Proof | ChainProof) -> None:
        self.proof = proof


class Model:
    """A program whose constraint r is `rows[r]`, and whose variables are `columns`."""

    def __init__(
        self, system: AxiomSystem, reduction: Reduction, rows: Iterable[Row], budget: Budget
    ) -> None:
        self.system, self.reduction = system, reduction
        self.columns: dict[Variable, int] = {}
        self._known: dict[Variable, int | None] = {}
        self.rows: list[Row] = []
        constraints = []
        for row, terms in reduced_rows(rows, lambda row: self._reduce(row.terms), budget):
            self.rows.append(row)
            constraints.append(Constraint(terms, row.sense, row.rhs))
        caps = [system.game.v[coalition_of(prefix)] for prefix, _ in self.columns]
        if SLACK in self.columns:
            caps[self.columns[SLACK]] = _enough_slack(self.columns[SLACK], caps, constraints)
        self.solver = Solver(Program(caps, constraints), budget)

    @classmethod
    def build(
        cls,
        system: AxiomSystem,
        reduction: Reduction,
        budget: Budget,
        extra: Iterable[Row] = (),
    ) -> "Model":
        """Build the model of all the axioms. `extra` is not read until the size is admitted."""
        budget.admit(system.size(reduction.prefixes))
        rows = chain(system.rows(reduction.prefixes), extra)
        return cls(system, reduction, track("Building the model", rows), budget)

    def cost(self, goal: Goal) -> Cost:
        linear = self._reduce(goal.linear.items())
        if goal.maximize:
            return Cost({j: -c for j, c in linear.items()}, {}, -goal.constant)
        return Cost(linear, self._reduce(goal.squares.items()), goal.constant)

    def point(self, at: SharesAt) -> Point:
        return [0 if k == FLOOR else at(prefix)[k] for prefix, k in self.columns]

    def table(self, point: Point) -> ShareTable:
        """Turn a point of the whole game's model back into a mechanism."""
        prefixes, columns = self.reduction.prefixes, self.columns
        rows = {
            prefix: tuple(point[columns[x]] if x else 0 for x in self.reduction.variables(prefix))
            for _, prefix in prefixes
        }
        return with_most_symmetry(ShareTable(self.system.game, prefixes.symmetry, rows))

    def feasible_point(self) -> Point:
        with self.refuting():
            return self.solver.feasible_point()

    @contextmanager
    def refuting(self) -> Iterator[None]:
        """Turn the solver's Farkas certificate into Impossible, which cites the axioms' rows."""
        try:
            yield
        except Infeasible as error:
            raise Impossible(self.proof(error.contradiction)) from None

    def proof(self, bound: Bound) -> Proof:
        steps = [(self.rows[r], y) for r, y in sorted(bound.multipliers.items())]
        return Proof(steps, self.reduction, bound.capped)

    def prove(self, goal: Goal, target: Number, at: SharesAt | None = None) -> Proof | None:
        """Seek a proof that nothing does better than `target`, testing a quadratic goal at `at`."""
        cost = self.cost(goal)
        tangent = cost.tangent(self.point(at)) if at and cost.squares else None
        bound = self.solver.prove(cost, goal.sign * target, tangent)
        return self.proof(bound) if bound else None

    def _reduce(self, terms: Iterable[tuple[Variable, Number]]) -> Vector:
        reduced: Vector = {}
        for variable, coefficient in terms:
            try:
                j = self._known[variable]
            except KeyError:
                j = self._known[variable] = self._column(variable)
            if j is not None:
                reduced[j] = reduced[j] + coefficient if j in reduced else coefficient
        return reduced if all(reduced.values()) else {j: a for j, a in reduced.items() if a}

    def _column(self, variable: Variable) -> int | None:
        merged = self.reduction(variable)
        return self.columns.setdefault(merged, len(self.columns)) if merged else None


def _enough_slack(slack: int, caps: list[Number], constraints: list[Constraint]) -> Number:
    """Return a slack at which its rows hold for any shares, so that more is never needed."""
    enough = max(caps)
    for terms, _, rhs in constraints:
        if slack in terms:
            least = sum([a * caps[j] for j, a in terms.items() if a < 0])
            missing = rhs - least if rhs.numerator > 0 else -least
            if missing > enough * terms[slack]:
                enough = Fraction(missing, terms[slack])
    return enough


def reduced_rows(
    rows: Iterable[R], reduce: Callable[[R], dict[K, Number]], budget: Budget
) -> Iterator[tuple[R, dict[K, Number]]]:
    """Yield each row with its reduced terms, without repeats or rows that always hold."""
    seen = set()
    for row in rows:
        budget.seconds_left()
        terms = reduce(row)
        if _always_holds(terms, row):
            continue
        key = (frozenset(terms.items()), row.sense, row.rhs)
        if key not in seen:
            seen.add(key)
            yield row, terms


def _always_holds(terms: Mapping[Any, Number], row: _Inequality) -> bool:
    """Return whether a row with these terms holds for any shares that are not negative."""
    if row.sense == "==":
        return not terms and not row.rhs
    if terms and min(terms.values()) < 0:
        return False
    return row.rhs < 0 or (row.rhs == 0 and row.sense == ">=")
