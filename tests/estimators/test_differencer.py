import numpy as np
import pandas as pd
import polars as pl
import pytest
import real_series
from helpers import ignore_notes, quick
from hypothesis import given
from hypothesis import strategies as st
from registry import select
from scipy.signal import lfilter
from sklearn.compose import make_column_transformer
from sklearn.linear_model import Ridge
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from unitroot import (
    AutoDifferencer,
    BootstrapHEGY,
    BootstrapKPSS,
    BreakADF,
    HybridADF,
    HybridLAD,
    PanelLAD,
    UnitRootWarning,
)
from unitroot._estimators.differencer.differences import Differencing

pytestmark = ignore_notes
# The differencer refuses BreakADF, whose alternative says nothing of the order.
each_order_test = pytest.mark.parametrize(
    "test", [test for test in select(kind="series", null="unit root") if test is not BreakADF]
)


@pytest.fixture
def noise(rng):
    return rng.normal(size=(250, 3))


@pytest.fixture
def X(noise):
    return np.column_stack([noise[:, 0], noise[:, 1].cumsum(), noise[:, 2].cumsum().cumsum()])


@pytest.fixture
def frame(X):
    return pd.DataFrame(X, pd.date_range("2020-01-01", periods=250), columns=list("abc"))


def differencer(**options):
    return AutoDifferencer(random_state=0, **options)


@pytest.mark.parametrize("order", [0, 1, 2])
def test_orders_are_found_nine_times_in_ten(rng, order):
    X = rng.normal(size=(250, 500))
    for _ in range(order):
        X = X.cumsum(axis=0)
    assert np.mean(differencer().fit(X).orders_ == order) >= 0.9


@each_order_test
def test_any_univariate_test_serves(rng, test):
    X = rng.normal(size=(250, 30)).cumsum(axis=0)
    assert np.median(differencer(test=quick(test)).fit(X).orders_) == 1


def test_the_trend_steps_down(rng):
    noise, line = rng.normal(size=(250, 20)), np.arange(250.0)[:, None]
    model = differencer(test=quick(HybridADF, trend="ct"))
    orders = [model.fit(X).orders_ for X in (line + noise, line + noise.cumsum(axis=0))]
    assert np.median(orders, axis=1).tolist() == [0, 1]
    # A trend left in the test of the differences would take this for order 1.
    assert np.median(model.fit(line**2 / 50 + noise.cumsum(axis=0)).orders_) == 2


@each_order_test
def test_degenerate_columns_do_not_break_the_fit(rng, test):
    t = np.arange(200)
    sparse = rng.poisson(5, 200) * (rng.random(200) < 0.05)
    columns = [np.full(200, 0.1), 0.1 * t, 0.3 * t**2, t % 7, np.sin(t / 3), sparse, t == 199]
    orders = differencer(test=quick(test)).fit(np.column_stack(columns)).orders_
    assert orders[:5].tolist() == [0, 1, 2, 0, 0]


def test_rows_are_kept_and_test_folds_continue(X, noise):
    model = differencer(fill_value=-1.0).fit(X[:200])
    expected = noise.copy()
    expected[0, 1] = expected[:2, 2] = -1
    for rows in (slice(0, 200), slice(0, 250), slice(200, 250), slice(200, 201)):
        np.testing.assert_allclose(model.transform(X[rows]), expected[rows])
        np.testing.assert_allclose(
            model.inverse_transform(model.transform(X[rows])), X[rows], rtol=1e-12
        )


def test_inversion_survives_the_rounding_of_a_scaler(X):
    pipeline = make_pipeline(differencer(), StandardScaler())
    np.testing.assert_allclose(pipeline.inverse_transform(pipeline.fit_transform(X)), X)


def test_forecast_differences_become_levels(X):
    levels = differencer().fit(X).inverse_transform(np.zeros((3, 3)))
    np.testing.assert_array_equal(levels[:, :2], [[0, X[-1, 1]]] * 3)
    np.testing.assert_allclose(levels[:, 2], X[-1, 2] + (X[-1, 2] - X[-2, 2]) * np.arange(1, 4))


def test_one_series_and_late_starts(X):
    y = np.append([np.nan] * 3, X[:, 1])
    model = differencer(fill_value=np.nan).fit(y)
    np.testing.assert_array_equal(model.transform(y), np.diff(y, prepend=np.nan))
    np.testing.assert_array_equal(model.inverse_transform(model.transform(y)), y)


@pytest.mark.parametrize("output", ["default", "pandas"])
@pytest.mark.parametrize("rows", [slice(0, 200), slice(0, 250), slice(200, 250)])
def test_newest_first_frames_keep_their_row_order(frame, X, output, rows):
    model = differencer().set_output(transform=output).fit(frame[:200][::-1])
    differences = model.transform(frame[rows][::-1])
    np.testing.assert_array_equal(differences, differencer().fit(X[:200]).transform(X[rows])[::-1])
    if output == "pandas" or rows.stop == 200:
        np.testing.assert_allclose(model.inverse_transform(differences), X[rows][::-1])
    else:
        with pytest.warns(UnitRootWarning, match="no dates and is taken oldest first"):
            levels = model.inverse_transform(differences[::-1])
        np.testing.assert_allclose(levels, X[rows])


def test_a_date_column_orders_the_rows_and_is_dropped(frame):
    dated = pl.DataFrame({"date": frame.index.to_numpy(), "b": frame["b"].to_numpy()})
    model = differencer().set_output(transform="polars")
    assert model.fit_transform(dated).columns == model.get_feature_names_out().tolist() == ["b"]


