"""Lemmas 12 to 14, 23 and 24 against the literal model, and the pieces of the prover."""

import random
from fractions import Fraction
from itertools import combinations_with_replacement, permutations

import definitions
import pytest
import z3
from exact_solver import Term
from formula_definitions import CAPPED, delays, entry, last
from literal_model import Model, X

import earlyshare as es
from earlyshare.budget import Budget
from earlyshare.checker.theorems.obligations import obligations
from earlyshare.checker.theorems.statements import read_theorem
from earlyshare.errors import Undecided
from earlyshare.proofs.certificates.certificate import checked
from earlyshare.proofs.certificates.theorems import checkers_work
from earlyshare.proofs.theorems.partial_sums import partial_sum
from earlyshare.proofs.theorems.prover import Unproved, prove_theorem
from earlyshare.proofs.theorems.values import as_condition, have_a_solution, sample_values
from earlyshare.proofs.theorems.witnesses import Witness
from earlyshare.reading.formulas import read_formula
from earlyshare.theory.formulas.tree import evaluate
from earlyshare.theory.formulas.unknowns import Condition, Linear


def test_every_delay_is_of_a_listed_kind():
    seen = set()
    for game in [*es.all_games(4), *list(es.all_games(5))[::9]]:
        v = definitions.values(game)
        for order in permutations(game.players):
            for place, i in enumerate(order):
                before, others = entry(v, order, i), order[:place] + order[place + 1 :]
                for later in range(place + 1, len(order)):
                    if after := entry(v, (*others[:later], i, *others[later:]), i):
                        assert before and after in delays(*before)
                        assert after[1] > 1 or before[2] == 1 or not definitions.solvable(v)
                        seen.add((before, after))
    assert {((1, 2, 3), (1, 2, 2)), ((1, 3, 3), (2, 2, 3)), ((3, 3, 3), (2, 2, 3))} <= seen


@pytest.mark.parametrize("counts", list(combinations_with_replacement(range(1, 6), 3))[5:])
def test_a_witness_has_the_entries_that_it_is_made_for(counts):
    witness, (few, middle, most) = Witness(*counts), counts
    game = witness.game()
    v = definitions.values(game)

    def entries(row):
        return [entry(v, [game.players[i] for i in p], "A") for p in (row.other, row.prefix)]

    assert definitions.solvable(v) == (few > 1)
    for r in range(1, middle):
        assert entries(witness.delay_to_the_end(r)) == [(r, middle, most), (few, few, middle)]
    if few < middle:
        assert entries(witness.delay_to_the_end(middle)) == [
            (middle, middle, most),
            (few, few, most),
        ]
    for r in range(1, few if middle < most else 0):
        assert entries(witness.delay_out_of_the_prefix(r)) == [
            (r, few, most),
            (few - 1, few, middle),
        ]
    if few == middle > 2:
        assert entries(witness.delay_to_rank(1, 2)) == [(1, few, most), (2, few, most)]


@pytest.mark.parametrize("game", ["ABC|ABD", "ABCD|ABE", "AB|AC", "ABC|AD"])
@pytest.mark.parametrize("t", ["1/12", "1/2", "2/3"])
def test_the_capped_rule_has_the_optimum_of_the_model(game, t):
    axioms = f"sf,oir,i4ea~{t},mos"
    optimum = es.optimize(game, "sd", axioms=axioms)
    audit = es.audit(game, mechanism=CAPPED.replace("+ t", f"+ {t}"), axioms=axioms)
    assert audit.ok == (optimum.status == "optimal")
    assert not audit.ok or audit.expected_sd == optimum.value


@pytest.mark.parametrize(
    "text",
    [
        "(critical - rank)**4/minimal - rank*(rank + 1)",
        "1/(critical - 2) if 1 < rank < critical - 1 else rank",
        "min(rank, 3) + max(critical - rank, 2)*minimal",
        "rank if rank == critical - 1 or not 2*rank > 5 else 7",
        "(1 if rank != 2 else minimal)*(rank if critical > 4 else 2)",
    ],
)
def test_a_partial_sum_adds_the_parts(text):
    part = read_formula(text).tree
    total = partial_sum(part)
    for m in range(3, 8):
        entries = [{"rank": r, "critical": m, "minimal": 9} for r in range(1, m)]
        for r, values in enumerate(entries, 1):
            assert evaluate(total, values) == sum(evaluate(part, x) for x in entries[:r])


