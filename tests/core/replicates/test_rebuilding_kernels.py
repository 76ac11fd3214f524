"""The tests that rebuild the series, against plain versions on the same rebuilt series."""

import numpy as np
import oracles
import pytest
from helpers import ignore_notes, quick

from unitroot import BootstrapADF, BootstrapLAD, HybridADF, SetarRBB
from unitroot._core.replicates.null_model import SeriesRebuilder
from unitroot._engine.driver import draw_key
from unitroot.simulate import ARMA, Autoregression

pytestmark = ignore_notes


def null_model_of(estimator):
    fit = estimator._fits[0]
    return estimator._null_model(fit.model if isinstance(estimator, BootstrapADF) else fit)


def rebuilt(estimator, count):
    kernel = SeriesRebuilder(null_model_of(estimator))
    return [kernel.rebuilt_series(draw_key(0), b) for b in range(count)]


@pytest.mark.parametrize("rule", ["maic", "aic", "bic"])
@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_lag_rules(rng, rule, trend):
    chosen = set()
    for ma in np.linspace(-0.9, 0.9, 25):
        y = Autoregression(100, phi=-0.05, steps=ARMA(ma=ma))(rng)
        lags = HybridADF(trend=trend, lags=rule).fit(y).lags_
        assert lags == oracles.choose_lags(y, trend, rule, 12)
        chosen.add(lags)
    assert len(chosen) > 3


def adf_statistic(y, trend, method, statistic, lags):
    lags = oracles.choose_lags(y, trend, lags, 6) if isinstance(lags, str) else lags
    z, n = oracles.detrend(y, trend, method), len(y)
    X, d = oracles.design(z, lags, trend if method == "ols" else "n")
    coef = oracles.ols(X, d)
    rss, factor = np.sum((d - X @ coef) ** 2), abs(1 - coef[1 : lags + 1].sum())
    if statistic == "t":
        return coef[0] / np.sqrt(rss / (len(d) - len(coef)) * np.linalg.inv(X.T @ X)[0, 0])
    if statistic == "coefficient":
        return n * coef[0] / factor
    return ((z[-1] ** 2 - z[0] ** 2) / n - rss / len(d) / factor**2) / (
        2 * np.sum(z[:-1] ** 2) / n**2
    )


@pytest.mark.parametrize("statistic", ["t", "coefficient", "mz-alpha"])
@pytest.mark.parametrize("scheme", ["sieve", "wild", "sieve-wild", "dependent-wild", "block"])
@pytest.mark.parametrize(
    ("trend", "method", "lags"),
    [
        ("n", "ols", 0),
        ("c", "gls", "maic"),
        ("n", "gls", "bic"),
        ("c", "cgls", 2),
        ("ct", "gls", "maic"),
        ("ct", "gls", 3),
        ("ct", "ols", "aic"),
    ],
)
def test_bootstrap_adf(rng, scheme, statistic, trend, method, lags):
    y = Autoregression(120, steps=ARMA(ma=-0.5))(rng)
    settings = {"trend": trend, "detrend": method, "statistic": statistic, "lags": lags}
    estimator = quick(BootstrapADF, bootstrap=scheme, max_lags=6, **settings)
    result = estimator.test(y)
    expected = [
        adf_statistic(s, trend, method, statistic, lags) for s in [y, *rebuilt(estimator, 8)]
    ]
    np.testing.assert_allclose(
        [result.statistic, *result.null_distribution[:8]], expected, rtol=1e-7
    )


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("row", [1, 4, 60, 115, 119])
def test_a_digest_keeps_a_jump_wherever_it_lies(rng, trend, row):
    y = Autoregression(120, steps=ARMA(ma=-0.5))(rng) + 300 * (np.arange(120) >= row)
    estimator = quick(BootstrapADF, trend=trend, lags="aic", max_lags=6)
    found = estimator.test(y).null_distribution[:20]
    expected = [adf_statistic(s, trend, "gls", "t", "aic") for s in rebuilt(estimator, 20)]
    np.testing.assert_allclose(found, expected, rtol=1e-7)


