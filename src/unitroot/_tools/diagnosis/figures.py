"""The pictures of `diagnose`.

One series is drawn with its differences and their volatility. A few are drawn by their half-lives,
and more than can be named by counts.
"""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ..._core.types import Floats
from ..._data.arranging.series import Series
from ..._models.description.volatility import fit_volatility
from ..._reporting.plots import (
    BLUE,
    GREY,
    RED,
    along_time,
    label_rows,
    legend_below,
    literal,
    mark_rejections,
    pyplot,
    start,
)
from ..._reporting.table import labelled_lines

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LINE_INCHES = 0.165
_COLOURS = BLUE, "#8fb8de", GREY, RED  # of the conclusions, from stationary to unit root


def page(series: Series, last: int | None, title: str, rows: list[list[str]]) -> "Figure":
    lines = [literal(line) for line in labelled_lines(rows, 13)]
    heights = [2.6, 1.7, _LINE_INCHES * len(lines)]
    figure, (top, middle, words) = pyplot().subplots(
        3, figsize=(8.4, sum(heights) + 1.3), height_ratios=heights, layout="constrained"
    )
    times = along_time(series, top, "", BLUE)[1]
    top.set_title(literal(title), loc="left")
    if last is not None:
        top.axvline(times[last], color=RED, linestyle="--", linewidth=1)
    diffs = np.diff(series.values)
    start(middle, "", None, top.get_xlabel(), "differences, ± 2 scales").sharex(top)
    top.set_xlabel("")
    centre = np.median(diffs)
    scales = fit_volatility(diffs - centre).scales
    middle.fill_between(
        times[1:], centre - 2 * scales, centre + 2 * scales, color=BLUE, alpha=0.2, linewidth=0
    )
    middle.plot(times[1:], diffs, color=GREY, linewidth=0.7)
    words.set_axis_off()
    words.text(
        -0.08, 1, "\n".join(lines), family="monospace", fontsize=9, va="top", in_layout=False
    )
    return figure


def half_lives(names: Sequence[Hashable], values: Floats, reverts: NDArray[np.bool_]) -> "Figure":
    ax = start(
        None,
        "Half-lives, with their intervals",
        None,
        "observations (at the right edge: infinite)",
        "",
    )
    edge = 3 * values[np.isfinite(values)].max(initial=10.0)
    (estimate, low, high), rows = np.clip(values, 0.1, edge).T, np.arange(len(values))[::-1]
    ax.hlines(rows, low, high, color=GREY)
    labels = "stationary", "unit root, or unclear"
    mark_rejections(ax, estimate, rows, reverts, labels, clip_on=False)
    ax.set(xscale="log", xlim=(None, edge))
    ax.xaxis.set_major_formatter("{x:g}")
    label_rows(ax, list(names)[::-1], "series")
    legend_below(ax, 2)
    return ax.figure  # type: ignore[return-value]


def overview(
    counts: Mapping[str, int], conclusions: NDArray[np.str_], estimates: Floats
) -> "Figure":
    """The count of each conclusion, and its half-lives: for more series than can be named."""
    figure, (left, right) = pyplot().subplots(
        1, 2, figsize=(10, 3.8), width_ratios=[2, 3], layout="constrained"
    )
    start(left, f"Conclusions of {len(conclusions):,} series", None, "series", "")
    left.bar_label(left.barh(list(counts), list(counts.values()), color=_COLOURS), padding=3)
    left.invert_yaxis()
    left.margins(x=0.15)
    edges = [1, 3, 10, 30, 100, math.inf]
    labels = ["< 1", "1-3", "3-10", "10-30", "30-100", "> 100", "infinite"]
    start(right, "Their half-lives", None, "observations", "series")
    below = np.zeros(len(labels))
    for name, colour in zip(counts, _COLOURS, strict=True):
        heights = np.bincount(
            np.digitize(estimates[conclusions == name], edges), minlength=len(labels)
        )
        right.bar(labels, heights, bottom=below, color=colour)
        below = below + heights
    return figure
