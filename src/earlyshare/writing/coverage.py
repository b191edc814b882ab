"""How a result says which games of a family its claim really covers."""

from earlyshare.theory.games.families import Coverage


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


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
