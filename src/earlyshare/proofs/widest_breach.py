"""The old name of widest_violation."""

from .widest_violation import widest_violation

widest_breach = widest_violation
