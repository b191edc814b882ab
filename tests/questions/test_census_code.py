"""A user's Python file: its neighbours, its way to a worker, and whether it has changed."""

import functools
import importlib
import json
import os
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import earlyshare as es
from earlyshare.errors import name_of
from earlyshare.questions.census.parallel import serialize
from earlyshare.reading.files.fingerprints import are_complete, fingerprint
from earlyshare.reading.files.python import load_function

MINE = """
import dataclasses, functools
import portions
from kit.tools import first

@dataclasses.dataclass
class Rule:
    count: int

    @functools.cached_property
    def early(self):
        return {"A", "B", "C", "D"}

    def __call__(self, game, order):
        return pay(game, order, self.count)

@functools.cache
def depth(n):
    return n and 1 + depth(n - 1)

def pay(game, order, count):
    paid = first(game.critical_players(order), depth(count) if order[0] in {"A", "B", "C"} else 1)
    return {player: portions.part(len(paid)) for player in paid}

def late(game, order):
    import afterwards
    return pay(game, order, afterwards.COUNT)

two, instance = functools.partial(pay, count=2), Rule(2)
"""
FILES = {
    "mine.py": MINE,
    "portions.py": "import fractions, functools\n"
    "@functools.lru_cache(8)\ndef part(n): return fractions.Fraction(1, n)\n",
    "kit/tools.py": "from .inner import first\n",
    "kit/inner.py": "def first(items, n): return items[:n]\n",
    "afterwards.py": "COUNT = 2\n",
    "unrelated.py": "",
}
NAMES = ["two", "instance", "late"]


