"""Players' names under pdflatex."""

import subprocess
import unicodedata
import warnings
from pathlib import Path

import pytest

import earlyshare as es
from earlyshare.errors import EarlyshareWarning
from earlyshare.theory.games.construction import from_winning
from earlyshare.writing.formats.latex import escaped

NAMES = ["Wałęsa", "Guðrún", "Việt", "Nguyễn Phước Hải", "Ștefan", "Dvořák", "Çağrı", "Þórí"]


def printed(program, latex):
    Path("names.tex").write_text(latex, encoding="utf-8")
    command = [program("pdflatex"), "-halt-on-error", "-interaction=batchmode", "names.tex"]
    subprocess.run(command, check=True, capture_output=True)
    command = [program("pdftotext"), "names.pdf", "-"]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def test_a_letter_with_marks_becomes_a_command_however_it_was_typed():
    for form in ("NFC", "NFD"):
        assert escaped(unicodedata.normalize(form, "Việt í")) == r"Vi\d{\^{e}}t \'{\i}"


def test_names_in_latin_letters_compile_without_a_warning(program):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        latex = es.info(from_winning([NAMES], NAMES)).to_latex(standalone=True)
    assert latex.isascii()
    assert "tefan" in printed(program, latex)


def test_other_scripts_compile_to_code_points_with_a_warning(program):
    result = es.info(from_winning([["张", "Bob°…€"]], ["张", "Bob°…€"]))
    with pytest.warns(EarlyshareWarning, match="pdflatex lacks 张, .*Latin letters"):
        latex = result.to_latex(standalone=True)
    assert "张" in latex
    assert "[U+5F20]" in printed(program, latex)
