"""A rule: what it divides, by which features, and into which parts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from earlyshare.errors import InputError
from earlyshare.rationals import Number
from earlyshare.theory.formulas.formula import Formula
from earlyshare.theory.games.game import Game, numbers
from earlyshare.theory.games.orders import Prefix, coalition_of
from earlyshare.theory.games.prefixes import PrefixSet
from earlyshare.theory.mechanisms.custom import Anonymous, Split
from earlyshare.theory.mechanisms.mechanism import Mechanism, from_function

from .features import Entry, Features

Parts = Mapping[Entry, Number]
"""A rule, as a table."""


@dataclass(frozen=True)
class Form:
    """A rule divides each "gain", and parts add up; or the "total" so far, afresh each time."""

    features: Features
    divide: str

    @property
    def settled(self) -> bool:
        """Whether a newcomer who adds nothing changes no share."""
        return self.divide == "gain"

    def amount(self, game: Game, prefix: Prefix) -> Number:
        """Return what is divided once the prefix has arrived."""
        before = game.v[coalition_of(prefix[:-1])] if self.settled else 0
        return game.v[coalition_of(prefix)] - before

    def prefixes(self, game: Game) -> PrefixSet:
        """Return the prefixes that stand for all, since a rule is anonymous."""
        return PrefixSet(game.v, game.v.symmetry(game.v.everyone), self.settled)


@dataclass(frozen=True)
class Rule:
    """`table` has the entries that the design met. A formula agrees with it, and goes beyond."""

    form: Form
    table: Parts
    formula: Formula | None = None
    _beyond: dict[Entry, Number | None] = field(default_factory=dict, repr=False)

    @cached_property
    def function(self) -> Anonymous:
        """The rule as a user would write it: a split, or a function that gives the shares."""

        def rule(game: Game, order: tuple[str, ...]) -> list[Number]:
            if self.form.settled:
                return self._parts(game, order)
            whole = game.value(order)
            return [whole * x for x in self._parts(game, order)] if whole else [0] * len(order)

        return Split(rule) if self.form.settled else Anonymous(rule)

    @cached_property
    def mechanism(self) -> Mechanism:
        return from_function(self.function, fingerprint="")

    def part(self, entry: Entry) -> Number | None:
        """Return an entry's part, or None where the rule gives none."""
        if entry in self.table or self.formula is None:
            return self.table.get(entry)
        if entry not in self._beyond:
            self._beyond[entry] = self.formula.at(self.form.features.named(entry))
        return self._beyond[entry]

    def _parts(self, game: Game, order: tuple[str, ...]) -> list[Number]:
        features, parts = self.form.features, []
        for entry in features.at(game, numbers(game, order)):
            if (part := self.part(entry)) is None:
                cause = "divides by zero at" if self.formula else "is a table that has not seen"
                where = ", ".join(f"{name} = {x}" for name, x in features.named(entry).items())
                raise InputError(f"This rule {cause} {where}. Design it on more games.")
            parts.append(part)
        return parts
