"""Who gets what, and why?"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Unpack

from ..docstrings import documented
from ..games.critical import critical_positions, minimal_critical_prefix
from ..games.game import Game, Names, full_order, has_ew, names, order_text
from ..games.orders import Prefix
from ..mechanisms.mechanism import Mechanism, MechanismLike, load_mechanism
from ..mechanisms.rules import critical_counts
from ..readers.loading import GameLike, Reading, load_game
from ..render.document import Document, Table
from ..render.games import game_text
from ..results.result import Result
from ..results.wording import shown

_RULES = {
    "rfc": "RFC pays the first critical player.",
    "equal": "The critical players share equally.",
    "marginal": "Each player has what she added on arrival.",
    "shapley": "Each player has her Shapley value.",
}
_LAYERS = 30


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Allocation(Result):
    """The critical players and the minimal critical prefix are None unless the game is 0-1."""

    game: Game
    mechanism: str
    order: tuple[str, ...]
    shares: dict[str, Fraction]
    critical_players: tuple[str, ...] | None
    marginal_player: str | None
    minimal_critical_prefix: tuple[str, ...] | None
    _why: Document

    def _opening(self) -> str:
        return game_text(self.game)

    def _headline(self) -> str:
        paid = ", ".join(f"{name} {share}" for name, share in self.shares.items() if share)
        return f"under {shown(self.mechanism)}, the shares are {paid}"

    def _body(self) -> Document:
        rows = []
        for k, name in enumerate(self.order):
            added = self.game.value(self.order[: k + 1]) - self.game.value(self.order[:k])
            rows.append([str(k + 1), name, str(added), str(self.shares[name])])
        return [Table(["Arrival", "Player", "Adds", "Share"], rows), *self._why]


@documented
def share(
    game: GameLike,
    order: Names | None = None,
    *,
    mechanism: MechanismLike = "evs",
    **reading: Unpack[Reading],
) -> Allocation:
    """The shares once everyone has arrived. By default, players arrive as they are listed."""
    game = load_game(game, **reading)
    rule = load_mechanism(mechanism)
    rule.check(game)
    rule.warn(game)
    arrivals = full_order(game, game.players if order is None else order)
    order = names(game, arrivals)
    critical = game.critical_players(order) if has_ew(game) else None
    return Allocation(
        game=game,
        mechanism=rule.name,
        order=order,
        shares=dict(zip(order, map(Fraction, rule.rule(game, arrivals)), strict=True)),
        critical_players=critical,
        marginal_player=critical[-1] if critical else None,
        minimal_critical_prefix=game.minimal_critical_prefix(order) if critical else None,
        _why=_why(game, rule, arrivals),
    )


def _why(game: Game, mechanism: Mechanism, order: Prefix) -> Document:
    rule: Document = (
        [_RULES[mechanism.name]] if mechanism.builtin and not mechanism.weighted else []
    )
    if game.cost or not mechanism.builtin or mechanism.name in ("marginal", "shapley"):
        return rule
    if not game.v.zero_one:
        return [
            _layers(game, order),
            "Each layer is shared as a 0-1 game, times its weight.",
            *rule,
        ]
    critical, m_first = critical_counts(game.v, order)
    *others, marginal = names(game, (order[k] for k in critical))
    facts = (
        f"Critical players: {', '.join([*others, marginal])}\nMarginal player: {marginal}\n"
        f"Minimal critical prefix: {order_text(game, minimal_critical_prefix(game.v, order))}"
    )
    if mechanism.weighted and others:
        how = "equally" if mechanism.name == "evs" else "by weight"
        rule = [
            f"{marginal} gets what she would as the last of the {m_first} critical players of that "
            f"prefix, so that waiting cannot help her. "
            f"The other critical players share the rest {how}."
        ]
    return [facts, *(rule or [f"{marginal} alone is critical, and gets everything."])]


def _layers(game: Game, order: Prefix) -> Table:
    rows, level = [], Fraction(0)
    for weight, layer in game.v.layers()[:_LAYERS]:
        level += weight
        critical = names(game, (order[k] for k in critical_positions(layer, order)))
        rows.append([f"value >= {level}", str(weight), ", ".join(critical)])
    if (more := len(game.v.layers()) - _LAYERS) > 0:
        rows.append([f"{more:,} more", "", ""])
    return Table(["Layer", "Weight", "Critical players"], rows)
