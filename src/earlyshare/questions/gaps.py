"""Bounds as an answer: the gap that a user allows, and the words for two bounds."""

from fractions import Fraction

from earlyshare.errors import InputError
from earlyshare.rationals import Number, brief, decimal, exact
from earlyshare.writing.wording import Status

_SHOWN_DIGITS = 12


def read_gap(given: str | float | Fraction | None) -> Fraction | None:
    """Read a gap. A float is read as it prints, since no verdict rests on its last bit."""
    if given is None:
        return None
    problem = f"The gap is {brief(given)}. Give a number that is not negative, such as 1e-9."
    try:
        gap: Number = exact(str(given) if isinstance(given, float) else given)
    except InputError:
        raise InputError(problem) from None
    if gap < 0:
        raise InputError(problem)
    return Fraction(gap)


def bounds_text(lower: Fraction, upper: Fraction, proved: bool, status: Status) -> list[str]:
    low, high = (decimal(end, _SHOWN_DIGITS) for end in (lower, upper))
    where = f"near {low}" if low == high else f"at about {low} and {high}"
    bounds = "Proved bounds" if proved else "Exact bounds with no certificate"
    lines = [f"{bounds}, {float(upper - lower):.1e} apart, lie {where}."]
    if status == "undecided":
        lines.append("With --gap, bounds that are near enough count as the answer.")
    return lines
