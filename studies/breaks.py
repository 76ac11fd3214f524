"""Breaks, bubbles and spreads."""

import warnings
from functools import partial

import numpy as np
from statsmodels.tsa.stattools import coint, zivot_andrews

from studies.harness import (
    FEW_RESAMPLES,
    RESAMPLES,
    Experiment,
    across,
    across_with_warnings,
    pvalue,
    show,
    tabulate,
)
from studies.processes import (
    FOR_OPTIONS,
    USUAL,
    planted_bubble,
    related_walks,
    series,
    with_break,
    with_two_breaks,
)
from unitroot import BootstrapADF, BreakADF, BubbleADF, EngleGranger

SHAPES = [(n, drift) for n in (100, 250) for drift in (0, 0.3)]


def beside_zivot_andrews(rng, process):
    y = process(rng)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return {
            "BreakADF": pvalue(BreakADF, y, rng),
            "Zivot-Andrews": zivot_andrews(y, regression="ct")[1],
        }


def beside_the_table(rng, count, steps):
    X = related_walks(100, count, steps)(rng)
    model = EngleGranger(n_resamples=FEW_RESAMPLES, random_state=rng)
    return {
        "EngleGranger": model.test(X).pvalue,
        "statsmodels coint": coint(X[:, 0], X[:, 1:])[1],
        "the spread in BootstrapADF": pvalue(
            BootstrapADF, model.transform(X)[:, 0], rng, FEW_RESAMPLES, detrend="ols"
        ),
    }


def delays(rng, root):
    episodes = (
        BubbleADF(n_resamples=RESAMPLES, random_state=rng)
        .test(planted_bubble(rng, root=root))
        .episodes
    )
    starts = [
        start
        for start, end in zip(episodes["start"], episodes["end"], strict=True)
        if start < 150 and end >= 120
    ]
    late = abs(starts[0] - 120) if starts else np.inf
    return {"found": bool(starts), **{f"within {rows}": late <= rows for rows in (3, 5, 10)}}


def flat_stretch(rng, drift=0.0):
    steps = drift + rng.standard_normal(200)
    steps[60:140] = 0
    return steps.cumsum()


def break_options():
    walks = {steps: series(100, steps) for steps in FOR_OPTIONS}
    for options in (
        {"kind": "crash"},
        {"kind": "crash", "date": 50},
        {"kind": "both", "date": 50},
        {"kind": "crash", "n_breaks": 2},
        {"kind": "both", "n_breaks": 2},
    ):
        trials = 600 if "n_breaks" in options else 1000
        trial = across_with_warnings(BreakADF, options, walks, FEW_RESAMPLES)
        yield Experiment("break options", show(options), trials, trial)
        broken = with_two_breaks if "n_breaks" in options else with_break
        cases = {"shifts of 8": broken(100, jump=8), "power": broken(100, jump=3, phi=-0.3)}
        if options["kind"] == "both":
            cases["the drift changes by 2"] = broken(100, bend=2)
        trial = across(BreakADF, options, cases, FEW_RESAMPLES)
        yield Experiment("break options under breaks", show(options), 500, trial)


def experiments():
    yield from break_options()
    for n, drift in SHAPES:
        setting = f"n = {n}, drift {drift}"
        walks = {steps: series(n, steps, drift=drift) for steps in USUAL}
        yield Experiment("break size", setting, 1000, across(BreakADF, {}, walks, FEW_RESAMPLES))
        trials = 1000 if n == 100 else 600
        yield Experiment(
            "bubble size",
            f"{setting}, lags='bic'",
            trials,
            across(BubbleADF, {"lags": "bic"}, walks, FEW_RESAMPLES),
        )
        for count in (2, 3, 4, 5) if (n, drift) == (100, 0) else (2, 5):
            groups = {steps: related_walks(n, count, steps, drift) for steps in USUAL}
            yield Experiment(
                "spread size",
                f"{count} series, {setting}",
                1000,
                across(EngleGranger, {}, groups, FEW_RESAMPLES),
            )
    walks = {steps: series(100, steps) for steps in USUAL}
    yield Experiment(
        "bubble size", "n = 100, drift 0, lags=0", 1000, across(BubbleADF, {}, walks, FEW_RESAMPLES)
    )
    yield Experiment(
        "bubble flat",
        "80 of 200 values unchanged",
        1000,
        across(
            BubbleADF,
            {},
            {f"drift {drift}": partial(flat_stretch, drift=drift) for drift in (0, 0.3)},
            FEW_RESAMPLES,
        ),
    )
    for root in (1.01, 1.03):
        yield Experiment(
            "bubble delay", f"root {root}", 500, partial(delays, root=root), pvalues=False
        )
    for setting, process in (
        ("no break", with_break(100)),
        ("a shift of 8", with_break(100, jump=8)),
        ("the drift changes by 2", with_break(100, bend=2)),
        ("power: φ = -0.3, a shift of 3", with_break(100, jump=3, phi=-0.3)),
    ):
        yield Experiment(
            "break under the null", setting, 500, partial(beside_zivot_andrews, process=process)
        )
    for count in (2, 5):
        for steps in ("normal", "variance break"):
            yield Experiment(
                "spread table",
                f"{count} series, {steps}",
                1000,
                partial(beside_the_table, count=count, steps=steps),
            )


EXPERIMENTS = list(experiments())

if __name__ == "__main__":
    tabulate("breaks", EXPERIMENTS, __doc__)
