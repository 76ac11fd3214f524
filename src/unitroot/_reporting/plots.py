"""The pictures. matplotlib is imported only when one is drawn.

Each function takes plain values and optional axes, and knows nothing of results. Users' names pass
through `literal`, so that a dollar sign is never read as mathematics.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import stats

from .._core.types import Floats
from .._data.arranging.series import Series
from .._data.storing import load_series, store_series
from .._engine.inference import Evidence, level_name
from .table import Table, show_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

BLUE, RED, GREY, INK = "#3b6ea5", "#c8452c", "#9aa5b1", "#1f2933"
MOST_LABELS = 30


@dataclass(frozen=True)
class Picture:
    """What a result keeps in order to draw its series."""

    series: Series
    fitted: Floats | None = None
    spans: tuple[tuple[int, int], ...] = ()  # first and last positions

    def to_plain(self) -> dict[str, Any]:
        return {"series": store_series(self.series), "fitted": self.fitted, "spans": self.spans}

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> "Picture":
        return cls(load_series(plain["series"]), plain["fitted"], plain["spans"])


def literal(value: Any) -> str:
    """Users' text, kept from being read as mathematics."""
    return show_label(value).replace("$", r"\$")


def pyplot() -> Any:
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("Plots need matplotlib: install unitroot's 'plot' extra.") from error
    return pyplot


def label_rows(ax: "Axes", names: list[Any], plural: str) -> None:
    """Label the rows from the bottom up, in a size at which they cannot overlap."""
    if len(names) > MOST_LABELS:
        ax.set(yticks=[], ylabel=f"{len(names)} {plural}")
        return
    size = min(10.0, 0.75 * ax.bbox.height * 72 / ax.figure.dpi / max(len(names), 1))
    ax.set_yticks(range(len(names)), [literal(name) for name in names], fontsize=size)


def start(ax: "Axes | None", title: str, name: Hashable, x_label: str, y_label: str) -> "Axes":
    if ax is None:
        ax = pyplot().subplots(figsize=(7, 4), layout="constrained")[1]
    ax.set_title(title if name is None else f"{literal(name)}: {title}", loc="left")
    ax.set(xlabel=x_label, ylabel=y_label)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def along_time(
    series: Series, ax: "Axes | None", title: str, color: str = GREY
) -> tuple["Axes", Any]:
    """Axes with the series drawn against its dates, and each value's place on them."""
    dates = series.dates
    ax = start(ax, title, series.name, "observation" if dates is None else "", "level")
    times = series.rows if dates is None else dates.times[series.rows]
    return ax, _line_by_time(ax, times, series.values, color)


def _line_by_time(ax: "Axes", times: Any, values: Floats, color: str) -> Any:
    """Draw the line, and return each value's place on the axis."""
    if times.dtype.kind == "m":
        times = times / np.timedelta64(1, "s")
        ax.set_xlabel("seconds")
    ax.plot(times, values, color=color, linewidth=1)
    if times.dtype.kind == "M":
        from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

        locator = AutoDateLocator(minticks=3, maxticks=8)
        ax.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
    return times


def mark_rejections(
    ax: "Axes", x: Any, y: Any, rejects: Any, labels: tuple[str, str], **style: Any
) -> None:
    """Red dots for those that reject, and blue for the rest."""
    for chosen, color, label in zip((rejects, ~rejects), (RED, BLUE), labels, strict=True):
        if chosen.any():
            ax.plot(x[chosen], y[chosen], "o", color=color, label=label, **style)


def legend_below(ax: "Axes", columns: int) -> None:
    below = -0.16 if ax.get_xlabel() else -0.09
    ax.legend(ncols=columns, loc="upper center", bbox_to_anchor=(0.5, below), frameon=False)


def null_distribution(evidence: Evidence, critical: Any, alpha: float, ax: "Axes") -> "Axes":
    draws = None if isinstance(evidence.reference, str) else evidence.reference
    squared = draws is None and evidence.reference == "chi2"
    law = stats.chi2(1) if squared else stats.norm()
    if draws is None:
        low, high = law.ppf([0.1 if squared else 0.0005, 0.9995])
    else:
        draws = draws[np.isfinite(draws)]
        low, high = np.quantile(draws, [0.002, 0.998])
    width = high - low or 1.0
    # A statistic far outside is marked at the edge, so that the distribution stays readable.
    marked = float(np.clip(evidence.statistic, low - width, high + width))
    left, right = min(low, marked) - width / 20, max(high, marked) + width / 20

    if draws is None:
        grid = np.linspace(low, high, 400)
        ax.fill_between(grid, law.pdf(grid), color=GREY, label="limiting law")
    else:
        bins = np.linspace(low, low + width, 51).tolist()
        ax.hist(draws, bins=bins, density=True, color=GREY, label="bootstrap")
    if critical is not None:
        cuts = np.clip(np.broadcast_to(critical, 2), left, right)
        spans = {"left": (left, cuts[0]), "right": (cuts[1], right)}
        label: str | None = f"rejects at {level_name(alpha)}"
        for side in spans if evidence.tail == "both" else [evidence.tail]:
            ax.axvspan(*spans[side], color=RED, alpha=0.15, linewidth=0, label=label)
            label = None
    beyond = "" if marked == evidence.statistic else " (off the scale)"
    ax.axvline(marked, color=RED, linewidth=2, label=f"observed {evidence.statistic:.3g}{beyond}")
    ax.set_xlim(left, right)
    ax.legend()
    return ax


