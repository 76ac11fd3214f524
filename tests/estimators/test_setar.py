import numpy as np
import oracles
import pytest
from helpers import best, combinations, ignore_notes, quick

from unitroot import SetarRBB
from unitroot.simulate import BandThreshold

pytestmark = ignore_notes


def test_every_combination_runs_or_is_refused(walk):
    for options in combinations(
        regimes=[2, 3],
        block_length=[None, 1, 74],
        min_regime_size=[None, 1, 70],
        threshold_range=["fixed", "quantile", (-np.inf, np.inf)],
    ):
        estimator = quick(SetarRBB, n_resamples=39, **options)
        if options["trend"] == "ct":
            with pytest.raises(ValueError, match="trend must be one of 'c', 'n'"):
                estimator.test(walk)
        else:
            assert np.isfinite(estimator.test(walk).null_distribution).all()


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


def test_grid_search_prefers_the_band_on_band_data(rng):
    process = BandThreshold(1000, phi=-0.5)
    chosen = [best(SetarRBB(lags=0), {"regimes": [2, 3]}, process(rng)) for _ in range(10)]
    assert chosen == [{"regimes": 3}] * 10
