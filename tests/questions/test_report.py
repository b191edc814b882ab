import html
import re
import shutil
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pytest

import earlyshare as es
from earlyshare.questions.report import sd_by_slack
from earlyshare.questions.settings import Settings

NAME = "<b>&_%"
QUIET = ["background-networking", "component-update", "sync", "quic"]


@pytest.fixture(scope="module")
def browser(program):
    path = program("chromium", "chromium-browser", "google-chrome")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        flags = ["--no-first-run", *(f"--disable-{feature}" for feature in QUIET)]
        yield playwright.chromium.launch(executable_path=path, args=flags)


@pytest.fixture
def show(browser):
    """Opens a report offline. It must ask for nothing, log nothing and fit a phone."""

    def open_report(game, **options):
        es.report(game, "r.html", **options)
        page, events, address = (
            browser.new_page(offline=True),
            [],
            Path("r.html").resolve().as_uri(),
        )
        page.on("request", lambda request: events.append(request.url))
        page.on("console", lambda message: events.append(message.text))
        page.goto(address)
        assert events == [address]
        for width in (360, 1200):
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate("document.documentElement.scrollWidth") <= width
        return page

    return open_report


def download(page, selector):
    with page.expect_download() as started:
        page.click(selector)
    return started.value.path()


def test_a_certified_game(show):
    page = show("example-3")
    assert page.inner_text("#verdict h2").startswith("Certified")
    assert es.verify(download(page, "#certificate")).claim in page.inner_text("#verdict")
    assert "B gains 1/6 by waiting" in page.inner_text("#axioms")
    row = page.locator("#shares tr", has_text="C-A-D-B").inner_text()
    assert row.split() == ["C-A-D-B", "16.7%", "2/3", "1/3", "0", "0"]
    assert "proved optimum" in page.text_content("#fairness svg")
    assert "B: 1/3 → 1/2" in page.text_content("#delays svg")
    assert page.locator("#proof li").count() > 3
    assert download(page, "#fairness a[download$=pdf]").read_bytes().startswith(b"%PDF")


def test_an_infeasible_game(show):
    page = show("example-1")
    assert page.inner_text("#verdict h2").startswith("Infeasible")
    assert "no optimum" in page.inner_text("#fairness")
    assert "no mechanism satisfies sf, oir and i4ea" in page.inner_text("#proof")
    # The slacks of AB|AC are from an independent program.
    rows = [row.split("\t") for row in page.locator("#slack tbody tr").all_inner_texts()]
    assert rows[:3] == [["sf", "1/10"], ["oir", "1/6"], ["i4ea", "1/2"]]
    assert rows[3][1].startswith("none helps")
    assert "no mechanism" in page.text_content("#slack figure:not(#region) svg")
    assert "10s + 2t ≥ 1" in page.text_content("#region svg")


def test_the_region_of_slacks_has_the_corners_of_an_independent_program():
    es.report("AB|ACD", "r.html", plots="svg")
    drawn = list(ElementTree.parse("r-region.svg").getroot().itertext())
    assert {"(0, 2/3)", "(1/126, 1/2)", "(5/63, 0)"} <= set(drawn)
    page = html.unescape(Path("r.html").read_text())
    assert "sf~s, oir, i4ea~t, mos" in page
    assert "exactly if 63s + 3t >= 2 and 63s + 9t >= 5." in page


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"max_size": 1000}, "Left out: the region of slacks"),
        ({"axioms": "sf,oir,i4ea,participation"}, "Left out: the region of slacks"),
        (
            {"axioms": "sf,oir,i4ea,formula:last >= 2,formula:first >= 2,formula:part >= 2"},
            "whatever the slacks",
        ),
    ],
)
def test_a_report_says_why_it_draws_no_region(options, said):
    assert "r-region.svg" not in es.report("AB|AC", "r.html", plots="svg", **options).plots
    assert said in Path("r.html").read_text()