def regimes(series: Series, thresholds: Floats, ax: "Axes | None") -> "Axes":
    (ax, rows), values = along_time(series, ax, "threshold regimes"), series.values
    for inside, color, label in (
        (values > thresholds[-1], RED, "upper"),
        (values <= thresholds[0], BLUE, "lower"),
    ):
        ax.plot(rows[inside], values[inside], ".", color=color, markersize=5, label=label)
    for threshold in thresholds:
        ax.axhline(threshold, color=INK, linestyle="--", linewidth=0.8)
    if len(thresholds) == 2:
        ax.axhspan(*thresholds, color=GREY, alpha=0.15, linewidth=0, label="random walk")
    legend_below(ax, 3)
    return ax


def wald_profile(
    name: Hashable, grid: Floats, profile: Floats, thresholds: Floats, ax: "Axes | None"
) -> "Axes":
    ax = start(ax, "Wald profile", name, "threshold", "Wald statistic")
    labels = ["threshold"] if profile.ndim == 1 else ["lower threshold", "upper threshold"]
    curves = profile.reshape(len(grid), -1).T
    for curve, best, label, color in zip(curves, thresholds, labels, (BLUE, RED), strict=False):
        ax.step(grid, curve, where="mid", color=color, label=f"{label}, best at {best:.4g}")
        ax.axvline(best, color=color, linestyle="--", linewidth=0.8)
    ax.legend()
    return ax


def panel_units(units: Table, alpha: float, ax: "Axes | None") -> "Axes":
    ax = start(ax, "Units of the panel", None, "coefficient on the level (0: unit root)", "")
    order = np.argsort(-units["phi"])
    phi, rejects, rows = units["phi"][order], units["pvalue"][order] <= alpha, np.arange(len(order))
    ax.hlines(rows, 0, phi, color=GREY, linewidth=0.8)
    labels = f"own test rejects at {level_name(alpha)}", "own test does not reject"
    mark_rejections(ax, phi, rows, rejects, labels)
    ax.axvline(0, color=INK, linewidth=0.8)
    label_rows(ax, list(units["unit"][order]), "units, by coefficient")
    ax.locator_params("x", nbins=4)
    legend_below(ax, 2)
    return ax


def likelihood_profile(
    name: Hashable, roots: Floats, ratios: Floats, interval: Floats, level: float, ax: "Axes | None"
) -> "Axes":
    ax = start(ax, "likelihood profile", name, "autoregressive root", "-2 log likelihood ratio")
    ax.plot(roots, ratios, color=BLUE)
    label = f"{level_name(level)} interval: {interval[0]:.3f} to {interval[1]:.3f}"
    low, high = np.clip(interval, roots[0], roots[-1])
    ax.axvspan(low, high, color=BLUE, alpha=0.12, linewidth=0, label=label)
    ax.axhline(stats.chi2.ppf(level, 1), color=GREY, linestyle="--", linewidth=0.8)
    ax.axvline(1, color=RED, linewidth=1.5, label="unit root")
    ax.set_ylim(bottom=0)
    ax.legend()
    return ax


def sensitivity(table: Table, varied: list[str], alpha: float, ax: "Axes | None") -> "Axes":
    texts = {name: [literal(value) for value in table[name]] for name in varied}
    across = max((name for name in varied if name != "series"), key=lambda n: len(set(texts[n])))
    ax = start(ax, table.title, None, across, "p-value")
    ticks = list(dict.fromkeys(texts[across]))
    lines: dict[str, list[tuple[int, float]]] = {}
    for row, pvalue in enumerate(table["pvalue"]):
        label = ", ".join(f"{name}={texts[name][row]}" for name in varied if name != across)
        lines.setdefault(label, []).append((ticks.index(texts[across][row]), pvalue))
    for label, points in lines.items():
        ax.plot(*np.transpose(points), "o-", label=label or None)
    ax.axhline(alpha, color=INK, linestyle="--", linewidth=0.8, label=f"{level_name(alpha)} level")
    ax.set_xticks(range(len(ticks)), ticks)
    ax.set_ylim(bottom=0)
    ax.legend()
    return ax


