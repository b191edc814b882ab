"""Certificates that speak of every game of a family."""

from collections.abc import Iterable

from earlyshare import checker
from earlyshare.errors import InputError, LimitError
from earlyshare.storing import Record
from earlyshare.theory.games.classes import SOLVABLE, GameClass
from earlyshare.theory.games.families import Family

from .certificate import Certificate, accepted


def family_certificate(
    family: Family, parts: Iterable[Record], existence: bool = False
) -> Certificate:
    """Join the certificates of all the games of a family, each of which has been checked.

    With `existence` it does not matter which mechanism satisfies the axioms, if one does.
    """
    listed = list(parts)
    version = max(family_version(family), *(part["version"] for part in listed))
    record = family_record(family) | ({"existence": True} if existence else {})
    return accepted({"family": record, "parts": listed}, version, checker.check_cover)


def family_version(family: Family) -> int:
    """Return the first version of the format that can describe the family."""
    if family.game_class is SOLVABLE:
        return 4
    return 3 if family.labelled else 2


def family_record(family: Family) -> Record:
    return {
        "games": "blocks" if family.blocks else "all",
        "players": [family.fewest, family.most],
        "max_value": family.max_value,
        "cost": family.cost,
        "class": class_record(family.game_class),
        "labelled": family.labelled,
        "arrivals": str(family.law),
        "anonymous": not family.seeing_names,
    }


def class_record(game_class: GameClass | None) -> str | Record | None:
    """Return a class as a file names it. A user's is kept apart from the built-in ones."""
    if game_class is None:
        return None
    return game_class.name if game_class.builtin else {"own": game_class.name}


def check_saved_line(header: Record, text: str, max_size: int) -> bool:
    """Return whether a census line's certificate proves all it says. Raises if it is false."""
    try:
        return checker.check_census_line(header, text, max_size)
    except checker.Refused as error:
        raise LimitError(str(error)) from None
    except checker.Rejected as error:
        raise InputError(str(error)) from None
