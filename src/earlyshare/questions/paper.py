"""Every claim of the paper: what was published, what we compute, and how far that goes."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import combinations, groupby, permutations
from typing import NamedTuple

from earlyshare.budget import Budget
from earlyshare.errors import Undecided
from earlyshare.model.goals import linear_goal
from earlyshare.model.model import Model
from earlyshare.model.reduction import Reduction
from earlyshare.model.solution import Solution
from earlyshare.progress import track
from earlyshare.proofs import methods
from earlyshare.proofs.certificates.claims import optimality
from earlyshare.proofs.infeasibility import Conflict
from earlyshare.proofs.problem import Problem
from earlyshare.questions.audit import audit
from earlyshare.questions.docstrings import documented
from earlyshare.questions.info import info
from earlyshare.questions.prove import Question, settle
from earlyshare.questions.settings import Settings
from earlyshare.questions.share import share
from earlyshare.rationals import Number
from earlyshare.reading.axioms import DEFAULT, axiom
from earlyshare.reading.games.loading import load_game
from earlyshare.reading.mechanisms import load_mechanism
from earlyshare.storing import PathLike
from earlyshare.theory.axioms.from_paper import MOS, OIR, SF
from earlyshare.theory.axioms.linear import Comparison, Unknowns
from earlyshare.theory.axioms.paper_objectives import SD
from earlyshare.theory.axioms.rows import Axiom, Variable
from earlyshare.theory.games.critical import (
    critical_positions,
    first_winning,
    minimal_critical_prefix,
)
from earlyshare.theory.games.enumeration import is_solvable
from earlyshare.theory.games.families import Family
from earlyshare.theory.games.game import Game, names
from earlyshare.theory.games.orders import Prefix, coalition_of
from earlyshare.theory.mechanisms.mechanism import UserFunction
from earlyshare.writing.coq.files import CoqFile, check_coq_name
from earlyshare.writing.document import Document, Marked, Table
from earlyshare.writing.result import Result
from earlyshare.writing.saving import check_destinations, saved

PLAYERS = 4

# The published figures. Table 1: critical players, marginal player, and whom RFC pays.
_TABLE_1 = {
    "ABC": "A,B; B; A",
    "ACB": "A,C; C; A",
    "BAC": "B,A; A; B",
    "BCA": "A; A; A",
    "CAB": "C,A; A; C",
    "CBA": "A; A; A",
}
# Table 2, by D's place: the shares by position, as constant + coefficient * epsilon.
_TABLE_2 = {
    4: ((1, -2), (0, 1), (0, 1), (0, 0)),
    3: ((1, -1), (0, 0), (0, 0), (0, 1)),
    2: ((1, 0), (0, 0), (0, 0), (0, 0)),
    1: ((0, 0), (1, 0), (0, 0), (0, 0)),
}
_TABLE_3 = {
    "critical players": ("C,A,B", "A,B", "A,B"),
    "rfc": ("1,0,0", "1,0", "1,0"),
    "equal": ("1/3,1/3,1/3", "1/2,1/2", "1/2,1/2"),
    "minimal critical prefix": ("C,A,B", "C,A,B", "C,D,A,B"),
    "evs": ("1/3,1/3,1/3", "2/3,1/3", "1/2,1/2"),
}

_NO_WVS = (
    "formula:critical/minimal**2 if rank == critical else (1 - critical/minimal**2)/(critical - 1)"
)
_UNCHECKED = (
    "the proofs, step by step",
    "that the results carry over to general games, which a footnote cites from earlier work",
    "that the least mean SD can be restated as the greatest EW, except that EVS has both",
    "that steeper weights favour earlier players, which is given as intuition",
    "that mechanisms other than WVS take exponential time, which is not made precise",
)
_SCOPE = (
    "The axioms are imposed in every local game. That is our reading of the paper, and a decisive "
    "one: if they bind only the set of all players, Theorems 3 and 4 fail."
)


@dataclass(frozen=True)
class Check:
    """One claim of the paper, as published and as computed.

    `extent` is how far this run checked it, and `method` by what. `coq` names its statement for
    every number of players in the file that `output` saves, which this run does not check.
    """

    source: str
    item: str
    published: str
    computed: str
    ok: bool
    extent: str
    method: str
    coq: str | None = None


class _Section(NamedTuple):
    """Claims that are checked equally far, and by one method."""

    source: str
    extent: str = "this game"
    method: str = "exact arithmetic"

    def figure(self, item: str, published: str, computed: str, coq: str | None = None) -> Check:
        """Return a check that is ok if the two texts are equal."""
        return self.claim(item, published, computed, published == computed, coq)

    def claim(self, item: str, published: str, computed: str, ok: bool, coq: str | None) -> Check:
        return Check(self.source, item, published, computed, ok, self.extent, self.method, coq)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class PaperCheck(Result):
    """The `checks` of the paper's claims, and the remarks left `unchecked`."""

    checks: tuple[Check, ...] = ()
    unchecked: tuple[str, ...] = _UNCHECKED
    reason: str | None = None
    _derived = ("ok",)

    def _opening(self) -> str:
        return 'Ge, Zhang and Zhao, "Fair Incentives for Early Arrival in 0-1 Cooperative Games"'

    def _holds(self) -> bool | None:
        return None if self.reason else all(check.ok for check in self.checks)

    def _headline(self) -> str:
        if self.reason:
            return f"undecided: {self.reason}"
        agree = sum(check.ok for check in self.checks)
        return (
            f"{'reproduced' if self.ok else 'failed'}: {agree} of {len(self.checks)} checks agree"
        )

    def _body(self) -> Document:
        if not self.checks:
            return []
        body: Document = []
        for _, section in groupby(self.checks, key=lambda check: check.source):
            body += _tabulated(list(section))
        return [
            *body,
            _SCOPE,
            f"Not checked: {'; '.join(self.unchecked)}.",
            "Coq was not run. The column For Coq names each claim's statement for every number of "
            "players, which --output paper.v saves with its proof. Check it with coqc paper.v.",
        ]


