import numpy as np
import oracles
import pandas as pd
import pytest
from helpers import UNIVARIATE, ignore_notes, quick
from sklearn.exceptions import NotFittedError

from unitroot import LADVAR, BootstrapADF, HybridADF, HybridLAD, PanelLAD, SetarRBB

pytestmark = ignore_notes
each_forecaster = pytest.mark.parametrize("test", [*UNIVARIATE, PanelLAD, LADVAR])


@pytest.mark.parametrize("test", [HybridADF, HybridLAD, BootstrapADF])
@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_attributes_give_the_forecasts_in_the_users_units(walk, test, trend):
    y = 40 + 7 * walk + 3 * np.arange(len(walk))
    model = test(trend=trend, lags=2).fit(y)
    X, d = oracles.design(y, 2, "ct")
    fitted = X @ [*model.coef_, model.intercept_, model.trend_coef_]
    np.testing.assert_allclose(model.predict(y)[3:], y[2:-1] + fitted)
    np.testing.assert_allclose(model.residuals_, d - fitted, atol=1e-9)


@each_forecaster
def test_new_rows_continue_the_training_data(walks, test):
    model = test(lags=2).fit(walks[:100])
    whole = model.predict(walks)
    np.testing.assert_array_equal(whole[0], walks[0])
    np.testing.assert_allclose(model.predict(walks[100:]), whole[100:])
    np.testing.assert_allclose(model.predict(walks[100:101]), whole[100:101])
    power = 2 if test in (HybridADF, BootstrapADF, SetarRBB) else 1
    losses = np.abs(walks - whole) ** power
    assert model.score(walks[100:]) == pytest.approx(-losses[100:].mean())
    assert model.score(walks) == pytest.approx(-losses[1:].mean())


@each_forecaster
def test_a_forecast_never_sees_its_own_row(walks, test):
    model, changed = test(lags=1).fit(walks[:100]), walks[100:].copy()
    changed[10:] += 50
    np.testing.assert_allclose(model.predict(changed)[:11], model.predict(walks[100:])[:11])


@each_forecaster
def test_missing_ends_stay_missing_and_gaps_are_errors(walks, test):
    walks[:7, 1] = np.nan
    model = test(lags=1).fit(walks[:100])
    assert np.isnan(model.predict(walks)[:7, 1]).all()
    assert np.isfinite(model.predict(walks)[7:]).all()
    assert np.isfinite(model.score(walks))
    walks[100, 2] = np.nan
    with pytest.raises(ValueError, match=r"Series 2 has a gap.*row 0"):
        model.predict(walks[100:])


def test_forecasts_come_back_in_the_callers_order(walk):
    series = pd.Series(walk, pd.date_range("2020-01-01", periods=len(walk)))
    model = HybridADF().fit(series[::-1])
    np.testing.assert_array_equal(model.predict(series[::-1]), model.predict(series)[::-1])


def test_stale_fits_are_not_used(walk):
    model = quick(HybridADF).fit(walk)
    assert model.set_params(n_resamples=39).test().null_distribution.shape == (39,)
    with pytest.raises(ValueError, match="changed since fit"):
        model.set_params(trend="ct").test()
    with pytest.raises(ValueError, match="constant"):
        model.fit(np.ones(20))
    with pytest.raises(NotFittedError):
        model.test()
