import pickle

import numpy as np
import pandas as pd
import pytest
from helpers import ignore_notes, no_warnings, quick
from registry import REGISTRY, TESTS, build, data_for
from scipy.signal import lfilter
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from unitroot import (
    EngleGranger,
    HybridADF,
    PanelADF,
    SetarRBB,
    UnitRootWarning,
    result_of,
    rolling,
)


@pytest.fixture
def series(walk):
    return pd.Series(walk, pd.date_range("2001", periods=150, freq="MS"), name="$rate$")


@ignore_notes
@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("expanding", [False, True])
def test_each_window_has_the_result_of_its_rows_alone(walks, test, expanding):
    results = rolling(build(test), data_for(test, walks), window=70, step=25, expanding=expanding)
    first_date = 1950 if REGISTRY[test].kind == "panel of groups" else 0
    assert results.names == tuple(first_date + last for last in (69, 94, 119))
    for result, stop in zip(results, (70, 95, 120), strict=True):
        alone = build(test).test(data_for(test, walks[0 if expanding else stop - 70 : stop]))
        assert tuple(result) == pytest.approx(tuple(alone))


@ignore_notes
def test_windows_are_named_by_their_last_date_in_any_order_of_rows(series):
    results = rolling(quick(HybridADF), series, window=100, step=10)
    assert list(results.names) == list(series.index[99::10])
    assert results[series.index[109]].pvalue == quick(HybridADF).test(series[10:110]).pvalue
    assert results.to_frame().index.name == "date"
    assert "of 6 windows" in repr(results)
    assert (
        rolling(quick(HybridADF), series[::-1], window=100, step=10).to_dict() == results.to_dict()
    )


@ignore_notes
def test_a_pipeline_or_search_sees_one_window_at_a_time(series):
    pipeline = make_pipeline(StandardScaler(), quick(HybridADF))
    search = GridSearchCV(pipeline, {"hybridadf__lags": [0, 3]}, cv=TimeSeriesSplit(2))
    results = rolling(search, series, window=100, step=50)
    assert list(results.names) == list(series.index[99::50])
    assert results.pvalue[1] == result_of(search.fit(series[50:].to_frame())).pvalue[0]


@no_warnings
def test_the_half_life_follows_a_change_of_root_and_is_drawn(rng):
    y = np.append(*(lfilter([1], [1, -root], rng.normal(size=2000)) for root in (0.5, 0.9)))
    results = rolling(quick(HybridADF, lags=0), y, window=2000, step=2000)
    np.testing.assert_allclose(results.half_life, [1, 6.6], rtol=0.2)
    again = pickle.loads(pickle.dumps(results))
    np.testing.assert_array_equal(again.to_frame(), results.to_frame())
    top, below = again.plot().axes
    np.testing.assert_array_equal(top.lines[0].get_ydata(), results.pvalue)
    np.testing.assert_array_equal(below.lines[0].get_ydata(), results.half_life)


@ignore_notes
def test_a_pair_has_its_own_half_life_and_a_panel_none(walks, rng):
    walks[:, 0] = walks[:, 1] + rng.normal(size=120)
    pair = rolling(quick(EngleGranger, lags=0), walks[:, :2], window=100, step=10)
    assert pair.half_life.tolist() == [each.half_life for each in pair]
    assert len(rolling(quick(PanelADF), walks, window=100, step=10).plot().axes) == 1


def test_windows_that_cannot_be_tested_are_listed_and_warned_of(series):
    series[50:100] = 1.0
    with pytest.warns(UnitRootWarning, match="1 of the 3 windows.*2009-04-01 is constant"):
        results = rolling(quick(HybridADF), series, window=50, step=50)
    assert (len(results), list(results.skipped)) == (2, [series.index[99]])


def test_a_warning_that_undermines_a_verdict_names_its_windows(rng):
    y = rng.normal(size=400) * np.repeat([6, 1], 200)
    with pytest.warns(UnitRootWarning, match="The windows that end at '299'.*heteroskedastic"):
        rolling(quick(SetarRBB, lags=0), y, window=200, step=100)


def test_bad_arguments_are_named(series, walks):
    for X, options, message in (
        (series, {"window": 151}, "longer than the 150"),
        (series, {"window": 8}, "window must be at least 10"),
        (series, {"window": 50, "step": 0}, "step must"),
        (walks, {"window": 50}, "one series at a time"),
    ):
        with pytest.raises(ValueError, match=message):
            rolling(HybridADF(), X, **options)