def _tabulated(checks: list[Check]) -> Document:
    """Return a section's table, and the sentence on how far and by what it was checked."""
    first = checks[0]
    headings = [first.source, "Published", "Computed"]
    rows = [[x.item, x.published, x.computed if x.ok else Marked(x.computed)] for x in checks]
    if any(check.coq for check in checks):
        headings.append("For Coq")
        rows = [[*row, check.coq or ""] for row, check in zip(rows, checks, strict=True)]
    return [Table(headings, rows, prose=True), f"Checked for {first.extent}, by {first.method}."]


@documented
def paper(
    *, solver: str = "highs", time_limit: float | None = None, output: PathLike | None = None
) -> PaperCheck:
    """Check the paper's tables, examples and claims, and say how far each check goes.

    Theorems 2 to 4 are proved for every number of players, and the other general claims are tried
    on all games of up to 4. The axioms have local scope, which is our reading of the paper:
    Ge, Zhang and Zhao, "Fair Incentives for Early Arrival in 0-1 Cooperative Games".

    Parameters
    ----------
    {solver}
    {time_limit}
    output : path, optional
        Save the claims for every number of players, with their proofs, as a .v file for Coq.
        Coq is not run.

    Returns
    -------
    PaperCheck
        Whether all is `ok`, and the `checks`. Each has what was `published` and `computed`, and
        the `extent` and `method` of the check.

    Examples
    --------
    >>> import earlyshare as es
    >>> result = es.paper()
    >>> result.ok, result.checks[0].published, result.checks[0].computed
    (True, 'A,B; B; A', 'A,B; B; A')
    """
    check_coq_name(output)
    check_destinations(output)
    budget = Budget(solver, time_limit)
    try:
        examples = (*_example_1(), *_example_2(), *_examples_3_and_4())
        claims = (*_for_every_number(budget), *_on_small_games(budget))
        result = PaperCheck(checks=examples + claims)
    except Undecided as error:
        result = PaperCheck(reason=str(error))
    return saved(result, (CoqFile(), output))


def _example_1() -> Iterator[Check]:
    game, section = load_game("example-1"), _Section("Example 1, Table 1")
    for order, published in _TABLE_1.items():
        paid = [name for name, x in share(game, order, mechanism="rfc").shares.items() if x]
        critical = game.critical_players(order)
        computed = f"{_listed(critical)}; {critical[-1]}; {_listed(paid)}"
        yield section.figure(f"{'-'.join(order)}: critical; marginal; paid", published, computed)
    yield section.figure("Shapley value", "2/3,1/6,1/6", _listed(game.shapley().values()))
    yield section.figure("solvable", "no", _yes(info(game).solvable))
    delay = [share(game, order, mechanism="rfc").shares["A"] for order in ("BAC", "BCA")]
    yield section.figure("A at B-A-C, B-C-A", "0,1", _listed(delay))


