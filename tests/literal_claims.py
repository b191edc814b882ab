"""What a sentence says of one game, decided in the literal model. See literal_sentences.py."""

import re
from fractions import Fraction as F
from itertools import combinations

import definitions as d
import z3
from exact_solver import Term
from literal_model import Exact, X

N = r"-?\d+(?:/\d+)?"
FIGURES = r"(?: \((?P<figures>[^()]*)\))?"
_STATEMENTS = []
_DECIDED = {}


def says_truly(said, model, claim):
    pointed_to = [claim.get(key) for key in ("mechanism", "rival", "objective", "optimum")]
    key = repr([said, model.key, model.axioms, pointed_to])
    if key not in _DECIDED:
        _DECIDED[key] = _decide(said, model, claim)
    return _DECIDED[key]


def _decide(said, model, claim):
    for pattern, test in _STATEMENTS:
        if found := re.fullmatch(pattern, said):
            return test(model, claim, **found.groupdict())
    raise AssertionError(f"The literal model has no reading of: {said}")


def statement(pattern):
    return lambda test: _STATEMENTS.append((pattern, test))


def read_axiom(text, t=None):
    name, _, slack = text.partition(" with slack ")
    return name.strip('"'), t if slack == "t" else F(slack or 0)


def cost_named(model, claim, text):
    """What the text names, as a cost, and the sign that turns that back."""
    if "own objective" in text or text.startswith("share of"):
        return model.own_cost(claim["objective"]), -1 if claim["objective"]["maximize"] else 1
    name = "ew" if "EW" in text else "sd"
    order = tuple(text.partition(" at ")[2].split("-")) if " at " in text else None
    return model.built_in_cost(name, order, "worst" in text), -1 if name == "ew" else 1


def _costs(model, claim, text):
    if text.endswith(("at any order", "at some order")):
        return [model.built_in_cost("ew" if "EW" in text else "sd", p) for p in model.orders]
    return [cost_named(model, claim, text)[0]]


@statement("(?P<none>no|a) mechanism exists")
def _exists(model, claim, none):
    return model.allows() == (none == "a")


@statement(
    rf"the (?P<kind>least|infimum of the) slack on (?P<axiom>.+?) with which a mechanism exists "
    rf"is (?:between (?P<low>{N}) and )?(?P<t>{N})(?:, and with it (?P<more>.*))?"
)
def _least_slack(model, claim, kind, axiom, low, t, more):
    axiom, t, less = axiom.strip('"'), F(t), Term(z3.Real("slack"))
    with_less = z3.And(less >= 0, less < F(low or t), *model.conditions(axiom, less, X))
    enough = t if kind == "least" else t + F(1, 10**9)
    return (
        not model.allows(with_less, without=axiom)
        and model.allows(model.rows(axiom, enough), without=axiom)
        and (not more or says_truly(more, model, claim["optimum"]))
    )


@statement(
    rf"the (?P<kind>least|greatest|infimum of the|supremum of the) (?P<what>.*) is "
    rf"(?:between (?P<low>{N}) and )?(?P<high>{N})"
)
def _optimum(model, claim, kind, what, low, high):
    cost, sign = cost_named(model, claim, what)
    bound, value = sorted([sign * F(low or high), sign * F(high)])
    near = _mechanism_of(model, claim["mechanism"])
    attained = kind in ("least", "greatest")
    reached = model.satisfied_by(near) and cost(near, Exact()) <= value
    return (
        (sign > 0) == kind.startswith(("least", "inf"))
        and not model.allows_less(cost, bound, near)
        and (reached or model.allows_less(cost, value + (not attained) * F(1, 1000), near, True))
    )


def _mechanism_of(model, record):
    tabled = "the tabled split" if "split" in record else "the tabled mechanism"
    name = record.get("name", tabled)
    return model.mechanism({"evs": "EVS", "rfc": "RFC"}.get(name, name), record, whole=False)


@statement(rf"a mechanism satisfies the axioms and breaks (?P<axiom>[^()]*?){FIGURES}")
def _violation(model, claim, axiom, figures):
    axiom, slack = read_axiom(axiom)
    if not model.allows(z3.Not(model.rows(axiom, slack))):
        return False
    if not figures:
        return True
    pattern = rf"by ({N}); no row(.*) can be broken by more than ({N})"
    gap, which, most = re.fullmatch(pattern, figures).groups()
    gaps = _gaps(model, axiom, slack)
    bounded = _gaps_of_neighbours(model, which) if which else gaps
    is_reached = model.allows(z3.Or(*(x == F(gap) for x in gaps)))
    return (
        is_reached
        and F(gap) <= F(most)
        and not model.allows(z3.Or(*(x > F(most) for x in bounded)))
    )


