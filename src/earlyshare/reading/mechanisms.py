"""A mechanism from its name, a user's function or a share table."""

import os
import re
from typing import Any

from earlyshare import limits
from earlyshare.errors import InputError
from earlyshare.rationals import Number, brief, exact, legible
from earlyshare.reading.files.fingerprints import fingerprint
from earlyshare.reading.files.python import load_function, names_function
from earlyshare.storing import PathLike
from earlyshare.theory.mechanisms.custom import Anonymous
from earlyshare.theory.mechanisms.custom import UserFunction as UserFunction
from earlyshare.theory.mechanisms.layers import layered, without_layers
from earlyshare.theory.mechanisms.mechanism import (
    BUILTIN,
    Mechanism,
    from_formula,
    from_function,
    from_table,
    from_weights,
)
from earlyshare.theory.mechanisms.table import ShareTable

from .formulas import read_formula
from .share_tables import read_table

MechanismLike = PathLike | ShareTable | UserFunction

_FEATURE = re.compile(r"\b(rank|critical|minimal)\b")


def load_mechanism(source: MechanismLike) -> Mechanism:
    if isinstance(source, ShareTable):
        return from_table(source)
    if callable(source):
        return _from_python(source)
    if not isinstance(source, str | os.PathLike):
        raise _unknown(source)
    text = str(source)
    if builtin := _builtin(text.strip().lower()):
        return builtin
    if names_function(text):
        return load_mechanism(_callable(load_function(text), text))
    is_file = os.path.isfile(text)
    if not is_file and "." not in text and _FEATURE.search(text):
        raise InputError(f"Unknown mechanism {brief(text)}. Put formula: before a formula.")
    if is_file or any(mark in text for mark in "./\\"):
        return from_table(read_table(text))
    raise _unknown(text)


def _from_python(decorated: UserFunction) -> Mechanism:
    given, is_layered = without_layers(decorated)
    function = given.function if isinstance(given, Anonymous) else given
    mechanism = from_function(given, fingerprint(function))
    return layered(mechanism) if is_layered else mechanism


def _unknown(source: object) -> InputError:
    return InputError(
        f"Unknown mechanism {brief(source)}. Use {', '.join(BUILTIN)}, wvs:3,2,1, "
        "formula:1/critical, FILE.py:function or a saved share table."
    )


def _builtin(name: str) -> Mechanism | None:
    if name in BUILTIN:
        return BUILTIN[name]
    kind, colon, text = name.partition(":")
    if kind == "formula" and colon:
        return from_formula(read_formula(text))
    return _wvs(text) if kind == "wvs" else None


def _wvs(text: str) -> Mechanism:
    """Read WVS from its weights: a list whose last one repeats, or a formula in k."""
    weights: list[Number | None]
    if re.search(r"\bk\b", text):
        formula = read_formula(text, ["k"])
        weights = [formula.at({"k": k}) for k in range(1, limits.PLAYERS + 1)]
        text = formula.text()
    else:
        weights = [exact(weight) for weight in text.split(",") if text]
        text = ",".join(map(str, weights))
    for k, weight in enumerate(weights or [None], 1):
        if weight is None or weight < 0 or (k == 1 and not weight):
            raise InputError(
                "WVS needs a positive weight, then non-negative ones, as in wvs:3,2,1 or wvs:1/k. "
                f"Weight {k} is {'not defined' if weight is None else legible(weight)}."
            )
    return from_weights(f"wvs:{text}", [weight or 0 for weight in weights])


def _callable(found: Any, text: str) -> UserFunction:
    if not callable(found):
        raise InputError(f"{text} is not a function. Define it as def name(game, order).")
    function: UserFunction = found
    return function
