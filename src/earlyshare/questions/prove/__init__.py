"""Theorems about a mechanism, for every number of players."""

from .prove import Theorem, prove, settle
from .question import Question

__all__ = ["Question", "Theorem", "prove", "settle"]
