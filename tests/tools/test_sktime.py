import numpy as np
import pytest
from helpers import ignore_notes

pytest.importorskip("sktime")
from sktime.datasets import load_airline
from sktime.forecasting.compose import TransformedTargetForecaster
from sktime.forecasting.naive import NaiveForecaster
from sktime.utils.estimator_checks import check_estimator

from unitroot import HybridLAD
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
