"""A quota as a weight, a part of the total or a majority."""

import re
from collections.abc import Sequence
from fractions import Fraction
from math import ceil, lcm

from earlyshare import limits
from earlyshare.errors import InputError, LimitError
from earlyshare.rationals import Number, brief, exact
from earlyshare.theory.games.construction import from_weights
from earlyshare.theory.games.game import Game

from .options import Options
from .values import game_number

_OF_TOTAL = re.compile(r"(.+?) of (?:the )?total(?: weight)?")
QUOTA_FORMS = "Write it as 12, 60%, '2/3 of total' or majority."


def read_weighted(
    quota: object,
    weights: Sequence[Number],
    options: Options,
    named: Sequence[str] | None = None,
    in_percent: bool = False,
) -> Game:
    """Make a weighted game. `in_percent` says that the weights were written as 35% for 35."""
    if quota is None:
        raise InputError(f"There are weights but no quota. Give it with --quota. {QUOTA_FORMS}")
    if len(weights) > limits.PLAYERS:
        raise LimitError(
            f"{len(weights)} players are past the limit of {limits.PLAYERS}. Use fewer."
        )
    if in_percent and str(quota).strip().endswith("%") and sum(weights) != 100:
        raise InputError(
            f"The quota {quota} is ambiguous: the weights add up to {float(sum(weights)):g}%. "
            f"Write {str(quota).strip('% ')}, or '{quota} of total'."
        )
    threshold = read_quota(quota, weights)
    if _part_of_total(quota) is None and not _is_majority(quota) and not options.stored:
        options.typed[threshold] = str(quota).strip()
        _check_bare_fraction(threshold, weights, in_percent, options)
    return from_weights(threshold, weights, options.roster, named, options.quote)


def read_quota(quota: object, weights: Sequence[Number]) -> Number:
    """Return the weight that a coalition needs."""
    total = sum(weights)
    if _is_majority(quota):
        # Every coalition's weight is a whole number of steps.
        step = Fraction(1, lcm(*(weight.denominator for weight in weights)))
        return exact((total // (2 * step) + 1) * step)
    part = _part_of_total(quota)
    if part is None:
        return _number(quota)
    if not 0 < part <= 1:
        raise InputError(f"The quota is {brief(quota)}. Give a part above 0 and at most 100%.")
    return ceil(part * total) if _all_whole(weights) else exact(part * total)


def _is_majority(quota: object) -> bool:
    return _text(quota) in ("majority", "simple majority", "absolute majority")


def _part_of_total(quota: object) -> Number | None:
    text = _text(quota)
    of_total = _OF_TOTAL.fullmatch(text)
    part = of_total[1] if of_total else text
    if part.endswith("%"):
        return Fraction(_number(part[:-1]), 100)
    return _number(part) if of_total else None


def _check_bare_fraction(
    quota: Number, weights: Sequence[Number], in_percent: bool, options: Options
) -> None:
    if not 0 < quota < 1 or not weights:
        return
    typed = options.quote(quota)
    if _all_whole(weights) or in_percent:
        raise InputError(
            f"The quota {typed} is ambiguous beside these weights: as a weight, it lets anyone win "
            f"alone. Write '{typed} of total' for that part of the total, or else give a weight."
        )
    if max(weights) > 1:
        options.notes.append(
            f"The quota {typed} is read as a weight. For that part, write '{typed} of total'."
        )


def _number(quota: object) -> Number:
    try:
        return game_number(quota)
    except LimitError:
        raise
    except InputError as error:
        cause = str(error).partition(". ")[0]
        raise InputError(f"The quota {cause}. {QUOTA_FORMS}") from None


def _text(quota: object) -> str:
    return " ".join(quota.lower().split()) if isinstance(quota, str) else ""


def _all_whole(weights: Sequence[Number]) -> bool:
    return all(weight.denominator == 1 for weight in weights)
