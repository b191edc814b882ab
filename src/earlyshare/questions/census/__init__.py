"""The census: one question put to every game, in parallel, with results kept on disk."""

from .census import Census, census

__all__ = ["Census", "census"]
