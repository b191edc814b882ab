"""What `prove` certifies, Coq accepts, and it accepts nothing false."""

import random
import re
import subprocess
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest

import earlyshare as es
from earlyshare.reading.formulas import read_formula
from earlyshare.writing.coq.terms import Terms, rational
from earlyshare.writing.coq.theorem import paper_source, sections

MANUAL = Path(__file__).parents[2] / "docs/how-to/check-with-coq.md"
PAPER = "sf,oir,i4ea,mos"
CLOSED = "Closed under the global context\n"


def last_gets(part):
    return f"formula:({part}) if rank == critical else (1 - ({part}))/(critical - 1)"


CAPPED = last_gets("min(1/critical, 1/minimal + t)"), "sf,oir,i4ea~t,mos", "ew,sd"
BY_RANK = "formula:2*(critical - rank)/(critical*(critical - 1))", PAPER, "none"


PREMIUM = (
    "formula:1/(minimal + 1) if rank == critical"
    " else (2 if rank == 1 else 1)*minimal/(critical*(minimal + 1))",
    f"{PAPER},formula:first >= 2*last",
    "ew",
)
FLOOR = "evs", f"{PAPER},formula:part >= c/critical", "ew,sd", "0 < c <= 1"
MIXED = last_gets("(1 - a)/minimal + a/critical"), "sf,oir,i4ea~t,mos", "none", "a <= 1, 2*t >= a"


@cache
def proved(mechanism, axioms, objective, where=None, output=None):
    result = es.prove(
        mechanism=mechanism, axioms=axioms, objective=objective, where=where, output=output
    )
    assert result.verdict == "certified", (mechanism, result.reason)
    return result.certificate.data["theorem"]


def run(coqc, file, *options):
    command = [coqc, *options, file.name]
    return subprocess.run(command, cwd=file.parent, capture_output=True, text=True, timeout=600)


@pytest.fixture(scope="module")
def capped(program, tmp_path_factory):
    coqc, file = program("coqc"), tmp_path_factory.mktemp("coq") / "capped.v"
    proved(*CAPPED, output=file)
    return file, run(coqc, file)


@pytest.fixture
def after_the_lemmas(program, capped):
    """Checks some text with the lemmas of the capped rule's file, which are compiled only once."""

    def check(text):
        header = f"{capped[0].read_text().splitlines()[0]} Require Import capped."
        file = Path("more.v").absolute()
        file.write_text(f"{header} Import ListNotations.\n{text}")
        return run(program("coqc"), file, "-Q", str(capped[0].parent), "")

    return check


def as_module(record, number=0):
    parts = sections(record)
    return f"Module Theorem{number}.\n{parts.statement}{parts.proof}End Theorem{number}.\n"


def failing_lemma(text, checked):
    """The name of the proof in which Coq stopped."""
    assert checked.returncode and not checked.stdout
    line = int(re.search(r"line (\d+)", checked.stderr)[1])
    return re.findall(r"(?:Lemma|Theorem|Example) (\w+) ", "\n".join(text.splitlines()[:line]))[-1]


def assert_accepted(after_the_lemmas, claims):
    text = "".join(as_module(proved(*claim), number) for number, claim in enumerate(claims))
    checked = after_the_lemmas(text)
    assert (checked.returncode, checked.stdout) == (0, CLOSED * len(claims)), checked.stderr
    return text


@pytest.mark.parametrize(
    "command", [("paper",), ("prove", "--mechanism", "wvs", "--objective", "none")], ids=" ".join
)
def test_coq_checks_the_file_and_finds_no_assumption(program, cli, command):
    coqc = program("coqc")
    cli(*command, "--output", "theorem.v")
    checked = run(coqc, Path("theorem.v").absolute())
    assert (checked.returncode, checked.stdout) == (0, CLOSED), checked.stderr


def test_coq_checks_the_capped_rule_for_every_slack(capped):
    file, checked = capped
    assert (checked.returncode, checked.stdout) == (0, CLOSED), checked.stderr
    assert "forall t, 0 <= t ->" in file.read_text()


def test_coq_rejects_a_false_formula(after_the_lemmas):
    # Equal parts break i4ea (the paper's Example 3), whatever proves them with slack.
    record = proved("formula:1/critical", "sf,oir,i4ea~1/2,mos", "none")
    text = as_module(record | {"axioms": PAPER.split(",")})
    assert failing_lemma(text, after_the_lemmas(text)) == "becomes_last_holds"


