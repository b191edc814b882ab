"""The plots that compare mechanisms and slacks. Floats only place the marks."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from earlyshare.theory.axioms.objective import Objective
from earlyshare.theory.axioms.paper_objectives import EW, SD
from earlyshare.writing.figures import BAD, GOOD, PLAIN, canvas, plot

from .contents import Evaluation, TradeOff

_SATISFIES, _BREAKS = (GOOD, "o", "satisfies the axioms"), (BAD, "x", "breaks an axiom")


@plot
def means_plot(evaluations: Sequence[Evaluation], best: Mapping[Objective, Fraction]) -> Figure:
    """Draw each mechanism at its mean SD and mean EW, and the optima as dashed lines."""
    figure, axes = canvas(4.2, 3)
    with_ew = EW in evaluations[0].means
    labels = []
    for k, mechanism in enumerate(evaluations):
        place = float(mechanism.means[SD]), float(mechanism.means.get(EW, -k))
        colour, marker, key = _BREAKS if mechanism.witnesses else _SATISFIES
        axes.plot(*place, marker, color=colour, label=key, zorder=3)
        labels.append((place, mechanism.name, colour))
    for objective, line in ((SD, axes.axvline), (EW, axes.axhline)):
        if objective in best:
            line(float(best[objective]), color=PLAIN, ls="--", lw=1, label="proved optimum")
    axes.margins(0.18)
    axes.set_xlabel("mean SD (less is fairer)")
    if with_ew:
        axes.set_ylabel("mean EW (more is fairer)")
        _label_apart(axes, labels)
    else:
        axes.set_yticks([-k for k in range(len(evaluations))], [x.name for x in evaluations])
    keys = dict(zip(*reversed(axes.get_legend_handles_labels()), strict=True))
    axes.legend(
        keys.values(), keys, loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False
    )
    return figure


def _label_apart(axes: Axes, labels: Sequence[tuple[tuple[float, float], str, str]]) -> None:
    """Label the points. A label that would cover an earlier one moves down, on a leader line."""
    axes.autoscale_view()
    taken: list[Any] = []
    for place, name, colour in sorted(labels, key=lambda label: -label[0][1]):
        text = axes.annotate(name, place, (7, 4), textcoords="offset points", color=colour)
        drop = 0
        while text.get_window_extent().count_overlaps(taken):
            drop += 6
            text.set_position((7, 4 - drop))
        taken.append(text.get_window_extent().padded(2))
        if drop > 12:
            leader = {"arrowstyle": "-", "color": PLAIN, "lw": 0.5}
            axes.annotate("", place, (7, 8 - drop), textcoords="offset points", arrowprops=leader)


@plot
def trade_off_plot(points: Sequence[TradeOff]) -> Figure:
    """Draw the least mean SD against the slack on I4EA."""
    figure, axes = canvas(4.2, 2.6)
    slacks, sds = [float(x.slack) for x in points], [float(x.sd) for x in points]
    axes.plot(slacks, sds, "o:", color=GOOD, clip_on=False, zorder=3)
    axes.axvspan(0, slacks[0], color=BAD, alpha=0.08, lw=0)
    # The shaded band may be too narrow to hold its label level.
    rotation = 0 if slacks[0] > slacks[-1] / 3 else 90
    middle: dict[str, Any] = {
        "ha": "center",
        "va": "center",
        "transform": axes.get_xaxis_transform(),
    }
    axes.text(slacks[0] / 2, 0.5, "no mechanism", color=BAD, rotation=rotation, **middle)
    axes.set_xlim(0, 1.03 * slacks[-1])
    axes.set_ylim(0, 1.15 * sds[0] or 1)
    axes.set_xlabel("slack on i4ea (the most that a delay may gain)")
    axes.set_ylabel("least mean SD")
    return figure
