"""Rewrites the tables and the picture in docs/evidence from studies/results."""

import runpy

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.colors import BoundaryNorm, ListedColormap

from studies.harness import HERE
from studies.pages import markdown_table, rewrite_section

DOCS = HERE.parent / "docs"
PAGES = [DOCS / "evidence.md", *DOCS.glob("evidence/*.md")]
EXPERIMENTS = (
    "limits",
    "adaptive",
    "seasons",
    "classical",
    "breaks",
    "bubbles",
    "panels",
    "front_door",
    "stopping",
    "twins",
    "known_series",
    "both_ways",
    "findings",
    "cointegration",
    "panel_cointegration",
    "drift",
    "strangers",
    "combinations",
    "pipelines",
)
PAPERS = {
    "li_leng_tsai": ("Li, Leng and Tsai", {"hybrid", "hybrid-lad"}),
    "moreno_romo": ("Moreno and Romo", {"symmetric", "centered"}),
    "seo": ("Seo", {"wald", "wald-quantile"}),
    "she": ("She", {"wlse", "plain", "adjusted"}),
    "zheng_wu_li_li": ("Zheng, Wu, Li and Li", None),
    "chang": ("The same, least squares rows", {"none"}),
}
SIZE_COLOURS = ListedColormap(["#bcd4ee", "#ffffff", "#f8d3a8", "#e8856e"])
SIZE_BANDS = BoundaryNorm([0, 0.02995, 0.07005, 0.10005, 1], 4)


def results(name):
    return pd.read_csv(HERE / "results" / f"{name}.csv")


def share(cells):
    close = cells["z"].abs() <= 3
    return f"{close.sum()} of {len(close)} ({close.mean():.0%})" if len(close) else ""


def agreement():
    rows = []
    for name, (title, own_tests) in PAPERS.items():
        cells = results(name)
        own = cells["test"].isin(own_tests or set(cells["test"]))
        misses = cells[cells["z"].abs() > 3]["test"].value_counts()
        listed = ", ".join(f"{test} {count}" for test, count in misses.items())
        link = f"[{title}](../../studies/results/{name}.csv)"
        rows.append([link, share(cells), share(cells[own]), share(cells[~own]), listed])
    return markdown_table(["Paper", "All cells", "Its own tests", "Its rivals", "Misses"], rows)


def wide_table(cells, index="setting", columns="outcome"):
    """A size has its rate at 1% beside it."""
    shown = cells["rate"].map("{:.3f}".format)
    if "rate_at_1" in cells and cells["rate_at_1"].notna().all():
        small = cells["rate"] < 0.2
        shown[small] += cells["rate_at_1"][small].map(" ({:.3f})".format)
    table = cells.assign(shown=shown).pivot_table("shown", index, columns, "first", sort=False)
    return markdown_table(
        ["", *table.columns], [[name, *row] for name, row in table.fillna("").iterrows()]
    )


def rewrite(name, text):
    (page,) = (page for page in PAGES if f"<!-- {name} -->" in page.read_text("utf-8"))
    rewrite_section(page, name, text)


def draw_map(cells):
    cases, sizes = cells["case"].unique(), cells["n"].unique()
    figure, axes = plt.subplots(
        len(cases), 3, figsize=(15, 19), sharex=True, sharey=True, layout="constrained"
    )
    for row, case in zip(axes, cases, strict=True):
        for ax, n in zip(row, sizes, strict=True):
            chosen = cells[(cells["case"] == case) & (cells["n"] == n)]
            if chosen.empty:
                ax.set_visible(False)
                continue
            table = chosen.pivot_table("rate", "test", "steps", sort=False)
            if case == "size":
                ax.imshow(table, cmap=SIZE_COLOURS, norm=SIZE_BANDS, aspect="auto")
            else:
                ax.imshow(table, cmap="Greens", vmin=0, vmax=1.6, aspect="auto")
            for (i, j), rate in np.ndenumerate(table):
                text = f"{100 * rate:.1f}" if case == "size" else f"{100 * rate:.0f}"
                ax.text(j, i, text, ha="center", va="center", fontsize=9)
            ax.set_xticks(range(table.shape[1]), table.columns, rotation=40, ha="right")
            ax.set_yticks(range(len(table)), table.index)
            ax.set_title(f"{case.capitalize()}, n = {n:,}", loc="left")
    for column in axes.T:
        [ax for ax in column if ax.get_visible()][-1].tick_params(labelbottom=True)
    figure.suptitle(
        "Rejections at the 5% level, in percent. Size: blue is under 3, orange over 7, red over 10."
    )
    figure.savefig(DOCS / "images" / "calibration.png", dpi=80)


def draw_false_alarms():
    """The picture of the README and the first page, which a gallery example makes."""
    figure = runpy.run_path(str(DOCS.parent / "examples" / "false_alarms.py"))["figure"]
    figure.savefig(DOCS / "images" / "false_alarms.png", dpi=110)


def main():
    draw_false_alarms()
    rewrite("agreement", agreement())
    cells = results("calibration")
    draw_map(cells)
    sizes = cells[(cells["case"] == "size") & (cells["n"] == 200)]
    rewrite(
        "one percent",
        wide_table(
            sizes.assign(rate=sizes["rate_at_1"]).drop(columns="rate_at_1"), "test", "steps"
        ),
    )
    m3 = results("m3")
    rewrite("m3", markdown_table(m3.columns, m3.to_numpy().tolist()))
    constants = results("constants")
    rewrite("constants", markdown_table(constants.columns, constants.to_numpy().tolist()))
    for topic, cells in pd.concat(map(results, EXPERIMENTS)).groupby("topic"):
        rewrite(topic, wide_table(cells, *(("outcome", "setting") if topic == "selection" else ())))


if __name__ == "__main__":
    main()
