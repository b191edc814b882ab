"""The paper's claims, each decided on one game at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from math import prod
from typing import Any

from ..axioms.custom import axiom
from ..axioms.linear import Comparison, Unknowns
from ..axioms.rows import Variable
from ..axioms.selection import DEFAULT, load_axiom
from ..budget import Budget
from ..certificates.claims import optimality
from ..errors import Undecided
from ..games.critical import critical_positions, first_winning
from ..games.enumeration import is_solvable
from ..games.families import Family
from ..games.game import Game
from ..games.orders import Prefix, Symmetry
from ..games.prefixes import PrefixSet
from ..mechanisms.mechanism import load_mechanism
from ..mechanisms.rules import critical_counts, weighted_split
from ..model.goals import linear_goal
from ..model.model import Model
from ..model.reduction import Reduction
from ..model.solution import Solution
from ..model.system import AxiomSystem
from ..proofs.infeasibility import is_feasible
from ..proofs.widest_breach import widest_breach
from ..rationals import Number
from .certify import decide
from .optimize import solve

PLAYERS = 4


@dataclass(frozen=True)
class Check:
    source: str
    item: str
    published: str
    computed: str
    ok: bool


def check_theorems(budget: Budget) -> Iterator[Check]:
    source = f"Claims, on games of up to {PLAYERS} players"
    games = list(Family(1, PLAYERS))
    solvable = list(filter(is_solvable, games))
    claims: list[tuple[str, Callable[[Game, Budget], bool], list[Game]]] = [
        ("Theorem 1: only critical players are paid, and at once", _theorem_1, games),
        ("Proposition 1: mos = earlier critical players first", _proposition_1, games),
        ("Theorem 2: WVS is feasible for all falling weights", _theorem_2, solvable),
        ("Theorems 3 and 4: EVS is best in EW and mean SD", _best(DEFAULT), solvable),
        ("Theorem 4 among anonymous mechanisms", _best(DEFAULT + ",anonymity"), solvable),
        ("sf, oir and i4ea can hold exactly if solvable", _solvability, games),
    ]
    for item, holds, tried in claims:
        count = sum(holds(game, budget) for game in tried)
        yield Check(source, item, "always", f"on {count} of {len(tried)}", count == len(tried))
    witness = next((game for game in solvable if _sd_is_torn(game, budget)), None)
    item = "No mechanism has the least SD at every order"
    yield Check(source, item, "on some game", f"on {witness or 'none'}", witness is not None)


def _theorem_1(game: Game, budget: Budget) -> bool:
    """On the literal model, since the reductions assume this theorem."""
    system = AxiomSystem.load(game, "sf,oir", "local")
    reduction = Reduction.literal(system, game.v.everyone)
    model = Model.build(system, reduction, budget)
    outsiders: dict[Variable, Number] = {}
    changes: dict[Variable, Number] = {}
    for _, prefix in reduction.prefixes:
        critical = critical_positions(game.v, prefix)
        outsiders |= {(prefix, k): 1 for k in range(len(prefix)) if k not in critical}
        if before := first_winning(game.v, prefix[:-1]):
            # By OIR no change is negative, so their total is 0 only if each is.
            for k in range(len(prefix)):
                changes[prefix, k] = 1
                if k < len(before):
                    changes[before, k] = changes.get((before, k), 0) - 1
    solutions = [Solution(model, linear_goal("total", True, x)) for x in (outsiders, changes)]
    for solution in solutions:
        optimality(solution.require_exact(), budget)
    return not any(solution.value for solution in solutions)


@axiom
def critical_first(game: Game, order: tuple[str, ...], x: Unknowns) -> Iterator[Comparison]:
    for earlier, later in combinations(game.critical_players(order), 2):
        yield x[order, earlier] >= x[order, later]


def _proposition_1(game: Game, budget: Budget) -> bool:
    mos = load_axiom("mos")
    return not any(
        widest_breach(
            AxiomSystem.load(game, ["sf", "oir", given], "local"), tested, budget
        ).violation
        for given, tested in ((mos, critical_first), (critical_first, mos))
    )


def _theorem_2(game: Game, budget: Budget) -> bool:
    """Each weight is the next plus a step >= 0, and each row's slack a polynomial in the steps."""
    from flint import fmpq, fmpq_mpoly_ctx

    steps = fmpq_mpoly_ctx.get(("step", PLAYERS), "lex").gens()
    weights = [sum(steps[k:]) for k in range(PLAYERS)]
    sums = [sum(weights[: k + 1]) for k in range(PLAYERS)]
    unit: Any = prod(sums)

    def share(prefix: Prefix, position: int) -> Any:
        critical, m_first = critical_counts(game.v, prefix)
        if position not in critical:
            return 0
        top, bottom = weighted_split(weights, len(critical), m_first)[critical.index(position)]
        return top * unit / bottom

    everything = PrefixSet(game.v, Symmetry.none(game.v.everyone))
    for row in AxiomSystem.load(game, DEFAULT, "local").rows(everything):
        budget.seconds_left()
        slack = sum(a * share(*x) for x, a in row.terms) - fmpq(*row.rhs.as_integer_ratio()) * unit
        if any(c < 0 or row.sense == "==" for c in slack.coeffs()):
            return False
    return True


def _best(axioms: str) -> Callable[[Game, Budget], bool]:
    def holds(game: Game, budget: Budget) -> bool:
        result = decide(AxiomSystem.load(game, axioms, "local"), load_mechanism("evs"), budget)
        if result.reason:
            raise Undecided(result.reason)
        return result.verdict == "certified"

    return holds


def _solvability(game: Game, budget: Budget) -> bool:
    system = AxiomSystem.load(game, "sf,oir,i4ea", "local")
    return is_feasible(system, game.v.everyone, budget) == is_solvable(game)


def _sd_is_torn(game: Game, budget: Budget) -> bool:
    """Whether the mean of the least SDs is below the least mean SD."""
    system, everyone = AxiomSystem.load(game, DEFAULT, "local"), game.v.everyone
    orders = [(), *game.v.symmetry(everyone).orders(everyone)]
    overall, *each = (solve(system, "sd", p, budget).require_exact().value for p in orders)
    return Fraction(sum(each), len(each)) < overall
