import warnings

import numpy as np
import pandas as pd
import pytest
from helpers import ignore_notes

from unitroot.datasets import load_macro

pytest.importorskip("sktime")
from sktime.datasets import load_airline
from sktime.forecasting.compose import TransformedTargetForecaster
from sktime.forecasting.naive import NaiveForecaster
from sktime.utils.estimator_checks import check_estimator

from unitroot import HybridLAD, UnitRootWarning
from unitroot.sktime import DifferenceTransformer, UnitRootFitter

pytestmark = ignore_notes


@pytest.mark.slow
@pytest.mark.parametrize("estimator", [UnitRootFitter, DifferenceTransformer])
def test_sktimes_own_checks(estimator):
    assert set(check_estimator(estimator, verbose=False).values()) == {"PASSED"}


def test_the_fitter_gives_the_tests_own_result():
    y, test = load_airline(), HybridLAD(period=12, random_state=0)
    assert UnitRootFitter(test).fit(y).get_fitted_params()["pvalue"] == test.test(y).pvalue


@pytest.mark.parametrize("dated", [True, False])
def test_forecasts_are_summed_from_the_latest_level(dated):
    y = np.log(load_airline())
    y = y if dated else y.reset_index(drop=True)
    forecaster = TransformedTargetForecaster([DifferenceTransformer(), NaiveForecaster()]).fit(
        y[:120]
    )
    lag = 12 * dated
    for end in (120, 126):
        forecaster.update(y[118:end], update_params=False)
        seasonal = y - y.shift(lag) if dated else y
        expected = seasonal.iloc[end - 1] + seasonal.diff().iloc[end - 1] * np.arange(1, 4)
        expected += y.to_numpy()[end - lag : end - lag + 3] * dated
        np.testing.assert_allclose(forecaster.predict(fh=[1, 2, 3]), expected)


def drifting(y, **options):
    return TransformedTargetForecaster(
        [DifferenceTransformer(**options), NaiveForecaster("mean")]
    ).fit(y)


def test_no_forecaster_is_fitted_to_filled_rows(rng):
    values = 2.0 * np.arange(36) + 60 * (np.arange(36) % 12 == 11) + 0.1 * rng.normal(size=36)
    y = pd.Series(values, pd.period_range("2020-01", periods=36, freq="M"))
    np.testing.assert_allclose(drifting(y).predict(fh=[1, 2, 3]), [72, 74, 76], atol=1)


def test_features_keep_their_rows(walks):
    X, y = pd.DataFrame(walks[:, :2]), pd.Series(walks[:, 2])
    with pytest.warns(UnitRootWarning, match="drop_first"):
        assert len(DifferenceTransformer().fit_transform(X, y)) == 120
    assert len(DifferenceTransformer(drop_first=False).fit_transform(X)) == 120
    assert len(DifferenceTransformer(drop_first=True).fit_transform(X, y)) == 119


def test_a_horizon_with_holes_is_refused(walk):
    with pytest.raises(ValueError, match="no holes"):
        drifting(pd.Series(walk, pd.date_range("2020", periods=len(walk)))).predict(fh=[1, 7, 14])


@pytest.mark.parametrize("method", ["predict_interval", "predict_quantiles"])
def test_summed_bounds_are_warned_of(walk, method):
    with pytest.warns(UnitRootWarning, match="fit the model to the levels"):
        getattr(drifting(pd.Series(walk)), method)(fh=[1, 2])


@pytest.mark.parametrize("coverage", [0.1, 0.8])
def test_so_are_narrow_ones_but_no_point_forecasts(coverage):
    prices = pd.Series(load_macro()["cpi"])
    with warnings.catch_warnings():
        warnings.simplefilter("error", UnitRootWarning)
        forecaster = drifting(prices[:-1])
        pd.testing.assert_series_equal(forecaster.predict(fh=[1, 2]), forecaster.predict(fh=[1, 2]))
        forecaster.update(prices[-1:]).predict(fh=range(1, 26))
    with pytest.warns(UnitRootWarning, match="one above the other"):
        forecaster.predict_interval(fh=range(1, 26), coverage=coverage)


@pytest.mark.filterwarnings("ignore:empty y")
@pytest.mark.parametrize("strategy", ["mean", "last"])
def test_in_sample_predictions_may_ask_for_the_rows_left_out(strategy):
    y = load_airline()
    forecaster = (DifferenceTransformer() * NaiveForecaster(strategy)).fit(y)
    kept = DifferenceTransformer().fit_transform(y).index
    # The first row that is kept has no difference before it to be forecast from.
    whole, later = forecaster.predict(y.index), forecaster.predict(kept[1:])
    np.testing.assert_allclose(whole[later.index[1:]], later[1:])


def test_update_moves_the_differencer_on_and_warns_of_a_hole(walk):
    y = pd.Series(walk, pd.period_range("2000", periods=len(walk), freq="M"))
    transformer = DifferenceTransformer().fit(y[:100]).update(y[100:105])
    np.testing.assert_allclose(transformer.differencer_.transform(y[105:]), y.diff()[105:])
    with pytest.warns(UnitRootWarning, match="No row is known"):
        transformer.update(y[106:])
