"""A mechanism's scores, as `audit` and `certify` both give them."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from earlyshare.proofs.problem import Assessment, Problem
from earlyshare.theory.axioms.paper_objectives import EW, SD
from earlyshare.writing.document import Document
from earlyshare.writing.result import Answer
from earlyshare.writing.wording import values_text


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Scored(Answer):
    """A result about one mechanism. `value` is its mean or worst case in the named `objective`."""

    mechanism: str
    expected_ew: Fraction | None = None
    expected_sd: Fraction | None = None
    worst: bool = False
    worst_ew: Fraction | None = None
    worst_sd: Fraction | None = None
    objective: str | None = None
    value: Fraction | None = None
    _user_objective: bool = False
    _uncounted: bool = False

    def _scores_text(self) -> Document:
        body = values_text({EW.name: self.expected_ew, SD.name: self.expected_sd}, worst=False)
        body += values_text({EW.name: self.worst_ew, SD.name: self.worst_sd}, worst=True)
        if self.objective and self._user_objective:
            body += values_text({self.objective: self.value}, self.worst)
        if self._uncounted:
            body.append("The means are left out: the game has too many coalitions to count.")
        return body


def score_fields(problem: Problem, found: Assessment | None = None) -> dict[str, Any]:
    """Return the fields of a `Scored`, with whatever was found of the problem's mechanism."""
    assert problem.mechanism
    objective = problem.objective
    means, worst_cases = (found.means, found.worst_cases) if found else ({}, {})
    return {
        "_system": problem.system,
        "mechanism": problem.mechanism.name,
        "expected_ew": means.get(EW),
        "expected_sd": means.get(SD),
        "worst": problem.worst,
        "worst_ew": worst_cases.get(EW),
        "worst_sd": worst_cases.get(SD),
        "objective": objective.name if objective else None,
        "value": (worst_cases if problem.worst else means).get(objective) if objective else None,
        "_user_objective": bool(objective and not objective.builtin),
        "_uncounted": bool(found and found.uncounted),
    }
