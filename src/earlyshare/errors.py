"""What can go wrong."""

INEXACT = "the solver's answer could not be made exact"


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the remedy."""


class LimitError(InputError):
    """The input is past a stated limit."""


class Undecided(Exception):
    """No exact answer was reached. Public functions report this in their result."""


class EarlyshareWarning(UserWarning):
    """The answer stands, with a caveat."""
