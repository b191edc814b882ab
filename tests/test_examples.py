"""Runs docs/examples. Each file's `results` yields claims, as expected and as computed."""

import ast
import re
import runpy
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[1] / "docs" / "examples"
EXAMPLES = sorted(FOLDER.glob("*.py"))
PRINTED = re.compile(r"^(\S.*)\n  expected: (.*)\n  computed: (.*)$", re.M)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.stem)
def test_computed_is_as_expected_and_the_page_has_a_row_for_each_claim(
    example, capsys, monkeypatch
):
    monkeypatch.syspath_prepend(FOLDER)
    runpy.run_path(str(example), run_name="__main__")
    claims, expected, computed = zip(*PRINTED.findall(capsys.readouterr().out), strict=True)
    assert computed == expected
    sections = (FOLDER / "README.md").read_text().split("\n## ")
    (section,) = [text for text in sections if f"({example.name})" in text]
    _heading, *listed = re.findall(r"^\| (.*?) \|", section, re.M)
    assert tuple(listed) == claims


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.stem)
def test_examples_name_their_source_and_use_only_the_public_interface(example):
    module = ast.parse(example.read_text())
    assert "\nSource: " in ast.get_docstring(module)
    nodes = list(ast.walk(module))
    assert not [x for x in nodes if isinstance(x, ast.ImportFrom) and "earlyshare" in x.module]
    assert not [x for x in nodes if isinstance(x, ast.Attribute) and x.attr.startswith("_")]
