"""An objective from its name or a user's function."""

from dataclasses import replace

from earlyshare.errors import InputError
from earlyshare.rationals import brief
from earlyshare.reading.files.python import load_function, names_function
from earlyshare.theory.axioms.objective import Objective, ObjectiveLike
from earlyshare.theory.axioms.paper_objectives import OBJECTIVES


def load_objective(given: ObjectiveLike) -> Objective:
    """Return the built-in objective of that name, or a user's."""
    if isinstance(given, str) and given.lower() in OBJECTIVES:
        return OBJECTIVES[given.lower()]
    found = load_function(given) if isinstance(given, str) and names_function(given) else given
    if not isinstance(found, Objective):
        raise InputError(
            f"Unknown objective {brief(given)}. Use ew, sd, or FILE.py:function with the "
            "function decorated by @maximize or @minimize."
        )
    # A copy remembers no scores, and what the function reads may change between questions.
    return found if found.builtin else replace(found)
