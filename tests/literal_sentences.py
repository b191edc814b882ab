"""Whether a sentence that `verify` prints is true, decided in the literal model.

The statement is read from the sentence. The file gives only what the sentence points to: games,
tables, listed rows and objectives. No proof is looked at.
"""

import re
from fractions import Fraction as F
from functools import cache
from itertools import permutations, product
from operator import eq, ge, gt

import definitions as d
import rule_definitions as rules
import z3
from exact_solver import Term
from literal_claims import N, cost_named, read_axiom, says_truly
from literal_model import Exact, Model, goes_below, read_game

_SENTENCE = re.compile(
    r"For (?P<subject>.*), under (?P<axioms>.*) in (?P<scope>local|grand) scope"
    r"(?:, with arrivals by (?P<law>\S+))?: (?P<said>.*?)\.(?P<notes> .*)?"
)
_AXIOM = re.compile(r'((?:"[^"]*"|[^,"])+)(?:, |$)')


def is_true(sentence, record):
    """`record` is a certificate. A census is given as the family of its lines' certificates."""
    found = _SENTENCE.fullmatch(sentence)
    texts = [] if found["axioms"] == "no axioms" else _AXIOM.findall(found["axioms"])

    def model(part, t=None):
        axioms = [read_axiom(text, t) for text in texts]
        return Model(part["game"], axioms, found["scope"], found["law"], part.get("assumptions"))

    if "theorem" in record:
        return _theorem(found, model)
    if "design" in record:
        return _design(found, record, [model(part) for part in record["parts"]])
    if "family" in record:
        return _family(found, record, model)
    return says_truly(found["said"], model(record), record["claim"])


_CLASSES = {
    None: lambda v, s, t: True,
    "submodular": lambda v, s, t: v[s | t] + v[s & t] <= v[s] + v[t],
    "supermodular": lambda v, s, t: v[s | t] + v[s & t] >= v[s] + v[t],
    "subadditive": lambda v, s, t: s & t or v[s | t] <= v[s] + v[t],
    "superadditive": lambda v, s, t: s & t or v[s | t] >= v[s] + v[t],
}
_GAMES = re.compile(
    r"(?P<labelled>labelled )?monotone (?:(?P<name>s[uo]\w+) )?0-(?:to-)?(?P<top>\d)(?:-valued)? "
    r"(?P<cost>cost )?games on (?:(?P<fewest>\d) to )?(?P<most>\d) players?"
)


@cache
def all_games(n, top, name=None):
    """The non-zero monotone games on the first n letters, in every labelling."""
    sets, games = d.subsets("ABCDEF"[:n]), [{frozenset(): 0}]
    for s in sets[1:]:
        games = [v | {s: x} for v in games for x in range(max(v[s - {i}] for i in s), top + 1)]
    if name == "solvable":
        return [v for v in games if any(v.values()) and d.solvable(v)]
    belongs = _CLASSES[name]
    return [
        v for v in games if any(v.values()) and all(belongs(v, *st) for st in product(sets, sets))
    ]


def shape(v, labelled=False):
    """The same for two games exactly when they are equal, or equal up to relabelling."""
    if labelled:
        return frozenset(v.items())
    places = d.subsets(range(len(d.everyone(v))))
    return min(
        tuple(v[frozenset(p[k] for k in s)] for s in places) for p in permutations(d.everyone(v))
    )


def game_record(v):
    players = sorted(d.everyone(v))
    sets = ({i for k, i in enumerate(players) if s >> k & 1} for s in range(1, len(v)))
    return {"players": players, "binary": [str(v[frozenset(s)]) for s in sets]}


def games_meant(subject):
    """One game of each shape that a subject names, by that shape, and what the subject says."""
    words = _GAMES.search(subject)
    sizes = range(int(words["fewest"] or words["most"]), int(words["most"]) + 1)
    games = (v for n in sizes for v in all_games(n, int(words["top"]), words["name"]))
    return {shape(v, words["labelled"]): v for v in games}, words


