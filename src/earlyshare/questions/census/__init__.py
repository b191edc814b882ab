"""The census: one question put to every game, in parallel, with results kept on disk."""

from .census import census
from .result import Census

__all__ = ["Census", "census"]
