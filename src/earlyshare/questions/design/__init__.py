"""One rule for many games: the best table of parts, a formula for it, and a trial of that."""

from .design import design
from .result import Design

__all__ = ["Design", "design"]
