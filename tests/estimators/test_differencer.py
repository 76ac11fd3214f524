import numpy as np
import pandas as pd
import polars as pl
import pytest
from helpers import each_test, ignore_notes, quick
from sklearn.compose import make_column_transformer
from sklearn.linear_model import Ridge
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from unitroot import AutoDifferencer, HybridADF, HybridLAD, PanelLAD, UnitRootWarning

pytestmark = ignore_notes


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


@each_test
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


@each_test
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
