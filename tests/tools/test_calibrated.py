import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from helpers import ignore_notes, quick
from scipy.signal import lfilter
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from studies import harness, pipelines
from studies.processes import as_long_table
from unitroot import (
    BootstrapKPSS,
    CalibratedTest,
    HybridADF,
    Johansen,
    PanelLAD,
    UnitRootWarning,
    result_of,
)
from unitroot._budget import clock
from unitroot._data.arranging.series import Series
from unitroot._engine.driver import draw_key
from unitroot._models.null.twins import Twins

pytestmark = ignore_notes


def search():
    return GridSearchCV(quick(HybridADF), {"lags": [0, 2]}, cv=TimeSeriesSplit(2))


def calibrated(model, **settings):
    return CalibratedTest(model, **{"n_resamples": 19, "random_state": 0} | settings)


def test_twins_keep_the_start_the_season_the_drift_and_the_dynamics_but_no_pull(rng):
    n = 2000
    shape = 0.5 * np.arange(n) + 20 * (np.arange(n) % 4 == 1)
    y = 7 + shape + lfilter([1], [1, -0.6], rng.normal(size=n)).cumsum()
    twin = Twins.of(Series(None, y, 0), np.arange(n), None).draw(draw_key(0), 0)
    steps = np.diff(twin - shape)
    assert twin[0] == pytest.approx(y[0])
    assert abs(steps.mean()) < 0.25
    assert np.corrcoef(steps[1:], steps[:-1])[0, 1] == pytest.approx(0.6, abs=0.06)
    noise = Twins.of(Series(None, rng.normal(size=n), 0), np.arange(n), None).draw(draw_key(0), 0)
    assert noise.std() > 3


def test_the_pvalue_is_the_share_of_twins_and_the_other_is_the_searchs_own(walk):
    model = calibrated(search())
    result, own = model.test(walk), result_of(search().fit(walk))
    assert result.uncalibrated_pvalue == result.statistic == own.pvalue
    assert result.pvalue == (1 + (result.null_distribution <= own.pvalue).sum()) / 20
    assert "does not pay" not in str(result) and "Uncalibrated p" in str(result)
    assert model.estimator_.best_params_["lags"] == result.lags
    for other in (pickle.loads(pickle.dumps(model)).test(), result_of(model)):
        assert other.to_dict() == result.to_dict() == pickle.loads(pickle.dumps(result)).to_dict()
    assert calibrated(search(), n_jobs=2).test(walk).to_dict() == result.to_dict()


def test_it_stops_early_where_it_can(walk, rng):
    model = calibrated(quick(HybridADF, lags=0), n_resamples="auto")
    assert model.test(walk + np.arange(150)).n_resamples == 24
    result = model.test(rng.normal(size=100))
    assert (result.n_resamples, result.pvalue, result.mean_reverting) == (199, 0.005, True)


def test_a_filter_that_makes_any_walk_stationary_is_paid_for(rng):
    X = rng.normal(size=(150, 200)).cumsum(axis=0)
    results = calibrated(pipelines.filtered(rng)).test(X)
    assert (results.uncalibrated_pvalue <= 0.05).mean() > 0.2
    assert results.reject.mean() <= 0.1


def test_twins_come_in_the_callers_container(walks):
    frame = pd.DataFrame(walks, pd.date_range("2001", periods=120, freq="MS"), list("abc"))
    kept, pvalues = frame.copy(), []
    for X, centre in (
        (frame, lambda X: X - X.rolling(9, min_periods=1).mean()),
        (frame[::-1], lambda X: (X := X.sort_index()) - X.rolling(9, min_periods=1).mean()),
        (
            pl.from_pandas(frame),
            lambda X: X.select(pl.all() - pl.all().rolling_mean(9, min_samples=1)),
        ),
    ):
        results = calibrated(make_pipeline(FunctionTransformer(centre), quick(HybridADF))).test(X)
        assert results.names == tuple("abc")
        pvalues.append(results.pvalue.tolist())
    assert pvalues[0] == pvalues[1] == pvalues[2]
    pd.testing.assert_frame_equal(frame, kept)


def test_a_panel_gets_one_result_wide_or_long(walks):
    wide = calibrated(make_pipeline(StandardScaler(), quick(PanelLAD))).test(walks)
    long = calibrated(quick(PanelLAD)).test(as_long_table(walks[None]))
    assert wide.pvalue == long.pvalue
    assert len(wide.units["unit"]) == 3


def test_logs_belong_before_it(rng):
    prices = pd.DataFrame({"price": np.exp(0.2 * rng.normal(size=150).cumsum())})
    inside = calibrated(make_pipeline(FunctionTransformer(np.log), quick(HybridADF)))
    with pytest.raises(ValueError, match="take any logs before CalibratedTest"):
        inside.test(prices)
    before = make_pipeline(FunctionTransformer(np.log), calibrated(search())).fit(prices)
    assert result_of(before)["price"].n_resamples == 19


@pytest.mark.parametrize("estimator", [BootstrapKPSS(), Johansen(), StandardScaler()], ids=repr)
def test_other_null_hypotheses_are_refused(walks, estimator):
    with pytest.raises(ValueError, match="whose null is a unit root"):
        CalibratedTest(estimator).test(walks)


def test_too_few_twins_for_the_level_are_warned_of(walk):
    with pytest.warns(UnitRootWarning, match="Use at least 99"):
        assert "never reject" in calibrated(quick(HybridADF)).test(walk, alpha=0.01).notes[-1]


def test_its_time_is_announced(walk, monkeypatch, capsys):
    now = [0.0]

    def slowly(X):
        now[0] += 1
        return X

    monkeypatch.setattr(clock, "perf_counter", lambda: now[0])
    monkeypatch.setattr(clock, "_LAST", clock._Announcement())
    pipeline = make_pipeline(FunctionTransformer(slowly), quick(HybridADF))
    calibrated(pipeline, n_resamples="auto").test(walk)
    assert "will take up to 7 minutes" in capsys.readouterr().err


@pytest.mark.slow
def test_the_size_of_a_filtered_walk_with_a_moving_average():
    found = harness.simulate(
        pipelines.calibrated, {"model": pipelines.filtered, "ma": -0.5}, 150, 0
    )
    assert np.mean(found["uncalibrated"]) > 0.5
    assert np.mean(found["calibrated"]) <= 0.1
