"""Who gets what, and why?"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Unpack

from earlyshare.errors import InputError
from earlyshare.progress import track
from earlyshare.rationals import legible
from earlyshare.reading.games.loading import GameLike, Reading, load_game
from earlyshare.reading.mechanisms import MechanismLike, load_mechanism
from earlyshare.theory.games.critical import (
    critical_positions,
    first_winning,
    minimal_critical_prefix,
)
from earlyshare.theory.games.game import Game, Names, has_ew, names, numbers, order_text
from earlyshare.theory.games.orders import Prefix, coalition_of
from earlyshare.theory.mechanisms.mechanism import EQUAL, EVS, MARGINAL, RFC, SHAPLEY, Mechanism
from earlyshare.theory.mechanisms.rules import critical_counts
from earlyshare.writing.document import Document, Table
from earlyshare.writing.games import game_text
from earlyshare.writing.result import Result
from earlyshare.writing.wording import shown

from .docstrings import documented

_FORMULA = "The critical players get the formula's parts; a lone one gets everything."
_RULES = {
    RFC.name: "RFC pays the first critical player.",
    EQUAL.name: "The critical players share equally.",
    MARGINAL.name: "Each player has what she added on arrival.",
    SHAPLEY.name: "Each player has her Shapley value.",
}
_LAYERS = 30


@dataclass(frozen=True)
class Arrival:
    """What the newcomer `adds`, the `value` so far, and the `shares` of all who have come."""

    player: str
    adds: Fraction
    value: Fraction
    shares: dict[str, Fraction]


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Allocation(Result):
    """`shares` are those after the last of the `steps`.

    The critical players and the minimal critical prefix are None unless the game is 0-1, and
    empty while nobody has won.
    """

    game: Game
    mechanism: str
    order: tuple[str, ...]
    shares: dict[str, Fraction]
    steps: list[Arrival]
    critical_players: tuple[str, ...] | None
    marginal_player: str | None
    minimal_critical_prefix: tuple[str, ...] | None
    _why: Document

    def _opening(self) -> str:
        return game_text(self.game)

    def _headline(self) -> str:
        under, paid = f"under {shown(self.mechanism)}", _paid(self.shares)
        if not paid:
            return f"{under}, there is nothing to share yet"
        so_far = " so far" if len(self.order) < len(self.game.players) else ""
        return f"{under}, the shares{so_far} are {paid}"

    def _body(self) -> Document:
        rows, before = [], ""
        for place, step in enumerate(self.steps, 1):
            paid = _paid(step.shares)
            shares = "as before" if paid and paid == before else paid or "none"
            rows.append([str(place), step.player, legible(step.adds), shares])
            before = paid
        return [Table(["Arrival", "Player", "Adds", "Shares then"], rows, prose=True), *self._why]


@documented
def share(
    game: GameLike,
    order: Names | None = None,
    *,
    mechanism: MechanismLike = "evs",
    **reading: Unpack[Reading],
) -> Allocation:
    """What a mechanism pays, arrival by arrival.

    A mechanism sees only the players who have come, so the order may stop at any of them, and a
    longer one begins with the same steps.

    Parameters
    ----------
    {game}
    order : str or list, optional
        Who has arrived so far, as "C,A" or ["C", "A"]. The default is everyone, as listed.
    {mechanism}
    {options}

    Returns
    -------
    Allocation
        With the last `shares`, and `steps`: for each arrival its `player`, what she `adds`, the
        `value` and the `shares` then. In a 0-1 game also `critical_players`, `marginal_player`
        and `minimal_critical_prefix`.

    Examples
    --------
    >>> import earlyshare as es
    >>> paid = es.share("ABC|ABD", "C,A,B")
    >>> [step.shares["C"] for step in paid.steps]
    [Fraction(0, 1), Fraction(0, 1), Fraction(1, 3)]
    """
    game = load_game(game, **reading)
    rule = load_mechanism(mechanism)
    rule.check(game)
    rule.warn(game)
    prefix = numbers(game, game.players if order is None else order)
    if not prefix:
        raise InputError("The order is empty. Name at least the first player to arrive.")
    arrived, steps = names(game, prefix), _steps(game, rule, prefix)
    critical = game.critical_players(arrived) if has_ew(game) else None
    return Allocation(
        game=game,
        mechanism=rule.name,
        order=arrived,
        shares=steps[-1].shares,
        steps=steps,
        critical_players=critical,
        marginal_player=critical[-1] if critical else None,
        minimal_critical_prefix=game.minimal_critical_prefix(arrived) if has_ew(game) else None,
        _why=_why(game, rule, prefix),
    )


def _steps(game: Game, mechanism: Mechanism, order: Prefix) -> list[Arrival]:
    shares_at, steps, before = mechanism.shares_in(game), [], Fraction(0)
    for count in track("Sharing", range(1, len(order) + 1), len(order)):
        arrived = names(game, order[:count])
        value = Fraction(game.v[coalition_of(order[:count])])
        shares = dict(zip(arrived, map(Fraction, shares_at(order[:count])), strict=True))
        steps.append(Arrival(arrived[-1], value - before, value, shares))
        before = value
    return steps


def _paid(shares: dict[str, Fraction]) -> str:
    return ", ".join(f"{name} {legible(share)}" for name, share in shares.items() if share)


def _why(game: Game, mechanism: Mechanism, order: Prefix) -> Document:
    if not mechanism.builtin or not game.v[coalition_of(order)]:
        return []
    words = _FORMULA if mechanism.formula else _RULES.get(mechanism.name)
    rule: Document = [words] if words else []
    if mechanism in (MARGINAL, SHAPLEY):
        return rule
    if game.v.zero_one:
        return [_critical_facts(game, order), *(rule or [_weighted_rule(game, mechanism, order)])]
    return [_layers(game, order), "Each layer is shared as a 0-1 game, times its weight.", *rule]


def _critical_facts(game: Game, order: Prefix) -> str:
    critical = game.critical_players(names(game, order))
    return (
        f"Critical players: {', '.join(critical)}\nMarginal player: {critical[-1]}\n"
        f"Minimal critical prefix: {order_text(game, minimal_critical_prefix(game.v, order))}"
    )


def _weighted_rule(game: Game, mechanism: Mechanism, order: Prefix) -> str:
    *others, marginal = game.critical_players(names(game, order))
    if not others:
        return f"{marginal} alone is critical, and gets everything."
    _, at_earliest = critical_counts(game.v, order)
    how = "equally" if mechanism is EVS else "by weight"
    awaited = _worth_waiting_for(game, order)
    is_safe = not awaited and (len(order) == len(game.players) or _is_known_solvable(game))
    purpose = ", so that waiting cannot help her" if is_safe else ""
    text = (
        f"{marginal} gets what she would as the last of the {at_earliest} critical players of that "
        f"prefix{purpose}. The other critical players share the rest {how}."
    )
    if awaited:
        text += (
            f" But by waiting for {', '.join(names(game, awaited))}, {marginal} would be the only "
            "critical player, and get everything."
        )
    return text


def _worth_waiting_for(game: Game, order: Prefix) -> Prefix:
    """Return the next arrivals, if any, after which the marginal player alone would be critical.

    No other delay changes her minimal critical prefix, so no other raises her share.
    """
    won = first_winning(game.v, order)
    later = [*order[len(won) :], *(i for i in range(game.v.size) if i not in order)]
    for count in range(1, len(later) + 1):
        if game.v.vetoers(coalition_of([*won, *later[:count]])) == won[-1:]:
            return tuple(later[:count])
    return ()


def _is_known_solvable(game: Game) -> bool:
    # Under a law of arrival nothing else asks for solvability, which may be past a limit.
    return game.v.uniform and game.v.unsolvable_subgame() is None


def _layers(game: Game, order: Prefix) -> Table:
    rows, level = [], Fraction(0)
    reached = game.v.layers_between(0, game.v[coalition_of(order)])
    for weight, layer in reached[:_LAYERS]:
        level += weight
        critical = names(game, (order[k] for k in critical_positions(layer, order)))
        rows.append([f"value >= {legible(level)}", legible(weight), ", ".join(critical)])
    if (more := len(reached) - _LAYERS) > 0:
        rows.append([f"{more:,} more", "", ""])
    return Table(["Layer", "Weight", "Critical players"], rows)