def test_the_trade_off_is_the_optimum_at_each_slack():
    game = es.load_game(
        lambda s: 6 * ({"A", "B"} < set(s)) + ("A" in s and bool({"C", "D"} & set(s))), players=4
    )
    points = sd_by_slack(Settings.load().problem(game), Fraction(1, 2))
    assert points[0].sd > points[-1].sd == es.optimize(game, axioms="sf,oir,mos").value
    for slack, sd in points[:3]:
        assert sd == es.optimize(game, axioms=f"sf,oir,i4ea~{slack},mos").value


def test_a_delay_of_several_places_is_drawn_whole():
    """With slack, only the whole wait from first to last gains too much."""

    def by_place(game, order):
        weights = range(1, len(order) + 1)
        return [game.value(order) * Fraction(weight, sum(weights)) for weight in weights]

    es.report("ABCD", "r.html", mechanism=by_place, axioms="i4ea~1/4", plots="svg")
    labels = "".join(ElementTree.parse("r-delays.svg").getroot().itertext())
    assert all(step in labels for step in ("1/10 → 1/5", "1/5 → 3/10", "3/10 → 2/5"))


def test_a_page_that_cannot_be_saved_still_gives_the_verdict():
    def removing_the_folder(game, order):
        shutil.rmtree("gone", ignore_errors=True)
        return [1]

    Path("gone").mkdir()
    with pytest.raises(es.InputError, match="Cannot write") as caught:
        es.report("A", "gone/r.html", mechanism=removing_the_folder)
    assert "Certified: removing_the_folder satisfies" in str(caught.value.result)


def test_a_refuted_mechanism_is_plotted_beside_the_optimum(show):
    page = show("example-3", mechanism="rfc")
    assert "2/27" in page.inner_text("#verdict")
    assert "mean EW 13/36" in page.inner_text("#fairness")


def test_the_security_council_fits(show):
    page = show("un-security-council")
    # Four, five, or more than five elected members have arrived when the vote passes.
    assert page.locator("#shares tbody tr").count() == 3
    assert "Left out" not in page.inner_text("#verdict")


def test_names_stay_text(show):
    page = show(es.load_game("[5; 2,2,1,1]", players=[NAME, "$x^$", "</svg>", "{{ 7*7 }}"]))
    assert page.locator("b").count() == 0
    for section in ("verdict", "game", "axioms", "shares", "delays svg", "proof"):
        assert NAME in page.text_content(f"#{section}")
    assert "{{ 7*7 }}" in page.inner_text("#shares")


@pytest.mark.parametrize("kind", ["svg", "pdf"])
def test_plots_are_saved(kind):
    result = es.report(es.load_game("[3; 2,1,1]", players=[NAME, "B", "C"]), "r.html", plots=kind)
    names = ("shares", "means", "delays", "region", "slack")
    assert result.plots == tuple(f"r-{name}.{kind}" for name in names)
    if kind == "svg":
        assert NAME in list(ElementTree.parse("r-shares.svg").getroot().itertext())
    else:
        assert all(Path(path).read_bytes().startswith(b"%PDF") for path in result.plots)


def test_parts_past_a_limit_are_left_out_with_the_reason():
    assert es.report("eec-1958", "r.html", max_size=150).verdict == "certified"
    assert re.search(r"Left out: .*mechanism EVS.* This question needs", Path("r.html").read_text())


def test_the_readmes_picture_is_what_the_report_draws():
    es.report("ABC|ABD", "r.html", plots="svg")
    drawn, kept = (
        "".join(ElementTree.parse(path).getroot().itertext()).split()
        for path in ("r-shares.svg", Path(__file__).parents[2] / "docs/example.svg")
    )
    assert drawn == kept


def test_costs_and_general_values():
    game = es.load_game("lex:2,3,4,4,5,6,7", cost=True)
    assert es.report(game, "r.html", mechanism="marginal").verdict == "refuted"
    assert "Mean EW" not in Path("r.html").read_text()


def test_a_report_gives_its_advice_on_a_large_body_once():
    weights = ",".join(map(str, range(1, 52)))
    es.report(f"[664; {weights}]", "page.html")
    left_out = re.findall(r"Left out: ([^.]*)\. (.*)</p>", Path("page.html").read_text())
    reasons = [reason for _, reason in left_out]
    assert len(set(reasons)) == len(reasons) <= 2
    assert any("EVS" in parts and "RFC" in parts for parts, _ in left_out)
