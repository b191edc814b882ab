"""Small expressions in the features, and the search for those that take given values.

The building blocks are the features, the numbers 0 to 3, the axioms' slacks, and the four
operations. An expression's size is how many features and numbers it has. All up to size 3 are
listed, and larger ones are found as two of those joined, by an operation or by min or max. The
values are floats, so a match is only a suggestion.
"""

import heapq
import operator
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from earlyshare.rationals import Number
from earlyshare.theory.formulas.tree import Tree, constant, variables

Floats = NDArray[np.float64]
Places = NDArray[np.intp]

TOLERANCE = 1e-9
_NUMBERS = (0, 1, 2, 3)
_LISTED_SIZE = 3
_OPERANDS = 200
"""How many of the smallest expressions on one side of a target are tried in a min or a max."""

_OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "/": operator.truediv,
    "-": operator.sub,
    "*": operator.mul,
    "+": operator.add,
}
_EXTREMES = {"min": np.minimum, "max": np.maximum}
# If left - right = target, then left = target + right, and so on.
_INVERSES = {"/": "*", "-": "+", "*": "/", "+": "-"}


class Expression(NamedTuple):
    """`values` has one for each entry of the table, and is not finite where it is undefined."""

    size: int
    tree: Tree
    values: Floats


class Expressions:
    """The small expressions. Of those that agree on the whole table, only the first is kept."""

    def __init__(
        self, names: Sequence[str], entries: Sequence[Any], slacks: Sequence[Number]
    ) -> None:
        self._listed: list[Expression] = []
        self._seen: set[bytes] = set()
        for number in _NUMBERS:
            self._keep(Expression(1, number, np.full(len(entries), float(number))))
        for name, column in zip(names, np.array(entries, dtype=float).T, strict=True):
            self._keep(Expression(1, name, column))
        for slack in slacks:
            self._keep(Expression(1, constant(slack), np.full(len(entries), float(slack))))
        for size in range(2, _LISTED_SIZE + 1):
            self._list(size)
        self._values = np.array([expression.values for expression in self._listed])
        self._sizes = np.array([expression.size for expression in self._listed])
        self._blend = np.random.default_rng(0).uniform(1, 2, len(entries))

    def between(self, places: Places, low: Floats, high: Floats) -> Iterator[Expression]:
        """Yield the listed expressions within the bounds at these entries, smallest first."""
        inside = within(self._values[:, places], low[places], high[places])
        return (self._listed[k] for k in np.flatnonzero(inside))

    def joined(self, places: Places, target: Floats) -> Iterator[Expression]:
        """Yield larger expressions that seem to equal the target there, smallest first."""
        found = [self._extremes(sign, places, target) for sign in ("min", "max")]
        return heapq.merge(self._operations(places, target), *found, key=lambda x: x.size)

    def shares_of(
        self, rest: Expression, places: Places, low: Floats, high: Floats
    ) -> Iterator[Expression]:
        """Yield its quotients by listed expressions that lie within the bounds, smallest first."""
        with np.errstate(all="ignore"):
            inside = within(
                rest.values[places] / self._values[:, places], low[places], high[places]
            )
        return (_join("/", rest, self._listed[k]) for k in np.flatnonzero(inside))

    def _extremes(self, sign: str, places: Places, target: Floats) -> list[Expression]:
        """Find pairs on one side of the target, of which one or the other meets it everywhere."""
        beyond = (self._values[:, places] - target[places]) * (1 if sign == "min" else -1)
        meets = np.abs(beyond) <= TOLERANCE
        usable = (beyond >= -TOLERANCE).all(axis=1) & meets.any(axis=1) & ~meets.all(axis=1)
        by_entries_met: dict[int, Expression] = {}
        for k in np.flatnonzero(usable):
            by_entries_met.setdefault(
                sum(1 << int(j) for j in np.flatnonzero(meets[k])), self._listed[k]
            )
        found = [
            _extreme(sign, a, b)
            for (by_a, a), (by_b, b) in combinations(list(by_entries_met.items())[:_OPERANDS], 2)
            if (by_a | by_b).bit_count() == len(places)
        ]
        return sorted(found, key=lambda x: x.size)

    def _operations(self, places: Places, target: Floats) -> Iterator[Expression]:
        """Yield the sums, differences, products and quotients that equal the target.

        Each right operand fixes the left one's values, which are looked up by a random blend.
        """
        values, blend = self._values[:, places], self._blend[places]
        defined = np.flatnonzero(np.isfinite(values).all(axis=1))
        values = values[defined]
        keys, first = np.unique((values @ blend).round(9), return_index=True)
        values, distinct = values[first], defined[first]
        matches = []
        for rank, sign in enumerate(_OPERATIONS):
            with np.errstate(all="ignore"):
                needed = _OPERATIONS[_INVERSES[sign]](target[places], values) @ blend
            nearest = np.searchsorted(keys, needed - TOLERANCE).clip(max=len(keys) - 1)
            found = np.abs(keys[nearest] - needed) <= TOLERANCE
            for left, right in zip(distinct[nearest[found]], distinct[found], strict=True):
                matches.append((self._sizes[left] + self._sizes[right], rank, left, right, sign))
        for size, _, left, right, sign in sorted(matches):
            if size > _LISTED_SIZE:
                yield _join(sign, self._listed[left], self._listed[right])

    def _list(self, size: int) -> None:
        smaller = self._listed.copy()
        pairs = [(a, b) for a in smaller for b in smaller if a.size + b.size == size]
        for sign in _OPERATIONS:
            for left, right in pairs:
                self._keep(_join(sign, left, right))

    def _keep(self, expression: Expression) -> None:
        defined = np.isfinite(expression.values)
        # Adding 0.0 turns -0.0 into 0.0.
        key = np.where(defined, expression.values.round(10) + 0.0, np.inf).tobytes()
        if defined.any() and key not in self._seen:
            self._seen.add(key)
            self._listed.append(expression)


def is_extreme(tree: Tree) -> bool:
    return isinstance(tree, tuple) and tree[0] in _EXTREMES


def within(values: Floats, low: Floats, high: Floats) -> Any:
    """Return whether the values, or each row of them, lie within the bounds."""
    return ((values >= low - TOLERANCE) & (values <= high + TOLERANCE)).all(axis=-1)


def _extreme(sign: str, left: Expression, right: Expression) -> Expression:
    """Build a min or a max. It hides a second case, so it counts for one more in size."""
    tree = (sign, _number_last(left.tree), _number_last(right.tree))
    return Expression(left.size + right.size + 1, tree, _EXTREMES[sign](left.values, right.values))


def _number_last(tree: Tree) -> Tree:
    if isinstance(tree, tuple) and tree[0] == "+" and not variables(tree[1]):
        return ("+", tree[2], tree[1])
    return tree


def _join(sign: str, left: Expression, right: Expression) -> Expression:
    with np.errstate(all="ignore"):
        values = _OPERATIONS[sign](left.values, right.values)
    # An infinity would vanish again as a divisor, and hide the division by zero.
    values[np.isinf(values)] = np.nan
    return Expression(left.size + right.size, (sign, left.tree, right.tree), values)
