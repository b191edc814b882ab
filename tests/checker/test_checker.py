import ast
import copy
import json
import shutil
import subprocess
import sys
from fractions import Fraction as F
from functools import cache
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import earlyshare as es
from earlyshare import checker

THREE = "sf,oir,i4ea"
STORED = Path(__file__).parents[1] / "stored"


@es.axiom
def earlier_first(game, order, x):
    for earlier, later in pairwise(game.critical_players(order)):
        yield x[order, earlier] >= x[order, later]


@es.axiom
def a_is_special(game, order, x):
    for earlier, later in pairwise(game.critical_players(order)):
        yield x[order, earlier] >= x[order, later]
    if "A" in order:
        yield x[order, "A"] <= 1


MAKERS = {
    "blocks": lambda: es.certify("ABC|ABD"),
    "blocks-by-order": lambda: es.certify("ABC|ABD", axioms=[*THREE.split(","), earlier_first]),
    "by-name": lambda: es.certify("ABC|ABD", axioms=[*THREE.split(","), a_is_special]),
    "worst": lambda: es.certify("ABC|ABD", worst=True),
    "least-slack": lambda: es.relax("AB|AC"),
    "best": lambda: es.certify("ABC|ABD", axioms="sf,oir,i4ea,mos,ir"),
    "optimum": lambda: es.optimize("ABC|ABD", "ew", literal=True),
    "quadratic": lambda: es.optimize("ABC|ABD", "sd"),
    "at-order": lambda: es.optimize("ABC|ABD", "sd", order="ABCD"),
    "infeasible": lambda: es.explain("AB|AC"),
    "beaten": lambda: es.certify("ABC|ABD", mechanism="rfc"),
    "breaks": lambda: es.certify("ABC|ABD", mechanism="equal"),
    "satisfies": lambda: es.audit("ABC|ABD"),
    "violation": lambda: es.search("ABC", violate="mos"),
    "implied": lambda: es.search("ABC", violate="null"),
    "family": lambda: es.search(beat="evs", max_players=3),
    "costs": lambda: es.optimize(es.load_game("lex:2,3,4", cost=True)),
}


@cache
def _made(kind):
    if kind.startswith("stored-"):
        return (STORED / f"certificate-{kind.removeprefix('stored-')}.json").read_text()
    return json.dumps(MAKERS[kind]().certificate.data)


def fresh(kind):
    return json.loads(_made(kind))


def verdict(record):
    Path("c.json").write_text(json.dumps(record))
    return es.verify("c.json")


def places(item, path=()):
    yield path, item
    children = (
        item.items()
        if isinstance(item, dict)
        else enumerate(item)
        if isinstance(item, list)
        else ()
    )
    for key, child in children:
        yield from places(child, (*path, key))


def changed(record, path, change):
    record = parent = copy.deepcopy(record)
    for key in path[:-1]:
        parent = parent[key]
    parent[path[-1]] = change(parent[path[-1]])
    return record


@pytest.mark.parametrize("kind", MAKERS)
def test_undamaged_certificates_are_accepted(kind):
    assert verdict(fresh(kind)).valid


@pytest.mark.parametrize(
    "kind", ["blocks", "stored-blocks", "blocks-by-order", "best", "quadratic", "infeasible"]
)
@pytest.mark.parametrize("factor", [-1, F(1, 2)])
def test_any_multiplier_flipped_or_halved(kind, factor):
    record = fresh(kind)
    paths = [path for path, _ in places(record) if path[-1:] == ("times",)]
    results = [verdict(changed(record, path, lambda x: str(F(x) * factor))).valid for path in paths]
    assert results
    assert not any(results)


@pytest.mark.parametrize(
    "kind",
    [
        "blocks",
        "stored-blocks",
        "stored-best",
        "optimum",
        "beaten",
        "stored-satisfies",
        "violation",
    ],
)
def test_any_share_changed(kind):
    record = fresh(kind)
    paths = [
        path for path, x in places(record) if path[-2:-1] == ("shares",) and isinstance(x, str)
    ]
    assert paths
    for path in paths:
        assert not verdict(changed(record, path, lambda x: str(F(x) + F(1, 10**40)))).valid


