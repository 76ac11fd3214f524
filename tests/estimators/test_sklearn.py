import pickle

import numpy as np
import pandas as pd
import pytest
import sklearn
from helpers import UNIVARIATE, ignore_notes, quick
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

from unitroot import (
    LADVAR,
    AdaptiveADF,
    AutoDifferencer,
    BootstrapHEGY,
    BootstrapKPSS,
    BreakADF,
    BubbleADF,
    EngleGranger,
    HybridADF,
    HybridLAD,
    LADRegressor,
    PanelADF,
    PanelLAD,
    SetarRBB,
)
from unitroot.simulate import ARMA, Autoregression, BandThreshold

pytestmark = ignore_notes
FORECASTERS = [*UNIVARIATE, PanelLAD, LADVAR]


def expected_failures(estimator):
    failures = {}
    if not isinstance(estimator, LADRegressor | PanelLAD | PanelADF | EngleGranger):
        failures["check_fit1d"] = "a 1-D array is one series"
    if isinstance(estimator, PanelADF):
        failures["check_estimators_nan_inf"] = "a unit may start late, and nine dates are enough"
    return failures


@parametrize_with_checks(
    [
        *(test() for test in (*FORECASTERS, AdaptiveADF, BootstrapKPSS, BubbleADF)),
        *(PanelADF(), EngleGranger(), LADRegressor(), AutoDifferencer()),
        # The checks' tables have ten rows.
        *(BreakADF(trim=0.25), BootstrapHEGY(period=2)),
    ],
    expected_failed_checks=expected_failures,
)
def test_estimator_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize("test", FORECASTERS)
def test_pickles_clones_pipelines_and_searches(walks, test):
    frame = pd.DataFrame(walks, columns=list("abc"))
    model = quick(test, lags=1).fit(frame)
    assert model.feature_names_in_.tolist() == list("abc")
    for copy in (pickle.loads(pickle.dumps(model)), clone(model).fit(frame)):
        np.testing.assert_array_equal(copy.predict(frame), model.predict(frame))
        if test is not LADVAR:
            np.testing.assert_array_equal(copy.test().pvalue, model.test().pvalue)
    with pytest.raises(ValueError, match="feature names should match"):
        model.predict(frame[list("bac")])
    pipeline = make_pipeline(StandardScaler(), test())
    grid = {f"{test.__name__.lower()}__lags": [0, 1]}
    search = GridSearchCV(pipeline, grid, cv=TimeSeriesSplit(2), error_score="raise").fit(frame)
    assert -1 < search.best_score_ < 0


def best(estimator, grid, y):
    return GridSearchCV(estimator, grid, cv=TimeSeriesSplit()).fit(y).best_params_


@pytest.mark.parametrize("test", [HybridADF, HybridLAD])
def test_grid_search_finds_the_lag_order(rng, test):
    process = Autoregression(600, steps=ARMA(ar=[0.5, -0.4]))
    chosen = [best(test(), {"lags": range(6)}, process(rng))["lags"] for _ in range(20)]
    assert min(chosen) == np.bincount(chosen).argmax() == 2


def test_grid_search_prefers_the_band_on_band_data(rng):
    process = BandThreshold(1000, phi=-0.5)
    chosen = [best(SetarRBB(lags=0), {"regimes": [2, 3]}, process(rng)) for _ in range(10)]
    assert chosen == [{"regimes": 3}] * 10


def test_scores_with_metadata_routing(walks):
    pipeline = make_pipeline(StandardScaler(), HybridADF(lags=0)).fit(walks[:100])
    plain = pipeline.score(walks[100:])
    with sklearn.config_context(enable_metadata_routing=True):
        assert pipeline.score(walks[100:]) == plain
        pipeline[-1].set_score_request(sample_weight=True)
        first = pipeline.score(walks[100:], sample_weight=np.arange(20) < 5)
    assert first == pytest.approx(pipeline.score(walks[100:105]))


@pytest.mark.parametrize(
    "test", [AdaptiveADF, BootstrapKPSS, BreakADF, BubbleADF, BootstrapHEGY, PanelADF]
)
def test_a_test_without_a_forecast_has_no_predict(test):
    assert not hasattr(test(), "predict")


@pytest.mark.parametrize("test", FORECASTERS)
def test_a_shuffle_that_begins_like_a_window(rng, walks, test):
    model, order = quick(test, lags=1).fit(walks), np.r_[:4, 4 + rng.permutation(len(walks) - 4)]
    np.testing.assert_allclose(model.predict(walks[order]), model.predict(walks)[order])
