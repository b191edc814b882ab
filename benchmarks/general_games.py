"""The parts on games with general values. Each checks our answer, against a peer's if it can."""

from fractions import Fraction

from games import conflicting_game, general_game, late_conflict, notation
from measuring import measure, quickest
from tables import heading, line, ratio
from tasks import asking, auditing, peer, plain


def general(_):
    heading("Seed, Baseline s, MB, Its error, Exact s, MB, Ratio")
    for seed in range(3):
        values = general_game(6, seed)
        theirs, exact = measure(plain, values), measure(asking, "optimize", notation(values))
        assert exact.answer.status == "optimal"
        error = f"{abs(theirs.answer[1] - exact.answer.lower):.0e}"
        line(seed, *theirs.cells(), error, *exact.cells(), ratio(theirs, exact))


def scs(_):
    heading("Players, Seed, SCS s, MB, Its error, `--gap 1e-9` s, MB, Times its speed")
    for n, seed in ((6, 0), (6, 1), (6, 2), (7, 0)):
        values, timed = general_game(n, seed), quickest if n == 6 else measure
        theirs = timed(peer, "scs", values)
        ours = timed(asking, "optimize", notation(values), {"gap": "1e-9"})
        line(n, seed, *theirs.cells(), _error(theirs, ours), *ours.cells(), ratio(theirs, ours))


def worst(_):
    heading("Seed, Cone program s, MB, Its error, `--worst --gap 1e-6` s, MB, Times its time")
    for seed in range(2):
        values = general_game(6, seed)
        theirs = measure(peer, "cone_program", values)
        ours = measure(asking, "optimize", notation(values), {"worst": True, "gap": "1e-6"})
        line(seed, *theirs.cells(), _error(theirs, ours), *ours.cells(), ratio(ours, theirs))


def _error(theirs, ours):
    """How far a peer's float lies outside the proved bounds."""
    assert ours.answer.status in ("optimal", "bounded")
    error = max(ours.answer.lower - theirs.answer, theirs.answer - ours.answer.upper, 0)
    assert error < 1e-3
    return f"{error:.0e}"


def conflicts(_):
    heading("Game, Question, Seconds, MB, Times a feasible `optimize`, Answer")
    feasible = measure(asking, "optimize", notation(general_game(6, 0)))
    line("six players, feasible", "`optimize`", *feasible.cells(), "1", feasible.answer.status)
    games = {
        "six, of whom three conflict": (conflicting_game(6), Fraction(1, 2)),
        "six, of whom no four conflict": (late_conflict(), Fraction(1, 3)),
        "seven, of whom three conflict": (conflicting_game(7), Fraction(1, 2)),
    }
    for name, (values, slack) in games.items():
        none = measure(asking, "optimize", notation(values))
        assert none.answer.status == "infeasible"
        line(name, "`optimize`", *none.cells(), ratio(none, feasible), none.answer.status)
        least = measure(asking, "relax", notation(values), {"gap": "1e-6"})
        assert least.answer.lower <= slack <= least.answer.upper
        answer = f"{least.answer.status}: {least.answer.upper}"
        line(name, "`relax --gap 1e-6`", *least.cells(), ratio(least, feasible), answer)


def laws(_):
    heading("Arrivals, `optimize` s, MB, Times uniform, Answer")
    game, runs = notation(general_game(5, 0)), {}
    for law in ("uniform", "weighted:1,2,3,4,5", "rates:1,2,3,4,5"):
        run = runs[law] = quickest(asking, "optimize", game, {"arrivals": law})
        assert run.answer.status != "undecided"
        line(f"`{law}`", *run.cells(), ratio(run, runs["uniform"]), run.answer.status)


def audit(_):
    heading("Players, `audit` of layered EVS s, MB")
    line(7, *measure(auditing, notation(general_game(7, 0))).cells())


def eight_general(_):
    heading("Players, `optimize --gap 1e-6 --max-size 8000000` s, MB, Answer")
    options = {"gap": "1e-6", "max_size": 8_000_000}
    run = measure(asking, "optimize", notation(general_game(8, 0)), options)
    line(8, *run.cells(), run.answer.status)
