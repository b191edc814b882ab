"""Theorems about a mechanism, for every number of players."""

from .prove import prove
from .result import Theorem

__all__ = ["Theorem", "prove"]
