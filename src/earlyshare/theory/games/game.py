"""A game with named players."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from math import factorial

from earlyshare.errors import InputError
from earlyshare.rationals import brief

from .critical import critical_positions, minimal_critical_prefix
from .equality import outline, same_values
from .naming import look_up, numbering
from .orders import Prefix, coalition_of, members
from .valuations import Valuation, Winning
from .weighted import Voting

Names = str | Iterable[object]


class Game:
    """A monotone game. Make one with `load_game` or `graph_game`.

    Coalitions and orders are given as lists of players, or as text such as "C,A,B" or "CAB".
    Two games are equal if they list the same players in the same order, and agree in every value,
    in `cost` and in `arrivals`, however they were written.

    Attributes
    ----------
    players : tuple of str
        Their names.
    cost : bool
        Whether the values are costs.
    arrivals : str
        The law of arrival: "uniform", or as in "rates:1,2,1", with the weights in lowest terms.
    arrival_weights : dict from names to ints
        Those weights by player. Under uniform arrivals each is 1.
    notes : tuple of str
        What was skipped, changed or assumed when the game was read.
    """

    def __init__(
        self, players: Sequence[str], v: Valuation, cost: bool = False, notes: Sequence[str] = ()
    ) -> None:
        self.players = tuple(players)
        self.cost = cost
        self.notes = tuple(notes)
        self.v = v
        self._numbers = numbering(players)

    @property
    def arrivals(self) -> str:
        return str(self.v.law)

    @property
    def arrival_weights(self) -> dict[str, int]:
        weights = self.v.law.weights or [1] * len(self.players)
        return dict(zip(self.players, weights, strict=True))

    def value(self, coalition: Names) -> Fraction:
        """What a coalition is worth, or costs.

        Parameters
        ----------
        coalition : str or list
            Its players, in any order.

        Returns
        -------
        Fraction

        Examples
        --------
        >>> import earlyshare as es
        >>> es.load_game("lex:1,2,7").value(["B", "A"])
        Fraction(7, 1)
        """
        return Fraction(self.v[coalition_of(numbers(self, coalition))])

    def subgame(self, players: Names) -> "Game":
        """The game among some of the players, who keep their names, their order and their law.

        Parameters
        ----------
        players : str or list
            At least one, in any order.

        Returns
        -------
        Game

        Examples
        --------
        >>> import earlyshare as es
        >>> es.load_game("[3; 2,1,1]").subgame("AB") == es.load_game("AB")
        True
        """
        if not (coalition := coalition_of(numbers(self, players))):
            raise InputError("The subgame has no players. Name at least one.")
        return subgame(self, coalition)

    def chance(self, order: Names) -> Fraction:
        """The chance that these players arrive in this order, whenever the others do.

        Parameters
        ----------
        order : str or list
            Some or all of the players.

        Returns
        -------
        Fraction

        Examples
        --------
        >>> import earlyshare as es
        >>> es.load_game("ABC", arrivals="rates:1,2,1").chance("B,A")
        Fraction(2, 3)
        """
        prefix = numbers(self, order)
        return Fraction(self.v.law.likelihood(prefix), factorial(len(prefix)))

    def shapley(self) -> dict[str, Fraction]:
        """The Shapley value: what each player adds on arrival, in the mean under `arrivals`.

        Returns
        -------
        dict from names to Fractions

        Examples
        --------
        >>> import earlyshare as es
        >>> es.load_game("AB|AC").shapley()
        {'A': Fraction(2, 3), 'B': Fraction(1, 6), 'C': Fraction(1, 6)}
        """
        values = self.v.shapley(self.v.everyone)
        return {name: values[i] for i, name in enumerate(self.players)}

    def symmetric_players(self) -> list[tuple[str, ...]]:
        """The classes of players who can stand in for each other in every coalition.

        Under a law of arrival, they must have equal weights in it too.

        Returns
        -------
        list of tuples of names
            Every player is in one, if only on her own.

        Examples
        --------
        >>> import earlyshare as es
        >>> es.load_game("AB|AC").symmetric_players()
        [('A',), ('B', 'C')]
        """
        return [names(self, group) for group in self.v.classes(self.v.everyone)]

    def null_players(self) -> tuple[str, ...]:
        """The players who never add value.

        Returns
        -------
        tuple of names

        Examples
        --------
        >>> import earlyshare as es
        >>> es.load_game("eec-1958").null_players()
        ('Luxembourg',)
        """
        return names(self, self.v.plain.null_players())

    def critical_players(self, order: Names) -> tuple[str, ...]:
        """In a 0-1 game, the players who are needed at the moment when an order first wins.

        Parameters
        ----------
        order : str or list
            Some or all of the players, as they arrive.

        Returns
        -------
        tuple of names
            In order of arrival, so the marginal player is last. Empty if the order never wins.

        Examples
        --------
        >>> import earlyshare as es
        >>> es.load_game("ABC|ABD").critical_players("CADB")
        ('A', 'B')
        """
        prefix = self._zero_one_order(order)
        return names(self, (prefix[k] for k in critical_positions(self.v, prefix)))

    def minimal_critical_prefix(self, order: Names) -> tuple[str, ...]:
        """In a 0-1 game, the earliest arrival at which the marginal player would complete a win.

        Parameters
        ----------
        order : str or list
            Some or all of the players, as they arrive.

        Returns
        -------
        tuple of names
            The shortest prefix that wins with her, and then her. Empty if the order never wins.

        Examples
        --------
        >>> import earlyshare as es
        >>> es.load_game("ABC|ABD").minimal_critical_prefix("CADB")
        ('C', 'A', 'B')
        """
        return names(self, minimal_critical_prefix(self.v, self._zero_one_order(order)))

    def _zero_one_order(self, order: Names) -> Prefix:
        if not self.v.zero_one:
            raise InputError(
                "Only 0-1 games have critical players. Use the game's values instead, or put "
                "@by_layers above a mechanism."
            )
        return numbers(self, order)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Game):
            return NotImplemented
        return self._outline == other._outline and same_values(self.v.plain, other.v.plain)

    def __hash__(self) -> int:
        return hash(self._outline)

    @cached_property
    def _outline(self) -> tuple[object, ...]:
        return self.players, self.cost, self.v.law, outline(self.v)

    def __str__(self) -> str:
        if isinstance(self.v, Voting):
            return str(self.v)
        if isinstance(self.v, Winning):
            letters = all(len(name) == 1 and name.isalnum() for name in self.players)
            within, between = ("", "|") if letters else ("&", " | ")
            return between.join(within.join(names(self, members(s))) for s in self.v.minimal)
        return "binary:" + ",".join(map(str, self.v.all_values()[1:]))

    def __repr__(self) -> str:
        facts = [brief(str(self)), f"{len(self.players)} players"]
        if self.cost:
            facts.append("costs")
        if not self.v.uniform:
            facts.append(self.arrivals)
        return f"<Game {', '.join(facts)}>"


def subgame(game: Game, coalition: int) -> Game:
    players = members(coalition)
    v = game.v.restrict(players).under(game.v.law.among(players))
    return Game(names(game, players), v, game.cost)


def has_ew(game: Game) -> bool:
    return game.v.zero_one and not game.cost


def names(game: Game, players: Iterable[int]) -> tuple[str, ...]:
    return tuple([game.players[i] for i in players])


def order_text(game: Game, prefix: Prefix) -> str:
    return "-".join(names(game, prefix))


def coalition_text(game: Game, players: Iterable[int]) -> str:
    return "{" + ", ".join(names(game, sorted(players))) + "}"


def numbers(game: Game, given: Names) -> Prefix:
    """Return distinct players, by number."""
    return look_up(game._numbers, given)


def full_order(game: Game, given: Names) -> Prefix:
    order = numbers(game, given)
    if missing := game.v.everyone ^ coalition_of(order):
        absent = ", ".join(names(game, members(missing)))
        raise InputError(f"The order leaves out {absent}. Name every player once.")
    return order
