"""The record of an axiom: its linear constraints, or rows, and the lemmas that hold of it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal, NamedTuple, Self

from earlyshare.errors import InputError
from earlyshare.rationals import Number, exact
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.orders import Prefix
from earlyshare.theory.games.prefixes import PrefixSet
from earlyshare.theory.mechanisms.rules import Shares

Variable = tuple[Prefix, int]
"""The share held after a prefix by the player at a position."""

FLOOR = -1
"""The position of a helper variable that lies below every critical player's share."""

SLACK: Variable = ((), -2)
"""A helper variable: the slack of an axiom, when that is what is sought."""

BY_ARRIVAL = "-step"
"""Ends the name of a row that speaks of the gains at the last arrival, in place of the shares."""

Terms = tuple[tuple[Variable, Number], ...]
Sense = Literal[">=", "==", ">"]
SharesAt = Callable[[Prefix], Shares]


class Row(NamedTuple):
    """`terms sense rhs`, named by its axiom, prefix and players.

    `other` is a second order that the row compares with, unless that is the prefix's neighbour.
    `number` tells a user's rows at one prefix apart, and `words` finds the sentence for one.

    `slack` has already been taken off `rhs`, and `exact` is the row without it. Slack splits an
    equation into two rows: `side` is -1 for the one whose signs are turned.

    `multiplicity` is how many shares the row totals. Divided by it, SF's shortfall is a mean's.
    """

    axiom: str
    prefix: Prefix
    players: Prefix
    terms: Terms
    sense: Sense = ">="
    rhs: Number = 0
    other: Prefix = ()
    number: int = 0
    words: Callable[[Game, "Row"], str] | None = None
    slack: Number = 0
    side: int = 1
    exact: "Row | None" = None
    multiplicity: Number = 1

    @property
    def source(self) -> str:
        """The name of the axiom that the row comes from, in whichever form the row states it."""
        return self.axiom.removesuffix(BY_ARRIVAL)

    @property
    def by_arrival(self) -> bool:
        """Whether it states its axiom by the gains at the last arrival (Lemma 3)."""
        return self.axiom.endswith(BY_ARRIVAL)

    def shortfall(self, at: SharesAt, unit: int = 1) -> Number:
        """Return how far the left side falls below the right. It and `at` count in 1/`unit`."""
        missing = self.rhs * unit
        for (prefix, k), coefficient in self.terms:
            if share := at(prefix)[k]:
                missing -= coefficient * share
        return missing

    def broken_by(self, at: SharesAt, unit: int = 1) -> bool:
        missing = self.shortfall(at, unit)
        if self.sense == "==":
            return missing != 0
        return missing >= 0 if self.sense == ">" else missing > 0

    def gap(self, at: SharesAt) -> Fraction:
        """Return by how much a mechanism that breaks the row misses it."""
        return abs(Fraction(self.shortfall(at), self.multiplicity))

    def loosened(self, slack: Number) -> list["Row"]:
        """Return rows, never strict, which say that this one fails by at most `slack`."""
        at_least = self._replace(sense=">=", rhs=self.rhs - slack, slack=slack, exact=self)
        if self.sense != "==":
            return [at_least]
        negated = tuple([(variable, -coefficient) for variable, coefficient in self.terms])
        return [at_least, at_least._replace(terms=negated, rhs=-self.rhs - slack, side=-1)]

    def without_slack(self) -> "Row":
        """Return the row that this one was loosened from."""
        return self.exact or self


RowsOf = Callable[[Game, PrefixSet], Iterator[Row]]


class FirstWin(NamedTuple):
    """What a split pays when an order of a 0-1 game first wins.

    `shares` are the critical players', in arrival order. `minimal` players are critical in the
    minimal critical prefix, and `arrived` have arrived.
    """

    shares: Shares
    minimal: int
    arrived: int


