"""Weighted games joined by & and |, as in a double majority."""

import re
from collections.abc import Callable, Sequence

from earlyshare.errors import InputError, LimitError
from earlyshare.rationals import brief
from earlyshare.theory.games.construction import check_names
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.weighted import Joined, Voting, Weighted

from .options import Options

HOUSES = 12
_TOKEN = re.compile(r"\[[^\[\]]*+\]|[&|()]|[^&|()\s][^&|()]*+")


def read_joined(text: str, read_house: Callable[[str], Game], options: Options) -> Game:
    """Read quotas joined by & and |. & binds more tightly, and parentheses group."""
    tokens = [token.strip() for token in _TOKEN.findall(text)]
    if len(tokens) > 4 * HOUSES:
        raise _too_many_houses()
    malformed = InputError(
        f"Cannot read {brief(text)}. Put one & or | between quotas, and close each parenthesis."
    )

    def takes(token: str) -> bool:
        is_next = tokens[:1] == [token]
        if is_next:
            del tokens[0]
        return is_next

    def series(sign: str) -> Game:
        parts: list[Game] = []
        while not parts or takes(sign):
            parts.append(series("&") if sign == "|" else single())
        return join(sign == "&", parts, options)

    def single() -> Game:
        if takes("("):
            inner = series("|")
            if not takes(")"):
                raise malformed
            return inner
        if not tokens or tokens[0] in "&|)":
            raise malformed
        return read_house(tokens.pop(0))

    game = series("|")
    if tokens:
        raise malformed
    return game


def join(needs_all: bool, games: Sequence[Game], options: Options) -> Game:
    """Join voting games, matching their players by name."""
    if len(games) == 1:
        return games[0]
    players = check_names(list(dict.fromkeys(name for game in games for name in game.players)))
    if absent := [name for name in players if any(name not in game.players for game in games)]:
        options.notes.append(f"Whoever has no weight towards a quota, as {absent[0]}, has 0.")
    joined = Joined(needs_all, [seated(game, players) for game in games])
    if len(joined.houses) > HOUSES:
        raise _too_many_houses()
    return Game(players, joined)


def seated(game: Game, players: Sequence[str]) -> Voting:
    """Return a voting game among other players. Those whom it does not name weigh 0."""

    def reseat(v: object) -> Voting:
        if isinstance(v, Joined):
            return Joined(v.needs_all, list(map(reseat, v.parts)))
        if not isinstance(v, Weighted):
            raise InputError("Only weighted games can be joined. Give each a quota and weights.")
        weights = dict(zip(game.players, v.weights, strict=True))
        return Weighted(v.quota, [weights.get(name, 0) for name in players])

    return reseat(game.v)


def check_lengths(lengths: Sequence[int]) -> None:
    """Refuse lists of unequal length: nothing tells whose weight the shorter leaves out."""
    if len(set(lengths)) > 1:
        raise InputError(
            f"One quota has {min(lengths)} weights and another {max(lengths)}. "
            "Give each a weight for every player, even if it is 0."
        )


def _too_many_houses() -> LimitError:
    return LimitError(f"More than {HOUSES} quotas are past the limit. Join fewer.")
