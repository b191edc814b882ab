"""The paper's definitions by brute force, sharing no code with the package.

A game is a dict from frozensets to values. Shares `x[order, player]` may be numbers or z3 terms.
"""

from fractions import Fraction
from itertools import combinations, permutations
from operator import eq, ge, gt
from string import ascii_uppercase

from hypothesis import strategies as st

AXIOMS = ("sf", "oir", "i4ea", "mos", "anonymity", "null", "ir", "participation")


def subsets(players):
    players = sorted(players)
    return [frozenset(s) for k in range(len(players) + 1) for s in combinations(players, k)]


def everyone(v):
    return max(v, key=len)


def values(game):
    return {s: game.value(s) for s in subsets(game.players)}


def notation(v):
    return "lex:" + ",".join(str(v[s]) for s in subsets(everyone(v))[1:])


def orders(v, scope="local"):
    coalitions = subsets(everyone(v))[1:] if scope == "local" else [everyone(v)]
    return [p for s in coalitions for p in permutations(sorted(s))]


def shapley(v, coalition, i):
    ahead = [frozenset(p[: p.index(i)]) for p in permutations(coalition)]
    return Fraction(sum(v[s | {i}] - v[s] for s in ahead), len(ahead))


def symmetric(v, coalition, i, j):
    return all(v[s | {i}] == v[s | {j}] for s in subsets(set(coalition) - {i, j}))


def critical(v, order):
    first = next(order[:k] for k in range(len(order) + 1) if v[frozenset(order[:k])])
    return [i for i in first if not v[frozenset(first) - {i}]]


def solvable(v):
    """No coalition has a player who is its only critical one on coming last, but loses alone."""
    needed = ([i for i in s if not v[s - {i}]] for s in v if v[s])
    return all(len(players) != 1 or v[frozenset(players)] for players in needed)


def instances(axiom, v, x, scope="local", cost=False, exact=False):
    """Each is (left, sense, right, n), and a slack t lets it fail by n times t.

    With `exact`, anonymity compares each order with one twin, since equality is transitive.
    """

    def no_worse(a, b):
        return (b, ">=", a, 1) if cost else (a, ">=", b, 1)

    def by_position(p):
        return tuple(v[frozenset(p[k] for k in s)] for s in subsets(range(len(p))))

    twins = {}
    for p in orders(v, "local" if axiom in ("efficiency", "oir") else scope):
        s = frozenset(p)
        if axiom == "efficiency":
            yield sum(x[p, i] for i in p), "==", v[s], 1
        if axiom == "participation" and v[s] > v[s - {p[-1]}]:
            yield x[p, p[-1]], ">", 0, 1
        if axiom == "anonymity":
            earlier = twins.setdefault(by_position(p), [])
            for q in earlier[:1] if exact else earlier:
                yield from ((x[p, i], "==", x[q, j], 1) for i, j in zip(p, q, strict=True))
            earlier.append(p)
        for k, i in enumerate(p):
            if axiom == "efficiency":
                yield x[p, i], ">=", 0, 1
            elif axiom == "oir":
                yield from (no_worse(x[p, i], x[p[:m], i]) for m in range(k + 1, len(p)))
            elif axiom == "sf" and list(p) == sorted(p):
                held = [x[q, i] for q in permutations(p)]
                yield sum(held), "==", len(held) * shapley(v, s, i), len(held)
            elif axiom == "i4ea":
                delays = ((*p[:k], *p[k + 1 : m + 1], i, *p[m + 1 :]) for m in range(k + 1, len(p)))
                yield from (no_worse(x[p, i], x[q, i]) for q in delays)
            elif axiom == "mos":
                yield from (no_worse(x[p, i], x[p, j]) for j in p[k + 1 :] if symmetric(v, s, i, j))
            elif axiom == "null" and all(v[t | {i}] == v[t] for t in subsets(s)):
                yield x[p, i], "==", 0, 1
            elif axiom == "ir":
                yield no_worse(x[p, i], v[frozenset([i])])


def conditions(axiom, v, x, scope="local", cost=False, slack=None):
    """The slack may follow the name, as in i4ea~1/2, or be given as a number or a z3 term.

    With a slack, no condition is strict.
    """
    axiom, tilde, given = axiom.partition("~")
    slack = Fraction(given) if tilde else slack
    for left, sense, right, n in instances(axiom, v, x, scope, cost, exact=slack is None):
        if slack is None:
            yield {">=": ge, ">": gt, "==": eq}[sense](left, right)
            continue
        yield left + n * slack >= right
        if sense == "==":
            yield right + n * slack >= left


def needed_slack(axiom, v, x, scope="local", cost=False):
    gaps = (
        Fraction(abs(right - left) if sense == "==" else right - left, n)
        for left, sense, right, n in instances(axiom, v, x, scope, cost)
    )
    return max([0, *gaps])


def satisfies(axioms, v, x, scope="local", cost=False):
    return all(all(conditions(a, v, x, scope, cost)) for a in ("efficiency", *axioms))


def tabulate(v, shares_of):
    return {(p, i): share for p in orders(v) for i, share in shares_of(p).items()}


def score(objective, v, x, order=None):
    target = {i: shapley(v, everyone(v), i) for i in everyone(v)}
    each = [
        min(x[p, i] for i in critical(v, p))
        if objective == "ew"
        else sum((x[p, i] - target[i]) ** 2 for i in p)
        for p in ([tuple(order)] if order else orders(v, "grand"))
    ]
    return Fraction(sum(each), len(each))


@st.composite
def games(draw, most=4, general=False, least=1):
    """Values that depend on counts of a few types of player, so that symmetries are common."""
    players = ascii_uppercase[: draw(st.sampled_from([*range(least, most + 1), most]))]
    v = {}
    if general:
        kind = {i: draw(st.integers(0, 3)) for i in players}
        steps, sizes = {}, st.sampled_from([0, 0, 0, 1, 1, 2, Fraction(1, 3)])
        for s in subsets(players):
            key = tuple(sorted(kind[i] for i in s))
            if key not in steps:
                steps[key] = draw(sizes) if s else 0
            v[s] = max((v[s - {i}] for i in s), default=0) + steps[key]
        v[frozenset(players)] = v[frozenset(players)] or 2
        return v
    vetoers = frozenset(draw(st.sets(st.sampled_from(players), max_size=2)))
    winners = draw(st.lists(st.sampled_from(subsets(players)[1:]), min_size=1, max_size=3))
    return {s: int(any(w | vetoers <= s for w in winners)) for s in subsets(players)}


def is_zero_one(v):
    return set(v.values()) == {0, 1}


any_games = st.one_of(games(), games(general=True))
scopes = st.sampled_from(["local", "grand"])
axiom_sets = st.one_of(
    st.sets(st.sampled_from(AXIOMS), max_size=4),
    st.sets(st.sampled_from(AXIOMS), max_size=3).map(lambda more: more | {"sf", "oir"}),
).map(sorted)


@st.composite
def loose_axiom_sets(draw):
    """Axioms of which some have slack."""
    slacks = st.sampled_from(["", "", "~1/12", "~1/4", "~1/2"])
    names = draw(axiom_sets.filter(bool) | st.just(AXIOMS[:4]))
    return [name + draw(slacks) for name in names]
