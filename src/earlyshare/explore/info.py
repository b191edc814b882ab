"""What is this game?"""

from fractions import Fraction

from ..games.game import Game, coalition_text, names
from ..games.loading import GameLike, load_game
from ..games.orders import members
from ..results.facts import Info, Unsolvable


def info(game: GameLike) -> Info:
    """The Shapley value, symmetric and null players, and solvability with its witness."""
    game = load_game(game)
    witness = None if game.cost else _unsolvable(game)
    return Info(
        game=game,
        shapley=game.shapley(),
        symmetric_players=game.symmetric_players(),
        null_players=game.null_players(),
        solvable=None if game.cost else witness is None,
        mechanism_exists=True if witness is None else False if game.v.zero_one else None,
        witness=witness,
    )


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
