"""A certificate's game, axioms, mechanisms and objectives in the literal model.

It shares no code with the package, and uses no lemma. See literal_sentences.py for its use.
"""

import json
import re
from fractions import Fraction as F
from functools import cache
from itertools import pairwise, permutations, product

import definitions as d
import law_definitions as laws
import z3
from exact_solver import Term

_ROUNDS = 60


class Unknowns(dict):
    def __missing__(self, key):
        return self.setdefault(key, Term(z3.Real(str(key))))


X = Unknowns()
_ROWS, _MEANS = {}, {}


def read_game(record):
    players = record["players"]
    if "binary" in record:
        values = [0, *map(F, record["binary"])]
        return {s: values[sum(1 << players.index(i) for i in s)] for s in d.subsets(players)}
    return {s: int(_wins(record, players, s)) for s in d.subsets(players)}


def _wins(record, players, s):
    if "winning" in record:
        return any(set(w) <= s for w in record["winning"])
    if "quota" in record:
        return sum(F(record["weights"][players.index(i)]) for i in s) >= F(record["quota"])
    votes = (_wins(part, players, s) for part in record.get("all") or record["any"])
    return all(votes) if "all" in record else any(votes)


def _images(classes):
    """Every renaming by swaps within the classes."""
    names = [i for c in classes for i in c]
    choices = product(*map(permutations, classes))
    return [dict(zip(names, (i for c in choice for i in c), strict=True)) for choice in choices]


def _local_game(v, p):
    return tuple(v[frozenset(p[k] for k in s)] for s in d.subsets(range(len(p))))


