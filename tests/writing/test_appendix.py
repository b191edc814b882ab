"""The printed proof of a theorem: its algebra is true, and its LaTeX stands alone."""

import ast
import random
import re
import subprocess
from fractions import Fraction
from functools import cache
from itertools import islice
from pathlib import Path

import pytest

import earlyshare as es


def last(share):
    return f"formula:{share} if rank == critical else (1 - ({share}))/(critical - 1)"


def also(formula, axioms="sf,oir,i4ea,mos"):
    return f"{axioms},formula:{formula}"


EVS = last("1/minimal")
SLACK = "sf,oir,i4ea~t,mos"
PREMIUM = (
    "formula:1/(minimal + 1) if rank == critical"
    " else (2 if rank == 1 else 1)*minimal/(critical*(minimal + 1))"
)
THEOREMS = {
    "evs": {},
    "wvs": {"mechanism": "wvs", "objective": "none"},
    "capped": {"mechanism": last("min(1/critical, 1/minimal + t)"), "axioms": SLACK},
    "arrived": {"axioms": also("part >= 1/arrived")},
    "strict": {"axioms": also("last > 0")},
    "half": {"axioms": also("part >= 1/(2*critical)")},
    "envy": {"axioms": also("3*last >= first")},
    "less envy": {"axioms": also("3*last >= 2*first")},
    "floor": {"axioms": also("part >= c/critical"), "where": "0 < c <= 1"},
    "premium": {"mechanism": PREMIUM, "axioms": also("first >= 2*last"), "objective": "ew"},
    "family": {"mechanism": last("1/(minimal + a)"), "objective": "none"},
    "mixture": {
        "mechanism": last("(1 - a)/minimal + a/critical"),
        "axioms": SLACK,
        "objective": "none",
        "where": "a <= 1, 2*t >= a",
    },
    "by rank": {
        "mechanism": "formula:2*(critical + 1 - rank)/(critical*(critical + 1))",
        "axioms": "sf,oir,mos",
        "objective": "none",
    },
    "our letter y": {"axioms": also("part >= y/critical"), "where": "y <= 1"},
    "our letter u": {"axioms": also("u*last >= first"), "where": "u >= 1"},
    "our letter f": {"mechanism": last("1/(minimal + f + q)"), "objective": "none"},
}


@cache
def theorem(name):
    result = es.prove(**THEOREMS[name])
    assert result.verdict == "certified"
    return result


@cache
def as_code(text):
    python = text.replace(" = ", " == ").replace("'", "_")
    return compile(re.sub(r"\b(\d+)", r"F(\1)", python), "printed", "eval")


def exact(text, values):
    """Evaluate printed mathematics in fractions. A primed letter is ours."""
    return eval(as_code(text), {"F": Fraction} | values)


