"""Players by name, as the methods of a `Game` take them: in a list, or as text such as "C,A,B"."""

import csv
import unicodedata
from collections.abc import Iterable, Mapping

from earlyshare.errors import InputError
from earlyshare.rationals import brief

from .orders import Prefix

_LISTED_PLAYERS = 30


def numbering(players: Iterable[str]) -> dict[str, int]:
    return {name: i for i, name in enumerate(players)}


def look_up(known: Mapping[str, int], given: str | Iterable[object]) -> Prefix:
    """Return the numbers of some distinct players."""
    found = []
    for player in _split(known, given) if isinstance(given, str) else given:
        name = player if isinstance(player, str) and player in known else player_name(player)
        if name not in known:
            listed = ", ".join(list(known)[:_LISTED_PLAYERS])
            more = ", ..." if len(known) > _LISTED_PLAYERS else ""
            raise InputError(f"Unknown player {brief(name)}. The players are {listed}{more}.")
        if known[name] in found:
            raise InputError(f"Player {name} is repeated. Name each player once.")
        found.append(known[name])
    return tuple(found)


def player_name(player: object) -> str:
    """Return a player's name, which for a number or another object is its text."""
    return unicodedata.normalize("NFC", str(player)).strip()


def split_names(text: str) -> list[str]:
    """Split names at commas. One that holds a comma goes in double quotes."""
    line = " ".join(unicodedata.normalize("NFC", text[:100_000]).replace("\0", "").splitlines())
    return [name.strip() for name in next(csv.reader([line], skipinitialspace=True))]


def _split(known: Mapping[str, int], text: str) -> list[str]:
    if text in known:
        return [text]
    if "," in text:
        return split_names(text)
    if "-" in text or " " in text:
        return text.replace("-", " ").split()
    return list(text) if all(len(name) == 1 for name in known) else [text]
