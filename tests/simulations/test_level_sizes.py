"""Sizes of the tests of one series, at the 5% and 1% levels."""

import numpy as np
import pytest
from helpers import ignore_notes
from sizes import assert_size

from studies.processes import series
from unitroot import (
    AdaptiveADF,
    BootstrapADF,
    BootstrapKPSS,
    BootstrapLAD,
    ELUnitRoot,
    HybridADF,
    HybridLAD,
    SetarRBB,
)
from unitroot.simulate import (
    ARMA,
    GARCH,
    Autoregression,
    Laplace,
    Normal,
    Skewed,
    StableTailed,
    StudentT,
    VarianceBreak,
)

pytestmark = [ignore_notes, pytest.mark.slow]


@pytest.mark.parametrize("test", [HybridADF, HybridLAD, BootstrapADF])
@pytest.mark.parametrize(
    "steps", [Normal(), StudentT(), Skewed(), GARCH(), VarianceBreak(), ARMA(ar=0.5)], ids=repr
)
def test_walks_that_start_at_100(test, steps):
    assert_size(test(), Autoregression(200, steps=steps, level=100))


@pytest.mark.parametrize("test", [HybridADF, HybridLAD, BootstrapADF, BootstrapLAD])
def test_drifting_walks(test):
    assert_size(test(trend="ct"), Autoregression(200, drift=0.5))


@pytest.mark.parametrize(
    "estimator",
    [
        *(BootstrapADF(bootstrap=scheme) for scheme in ("sieve", "wild", "block")),
        BootstrapADF(statistic="mz-alpha", residuals="differences"),
        BootstrapLAD(),
        BootstrapLAD(bootstrap="centered", lags=2),
        BootstrapLAD(alternative="two-sided"),
        BootstrapLAD(alternative="explosive"),
        SetarRBB(),
        SetarRBB(regimes=3),
    ],
    ids=repr,
)
def test_each_resampling_scheme(estimator):
    assert_size(estimator, Autoregression(200, level=100))


@pytest.mark.parametrize("lags", [0, 1, 4])
@pytest.mark.parametrize(
    "steps",
    [
        *map(StableTailed, (0.5, 1, 1.5, 2)),
        GARCH(0.1, 0.4, 0.6, 0.1),
        GARCH(0.1, 0.4, 0.5, 0.1, Laplace()),
    ],
    ids=repr,
)
def test_empirical_likelihood(steps, lags):
    assert_size(ELUnitRoot(lags=lags), Autoregression(300, steps=steps), low=0.035, high=0.065)


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_profile_likelihood_allows_drift(trend):
    """Under a drift its random signs decide the verdict, so no two trials may share them."""
    estimator = ELUnitRoot(centering="profile", lags=0, trend=trend)
    assert_size(estimator, Autoregression(200, drift=0.5), 500, 0.04, 0.06, singly=True)


@pytest.mark.parametrize(
    "steps",
    ["normal", "Cauchy", "leverage", "skew and break", "rising volatility", "mostly unchanged"],
)
def test_adaptive_size(steps):
    assert_size(AdaptiveADF(), series(200, steps), low=0.035, high=0.065, high_at_1=0.017)


@pytest.mark.parametrize("drift", [0, 0.2])
def test_adaptive_size_with_either_trend(drift):
    assert_size(AdaptiveADF(trend="auto"), series(200, drift=drift), 1000, low=0.0, high=0.065)


@pytest.mark.parametrize("test", [HybridADF, HybridLAD])
def test_short_persistent_steps_with_chosen_lags(test):
    assert_size(test(), Autoregression(40, steps=ARMA(ar=0.8)), 3000, low=0.0, high_at_1=0.015)


def test_closed_gaps():
    def holed(rng):
        return np.where(rng.random(250) < 0.3, np.nan, series(250, drift=0.5)(rng))

    assert_size(BootstrapADF(trend="ct", missing="drop"), holed, 1000)


@pytest.mark.parametrize(
    ("estimator", "process"),
    [
        (BootstrapKPSS(), series(200, "variance break", -1)),
        (BootstrapKPSS(), series(200, phi=-0.1)),
    ],
    ids=lambda value: repr(value) if hasattr(value, "get_params") else "",
)
def test_stationarity_size(estimator, process):
    assert_size(estimator, process, 2000)


@pytest.mark.parametrize(
    "options",
    [{"statistic": name} for name in ("mz-t", "msb", "mpt")]
    + [{"lags": lags, "detrend": "ols"} for lags in ("t-sig", 8)],
    ids=str,
)
def test_the_textbook_options_after_a_variance_break(options):
    assert_size(BootstrapADF(**options), series(100, "variance break"), 1000)


@pytest.mark.parametrize(
    "estimator",
    [
        HybridADF(residuals="differences", trend="n"),
        HybridADF(bootstrap="autoregression", trend="ct"),
        HybridLAD(residuals="differences", trend="ct"),
        BootstrapLAD(residuals="differences", lags=1),
        SetarRBB(residuals="differences", lags=1),
    ],
    ids=repr,
)
def test_the_papers_other_bootstraps(estimator):
    assert_size(estimator, Autoregression(200, steps=ARMA(ar=0.5)))
