"""Bubbles: the iid bootstrap, changes of drift, and monitoring."""

import warnings
from functools import partial

import numpy as np

from studies.harness import (
    FEW_RESAMPLES,
    RESAMPLES,
    Experiment,
    show,
    tabulate,
)
from studies.processes import planted_bubble, series, with_break
from unitroot import BubbleADF

HISTORY, HORIZON = 100, 50
STEPS = ("normal", "t(3)", "GARCH", "AR 0.5", "variance break")


def watched(rng, y, **options):
    """The row of the first alarm, or None; and whether there was a warning."""
    model = BubbleADF(n_resamples=RESAMPLES, random_state=int(rng.integers(2**32)), **options)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        rows = model.fit(y[:HISTORY]).monitor(y[HISTORY:], horizon=HORIZON)
    return next(iter(rows["date"][rows["alarm"]]), None), bool(caught)


def false_alarms(rng, **options):
    n, outcomes = HISTORY + HORIZON, {}
    for steps in (*STEPS, "rising volatility"):
        y = series(n, steps)(rng)
        first, _ = watched(rng, y, lags="bic" if steps == "AR 0.5" else 0, **options)
        outcomes[steps] = first is not None
    # The warning must come with the alarm, and not only once later observations are in.
    silent = first is not None and not watched(rng, y[: first + 1], **options)[1]
    return outcomes | {"rising volatility, unwarned": silent}


def delay(rng, root, **options):
    y = planted_bubble(rng, HISTORY + HORIZON, start=120, root=root)
    first, warned = watched(rng, y, **options)
    late = np.inf if first is None or first < 120 else first - 119
    within = {f"within {count}": late <= count for count in (3, 5, 10, 30)}
    return {"too early": first is not None and first < 120, **within, "warned": warned}


def iid_sizes(rng, n):
    outcomes = {}
    for steps in (*STEPS, "rising volatility"):
        lags = "bic" if steps == "AR 0.5" else 0
        model = BubbleADF(bootstrap="iid", lags=lags, n_resamples=FEW_RESAMPLES, random_state=rng)
        result = model.test(series(n, steps)(rng))
        outcomes[steps] = result.pvalue
        if steps in ("normal", "GARCH", "rising volatility"):
            outcomes[f"{steps}, unwarned"] = 1.0 if result.notes else result.pvalue
    return outcomes


def drift_or_bubble(rng, process):
    result = BubbleADF(n_resamples=FEW_RESAMPLES, random_state=rng).test(process(rng))
    return {"bubble found": result.reject, "with no warning": result.reject and not result.notes}


def experiments():
    for n, trials in ((100, 1000), (250, 500)):
        yield Experiment("bubble iid", f"n = {n}", trials, partial(iid_sizes, n=n))
    for setting, process in (
        ("a random walk", with_break(200)),
        ("its drift changes by 0.5", with_break(200, bend=0.5)),
        ("its drift changes by 2", with_break(200, bend=2)),
        ("root 1.01, over", partial(planted_bubble, root=1.01)),
        ("root 1.03, over", planted_bubble),
        ("root 1.03, ongoing", partial(planted_bubble, start=170)),
    ):
        trial = partial(drift_or_bubble, process=process)
        yield Experiment("bubble drift", setting, 500, trial, pvalues=False)
    for options in ({"bootstrap": "wild"}, {"bootstrap": "iid"}):
        trial = partial(false_alarms, **options)
        yield Experiment("false alarms", show(options), 1000, trial, pvalues=False)
        for root in (1.01, 1.03):
            setting, trial = f"{show(options)}, root {root}", partial(delay, root=root, **options)
            yield Experiment("alarm delay", setting, 500, trial, pvalues=False)


EXPERIMENTS = list(experiments())

if __name__ == "__main__":
    tabulate("bubbles", EXPERIMENTS, __doc__)