@pytest.mark.parametrize("scheme", ["symmetric", "centered"])
@pytest.mark.parametrize(("trend", "lags"), [("n", 0), ("c", 2), ("ct", 1)])
@pytest.mark.parametrize("residuals", ["regression", "differences"])
def test_bootstrap_lad(walk, scheme, trend, lags, residuals):
    estimator = quick(BootstrapLAD, bootstrap=scheme, trend=trend, lags=lags, residuals=residuals)
    result = estimator.test(walk)
    coefs = [oracles.lad(*oracles.design(y, lags, trend)) for y in [walk, *rebuilt(estimator, 8)]]
    expected = [len(walk) * c[0] / abs(1 - c[1 : lags + 1].sum()) for c in coefs]
    found = [result.statistic, *result.null_distribution[:8]]
    np.testing.assert_allclose(found, expected, rtol=1e-7, atol=1e-9)


@pytest.mark.parametrize("regimes", [2, 3])
@pytest.mark.parametrize("trend", ["n", "c"])
@pytest.mark.parametrize("residuals", ["regression", "differences"])
def test_setar_replicates(walk, regimes, trend, residuals):
    settings = {"regimes": regimes, "trend": trend, "threshold_range": (-np.inf, np.inf)}
    estimator = quick(SetarRBB, lags=1, block_length=4, residuals=residuals, **settings)
    result, series = estimator.test(walk[:63]), rebuilt(estimator, 4)
    assert len(series[0]) == 61
    expected = [
        max(oracles.threshold_statistics(oracles.detrend(y, trend, "ols"), 1, regimes, 10).values())
        for y in series
    ]
    np.testing.assert_allclose(result.null_distribution[:4], expected, rtol=1e-8)


def test_setar_replicates_keep_the_range_or_take_the_nearest_split(walk):
    middle = np.median(walk)
    estimator = quick(SetarRBB, trend="n", lags=0, threshold_range=(middle - 1, middle + 1))
    result, scale, outside = estimator.test(walk), estimator._fits[0].model.scaling.scale, 0
    for y, found in zip(rebuilt(estimator, 30), result.null_distribution, strict=False):
        levels, distances = np.unique(scale * y[:-1]), {}
        for (cut, _), statistic in oracles.threshold_statistics(scale * y, 0, 2, 10).items():
            above = levels[levels > cut][0]
            if above - cut > 1e-9:
                distances[statistic] = max(cut - middle - 1, middle - 1 - above, 0)
        nearest = min(distances.values())
        outside += nearest > 0
        assert found == pytest.approx(max(s for s, gap in distances.items() if gap == nearest))
    assert 0 < outside < 30


@pytest.mark.parametrize(("trend", "lags"), [("n", 0), ("c", 2)])
def test_difference_based_lad_replicates_draw_on_the_fit_without_the_level(rng, trend, lags):
    y = Autoregression(101, phi=-0.5)(rng)
    estimator = quick(BootstrapLAD, trend=trend, lags=lags, residuals="differences").fit(y)
    X, d = oracles.design(y, lags, trend)
    coef = oracles.lad(X[:, 1:], d) if lags else np.zeros(0)
    (series,) = rebuilt(estimator, 1)
    Z, steps = oracles.design(series * estimator._fits[0].model.scaling.scale, lags)
    drawn, pool = np.abs(steps - Z[:, 1:] @ coef[:lags]), np.abs(d - X[:, 1:] @ coef)
    assert np.abs(drawn[:, None] - pool).min(axis=1).max() < 1e-8


def test_difference_based_blocks_are_those_of_the_differences(rng):
    y = Autoregression(101, phi=-0.5)(rng)
    estimator = quick(SetarRBB, lags=0, block_length=4, residuals="differences").fit(y)
    blocks = np.lib.stride_tricks.sliding_window_view(np.diff(y), 4)
    (series,) = rebuilt(estimator, 1)
    drawn = np.diff(series).reshape(-1, 1, 4) * estimator._fits[0].model.scaling.scale
    assert np.abs(drawn - (blocks - blocks.mean())).max(axis=2).min(axis=1).max() < 1e-8