def _example_2() -> Iterator[Check]:
    game, section = load_game("example-2"), _Section("Example 2, Table 2")
    # The shares are linear in epsilon, so what holds at 0 and at 1/3 holds between them.
    for epsilon in (Fraction(0), Fraction(1, 6), Fraction(1, 3)):
        result = audit(game, mechanism=_table_2(epsilon))
        holding = _listed(name for name, holds in result.axioms.items() if holds)
        published = "sf,oir,i4ea" if epsilon else "sf,oir,i4ea,mos"
        yield section.figure(f"axioms that hold at epsilon = {epsilon}", published, holding)


def _table_2(epsilon: Fraction) -> UserFunction:
    def table_2(game: Game, order: tuple[str, ...]) -> list[Fraction]:
        place = order.index("D") + 1 if "D" in order else 4
        shares = [constant + slope * epsilon for constant, slope in _TABLE_2[place]]
        return [game.value(order) * x for x in shares[: len(order)]]

    return table_2


def _examples_3_and_4() -> Iterator[Check]:
    game, section = load_game("example-3"), _Section("Examples 3 and 4, Table 3")
    for item, row in _TABLE_3.items():
        for order, published in zip(("CABD", "CADB", "CDAB"), row, strict=True):
            computed = _in_table_3(game, order, item)
            yield section.figure(f"{'-'.join(order)}: {item}", published, _listed(computed))
    yield section.figure("Shapley value", "5/12,5/12,1/12,1/12", _listed(game.shapley().values()))
    for name, published in (("equal", "no"), ("evs", "yes")):
        holds = audit(game, mechanism=name, axioms="i4ea").ok
        yield section.figure(f"{name} satisfies i4ea", published, _yes(holds))
    for order in ("CABD", "CADB", "CDAB"):
        closer = _shapley_distance(game, order, "evs") < _shapley_distance(game, order, "rfc")
        yield section.figure(f"{'-'.join(order)}: evs has less SD than rfc", "yes", _yes(closer))
    # At A-C-D-B the critical players are A and B, and yet the minimal critical prefix has C.
    prefix = game.minimal_critical_prefix("ACDB")
    item = "A-C-D-B: MCP runs past critical A"
    yield section.figure(item, "yes", _yes(prefix[-2] not in game.critical_players("ACDB")))
    for players, published in (("ABC", "yes"), ("ABCD", "no")):
        alike = ("A", "B", "C") in game.subgame(players).symmetric_players()
        yield section.figure(f"A, B and C are symmetric in {players}", published, _yes(alike))


def _shapley_distance(game: Game, order: str, mechanism: str) -> Number:
    shares = share(game, order, mechanism=mechanism).shares
    return sum((shares[name] - value) ** 2 for name, value in game.shapley().items())


def _in_table_3(game: Game, order: str, item: str) -> Iterable[object]:
    """A row of the table names players, or is a mechanism's shares of the critical players."""
    if item == "critical players":
        return game.critical_players(order)
    if item == "minimal critical prefix":
        return game.minimal_critical_prefix(order)
    shares = share(game, order, mechanism=item).shares
    return [shares[name] for name in game.critical_players(order)]


def _listed(items: Iterable[object]) -> str:
    return ",".join(map(str, items))


def _yes(answer: bool | None) -> str:
    return "yes" if answer else "no"