@pytest.mark.parametrize(
    ("claim", "false", "lemma"),
    [
        (MIXED, {"where": ["1 >= a", "3*t >= a"]}, "becomes_last"),
        (FLOOR, {"conditions": ["minimal <= critical"]}, "meets_1"),
        (PREMIUM, {"axioms": [*PAPER.split(","), "formula:first >= 3*last"]}, "meets_1"),
        (PREMIUM, {"axioms": [*PAPER.split(","), "formula:first > 2*last"]}, "meets_1"),
        (PREMIUM, {"axioms": [*PAPER.split(","), "formula:first >= last"]}, ("meets_1", "ew")),
    ],
    ids=["wider where", "condition", "stronger axiom", "strict axiom", "weaker axiom"],
)
def test_the_cases_prove_no_false_theorem(after_the_lemmas, claim, false, lemma):
    text = as_module(proved(*claim) | false)
    assert failing_lemma(text, after_the_lemmas(text)).startswith(lemma)


@pytest.mark.parametrize(
    ("claim", "true", "false"),
    [
        (BY_RANK, "  2 * (critical - rank)", "  3 * (critical - rank)"),
        (BY_RANK, "solvable v N \\/", "True \\/"),
        (BY_RANK, "(I4EA 0 M v)", "(I4EA (-1 # 9) M v)"),
        (PREMIUM, "first >= 2 * last.", "first >= last."),
        (FLOOR, "(solvable v N /\\ covered c v N)", "(solvable v N /\\ True)"),
        (MIXED, "  2 * t >= a ->", "  3 * t >= a ->"),
    ],
    ids=["rule", "every game", "slack", "formula axiom", "every solvable game", "where"],
)
def test_the_proof_fits_no_other_statement(after_the_lemmas, claim, true, false):
    text = as_module(proved(*claim))
    assert text.count(true) == 1
    assert failing_lemma(text, after_the_lemmas(text.replace(true, false))) == "the_theorem"


@pytest.mark.parametrize(
    ("true", "false", "lemma"),
    [
        ("completes v a i -> completes v (a ++ b) i", "completes v a i -> True", "observation_2"),
        ("(exists M, three_axioms M)", "(exists M, SF_and_OIR M)", "solvability"),
        ("forall M p, four_axioms M ->", "forall M p, three_axioms M ->", "theorem_3"),
    ],
    ids=["Observation 2", "solvability", "Theorem 3"],
)
def test_a_claim_of_the_paper_needs_its_hypotheses(after_the_lemmas, true, false, lemma):
    source = paper_source()
    claims = source[source.index("(** * The paper's claims") : source.index("(** That is all")]
    text = claims + source[source.index("(** * The proofs of the paper's") :]
    assert text.count(true) == 1
    assert failing_lemma(text, after_the_lemmas(text.replace(true, false))) == f"{lemma}_holds"


def test_coq_accepts_theorems_with_a_further_axiom(after_the_lemmas):
    axioms = (
        "participation",
        *(
            f"formula:{text}"
            for text in (
                "part >= 1/arrived",
                "part >= 1/(2*critical)",
                "3*last >= first",
                "3*last >= 2*first",
            )
        ),
    )
    claims = [*(("evs", f"{PAPER},{axiom}", "ew,sd") for axiom in axioms), FLOOR, PREMIUM]
    text = assert_accepted(after_the_lemmas, claims)
    readable = "PARTICIPATION M v", "3 * last >= 2 * first.", "critical >= c * minimal."
    assert [words for words in readable if words not in text] == []


def test_coq_accepts_unknowns_slack_and_several_conditions(after_the_lemmas):
    claims = [
        (last_gets("1/(minimal + a)"), PAPER, "none"),
        MIXED,
        ("evs", f"{PAPER},formula:part > v/critical,formula:last >= 1/4~1/20", "ew,sd", "v > 0"),
        ("evs", f"{PAPER},formula:(part if rank > 1 else 2*part) >= 1/arrived", "ew"),
        ("equal", "sf,oir,formula:part == first,formula:part >= c/critical", "sd"),
        ("wvs", "sf,oir,i4ea~w/2,mos", "none", "w < 1"),
    ]
    text = assert_accepted(after_the_lemmas, claims)
    assert "Definition condition_2 (v' : Q)" in text


def test_a_formula_axiom_under_unequal_weights_is_refused_by_name():
    with pytest.raises(es.InputError, match="cannot treat formula:first >= last for WVS"):
        proved("wvs", f"{PAPER},formula:first >= last", "none", output="theorem.v")
    assert not Path("theorem.v").exists()


def test_the_files_use_no_name_that_rocq_has_deprecated():
    parts = sections(proved(*FLOOR))
    for text in ("".join(parts), paper_source()):
        assert text.startswith("From Coq Require Import ZArith ")
        assert not re.search(r"\b(app|map|seq|rev|firstn|skipn)_length\b|\bintuition[.;]", text)


