"""The check that some games are all the games of a family, up to relabelling.

A game is packed into an integer: `top` bits for each coalition, as many set as its value.
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache

from .claims import check_claim
from .game import Game
from .mechanisms import mechanism_text
from .reading import Json, Number, Refused, listed, require
from .rules import Rules
from .sentences import sentence, statement, unbeaten_text
from .work import Work


def check_family(record: Json, work: Work) -> str:
    for part in listed(record["parts"]):
        check_claim(part, work)
    return cover_sentence(record, work)


def cover_sentence(record: Json, work: Work) -> str:
    """What a family's parts prove together, if each of them has been checked."""
    parts = [(Rules(part, work), part["claim"]) for part in record["parts"]]
    settings = {(tuple(r.slack.items()), r.local, tuple(r.own)) for r, _ in parts}
    require(len(settings) == 1, "the parts do not share their axioms and scope")
    games = _check_games(record["family"], [rules.game for rules, _ in parts])
    statements = [statement(rules, claim) for rules, claim in parts]
    notes = dict.fromkeys(note for stated in statements for note in stated.notes)
    tally = Counter(stated.in_common for stated in statements)
    rules, claim = parts[0]
    if record["family"]["games"] == "blocks":
        all_blocks = all(claim["kind"] == "block" for _, claim in parts)
        require(all_blocks and len(tally) == 1, "a part is not a block's proof")
        require("name" in claim["mechanism"], "the blocks' splits are not known to agree")
        said = unbeaten_text(mechanism_text(claim["mechanism"]), ("ew", "sd"), feasible=True)
        return sentence(rules, f"all solvable {games}", said, notes)
    said = "; ".join(f"in {count}, {words}" for words, count in tally.most_common())
    return sentence(rules, f"all {len(parts)} {games}, up to relabelling", said, notes)


def _check_games(family: Json, games: list[Game]) -> str:
    """Returns the family's description."""
    low, high = family["players"]
    top, cost = family["max_value"], family["cost"]
    require(all(type(x) is int for x in (low, high, top)), "the family is malformed")
    require(1 <= low <= high and top >= 1 and isinstance(cost, bool), "the family is empty")
    blocks = family["games"] == "blocks"
    require(blocks or family["games"] == "all", "the family is unknown")
    if high > (8 if blocks else 6) or top > 4 or (top > 1 and high > 4):
        raise Refused(
            "The family is past the limit: 6 players, 4 with general values, 8 in blocks."
        )
    require(
        all(low <= g.n <= high and g.cost is cost for g in games), "a game is not of the family"
    )
    require(not blocks or (low, top, cost) == (1, 1, False), "the family of blocks is malformed")
    for n in range(low, high + 1):
        tables = [list(map(game.v, range(2**n))) for game in games if game.n == n]
        if blocks:
            _check_blocks(tables, n)
        else:
            _check_orbits(tables, n, top, _count(n, top, grounded=True) - 1)
    kind = ("0-1" if top == 1 else f"0-to-{top}-valued") + " cost" * cost
    count = low if low == high else f"{low} to {high}"
    return f"monotone {kind} games on {count} player{'s' * (high > 1)}"


def _check_blocks(tables: list[list[Number]], n: int) -> None:
    """A dictator, and two veto players joined to each non-zero function of the others."""
    dictator: list[Number] = [s & 1 for s in range(2**n)]
    others = [table for table in tables if table != dictator]
    require(len(others) == len(tables) - 1, f"the dictator's block on {n} players is missing")
    vetoed = all(not x or s & 3 == 3 for table in others for s, x in enumerate(table))
    require(vetoed, "a block's first two players have no veto")
    if n > 1:
        _check_orbits([table[3::4] for table in others], n - 2, 1, _count(n - 2, 1, False) - 1)


def _check_orbits(tables: Sequence[Sequence[Number]], n: int, top: int, expected: int) -> None:
    """Distinct orbits whose sizes add up to the number of functions leave none out."""
    seen, total, swaps = set(), 0, _swaps(n, top)
    for table in tables:
        require(all(x in range(top + 1) for x in table), "a game is not of the family")
        packed = sum((1 << int(x)) - 1 << top * s for s, x in enumerate(table))
        orbit = {packed}
        for shift, lower in swaps:
            change = (packed >> shift ^ packed) & lower
            packed ^= change | change << shift
            orbit.add(packed)
        require(min(orbit) not in seen, "a game is there twice")
        seen.add(min(orbit))
        total += len(orbit)
    require(total == expected, "a game or block of the family is missing")


def _swaps(n: int, top: int) -> list[tuple[int, int]]:
    """Swaps of neighbouring players that run through every permutation, as bit operations."""
    steps: list[int] = []
    for size in range(2, n + 1):
        sweep, longer = list(range(size - 1)), []
        for k, step in enumerate([*steps, None]):
            longer += sweep if k % 2 else sweep[::-1]
            longer += [] if step is None else [step + 1 - k % 2]
        steps = longer
    lower = [
        sum((1 << top) - 1 << top * s for s in range(2**n) if s >> i & 3 == 1) for i in range(n)
    ]
    return [(top << i, lower[i]) for i in steps]


@cache
def _count(n: int, top: int, grounded: bool) -> int:
    """How many monotone functions there are; if grounded, with the empty coalition at 0."""
    functions = [(1 << value) - 1 for value in range(top + 1)]
    if n == 0:
        return len(functions)
    for k in range(n - 1):
        functions = [b << (top << k) | a for b in functions for a in functions if a & b == a]
    lows = [a for a in functions if not (grounded and a & 1)]
    return sum([a & b for b in functions].count(a) for a in lows)
