"""Rules by features, by brute force on the literal model. It shares no code with the package."""

from fractions import Fraction
from functools import cache
from itertools import permutations, product

import definitions as d
import z3
from exact_solver import Term, z3_model


@cache
def family(max_players, max_value):
    """One non-zero monotone game of each shape."""
    found = {}
    for players in ("ABC"[:n] for n in range(1, max_players + 1)):
        sets = d.subsets(players)
        for values in product(range(max_value + 1), repeat=len(sets) - 1):
            v = dict(zip(sets, (0, *values), strict=True))
            if any(values) and all(v[s - {i}] <= v[s] for s in sets for i in s):
                renamings = (dict(zip(players, p, strict=True)) for p in permutations(players))
                shape = min([v[frozenset(map(r.get, s))] for s in sets] for r in renamings)
                found.setdefault(tuple(shape), v)
    return list(found.values())


def features(v, order, player):
    whole = frozenset(order)
    needed = [i for i in order if v[whole - {i}] < v[whole]]
    marginal = next(order[k] for k in range(len(order)) if v[frozenset(order[: k + 1])])
    earlier = [(*order[:k], marginal) for k in range(len(order))]
    by_mask = [{i for k, i in enumerate(order) if s >> k & 1} for s in range(1, 2 ** len(order))]
    first = next(p for p in earlier if v[frozenset(p)])
    return {
        "critical": len(needed),
        "rank": needed.index(player) + 1 if player in needed else 0,
        "minimal": len(d.critical(v, first)),
        "arrived": len(order),
        "place": order.index(player) + 1,
        "game": "binary:" + ",".join(str(v[frozenset(s)]) for s in by_mask),
    }


def shares(v, by, part, divide="gain"):
    """`part` takes a tuple of features. It may return numbers or z3 terms."""
    x = {}
    for p in d.orders(v):
        before = p[:-1] if divide == "gain" else ()
        amount = v[frozenset(p)] - v[frozenset(before)]
        for i in p:
            x[p, i] = x.get((before, i), 0)
            if amount:
                x[p, i] += amount * part(tuple(features(v, p, i)[name] for name in by))
    return x


def conditions(axiom, v, x, scope="local", cost=False):
    """A formula axiom is evaluated by Python, so write its numbers before its shares."""
    if not axiom.startswith("formula:"):
        yield from d.conditions(axiom, v, x, scope, cost)
        return
    for p in d.orders(v, scope):
        critical = d.critical(v, p) if v[frozenset(p)] > v[frozenset(p[:-1])] else []
        for i in critical if len(critical) > 1 else ():
            known = {name: Fraction(n) for name, n in features(v, p, i).items() if name != "game"}
            paid = {"part": x[p, i], "first": x[p, critical[0]], "last": x[p, p[-1]]}
            yield eval(axiom.removeprefix("formula:"), known | paid)


def satisfies(axioms, v, x, scope, cost):
    return all(all(conditions(axiom, v, x, scope, cost)) for axiom in ("efficiency", *axioms))


def with_a_mechanism(games, axioms, scope, cost):
    def has_one(v):
        solver, x = z3_model(v, [], scope, cost)
        solver.add(*(row for axiom in axioms for row in conditions(axiom, v, x, scope, cost)))
        return solver.check() == z3.sat

    return list(filter(has_one, games))


def all_rules(games, by, axioms, scope="local", cost=False, divide="gain"):
    """A solver whose models are the rules that serve the games, and each game's shares."""
    solver, unknowns = z3.Solver(), {}

    def part(entry):
        return unknowns.setdefault(entry, Term(z3.Real(str(entry))))

    tables = [{key: Term(x) for key, x in shares(v, by, part, divide).items()} for v in games]
    for v, x in zip(games, tables, strict=True):
        for axiom in ("efficiency", *axioms):
            solver.add(*conditions(axiom, v, x, scope, cost))
    solver.add(*(unknown >= 0 for unknown in unknowns.values()))
    return solver, tables


def does_better(objective, games, rivals, given):
    """That the unknown rule beats the given one. SD is convex, so its gradient decides."""
    floors, gain = [], Term(0)
    for number, (v, x, a) in enumerate(zip(games, rivals, given, strict=True)):
        orders = d.orders(v, "grand")
        each = Fraction(1, len(orders))
        for p in orders:
            if objective == "ew":
                least = Term(z3.Real(f"ew{number}{p}"))
                floors += [least <= x[p, i] for i in d.critical(v, p)]
                gain += each * (least + -d.score("ew", v, a, p))
            for i in p if objective == "sd" else ():
                gain += each * (d.shapley(v, p, i) - a[p, i]) * (x[p, i] + -a[p, i])
    return [*floors, gain > 0]
