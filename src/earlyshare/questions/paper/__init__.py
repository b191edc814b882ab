"""The paper's tables, examples and theorems, recomputed."""

from .paper import PaperCheck, paper

__all__ = ["PaperCheck", "paper"]