@pytest.mark.parametrize("kind", ["blocks", "stored-blocks", "stored-best", "quadratic", "beaten"])
def test_shares_moved_between_players(kind):
    record = fresh(kind)
    for path in [path for path, x in places(record) if x == ["1/3"] * 3]:
        damaged = changed(record, path, lambda _: ["1/2", "1/4", "1/4"])
        assert not verdict(damaged).valid
    assert damaged


@pytest.mark.parametrize(
    ("kind", "path", "value"),
    [
        ("blocks", "claim/means/ew", "14/36"),
        ("best", "claim/means/sd", "1/27"),
        ("optimum", "claim/value", "1/3"),
        ("optimum", "claim/bound", "1/3"),
        ("beaten", "claim/rival_value", "0"),
        ("violation", "claim/gap", "2"),
        ("violation", "claim/at_most", "1/2"),
        ("blocks", "claim/mechanism/name", "rfc"),
        ("breaks", "claim/mechanism/name", "evs"),
        ("at-order", "claim/objective/order", list("CADB")),
        ("blocks", "game/winning", [list("ABC")]),
        ("optimum", "game/winning", [list("ABC"), list("ACD")]),
        ("infeasible", "game/winning", [list("AB"), list("AC"), list("BC")]),
        ("blocks", "game/cost", True),
        ("costs", "game/cost", False),
        ("costs", "game/binary", ["2", "3", "1"]),
        ("blocks", "axioms", THREE.split(",")),
        ("optimum", "axioms", ["sf", "oir", "mos"]),
        ("infeasible", "axioms", ["sf", "oir"]),
        ("violation", "axioms", ["sf", "oir", "i4ea", "mos"]),
        ("blocks", "axioms", ["sf", "oir", "i4ea", "mos", "magic"]),
        ("blocks", "scope", "grand"),
        ("quadratic", "scope", "grand"),
        ("infeasible", "scope", "grand"),
        ("quadratic", "claim/proof/symmetry", [["A", "B", "C"], ["D"]]),
        ("at-order", "claim/proof/symmetry", [["A", "B"], ["C", "D"]]),
        ("costs", "claim/proof/lemmas", ["increments"]),
        ("blocks", "claim/symmetry", [["A", "B", "C", "D"]]),
        ("family", "family/players", [1, 4]),
        ("violation", "claim/kind", "implied"),
    ],
)
def test_changed_statements(kind, path, value):
    record = parent = fresh(kind)
    *parents, last = path.split("/")
    for key in parents:
        parent = parent[key]
    parent[last] = value
    assert not verdict(record).valid


@pytest.mark.parametrize(
    "row",
    [
        {"axiom": "mos", "order": list("ABCD"), "players": ["A", "C"]},
        {"axiom": "mos", "order": list("ABCD"), "players": ["B", "A"]},
        {"axiom": "i4ea", "order": list("ABCD"), "players": ["A"]},
        {"axiom": "oir", "order": list("ABCD"), "players": ["D"]},
        {"axiom": "ew", "order": list("ABCD"), "players": ["D"]},
    ],
)
def test_a_row_that_is_no_instance_of_its_axiom(row):
    record = fresh("optimum")
    record["claim"]["proof"]["rows"].append(row | {"times": "1"})
    assert "no instance" in verdict(record).reason


@pytest.mark.parametrize(
    ("kind", "path", "reason"),
    [
        ("stored-blocks", ("claim", "blocks", 1, "orders"), "not covered"),
        ("blocks-by-order", ("claim", "blocks", -1, "orders"), "not covered"),
        ("blocks", ("claim", "patterns"), "not covered"),
        ("best", ("claim", "orders"), "not covered"),
        ("blocks", ("claim", "blocks"), "has no block"),
        ("violation", ("claim", "rows"), "not covered"),
        ("family", ("parts",), "missing"),
    ],
)
def test_something_left_uncovered(kind, path, reason):
    assert reason in verdict(changed(fresh(kind), path, lambda items: items[:-1])).reason


