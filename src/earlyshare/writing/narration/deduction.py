"""The order in which to tell an argument's lines, and what follows from each."""

from collections.abc import Callable
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

from earlyshare.proofs.argument import Argument, Coefficients, Line
from earlyshare.rationals import Number
from earlyshare.theory.axioms.from_paper import EFFICIENCY, SF
from earlyshare.theory.axioms.paper_objectives import EW
from earlyshare.theory.games.orders import Prefix

_LONGEST_CHAIN = 14
SAYABLE_TERMS = 6
_SUMMING_UP = (SF.name, EW.name)
_SENSES = ("==", ">=", ">")


class Fact(NamedTuple):
    """`terms sense rhs`."""

    terms: Coefficients
    sense: str
    rhs: Number

    @classmethod
    def of(cls, line: Line) -> "Fact":
        return cls(line.terms, line.row.sense, line.row.rhs)

    def times(self, factor: Number) -> "Fact":
        return Fact({x: factor * a for x, a in self.terms.items()}, self.sense, factor * self.rhs)

    def plus(self, other: "Fact") -> "Fact":
        terms = {x: self.terms.get(x, 0) + other.terms.get(x, 0) for x in self.terms | other.terms}
        sense = max(self.sense, other.sense, key=_SENSES.index)
        return Fact({x: a for x, a in terms.items() if a}, sense, self.rhs + other.rhs)

    def in_lowest_terms(self) -> "Fact":
        """Return the fact with whole coefficients that have no common factor."""
        sizes = list(self.terms.values()) or [1]
        common = lcm(*(a.denominator for a in sizes))
        return self.times(Fraction(common, gcd(*(a.numerator for a in sizes))))


class Deduction(NamedTuple):
    """A line, and what follows from it with the earlier steps numbered in `using`.

    `drops` says that a share was left out, as it may be because none is negative.
    """

    line: Line
    using: tuple[int, ...]
    fact: Fact
    drops: bool


def chain_of_deductions(argument: Argument) -> list[Deduction] | None:
    """Order the lines so that each leads to a short fact and the last to the claim, if possible.

    Then a reader needs no weights. Of the ways to begin, it takes that with the shortest facts.
    """
    one_thing_to_bound = argument.solution is None or len(argument.wanted) == 1
    if not one_thing_to_bound or len(argument.lines) > _LONGEST_CHAIN:
        return None
    chains = (
        _chain_from(first, awkwardness, argument)
        for first in by_subgame(argument.lines)
        for awkwardness in (_sums_up_early, _breaks_the_thread)
    )
    return min(filter(None, chains), key=_effort, default=None)


def by_subgame(lines: list[Line]) -> list[Line]:
    """Sort lines by subgame, smallest first, and then by order, with SF to sum them up."""

    def place(line: Line) -> tuple[int, list[int], bool, Prefix, int]:
        row = line.row
        sums_up = SF.has(row)
        within_order = {EFFICIENCY.name: 0, EW.name: 2}.get(row.axiom, 1)
        return len(row.prefix), sorted(row.prefix), sums_up, row.prefix, within_order

    return sorted(lines, key=place)


def _effort(chain: list[Deduction]) -> tuple[bool, int]:
    """Rank a chain: it opens best with a plain fact about one order, and has short facts."""
    return chain[0].line.row.axiom != EFFICIENCY.name, sum(len(step.fact.terms) for step in chain)


def _chain_from(
    first: Line, awkwardness: Callable[[Deduction], tuple[int, ...]], argument: Argument
) -> list[Deduction] | None:
    """Build a chain from the least awkward lines. Return None if a fact is too long to say."""
    chain: list[Deduction] = []
    unused: dict[int, Fact] = {}
    left = by_subgame(argument.lines)
    while left:
        candidates = left if chain else [first]
        options = [_deduce(line, unused, left, argument.wanted) for line in candidates]
        step, unused = min(options, key=lambda option: awkwardness(option[0]))
        if len(step.fact.terms) > SAYABLE_TERMS:
            return None
        chain.append(step)
        left.remove(step.line)
        unused[len(chain)] = step.fact
    return chain if len(unused) == 1 else None


def _sums_up_early(step: Deduction) -> tuple[int, ...]:
    """Rank a step so that facts about single orders come first, and are summed up last."""
    opens = not step.using and step.line.row.axiom != EFFICIENCY.name
    return step.line.row.source in _SUMMING_UP, not step.using, opens, len(step.fact.terms)


def _breaks_the_thread(step: Deduction) -> tuple[int, ...]:
    """Rank a step so that the argument always goes on from an earlier one."""
    return not step.using, step.line.row.source in _SUMMING_UP, len(step.fact.terms)


def _deduce(
    line: Line, unused: dict[int, Fact], left: list[Line], wanted: Coefficients
) -> tuple[Deduction, dict[int, Fact]]:
    """Add to a line as much of each earlier fact as cancels a share. With it, what is left of them.

    The facts that are left always add up to the weighted sum of the lines so far.
    """
    later = [other for other in left if other is not line]
    fact, using, rest = Fact.of(line).times(line.times), [], {}
    for number, earlier in unused.items():
        part = _part_that_cancels(earlier, fact) if later else 1
        if part:
            fact = fact.plus(earlier.times(part))
            using.append(number)
        if part < 1:
            rest[number] = earlier.times(1 - part)
    awaited = set(wanted).union(*(x.terms for x in later), *(x.terms for x in rest.values()))
    kept = {x: a for x, a in fact.terms.items() if a > 0 or x in awaited}
    drops = bool(using) and len(kept) < len(fact.terms)
    if drops:
        fact = Fact(kept, max(fact.sense, ">=", key=_SENSES.index), fact.rhs)
    return Deduction(line, tuple(using), fact, drops), rest


def _part_that_cancels(earlier: Fact, fact: Fact) -> Number:
    """Return the part of the earlier fact, at most 1, that cancels a share."""
    ratios = [Fraction(-fact.terms.get(x, 0), a) for x, a in earlier.terms.items()]
    return min(max([Fraction(0), *ratios]), Fraction(1))
