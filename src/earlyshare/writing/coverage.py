"""How a result about a family of games says what its claim covers."""

from earlyshare.theory.axioms.objective import Objective
from earlyshare.theory.games.families import Coverage

from .wording import objective_text, shown


def coverage_text(counts: Coverage) -> str:
    """Return the clause for a headline, such as "51 of 208 games have a mechanism"."""
    some, games = counts.with_mechanism, plural(counts.games, "game")
    if not some:
        return "no game has a mechanism, so nothing was tested"
    have = f"{some:,} of {games} {'has' if some == 1 else 'have'} a mechanism"
    if counts.left_out:
        return f"{have}, and the axioms leave out {plural(counts.left_out, 'solvable game')}"
    are_the_solvable = counts.solvable == some < counts.games
    return f"{have}, exactly the solvable ones" if are_the_solvable else have


def left_out_text(counts: Coverage | None) -> str | None:
    """Return the sentence that names the smallest solvable game without a mechanism, if any."""
    if not counts or not counts.left_out:
        return None
    game = f"{counts.smallest_left_out}, on {plural(counts.player_count or 0, 'player')}"
    return f"Solvable games without a mechanism: {counts.left_out:,}. The smallest is {game}."


def merit_text(objective: Objective | None, worst: bool) -> str:
    """Return the words after "is optimal" or "beats EVS", such as " in mean SD", if any."""
    if objective is None:
        return " in the worst case" if worst else ""
    if objective.at_every_order and not worst:
        return f" in {shown(objective.name)}"
    return f" in {objective_text(objective.name, None, worst)}"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
