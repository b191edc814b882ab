"""Text from a file, written so that it cannot pass for the checker's own words or notation."""

import re
import unicodedata

_OUR_CAPITALISED_WORDS = ("EVS", "RFC", "WVS", "EW", "SD", "For", "The", "Valid", "Verified")
_CAPITALISED_OR_NUMBERED = re.compile(r"[A-Z][A-Za-z0-9_]*|[a-z_]*[0-9]+")
_JOINED_WORDS = re.compile(r"[A-Za-z0-9]+(_[A-Za-z0-9]+)+")
_LOOKALIKE_SCRIPTS = {"LATIN", "GREEK", "CYRILLIC"}


def player_text(name: str) -> str:
    """Quote a player's name, unless it has the form of A, Ann or p1."""
    is_plain = _CAPITALISED_OR_NUMBERED.fullmatch(name) and name not in _OUR_CAPITALISED_WORDS
    return name if is_plain else quoted(name)


def function_text(name: str) -> str:
    """Quote the name of a user's function, unless it has an underscore, as no word of ours has."""
    return name if _JOINED_WORDS.fullmatch(name) else quoted(name)


def quoted(text: str) -> str:
    """Put text in double quotes, escaping all that could hide, move the cursor or end them."""
    scripts = {unicodedata.name(c, "").partition(" ")[0] for c in text}
    mixes_lookalikes = len(scripts & _LOOKALIKE_SCRIPTS) > 1
    shown = []
    for before, character in zip('"' + text, text, strict=False):
        repeats_a_space = before == character == " "
        is_plain_ascii = " " <= character <= "~" and not repeats_a_space
        if character in '"\\':
            shown.append("\\" + character)
        elif is_plain_ascii or (_is_plain_letter(character) and not mixes_lookalikes):
            shown.append(character)
        else:
            code = ord(character)
            shown.append(f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}")
    return '"' + "".join(shown) + '"'


def _is_plain_letter(character: str) -> bool:
    """Return whether it is a visible letter, read from left to right, that imitates no sign."""
    return (
        unicodedata.category(character) in ("Lu", "Ll", "Lo")
        and unicodedata.bidirectional(character) == "L"
        and unicodedata.normalize("NFKC", character) == character
        and not re.search("FILLER|CLICK|SALTILLO", unicodedata.name(character, "FILLER"))
    )