def test_coq_accepts_what_prove_certifies(after_the_lemmas):
    draw = random.Random(1)
    slack = Fraction(draw.randint(1, 9), 20)
    weights = sorted((Fraction(draw.randint(1, 30), 7) for _ in range(5)), reverse=True)
    claims = [
        (last_gets(f"min(1/critical, 1/minimal + {slack})"), f"mos,i4ea~{slack},sf,oir", "ew,sd"),
        (last_gets(f"1/minimal**{draw.randint(2, 3)}"), f"{PAPER},null,anonymity", "none"),
        (last_gets("max(1/minimal**2, -1/(-minimal))"), PAPER, "ew"),
        ("formula:1 if not rank > 1 and critical != 1 or minimal < rank else 0", PAPER, "none"),
        (last_gets("2 if t < 1/2 and 4*t*t >= 1 else 1/minimal"), "sf,oir,i4ea~t", "none"),
        ("evs", PAPER, "ew,sd"),
        BY_RANK,
        ("equal", "sf,oir", "ew,sd"),
        ("marginal", "i4ea~1", "none"),
        ("wvs:1/k", PAPER, "none"),
        (f"wvs:{','.join(map(str, weights))}", "sf,oir,i4ea~1/3", "none"),
        ("wvs:2,2", PAPER, "sd"),
    ]
    text = assert_accepted(after_the_lemmas, claims)
    assert all(step in text for step in ("(Gap", "(Sign", "%nat None", "%nat (Some"))


def random_formula(draw, depth):
    if not depth:
        return draw.choice(["rank", "critical", "minimal", "2", "3"])
    a, b, c, d = (random_formula(draw, draw.randrange(depth)) for _ in range(4))
    one, other = draw.choices(["<", "<=", "==", "!=", ">", ">="], k=2)
    test = f"{draw.choice(['', 'not'])} {a} {one} {b}"
    endings = "", f"and {d} {other} 3", f"or {d} > 2"
    return draw.choice(
        [
            *(f"({a} {sign} {b})" for sign in "+-*/"),
            *(f"(-{a})", f"({a}**2)", f"min({a}, {b})", f"max({a}, {b})"),
            *(f"({c} if {test} {more} else 7)" for more in endings),
        ]
    )


def test_a_formula_means_in_coq_what_it_does_in_python(after_the_lemmas):
    draw, examples = random.Random(2), []
    values = {"rank": Fraction(2), "critical": Fraction(3), "minimal": Fraction(5)}
    for number in range(200):
        text = random_formula(draw, 3)
        try:
            value = eval(re.sub(r"\b(\d)\b", r"F(\1)", text), values | {"F": Fraction})
        except ZeroDivisionError:
            continue
        examples.append(
            f"Example e{number} (rank := 2) (critical := 3) (minimal := 5) :"
            f" ({Terms().arithmetic(read_formula(text).tree)}) == {rational(value)}."
            " Proof. vm_compute. reflexivity. Qed.\n"
        )
    checked = after_the_lemmas("".join(examples))
    assert len(examples) > 150 and checked.returncode == 0, checked.stderr


def test_the_file_opens_with_its_statement_and_takes_nothing_on_trust(monkeypatch):
    monkeypatch.setenv("PATH", "")
    proved("evs", PAPER, "ew,sd", output="theorem.v")
    text = Path("theorem.v").read_text()
    front = text[: text.index("That is all there is to read")]
    assert len(front.splitlines()) < 165 and not re.search(r"^(Lemma|Proof)", front, re.M)
    floor = sections(proved(*FLOOR)).statement
    quoted = re.findall(r"```coq\n(.*?)```", MANUAL.read_text(), re.S)
    assert quoted and all(x in front + floor for block in quoted for x in block.split("...\n"))
    assert text.endswith("Print Assumptions the_theorem.\n")
    assert not re.search(r"\b(Admitted|admit|Axiom|Parameter|Checking|bypass_check)\b", text)
    guards = "table_1", "table_3", "ABC_ABD_solvable", "AB_AC_unsolvable", "equal_parts_break_I4EA"
    assert all(f"Example {name} " in text for name in guards)


def test_a_refuted_claim_writes_no_file(cli):
    cli("prove", "--mechanism", "equal", "--output", "theorem.v", code=1)
    assert not Path("theorem.v").exists()


@pytest.mark.parametrize("name", ["my-theorem.v", "2.v", "a.b.v"])
def test_a_name_that_coq_cannot_read_is_refused(cli, name):
    assert f"Coq cannot read a file named {name}" in cli("prove", "--output", name, code=2)
