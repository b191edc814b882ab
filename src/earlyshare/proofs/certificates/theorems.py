"""A theorem's obligations and cases, which only the checker derives.

The prover chooses how to split them and finds the multipliers. That the obligations are the right
ones is Lemmas 12 to 14, which the tests compare with brute force.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from earlyshare import checker, limits
from earlyshare.budget import Budget
from earlyshare.checker.core.work import Work
from earlyshare.checker.theorems import check
from earlyshare.checker.theorems.cases import GAPS, Case, Unsettled
from earlyshare.checker.theorems.check import Identity, Node, absurdity
from earlyshare.checker.theorems.obligations import Obligation, obligations
from earlyshare.checker.theorems.polynomials import Monomial, Polynomial
from earlyshare.checker.theorems.quotients import Claim, claim_in, first_case
from earlyshare.checker.theorems.statements import AXIOMS, Theorem, read_theorem
from earlyshare.errors import Undecided
from earlyshare.storing import Record

__all__ = [
    "AXIOMS",
    "GAPS",
    "Case",
    "Claim",
    "Identity",
    "Monomial",
    "Node",
    "Obligation",
    "Polynomial",
    "Theorem",
    "Unsettled",
    "absurdity",
    "checkers_work",
    "claim_in",
    "first_case",
    "obligations",
    "read_theorem",
    "replay",
    "statement",
]

_SEARCH_PER_CHECK = 2


@contextmanager
def checkers_work(budget: Budget) -> Iterator[Work]:
    """What the checker's arithmetic may spend on a search. Its failures leave that undecided."""
    try:
        yield Work(_SEARCH_PER_CHECK * budget.max_size, pulse=budget.seconds_left)
    except checker.Refused:
        raise Undecided("the cases grew too large; --max-size raises the limit") from None
    except checker.Rejected as error:
        raise Undecided(str(error)) from None


def replay(theorem: Record, max_size: int = limits.MODEL_SIZE) -> list[tuple[Obligation, Node]]:
    """Each obligation of an accepted theorem, with its tree of cases."""
    return check.replay(theorem, Work(_SEARCH_PER_CHECK * max_size))


def statement(theorem: Record) -> Theorem:
    """What an accepted theorem says."""
    return read_theorem(theorem, Work(limits.MODEL_SIZE))
