"""Each test's size by simulation, at the 5% and 1% levels, and n = 200 unless stated."""

import numpy as np
import pytest
from helpers import ignore_notes
from sizes import assert_size, margin

from studies.zheng_wu_li_li import coverage
from unitroot import (
    BootstrapADF,
    BootstrapLAD,
    ELUnitRoot,
    HybridADF,
    HybridLAD,
    PanelLAD,
    SetarRBB,
)
from unitroot.simulate import (
    ARMA,
    GARCH,
    Autoregression,
    BandThreshold,
    Cauchy,
    CommonFactor,
    Laplace,
    Normal,
    Panel,
    Skewed,
    StableTailed,
    StudentT,
    VarianceBreak,
    VectorGARCH,
    rejection_rate,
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


@pytest.mark.parametrize("level", [0, 100])
@pytest.mark.parametrize(
    "estimator",
    [
        *(BootstrapADF(bootstrap=scheme) for scheme in ("sieve", "wild", "sieve-wild", "block")),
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
def test_each_resampling_scheme(estimator, level):
    assert_size(estimator, Autoregression(200, level=level))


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
    estimator = ELUnitRoot(centering="profile", lags=0, trend=trend)
    assert_size(estimator, Autoregression(200, drift=0.5), 500)


@pytest.mark.parametrize("steps", [CommonFactor(), VectorGARCH()], ids=repr)
@pytest.mark.parametrize(("units", "trials"), [(2, 600), (5, 400), (20, 200), (50, 100)])
def test_panels(rng, steps, units, trials):
    estimator, process = (
        PanelLAD(lags=0, n_resamples=39, random_state=rng),
        Panel(100, units, steps=steps, level=100),
    )
    rejections = [
        [r.reject for r in estimator.test_all(process(rng)).values()] for _ in range(trials)
    ]
    pooled, sum_squares, wald, group_mean = np.mean(rejections, axis=0)
    assert max(pooled, sum_squares, wald, group_mean) <= 0.07 + margin(trials)
    assert min(pooled, group_mean) >= 0.03 - margin(trials)


@pytest.mark.parametrize("noise", ["skewed", "garch"])
def test_var_intervals_cover(rng, noise):
    hits = [list(coverage(rng, 100, noise, "rademacher", "symmetric").values()) for _ in range(500)]
    assert np.mean(hits, axis=0).min() >= 0.93 - margin(500)


@pytest.mark.parametrize(("phi", "steps"), [(0, Normal()), (-0.05, Cauchy()), (-0.5, StudentT())])
def test_likelihood_intervals_cover(rng, phi, steps):
    series = np.column_stack(
        [Autoregression(300, phi=phi, steps=steps, level=100)(rng) for _ in range(300)]
    )
    low, high = ELUnitRoot(lags=0).fit(series).conf_int().T
    assert np.mean((low <= 1 + phi) & (1 + phi <= high)) >= 0.93 - margin(300)


@pytest.mark.parametrize(
    ("estimator", "process", "power"),
    [
        (
            ELUnitRoot(lags=0),
            Autoregression(300, phi=-0.05, steps=StableTailed(1.5), level=100),
            0.9,
        ),
        (HybridLAD(n_resamples=99), Autoregression(200, phi=-0.05, steps=Cauchy()), 0.9),
        (HybridADF(n_resamples=99), Autoregression(200, phi=-1), 0.95),
        (BootstrapADF(n_resamples=99), Autoregression(200, phi=-0.1), 0.85),
        (SetarRBB(regimes=3, n_resamples=99), BandThreshold(250, phi=-0.2, level=100), 0.7),
        (PanelLAD(n_resamples=99), Panel(100, 5, phi=-0.1, steps=CommonFactor()), 0.7),
    ],
    ids=lambda value: type(value).__name__,
)
def test_power(estimator, process, power):
    assert rejection_rate(estimator, process, 300, random_state=0).rate >= power
