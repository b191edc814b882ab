"""Short proofs: multipliers on so few constraints that none of them can be spared."""

from collections.abc import Iterable
from fractions import Fraction

from earlyshare import limits
from earlyshare.budget import Budget
from earlyshare.errors import INEXACT, LimitError, Undecided
from earlyshare.rationals import Number, largest
from earlyshare.solvers.program import Constraint, Cost, Program, Vector

from .solver import Infeasible, Solver

_REWEIGHTINGS = 3


def irreducible(program: Program, cost: Cost, target: Number | None, budget: Budget) -> Vector:
    """Prove that a linear cost is at least `target` or, with none, find a Farkas certificate."""
    rows = range(len(program.constraints))
    weights: Vector = {r: max(1, len(program.constraints[r].terms)) for r in rows}
    tries = []
    for _ in range(_REWEIGHTINGS):
        if (found := _lightest(program, cost, target, weights, budget)) is None:
            raise Undecided(INEXACT)
        tries.append(found)
        # Charging less for the rows that carry most weight drives the others to 0.
        top = largest(found.values())
        weights = {r: round(1000 / (1 + 9 * abs(Fraction(found.get(r, 0), top)))) for r in rows}
    proof = min(tries, key=len)
    if len(proof) > limits.EXPLANATION_ROWS:
        raise LimitError(
            f"The proof has {len(proof):,} steps, past the limit of {limits.EXPLANATION_ROWS}. "
            "Ask about one order, or save the certificate from optimize."
        )
    for r in sorted(proof, reverse=True):
        if r in proof:
            others = dict.fromkeys(proof.keys() - {r}, 1)
            shorter = _lightest(program, cost, target, dict(others), budget)
            proof = proof if shorter is None else shorter
    return proof


def _lightest(
    program: Program, cost: Cost, target: Number | None, weights: Vector, budget: Budget
) -> Vector | None:
    """Return the proof of least weight on the weighted rows. None is itself proved."""
    rows = program.constraints
    unknowns = [(r, sign) for r in sorted(weights) for sign in _signs(rows[r])]
    slopes: dict[int, Vector] = {j: {} for j in cost.linear}
    for y, (r, sign) in enumerate(unknowns):
        for j, a in rows[r].terms.items():
            slopes.setdefault(j, {})[y] = -sign * a
    dual = [Constraint(terms, ">=", -cost.linear.get(j, 0)) for j, terms in slopes.items()]
    total = {y: sign * rows[r].rhs for y, (r, sign) in enumerate(unknowns)}
    if target is None:
        strict = {y: total[y] + (rows[r].sense == ">") for y, (r, _) in enumerate(unknowns)}
        dual += [Constraint(_sparse(total), ">=", 0), Constraint(_sparse(strict), ">=", 1)]
    else:
        dual.append(Constraint(_sparse(total), ">=", target - cost.constant))
    weight = Cost({y: weights[r] for y, (r, _) in enumerate(unknowns)})
    # Multipliers have no true caps, so nothing that rests on these may be used.
    try:
        solver = Solver(Program([1] * len(unknowns), dual), budget, vertices=True)
        point = solver.bracket(weight).point
    except Infeasible as error:
        if error.contradiction.capped:
            raise Undecided(INEXACT) from None
        return None
    proof: Vector = {}
    for (r, sign), value in zip(unknowns, point, strict=True):
        proof[r] = proof.get(r, 0) + sign * value
    return _sparse(proof)


def _signs(row: Constraint) -> Iterable[int]:
    return (1, -1) if row.sense == "==" else (1,)


def _sparse(vector: Vector) -> Vector:
    return {k: x for k, x in vector.items() if x}
