"""The exact minimiser of a sum of weighted squares, from its normal equations H z = g.

FLINT solves a small system. It cannot be interrupted, and takes seconds on a large one, which is
solved by lifting: floats give some thirty bits of z, whole numbers give the exact residual, and
so on until the bits determine the fractions.
"""

from collections.abc import Iterator
from fractions import Fraction
from math import frexp, isqrt
from typing import Any, NamedTuple

import numpy as np

from earlyshare import limits
from earlyshare.budget import Budget
from earlyshare.errors import INEXACT, Undecided
from earlyshare.solvers.floats.memory import BLAS_BYTES, require_room

UNKNOWNS = 4_000
DIGITS = limits.SHARE_DIGITS // 2
TOO_LONG = f"the exact optimum has numbers of more than {DIGITS:,} digits, the limit"

_FLINT_UNKNOWNS = 150
_FLINT_BITS = 30_000
_STEP_BITS = 30


class OutOfReach(Undecided):
    """The exact answer is past a stated limit. Bounds on it may still be found."""


class Term(NamedTuple):
    """weight * t^2 / 2 + slope * t, where t = coefficients . z."""

    coefficients: dict[int, int]
    weight: int
    slope: int


def minimiser(terms: list[Term], unknowns: int, budget: Budget) -> tuple[list[int], int]:
    """Return the z at which a strictly convex sum of terms is least.

    Parameters
    ----------
    terms : list of Term
    unknowns : int
        The length of z.
    budget : Budget

    Returns
    -------
    numerators, denominator

    Examples
    --------
    >>> minimiser([Term({0: 1}, 3, -2)], 1, Budget())
    ([2], 3)
    """
    if not unknowns:
        return [], 1
    if unknowns > UNKNOWNS:
        raise OutOfReach(
            f"the exact optimum has {unknowns:,} unknowns, past the limit of {UNKNOWNS:,}"
        )
    right_side, diagonal = [0] * unknowns, [0] * unknowns
    for coefficients, weight, slope in terms:
        for k, a in coefficients.items():
            right_side[k] -= slope * a
            diagonal[k] += weight * a * a
    answer_bits = sum(entry.bit_length() for entry in diagonal)
    if unknowns <= _FLINT_UNKNOWNS and answer_bits <= _FLINT_BITS:
        return _by_flint(terms, right_side)
    return _by_lifting(_NormalMatrix(terms, diagonal), right_side, budget)


def _by_flint(terms: list[Term], right_side: list[int]) -> tuple[list[int], int]:
    from flint import fmpz_mat

    size = len(right_side)
    matrix = [[0] * size for _ in range(size)]
    for coefficients, weight, _ in terms:
        for i, a in coefficients.items():
            for k, b in coefficients.items():
                matrix[i][k] += weight * a * b
    solution = fmpz_mat(matrix).solve(fmpz_mat(size, 1, right_side))
    numerators, denominator = solution.numer_denom()
    return [int(x) for x in numerators.entries()], int(denominator)


class _NormalMatrix:
    """H: the sum, over the terms, of weight * coefficients * coefficients transposed."""

    def __init__(self, terms: list[Term], diagonal: list[int]) -> None:
        require_room(BLAS_BYTES + 24 * len(diagonal) ** 2)
        from scipy.linalg import cho_factor
        from scipy.sparse import coo_array

        if max(diagonal).bit_length() > 900:
            raise OutOfReach(TOO_LONG)
        lengths = [len(term.coefficients) for term in terms]
        self._rows = np.repeat(np.arange(len(terms)), lengths)
        self._columns = np.array([k for term in terms for k in term.coefficients])
        self._entries = np.array([a for term in terms for a in term.coefficients.values()], object)
        self._weights = np.array([term.weight for term in terms], object)
        # No entry of H exceeds the greatest on its diagonal.
        self._fits_64_bits = len(diagonal) * max(diagonal) < 2 ** (62 - _STEP_BITS)
        forms = coo_array((self._entries.astype(float), (self._rows, self._columns))).tocsr()
        rough = (forms.T * self._weights.astype(float)).tocsr() @ forms
        try:
            self._factor = cho_factor(rough.toarray(), overwrite_a=True)
        except np.linalg.LinAlgError:
            raise OutOfReach(INEXACT) from None

    def rough_solution(self, right_side: Any) -> Any:
        from scipy.linalg import cho_solve

        return cho_solve(self._factor, right_side.astype(float), check_finite=False)

    def times(self, vector: Any) -> Any:
        """Multiply exactly by Python integers, or by NumPy's of at most _STEP_BITS bits."""
        kind = vector.dtype if self._fits_64_bits else object
        entries, values = self._entries.astype(kind), np.zeros(len(self._weights), kind)
        np.add.at(values, self._rows, entries * vector.astype(kind)[self._columns])
        product = np.zeros(len(vector), kind)
        np.add.at(
            product, self._columns, entries * (self._weights.astype(kind) * values)[self._rows]
        )
        return product.astype(object)


def _by_lifting(
    matrix: _NormalMatrix, right_side: list[int], budget: Budget
) -> tuple[list[int], int]:
    wanted = np.array(right_side, object)
    # A fraction is determined by twice as many bits as its denominator has.
    most_bits, next_try = 7 * DIGITS, 64
    for approximation, bits in _approximations(matrix, wanted):
        budget.seconds_left()
        if bits < next_try:
            continue
        numerators, denominator = _fractions(approximation, bits)
        if (
            numerators
            and (matrix.times(np.array(numerators, object)) == wanted * denominator).all()
        ):
            return numerators, denominator
        if bits > most_bits:
            raise OutOfReach(TOO_LONG)
        next_try = min(bits * 3 // 2, most_bits)
    raise OutOfReach(INEXACT)


def _approximations(matrix: _NormalMatrix, right_side: Any) -> Iterator[tuple[Any, int]]:
    """Whole vectors that, divided by 2^bits, lie ever nearer to z. Ends if floats fail to help.

    Throughout, H . total + residual = right_side * 2^bits.
    """
    total, residual, bits = 0 * right_side, right_side, 0
    for _ in range(DIGITS):
        excess = max(0, abs(residual).max().bit_length() - 1000)
        rough = matrix.rough_solution(residual >> excess)
        if not np.isfinite(rough).all():
            return
        shift = _STEP_BITS - frexp(abs(rough).max())[1]
        step = np.ldexp(rough, shift).round().astype(np.int64)
        finer, coarser = max(shift - excess, 0), max(excess - shift, 0)
        total = (total << finer) + (step.astype(object) << coarser)
        residual = (residual << finer) - (matrix.times(step) << coarser)
        bits += finer
        yield total, bits


def _fractions(approximation: Any, bits: int) -> tuple[list[int], int]:
    """Simple fractions near approximation / 2^bits, or no numerators if there are none."""
    one = 1 << bits
    # The last step's bits may all be wrong.
    noise = 1 << _STEP_BITS
    greatest = isqrt(one // (4 * noise))
    denominator = 1
    for value in approximation:
        rest = value * denominator % one
        if min(rest, one - rest) > noise * denominator:
            near = Fraction(rest, one).limit_denominator(greatest)
            denominator *= near.denominator
            if denominator > greatest:
                return [], 1
    return [(value * denominator + one // 2) >> bits for value in approximation], denominator
