"""Is this certificate right?"""

from .. import checker, limits
from ..certificates.certificate import Certificate
from ..errors import InputError
from ..files.text import PathLike
from ..results.checks import Verification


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