def test_in_supervised_pipelines(frame, noise):
    columns = make_column_transformer(
        (differencer(test=quick(HybridLAD)), ["b", "c"]), remainder="passthrough"
    )
    pipeline, target = make_pipeline(columns, Ridge()), noise.sum(axis=1)
    pipeline.fit(frame[:200], target[:200])
    np.testing.assert_allclose(pipeline[0].transform(frame[200:]), noise[200:, [1, 2, 0]])
    assert pipeline[0].get_feature_names_out()[0] == "autodifferencer__b"
    grid = {"columntransformer__autodifferencer__max_order": [0, 2]}
    search = GridSearchCV(pipeline, grid, cv=TimeSeriesSplit(2), n_jobs=2).fit(frame, target)
    assert list(search.best_params_.values()) == [2]


def test_only_univariate_tests_are_taken(X):
    with pytest.raises(TypeError, match="univariate test"):
        AutoDifferencer(PanelLAD()).fit(X)


@pytest.mark.parametrize("n", [20, 30, 60])
def test_walks_seldom_get_a_second_difference(rng, n):
    assert np.mean(differencer().fit(rng.normal(size=(n, 500)).cumsum(axis=0)).orders_ == 2) <= 0.02


def test_steps_say_what_was_run_and_why(frame):
    steps = differencer().fit(frame).steps_.to_frame().groupby("series")
    assert steps["test"].agg(list)["b"] == ["plain KPSS", "HybridADF"]
    assert [text.split("; ")[-1] for text in steps["decision"].last()] == [
        "stop: no difference",
        "stop: order 1",
        "enough",
    ]


def test_too_low_a_max_order_warns(frame):
    with pytest.warns(UnitRootWarning, match="Series 'c': max_order=1 differences are not enough"):
        differencer(max_order=1).fit(frame)


def test_a_short_series_gets_a_fallback_and_stops_no_other(X):
    X[:-7, 0] = np.nan
    with pytest.warns(UnitRootWarning, match=r"Series 0: Too short to test \(n_samples=7.*order 1"):
        model = differencer(period=4).fit(X)
    assert model.orders_.tolist() == [1, 1, 2]
    np.testing.assert_array_equal(model.inverse_transform(model.transform(X)), X)


def test_the_stationarity_test_serves(X):
    assert differencer(test=BootstrapKPSS(bootstrap="wild")).fit(X).orders_.tolist() == [0, 1, 2]


def test_workers_and_progress_change_nothing(rng, capsys):
    X = rng.normal(size=(60, 40)).cumsum(axis=0) + np.arange(60)[:, None]
    assert differencer(n_jobs=2, verbose=True).fit(X).steps_ == differencer().fit(X).steps_
    assert "40/40" in capsys.readouterr().err


def test_the_airline_series_needs_both_kinds():
    y = np.log(real_series.air_passengers())
    model = differencer(period="auto").fit(y.iloc[:120].to_frame())
    assert (model.period_, model.seasonal_orders_[0], model.orders_[0]) == (12, 1, 1)
    expected = y.diff(12).diff().fillna(0).to_frame()
    np.testing.assert_allclose(model.transform(y.to_frame()), expected, atol=1e-14)
    np.testing.assert_allclose(model.inverse_transform(expected.iloc[120:])[:, 0], y.iloc[120:])


def test_a_seasonal_test_asks_for_a_root_and_not_for_strength(rng):
    wandering = rng.normal(size=(50, 4)).cumsum(axis=0).ravel()
    fixed = np.tile([9.0, 0, -3, -6], 50) + rng.normal(size=200)
    X = np.column_stack([wandering + fixed - fixed.mean(), fixed, rng.normal(size=200)])
    assert differencer(period=4).fit(X).seasonal_orders_.tolist() == [1, 1, 0]
    X[:, 0] = wandering
    assert differencer(period=4, seasonal_test=BootstrapHEGY()).fit(
        X
    ).seasonal_orders_.tolist() == [1, 0, 0]


@given(
    order=st.integers(0, 3),
    period=st.sampled_from([None, 2, 7]),
    absent=st.sets(st.integers(0, 59), max_size=15),
    known=st.integers(30, 44),
)
def test_any_differences_are_undone_exactly(order, period, absent, known):
    ticks = np.setdiff1d(np.arange(60), list(absent))
    values, plan = (
        np.random.default_rng(0).integers(-99, 99, len(ticks)) * 1.0,
        Differencing(order, period),
    )
    differences, given = plan.apply(values, ticks), np.arange(len(ticks)) >= known
    undone = plan.undo(differences, given, np.where(given, np.nan, values), ticks)
    np.testing.assert_array_equal(undone, values)


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_named_series_keeps_its_name(frame, library):
    assert list(differencer().set_output(transform=library).fit_transform(frame["b"]).columns) == [
        "b"
    ]


def test_a_level_whose_memory_is_short_is_tested_with_few_lags(rng):
    """MAIC would take dozens here, which makes a long series forty times as slow."""
    y = lfilter([1], [1, -0.9], rng.normal(size=5000))
    default, by_bic, by_maic = (
        differencer(test=test).fit(y).steps_["statistic"][-1]
        for test in (None, HybridADF(lags="bic"), HybridADF())
    )
    assert default == by_bic != by_maic
