"""The phrases that several results use."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Literal

from earlyshare.rationals import decimal, legible
from earlyshare.theory.axioms.paper_objectives import OBJECTIVES
from earlyshare.theory.mechanisms.mechanism import EVS, RFC

from .document import Document

Status = Literal["optimal", "bounded", "infeasible", "undecided"]


Verdict = Literal["certified", "refuted", "infeasible", "undecided"]


def limit_text(attained: bool | None) -> list[str]:
    """Return a warning that the shares shown break a strict axiom, if they are only a limit."""
    warning = "This is the limit of mechanisms that satisfy the axioms, and breaks a strict one."
    return [warning] if attained is False else []


def no_optimum(status: Status | Verdict, reason: str | None) -> str:
    if status == "infeasible":
        return "infeasible: no mechanism satisfies the axioms"
    return f"undecided: {reason}"


def axioms_text(axioms: tuple[str, ...], scope: str) -> str:
    return f"Axioms: {', '.join(axioms) or 'none'} ({scope} scope)"


def objective_text(name: str, order: tuple[str, ...] | None, worst: bool = False) -> str:
    if order:
        return f"{shown(name)} at {'-'.join(order)}"
    return f"{'worst-case' if worst else 'mean'} {shown(name)}"


def values_text(values: Mapping[str, Fraction | None], worst: bool) -> Document:
    """Give a mechanism's mean or worst case in each named objective in which it is known."""
    measure = "Worst-case" if worst else "Mean"
    lines = [f"{measure} {shown(name)}: {number(x)}" for name, x in values.items() if x is not None]
    return ["\n".join(lines)] if lines else []


def shown(name: str) -> str:
    return name.upper() if name in (EVS.name, RFC.name, *OBJECTIVES) else name


def number(value: Fraction) -> str:
    """Write a fraction with its decimal, unless it is plain enough without."""
    text = legible(value)
    return text if value.denominator < 20 or "~" in text else f"{text} ({decimal(value, 7)})"


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + "."


def listed(items: Iterable[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last
