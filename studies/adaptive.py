"""AdaptiveADF's size and power, the rescaled lag rule, and the intervals for the root."""

import warnings
from functools import partial

import numpy as np
from arch.unitroot import DFGLS

from studies.harness import FEW_RESAMPLES, RESAMPLES, Experiment, across, pvalue, show, tabulate
from studies.processes import STEPS, dated, far_start, seasonal, series, two_roots, with_peak
from unitroot import AdaptiveADF, BootstrapADF, HybridADF, HybridLAD, PanelLAD
from unitroot.simulate import Autoregression, Panel

NULL_DRAWS = 1000
NULLS = {}


def dfgls(y):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return DFGLS(y).stat


def dfgls_under_the_null(steps):
    if steps not in NULLS:
        rng = np.random.default_rng(0)
        NULLS[steps] = np.array([dfgls(series(200, steps)(rng)) for _ in range(NULL_DRAWS)])
    return NULLS[steps]


def power(rng, steps, far=False):
    """DF-GLS is judged by its own null distribution for these very steps, which no user knows."""
    y = (
        series(200, steps, -0.15)(rng) + far_start(200, -0.15)
        if far
        else series(200, steps, -0.05)(rng)
    )
    outcomes = {"AdaptiveADF": pvalue(AdaptiveADF, y, rng, 1999)}
    outcomes["DF-GLS, adjusted for size"] = lambda: np.mean(dfgls_under_the_null(steps) <= dfgls(y))
    if not far:
        for name, phi in (("AdaptiveADF, φ = -0.5", -0.5), ("AdaptiveADF, φ = -1", -1.0)):
            outcomes[name] = pvalue(AdaptiveADF, series(200, steps, phi)(rng), rng)
    return outcomes


def verdicts(rng, process, period=1, trend="auto"):
    y = process(rng)
    test = AdaptiveADF(trend=trend, n_resamples=RESAMPLES, random_state=rng)
    result = test.test(dated(y, period) if period > 1 else y)
    return {"rejected": result.reject, "without a warning": result.reject and not result.notes}


def hard_cases():
    """Unit roots that look stationary, and the stationary series that they look like."""
    for period, name in ((12, "monthly"), (52, "weekly")):
        walk = seasonal(6 * period, period)
        for trend in ("auto", "ct"):
            yield f"size: {name} seasonal random walk, 6 years, {trend}", walk, period, trend
    noise = partial(two_roots, root=0.0)
    for n in (48, 96):
        yield f"power: white noise, n = {n}", noise(n), 1, "auto"
        yield f"power: AR 0.5, n = {n}", two_roots(n, 0.5), 1, "auto"
        yield f"power: monthly white noise, n = {n}", noise(n), 12, "auto"
        yield f"power: the same with a December peak, n = {n}", with_peak(noise(n), 12), 12, "auto"


def lag_rules(rng, test, process):
    data = process(rng)
    return {
        rule: pvalue(test, data, rng, FEW_RESAMPLES, lags=rule)
        for rule in ("maic", "rescaled-maic")
    }


def coverage(rng, steps, trend):
    def covers(root):
        y = series(250, steps, root - 1, 0.1 * (trend == "ct"))(rng)
        if steps == "AR 0.5":  # (1 - 0.5 L)(1 - r L) has coefficients that sum to (1 + r) / 2
            root = (1 + root) / 2
        model = BootstrapADF(trend=trend, n_resamples=RESAMPLES, random_state=rng)
        low, high = model.fit(y).conf_int()
        return low <= root <= high

    return {f"root {root}": partial(covers, root) for root in (0.5, 0.9, 0.97, 1.0)}


def experiments():
    for setting, process, period, trend in hard_cases():
        trial = partial(verdicts, process=process, period=period, trend=trend)
        yield Experiment("hard cases", setting, 1000, trial, pvalues=False)
    for steps in STEPS:
        sizes = {f"n = {n:,}": series(n, steps) for n in (50, 200, 1000)}
        yield Experiment("adaptive size", steps, 2000, across(AdaptiveADF, {}, sizes))
    for steps in ("normal", "t(3)", "skewed", "GARCH", "variance break", "MA -0.8"):
        drifts = {f"drift {drift}": series(200, steps, drift=drift) for drift in (0, 0.1)}
        yield Experiment(
            "adaptive auto", steps, 2000, across(AdaptiveADF, {"trend": "auto"}, drifts)
        )
    for steps in STEPS:
        yield Experiment("adaptive power", steps, 1000, partial(power, steps=steps))
    yield Experiment(
        "adaptive power",
        "normal, φ = -0.15, far start",
        1000,
        partial(power, steps="normal", far=True),
    )
    for test in (HybridADF, HybridLAD, PanelLAD):
        steps = STEPS["variance break"]
        process = (
            Panel(200, 3, steps=steps) if test is PanelLAD else Autoregression(200, steps=steps)
        )
        yield Experiment(
            "rescaled", test.__name__, 2000, partial(lag_rules, test=test, process=process)
        )
    for options in ({"bootstrap": "dependent-wild"}, {"statistic": "phillips-perron"}):
        processes = {
            steps: series(200, steps) for steps in ("normal", "AR 0.5", "MA -0.4", "variance break")
        }
        yield Experiment(
            "adf options",
            show(options),
            2000,
            across(BootstrapADF, options, processes, FEW_RESAMPLES),
        )
    for steps, trend in (
        ("normal", "c"),
        ("normal", "ct"),
        ("AR 0.5", "c"),
        ("variance break", "c"),
    ):
        yield Experiment(
            "persistence",
            f"{steps}, trend={trend!r}",
            1000,
            partial(coverage, steps=steps, trend=trend),
            pvalues=False,
        )


EXPERIMENTS = list(experiments())

if __name__ == "__main__":
    tabulate("adaptive", EXPERIMENTS, __doc__)
