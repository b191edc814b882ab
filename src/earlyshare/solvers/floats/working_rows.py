"""The rows that a first-order method works with, and the lengths of its steps."""

from typing import Any

import numpy as np

from .scaled_program import Estimate, FloatProgram, Floats, Suggestion

_DENSE_CELLS = 20_000
_LONG_COLUMN = 200
_FEWEST_ROWS_TO_CHOOSE_FROM = 2_000
_WORTH_REBUILDING = 0.8


class WorkingRows:
    """`chosen` leaves out inequalities that are far from tight, and takes them back as they near.

    Two in three are of that kind. Without them a step is cheaper and also longer, since long rows
    and columns take short steps.
    """

    def __init__(self, program: FloatProgram) -> None:
        self._program = program
        self._cone_rows = len(program.rhs) - program.plain_rows

    def choose_all(self) -> None:
        self._work_with(np.ones(len(self._program.rhs), bool))

    def choose(self, estimate: Estimate, change: Suggestion, last_move: Floats) -> bool:
        """Choose anew after a cycle. Returns whether the rows that it left out still hold."""
        program = self._program
        if len(program.rhs) < _FEWEST_ROWS_TO_CHOOSE_FROM:
            return True
        slacks = estimate.slacks + program.matrix @ change.point
        has_multiplier = (estimate.multipliers != 0) | (change.multipliers != 0)
        needed = program.equal | has_multiplier | (slacks <= abs(last_move).max())
        left_out_hold = bool((slacks[~self._is_chosen] >= 0).all())
        if needed.sum() < _WORTH_REBUILDING * len(self.chosen):
            self._work_with(needed)
        elif not left_out_hold:
            self._work_with(needed | self._is_chosen)
        return left_out_hold

    def keep_in_cones(self, start: Floats, change: Floats) -> None:
        """Mend the change as little as puts each cone's multipliers, start + change, in it."""
        if not self._cone_rows:
            return
        program, rows = self._program, slice(-self._cone_rows, None)
        y, firsts = start[rows] + change[rows], program.cones - program.plain_rows
        height = y[firsts]
        y[firsts] = 0
        length = np.sqrt(np.add.reduceat(y * y, firsts))
        height = np.maximum(np.maximum(height, (height + length) / 2), 0)
        shrink = np.divide(height, length, out=np.ones_like(length), where=height < length)
        y *= np.repeat(shrink, program.cone_sizes)
        y[firsts] = height
        change[rows] = y - start[rows]

    def _work_with(self, is_chosen: Any) -> None:
        program = self._program
        self._is_chosen, self.chosen = is_chosen, np.flatnonzero(is_chosen)
        self.equal = program.equal[self.chosen]
        self.matrix, self.transposed = _matrices(program, self.chosen)
        sizes = abs(program.entries) * is_chosen[program.rows]
        columns = np.maximum(np.bincount(program.columns, sizes, program.width), 1)
        # A slack is in thousands of rows, and would hardly move unless they gave way to it.
        priority = np.sqrt(np.where(columns > _LONG_COLUMN, columns / 4, 1))
        priority[program.columns[program.starts[program.plain_rows] :]] = 1
        rows = np.bincount(program.rows, sizes * priority[program.columns], len(program.rhs))
        if self._cone_rows:
            longest = np.maximum.reduceat(rows, program.cones)
            rows[program.plain_rows :] = np.repeat(longest, program.cone_sizes)
        self.x_steps, self.y_steps = priority / columns, 1 / np.maximum(rows[self.chosen], 1)


def _matrices(program: FloatProgram, rows: Any) -> tuple[Any, Any]:
    """Return those rows' matrix and its transpose. A small one is dense, and needs no SciPy."""
    shape = (len(program.rhs), program.width)
    if shape[0] * shape[1] > _DENSE_CELLS:
        sparse = program.matrix[rows]
        return sparse, sparse.T.tocsr()
    dense = np.zeros(shape)
    dense[program.rows, program.columns] = program.entries
    return dense[rows], dense[rows].T
