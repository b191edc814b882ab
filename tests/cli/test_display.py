import json
import subprocess
from itertools import permutations
from pathlib import Path

import pytest

import earlyshare as es
from earlyshare.reading.share_tables import read_table
from earlyshare.writing.formats.text import to_text
from earlyshare.writing.shares import share_table

NAMES = ["<b>&_%", "[x]#$\\{", "~^*--", "Zoë"]


@pytest.fixture(scope="module")
def results():
    game = es.load_game("[5; 2,2,1,1]", players=NAMES)
    return [
        es.info(game),
        es.share(game),
        es.audit(game, mechanism="marginal"),
        es.optimize(game),
        es.certify(game, mechanism="rfc"),
        es.search(game, violate="mos"),
        es.explain(game),
        es.explain(es.load_game("[3; 2,1,1]", players=NAMES[:3])),
        es.freedom(game),
        es.verify(es.certify(game).certificate),
        es.implications(axioms="sf,oir", max_players=2),
        es.census(2),
    ]


def test_reprs_are_one_short_line(results):
    for result in results:
        assert repr(result).startswith(f"<{type(result).__name__}: ")
        assert len(repr(result)) < 120
        assert json.loads(json.dumps(result.to_json())) == result.to_json()


def test_jupyter_gets_tables_with_names_as_text(results):
    for result in results[:6]:
        html = result._repr_html_()
        assert "<table>" in html
        assert "&lt;b&gt;&amp;_%" in html
        assert "<b>" not in html


def test_terminal_markup_stays_text():
    game = es.load_game("[2; 1,1]", players=["[bold]A", ":smile:"])
    assert "[bold]A" in str(es.info(game)).splitlines()[-4]
    assert ":smile:" in str(es.info(game)).splitlines()[-3]


def test_a_large_table_is_summarised_and_saved_whole(cli):
    game = "[8; 4,3,2,1,1,1]"
    text = cli("optimize", game, "--axioms", "sf,oir", "--output", "t.json")
    assert len(text.splitlines()) < 35
    assert "--json gives them all" in text
    assert es.audit(game, mechanism="t.json", axioms="sf,oir").ok
    table = read_table("t.json")
    outcomes = [table.shares(order) for order in permutations("ABCDEF")]
    for label, player in {"A": "A", "B": "B", "D, E, F": "E"}.items():
        shares = [outcome[player] for outcome in outcomes]
        assert f"{label} {min(shares)} {max(shares)} " in " ".join(text.split())


def test_a_witness_that_touches_every_line_is_still_summarised():
    table = es.optimize("[8; 4,3,2,1,1,1]", axioms="sf,oir").table
    document = share_table(table, [(prefix, 0) for prefix in table.rows])
    assert len(to_text(document).splitlines()) < 30


def test_latex_compiles_with_names_as_text(results, program):
    *fragments, last = results
    body = "\n\n".join(result.to_latex() for result in fragments)
    document = last.to_latex(standalone=True).replace("\\end{document}", body + "\n\\end{document}")
    Path("all.tex").write_text(document, encoding="utf-8")
    subprocess.run(
        [program("pdflatex"), "-halt-on-error", "-interaction=batchmode", "all.tex"], check=True
    )
    text = subprocess.run(
        [program("pdftotext"), "all.pdf", "-"], capture_output=True, text=True
    ).stdout
    # LaTeX's default font draws an underscore as a rule.
    assert "<b>& %" in text.replace("_", " ")
    assert "\\toprule" in body