def _for_every_number(budget: Budget) -> Iterator[Check]:
    section = _Section(
        "Theorems, for every number of players", "every number of players", "certificates of prove"
    )

    def theorem(
        item: str, coq: str, mechanism: str, objective: str, axioms: str = DEFAULT
    ) -> Check:
        result = settle(Question.load(mechanism, axioms, objective), budget)
        if result.reason:
            raise Undecided(result.reason)
        computed = "proved" if result.game is None else f"not on {result.game}"
        return section.claim(item, "always", computed, result.verdict == "certified", coq)

    yield theorem("RFC is feasible on solvable games", "RFC_meets_the_axioms", "rfc", "none")
    yield theorem("Theorem 2: WVS is feasible for all falling weights", "theorem_2", "wvs", "none")
    item = "Theorems 3 and 4: EVS is best in EW and mean SD"
    yield theorem(item, "theorem_3, theorem_4", "evs", "ew,sd")
    item = "Theorem 4 among anonymous mechanisms"
    yield theorem(item, "theorem_4", "evs", "sd", f"{DEFAULT},anonymity")
    feasible = theorem(
        "Not every mechanism is a WVS", "not_every_mechanism_is_a_WVS", _NO_WVS, "none"
    )
    # B is marginal at both orders, with one minimal critical prefix: any WVS pays her the same.
    one, other = (share("example-3", x, mechanism=_NO_WVS).shares["B"] for x in ("CABD", "CADB"))
    yield feasible if one != other else replace(feasible, computed="no example", ok=False)


def _on_small_games(budget: Budget) -> Iterator[Check]:
    games, extent = list(Family(1, PLAYERS)), f"all 0-1 games of up to {PLAYERS} players"

    def counted(section: _Section, item: str, coq: str, holds: Callable[[Game], bool]) -> Check:
        count = sum(map(holds, track(item, games, len(games))))
        return section.claim(
            item, "always", f"on {count} of {len(games)}", count == len(games), coq
        )

    section = _Section(
        f"Observations, on games of up to {PLAYERS} players", extent, "trying every order"
    )
    for item, coq, holds in (
        ("One player adds value: the last critical one", "marginal_player", _one_is_marginal),
        ("Observation 1: earlier players may change places", "observation_1", _observation_1),
        ("Observation 2: no new critical if she stays marginal", "observation_2", _observation_2),
        ("Observation 3: critical players are symmetric", "observation_3", _observation_3),
        ("RFC is WVS with the weights 1, 0, 0, ...", "RFC_is_a_WVS", _rfc_is_a_wvs),
        ("EVS pays every critical player something", "EVS_pays_all_critical", _evs_pays_all),
    ):
        yield counted(section, item, coq, partial(_at_every_order, holds))
    yield counted(section, "WVS warns exactly if unsolvable", "warning_of_WVS", _warns_rightly)

    section = _Section(f"Claims, on games of up to {PLAYERS} players", extent, "exact LPs and QPs")
    for item, coq, solved in (
        ("Theorem 1: only critical players are paid, and at once", "theorem_1", _theorem_1),
        ("Proposition 1: mos = earlier critical players first", "proposition_1", _proposition_1),
        ("sf, oir and i4ea can hold exactly if solvable", "solvability", _solvability),
    ):
        yield counted(section, item, coq, partial(solved, budget=budget))
    witness = next((x for x in filter(is_solvable, games) if _no_least_sd(x, budget)), None)
    item = "No mechanism has the least SD at every order"
    yield section.claim(item, "on some game", f"on {witness or 'none'}", witness is not None, None)


def _winning_orders(game: Game) -> Iterator[Prefix]:
    everyone = range(len(game.players))
    return (order for order in permutations(everyone) if first_winning(game.v, order))


def _at_every_order(holds: Callable[[Game, Prefix], bool], game: Game) -> bool:
    return all(holds(game, order) for order in _winning_orders(game))


def _critical(game: Game, order: Prefix) -> list[int]:
    return [order[place] for place in critical_positions(game.v, order)]


def _one_is_marginal(game: Game, order: Prefix) -> bool:
    values = [game.v[coalition_of(order[:length])] for length in range(len(order) + 1)]
    adding = [player for place, player in enumerate(order) if values[place + 1] > values[place]]
    return adding == _critical(game, order)[-1:]


def _observation_1(game: Game, order: Prefix) -> bool:
    *earlier, marginal = first_winning(game.v, order)
    critical = set(_critical(game, order))
    return all(set(_critical(game, (*x, marginal))) == critical for x in permutations(earlier))


def _observation_2(game: Game, order: Prefix) -> bool:
    """Test each delay after which the marginal player is still marginal."""
    *earlier, marginal = first_winning(game.v, order)
    others = [player for player in order if player != marginal]
    delays = [(*others[:place], marginal) for place in range(len(earlier), len(order))]
    later = [_critical(game, x) for x in delays if first_winning(game.v, x) == x]
    return all(set(critical) <= set(_critical(game, order)) for critical in later)


