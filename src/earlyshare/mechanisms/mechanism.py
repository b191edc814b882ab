"""A mechanism from its name, a user's function or a share table."""

import hashlib
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import limits
from ..budget import Budget
from ..errors import EarlyshareWarning, InputError
from ..files.python import describe, fingerprint, load_function, name_of, names_function
from ..files.text import PathLike
from ..games.enumeration import is_solvable
from ..games.game import Game, names, order_text, subgame
from ..games.orders import Prefix, Symmetry, coalition_of
from ..games.prefixes import PrefixSet
from ..rationals import brief, exact
from ..readers.records import game_record
from . import rules
from .rules import Shares
from .table import ShareTable, check_shares, read_table, table_record, with_most_symmetry

UserFunction = Callable[[Game, tuple[str, ...]], Any]
MechanismLike = PathLike | ShareTable | UserFunction

_RULES = {
    "evs": rules.wvs([1]),
    "rfc": rules.rfc,
    "equal": rules.equal,
    "marginal": rules.marginal,
    "shapley": rules.shapley,
}


@dataclass(frozen=True)
class Mechanism:
    name: str
    rule: Callable[[Game, Prefix], Shares]
    builtin: bool = False
    table: ShareTable | None = None
    fingerprint: str = ""

    @property
    def settled(self) -> bool:
        """Whether it is known to change no share when a newcomer adds nothing."""
        return self.table.settled if self.table else self.builtin and self.name != "shapley"

    @property
    def weighted(self) -> bool:
        return self.builtin and self.name.startswith(("evs", "wvs"))

    def check(self, game: Game) -> None:
        if game.cost and self.builtin and self.name not in ("marginal", "shapley"):
            raise InputError(
                f"The mechanism {self.name} is defined only for values, not costs. "
                "Use --mechanism marginal, shapley, a share table or your own."
            )
        if self.table and not _same_game(self.table.game, game):
            raise InputError(
                f"The share table is for {self.table.game!r}, not {game!r}. "
                "Give the same game, with the same --players and --cost."
            )

    def warn(self, game: Game) -> None:
        if self.weighted and not is_solvable(game):
            subject = "The game" if game.v.zero_one else "A layer of the game"
            warnings.warn(
                f"{subject} is not solvable, so {self.name} can reward delay: "
                "it pays a lone critical player in full.",
                EarlyshareWarning,
                stacklevel=3,
            )

    def tabulate(self, game: Game, budget: Budget) -> ShareTable:
        v = game.v
        if self.table:
            symmetry = self.table.symmetry
        else:
            symmetry = v.symmetry(v.everyone) if self.builtin else Symmetry.none(v.everyone)
        prefixes = PrefixSet(v, symmetry, self.settled)
        budget.admit(prefixes.size())
        rows = {}
        for _, prefix in prefixes:
            budget.seconds_left()
            rows[prefix] = self.rule(game, prefix)
        return with_most_symmetry(ShareTable(game, symmetry, rows))


def load_mechanism(source: MechanismLike) -> Mechanism:
    if isinstance(source, ShareTable):
        return _from_table(source)
    if callable(source):
        return _from_function(source)
    text = str(source)
    name = text.strip().lower()
    if name in _RULES:
        return _from_rule(name, _RULES[name])
    if name == "wvs" or name.startswith("wvs:"):
        weights = [exact(weight) for weight in name[4:].split(",") if name[4:]]
        if not weights or weights[0] <= 0 or min(weights) < 0:
            raise InputError(
                "WVS needs a positive weight, then non-negative ones, as in wvs:3,2,1."
            )
        return _from_rule("wvs:" + ",".join(map(str, weights)), rules.wvs(weights))
    if names_function(text):
        return load_mechanism(_callable(load_function(text), text))
    if any(mark in text for mark in "./\\") or (len(text) < 200 and Path(text).is_file()):
        return _from_table(read_table(text))
    raise InputError(
        f"Unknown mechanism {brief(text)}. Use {', '.join(_RULES)}, wvs:3,2,1, "
        "FILE.py:function or a saved share table."
    )


def _callable(found: Any, text: str) -> UserFunction:
    if not callable(found):
        raise InputError(f"{text} is not a function. Define it as def name(game, order).")
    function: UserFunction = found
    return function


def _from_rule(name: str, rule: rules.Rule) -> Mechanism:
    return Mechanism(name, lambda game, prefix: rule(game.v, prefix), builtin=True)


def _from_table(table: ShareTable) -> Mechanism:
    def rule(game: Game, prefix: Prefix) -> Shares:
        return check_shares(game, prefix, table.at(prefix))

    digest = hashlib.sha256(repr(table_record(table)).encode()).hexdigest()[:16]
    return Mechanism("the share table", rule, table=table, fingerprint=digest)


def _from_function(function: UserFunction) -> Mechanism:
    def rule(game: Game, prefix: Prefix) -> Shares:
        order = names(game, prefix)
        place = f"At order {order_text(game, prefix)}, {name_of(function)}"
        try:
            answer = function(subgame(game, coalition_of(prefix)), order)
        except (Exception, SystemExit) as error:
            raise InputError(f"{place} raised {describe(error)}. Correct the function.") from error
        if isinstance(answer, Mapping) and set(answer) <= set(order):
            answer = [answer.get(name, 0) for name in order]
        if isinstance(answer, str) or not isinstance(answer, Sequence) or len(answer) != len(order):
            raise InputError(
                f"{place} returned {brief(answer)}. Return a dict from the players who have "
                "arrived to their shares, or a list of shares in arrival order."
            )
        try:
            shares = tuple(exact(share, limits.SHARE_DIGITS) for share in answer)
        except InputError as error:
            raise InputError(f"{place} returned a bad share: {error}") from None
        return check_shares(game, prefix, shares)

    return Mechanism(name_of(function), rule, fingerprint=fingerprint(function))


def _same_game(one: Game, other: Game) -> bool:
    if game_record(one) == game_record(other):
        return True
    if (one.players, one.cost) != (other.players, other.cost):
        return False
    symmetry = one.v.symmetry(one.v.everyone)
    alike = symmetry.classes == other.v.classes(one.v.everyone)
    return alike and all(one.v[s] == other.v[s] for s in symmetry.coalitions)
