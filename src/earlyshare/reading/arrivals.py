"""A law of arrival, from text such as rates:1,2,1."""

from earlyshare.errors import InputError
from earlyshare.rationals import Number, brief, exact
from earlyshare.reading.files.text import located
from earlyshare.theory.games.arrivals import KINDS, UNIFORM, Law, law_of
from earlyshare.theory.games.game import Game

_WEIGHT_DIGITS = 20


def load_law(text: object, player_count: int) -> Law:
    kind, _, listed = text.partition(":") if isinstance(text, str) else ("", "", "")
    kind = kind.strip().lower()
    if kind == "uniform" and not listed:
        return UNIFORM
    if kind not in KINDS or not listed.strip():
        raise InputError(
            f"{brief(text)} is no law of arrival. Use uniform, or give a weight for each player, "
            "as in rates:1,2,1 or weighted:1,2,1."
        )
    weights = listed.split(",")
    if len(weights) != player_count:
        raise InputError(
            f"--arrivals has {len(weights)} weight{'s' * (len(weights) > 1)}, but the number of "
            f"players is {player_count}. Give one for each, in the order in which they are listed."
        )
    return law_of(kind, [_weight(weight, place) for place, weight in enumerate(weights, 1)])


def with_arrivals(game: Game, arrivals: str | None, source: object) -> Game:
    """Put the game under the law. With none given, a `source` that is a Game passes its own on."""
    if arrivals is not None:
        law = load_law(arrivals, len(game.players))
    elif not isinstance(source, Game) or source.v.uniform:
        return game
    elif set(game.players) == set(source.players):
        law = source.v.law.among(map(source.players.index, game.players))
    else:
        raise InputError("The game's law of arrival is for other players. Give arrivals anew.")
    return Game(game.players, game.v.under(law), game.cost, game.notes)


def _weight(text: str, place: int) -> Number:
    with located(f"Weight {place} of --arrivals"):
        weight = exact(text, _WEIGHT_DIGITS)
    if weight <= 0:
        raise InputError(f"Weight {place} of --arrivals is {weight}. Make each weight positive.")
    return weight
