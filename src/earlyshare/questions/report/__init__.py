"""Many answers about one game, on one page."""

from .report import Report, report

__all__ = ["Report", "report"]
