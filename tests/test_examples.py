"""Runs docs/examples. Each file lists its `results`: a claim, as published and as computed."""

import ast
import runpy
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[1] / "docs" / "examples"
EXAMPLES = sorted(FOLDER.glob("*.py"))


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.stem)
def test_computed_is_as_published(example, capsys):
    results = runpy.run_path(str(example), run_name="__main__")["results"]
    claims, published, computed = zip(*results, strict=True)
    assert computed == published
    assert capsys.readouterr().out.count("computed:") == len(claims)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.stem)
def test_examples_are_listed_and_use_only_the_public_interface(example):
    assert f"({example.name})" in (FOLDER / "README.md").read_text()
    nodes = list(ast.walk(ast.parse(example.read_text())))
    assert not [x for x in nodes if isinstance(x, ast.ImportFrom) and "earlyshare" in x.module]
    assert not [x for x in nodes if isinstance(x, ast.Attribute) and x.attr.startswith("_")]
