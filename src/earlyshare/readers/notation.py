"""Games written on one line."""

import re
from collections.abc import Sequence

from ..errors import InputError
from ..games.construction import Roster, from_vector, from_weights, from_winning
from ..games.game import Game
from ..rationals import brief


def parse_notation(text: str, roster: Roster) -> Game:
    text = text.strip()
    convention, colon, vector = text.partition(":")
    if colon and convention.strip().lower() in ("lex", "binary"):
        return from_vector(convention.strip().lower(), _items(vector), roster)
    if weighted := re.fullmatch(r"\[([^;:]*)[;:]([^;:]*)\]", text):
        return from_weights(weighted[1], _items(weighted[2]), roster)
    if re.fullmatch(r"c?[\[(]?[-+\d\s.,/eE]+[\])]?", text) and "," in text:
        raise InputError(
            "A bare vector is ambiguous: the two conventions give different games. Write "
            "lex:... (A, B, C, AB, AC, ...) or binary:... (A, B, AB, C, ...). "
            "A weighted game is written [quota; weights]."
        )
    if text.startswith("["):
        raise InputError(f"Cannot read {brief(text)}. Write a weighted game as [3; 2,1,1].")
    return from_winning(split_winning(text.split("|"), roster), roster)


def split_winning(terms: Sequence[str], roster: Roster) -> list[list[str]]:
    """`ABC` is three players, unless `&`, a capitalised word or the roster shows longer names."""
    terms = [term.strip() for term in terms]
    listed = () if roster is None or isinstance(roster, int) else roster
    if any("&" in t or (len(t) > 1 and (t in listed or _capitalised(t))) for t in terms):
        return [[t] if t in listed else [name.strip() for name in t.split("&")] for t in terms]
    coalitions = [list("".join(term.split())) for term in terms]
    if not all(letter.isalnum() for coalition in coalitions for letter in coalition):
        raise InputError(
            f"Cannot read {brief('|'.join(terms))} as a game. Write coalitions as 'ABC|ABD' or "
            "'Ann&Bob | Ann&Cy', weights as '[3; 2,1,1]', or values as lex:... or binary:..."
        )
    return coalitions


def _capitalised(term: str) -> bool:
    return term[0].isupper() and term[1].islower()


def _items(text: str) -> list[str]:
    inner = text.strip().strip("[]()")
    return inner.split(",") if "," in inner else inner.split()