class Point:
    """Random values for the letters of one inequality, and what the axioms say of them."""

    def __init__(self, result, step, draw):
        self.result, self.draw = result, draw
        self.unknowns = {
            x: Fraction(draw.choice([0, 1, 2, 3, 6, 12, 30]), 12) for x in result.unknowns
        }
        falling = sorted((draw.randint(0, 4) for _ in range(24)), reverse=True)
        self.weights = [None, *map(Fraction, [5, *falling])]
        self.ours, count = {}, None
        for word in step.claim.rpartition(" for ")[2].removesuffix(".").split():
            if word.isdigit():
                count = Fraction(word)
            elif word in ("<", "<="):
                count += (word == "<") + draw.choice([0, 0, 1, 3])
            else:
                self.ours[word.rstrip("'")] = count
        self.ours |= {"f": self.share, "w": self.w, "W": self.total}

    def w(self, place):
        return self.weights[int(place)]

    def total(self, place):
        return sum(self.weights[1 : int(place) + 1])

    def share(self, r, m, k):
        if self.result.mechanism == "wvs":
            marginal = self.w(k) / self.total(k)
            return marginal if r == m else (1 - marginal) * self.w(r) / self.total(m - 1)
        formula = EVS if self.result.mechanism == "evs" else self.result.mechanism
        entry = {"rank": Fraction(r), "critical": m, "minimal": k}
        return exact(formula.removeprefix("formula:"), self.unknowns | entry)

    def holds(self, text):
        ours = {x + "_" * (x in self.unknowns): value for x, value in self.ours.items()}
        ours["S"] = lambda r, m, k: sum(self.share(i + 1, m, k) for i in range(int(r)))
        return exact(text, ours | self.unknowns)

    def slack(self):
        (label,) = [x for x in self.result.axioms if x.startswith("i4ea")] or ["~1"]
        return exact(label.partition("~")[2] or "0", self.unknowns)

    def is_admitted(self, name):
        """Whether the hypotheses of the inequality of that name hold."""
        if not all(exact(condition, self.unknowns) for condition in self.result.where):
            return False
        m, k = self.ours["m"], self.ours["k"]
        n, p = self.ours.get("n", k + 1), self.ours.get("p", k)
        if m < k and p == n:
            return False
        if name.endswith("alone"):
            return self.slack() >= 1 - 1 / k
        if name.startswith("meets") and self.result.condition:
            entry = {"rank": self.ours.get("r", m), "critical": m, "minimal": k, "arrived": n}
            return exact(self.result.condition, self.unknowns | entry)
        return not name.startswith(("needs", "ew", "sd-tangent")) or self.has_rival(m, k, n, p)

    def has_rival(self, m, k, n, p):
        """Try shares near the rule's own, at the order and in its minimal critical prefix."""
        here, there = self.rival_shares(m, k, n), self.rival_shares(k, k, p)
        if not here or not there or here[-1] > there[-1] + self.slack():
            return False
        for letters, shares in [("uxy", here), ("ghz", there)]:
            between = shares[1:-1] or shares[:1]
            means = shares[0], sum(between) / len(between), shares[-1]
            self.ours |= dict(zip(letters, means, strict=True))
        self.ours["e"] = min(here)
        return True

    def rival_shares(self, m, k, arrived):
        shares = [self.share(r + 1, m, k) for r in range(int(m))]
        moved = shares[-1] * self.draw.choice([0, Fraction(1, 20), Fraction(1, 5)])
        shares[0], shares[-1] = shares[0] + moved, shares[-1] - moved
        common = {"first": shares[0], "last": shares[-1], "critical": m, "minimal": k}
        for axiom in self.result.axioms:
            for rank, part in enumerate(shares, 1) if axiom.startswith("formula:") else ():
                entry = common | {"rank": rank, "part": part, "arrived": arrived}
                if not exact(axiom.removeprefix("formula:"), self.unknowns | entry):
                    return None
        return shares


def factors(node):
    """Yield each factor of each term of a sum, and whether it divides."""
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Mult | ast.Div):
        yield from factors(node.left)
        divides = isinstance(node.op, ast.Div)
        yield from [(ast.unparse(node.right), True)] if divides else factors(node.right)
    else:
        yield ast.unparse(node), False


def check_case(point, working):
    assert not working.startswith("impossible"), working
    assert point.holds(working), working
    if found := re.fullmatch(r".* = (.*) >=? 0", working):
        for factor, divides in factors(ast.parse(found[1].replace("'", "_"), mode="eval").body):
            assert point.holds(f"{factor} {'>' if divides else '>='} 0"), (factor, working)


def check_algebra(result, seed, enough=20):
    """Each admitted point lies in a printed case, where all that is printed is true."""
    draw, checked = random.Random(seed), set()
    for step in result.steps:
        points = (Point(result, step, draw) for _ in range(10 * enough))
        for point in islice((x for x in points if x.is_admitted(step.name)), enough):
            assert point.holds(step.claim.rpartition(" for ")[0]), step.claim
            cases = [
                case.removesuffix(".").removeprefix("If ").rpartition(": ") for case in step.cases
            ]
            workings = [
                x for when, _, x in cases if not when or point.holds(when.replace(", or", " or"))
            ]
            assert workings, step
            for working in workings:
                check_case(point, working)
            checked.add(step.name)
    return checked


@pytest.mark.parametrize("name", THEOREMS)
def test_the_printed_algebra_is_true(name):
    result = theorem(name)
    unchecked = {step.name for step in result.steps} - check_algebra(result, name)
    assert unchecked <= {"early-alone", "last-alone"}


@pytest.mark.parametrize("seed", range(3))
def test_the_printed_algebra_of_a_random_rule_is_true(seed):
    draw = random.Random(seed)
    a, b, c = (draw.randint(1, 4) for _ in range(3))
    shares = [f"1/({a}*minimal + {b})", f"critical/(minimal**2 + {c})", f"{a}/({a + b}*minimal)"]
    one, other = draw.sample(shares, 2)
    result = es.prove(
        mechanism=last(f"{draw.choice(['min', 'max'])}({one}, {other})"), objective="none"
    )
    assert result.verdict == "certified"
    assert len(check_algebra(result, seed)) >= 12


