"""A mechanism, with what is known of it by construction."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

from earlyshare.budget import Budget
from earlyshare.errors import InputError, name_of, warn
from earlyshare.progress import track
from earlyshare.rationals import Number
from earlyshare.theory.formulas.formula import Formula
from earlyshare.theory.games.enumeration import is_solvable
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.orders import Prefix, Symmetry
from earlyshare.theory.games.prefixes import PrefixSet

from . import rules
from .custom import Anonymous, GameRule, Split, named_shares, positional_shares, split_gains
from .custom import UserFunction as UserFunction
from .rules import Shares
from .table import ShareTable, check_shares, table_record, with_most_symmetry


@dataclass(frozen=True)
class Mechanism:
    """The record of a mechanism. `rule` gives the shares after a prefix."""

    name: str
    rule: GameRule
    table: ShareTable | None = None
    fingerprint: str = ""
    # That of a mechanism named "formula:...".
    formula: Formula | None = None

    # What holds of it by construction. Each is off unless it is switched on.

    # The checker has its own statement of it, so a certificate names it and lists no shares.
    builtin: bool = False
    # The shares depend only on the local game by position.
    anonymous: bool = False
    # It is a split, and this is what an arrival that adds value pays each player.
    gains: GameRule | None = None
    # In a 0-1 game it looks at two numbers of critical players, and at nothing else.
    by_counts: rules.CountRule | None = None
    # It is defined for costs too.
    takes_costs: bool = False
    # It is one of the paper's WVS mechanisms, which are meant for solvable games.
    weighted: bool = False

    @property
    def settled(self) -> bool:
        """Whether it is known to change no share when a newcomer adds nothing."""
        return self.table.settled if self.table else self.gains is not None

    def check(self, game: Game) -> None:
        if game.cost and not self.takes_costs:
            raise InputError(
                f"The mechanism {self.name} is defined only for values, not costs. "
                "Use --mechanism marginal, shapley, a share table or your own. The example "
                "docs/examples/cost_games.py has a mechanism for every cost game."
            )
        if self.table and not _same_game(self.table.game, game):
            raise InputError(
                f"The share table is for {self.table.game!r}, not {game!r}. "
                "Give the same game, with the same --players and --cost."
            )

    def warn(self, game: Game) -> None:
        if self.weighted and game.v.uniform and not is_solvable(game):
            subject = "The game" if game.v.zero_one else "A layer of the game"
            warn(
                f"{subject} is not solvable, so {self.name} can reward delay: "
                "it pays a lone critical player in full."
            )

    def shares_in(self, game: Game) -> Callable[[Prefix], Shares]:
        """Return the rule on one game, with its answers cached."""
        if self.gains:
            return _running_shares(self.gains, game)
        return cache(lambda prefix: self.rule(game, prefix))

    def tabulate(self, game: Game, budget: Budget) -> ShareTable:
        prefixes = PrefixSet(game.v, self._symmetry(game), self.settled)
        budget.admit(prefixes.size())
        at, rows = self.shares_in(game), {}
        for _, prefix in track("Tabulating the mechanism", prefixes):
            budget.seconds_left()
            rows[prefix] = at(prefix)
        return with_most_symmetry(ShareTable(game, prefixes.symmetry, rows))

    def _symmetry(self, game: Game) -> Symmetry:
        if self.table:
            # A table may be tried under another law of arrival than it was made for.
            return Symmetry(game.v.law.refine(self.table.symmetry.classes))
        everyone = game.v.everyone
        return game.v.symmetry(everyone) if self.anonymous else Symmetry.none(everyone)


def _on_games(rule: rules.Rule) -> GameRule:
    return lambda game, prefix: rule(game.v, prefix)


def from_counts(name: str, rule: rules.CountRule, gains: rules.Rule | None = None) -> Mechanism:
    """Make a built-in split that applies the rule to each layer. `gains` may be a shorter way."""
    split = from_gains(name, _on_games(gains or rules.layered_gains(rule)))
    return replace(split, builtin=True, by_counts=rule)


def from_weights(name: str, weights: Sequence[Number]) -> Mechanism:
    return replace(from_counts(name, rules.weighted_shares(weights)), weighted=True)


def from_formula(formula: Formula) -> Mechanism:
    mechanism = from_counts(f"formula:{formula.text()}", rules.formula_shares(formula))
    return replace(mechanism, formula=formula)


def from_gains(name: str, gains: GameRule) -> Mechanism:
    def rule(game: Game, prefix: Prefix) -> Shares:
        return _running_shares(gains, game)(prefix)

    return Mechanism(name, rule, anonymous=True, gains=gains)


def from_table(table: ShareTable) -> Mechanism:
    def rule(game: Game, prefix: Prefix) -> Shares:
        return check_shares(game, prefix, table.at(prefix))

    digest = hashlib.sha256(repr(table_record(table)).encode()).hexdigest()[:16]
    return Mechanism("the share table", rule, table=table, fingerprint=digest, takes_costs=True)


def _running_shares(gains: GameRule, game: Game) -> Callable[[Prefix], Shares]:
    return rules.running_shares(lambda prefix: gains(game, prefix), game.v)


def _same_game(one: Game, other: Game) -> bool:
    """Return whether two games are equal but for their laws of arrival."""
    first, second = (Game(game.players, game.v.plain, game.cost) for game in (one, other))
    return first == second


def from_function(given: UserFunction, fingerprint: str) -> Mechanism:
    if not isinstance(given, Anonymous):
        return Mechanism(
            name_of(given), named_shares(given), fingerprint=fingerprint, takes_costs=True
        )
    function, name = given.function, name_of(given.function)
    if isinstance(given, Split):
        mechanism = from_gains(name, split_gains(function))
    else:
        mechanism = Mechanism(name, positional_shares(function), anonymous=True)
    return replace(mechanism, fingerprint=f"{type(given).__name__} {fingerprint}", takes_costs=True)


EVS = from_weights("evs", [1])
RFC = from_counts("rfc", rules.first_takes_all)
EQUAL = from_counts("equal", rules.equal_shares)
MARGINAL = replace(
    from_counts("marginal", rules.last_takes_all, rules.newcomer_gains), takes_costs=True
)
SHAPLEY = Mechanism(
    "shapley", _on_games(rules.shapley), builtin=True, anonymous=True, takes_costs=True
)
BUILTIN = {mechanism.name: mechanism for mechanism in (EVS, RFC, EQUAL, MARGINAL, SHAPLEY)}
