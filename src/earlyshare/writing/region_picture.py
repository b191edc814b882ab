"""The picture of a region in two unknowns. Import it late. Floats only place the marks."""

from fractions import Fraction
from itertools import product
from math import atan2
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from earlyshare.budget import Budget
from earlyshare.model.region import REACHED, ParametricSystem
from earlyshare.proofs.region import ProvedRegion
from earlyshare.solvers.exact.double_description import Cone, Whole, primitive, unit_vectors
from earlyshare.theory.formulas.unknowns import Linear

from .figures import GOOD, PLAIN, canvas, plot
from .region import inequality, symbol

Place = tuple[Fraction, Fraction]

_MARGIN = Fraction(5, 4)
_LISTED_CONDITIONS = 6
_OUTSIDE, _INSIDE = "#ebedf0", "#cde6d7"


@plot
def region_picture(found: ProvedRegion) -> Figure:
    """Draw the domain, the region in it, and its corners as fractions."""
    question, (figure, axes) = found.question, canvas(4.2, 3.2)
    domain, region = [*unit_vectors(3), *found.domain], list(found.conditions)
    width, height = _window([Cone(3, x, Budget()) for x in (domain, domain + region)])
    frame = [primitive([width, -1, 0]), primitive([height, 0, -1])]
    axes.set(xlim=(0, float(width)), ylim=(0, float(height)))
    axes.locator_params(nbins=5)
    axes.set_xlabel(_axis_label(question, question.unknowns[0]))
    axes.set_ylabel(_axis_label(question, question.unknowns[1]))
    if region:
        _shade(axes, _polygon(domain + frame), frame, _OUTSIDE, PLAIN, "no mechanism")
    if shown := _polygon(domain + region + frame):
        label = "not ruled out" if found.reason else "a mechanism exists"
        conditions = [inequality(question, a) for a in region if len(region) <= _LISTED_CONDITIONS]
        label += "".join(f"\n{x}" for x in conditions).replace("<=", "≤").replace(">=", "≥")
        _shade(axes, shown, frame, _INSIDE, GOOD, label)
        _mark_corners(axes, [_place(z) for z in found.generators if z[0]])
    axes.legend(loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False, borderaxespad=0)
    return figure


def _axis_label(question: ParametricSystem, name: str) -> str:
    if question.with_ew and name == REACHED:
        return f"{name} (mean EW)"
    relaxed = [axiom.name for axiom, slack in question.axioms if slack == Linear({name: 1})]
    return symbol(question, name) + (f" (slack on {', '.join(relaxed)})" if relaxed else "")


def _place(z: Whole) -> Place:
    return Fraction(z[1], z[0] or 1), Fraction(z[2], z[0] or 1)


def _window(cones: list[Cone]) -> Place:
    """Return a width and height that show every corner, and the start of every ray."""
    corners = [_place(z) for cone in cones for z in cone.rays if z[0]]
    width, height = (max(place[k] for place in corners) for k in (0, 1))
    for z in (z for cone in cones for z in cone.rays if not z[0] and z[1] and z[2]):
        height = height or width * z[2] / z[1]
        width = width or height * z[1] / z[2]
    return _MARGIN * (width or 1), _MARGIN * (height or 1)


def _polygon(inequalities: list[Whole]) -> list[Place]:
    """Return the corners of a bounded polygon, anticlockwise."""
    corners = [_place(z) for z in Cone(3, inequalities, Budget()).rays]
    if not corners:
        return []
    x, y = (sum(place[k] for place in corners) / len(corners) for k in (0, 1))
    return sorted(corners, key=lambda place: atan2(place[1] - y, place[0] - x))


def _shade(
    axes: Axes, polygon: list[Place], frame: list[Whole], fill: str, edge: str, label: str
) -> None:
    """Fill a polygon, and draw its edges. One that lies on the frame is no true edge."""
    axes.fill(*zip(*[map(float, place) for place in polygon], strict=True), fc=fill, label=label)
    for ends in zip(polygon, polygon[1:] + polygon[:1], strict=True):
        if not any(all(a[0] + a[1] * x + a[2] * y == 0 for x, y in ends) for a in frame):
            xs, ys = zip(*[map(float, place) for place in ends], strict=True)
            axes.plot(xs, ys, color=edge, lw=1.6 if edge == GOOD else 0.8, clip_on=False, zorder=3)


def _mark_corners(axes: Axes, corners: list[Place]) -> None:
    """Put each corner's label in the nearest place that is clear of the axes, edges and labels."""
    edges = [axes.transData.transform_path(line.get_path()) for line in axes.lines]
    taken: list[Any] = []
    for x, y in sorted(corners, key=lambda corner: corner[1]):
        place = float(x), float(y)
        axes.plot(*place, "o", color=GOOD, ms=4.5, clip_on=False, zorder=4)
        text = axes.annotate(f"({x}, {y})", place, (0, 0), textcoords="offset points", size=9)
        for lift, right, up in product(range(4, 60, 5), (1, -1), (1, -1)):
            sides = {"ha": "left" if right > 0 else "right", "va": "bottom" if up > 0 else "top"}
            text.set(position=(5 * right, lift * up), **sides)
            box = text.get_window_extent().padded(1)
            crosses = any(edge.intersects_bbox(box, filled=False) for edge in edges)
            within = axes.bbox.contains(box.x0, box.y0) and axes.bbox.contains(box.x1, box.y1)
            if within and not crosses and not box.count_overlaps(taken):
                break
        taken.append(box)
