import numpy as np
import pandas as pd
import pytest
import sklearn
from helpers import ignore_notes
from registry import FORECASTERS, REGISTRY, build, select
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

from unitroot import LADVAR, Johansen, PanelADF

pytestmark = ignore_notes


def expected_failures(estimator):
    failures = {}
    if type(estimator) in (*select(kind="series"), LADVAR):
        failures["check_fit1d"] = "a 1-D array is one series"
    if isinstance(estimator, PanelADF):
        failures["check_estimators_nan_inf"] = "a unit may start late, and nine dates are enough"
    if isinstance(estimator, Johansen) and sklearn.__version__.startswith("1.6."):
        failures["check_n_features_in_after_fitting"] = "ten dates are too few for four series"
    return failures


@parametrize_with_checks(
    # The checks' tables have ten rows, and none is long.
    [
        estimator(**entry.needs | entry.needs_if_short)
        for estimator, entry in REGISTRY.items()
        if entry.kind != "panel of groups"
    ],
    expected_failed_checks=expected_failures,
)
def test_estimator_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize("test", FORECASTERS)
def test_feature_names_pipelines_and_searches(walks, test):
    frame = pd.DataFrame(walks, columns=list("abc"))
    model = build(test, lags=1).fit(frame)
    with pytest.raises(ValueError, match="feature names should match"):
        model.predict(frame[list("bac")])
    pipeline = make_pipeline(StandardScaler(), test())
    grid = {f"{test.__name__.lower()}__lags": [0, 1]}
    search = GridSearchCV(pipeline, grid, cv=TimeSeriesSplit(2), error_score="raise").fit(frame)
    assert -1 < search.best_score_ < 0


@pytest.mark.parametrize("test", FORECASTERS)
def test_scores_with_metadata_routing(walks, test):
    pipeline = make_pipeline(StandardScaler(), test(lags=0)).fit(walks[:100])
    plain = pipeline.score(walks[100:])
    with sklearn.config_context(enable_metadata_routing=True):
        assert pipeline.score(walks[100:]) == plain
        pipeline[-1].set_score_request(sample_weight=True)
        first = pipeline.score(walks[100:], sample_weight=np.arange(20) < 5)
    assert first == pytest.approx(pipeline.score(walks[100:105]))