def covers(found, record):
    """Whether the parts' games are those that the subject says, and stand for them."""
    subject, parts = found["subject"], record["parts"]
    meant, words = games_meant(subject)
    shapes = [shape(read_game(part["game"]), words["labelled"]) for part in parts]
    count = int(re.search(r"\d+", subject)[0])
    are_of_it = set(shapes) <= meant.keys() and len(set(shapes)) == len(shapes) == count
    are_of_it &= all(part["game"].get("cost", False) == bool(words["cost"]) for part in parts)
    if "listed" in subject or "blocks" in subject:
        return are_of_it
    claims = [part["claim"] for part in parts]
    can_see_names = any(part.get("assumptions") for part in parts) or "tabled mech" in found["said"]
    can_see_names |= "own objective" in found["said"] and any("objective" in x for x in claims)
    stands_for_the_rest = not (can_see_names or found["law"]) or words["labelled"]
    says_so = "one labelling" in subject or "that is an assumption" in (found["notes"] or "")
    return are_of_it and count == len(meant) and bool(stands_for_the_rest or says_so)


def _family(found, record, model):
    if found["subject"].startswith("all solvable"):
        return _solvable_games(found, record["parts"], model)
    tally = [re.fullmatch(r"in (\d+), (.*)", text).groups() for text in found["said"].split("; ")]
    if not covers(found, record) or sum(int(count) for count, _ in tally) != len(record["parts"]):
        return False
    pairs = [(model(part), part["claim"]) for part in record["parts"]]
    return all(
        sum(_could_be_about(claim, said) and says_truly(said, m, claim) for m, claim in pairs)
        >= int(count)
        for count, said in tally
    )


def _could_be_about(claim, said):
    """A count is a least number, so it is enough to try the games that hold what it points to."""
    has_a_mechanism = claim["kind"] not in ("infeasible", "implied")
    if said == "no mechanism exists" or said.startswith("every"):
        return not has_a_mechanism
    is_defeat = claim["kind"] == "beaten"
    return (
        has_a_mechanism
        and is_defeat == ("beats" in said)
        and ("own obj" not in said or "objective" in claim)
    )


def _solvable_games(found, parts, model):
    """One split, put together from the blocks' rows, must serve every solvable game."""
    rows = {}
    for part in parts:
        v = read_game(part["game"])
        for group in part["claim"]["mechanism"].get("split", []):
            rows |= {_by_position(v, p): group["parts"] for p in group["orders"]}
    for v in filter(d.solvable, games_meant(found["subject"])[0].values()):
        listed = [(p, rows.get(_by_position(v, p))) for p in d.orders(v)]
        split = [{"orders": [p], "parts": parts} for p, parts in listed if parts]
        game = model({"game": game_record(v)})
        if not says_truly(found["said"], game, {"mechanism": {"split": split}}):
            return False
    return True


def _by_position(v, p):
    return tuple(v[frozenset(p[k] for k in s)] for s in d.subsets(range(len(p))))


_GAMES_OF_A_THEOREM = ["A|B", "ABC", "AB|AC", "ABC|ABD"]


def _theorem(found, model):
    """A theorem speaks of every game, so it must hold on a few."""
    said = found["said"].replace("WVS with any weights that do not rise", "wvs:3,2,1")
    slacks = [F(0), F(1, 12), F(1, 2)] if "every t" in found["subject"] else [None]
    for text, t in product(_GAMES_OF_A_THEOREM, slacks):
        game = {"players": sorted(set(text) - {"|"}), "winning": text.split("|")}
        literal = model({"game": game}, t)
        is_meant = "has a mechanism" not in found["subject"] or literal.allows()
        with_t = re.sub(r"\bt\b", f"({t})", said)
        if is_meant and not says_truly(with_t, literal, {}):
            return False
    return True


