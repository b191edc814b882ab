"""Games written on one line."""

import re
from collections.abc import Callable
from functools import partial

from earlyshare.errors import InputError
from earlyshare.rationals import brief, exact
from earlyshare.theory.games import classic
from earlyshare.theory.games.construction import from_winning
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.parametric import AnyGame

from .graphs import KINDS, read_graph_form
from .joining import check_lengths, read_joined
from .options import Options
from .quotas import read_weighted
from .values import read_vector
from .vectors import read_linear_values, read_numbers, split_numbers
from .winning import split_terms, split_winning

_WEIGHTED = re.compile(r"\[([^;:]*)[;:]([^;:]*)\]")
_JOINED = re.compile(r"[(\s]*+\[[^;:\[\]]*+[;:][^\[\]]*+\][)\s]*+[&|].*", re.DOTALL)
_QUOTA_AND_WEIGHTS = r"\s*+(?:\d[\d./% ]*+|majority ?)[;:]\s*+[\d.][\d./%]*+[, ]++\d[\d./%, ]*+"
_LISTS = re.compile(r"\[[^;:]*[])]\s*[|,][^;:]*")
_BARE_VECTOR = re.compile(r"\[1\] .*|c?[\[(]?[-+\d\s./eE]*+,[-+\d\s.,/eE]*+[\])]?", re.DOTALL)


def parse_notation(text: str, options: Options) -> AnyGame:
    text = text.strip()
    if form := form_of(text):
        body = text.partition(":")[2].strip()
        return read_graph_form(form, body, options) if form in KINDS else FORMS[form](body, options)
    text = _with_square_brackets(text)
    if _JOINED.fullmatch(text):
        houses = re.findall(r"\[[^;:\[\]]*+[;:]([^\[\]]*+)\]", text)
        check_lengths([len(split_numbers(weights)) for weights in houses])
        return read_joined(text, lambda house: _weighted(house, options), options)
    if _BARE_VECTOR.fullmatch(text):
        raise InputError(
            "A bare vector is ambiguous: the two conventions give different games. Write "
            "lex:... (A, B, C, AB, AC, ...) or binary:... (A, B, AB, C, ...). "
            "A weighted game is written [quota; weights]."
        )
    if text.startswith("[") and not _LISTS.fullmatch(text):
        return _weighted(text, options)
    if re.fullmatch(r"\w+:[-\d\s.,;/]+", text):
        raise InputError(
            f"Unknown form {brief(text.partition(':')[0])}. "
            f"The forms are {', '.join([*FORMS, *KINDS])}."
        )
    return from_winning(split_winning(split_terms(text), options), options.roster)


def form_of(text: str) -> str | None:
    """Return the word before the colon, if it names a form of game."""
    word, colon, _ = text.partition(":")
    form = word.strip().lower()
    return form if colon and (form in FORMS or form in KINDS) else None


def is_numeric_notation(text: str) -> bool:
    """Tell whether a file holds no table, but a line such as `[3; 2,1,1]` or `lex:1,2,7`."""
    text = _with_square_brackets(text.strip(), bare=False)
    is_voting = _WEIGHTED.fullmatch(text.strip()) or _JOINED.fullmatch(text)
    return form_of(text) in FORMS or bool(is_voting)


def _with_square_brackets(text: str, bare: bool = True) -> str:
    """Write `(9: 5,4,3)`, in any brackets or, if `bare`, in none, as `[9: 5,4,3]`."""
    # With no brackets, `1;2, 3` may be two coalitions.
    if bare and re.fullmatch(_QUOTA_AND_WEIGHTS, text) and not re.search(r";\d", text):
        return f"[{text}]"
    return re.sub(f"[({{<\u27e8]({_QUOTA_AND_WEIGHTS})[)}}>\u27e9]", r"[\1]", text)


def _weighted(text: str, options: Options) -> Game:
    if not (weighted := _WEIGHTED.fullmatch(text)):
        raise InputError(
            f"Cannot read {brief(text)}. Write a weighted game as [3; 2,1,1], "
            "and join several with & or |."
        )
    quota, items = weighted[1].strip(), split_numbers(weighted[2])
    in_percent = bool(items) and all(item.endswith("%") for item in items)
    amounts = [exact(item[:-1] if in_percent else item) for item in items]
    options.typed.update(zip(amounts, items, strict=True))
    return read_weighted(quota, amounts, options, in_percent=in_percent)


def _vector(convention: str, body: str, options: Options) -> AnyGame:
    return read_vector(convention, read_linear_values(body, options), options)


def _airport(body: str, options: Options) -> Game:
    return classic.airport(read_numbers(body), options.roster)


def _bankruptcy(body: str, options: Options) -> Game:
    estate, semicolon, claims = body.partition(";")
    if not semicolon:
        raise InputError(
            "Give the estate, a semicolon and the claims, in quotes for the shell: "
            "'bankruptcy:200;100,200,300'."
        )
    return classic.bankruptcy(exact(estate), read_numbers(claims), options.roster)


def _glove(body: str, options: Options) -> Game:
    counts = read_numbers(body)
    if len(counts) != 2 or not all(isinstance(count, int) and count > 0 for count in counts):
        raise InputError("Give the numbers of left and right gloves, at least 1 each: glove:2,1.")
    return classic.glove(int(counts[0]), int(counts[1]), options.roster)


FORMS: dict[str, Callable[[str, Options], AnyGame]] = {
    "lex": partial(_vector, "lex"),
    "binary": partial(_vector, "binary"),
    "airport": _airport,
    "bankruptcy": _bankruptcy,
    "glove": _glove,
}
"""The reader of what follows each `word:`. The games on graphs are in graphs.py."""
