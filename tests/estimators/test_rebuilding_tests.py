"""SetarRBB, BootstrapADF and BootstrapLAD, as users see them."""

import numpy as np
import oracles
import pytest
from arch.unitroot import ADF, DFGLS
from helpers import ignore_notes, quick
from sklearn.model_selection import ParameterGrid

from unitroot import BootstrapADF, BootstrapLAD, SetarRBB
from unitroot.simulate import Autoregression, BandThreshold

pytestmark = ignore_notes


@pytest.mark.parametrize("lags", [0, 1, 5])
@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_t_statistics_equal_archs(walk, trend, lags):
    def ours(detrend):
        return quick(BootstrapADF, trend=trend, lags=lags, detrend=detrend).test(walk).statistic

    assert ours("ols") == pytest.approx(ADF(walk, lags=lags, trend=trend).stat, rel=1e-9)
    if trend != "n":
        assert ours("gls") == pytest.approx(DFGLS(walk, lags=lags, trend=trend).stat, rel=1e-9)


SHARED = {"trend": ["n", "c", "ct"], "lags": [0, 3, "bic"]}
GRIDS = {
    BootstrapADF: {
        "bootstrap": ["sieve", "wild", "sieve-wild", "block"],
        "statistic": ["t", "coefficient", "mz-alpha"],
        "detrend": ["gls", "ols", "cgls"],
        "residuals": ["regression", "differences"],
        "block_length": [None, 1, 7],
    },
    BootstrapLAD: {
        "bootstrap": ["symmetric", "centered"],
        "alternative": ["stationary", "explosive", "two-sided"],
    },
    SetarRBB: {
        "regimes": [2, 3],
        "block_length": [None, 1, 74],
        "min_regime_size": [None, 1, 70],
        "threshold_range": ["fixed", "quantile", (-np.inf, np.inf)],
    },
}


@pytest.mark.parametrize("test", GRIDS)
def test_every_combination_runs_or_is_refused(walk, test):
    for options in ParameterGrid(SHARED | GRIDS[test]):
        estimator = quick(test, n_resamples=39, **options)
        if test is SetarRBB and options["trend"] == "ct":
            refusal = "trend must be 'c' or 'n'"
        elif test is BootstrapADF and options["block_length"] and options["bootstrap"] != "block":
            refusal = "block_length=. has no use"
        else:
            assert np.isfinite(estimator.test(walk).null_distribution).all()
            continue
        with pytest.raises(ValueError, match=refusal):
            estimator.test(walk)


def test_the_alternatives_of_bootstrap_lad(rng):
    bubble = Autoregression(200, phi=0.04)(rng)
    pvalues = [
        quick(BootstrapLAD, lags=0, alternative=side).test(bubble).pvalue
        for side in ("stationary", "explosive", "two-sided")
    ]
    assert pvalues == [1, 0.01, 0.02]


@pytest.mark.parametrize("regimes", [2, 3])
def test_the_threshold_model_is_its_documented_equation(rng, regimes):
    y = (10 * BandThreshold(400, phi=-0.3, level=50)(rng)).round()
    model = SetarRBB(regimes=regimes, lags=1).fit(y)
    X, d = oracles.design(y, 1, "c")
    below, above = X[:, 0] <= model.thresholds_[0], X[:, 0] > model.thresholds_[-1]
    x = X[:, 0] - y.mean()
    Z = np.column_stack([x * below, x * above, X[:, 1:]])
    coef = oracles.ols(Z, d)
    np.testing.assert_allclose([*model.coef_, model.intercept_], coef)
    np.testing.assert_allclose(model.regime_coef_[[0, -1]], coef[:2])
    np.testing.assert_allclose(model.regime_shares_[[0, -1]], [below.mean(), above.mean()])
    np.testing.assert_allclose(model.predict(y)[2:], y[1:-1] + Z @ coef)
    assert model.center_ == pytest.approx(y.mean())
    assert model.wald_profile_.max() == model.set_params(n_resamples=39).test().statistic
    best = model.wald_profile_.reshape(len(model.threshold_grid_), -1).argmax(axis=0)
    np.testing.assert_array_equal(model.threshold_grid_[best], model.thresholds_)


def test_threshold_ranges(rng):
    y = BandThreshold(400, level=50)(rng)
    grid = SetarRBB(threshold_range=(49, 52)).fit(y).threshold_grid_
    assert 49 <= grid.min() < 49.2 and 51.8 < grid.max() <= 52
    grid = SetarRBB(threshold_range="quantile", lags=0).fit(y).threshold_grid_
    assert [(y[:-1] <= grid[0]).sum(), (y[:-1] > grid[-1]).sum()] == [40, 40]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"threshold_range": (1e3, 2e3)}, "Widen the range"),
        ({"threshold_range": (2, 1)}, "threshold_range must"),
        ({"threshold_range": (np.nan, 1)}, "threshold_range must"),
        ({"min_regime_size": 100, "lags": 0}, "at most 74"),
        ({"block_length": 149}, "at most 74"),
        ({"regimes": 4}, "regimes must"),
    ],
)
def test_impossible_threshold_settings(walk, options, message):
    with pytest.raises(ValueError, match=message):
        quick(SetarRBB, **options).test(walk)