@pytest.mark.parametrize(("order", "valid"), [("A", True), ("ABCD", False)])
def test_a_block_may_cite_only_its_own_players(order, valid):
    record = fresh("stored-blocks")
    row = {"axiom": "efficiency", "order": list(order), "players": []}
    for proof in record["claim"]["proofs"]:
        proof["rows"] += [row | {"times": "1"}, row | {"times": "-1"}]
    result = verdict(record)
    assert result.valid if valid else "outside its block" in result.reason


def test_a_users_rows_do_not_carry_over_to_symmetric_orders():
    record = fresh("by-name")
    block = record["claim"]["blocks"][-1]
    block["symmetry"] = [list("AB"), list("CD")]
    block["orders"] = [x for x in block["orders"] if "".join(x["order"]) in ("ACDB", "CADB")]
    assert "do not carry over" in verdict(record).reason


def test_a_game_counted_twice_does_not_stand_in_for_another():
    record = fresh("family")
    record["parts"][-1] = record["parts"][-2]
    assert "twice" in verdict(record).reason


def test_truncated_files():
    text = _made("blocks")
    for length in range(0, len(text), 37):
        Path("c.json").write_text(text[:length])
        assert not es.verify("c.json").valid


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda r: r | {"version": 5}, "Upgrade"),
        (lambda r: r | {"claim": json.loads("[" * 30 + "]" * 30)}, "nests deeper"),
        (lambda r: changed(r, ("claim", "value"), lambda _: "9" * 5000), "digits"),
        (lambda r: changed(r, ("game", "players"), lambda _: list(map(str, range(201)))), "200"),
    ],
)
def test_limits(damage, message):
    with pytest.raises(es.InputError, match=message):
        verdict(damage(fresh("optimum")))


def test_a_short_file_cannot_ask_for_endless_work():
    players = [f"P{k}" for k in range(60)]
    pairs = [players[k : k + 2] for k in range(59)]
    record = fresh("satisfies") | {"game": {"players": players, "winning": pairs}}
    record["claim"]["mechanism"] = {"name": "evs"}
    with pytest.raises(es.InputError, match="too large to check"):
        verdict(record)


JUNK = st.sampled_from(
    [None, True, -1, 0, 3, 0.5, "", "A", "1/0", "-1", "7", "sf", [], {}, [[]], ["A"]]
)


@settings(max_examples=600)
@given(st.sampled_from(sorted(MAKERS)), st.data())
def test_random_damage_gives_a_verdict_and_never_a_traceback(kind, data):
    record = fresh(kind)
    everything = list(places(record))[1:]
    depth = data.draw(st.integers(1, 8))
    path, _ = data.draw(st.sampled_from([x for x in everything if len(x[0]) <= depth]))
    value = data.draw(JUNK | st.sampled_from([item for _, item in everything]))
    try:
        result = verdict(changed(record, path, lambda _: value))
    except es.InputError as error:
        assert len(str(error)) < 300
    else:
        assert result.claim if result.valid else result.reason


def test_the_checker_imports_only_the_standard_library():
    folder = Path(checker.__file__).parent
    for path in folder.rglob("*.py"):
        depth = len(path.relative_to(folder).parts)
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                assert all(alias.name in sys.stdlib_module_names for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert (
                    1 <= node.level <= depth or node.module.split(".")[0] in sys.stdlib_module_names
                )


def test_a_copy_of_the_checker_runs_with_nothing_installed():
    shutil.copytree(Path(checker.__file__).parent, "checker")
    Path("c.json").write_text(_made("blocks"))
    done = subprocess.run(
        [sys.executable, "-SE", "-m", "checker", "c.json"], capture_output=True, text=True
    )
    assert done.returncode == 0
    assert "mean EW 13/36, mean SD 2/27" in done.stdout
