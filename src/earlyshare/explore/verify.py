"""Is this certificate right?"""

from dataclasses import dataclass

from .. import checker, limits
from ..certificates.certificate import Certificate
from ..errors import InputError
from ..files.text import PathLike
from ..render.document import Document
from ..results.result import Result


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Verification(Result):
    """`claim` is the sentence that was verified; `reason` says why there is none."""

    valid: bool
    claim: str | None = None
    reason: str | None = None

    def _holds(self) -> bool | None:
        return self.valid

    def _headline(self) -> str:
        return "valid" if self.valid else f"invalid: {self.reason}"

    def _body(self) -> Document:
        return [self.claim] if self.claim else []


def verify(
    certificate: PathLike | Certificate, *, max_size: int = limits.MODEL_SIZE
) -> Verification:
    """Check a certificate, or a census saved as JSON Lines, with the independent checker."""
    try:
        if isinstance(certificate, Certificate):
            claim = checker.check(certificate.data, max_size)
        else:
            claim = checker.check_file(certificate, max_size)
    except checker.Rejected as error:
        return Verification(valid=False, reason=str(error))
    except checker.Refused as error:
        raise InputError(str(error)) from None
    return Verification(valid=True, claim=claim)