def _gaps(model, axiom, slack):
    gaps = []
    for left, sense, right in model.instances(axiom, X):
        sides = [1, -1] if sense == "==" else [1]
        gaps += [side * (Term(right) + -1 * Term(left)) + -slack for side in sides]
    return gaps


def _gaps_of_neighbours(model, which):
    if which == " about a single arrival":
        pairs = [((p[:-1], i), (p, i)) for p in d.orders(model.v) for i in p[:-1]]
    else:
        assert which == " about a delay of one place"
        pairs = [
            ((p, p[k]), ((*p[: k - 1], p[k], p[k - 1], *p[k + 1 :]), p[k]))
            for p in d.orders(model.v, model.scope)
            for k in range(1, len(p))
        ]
    return [(-1 if model.cost else 1) * (X[more] + -1 * X[less]) for more, less in pairs]


@statement("every mechanism that satisfies the axioms satisfies (?P<axiom>.*)")
def _implied(model, claim, axiom):
    return not model.allows(z3.Not(model.rows(*read_axiom(axiom))))


@statement(
    rf"a mechanism that satisfies the axioms beats (?P<name>.*?)"
    rf"(?: in (?P<what>[^()]*)| \((?P<shown>[^():]*): (?P<better>{N}) against (?P<value>{N})\))"
)
def _beaten(model, claim, name, what, shown, better, value):
    x, rival = model.mechanism(name, claim["mechanism"], False), claim.get("rival")
    rival = rival and _mechanism_of(model, rival)
    if not model.satisfied_by(rival):
        return False
    if what:
        return any(f(rival, Exact()) < f(x, Exact()) for f in _costs(model, claim, what))
    cost, sign = cost_named(model, claim, shown)
    return cost(rival, Exact()) == sign * F(better) < sign * F(value) == cost(x, Exact())


@statement(
    rf"(?P<name>.*) satisfies the axioms, and no mechanism that does has (?P<ways>[^()]*?){FIGURES}"
)
def _best(model, claim, name, ways, figures):
    return _satisfies(model, claim, name) and _unbeaten(model, claim, name, ways, figures)


def _unbeaten(model, claim, name, ways, figures):
    x = model.mechanism(name, claim.get("mechanism"), whole=False)
    if not _has_figures(model, claim, x, figures):
        return False
    costs = (cost for way in ways.split(" or ") for cost in _costs(model, claim, way))
    return not any(model.allows_less(cost, cost(x, Exact()), x) for cost in costs)


statement(rf"no mechanism that satisfies the axioms has (?P<ways>.*) than (?P<name>.*?){FIGURES}")(
    _unbeaten
)


def _satisfies(model, claim, name, figures=None):
    x = model.mechanism(name, claim.get("mechanism"))
    return model.satisfied_by(x) and _has_figures(model, claim, x, figures)


statement(f"(?P<name>.*) satisfies the axioms{FIGURES}")(_satisfies)


def _has_figures(model, claim, x, figures):
    for figure in figures.split(", ") if figures else ():
        what, _, value = figure.rpartition(" ")
        cost, sign = cost_named(model, claim, "own objective" if what == "value" else what)
        if sign * cost(x, Exact()) != F(value):
            return False
    return True


@statement("(?P<name>.*) breaks (?P<axiom>.*)")
def _breaks(model, claim, name, axiom):
    x = model.mechanism(name, claim.get("mechanism"), whole=False)
    return not all(model.conditions(*read_axiom(axiom), x))


@statement(
    "(?P<name>.*) divides the gain as the axioms require at the orders that win only at the end"
    "(?:, and is unbeaten there (?P<ways>.*))?"
)
def _block(model, claim, name, ways):
    """Of the axioms this tests sf and mos. Lemma 7's sentence, on whole games, tests them all."""
    v, x = model.v, model.mechanism(name, claim["mechanism"], whole=False)
    top = [p for p in model.orders if not v[frozenset(p[:-1])]]
    needed, axioms = {p[-1] for p in top}, dict(model.axioms)
    fair = all(sum(x[p, i] for p in top) * len(needed) == len(top) for i in needed)
    pairs = ((p, i, j) for p in top for i, j in combinations(p, 2) if d.symmetric(v, p, i, j))
    in_turn = "mos" not in axioms or all(x[p, i] + axioms["mos"] >= x[p, j] for p, i, j in pairs)
    costs = [model.built_in_cost("ew", p) for p in top if "EW" in (ways or "")]
    if "squared" in (ways or ""):
        costs.append(lambda y, do: sum(do.square(y[p, i]) for p in top for i in p))
    return fair and in_turn and not any(model.allows_less(f, f(x, Exact()), x) for f in costs)
