"""The simplest formula whose rule is optimal.

Formulas are built one case at a time, shortest first. A case takes the remaining entries that
meet its condition, and needs an expression that gives each a part which some optimal rule gives.
A complete formula fits if its table is exactly feasible and optimal, whichever optimum it is.
"""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, count, islice
from typing import NamedTuple

import numpy as np

from earlyshare.model.design.best_rules import BestRules
from earlyshare.progress import stage
from earlyshare.theory.design.features import FAMILIAR, Entry, Features
from earlyshare.theory.design.rule import Rule
from earlyshare.theory.formulas.formula import Formula
from earlyshare.theory.formulas.tree import Tree, evaluate, substitute, variables

from .expressions import TOLERANCE, Expression, Expressions, Floats, Places, is_extreme, within
from .problem import DesignProblem
from .simplifying import simplified

CASES = 4
LENGTH = 16
"""A formula's length is the number of its conditions plus the sizes of its expressions."""

_DRAFTS = 5_000
_OPTIONS = 6
"""How many expressions are tried for a case whose entries the optimum leaves free."""


class _Draft(NamedTuple):
    """The first cases of a formula. `values` is not a number at the entries that remain.

    `rest` is 1 less the part in the last case, if that is a min or a max, for others to share.
    """

    length: int
    cases: tuple[tuple[Tree | None, Tree], ...]
    remaining: frozenset[int]
    values: Floats
    rest: Expression | None = None


def simplest_rule(problem: DesignProblem, best: BestRules) -> Rule:
    """Find an optimal rule, with a formula if one fits that is no longer than the table."""
    features, entries, search = problem.form.features, best.model.entries, _Search(problem, best)
    stage("A formula")
    for draft in search.complete_drafts(min(LENGTH, len(entries))):
        formula = _formula(draft, features.names)
        values = {entry: formula.at(features.named(entry)) for entry in entries}
        parts = {entry: part for entry, part in values.items() if part is not None}
        if len(parts) == len(entries) and best.includes(parts):
            return Rule(problem.form, parts, formula)
    return Rule(problem.form, best.example)


def _formula(draft: _Draft, names: Sequence[str]) -> Formula:
    *earlier, (_, tree) = [(when, simplified(part, names)) for when, part in draft.cases]
    for when, part in reversed(earlier):
        tree = ("if", when, part, tree)
    return Formula(tree)


