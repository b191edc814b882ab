"""Rules: tables from entries to parts, of each gain or of the total so far."""

from functools import cache

from ..core.game import Game
from ..core.mechanisms import Mechanism, dividing_each_gain
from ..core.reading import Json, Number, Rejected, listed, number, require
from ..core.rows import EW
from ..core.splits import Amounts, Division
from ..core.symmetry import Order, mask
from ..core.work import Work
from .features import Entry, Features, read_entry

Column = Entry | frozenset[Entry]
"""An entry stands for its part, and a set of entries for the least of their parts."""


class Form:
    """What a rule divides, and by which features. `text` says both."""

    def __init__(self, claim: Json) -> None:
        self.features, divides = Features(claim["features"]), claim.get("divide", "gain")
        require(divides in ("gain", "total"), "a rule divides the gain or the total")
        self.settled = divides == "gain"
        self.text = f"{'each gain' if self.settled else 'the total'} by {self.features.text}"

    def amount(self, game: Game, order: Order) -> Number:
        """Return what is divided once the order has arrived."""
        return game.gain(order) if self.settled else game.v(mask(order))

    def share(self, game: Game, order: Order, k: int) -> list[tuple[Column, Number]]:
        """Write a share, or an EW, as a sum of variables times amounts (Lemma 19)."""
        if k == EW:
            critical = game.critical(order)
            divided_at = order[: critical[-1] + 1] if self.settled else order
            entries = self.features.at(game, divided_at)
            return [(frozenset(entries[position] for position in critical), 1)]
        lengths = range(k + 1, len(order) + 1) if self.settled else [len(order)]
        amounts = [(order[:length], self.amount(game, order[:length])) for length in lengths]
        return [(self.features.at(game, prefix)[k], x) for prefix, x in amounts if x]


class Rule:
    """A table of parts, which are kept as whole numbers of 1 / `unit`."""

    def __init__(self, form: Form, record: Json, work: Work) -> None:
        self._form = form
        entries = [read_entry(row["features"]) for row in listed(record)]
        self._unit, parts = work.whole_numbers([number(row["part"]) for row in record])
        self._parts = dict(zip(entries, parts, strict=True))
        require(len(self._parts) == len(record), "the rule lists an entry twice")
        require(all(0 <= part <= self._unit for part in parts), "a part is not between 0 and 1")

    def mechanism(self, game: Game) -> Mechanism:
        """Return the rule's mechanism in a game of whole values, as those of a family are."""
        form = self._form

        def divide(order: Order) -> Amounts:
            game.work.spend(8 + len(order) * mechanism.price)
            if not (amount := int(form.amount(game, order))):
                return (0,) * len(order)
            entries = form.features.at(game, order)
            if not all(entry in self._parts for entry in entries):
                raise Rejected(f"the rule does not cover the order {game.show(order)}")
            parts = [self._parts[entry] for entry in entries]
            if sum(parts) != self._unit:
                raise Rejected(f"the rule's parts at {game.show(order)} do not sum to 1")
            return tuple([amount * part for part in parts])

        if form.settled:
            mechanism = dividing_each_gain(game, "the rule", Division(self._unit, divide))
        else:
            mechanism = Mechanism(game, "the rule", self._unit, cache(divide), settled=False)
        return mechanism