def _observation_3(game: Game, order: Prefix) -> bool:
    local = game.subgame(names(game, first_winning(game.v, order)))
    critical = set(names(game, _critical(game, order)))
    return len(critical) == 1 or any(critical <= set(alike) for alike in local.symmetric_players())


def _rfc_is_a_wvs(game: Game, order: Prefix) -> bool:
    shares = load_mechanism("wvs:1,0").shares_in(game)(order)
    return shares[critical_positions(game.v, order)[0]] == 1 == sum(shares)


def _evs_pays_all(game: Game, order: Prefix) -> bool:
    shares = load_mechanism("evs").shares_in(game)(order)
    return all(shares[place] > 0 for place in critical_positions(game.v, order))


def _warns_rightly(game: Game) -> bool:
    """Test Mechanism 2's warning: one is critical, and more are in the minimal critical prefix."""

    def warns(order: Prefix) -> bool:
        prefix = minimal_critical_prefix(game.v, order)
        return len(_critical(game, order)) == 1 < len(_critical(game, prefix))

    return any(map(warns, _winning_orders(game))) != is_solvable(game)


def _theorem_1(game: Game, budget: Budget) -> bool:
    """Test that two totals are 0, on the literal model: the reductions assume this theorem."""
    system = Settings.load(axioms="sf,oir").on(game)
    reduction = Reduction.literal(system, game.v.everyone)
    model = Model.build(system, reduction, budget)
    prefixes = [prefix for _, prefix in reduction.prefixes]
    totals = (_paid_to_others(game, prefixes), _paid_late(game, prefixes))
    return all(_greatest(model, total, budget) == 0 for total in totals)


def _paid_to_others(game: Game, prefixes: list[Prefix]) -> dict[Variable, Number]:
    """Return the total of all shares of players who are not critical."""
    return {
        (prefix, place): 1
        for prefix in prefixes
        for place in range(len(prefix))
        if place not in critical_positions(game.v, prefix)
    }


def _paid_late(game: Game, prefixes: list[Prefix]) -> dict[Variable, Number]:
    """Return the total of all changes since the first win. By OIR none is negative."""
    total: dict[Variable, Number] = defaultdict(int)
    for prefix in prefixes:
        if winning := first_winning(game.v, prefix[:-1]):
            for place in range(len(prefix)):
                total[prefix, place] += 1
            for place in range(len(winning)):
                total[winning, place] -= 1
    return dict(total)


def _greatest(model: Model, total: dict[Variable, Number], budget: Budget) -> Number:
    """Return the greatest value that a mechanism can give the total, once the checker agrees."""
    solution = Solution(model, linear_goal("total", True, total)).require_exact()
    optimality(solution, budget)
    return solution.value


@axiom
def critical_first(game: Game, order: tuple[str, ...], x: Unknowns) -> Iterator[Comparison]:
    for earlier, later in combinations(game.critical_players(order), 2):
        yield x[order, earlier] >= x[order, later]


def _proposition_1(game: Game, budget: Budget) -> bool:
    """Test that, under SF and OIR, each of the two axioms implies the other."""

    def implies(given: Axiom, tested: Axiom) -> bool:
        system = Settings.load(axioms=[SF, OIR, given]).on(game)
        found = methods.violate(Problem(system, budget, tested=tested))
        return not isinstance(found, Conflict) and found.row is None

    return implies(MOS, critical_first) and implies(critical_first, MOS)


def _solvability(game: Game, budget: Budget) -> bool:
    system = Settings.load(axioms="sf,oir,i4ea").on(game)
    found = methods.exists(Problem(system, budget, literal=True))
    return isinstance(found, Conflict) != is_solvable(game)


def _no_least_sd(game: Game, budget: Budget) -> bool:
    """Test whether the mean of the least SDs is below the least mean SD."""
    system, everyone = Settings.load(axioms=DEFAULT).on(game), game.v.everyone

    def least_sd(order: Prefix = ()) -> Number:
        problem = Problem(system, budget, objective=SD, order=order)
        return methods.solve(problem).require_exact().value

    at_each_order = [least_sd(order) for order in game.v.symmetry(everyone).orders(everyone)]
    return Fraction(sum(at_each_order), len(at_each_order)) < least_sd()
