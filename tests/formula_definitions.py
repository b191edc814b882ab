"""Formulas by brute force, sharing no code with the package: Python itself evaluates them."""

import re
from fractions import Fraction
from functools import cache

import definitions

EVS = "1/minimal if rank == critical else (1 - 1/minimal)/(critical - 1)"


def last(part, early="1/(critical - 1)"):
    """The marginal player gets `part`, and each other critical player `early` of the rest."""
    return f"formula:({part}) if rank == critical else (1 - ({part}))*({early})"


CAPPED = last("min(1/critical, 1/minimal + t)")
PREMIUM = (
    "formula:1/(minimal + 1) if rank == critical"
    " else (2 if rank == 1 else 1)*minimal/(critical*(minimal + 1))"
)


def parts_of(mechanism, t=0):
    """f(r, m, k), in exact numbers."""
    exact = re.sub(
        r"(?<![\d*])(\d+)|(?<=[^*]\*)(\d+)", r"Fraction(\g<0>)", mechanism.partition(":")[2]
    )
    function = eval(f"lambda rank, critical, minimal, t: {exact}", {"Fraction": Fraction})
    return cache(lambda r, m, k: 1 if m == 1 else function(*map(Fraction, (r, m, k, t))))


def entry(v, order, player):
    """Her (r, m, k), or None if she is not critical."""
    critical = definitions.critical(v, order)
    if player not in critical:
        return None
    marginal = critical[-1]
    earlier = ((*order[:size], marginal) for size in range(len(order)))
    minimal = next(prefix for prefix in earlier if v[frozenset(prefix)])
    return critical.index(player) + 1, len(critical), len(definitions.critical(v, minimal))


def shares(f, v):
    def at(order):
        entries = {i: v[frozenset(order)] and entry(v, order, i) for i in order}
        return {i: f(*found) if found else 0 for i, found in entries.items()}

    return definitions.tabulate(v, at)


def delays(r, m, k):
    """Where a delay of any length can take a player who stays critical."""
    if r == m:
        return {(n, n, k) for n in range(1, m + 1)}
    stays = {(s, m, k) for s in range(r, m)} | {(m - 1, m, j) for j in range(m, k)}
    return stays | {(n, n, m) for n in range(1, m + 1)}


def first_failure(f, t, is_best, most):
    """The least k at which an inequality for sf, oir, i4ea~t and mos fails, or None."""
    for k in range(2, most + 1):
        for m in range(2, k + 1):
            best = min(Fraction(1, m), Fraction(1, k) + t)
            for r in range(1, m + 1):
                later = [x for x in delays(r, m, k) if x[1] > 1 or t >= 1 - Fraction(1, k)]
                gains = max(f(*x) for x in later) > f(r, m, k) + t
                rises = r < m and f(r + 1, m, k) > f(r, m, k)
                differs = f(r, m, k) != (best if r == m else (1 - best) / (m - 1))
                if gains or rises or (is_best and differs):
                    return k
    return None


_EARLY = [
    *["1/(critical - 1)"] * 5,
    "2*(critical - rank)/(critical*(critical - 1))",
    "2*rank/(critical*(critical - 1))",
    "1 if rank == 1 else 0",
    "1 if critical == 2 else 1/2 if rank <= 2 else 0",
    "2/critical if rank == 1 else 1/critical",
    "6*(critical - rank)**2/(critical*(critical - 1)*(2*critical - 1))",
]


def random_claim(random):
    """A formula that divides 1, a slack ("t" for all), and whether it is claimed to be best."""
    slack = random.choice([0, 0, 0, Fraction(1, 12), Fraction(1, 4), Fraction(1, 2), "t"])

    def part(depth):
        a, b, c = random.randint(1, 3), random.randint(0, 3), random.choice([2, 3, 5, 9, 14])
        if not depth:
            simple = ["1/minimal", "1/minimal", "1/critical", "1/minimal**2", "0", f"1/{c}"]
            simple += [f"1/({a}*minimal + {b})", f"{a}/({a}*minimal + critical)"]
            simple += ["2/(minimal + critical)", "1/(minimal*critical)", "critical/minimal**2"]
            simple += [f"min(1/critical, 1/minimal + {slack})", f"min(1/critical, {a}/minimal)"]
            return random.choice(simple)
        one, other = part(depth - 1), part(0)
        condition = random.choice(
            [f"minimal <= {c}", f"critical == {c}", "critical == minimal", "2*critical > minimal"]
        )
        joined = [f"min({one}, {other})", f"max({one}, {other})", f"({one})*({other})"]
        joined += [f"(({one}) + {a}*({other}))/{a + 1}", f"({one} if {condition} else {other})"]
        return random.choice(joined)

    mechanism = last(part(random.choice([0, 1, 1, 2])), random.choice(_EARLY))
    return mechanism, slack, random.random() < 0.25


_FLOORS = ["1/arrived", "1/minimal", "1/critical", "1/(2*critical)", "1/minimal**2", "1/5"]
_FLOORS += ["3/(4*critical)", "1/(minimal + 1)", "1/(minimal + critical)", "1/(rank*minimal)"]
_FLOORS += ["1/(arrived + rank)", "min(1/4, 1/minimal)", "(1/3 if critical == 2 else 0)"]
_CEILINGS = ["2/3", "1/2", "2/critical", "1/rank", "3/arrived", "1 - 1/minimal", "1/(critical - 1)"]


def random_axiom(random, number):
    """The text of an axiom. Where it has a coefficient, that may be the text `number`."""
    c = random.choice([number, "2", "3", "3/2", "minimal", "critical"])
    floor, ceiling = random.choice(_FLOORS), random.choice(_CEILINGS)
    share, sign = random.choice(["part", "part", "last", "first"]), random.choice([">=", ">=", ">"])
    comparison = random.choice(
        [
            *[f"{share} {sign} {floor}"] * 3,
            f"{c}*{share} {sign} {floor}",
            f"{share} {sign.replace('>', '<')} {ceiling}",
            f"{c}*last {sign} first",
            f"first {sign} {c}*last",
            f"first - last <= {floor}",
            f"first + last >= {floor} + 1/critical",
            f"(part if rank > 1 else 2*last) >= {floor}",
            random.choice(["first == last", "last == 1/minimal", "part*critical == 1"]),
        ]
    )
    slack = random.choice(["", "", "", "", "~1/12"])
    return ("participation" if random.random() < 0.08 else f"formula:{comparison}") + slack


def random_claim_with_an_axiom(random):
    """The keywords of `prove`. The unknown c, if there is one, lies between 1 and 3."""
    number, slack = random.choice(["c", "2"]), random.choice([0, 0, 0, "1/12", "1/2"])
    axioms = ["sf", "oir", f"i4ea~{slack}" if slack else "i4ea", "mos"]
    if random.random() < 0.15:
        axioms.remove(random.choice(axioms))
    further = [random_axiom(random, number) for _ in range(random.choice([1, 1, 1, 1, 2]))]
    axioms += {axiom.partition("~")[0]: axiom for axiom in further}.values()
    best = last(f"min(1/critical, 1/minimal + {slack})")
    others = [
        PREMIUM,
        last(f"1/(minimal + {number})"),
        random_claim(random)[0].replace("+ t", "+ 0"),
    ]
    mechanism = random.choice([best, best, best, *others])
    claim = {"mechanism": mechanism, "axioms": axioms}
    has_an_unknown = re.search(r"\bc\b", " ".join([mechanism, *axioms]))
    objective = random.choice(["none", "none", "ew", "sd", "ew,sd"])
    return claim | {"objective": objective, "where": "1 <= c <= 3" if has_an_unknown else None}