@dataclass(frozen=True, repr=False)
class Axiom:
    """A condition on mechanisms. Make your own with the `axiom` decorator.

    Attributes
    ----------
    name : str
        For your own, the function's name.
    slack : Fraction or int
        By how much each instance may fail. See `with_slack`.
    label : str
        The name and any slack, as in "i4ea~1/2".
    anonymous : bool
        Whether it is known to treat players alike. See `anonymous`.
    """

    name: str
    # Rows from which every instance follows, as long as there is no slack.
    enough_rows: RowsOf
    # Every instance, where that is more.
    every_row: RowsOf | None = None
    fingerprint: str = ""
    slack: Number = 0

    # What holds of the axiom. Each of these turns a lemma on, so each is off unless it is proved.

    # The checker has its own statement of it, so a certificate names it and lists no rows.
    builtin: bool = False
    # Renaming the players renames its rows (Lemma 4).
    anonymous: bool = False
    # It is imposed at every prefix, whatever the scope.
    unscoped: bool = False
    # If an arrival changes no share, its rows follow from those before the arrival (Lemma 5).
    inherited: bool = False
    # Its rows at a first win depend only on the places of the critical players, there and at the
    # marginal player's earlier arrivals. So orders that agree in those can share a proof.
    by_critical_places: bool = False
    # A split that pays only critical players, the earlier no less, and rewards no waiting
    # satisfies it, provided that each first win passes this test.
    orderly_split_test: Callable[[FirstWin], bool] | None = None
    # Every mechanism that depends only on the local game by position satisfies it.
    met_by_anonymous_mechanisms: bool = False
    # EVS satisfies it on every solvable 0-1 game, in local scope.
    met_by_evs: bool = False
    # Its rows do not depend on the values, but for right sides that are linear in them (Lemma 28).
    linear_in_values: bool = False

    # The shape of its rows.

    # It is inherited only when stated by arrival, which needs no slack and suits some laws only.
    needs_lemma_3: bool = False
    # A row spans several orders of one coalition, which only a symmetric mechanism pays alike.
    spans_orders: bool = False
    # Without slack, a search measures a violation between neighbouring prefixes.
    gap_between_neighbours: bool = False
    # Instances that include the one that given shares break most, where all would be too many.
    widest_instances: Callable[[Game, PrefixSet, SharesAt], Iterator[Row]] | None = None

    @property
    def label(self) -> str:
        return f"{self.name}~{self.slack}" if self.slack else self.name

    def with_slack(self, slack: Number | str) -> Self:
        """Return the same axiom, but allowed to fail by at most `slack` in each instance.

        Parameters
        ----------
        slack : int, Fraction or str
            An exact number, not negative. It replaces any slack that the axiom had.

        Returns
        -------
        Axiom

        Examples
        --------
        >>> import earlyshare as es
        >>> @es.axiom
        ... def last_takes_all(game, order, x):
        ...     yield x[order, order[-1]] >= game.value(order)
        >>> last_takes_all.with_slack("1/4")
        <Axiom last_takes_all~1/4>
        """
        amount = exact(slack)
        if amount < 0:
            raise InputError(f"The slack on {self.name} is {amount}. Give 0 or more.")
        return self if amount == self.slack else replace(self, slack=amount)

    def has(self, row: Row) -> bool:
        """Return whether a row is one of this axiom's."""
        return row.source == self.name

    def met_by_orderly_split(self, win: FirstWin) -> bool:
        """Return whether an orderly split is known to satisfy it at this first win."""
        return self.orderly_split_test is not None and self.orderly_split_test(win)

    def instances(self, game: Game, prefixes: PrefixSet) -> Iterator[Row]:
        """Yield every instance at these prefixes, without the slack."""
        return (self.every_row or self.enough_rows)(game, prefixes)

    def rows(self, game: Game, prefixes: PrefixSet) -> Iterator[Row]:
        """Yield rows that hold exactly when the axiom does at these prefixes, slack included."""
        if not self.slack:
            return self.enough_rows(game, prefixes)
        # Slack adds up along a chain of neighbours, so their rows no longer imply the rest.
        return (
            loose for row in self.instances(game, prefixes) for loose in self.loosened(game, row)
        )

    def loosened(self, game: Game, row: Row) -> list[Row]:
        """Return the rows that state one instance with the slack."""
        return row.loosened(self.slack * row.multiplicity) if self.slack else [row]

    def __repr__(self) -> str:
        return f"<Axiom {self.label}>"
