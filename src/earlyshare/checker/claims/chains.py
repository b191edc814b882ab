"""Lemma 8: the rows along an order's chain, which depend only on its counts of critical players.

An order wins at its last arrival. Its chain moves that marginal player forward for as long as she
still completes a win. The variable ((step,), rank) is the share of a critical player at a step.
"""

from fractions import Fraction

from ..core.axioms import ChainName
from ..core.bounds import Cost, Step, lower_bound
from ..core.game import Game
from ..core.reading import Json, Rejected, listed, number, require
from ..core.rows import Row, read_places
from ..core.setting import Setting
from ..core.symmetry import Order, mask

Counts = tuple[int, ...]


def check_chains_apply(setting: Setting) -> None:
    applies = setting.only_needed_players_gain and setting.game.zero_one and setting.game.uniform
    require(applies, "chains and blocks do not apply here")


def chain_counts(game: Game, order: Order, s: int) -> tuple[Counts, int]:
    """Return the distinct counts along the chain of an order of `s`, and its last coalition."""
    counts = [game.needed(s, 1).bit_count()]
    for overtaken in order[-2::-1]:
        if not game.v(s ^ 1 << overtaken):
            break
        s ^= 1 << overtaken
        if (count := game.needed(s, 1).bit_count()) != counts[-1]:
            counts.append(count)
    return tuple(counts), s


def chain_contradiction(setting: Setting, record: Json) -> tuple[Fraction, list[Step]]:
    """Return the bound on the cost 0 that rows along one order's chain give, and those rows."""
    check_chains_apply(setting)
    game, order = setting.game, setting.game.players(record["order"])
    require(game.gain(order), "the chain's order does not win at its last arrival")
    counts, last_coalition = chain_counts(game, order, mask(order))
    # With the row of a mean, the final step is the order of the last coalition that pays the
    # marginal player least. She need not be last in it, so ranks mean nothing there.
    ends_in_a_minimal_win = counts[-1] == last_coalition.bit_count()
    at_the_end = {row["axiom"] for row in record["rows"] if row["step"] == len(counts) - 1}
    uses_no_ranks = all(cited == "efficiency" or setting.is_mean(cited) for cited in at_the_end)
    steps = chain_steps(setting, counts, record["rows"], ends_in_a_minimal_win and uses_no_ranks)
    return lower_bound(Cost(), steps, None, setting.work), steps


def chain_steps(setting: Setting, counts: Counts, record: Json, may_cite_means: bool) -> list[Step]:
    """Rebuild the cited rows along a chain with these counts, each with its multiplier."""
    steps = []
    for cited in setting.work.each(listed(record), 12 + 4 * max(counts)):
        axiom = cited["axiom"]
        require(setting.may_cite(axiom), "a row cites an axiom that is not assumed")
        row = _row(setting, counts, cited) if may_cite_means or not setting.is_mean(axiom) else None
        if row is None:
            raise Rejected("a row is no instance of its axiom along this chain")
        steps.append((row.with_slack(setting.slack.get(axiom, 0)), number(cited["times"])))
    return steps


def _row(setting: Setting, counts: Counts, cited: Json) -> Row | None:
    axiom = setting.records.get(cited["axiom"])
    name = ChainName(counts, cited["step"], read_places(cited.get("ranks", [])), cited.get("other"))
    is_on_the_chain = name.step in range(len(counts)) and all(r < name.critical for r in name.ranks)
    return axiom.chain_row(name) if is_on_the_chain and axiom and axiom.chain_row else None