@pytest.fixture(autouse=True)
def _users_folder(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    for name, text in FILES.items():
        Path("code", name).parent.mkdir(exist_ok=True)
        Path("code", name).write_text(text)


def python(script, **environment):
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert not done.stderr
    return done.stdout


@pytest.mark.parametrize("name", NAMES)
def test_a_file_imports_its_neighbours(name):
    shares = es.share("ABC", mechanism=f"code/mine.py:{name}").shares
    assert shares == {"A": Fraction(1, 2), "B": Fraction(1, 2), "C": 0}


def test_each_folder_has_its_own_neighbours():
    for folder in "ab":
        Path(folder).mkdir()
        Path(folder, "portions.py").write_text(f"NAME = {folder!r}")
        Path(folder, "mine.py").write_text("from portions import NAME")
    assert [load_function(f"{folder}/mine.py:NAME") for folder in "aba"] == list("aba")


def test_a_neighbour_hides_no_library_afterwards():
    Path("code/colorsys.py").write_text("raise SystemExit('the neighbour')")
    load_function("code/mine.py:two")
    sys.modules.pop("colorsys", None)
    assert hasattr(__import__("colorsys"), "rgb_to_hls")


def test_functions_work_in_a_process_that_lacks_their_files():
    Path("pickled").write_bytes(serialize([load_function(f"code/mine.py:{x}") for x in NAMES[:2]]))
    Path("code").rename("gone")
    script = (
        "import earlyshare as es; from earlyshare.questions.census.parallel import deserialize\n"
        "for f in deserialize(open('pickled', 'rb').read()): "
        "print(es.share('AB', mechanism=f).shares['B'])"
    )
    assert python(script).split() == ["1/2", "1/2"]


def test_what_cannot_travel_is_named():
    numbers = (n for n in range(3))
    with pytest.raises(es.InputError, match=r"generator.*--workers 1"):
        serialize(lambda: numbers)


def test_the_same_code_has_one_fingerprint_in_every_process_and_folder():
    script = (
        "from earlyshare.reading.files.python import load_function\n"
        "from earlyshare.reading.files.fingerprints import fingerprint\n"
        f"for name in {NAMES}: print(fingerprint(load_function('FOLDER/mine.py:' + name)))"
    )
    one = python(script.replace("FOLDER", "code"), PYTHONHASHSEED="1")
    Path("code").rename("moved")
    assert one == python(script.replace("FOLDER", "moved"), PYTHONHASHSEED="2")
    assert len(set(one.split())) == len(NAMES)


@pytest.mark.parametrize("changed", FILES)
def test_a_change_in_any_imported_file_is_noticed(changed):
    before = [fingerprint(load_function(f"code/mine.py:{name}")) for name in NAMES]
    Path("code", changed).write_text(FILES[changed] + "\nOTHER = 1\n")
    for name, old in zip(NAMES, before, strict=True):
        new = fingerprint(load_function(f"code/mine.py:{name}"))
        assert (new == old) == (changed == "unrelated.py")


def notebook_of(source):
    notebook = {"__name__": "__main__", "es": es}
    exec(source, notebook)
    return notebook


def test_arguments_and_helpers_count_but_functools_cache_does_not():
    notebook = notebook_of(
        "from functools import cache\nW, real = [1], 1\n"
        "@cache\ndef g(n): return n.real\ndef f(n): return g(n) * W[0]"
    )
    f = notebook["f"]
    seen = [fingerprint(f)]
    notebook["real"] = f(3)
    assert fingerprint(f) == seen[0]
    for cell in ("W[0] = 2", "def g(n): return n + 1"):
        exec(cell, notebook)
        seen.append(fingerprint(f))
    seen += [fingerprint(functools.partial(f, n)) for n in (Fraction(1, 2), Fraction(1, 3))]
    assert (len(set(seen)), are_complete(seen)) == (5, True)
    assert name_of(functools.partial(f, 1)) == "partial"


RULE = """
@es.split
def rule(game, order):
    return {game.critical_players(order)[-1 if last() else 0]: 1}
"""
# How `last` reads its setting, and how the setting is then switched on.
SETTINGS = {
    "empty dict": ("S = {}\ndef last(): return S.get(1)", "S[1] = 1"),
    "empty list": ("S = []\ndef last(): return S", "S.append(1)"),
    "closure": ("last = (lambda s: lambda: s)(set())", "last().add(1)"),
    "default": ("def last(s=[]): return s", "last().append(1)"),
    "assigned global": ("S = 0\ndef last():\n global S\n S = S\n return S", "S = 1"),
    "late global": ("def last(): return globals().get('S')", "S = 1"),
    "function attribute": ("def last(): return last.on\nlast.on = 0", "last.on = 1"),
    "class": ("class S: pass\ndef last(): return hasattr(S, 'on')", "S.on = 1"),
    "dict subclass": ("class D(dict): on = 0\nS = D()\ndef last(): return S.on", "S.on = 1"),
    "unpickled attribute": (
        "class C:\n def __getstate__(self): pass\nS = C()\ndef last(): return vars(S)",
        "S.on = 1",
    ),
    "helper module": ("import switch\ndef last(): return switch.ON", "switch.ON = 1"),
    "late import": (
        "def last():\n import switch\n return switch.ON",
        "import switch; switch.ON = 1",
    ),
    "library attribute": ("import json\ndef last(): return hasattr(json, 'on')", "json.on = 1"),
    "environment": ("import os\ndef last(): return os.getenv('ON')", "os.environ['ON'] = '1'"),
    "file": (
        "def last():\n with open('on') as f: return f.read()",
        "with open('on', 'w') as f: f.write('1')",
    ),
}


@pytest.fixture
def _switches(monkeypatch):
    Path("switch.py").write_text("ON = 0\n")
    Path("on").touch()
    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.setenv("ON", "")
    yield
    sys.modules.pop("switch", None)
    vars(json).pop("on", None)


def audit(rule, path, **more):
    return es.census(3, ask="audit", mechanism=rule, axioms="sf,oir,mos", output=path, **more)


@pytest.mark.usefixtures("_switches")
@pytest.mark.parametrize("path", ["r.jsonl", "r.csv"])
@pytest.mark.parametrize("kind", SETTINGS)
def test_no_census_resumes_across_a_changed_setting(kind, path):
    """To pay the first critical player satisfies mos. To pay the last breaks it on 5 of 8."""
    reading, switching = SETTINGS[kind]
    notebook = notebook_of(reading + RULE)
    assert audit(notebook["rule"], path).verdict == "certified"
    assert audit(notebook["rule"], path).resumed == 8
    saved = Path(path).read_bytes()
    exec(switching, notebook)
    with pytest.raises(es.InputError, match="code has changed"):
        audit(notebook["rule"], path)
    assert Path(path).read_bytes() == saved
    assert audit(notebook["rule"], None).failed == 5


def test_an_axiom_is_fingerprinted_when_the_census_starts():
    notebook = notebook_of(
        "FLOOR = 0\n@es.axiom\ndef floor(game, order, x): yield x[order, order[0]] >= FLOOR"
    )
    question = {"ask": "exists", "axioms": [notebook["floor"]], "output": "r.jsonl"}
    assert es.census(2, **question).verdict == "certified"
    notebook["FLOOR"] = 2
    with pytest.raises(es.InputError, match="code has changed"):
        es.census(2, **question)


@pytest.mark.parametrize("path", ["r.jsonl", "r.csv"])
def test_results_from_after_a_change_in_mid_run_are_computed_again(path):
    notebook = notebook_of(SETTINGS["empty list"][0] + RULE)
    assert audit(notebook["rule"], path, progress=lambda *_: notebook["S"].append(1)).failed == 5
    notebook["S"].clear()
    with pytest.raises(es.InputError, match="verdict was failed, and is now passed"):
        audit(notebook["rule"], path)


@pytest.mark.usefixtures("_switches")
def test_a_file_that_was_edited_after_its_import_is_other_code():
    Path("switch.py").write_text("import earlyshare as es\ndef last(): return 0" + RULE)
    module = importlib.import_module("switch")
    Path("switch.py").write_text("import earlyshare as es\ndef last(): return 100" + RULE)
    assert audit(module.rule, "r.jsonl").verdict == "certified"
    with pytest.raises(es.InputError, match="code has changed"):
        audit(importlib.reload(module).rule, "r.jsonl")


@pytest.mark.usefixtures("_switches")
def test_workers_see_a_setting_of_an_imported_module():
    Path("switch.py").write_text("import earlyshare as es\n" + SETTINGS["empty list"][0] + RULE)
    module = importlib.import_module("switch")
    module.S.append(1)
    assert audit(module.rule, None, workers=2).failed == 5


@pytest.mark.usefixtures("_switches")
def test_a_module_that_cannot_travel_is_imported_with_a_warning():
    Path("switch.py").write_text("N = (n for n in [1])\ndef f(): return N")
    with pytest.warns(es.EarlyshareWarning, match="imports your modules afresh"):
        assert b"switch" in serialize(importlib.import_module("switch").f)


def test_complete_fingerprints_spare_the_work_of_computing_again(capsys):
    rule = notebook_of("def last(): print(end='.')" + RULE)["rule"]
    audit(rule, "r.jsonl")
    assert capsys.readouterr().out
    assert (audit(rule, "r.jsonl").resumed, capsys.readouterr().out) == (8, "")


def test_a_file_of_an_earlier_release_resumes_only_if_its_results_still_hold():
    data = Path(__file__).parents[1] / "data" / "census"
    Path("r.jsonl").write_bytes((data / "first-two-by-1.0.0.jsonl").read_bytes())
    Path("first_two.py").write_text((data / "first_two.py").read_text().replace("[:2]", "[:1]"))
    with pytest.raises(es.InputError, match="code has changed"):
        es.census(3, mechanism="first_two.py:first_two", output="r.jsonl")
