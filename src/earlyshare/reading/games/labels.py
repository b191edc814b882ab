"""The players in a coalition's label, such as `{A, B}`, `A+B`, `AB`, `110` or `N`."""

import re
from collections.abc import Iterable, Sequence
from itertools import takewhile

from earlyshare.errors import InputError
from earlyshare.rationals import brief
from earlyshare.theory.games.construction import first_names

from .options import Options, has_half_a_bracket

Label = str | Sequence[str]
"""A coalition as it was written, or its players."""

_EMPTY = ("", "\u2205", "\xd8", "empty", "none", "\\emptyset", "character(0)", "numeric(0)")
# These may also be players, and are if they join a larger coalition.
NOBODY = ("0", "-", "empty", "none", "null", "empty set", "\xf8")
EVERYONE = ("n", "all", "alle", "tous", "todos", "everyone", "grand", "grand coalition", "\u03c9")
_SEPARATORS = (",", ";", "+", "&", "|", " and ", "\u222a", " ")
# These are common within names, so they only separate players who are also listed alone.
_WEAK_SEPARATORS = ("/", "-", "_", "*", ":", ".")
_WRAPPED = re.compile(r"\{(.*)\}|(?:[cv]|set|frozenset)?\((.*)\)|\[(.*)\]|\$(.*)\$|\\\{(.*)\\\}")


def lists_every_coalition(labels: Sequence[Label]) -> bool:
    coalitions = split_coalitions(labels, Options())
    return len(players_in(coalitions)) > 1 and not count_unlisted(coalitions)


def count_unlisted(coalitions: Sequence[Sequence[str]]) -> int:
    """Count the other non-empty coalitions that the same players could form."""
    return (1 << len(players_in(coalitions))) - 1 - len({frozenset(s) for s in coalitions if s})


def lists_some_coalition(labels: Sequence[str]) -> bool:
    """Tell whether some label joins players who are also listed alone."""
    coalitions = split_coalitions(labels, Options())
    alone = {s[0] for s in coalitions if len(s) == 1}
    return any(len(s) > 1 and alone.issuperset(s) for s in coalitions) or bool(prefix_of(labels))


def prefix_of(labels: Sequence[str]) -> str:
    """Return the letters that stand before every coalition, as s does in s1, s2, s12, if any."""
    first, last = min(labels, default=""), max(labels, default="")
    common = takewhile(lambda pair: pair[0] == pair[1], zip(first, last, strict=False))
    prefix = re.split(r"[\W\d]", "".join(letter for letter, _ in common))[0]
    rest = [label.removeprefix(prefix) for label in labels]
    # In XA, XB, XAB the X may well be a player.
    if not prefix or (prefix.isalpha() and prefix.isupper() and "".join(rest).isalpha()):
        return ""
    return prefix if lists_every_coalition(rest) and not lists_every_coalition(labels) else ""


def check_brackets(names: Iterable[str], options: Options, place: str = "") -> None:
    """Refuse a name with half a bracket, which shows that a label was cut in the wrong place."""
    for name in names:
        if has_half_a_bracket(name) and name not in options.named_players:
            raise InputError(
                f"{place}{brief(name)} would be a player with half a bracket. Close each bracket, "
                "and put a pair only around a whole coalition, as in {A,B}. "
                "If it is part of a name, list the names with --players."
            )


def bare_label(label: Label) -> str:
    """Return a label's text without its brackets, or nothing if it is a list of players."""
    return "".join(_unwrap(label)) if isinstance(label, str) else ""


def split_coalitions(labels: Sequence[Label], options: Options) -> list[list[str]]:
    if bits := _bit_strings(labels):
        players = first_names(len(bits[0]), options.roster)
        options.notes.append(f"Each coalition is read as 0s and 1s for {', '.join(players)}.")
        return [
            [name for name, bit in zip(players, row, strict=True) if bit == "1"] for row in bits
        ]
    coalitions = split_literally(labels, set(options.named_players))
    return _with_nobody_and_everyone(labels, coalitions, options)


