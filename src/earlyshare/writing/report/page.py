"""A report's contents, set as one HTML page."""

from base64 import b64encode
from fractions import Fraction

import jinja2
from markupsafe import Markup

from earlyshare.progress import stage
from earlyshare.rationals import Number
from earlyshare.storing import PathLike, dump_record, write_text
from earlyshare.theory.games.game import has_ew
from earlyshare.writing.figures import Plot
from earlyshare.writing.formats.html import to_html
from earlyshare.writing.games import game_text
from earlyshare.writing.region import statements
from earlyshare.writing.region_picture import region_picture
from earlyshare.writing.wording import number, sentence, shown

from .contents import Contents
from .delays import delays_plot
from .heat_map import cell_text, heat_map, percent, shares_plot
from .plots import means_plot, trade_off_plot

_MEDIA = {"svg": "image/svg+xml", "pdf": "application/pdf", "json": "application/json"}
_DARKEST = 0.55


class Page:
    """The page's `html`, and its `plots` by name."""

    def __init__(self, contents: Contents) -> None:
        stage("Drawing the plots")
        self.plots: dict[str, Plot] = {}
        heat = heat_map(contents.table) if contents.table else None
        if heat:
            self.plots["shares"] = shares_plot(heat, f"Final shares under {contents.name}")
        if contents.evaluations:
            self.plots["means"] = means_plot(contents.evaluations, contents.best)
        delayed = next((x for x in contents.evaluations if x.delay), None)
        if delayed and delayed.delay:
            self.plots["delays"] = delays_plot(delayed.table, delayed.delay)
        if contents.region and contents.region.generators:
            self.plots["region"] = region_picture(contents.region)
        if contents.trade_off:
            self.plots["slack"] = trade_off_plot(contents.trade_off)
        proved = contents.verdict.certificate
        certificate = proved and dump_record(proved.data).encode()
        self.html = _template().render(
            vars(contents), plots=self.plots, heat=heat, delayed=delayed, certificate=certificate
        )

    def save(self, path: PathLike) -> None:
        write_text(path, self.html)


def _template() -> jinja2.Template:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(__name__.rpartition(".")[0], "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {
        "document": lambda document: Markup(to_html(document)),
        "download": _download,
        "statements": statements,
        "shade": _shade,
        **{f.__name__: f for f in (cell_text, game_text, number, percent, sentence, shown)},
    }
    templates.tests["has_ew"] = has_ew
    return templates.get_template("page.html")


def _download(content: bytes, kind: str) -> str:
    return f"data:{_MEDIA[kind]};base64,{b64encode(content).decode()}"


def _shade(share: Number, top: Number) -> str:
    """Return the opacity of a cell's colour."""
    return f"{_DARKEST * float(Fraction(share, top)):.3f}"