def test_evs_has_the_proof_that_one_would_write():
    text = str(theorem("evs"))
    assert "e <= y <= z <= 1/k = f(m, m, k)" in text
    assert "Then the game is unsolvable" in text
    assert "induction" not in text
    assert text.count("(k - m)/(k*m*(m - 1))") == 1
    assert "c/m <= y <= z <= 1/k" in str(theorem("floor"))
    assert "By induction" in str(theorem("by rank"))


def test_a_choice_within_a_branch_joins_the_list_of_cases():
    text = str(theorem("premium"))
    assert "= 1/(k + 1) if r = m else 2*k/(m*(k + 1)) if r = 1 else k/(m*(k + 1))" in text


def test_a_number_for_the_slack_leaves_the_algebra_short():
    result = es.prove(
        mechanism=last("min(1/critical, 1/minimal + 1/12)"), axioms="sf,oir,i4ea~1/12,mos"
    )
    assert len(check_algebra(result, 0, enough=8)) >= 14
    assert max(len(line) for line in str(result).splitlines() if line.startswith("  - ")) < 140


def test_an_unknown_keeps_its_name_and_our_letter_gives_way():
    result = theorem("our letter y")
    assert "y/m <= y' <= z <= 1/k" in str(result)
    assert "pay the marginal player y'," in str(result)
    assert "marginal player get ${y'}$" in result.to_latex()


def test_the_steps_keep_their_keys():
    steps = theorem("floor").to_json()["steps"]
    assert [step["name"] for step in steps] == list(
        theorem("floor").certificate.data["theorem"]["proofs"]
    )
    assert all(step.keys() == {"name", "claim", "cases"} and step["cases"] for step in steps)


@pytest.mark.parametrize("name", THEOREMS)
def test_the_appendix_stands_alone_with_just_the_lemmas_that_it_uses(name):
    latex = theorem(name).to_latex(standalone=True)
    assert not re.search(r"manual|earlyshare|\*\*|==|formula:|Lemma~\d|False|None\$", latex)
    assert "our reading" in " ".join(latex.split())
    labels = set(re.findall(r"\\label\{(.*?)\}", latex))
    assert labels == set(re.findall(r"\\ref\{(.*?)\}", latex))
    assert latex.count(r"\begin{proof}") == len(labels)


@pytest.mark.parametrize("name", ["half", "less envy", "floor"])
def test_the_game_that_is_said_to_be_left_out_has_the_stated_numbers(name):
    said = " ".join(theorem(name).to_latex().split())
    one, other = re.search(r"contains \$\\\{(.*?)\\\}\$ or \$\\\{(.*?)\\\}\$", said).groups()
    winning = [
        set(range(1, int(x.split()[-1]) + 1)) if "dots" in x else set(eval(x)) for x in (one, other)
    ]
    ending = re.search(
        r"player (\d+) arrive last, and player (\d+) just before her, with player (\d+)", said
    )
    m, k, n = map(int, re.search(r"\$m = (\d+)\$, \$k = (\d+)\$ and \$n = (\d+)\$", said).groups())
    final = [int(x) for x in reversed(ending.groups())]
    order = [x for x in range(1, n + 1) if x not in final] + final

    def wins(players):
        return any(x <= set(players) for x in winning)

    def needed(players):
        return sum(not wins(set(players) - {x}) for x in players)

    minimal = next(x for size in range(n) if wins(x := order[:size] + order[-1:]))
    assert not wins(order[:-1])
    assert (needed(order), needed(minimal)) == (m, k)
    assert not exact(theorem(name).condition, {"critical": m, "minimal": k, "c": 1})


def compiled(program, source):
    Path("proof.tex").write_text(source)
    command = [program("pdflatex"), "-halt-on-error", "-interaction=batchmode", "proof.tex"]
    subprocess.run(command, check=True, capture_output=True)
    return Path("proof.log").read_text(errors="replace")


@pytest.mark.parametrize("name", ["capped", "floor", "premium", "wvs", "our letter f"])
def test_the_appendix_compiles_with_no_line_too_long(program, name):
    assert "Overfull" not in compiled(program, theorem(name).to_latex(standalone=True))


@pytest.mark.parametrize("preamble", ["", r"\usepackage{amsthm}\newtheorem{theorem}{Theorem}"])
def test_two_fragments_compile_in_one_document(program, preamble):
    body = theorem("evs").to_latex() + "\n" + theorem("envy").to_latex()
    source = rf"\documentclass{{article}}\usepackage{{amsmath}}{preamble}\begin{{document}}"
    compiled(program, f"{source}\n{body}\n\\end{{document}}")
    assert "multiply" not in compiled(program, f"{source}\n{body}\n\\end{{document}}")