def unquote(name: str) -> str:
    name = name.strip()
    return name[1:-1] if len(name) > 2 and name[0] == name[-1] in "'\"" else name


def players_in(coalitions: Sequence[Sequence[str]]) -> list[str]:
    return list(dict.fromkeys(name for s in sorted(coalitions, key=len) for name in s))


def _bit_strings(labels: Sequence[Label]) -> list[str]:
    """Return the labels as rows of 0s and 1s, if all are written as `011` or `(0, 1, 1)`."""
    rows = [re.sub(r"[\s,()\[\]]", "", "".join(label)) for label in labels]
    alike = len(set(map(len, rows))) == 1 and set("".join(rows)) == {"0", "1"}
    return rows if alike and len(rows[0]) > 1 and len(rows) > 2 else []


def split_literally(labels: Sequence[Label], known: set[str]) -> list[list[str]]:
    """Cut the labels into names, taking no word for the empty or the grand coalition.

    Each separator is tried in turn, and what it cuts out is a name from then on.
    So `R&D, New York` in one row keeps `R&D` and `New York` whole in the others.
    """
    split = [_unwrap(label) if isinstance(label, str) else list(label) for label in labels]
    known.update(name for label in labels if not isinstance(label, str) for name in label)
    for separator in _SEPARATORS:
        for k, parts in enumerate(split):
            if len(parts) == 1 and parts[0] not in known and separator in parts[0]:
                split[k] = [unquote(name) for name in parts[0].split(separator)]
        known.update(name for parts in split if len(parts) > 1 for name in parts)
    singles = {parts[0] for parts in split if len(parts) == 1}
    run_together = not known and _are_run_together(singles)
    alone = singles | known
    for k, parts in enumerate(split):
        if len(parts) == 1 and parts[0] not in known:
            word = unquote(parts[0])
            split[k] = list(word) if run_together else _split_word(word, alone)
    return split


def _are_run_together(labels: set[str]) -> bool:
    """Tell whether each letter is a player: all are capitals, or `ab` stands beside `a` and `b`."""
    if all(word.isalnum() and word == word.upper() for word in labels):
        return True
    words = {word for word in labels if len(word) == 1 or word.lower() not in (*NOBODY, *EVERYONE)}
    letters = "".join(words - {"N", "n", "-"})
    are_alike = letters.isalpha() and (letters.islower() or letters.isupper())
    has_no_repeats = all(len(set(word)) == len(word) for word in words)
    return are_alike and has_no_repeats and any(len(x) > 1 and words.issuperset(x) for x in words)


def _split_word(word: str, alone: set[str]) -> list[str]:
    readings = [list(word), *(word.split(mark) for mark in _WEAK_SEPARATORS if mark in word)]
    return next((names for names in readings if alone.issuperset(names)), [word])


def _unwrap(label: str) -> list[str]:
    text = " ".join(label.split())
    # Twice, for v({1, 2}) and frozenset({1, 2}).
    for _ in range(2):
        if wrapped := _WRAPPED.fullmatch(text):
            text = wrapped[wrapped.lastindex or 0].strip().removesuffix(",")
    return [] if text in _EMPTY else [text]


def _with_nobody_and_everyone(
    labels: Sequence[Label], coalitions: list[list[str]], options: Options
) -> list[list[str]]:
    """Read a label such as `N` or `0` that is no player as the grand or the empty coalition."""
    words = dict(enumerate(map(bare_label, labels)))
    special = {k: word for k, word in words.items() if word.lower() in (*NOBODY, *EVERYONE)}
    players = players_in([s for k, s in enumerate(coalitions) if k not in special])
    if len(players) < 2:
        return coalitions
    known, resolved = {*players, *options.named_players}, list(coalitions)
    for k, word in special.items():
        names = coalitions[k]
        if known.issuperset(names) and len(set(names)) == len(names):
            continue
        if word.lower() in NOBODY:
            resolved[k] = []
        else:
            resolved[k] = players
            options.notes.append(f"{brief(word)} is read as the coalition of all the players.")
    return resolved