class Model:
    """`axioms` are pairs of a name and a slack. `law` is a text such as rates:1,2, or None."""

    def __init__(self, game, axioms, scope, law=None, assumptions=None):
        self.players, self.v, self.cost = game["players"], read_game(game), game.get("cost", False)
        self.axioms, self.scope, self.assumptions = axioms, scope, assumptions or {}
        kind, _, listed = (law or "weighted:" + ",".join("1" * len(self.players))).partition(":")
        self.law = kind, dict(zip(self.players, map(F, listed.split(",")), strict=False))
        self.name = json.dumps([game, law])
        self.orders = d.orders(self.v, "grand")
        self.key = json.dumps([game, scope, law, assumptions])

    def instances(self, axiom, x):
        """Each is (left, sense, right)."""
        if axiom.startswith("formula:"):
            return self._formula_rows(axiom.removeprefix("formula:"), x)
        if axiom not in self.assumptions:
            return laws.instances(axiom, self.v, self.law, x, self.scope, self.cost)
        return (
            (sum(F(a) * x[tuple(p), i] for a, p, i in terms), row["sense"], F(row["rhs"]))
            for row, terms in self._own_rows(self.assumptions[axiom])
        )

    def _formula_rows(self, text, x):
        """The comparison is the last sign in the text that stands outside all brackets."""
        signs = re.finditer("[<>]=?|==", text)
        *_, sign = (s for s in signs if text.count("(", s.end()) == text.count(")", s.end()))
        left, right = _formula(text[: sign.start()]), _formula(text[sign.end() :].strip())
        surplus = -1 if "<" in sign[0] else 1
        for p in d.orders(self.v, self.scope):
            if not self.v[frozenset(p)] or self.v[frozenset(p[:-1])]:
                continue
            critical = d.critical(self.v, p)
            first_win = next(q for k in range(len(p)) if self.v[frozenset(q := (*p[:k], p[-1]))])
            counts = {"critical": len(critical), "minimal": len(d.critical(self.v, first_win))}
            for rank, i in enumerate(critical if len(critical) > 1 else [], 1):
                known = {k: F(n) for k, n in (counts | {"rank": rank, "arrived": len(p)}).items()}
                shares = {"part": x[p, i], "first": x[p, critical[0]], "last": x[p, p[-1]]}
                unpaid = known | dict.fromkeys(shares, F(0)) | {"F": F}
                constant, *with_one = (
                    surplus * (eval(left, at) - eval(right, at))
                    for at in (unpaid, *(unpaid | {name: F(1)} for name in shares))
                )
                terms = zip(with_one, shares.values(), strict=True)
                yield (
                    sum((a - constant) * y for a, y in terms),
                    sign[0].replace("<", ">"),
                    -constant,
                )

    @staticmethod
    def _own_rows(listing):
        if isinstance(listing, list):
            yield from ((row, row["terms"]) for row in listing)
            return
        for group, image in product(listing["groups"], _images(listing.get("symmetry", []))):
            for order, row in product(group["orders"], group["rows"]):
                at = {k: image.get(i, i) for k, i in enumerate(order, 1)}
                yield row, [(a, [at[j] for j in places], at[k]) for a, places, k in row["terms"]]

    def conditions(self, axiom, slack, x):
        """The slack may be a z3 term."""
        for left, sense, right in self.instances(axiom, x):
            if sense == ">" and not isinstance(slack, Term) and not slack:
                yield left > right
                continue
            yield left + slack >= right
            if sense == "==":
                yield right + slack >= left

    def satisfied_by(self, x):
        every = [("efficiency", 0), *self.axioms]
        return x is not None and all(all(self.conditions(*axiom, x)) for axiom in every)

    def rows(self, axiom, slack):
        key = (self.key, axiom, slack)
        if key not in _ROWS:
            _ROWS[key] = z3.And(*self.conditions(axiom, slack, X))
        return _ROWS[key]

    def solver(self, *further, without=None):
        solver = z3.SimpleSolver()
        every = [("efficiency", 0), *(axiom for axiom in self.axioms if axiom[0] != without)]
        solver.add(*(self.rows(*axiom) for axiom in every), *further)
        return solver

    def allows(self, *further, **options):
        return self.solver(*further, **options).check() == z3.sat

    def allows_less(self, cost, target, near, or_equal=False):
        unknowns = {(p, i): X[p, i] for p in d.orders(self.v) for i in p}
        return goes_below(self.solver(), unknowns, cost, target, near, or_equal)

    def built_in_cost(self, name, order=None, worst=False):
        """SD, or minus EW."""
        if self.name not in _MEANS:
            values = {i: laws.shapley(self.v, self.law, self.players, i) for i in self.players}
            _MEANS[self.name] = values, {p: laws.chance(self.law, p) for p in self.orders}
        shapley, chance = _MEANS[self.name]

        def at(p, x, do):
            if name == "ew":
                return do.greatest([-1 * x[p, i] for i in d.critical(self.v, p)])
            return sum(do.square(x[p, i] + -shapley[i]) for i in p)

        def cost(x, do):
            if order:
                return at(order, x, do)
            if worst:
                return do.greatest([at(p, x, do) for p in self.orders])
            return sum(chance[p] * at(p, x, do) for p in self.orders)

        return cost

    def own_cost(self, record):
        """The mean of the expression's images, negated if it is to be large."""
        images, sign = _images(record.get("symmetry", [])), -1 if record["maximize"] else 1

        def value(expression, image, x, do):
            total = F(expression["constant"])
            for a, p, i in expression["terms"]:
                total += F(a) * x[tuple(image.get(j, j) for j in p), image.get(i, i)]
            for node in expression.get("nonlinear", []):
                if "square" in node:
                    total += F(node["times"]) * do.square(value(node["square"], image, x, do))
                    continue
                side = 1 if "greatest" in node else -1
                members = node.get("greatest") or node["least"]
                values = [side * value(member, image, x, do) for member in members]
                total += side * F(node["times"]) * do.greatest(values)
            return total

        return lambda x, do: sum(F(sign, len(images)) * value(record, m, x, do) for m in images)

    def mechanism(self, name, record, whole=True):
        """Its shares. A split that leaves a gain out is None or, unless `whole`, pays the last."""
        if name == "shapley":
            return d.tabulate(
                self.v, lambda p: {i: laws.shapley(self.v, self.law, p, i) for i in p}
            )
        if name == "the tabled mechanism":
            return self._table(record)
        divide = self._split(record, whole) if name == "the tabled split" else self._built_in(name)
        x = {}
        for p in d.orders(self.v):
            gain = self.v[frozenset(p)] - self.v[frozenset(p[:-1])]
            paid = divide(p, gain) if gain else [0] * len(p)
            if paid is None:
                return None
            x |= {(p, i): x.get((p[:-1], i), 0) + a for i, a in zip(p, paid, strict=True)}
        return x

    def _table(self, record):
        listed, x = {}, {}
        for row, image in product(record["shares"], _images(record["symmetry"])):
            listed[tuple(image[i] for i in row["order"])] = list(map(F, row["shares"]))
        for p in d.orders(self.v):
            shares = listed.get(p) or [x.get((p[:-1], i), 0) for i in p]
            x |= {(p, i): share for i, share in zip(p, shares, strict=True)}
        return x

    def _split(self, record, whole):
        def key(p):
            return _local_game(self.v, p), tuple(laws.chance(self.law, q) for q in permutations(p))

        table = {key(tuple(p)): x["parts"] for x in record["split"] for p in x["orders"]}

        def divide(p, gain):
            parts = table.get(key(p), None if whole else [0] * (len(p) - 1) + [1])
            return parts and [gain * F(part) for part in parts]

        return divide

    def _built_in(self, name):
        part, levels = _part_by_counts(name), sorted(set(self.v.values()))

        def divide(p, gain):
            paid = dict.fromkeys(p, 0)
            for low, high in pairwise(levels):
                layer = {s: int(value >= high) for s, value in self.v.items()}
                if layer[frozenset(p)] > layer[frozenset(p[:-1])]:
                    sooner = ((*p[:k], p[-1]) for k in range(len(p)))
                    first = next(q for q in sooner if layer[frozenset(q)])
                    critical, k = d.critical(layer, p), len(d.critical(layer, first))
                    for rank, i in enumerate(critical, 1):
                        share = part(rank, len(critical), k) if len(critical) > 1 else 1
                        paid[i] += (high - low) * share
            return list(paid.values())

        return divide


