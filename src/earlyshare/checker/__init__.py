"""Checks certificates, using the standard library alone and no code from the rest of earlyshare.

The axioms and mechanisms are restated here on purpose. Copy this folder anywhere and run
`python -m checker FILE`. Start reading at claims.py. docs/certificates.md says which file holds
which rule, and docs/mathematics.md proves the lemmas that they cite.
"""

from .census import check_census_line
from .files import check, check_cover, check_file
from .reading import Refused, Rejected

__all__ = ["Refused", "Rejected", "check", "check_census_line", "check_cover", "check_file"]
