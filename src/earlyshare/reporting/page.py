"""What a report holds, gathered within the limits and set as HTML."""

from base64 import b64encode
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import TypeVar

import jinja2
from markupsafe import Markup

from ..budget import Budget
from ..errors import LimitError, Undecided
from ..explore.certify import Certification
from ..explore.explain import argue
from ..explore.info import info
from ..files.structured import dump_record
from ..mechanisms.mechanism import Mechanism
from ..model.system import AxiomSystem
from ..render.games import game_text
from ..render.html import to_html
from ..results.wording import number, sentence, shown
from .comparison import enter, line_up, optima
from .delays import delay_graph
from .heat import cell_text, heat_map, percent
from .plots import Plot, delays_plot, means_plot, shares_plot

T = TypeVar("T")

_MEDIA = {"svg": "image/svg+xml", "pdf": "application/pdf", "json": "application/json"}


class Page:
    """A part that passes a limit is left out, and `omissions` says why."""

    def __init__(
        self, system: AxiomSystem, mechanism: Mechanism, verdict: Certification, budget: Budget
    ) -> None:
        self.system, self.verdict, self.name = system, verdict, shown(mechanism.name)
        self.omissions: dict[str, str] = {}
        self.plots: dict[str, Plot] = {}
        self.info = self._within_limits("The game's facts", lambda: info(system.game))
        self.proof = self._within_limits("The proof in steps", partial(argue, system, budget))
        self.best = self._within_limits("The optimum", partial(optima, system, verdict, budget))
        tried = [
            self._within_limits(f"Mechanism {shown(x.name)}", partial(enter, system, x, budget))
            for x in line_up(system, mechanism)
        ]
        self.entrants = [entrant for entrant in tried if entrant]
        self.heat = tried[0] and heat_map(tried[0].table)
        self.delayed = next((x for x in self.entrants if "i4ea" in x.witnesses), None)
        if self.heat:
            self.plots["shares"] = shares_plot(self.heat)
        if self.entrants:
            self.plots["means"] = means_plot(self.entrants, self.best or {})
        if self.delayed:
            graph = delay_graph(self.delayed.table, self.delayed.witnesses["i4ea"])
            self.plots["delays"] = delays_plot(graph)

    def html(self) -> str:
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
            "shade": lambda share, top: f"{0.55 * float(Fraction(share, top)):.3f}",
            **{f.__name__: f for f in (cell_text, game_text, number, percent, sentence, shown)},
        }
        certificate = self.verdict.certificate
        saved = certificate and dump_record(certificate.data).encode()
        return templates.get_template("page.html").render(vars(self), certificate=saved)

    def _within_limits(self, part: str, make: Callable[[], T]) -> T | None:
        try:
            return make()
        except LimitError as error:
            self.omissions[part] = str(error)
        except Undecided as error:
            self.omissions[part] = sentence(str(error))
        return None


def _download(content: bytes, kind: str) -> str:
    return f"data:{_MEDIA[kind]};base64,{b64encode(content).decode()}"
