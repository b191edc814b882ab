"""What can go wrong, and how a message names a user's function and its failure."""

import inspect
import warnings
from collections.abc import Callable
from typing import Any

INEXACT = "the solver's answer could not be made exact"


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the remedy."""


class LimitError(InputError):
    """The input is past a stated limit."""


class Undecided(Exception):
    """No exact answer was reached. Public functions report this in their result."""


class EarlyshareWarning(UserWarning):
    """The answer stands, with a caveat."""


def warn(message: str) -> None:
    """Issue an EarlyshareWarning at the line of the user's code that called us."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, EarlyshareWarning, stacklevel=level)


def describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {str(error).rstrip('.')}"


def name_of(function: Callable[..., Any]) -> str:
    return str(getattr(function, "__name__", type(function).__name__))
