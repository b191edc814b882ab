"""The former name of setting.py."""

from .setting import Setting as Rules

__all__ = ["Rules"]
