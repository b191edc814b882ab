"""The style that all plots share, and their files. Import it late: it loads Matplotlib."""

import io
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from earlyshare.storing import PathLike, write_bytes

P = ParamSpec("P")

GOOD, BAD, PLAIN = "#14663d", "#b3261e", "#59636e"

FORMATS: dict[str, dict[str, Any]] = {
    "svg": {"metadata": dict.fromkeys(("Creator", "Date", "Format", "Type"))},
    "pdf": {"metadata": {"CreationDate": None}},
    "png": {"dpi": 300},
}
"""The options of `savefig`. With no date, the same plot always gives the same file."""

_STYLE: dict[Any, Any] = {
    "font.size": 10,
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "earlyshare",
    "pdf.fonttype": 42,
    "axes.spines.top": False,
    "axes.spines.right": False,
}


class Plot:
    """A finished figure."""

    def __init__(self, figure: Figure) -> None:
        self._figure = figure
        self._files: dict[str, bytes] = {}

    def render(self, kind: str) -> bytes:
        """Return the content of a file in one of the `FORMATS`."""
        if kind not in self._files:
            file = io.BytesIO()
            with _styled():
                self._figure.savefig(file, format=kind, bbox_inches="tight", **FORMATS[kind])
            self._files[kind] = file.getvalue()
        return self._files[kind]

    @property
    def markup(self) -> str:
        """The SVG, as an element of an HTML page."""
        svg = self.render("svg").decode()
        return re.sub(r' xmlns(:\w+)?="[^"]*"', "", svg[svg.index("<svg") :], count=2)

    def save(self, path: PathLike) -> None:
        """Write the file in the format that its suffix names."""
        write_bytes(path, self.render(Path(path).suffix[1:].lower()))


def plot(draw: Callable[P, Figure]) -> Callable[P, Plot]:
    """Make a function draw in the shared style, and return a `Plot`."""

    @wraps(draw)
    def in_style(*args: P.args, **kwargs: P.kwargs) -> Plot:
        with _styled():
            return Plot(draw(*args, **kwargs))

    return in_style


def canvas(width: float, height: float) -> tuple[Figure, Axes]:
    """Return a figure with axes of this size in inches. Their labels lie outside that."""
    figure = Figure((width, height))
    return figure, figure.add_axes((0, 0, 1, 1))


@contextmanager
def _styled() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        # A viewer draws SVG text in its own fonts.
        warnings.filterwarnings("ignore", "Glyph .* missing|.* does not support")
        yield
