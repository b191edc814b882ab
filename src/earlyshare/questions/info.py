"""What is this game?"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar, Unpack

from earlyshare.errors import LimitError
from earlyshare.reading.games.loading import GameLike, Reading, load_game
from earlyshare.theory.games.game import Game, coalition_text, names
from earlyshare.theory.games.orders import members
from earlyshare.writing.document import Document, Table
from earlyshare.writing.games import game_text, value_table
from earlyshare.writing.result import Result
from earlyshare.writing.wording import number

from .docstrings import documented

Fact = TypeVar("Fact")

_EXISTS = {
    True: "By published theory, a mechanism with sf, oir and i4ea exists.",
    False: "So no mechanism has sf, oir and i4ea; 'earlyshare explain' shows why.",
    None: "A mechanism with sf, oir and i4ea may exist; "
    "'earlyshare optimize --axioms sf,oir,i4ea' decides.",
}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Info(Result):
    """`solvable` says that every layer is; `mechanism_exists`, that SF, OIR and I4EA can hold.

    Each is None where it does not apply or takes a solver to tell. The other facts are None where
    they are past a limit, and then the `notes` say which.
    """

    game: Game
    shapley: dict[str, Fraction] | None
    symmetric_players: list[tuple[str, ...]] | None
    null_players: tuple[str, ...] | None
    solvable: bool | None
    mechanism_exists: bool | None
    witness: "Unsolvable | None"
    notes: tuple[str, ...]

    def _opening(self) -> str:
        return game_text(self.game)

    def _headline(self) -> str:
        if self.game.cost:
            return "solvability does not apply to costs"
        if not self.game.v.uniform:
            return "solvability applies only to uniform arrivals"
        if self.game.v.zero_one:
            return "solvable" if self.solvable else "not solvable"
        return "every layer is solvable" if self.solvable else "not every layer is solvable"

    def _body(self) -> Document:
        exists = _EXISTS[self.mechanism_exists]
        body: Document = [f"{self.witness.text} {exists}" if self.witness else exists]
        if self.shapley:
            value = "Shapley value" if self.game.v.uniform else "Shapley value under the law"
            rows = [[name, number(x)] for name, x in self.shapley.items()]
            body.append(Table(["Player", value], rows))
        # The game's own notes stand under the game.
        body += self.notes[len(self.game.notes) :]
        lines = [f"Symmetric: {', '.join(c)}" for c in self.symmetric_players or () if len(c) > 1]
        if self.null_players:
            lines.append(f"Null: {', '.join(self.null_players)}")
        if lines:
            body.append("\n".join(lines))
        return [*body, *value_table(self.game)]


@dataclass(frozen=True)
class Unsolvable:
    """In the layer where a value of `level` wins, `player` is the coalition's only veto player."""

    level: Fraction
    coalition: tuple[str, ...]
    player: str
    text: str


@documented
def info(
    game: GameLike,
    **reading: Unpack[Reading],
) -> Info:
    """The facts about a game that need no solver.

    A 0-1 game is solvable unless some winning coalition needs exactly one of its members, who
    loses alone. Just then does a mechanism with sf, oir and i4ea exist. Any other game of values
    is judged by its layers, the 0-1 games in which a coalition wins by reaching a given value.
    Under a law of arrival solvability says nothing, and `shapley` is the value under that law.

    Parameters
    ----------
    {game}
    {options}

    Returns
    -------
    Info
        With `shapley`, `symmetric_players`, `null_players`, `solvable`, `mechanism_exists`, the
        `witness` if the game is not solvable, and `notes` on how it was read.

    Examples
    --------
    >>> import earlyshare as es
    >>> facts = es.info("AB|AC")
    >>> facts.solvable, facts.witness.player, facts.shapley["A"]
    (False, 'A', Fraction(2, 3))
    """
    game = load_game(game, **reading)
    has_solvability = game.v.uniform and not game.cost
    witness = _unsolvable(game) if has_solvability else None
    notes = list(game.notes)

    def within_limits(find: Callable[[], Fact], what: str) -> Fact | None:
        try:
            return find()
        except LimitError as error:
            notes.append(f"{what} left out. {error}")
            return None

    return Info(
        game=game,
        shapley=within_limits(game.shapley, "The Shapley value is"),
        symmetric_players=within_limits(game.symmetric_players, "The symmetric players are"),
        null_players=within_limits(game.null_players, "The null players are"),
        solvable=witness is None if has_solvability else None,
        mechanism_exists=_mechanism_exists(game, witness),
        witness=witness,
        notes=tuple(notes),
    )


def _mechanism_exists(game: Game, witness: Unsolvable | None) -> bool | None:
    if not game.v.uniform:
        return None
    if witness is None:
        return True
    # One unsolvable layer among several does not rule a mechanism out.
    return False if game.v.zero_one else None


def _unsolvable(game: Game) -> Unsolvable | None:
    level = Fraction(0)
    for weight, layer in game.v.layers():
        level += weight
        if (coalition := layer.unsolvable_subgame()) is not None:
            (player,) = names(game, layer.vetoers(coalition))
            wins = "wins" if game.v.zero_one else f"reaches {level}"
            text = (
                f"{coalition_text(game, members(coalition))} {wins} without any one member but "
                f"{player}, who cannot do so alone. By coming last she is the only critical player."
            )
            return Unsolvable(level, names(game, members(coalition)), player, text)
    return None
