"""The former home of a user's objective."""

from .objectives import UserObjective as OwnObjective

__all__ = ["OwnObjective"]