@pytest.mark.parametrize(
    ("mechanism", "axioms", "objectives", "fails"),
    [
        (last("1 + 1/minimal"), "", [], "early-paid"),
        (last("-1/minimal"), "", [], "last-paid"),
        ("formula:1/minimal", "", [], "sum-all"),
        (last("0", "2*rank/(critical*(critical - 1))"), "mos", [], "mos-early"),
        (last("1/2"), "mos", [], "mos-last"),
        (last("0", "2*rank/(critical*(critical - 1))"), "sf,oir,i4ea", [], "stays-early"),
        (last("1/2 - 1/minimal"), "sf,oir,i4ea", [], "leaves-prefix"),
        ("equal", "sf,oir,i4ea", [], "becomes-last"),
        (last("1/minimal if critical == 2 else 0"), "sf,oir,i4ea", [], "waits-longer"),
        ("rfc", "sf,oir,i4ea~2/3", [], "early-alone"),
        (last("0"), "sf,oir,i4ea~1/2", [], "last-alone"),
        ("rfc", "sf,oir,i4ea,mos", ["ew"], "ew-early"),
        (last("0"), "sf,oir,i4ea,mos", ["ew"], "ew-last"),
        ("rfc", "sf,oir,i4ea,mos", ["sd"], "sd-level"),
        ("evs", "sf,oir,i4ea", ["sd"], "sd-tangent"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_each_inequality_stops_a_false_claim(mechanism, axioms, objectives, fails):
    """The command would refute these before it sought a proof."""
    with pytest.raises(Unproved) as error:
        prove_theorem(mechanism, axioms.split(",") if axioms else [], objectives, Budget())
    assert error.value.obligation.name == fails


def test_a_part_with_no_known_sum_is_left_undecided():
    with pytest.raises(Undecided, match="sum to 1"):
        prove_theorem("formula:(critical + 1)/(critical*rank*(rank + 1))", [], [], Budget())


@pytest.mark.parametrize(
    "part",
    [
        "(minimal - 7)*(minimal - 8)/(9*minimal**4)",
        "1/minimal if minimal == 30 else 1/minimal**2",
        "1/(minimal*(2*minimal - 21)**2)",
    ],
)
def test_what_holds_only_for_whole_numbers_is_proved(part):
    record = prove_theorem(last(part), [], [], Budget())
    assert "satisfies" in checked({"theorem": record}, Budget()).claim


def test_a_condition_on_the_slack_is_split_strictly():
    part = last(f"1/critical if t >= {Fraction(1, 2)} else 1/minimal")
    record = prove_theorem(part, ["sf", "oir", "i4ea~t", "mos"], [], Budget())
    assert "every t >= 0" in checked({"theorem": record}, Budget()).claim


def test_a_denominator_that_vanishes_far_out_is_not_proved():
    with pytest.raises(Unproved) as error:
        prove_theorem(last("(minimal - 500)/(minimal*(minimal - 500))"), [], [], Budget())
    assert error.value.claim is None


def _first_wins(v):
    """Each order that wins at its last arrival, with its critical players and minimal prefix."""
    for p in definitions.orders(v):
        if v[frozenset(p)] and not v[frozenset(p[:-1])]:
            sooner = ((*p[:size], p[-1]) for size in range(len(p)))
            yield p, definitions.critical(v, p), next(q for q in sooner if v[frozenset(q)])


@pytest.mark.parametrize(("m", "k", "nulls"), [(2, 2, 0), (2, 2, 2), (2, 4, 0), (3, 4, 1)])
def test_every_length_occurs_in_a_solvable_game(m, k, nulls):
    game = Witness(m, m, k, nulls).game()
    v, n = definitions.values(game), k + (m < k) + nulls
    found = {(len(c), len(definitions.critical(v, q)), len(p)) for p, c, q in _first_wins(v)}
    assert definitions.solvable(v) and len(game.players) == n and (m, k, n) in found
    assert all(length >= minimal + (critical < minimal) for critical, minimal, length in found)


@pytest.mark.parametrize(
    ("game", "axioms"),
    [
        ("ABC|ABD", ["i4ea", "mos", "formula:first >= 2*last"]),
        ("ABC|ABD", ["i4ea~1/12", "formula:part > 1/(arrived + rank)"]),
        ("ABCD", ["formula:part <= last + 1/arrived~1/12", "participation"]),
        ("AB|ACD", ["i4ea~2/3", "mos", "formula:2*part > first"]),
    ],
)
def test_every_rival_in_the_literal_model_meets_the_rows(game, axioms):
    labels = ["sf", "oir", *axioms]
    record = {"mechanism": "evs", "axioms": labels, "objectives": ["ew"]}
    with checkers_work(Budget()) as work:
        ew = obligations(read_theorem(record, work), "0", work)[-1]
    slacks = [(name, Fraction(t or 0)) for name, _, t in (x.partition("~") for x in labels)]
    players, winning = sorted(set(game) - {"|"}), game.split("|")
    model = Model({"players": players, "winning": winning}, slacks, "local")

    def mean_between(order, critical):
        between = critical[1:-1] or critical[:1]
        return sum(Fraction(1, len(between)) * X[order, i] for i in between)

    broken = []
    for order, critical, prefix in _first_wins(model.v):
        needed = definitions.critical(model.v, prefix)
        counts = {"m": len(critical), "k": len(needed), "n": len(order), "p": len(prefix)}
        shares = {"y": X[order, order[-1]], "x": mean_between(order, critical), "e": Term(0)}
        shares |= {"z": X[prefix, order[-1]], "h": mean_between(prefix, needed)}
        for row in [*ew.given, *ew.rows.values()] if len(critical) > 1 else []:
            left, strict = as_condition(row, counts)
            total = Term(left.constant) + sum(a * shares[x] for x, a in left.coefficients.items())
            broken.append(total <= 0 if strict else total < 0)
    assert model.allows() and len(broken) > 100 and not model.allows(z3.Or(*broken))


@pytest.mark.parametrize("seed", range(40))
def test_linear_conditions_are_solved_as_z3_solves_them(seed):
    draw, names = random.Random(seed), ["a", "b", "c"]
    conditions = [
        Condition(Linear({x: draw.randint(-2, 2) for x in names}, draw.randint(-2, 2)), strict)
        for strict in draw.choices([False, True], k=draw.randint(2, 5))
    ]
    solver, reals = z3.Solver(), {name: z3.Real(name) for name in names}
    solver.add(*(x >= 0 for x in reals.values()), *(x.holds_at(reals) for x in conditions))
    assert have_a_solution(conditions, Budget()) == (solver.check() == z3.sat)
    if solver.check() == z3.sat:
        points = sample_values(names, conditions, 0)
        assert points and all(x.holds_at(point) for x in conditions for point in points)
        assert all(value >= 0 for point in points for value in point.values())
    else:
        with pytest.raises(es.InputError, match="No values"):
            sample_values(names, conditions, 0)
