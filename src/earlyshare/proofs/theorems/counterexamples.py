"""Try a theorem's inequalities on numbers, for the smallest games in which one fails."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from earlyshare import limits
from earlyshare.budget import Budget
from earlyshare.checker.theorems.obligations import obligations
from earlyshare.checker.theorems.statements import read_theorem
from earlyshare.proofs.certificates.theorems import checkers_work
from earlyshare.rationals import Number
from earlyshare.theory.axioms.rows import Row
from earlyshare.theory.formulas.tree import evaluate, variables
from earlyshare.theory.formulas.unknowns import Condition, Linear
from earlyshare.theory.mechanisms.rules import CountRule, Shares

from .values import as_condition, have_a_solution
from .witnesses import Witness

EVERY_COUNT_UP_TO = 48
"""With more in the minimal critical prefix, only the fewest and most critical players are tried."""

_SOLVED_UP_TO = 16
"""Under formula axioms a counterexample has to be solved, so no larger one is sought."""


class Failure(NamedTuple):
    """A row that the mechanism breaks in the witness's game. With none, the game must be solved."""

    witness: Witness
    row: Callable[[], Row] | None = None

    @property
    def effort(self) -> tuple[int, bool]:
        """What to try first: the fewest players, and then what needs no solving."""
        return self.witness.size, self.row is None


class FormulaAxioms:
    """What formula axioms with no unknowns ask of a rule, and of its rivals (Lemma 24)."""

    def __init__(self, labels: Sequence[str], budget: Budget) -> None:
        # The rows do not depend on the rule, and are true of rivals only under sf and oir.
        self._bind_rivals = {"sf", "oir"} <= set(labels)
        axioms = list(dict.fromkeys(["sf", "oir", *labels]))
        record = {"mechanism": "equal", "axioms": axioms, "objectives": ["ew"]}
        with checkers_work(budget) as work:
            theorem = read_theorem(record, work)
            ew = obligations(theorem, "0", work)[-1]
        self._inequalities, self._rows = theorem.inequalities, [*ew.given, *ew.rows.values()]
        self.use_arrived = any("arrived" in variables(x) for x in self._inequalities)
        self._budget = budget
        self._known: dict[Witness, list[Condition] | None] = {}

    def are_met(self, parts: Shares, witness: Witness) -> bool:
        """Whether the parts meet them at the witness's longest first win."""
        values: dict[str, Number] = {"first": parts[0], "last": parts[-1], "arrived": witness.size}
        values |= {"critical": witness.middle, "minimal": witness.most}
        try:
            return all(
                evaluate(inequality, values | {"rank": rank, "part": part})
                for rank, part in enumerate(parts, 1)
                for inequality in self._inequalities
            )
        except ZeroDivisionError:
            return False

    def allow_a_mechanism(self, witness: Witness) -> bool:
        """Whether the rows have a solution at each entry of the witness's game."""
        few, middle, most, nulls = witness
        pairs = {(few, middle), (few, most), (middle, most)}
        return all(self._rival(Witness(m, m, k, nulls)) is not None for m, k in pairs if m > 1)

    def allow_better(self, parts: Shares, witness: Witness, objectives: Collection[str]) -> bool:
        """Whether the rows leave room for a rival with a greater EW or a lesser sum of squares."""
        if (rows := self._rival(witness)) is None:
            return False
        first, *between, last = parts
        if "sd" in objectives and len(set(between)) > 1:
            return True
        # The sum of squares falls from the rule's shares towards the rival's, if this is positive.
        slopes = {"x": len(between) * first - sum(between), "y": first - last}
        gains = {
            "ew": Linear({"e": 1}, -min(parts)),
            "sd": Linear(slopes, sum(part * part for part in parts) - first),
        }
        return any(
            have_a_solution([*rows, Condition(gains[x], strict=True)], self._budget)
            for x in objectives
        )

    def _rival(self, witness: Witness) -> list[Condition] | None:
        """Return the rows on a rival's shares, or None if they have no solution."""
        if witness not in self._known:
            m, k = witness.middle, witness.most
            counts = {"m": m, "k": k, "p": k + witness.nulls, "n": witness.size}
            try:
                rows = [as_condition(row, counts) for row in self._rows if self._bind_rivals]
            except ZeroDivisionError:
                rows = []
            self._known[witness] = rows if have_a_solution(rows, self._budget) else None
        return self._known[witness]


