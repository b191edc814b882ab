"""The checker's reading of a theorem, within the limits of a question.

Only the checker derives a theorem's obligations and cases. The prover chooses how to split them,
and finds the multipliers.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from earlyshare import checker, limits
from earlyshare.budget import Budget
from earlyshare.checker.core.work import Work
from earlyshare.checker.theorems import check
from earlyshare.checker.theorems.obligations import Obligation
from earlyshare.checker.theorems.statements import Theorem, read_theorem
from earlyshare.errors import Undecided
from earlyshare.storing import Record

_SEARCH_PER_CHECK = 2


@contextmanager
def checkers_work(budget: Budget) -> Iterator[Work]:
    """Give the checker's arithmetic an allowance for a search. Its failures raise Undecided."""
    try:
        yield Work(_SEARCH_PER_CHECK * budget.max_size, pulse=budget.seconds_left)
    except checker.Refused:
        raise Undecided("the cases grew too large; --max-size raises the limit") from None
    except checker.Rejected as error:
        raise Undecided(str(error)) from None


def replay(
    theorem: Record, max_size: int = limits.MODEL_SIZE
) -> list[tuple[Obligation, check.Node]]:
    """Return each obligation of an accepted theorem, with its tree of cases."""
    return check.replay(theorem, Work(_SEARCH_PER_CHECK * max_size))


def statement(theorem: Record) -> Theorem:
    """Return what an accepted theorem says."""
    return read_theorem(theorem, Work(limits.MODEL_SIZE))
