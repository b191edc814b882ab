"""Proofs from the chain model: one serves every order, of any game, with the same pattern."""

from collections.abc import Hashable

from earlyshare.budget import Budget
from earlyshare.model.chain import Chain, ChainRow
from earlyshare.model.system import AxiomSystem
from earlyshare.rationals import Number
from earlyshare.solvers.program import Bound, Cost
from earlyshare.storing import Record
from earlyshare.theory.axioms.from_paper import I4EA, MOS
from earlyshare.theory.axioms.objective import Objective
from earlyshare.theory.axioms.paper_objectives import EW, SD
from earlyshare.theory.mechanisms.rules import Shares

from .block_payments import Pattern

_Steps = list[tuple[ChainRow, Number]]
_REMEMBERED = 10_000
_solved: dict[Hashable, dict[Objective, _Steps]] = {}


def pattern_record(
    system: AxiomSystem, pattern: Pattern, objectives: tuple[Objective, ...], budget: Budget
) -> Record:
    """Return a pattern's record, with a proof for each objective that its chain bounds."""
    counts, shares = pattern
    # The final step has the most critical players, and so gives the marginal one the least.
    ends = Pattern(counts[:1] + counts[1:][-1:], shares)
    slacks = system.slack_on(MOS), system.slack_on(I4EA)
    key = (ends, slacks, budget.solver)
    if (proofs := _solved.get(key)) is None:
        if len(_solved) > _REMEMBERED:
            _solved.clear()
        proofs = _solved[key] = _solve(Chain(ends.counts, slacks, budget), shares)
    record: Record = {"counts": list(counts), "shares": list(map(str, shares))}
    for objective, steps in proofs.items():
        if objective in objectives:
            final = len(counts) - 1
            record[objective.name] = [_stretched(row, final).record(y) for row, y in steps]
    return record


def _solve(chain: Chain, paid: Shares) -> dict[Objective, _Steps]:
    shares = {chain.share(0, rank): share for rank, share in enumerate(paid, 1)}
    point = [shares.get(j, 0) for j in range(chain.floor + 1)]
    squares = Cost(squares=dict.fromkeys(shares, 1))
    bounds: dict[Objective, Bound | None] = {
        EW: chain.solver.prove(Cost({chain.floor: -1}), -min(paid)),
        SD: chain.solver.prove(squares, squares.at(point), squares.tangent(point)),
    }
    return {
        objective: [(chain.rows[r], times) for r, times in sorted(bound.multipliers.items())]
        for objective, bound in bounds.items()
        if bound and not bound.capped
    }


def _stretched(row: ChainRow, final: int) -> ChainRow:
    """Return a row on the two ends of a chain, with their own numbers."""
    return ChainRow(row.axiom, row.step and final, row.ranks, row.other and final)