class _Search:
    def __init__(self, problem: DesignProblem, best: BestRules) -> None:
        features, entries = problem.form.features, best.model.entries
        self._budget = problem.budget
        slacks = [axiom.slack for axiom in problem.axioms]
        self._expressions = Expressions(features.names, entries, slacks)
        self._named = list(map(features.named, entries))
        self._conditions = _conditions(features, entries)
        self._low, self._high = np.array([best.ranges[x] for x in entries], dtype=float).T
        self._fixed = ~np.isin(range(len(entries)), _free_columns(best))
        self._most_even = np.array([best.most_even[x] for x in entries], dtype=float)
        self._rows, self._rhs = _rows_on_parts(best)
        self._options: dict[frozenset[int], list[Expression]] = {}
        self._rests: dict[Tree, Expression] = {}

    def complete_drafts(self, longest: int) -> Iterator[_Draft]:
        """Yield whole formulas, shortest first, and of equal length those without min or max."""
        size, arrival = len(self._low), count()
        start = _Draft(0, (), frozenset(range(size)), np.full(size, np.nan))
        queue = [(0, 0, next(arrival), start)]
        seen: set[tuple[int, bytes]] = set()
        while queue and len(seen) < _DRAFTS:
            self._budget.seconds_left()
            *_, draft = heapq.heappop(queue)
            state = (len(draft.cases), (draft.values.round(9) + 0.0).tobytes())
            if state in seen or not self._may_be_feasible(draft):
                continue
            seen.add(state)
            if not draft.remaining:
                yield draft
            for longer in self._with_one_more_case(draft):
                if longer.length + bool(longer.remaining) <= longest:
                    extremes = sum(is_extreme(part) for _, part in longer.cases)
                    heapq.heappush(queue, (longer.length, extremes, next(arrival), longer))

    def _with_one_more_case(self, draft: _Draft) -> Iterator[_Draft]:
        for condition, taken in self._next_cases(draft):
            places = sorted(taken)
            for size, tree, parts in (
                *self._expressions_for(taken),
                *self._shares_of(draft, places),
            ):
                values, rest = draft.values.copy(), None
                values[places] = parts[places]
                if isinstance(condition, tuple) and is_extreme(tree):
                    # Under `rank == critical`, it then means the same to the other players.
                    tree = substitute(tree, {condition[1]: condition[2]})
                    rest = self._rest_after(tree)
                length = draft.length + size + (condition is not None)
                cases = (*draft.cases, (condition, tree))
                yield _Draft(length, cases, draft.remaining - taken, values, rest)

    def _rest_after(self, part: Tree) -> Expression:
        """Return 1 less the part. The part is paid for, so it counts as one building block."""
        if part not in self._rests:
            rest = ("-", 1, part)
            values = [Formula(rest).at(named) for named in self._named]
            self._rests[part] = Expression(2, rest, np.array(values, dtype=float))
        return self._rests[part]

    def _shares_of(self, draft: _Draft, places: list[int]) -> Iterable[Expression]:
        if draft.rest is None:
            return ()
        found = self._expressions.shares_of(draft.rest, np.array(places), self._low, self._high)
        return islice(found, 1)

    def _next_cases(self, draft: _Draft) -> Iterator[tuple[Tree | None, frozenset[int]]]:
        """Yield each condition that could come next, with the entries that it takes."""
        if draft.remaining:
            yield None, draft.remaining
        if len(draft.cases) < CASES - 1:
            for condition, meeting in self._conditions.items():
                if frozenset() < meeting & draft.remaining < draft.remaining:
                    yield condition, meeting & draft.remaining

    def _expressions_for(self, taken: frozenset[int]) -> list[Expression]:
        if taken not in self._options:
            self._options[taken] = self._find_expressions(np.array(sorted(taken)))
        return self._options[taken]

    def _find_expressions(self, places: Places) -> list[Expression]:
        low, high, fixed = self._low, self._high, places[self._fixed[places]]
        if len(fixed) == len(places):
            return self._simplest(places, low, high, places, 1)
        # Among many small expressions that only stay in range, a larger right one can be lost.
        even = self._most_even
        return [
            *self._simplest(places, low, high, fixed, _OPTIONS),
            *self._simplest(places, even, even, places, 1),
        ]

    def _simplest(
        self, places: Places, low: Floats, high: Floats, fixed: Places, most: int
    ) -> list[Expression]:
        """Return a few that differ at `places` and stay in bounds. The bounds meet at `fixed`."""

        def candidates() -> Iterator[Expression]:
            yield from self._expressions.between(places, low, high)
            for expression in self._expressions.joined(fixed, low) if len(fixed) else ():
                if within(expression.values[places], low[places], high[places]):
                    yield expression

        return list(islice(_differing(candidates(), places), most))

    def _may_be_feasible(self, draft: _Draft) -> bool:
        """Return whether each row can still hold, if the remaining entries favour it."""
        open_ = np.isnan(draft.values)
        low, high = (np.where(open_, bound, draft.values) for bound in (self._low, self._high))
        raising, lowering = self._rows
        return bool((raising @ high + lowering @ low >= self._rhs - 100 * TOLERANCE).all())


def _conditions(features: Features, entries: Sequence[Entry]) -> dict[Tree, frozenset[int]]:
    """Map conditions to the entries that meet them. The familiar ones come first, and win a tie."""
    names = features.names
    others: list[Tree] = [("==", name, number) for name in names for number in (0, 1, 2)]
    others += [("==", *pair) for pair in combinations(names, 2)]
    familiar = [condition for condition in FAMILIAR if variables(condition) <= set(names)]
    named = list(map(features.named, entries))
    first: dict[frozenset[int], Tree] = {}
    for condition in (*familiar, *others):
        meeting = frozenset(j for j, values in enumerate(named) if evaluate(condition, values))
        first.setdefault(meeting, condition)
    return {condition: meeting for meeting, condition in first.items()}


def _free_columns(best: BestRules) -> list[int]:
    return list(map(best.model.entries.index, best.free))


def _rows_on_parts(best: BestRules) -> tuple[tuple[Floats, Floats], Floats]:
    """Return the rows that tie free entries together, as `(positive + negative) . parts >= rhs`."""
    size = len(best.model.entries)
    free = set(_free_columns(best))
    rows, rhs = [], []
    for terms, sense, bound in best.model.program.constraints:
        if free & terms.keys() and max(terms) < size:
            for sign in (1, -1) if sense == "==" else (1,):
                rows.append([sign * terms.get(j, 0) for j in range(size)])
                rhs.append(sign * bound)
    matrix = np.array(rows, dtype=float).reshape(-1, size)
    return (matrix.clip(min=0), matrix.clip(max=0)), np.array(rhs, dtype=float)


def _differing(expressions: Iterable[Expression], places: Places) -> Iterator[Expression]:
    seen = set()
    for expression in expressions:
        key = (expression.values[places].round(9) + 0.0).tobytes()
        if key not in seen:
            seen.add(key)
            yield expression
