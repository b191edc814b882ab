"""A program in SMT-LIB, where every number is exact and an inequality may be strict."""

from collections.abc import Mapping

from earlyshare.rationals import Number, in_full
from earlyshare.solvers.program import Cost, Program

_RELATIONS = {"==": "=", ">=": ">=", ">": ">"}


def to_smt(program: Program, cost: Cost, maximize: bool) -> str:
    """Write a formula that is satisfiable exactly if the program is feasible.

    To maximise, the cost is negated.
    """
    lines = ["; sat exactly if a mechanism exists.", "(set-logic QF_LRA)"]
    for j in range(len(program.caps)):
        lines.append(f"(declare-const x{j} Real) (assert (>= x{j} 0))")
    for r, row in enumerate(program.constraints):
        comparison = f"({_RELATIONS[row.sense]} {_sum(row.terms)} {_number(row.rhs)})"
        lines.append(f"(assert (! {comparison} :named r{r}))")
    if not cost.squares:
        total = _sum(cost.linear, cost.constant)
        lines += [
            f"(define-fun objective () Real {f'(- {total})' if maximize else total})",
            "; For the optimum, have z3 read the next line too, and end with (get-objectives).",
            f"; ({'maximize' if maximize else 'minimize'} objective)",
        ]
    return "\n".join([*lines, "(check-sat)", ""])


def _sum(terms: Mapping[int, Number], constant: Number = 0) -> str:
    parts = [f"x{j}" if a == 1 else f"(* {_number(a)} x{j})" for j, a in terms.items()]
    if constant or not parts:
        parts.append(_number(constant))
    return parts[0] if len(parts) == 1 else f"(+ {' '.join(parts)})"


def _number(value: Number) -> str:
    numerator = in_full(abs(value.numerator))
    whole = f"(- {numerator})" if value < 0 else numerator
    return whole if value.denominator == 1 else f"(/ {whole} {in_full(value.denominator)})"