@cache
def _formula(text):
    return compile(re.sub(r"\d+", r"F(\g<0>)", text), "formula", "eval")


def _part_by_counts(name):
    """The part of the r-th of m critical players, where the minimal critical prefix has k."""
    kind, _, text = {"EVS": "wvs:1", "RFC": "wvs:1,0"}.get(name, name.strip('"')).partition(":")
    text = {"equal": "1/critical", "marginal": "1 if rank == critical else 0"}.get(kind, text)

    def weight(k):
        if "k" in text:
            return eval(_formula(text), {"F": F, "k": F(k)})
        return F(text.split(",")[:k][-1])

    def part(r, m, k):
        if kind != "wvs":
            return eval(_formula(text), {"F": F, "rank": F(r), "critical": F(m), "minimal": F(k)})
        last = weight(k) / sum(map(weight, range(1, k + 1)))
        return last if r == m else (1 - last) * weight(r) / sum(map(weight, range(1, m)))

    return part


def goes_below(solver, unknowns, cost, target, near, or_equal=False):
    """Whether a convex cost can be less than the target. Squares are approached by tangents."""
    relaxed = Relaxation()
    value = Term(cost(unknowns, relaxed))
    solver.add(value <= target if or_equal else value < target, *relaxed.rows)
    for _ in range(_ROUNDS):
        cost(near, exact := Exact())
        solver.add(*relaxed.tangents(exact.points))
        if solver.check() == z3.unsat:
            return False
        found = solver.model()
        near = {key: found.eval(x.term, True).as_fraction() for key, x in unknowns.items()}
        if (value := cost(near, Exact())) < target or (or_equal and value == target):
            return True
    raise AssertionError("the tangents did not settle the bound")


class Exact:
    """Evaluates a cost on numbers, and keeps what was squared."""

    greatest = staticmethod(max)

    def __init__(self):
        self.points = []

    def square(self, z):
        self.points.append(F(z))
        return z * z


class Relaxation:
    """Evaluates a convex cost on unknowns, with a new unknown above each greatest and square."""

    def __init__(self):
        self.rows, self._squares, self._rounds = [], [], 0

    def _above(self, members):
        top = Term(z3.FreshReal())
        self.rows += [top >= member for member in members]
        return top

    greatest = _above

    def square(self, z):
        self._squares.append((top := self._above([0]), Term(z)))
        return top

    def tangents(self, points):
        """After the first points, which may be the optimum's, short fractions will do."""
        self._rounds += 1
        for (top, z), point in zip(self._squares, points, strict=True):
            a = point if self._rounds == 1 else point.limit_denominator(2**self._rounds)
            yield top >= 2 * a * z + -a * a
