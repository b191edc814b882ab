"""Winning coalitions written on one line: `ABC|ABD`, `Ann+Bob | Ann+Cy` or `{1,2}, {1,3}`."""

import re
from collections.abc import Sequence

from earlyshare.errors import InputError
from earlyshare.rationals import brief

from .labels import EVERYONE, check_brackets, unquote
from .options import Options

_SET = re.compile(r"\{(?!\s*\()[^{}]*\}|\([^(){}]*\)|\[(?!\s*\()[^\[\]{}]*\]")
_INITIAL = re.compile(r"[^,]+[a-z], [A-Z]\.?")
_REMEDY = "Join players with &, as in 'Ann&Bob | Ann&Cy', or list their names with --players."


def split_terms(text: str) -> list[str]:
    """Return the coalitions of a line, each still as text."""
    between = re.findall(r"[^][(){},;|\s]+", _SET.sub(" ", text))
    sets = _SET.findall(text)
    only_sets = sets and all(word.lower() in EVERYONE for word in between)
    terms = [*sets, *between] if only_sets else text.split("|")
    if len(terms) == 1 and _may_list_coalitions(terms[0]):
        check_brackets(terms, Options())
        raise InputError(
            f"{brief(text)} is ambiguous: one coalition, or several? "
            "Put & between players and | between coalitions, as in 'Ann&Bob | Ann&Cy' or 'AB|AC'."
        )
    return terms


def _may_list_coalitions(term: str) -> bool:
    """Tell whether commas may separate coalitions: in `AB, AC`, but not in `{Ann, Bob}`."""
    items = [item.strip("{}()[] ") for item in re.split("[,;]", term)]
    joined = [bool(re.search("[&+]", item)) for item in items]
    if len(items) == 1 or any(joined):
        return len(items) > 1 and all(joined)
    run_together = any(re.fullmatch(r"[A-Z]{2,}", item) for item in items)
    return run_together or not _SET.fullmatch(term)


def split_winning(terms: Sequence[str], options: Options) -> list[list[str]]:
    """Return the players of each term."""
    coalitions = _split_all(_without_brackets([term.strip() for term in terms], options), options)
    check_brackets({name: None for coalition in coalitions for name in coalition}, options)
    return coalitions


def _without_brackets(terms: list[str], options: Options) -> list[str]:
    """Take the brackets off sets, and drop an N beside them: it wins whenever anything does."""
    sets = [term for term in terms if _SET.fullmatch(term) and term not in options.named_players]
    players = {*re.findall(r"\w+", " ".join(sets)), *options.named_players}
    if all(len(name) == 1 or name.isupper() for name in players):
        players |= set("".join(players))
    bare = [term for term in terms if term not in sets]
    everyone = [term for term in bare if term.lower() in EVERYONE and term not in players]
    if sets and bare == everyone:
        if everyone:
            options.notes.append(f"{brief(bare[0])} is read as the coalition of all the players.")
        return [term[1:-1].strip() for term in sets]
    # Brackets around a single word may belong to the name, as in `Ann&Bob | (vacant)`.
    if any(re.search("[,;&+]", term) for term in sets):
        return [term[1:-1].strip() if term in sets else term for term in terms]
    return terms


def _split_all(terms: Sequence[str], options: Options) -> list[list[str]]:
    """Read `ABC` as three players, unless a sign, a capitalised word or the roster says not to."""
    listed = options.named_players
    unlisted = [term for term in terms if term not in listed]
    signs = _signs(unlisted, options)
    if signs:
        return [[term] if term in listed else _split(term, signs, listed) for term in terms]
    if listed and all(set(term.split()) <= set(listed) for term in unlisted):
        return [[term] if term in listed else term.split() for term in terms]
    if any(len(term) > 1 and (term in listed or _capitalised(term)) for term in terms):
        _note_names_with_spaces(unlisted, options)
        return [[term] for term in terms]
    return _letters(terms, listed)


def _signs(terms: Sequence[str], options: Options) -> str:
    """Return the joining signs. Beside & or +, or before an initial, a comma is in a name."""
    joining = "".join(sign for sign in "&+" if any(_divides(sign, term) for term in terms))
    if not joining and not any(_INITIAL.fullmatch(term) for term in terms):
        return "".join(sign for sign in ",;&" if any(sign in term for term in terms))
    with_comma = [term for term in terms if "," in term]
    if with_comma and not options.named_players:
        options.notes.append(f"The comma in {brief(with_comma[0])} is read as part of a name.")
    return joining if "&" in joining else joining + "&"


def _divides(sign: str, term: str) -> bool:
    """Tell whether the sign stands between players, as the + of `C++` does not."""
    return sign in term and (sign != "+" or all(part.strip() for part in term.split(sign)))


def _split(term: str, signs: str, listed: Sequence[str]) -> list[str]:
    readings = [term.split(sign) for sign in signs if _divides(sign, term)] or [[term]]
    if len(readings) == 1:
        return [unquote(name) for name in readings[0]]
    readings = [[name.strip() for name in reading] for reading in readings]
    of_listed = [reading for reading in readings if set(reading) <= set(listed)]
    spaced = [term.split(f" {sign} ") for sign in signs if f" {sign} " in term]
    if len(chosen := of_listed or spaced) != 1:
        raise InputError(
            f"{brief(term)} is ambiguous: either sign may join players or be part of a name. Put "
            "spaces around the one that joins, as in 'R&D + Sales', or list them with --players."
        )
    return [name.strip() for name in chosen[0]]


def _note_names_with_spaces(terms: Sequence[str], options: Options) -> None:
    """Note a name of several words: `Ann Bob | Ann Cy` looks like `North Korea | South Korea`."""
    if several := [term for term in terms if len(re.findall(r"[^\W\d_]{2,}", term)) > 1]:
        options.notes.append(f"{brief(several[0])} is read as one player, not several. {_REMEDY}")


def _letters(terms: Sequence[str], listed: Sequence[str]) -> list[list[str]]:
    coalitions = [list("".join(term.split())) for term in terms]
    if not all(letter.isalnum() for coalition in coalitions for letter in coalition):
        raise InputError(
            f"Cannot read {brief('|'.join(terms))} as a game. Write coalitions as 'ABC|ABD' or "
            "'Ann&Bob | Ann&Cy', weights as '[3; 2,1,1]', or values as lex:... or binary:..."
        )
    words = [word for term in terms for word in term.split()]
    numbered = all(re.fullmatch(r"[^\W\d]+\d+", word) for word in words)
    spaced_words = len(words) > len(terms) and any(re.search("[a-z]{3}", word) for word in words)
    if words and (numbered or spaced_words) and not listed:
        raise InputError(f"{brief(terms[0])} is ambiguous: names, or a player a letter? {_REMEDY}")
    return coalitions


def _capitalised(term: str) -> bool:
    return term[0].isupper() and term[1].islower()
