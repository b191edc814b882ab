"""The heading that shows how a game was understood."""

from earlyshare.rationals import legible
from earlyshare.theory.games.construction import lexicographic
from earlyshare.theory.games.game import Game, coalition_text
from earlyshare.theory.games.orders import members
from earlyshare.theory.games.valuations import Winning
from earlyshare.theory.games.weighted import Voting

from .document import Document, Table

_PLAYERS_IN_A_HEADING = 3
_COALITIONS_IN_A_TABLE = 63


def game_text(game: Game, in_full: bool = False) -> str:
    """Return the heading. A long list of values is summed up, unless it is wanted `in_full`."""
    v, kind = game.v, "Cost game" if game.cost else "Game"
    players = list(game.players)
    if isinstance(v, Voting):
        weights = ["; ".join(str(house.weights[i]) for house in v.houses) for i in range(v.size)]
        players = [f"{name} ({weight})" for name, weight in zip(players, weights, strict=True)]
    if isinstance(v, Voting | Winning):
        description = str(game)
    elif not _has_many_values(game):
        description = ", ".join(f"{label} = {value}" for label, value in _value_rows(game))
    elif in_full:
        description = "lex:" + ",".join(str(v[s]) for s in lexicographic(v.size))
    else:
        together = "cost" if game.cost else "are worth"
        description = (
            f"{v.size} players, who together {together} {legible(v[v.everyone])} "
            "('earlyshare info' lists the values)"
        )
    notes = [f"Note: {note}" for note in game.notes]
    law = [] if v.uniform else [f"Arrivals: {_law_text(game)}"]
    return "\n".join([f"{kind}: {description}", f"Players: {', '.join(players)}", *law, *notes])


def value_table(game: Game) -> Document:
    """List the values that the heading leaves out, if it does, from the smallest coalitions on."""
    if not _has_many_values(game):
        return []
    rows = _value_rows(game)
    if (more := game.v.everyone - len(rows)) > 0:
        rows.append([f"{more:,} more, in --json", ""])
    return [Table(["Coalition", "Cost" if game.cost else "Value"], rows)]


def _has_many_values(game: Game) -> bool:
    return not isinstance(game.v, Voting | Winning) and game.v.size > _PLAYERS_IN_A_HEADING


def _value_rows(game: Game) -> list[list[str]]:
    shown = lexicographic(game.v.size)[:_COALITIONS_IN_A_TABLE]
    return [[coalition_text(game, members(s)), str(game.v[s])] for s in shown]


def _law_text(game: Game) -> str:
    who = "last" if game.v.law.backwards else "next"
    return f"{game.arrivals} (the {who} to come is drawn in proportion to these)"
