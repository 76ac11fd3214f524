import numpy as np
import oracles
import pandas as pd
import pytest
from helpers import ignore_notes, quick
from registry import FORECASTERS, select

from unitroot import BootstrapADF, BootstrapLAD, HybridADF, HybridLAD, SetarRBB

pytestmark = ignore_notes


@pytest.mark.parametrize("test", [HybridADF, HybridLAD, BootstrapADF, BootstrapLAD])
@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_attributes_give_the_forecasts_in_the_users_units(walk, test, trend):
    y = 40 + 7 * walk + 3 * np.arange(len(walk))
    model = test(trend=trend, lags=2).fit(y)
    X, d = oracles.design(y, 2, "ct")
    fitted = X @ [*model.coef_, model.intercept_, model.trend_coef_]
    np.testing.assert_allclose(model.predict(y)[3:], y[2:-1] + fitted)
    np.testing.assert_allclose(model.residuals_, d - fitted, atol=1e-9)


@pytest.mark.parametrize("test", FORECASTERS)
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


@pytest.mark.parametrize("test", FORECASTERS)
def test_a_forecast_never_sees_its_own_row(walks, test):
    model, changed = test(lags=1).fit(walks[:100]), walks[100:].copy()
    changed[10:] += 50
    np.testing.assert_allclose(model.predict(changed)[:11], model.predict(walks[100:])[:11])


@pytest.mark.parametrize("test", FORECASTERS)
def test_missing_ends_stay_missing_and_gaps_are_errors(walks, test):
    walks[:7, 1] = np.nan
    model = test(lags=1).fit(walks[:100])
    assert np.isnan(model.predict(walks)[:7, 1]).all()
    assert np.isfinite(model.predict(walks)[7:]).all()
    assert np.isfinite(model.score(walks))
    walks[100, 2] = np.nan
    with pytest.raises(ValueError, match=r"Series 2 has a gap.*row 0"):
        model.predict(walks[100:])


@pytest.mark.parametrize("test", FORECASTERS)
def test_a_shuffle_that_begins_like_a_window(rng, walks, test):
    model, order = quick(test, lags=1).fit(walks), np.r_[:4, 4 + rng.permutation(len(walks) - 4)]
    np.testing.assert_allclose(model.predict(walks[order]), model.predict(walks)[order])


@pytest.mark.parametrize("test", select(kind="series", forecasts=True))
def test_forecasts_come_back_in_the_callers_order(walk, test):
    series = pd.Series(walk, pd.date_range("2020-01-01", periods=len(walk)))
    model = test().fit(series[::-1])
    np.testing.assert_array_equal(model.predict(series[::-1]), model.predict(series)[::-1])
