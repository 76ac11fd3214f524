"""Fixed seasons, seasonal unit roots, the stationarity test and the choice of orders."""

from functools import partial

import numpy as np

import unitroot
from studies.harness import FEW_RESAMPLES, Experiment, across, show, tabulate
from studies.processes import seasonal, series, two_roots, with_peak
from unitroot import AutoDifferencer, BootstrapHEGY, BootstrapKPSS

LEVEL_TESTS = (
    *("AdaptiveADF", "HybridADF", "HybridLAD", "BootstrapADF", "BootstrapLAD"),
    *("SetarRBB", "ELUnitRoot", "BreakADF", "BubbleADF"),
)


def seasonal_cases(n, period):
    case = partial(seasonal, n, period)
    return {
        "normal": case(),
        "variance break": case("variance break"),
        "one wild season": case(wild_season=4.0),
        "AR 0.5": case("AR 0.5"),
        "seasonal MA -0.5": case(moving_average=-0.5),
        "power: fixed pattern": case(root=0.0),
        "power: root 0.5": case(root=0.5),
    }


def unwarned(rng, n, period):
    test = BootstrapHEGY(period=period, n_resamples=FEW_RESAMPLES, random_state=rng)
    result = test.test(seasonal(n, period, moving_average=-0.5)(rng))
    return {"rejected": result.reject, "without a warning": result.reject and not result.notes}


def orders(rng, n):
    noise = rng.standard_normal(n)
    found = (
        AutoDifferencer(random_state=rng)
        .fit(np.column_stack([noise, noise.cumsum(), noise.cumsum().cumsum()]))
        .orders_
    )
    names = ("noise gets 0", "a walk gets 1", "a double sum gets 2")
    return dict(zip(names, found == range(3), strict=True)) | {"a walk gets 2": found[1] == 2}


def seasonal_differences_of_noise(rng, period):
    model = AutoDifferencer(period=period, max_order=0, random_state=rng)
    lengths = {"fewest": max(2 * period + 1, period + 10)}
    lengths |= {f"{cycles} cycles": cycles * period for cycles in (3, 4, 6)}
    return {
        name: model.fit(rng.standard_normal(n)).seasonal_orders_[0] for name, n in lengths.items()
    }


def experiments():
    peaked = {f"{years} years": with_peak(series(12 * years), 12) for years in (5, 10)}
    for name in LEVEL_TESTS:
        yield Experiment(
            "fixed season",
            name,
            1500,
            across(getattr(unitroot, name), {"period": 12}, peaked, FEW_RESAMPLES),
        )
    for period, years in ((4, 15), (4, 30), (12, 6), (12, 12)):
        setting, n = f"period {period}, {years} years", period * years
        trial = across(BootstrapHEGY, {"period": period}, seasonal_cases(n, period), FEW_RESAMPLES)
        yield Experiment("hegy", setting, 1000, trial)
        yield Experiment(
            "hegy moving average",
            setting,
            1000,
            partial(unwarned, n=n, period=period),
            pvalues=False,
        )
    cases = {
        "white noise": series(200, phi=-1),
        "variance break": series(200, "variance break", -1),
        **{f"AR {1 + phi:g}": series(200, phi=phi) for phi in (-0.2, -0.1)},
        "AR 0.9 plus noise": two_roots(200, 0.9, noise=2.0),
        "AR(2)": two_roots(200, 0.85, second_root=-0.35),
        "power: walk": series(200),
    }
    for options in ({}, {"trend": "ct"}, {"lags": 4}, {"lags": 4, "bootstrap": "wild"}):
        yield Experiment(
            "kpss", show(options), 2000, across(BootstrapKPSS, options, cases, FEW_RESAMPLES)
        )
    peaked = {"10 years": with_peak(series(120, phi=-0.5), 12)}
    yield Experiment(
        "fixed season",
        "BootstrapKPSS, on AR 0.5",
        1500,
        across(BootstrapKPSS, {"period": 12}, peaked, FEW_RESAMPLES),
    )
    for period in (4, 12, 52):
        trial = partial(seasonal_differences_of_noise, period=period)
        yield Experiment("noise seasons", f"period {period}", 1000, trial, pvalues=False)
    for n in (20, 30, 50, 100, 250):
        yield Experiment("orders", f"n = {n}", 1000, partial(orders, n=n), pvalues=False)


EXPERIMENTS = list(experiments())

if __name__ == "__main__":
    tabulate("seasons", EXPERIMENTS, __doc__)