def frequencies(table: Table, name: Hashable, alpha: float, ax: "Axes | None") -> "Axes":
    ax = start(ax, "unit roots by frequency", name, "cycles per period (0: the trend)", "p-value")
    cycles, pvalues = table["cycles"], table["pvalue"]
    ax.vlines(cycles, pvalues, 1, color=GREY, linewidth=0.8)
    mark_rejections(ax, cycles, pvalues, table["reject"], ("unit root rejected", "not rejected"))
    ax.axhline(alpha, color=INK, linestyle="--", linewidth=0.8, label=f"{level_name(alpha)} level")
    ax.set_yscale("log")
    ax.yaxis.set_major_formatter("{x:g}")
    ax.locator_params("x", integer=True)
    legend_below(ax, 3)
    return ax


def broken_trend(picture: Picture, ax: "Axes | None") -> "Axes":
    ax, times = along_time(picture.series, ax, "the trend and its breaks")
    lasts, fitted = [last for last, _ in picture.spans], np.asarray(picture.fitted)
    for piece in np.split(np.arange(len(times)), np.add(lasts, 1)):
        label = None if piece[0] else "fitted trend"
        ax.plot(times[piece], fitted[piece], color=BLUE, label=label)
    for last in lasts:
        label = f"break after {literal(picture.series.place(last))}"
        ax.axvline(times[last], color=RED, linestyle="--", linewidth=1, label=label)
    legend_below(ax, 3)
    return ax


def episodes(picture: Picture, path: Table | None, ax: "Axes | None") -> "Axes":
    """The series above, and on a second scale below it the path, which old results lack."""
    title = "explosive episodes" if picture.spans else "no explosive episode"
    ax, times = along_time(picture.series, ax, title)
    for first, last in picture.spans:
        ax.axvspan(times[first], times[last], color=RED, alpha=0.15, linewidth=0)
        during = slice(first, last + 1)
        ax.plot(times[during], picture.series.values[during], color=RED, linewidth=1.2)
    if path is None:
        return ax
    below: Any = ax.twinx()
    dated = times[len(times) - len(path["date"]) :]
    below.plot(dated, path["statistic"], color=BLUE, linewidth=1, label="statistic")
    below.plot(
        dated, path["critical_value"], "--", color=INK, linewidth=0.8, label="critical value"
    )
    below.set_ylabel("statistic", loc="bottom")
    below.spines["top"].set_visible(False)
    ax.set_ylabel("level", loc="top")
    for axes, upper in ((ax, True), (below, False)):
        low, high = axes.get_ylim()
        axes.set_yticks([tick for tick in axes.get_yticks() if low <= tick <= high])
        axes.set_ylim((2 * low - high, high) if upper else (low, 2 * high - low))
    below.legend(ncols=2, loc="upper center", bbox_to_anchor=(0.5, -0.14), frameon=False)
    return ax


def spread(series: Series, ax: "Axes | None") -> "Axes":
    ax = along_time(series, ax, "spread over the other series", BLUE)[0]
    ax.axhline(0, color=INK, linewidth=0.8)
    ax.set_ylabel("spread")
    return ax


def rolling(times: Any, pvalues: Floats, half_lives: Floats, alpha: float, title: str) -> "Figure":
    """Half-lives that are infinite lie on the upper edge, and a panel has none to draw."""
    from matplotlib.ticker import LogLocator, NullFormatter

    n_rows = 1 if np.isnan(half_lives).all() else 2
    figure, axes = pyplot().subplots(
        n_rows, figsize=(7, 1.5 + 2 * n_rows), sharex=True, squeeze=False, layout="constrained"
    )
    top, rejects = start(axes[0, 0], title, None, "", "p-value"), pvalues <= alpha
    places = _line_by_time(top, times, pvalues, BLUE)
    top.plot(places[rejects], pvalues[rejects], ".", color=RED, label="rejected")
    top.axhline(alpha, color=INK, linestyle="--", linewidth=0.8, label=f"{level_name(alpha)} level")
    top.set_ylim(-0.02, 1.02)
    top.legend(ncols=2, loc="lower right", bbox_to_anchor=(1, 0.98), frameon=False)
    if n_rows == 2:
        below = start(axes[1, 0], "", None, "", "half-life, in observations")
        edge = 2 * half_lives[np.isfinite(half_lives)].max(initial=1.0)
        _line_by_time(below, times, np.where(np.isinf(half_lives), np.nan, half_lives), BLUE)
        if (lasts := np.isinf(half_lives)).any():
            below.plot(places[lasts], np.full(lasts.sum(), edge), "^", color=GREY, label="infinite")
            below.legend(loc="lower right", bbox_to_anchor=(1, 0.98), frameon=False)
        below.set_yscale("log")
        below.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        below.yaxis.set(major_formatter="{x:g}", minor_formatter=NullFormatter())
    return figure