_BEST_RULE = re.compile(
    r"(?P<count>\d+) of them ha\w+ a mechanism, and of the rules that divide (?P<form>.*) and "
    r"satisfy the axioms on all these, the (?P<kind>\w+) average of the games' (?P<what>.*?) is "
    rf"(?P<value>{N})(?:; the loss against the games' own optima is (?P<loss>{N}))?"
)
_NO_RULE = re.compile("no one rule that divides (?P<form>.*) satisfies the axioms on all those .*")


class _Rules:
    """Every rule of a form that serves those of the games that have a mechanism."""

    def __init__(self, form, record, models):
        what, _, by = form.partition(" by ")
        self._by, self._divide = by.split(", "), what.split()[-1]
        self.models = {k: model for k, model in enumerate(models) if model.allows()}
        self.unknowns, self._across = {}, record["design"].get("across", [])
        self.rows = list(self.conditions(self.unknowns, lambda: Term(z3.FreshReal())))
        self.rows += [part >= 0 for part in self.unknowns.values()]

    def shares(self, parts, new=int):
        def part(entry):
            return parts[entry] if entry in parts else parts.setdefault(entry, new())

        return {k: rules.shares(m.v, self._by, part, self._divide) for k, m in self.models.items()}

    def conditions(self, parts, new=int):
        x = self.shares(parts, new)
        for k, model in self.models.items():
            for axiom in [("efficiency", 0), *model.axioms]:
                yield from model.conditions(*axiom, x[k])
        for row in self._across:
            left = sum(F(a) * x[k][tuple(p), i] for k, a, p, i in row["terms"])
            yield {">=": ge, ">": gt, "==": eq}[row["sense"]](left, F(row["rhs"]))

    def solver(self):
        solver = z3.SimpleSolver()
        solver.add(*self.rows)
        return solver


def _design(found, record, models):
    if words := _NO_RULE.fullmatch(found["said"]):
        meant, _ = games_meant(found["subject"].replace("labelled ", ""))
        are_of_it = all(shape(model.v) in meant for model in models) and _are_distinct(record)
        return are_of_it and _Rules(words["form"], record, models).solver().check() == z3.unsat
    words = _BEST_RULE.fullmatch(found["said"])
    every, what = _Rules(words["form"], record, models), words["what"].replace("values", "value")
    claims = {k: record["parts"][k]["claim"] for k in every.models}
    costs = {k: cost_named(model, claims[k], what) for k, model in every.models.items()}
    (sign,) = {sign for _, sign in costs.values()}

    def cost(parts, do):
        x = every.shares(parts)
        return sum(F(1, len(costs)) * cost(x[k], do) for k, (cost, _) in costs.items())

    def can_cost(target, **how):
        return goes_below(every.solver(), every.unknowns, cost, target, rule, **how)

    rule = {
        tuple(x if "binary" in x else F(x) for x in row["features"]): F(row["part"])
        for row in record["design"]["rule"]
    }
    value, attained = sign * F(words["value"]), words["kind"] in ("least", "greatest")
    is_reached = all(every.conditions(rule)) and cost(rule, Exact()) == value
    is_reached = is_reached or (not attained and can_cost(value + F(1, 1000)))
    is_best = (sign > 0) == (words["kind"] in ("least", "infimum")) and not can_cost(value)
    if not (covers(found, record) and len(costs) == int(words["count"]) and is_reached and is_best):
        return False
    if words["loss"] is None:
        return True
    limit = "infimum of the" if sign > 0 else "supremum of the"
    optima = [
        (every.models[k], x, f"the {limit} {what} is {x['value']}") for k, x in claims.items()
    ]
    mean = sum(F(claim["value"]) for claim in claims.values()) / len(claims)
    is_the_loss = F(words["loss"]) == value - sign * mean
    return is_the_loss and all(says_truly(said, model, claim) for model, claim, said in optima)


def _are_distinct(record):
    games = [shape(read_game(part["game"]), labelled=True) for part in record["parts"]]
    return len(set(games)) == len(games)