@dataclass(frozen=True)
class Inequalities:
    """Those for one rule under axioms with no unknowns. `slack` is that on i4ea."""

    parts: CountRule
    axioms: Collection[str]
    slack: Number
    objectives: Collection[str]
    formula_axioms: FormulaAxioms | None

    def failures(self, most: int, budget: Budget) -> Iterator[Failure]:
        """Yield them, smallest game first, with up to `most` in the minimal critical prefix."""
        waiting: list[Failure] = []
        most = min(most, _SOLVED_UP_TO) if self.formula_axioms else most
        for k in range(2, most + 1):
            budget.seconds_left()
            waiting += [x for m in _counts(k) for x in self._broken_rows(m, k)]
            waiting += self._of_the_size(k)
            waiting.sort(key=lambda failure: failure.effort)
            # A later failure has more than k players.
            ready = [x for x in waiting if x.witness.size <= k or k == most]
            del waiting[: len(ready)]
            yield from filter(self._may_count, ready)

    def _may_count(self, failure: Failure) -> bool:
        if failure.witness.size > limits.PLAYERS:
            return False
        return not self.formula_axioms or self.formula_axioms.allow_a_mechanism(failure.witness)

    def _broken_rows(self, m: int, k: int) -> Iterator[Failure]:
        parts, plain = self.parts(m, k), Witness(m, m, k)
        if "mos" in self.axioms:
            rises = (rank for rank in range(1, m) if parts[rank - 1] < parts[rank])
            if rank := next(rises, None):
                yield Failure(plain, partial(plain.mos_row, rank))
        if "i4ea" in self.axioms:
            yield from self._gains_by_waiting(m, k)

    def _of_the_size(self, size: int) -> Iterator[Failure]:
        """Yield the games of so many players in which a formula axiom fails, or a rival may win."""
        formulas = self.formula_axioms
        for nulls in range(size - 1 if formulas and formulas.use_arrived else 1):
            k = size - nulls
            pairs = [(k, k), *((m, k - 1) for m in _counts(k - 1) if m < k - 1)]
            for witness in (Witness(m, m, k, nulls) for m, k in pairs):
                parts = self.parts(witness.middle, witness.most)
                is_broken = formulas and not formulas.are_met(parts, witness)
                if is_broken or self._may_be_beaten(parts, witness):
                    yield Failure(witness)

    def _may_be_beaten(self, parts: Shares, witness: Witness) -> bool:
        """Whether the rows leave a rival room. This only chooses a game to solve."""
        if not self.objectives or "mos" not in self.axioms:
            return False
        most = Fraction(1, witness.middle)
        if "i4ea" in self.axioms:
            most = min(most, Fraction(1, witness.most) + self.slack)
        is_uneven = "sd" in self.objectives and len(set(parts[:-1])) > 1
        if min(parts) >= most and not is_uneven:
            return False
        formulas = self.formula_axioms
        return not formulas or formulas.allow_better(parts, witness, self.objectives)

    def _gains_by_waiting(self, m: int, k: int) -> Iterator[Failure]:
        *early, last = self.parts(m, k)
        rank, plain = 1, Witness(m, m, k)
        for later_rank, part in enumerate(early, 1):
            if part < early[rank - 1]:
                rank = later_rank
            elif part > early[rank - 1] and part > early[rank - 1] + self.slack:
                yield Failure(plain, partial(plain.delay_to_rank, rank, later_rank))
        # The early player who gets least has most to gain.
        early_allowed, last_allowed = early[rank - 1] + self.slack, last + self.slack
        for j in _counts(k):
            if m <= j < k and self.parts(m, j)[-2] > early_allowed:
                witness = Witness(m, j, k)
                yield Failure(witness, partial(witness.delay_out_of_the_prefix, rank))
        # A game in which she can become the only critical player must still have a mechanism.
        may_end_alone = {"sf", "oir"} <= set(self.axioms) and self.slack >= 1 - Fraction(1, k)
        for n in (1,) * may_end_alone + _counts(m):
            witness = Witness(n, m, k)
            if self.parts(n, m)[-1] > early_allowed:
                yield Failure(witness, partial(witness.delay_to_the_end, rank))
            if n < m and self.parts(n, k)[-1] > last_allowed:
                yield Failure(witness, partial(witness.delay_to_the_end, m))


def _counts(k: int) -> tuple[int, ...]:
    """Return the numbers of critical players, from 2 to k, that are tried."""
    return tuple(range(2, k + 1)) if k <= EVERY_COUNT_UP_TO else (2, 3, k - 1, k)
