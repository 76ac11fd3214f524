"""Orders that the user gives, and orders that must not hang on the seed."""

import numpy as np
import pandas as pd
import pytest
from helpers import ignore_notes
from sklearn.base import clone

from unitroot import AutoDifferencer, dated

pytestmark = ignore_notes


@pytest.fixture
def X(rng):
    months = pd.date_range("2000", periods=120, freq="MS", name="ds")
    frame = pd.DataFrame(rng.normal(size=(120, 3)), months, list("abc"))
    return frame.assign(b=frame["b"].cumsum(), c=frame["c"] + 9 * np.sin(months.month))


def long(wide):
    return wide.reset_index().melt("ds", var_name="unique_id", value_name="y")


@pytest.mark.parametrize("layout", [lambda X: X, long, np.asarray])
def test_given_orders_are_not_tested(X, layout):
    a, c = (0, 2) if layout is np.asarray else "ac"
    model = AutoDifferencer(period=12, random_state=0, orders={a: (2, 1), c: 0}).fit(layout(X))
    assert (model.orders_[[0, 2]].tolist(), model.seasonal_orders_.tolist()) == ([2, 0], [1, 0, 0])
    steps = model.steps_.to_frame("pandas").groupby("series")["decision"].agg(list)
    assert steps[a] == ["given in orders: order 2 and a seasonal difference"]
    assert steps[c] == ["given in orders: order 0"]
    assert len(steps[model.series_[1]]) > 1


@pytest.mark.parametrize("layout", [lambda X: X, long, np.asarray, lambda X: X["b"].to_numpy()])
def test_a_fit_pins_its_own_orders(X, layout):
    fit = AutoDifferencer(period=12, random_state=0).fit(layout(X))
    own = dict(zip(fit.series_, zip(fit.orders_, fit.seasonal_orders_, strict=True), strict=True))
    refit = clone(fit).set_params(orders=own).fit(layout(X.cumsum()))
    np.testing.assert_array_equal(refit.orders_, fit.orders_)
    np.testing.assert_array_equal(refit.seasonal_orders_, fit.seasonal_orders_)


def test_a_unit_stands_for_all_its_columns(X):
    table = dated(long(X[["a"]]).assign(z=X["b"].to_numpy()), values=["y", "z"])
    assert AutoDifferencer(orders={"a": 2}).fit(table).orders_.tolist() == [2, 2]
    assert AutoDifferencer(orders={"a": 2, ("a", "z"): 0}).fit(table).orders_.tolist() == [2, 0]


@pytest.mark.parametrize(
    ("orders", "error", "message"),
    [
        ([1, 1, 1], TypeError, "or a mapping from names"),
        ({"x": 1}, ValueError, "names 'x', but the series of X are 'a', 'b', 'c'"),
        ({"a": -1}, ValueError, r"d in orders\['a'\] must be from 0 to 5"),
        ({"a": 0.5}, TypeError, "must be an integer"),
        ({"a": True}, TypeError, "must be an integer"),
        ({"a": (1, 2)}, ValueError, r"D in orders\['a'\] must be from 0 to 1"),
        ({"a": (1, 1, 12)}, ValueError, "d or a pair"),
        ({"a": (1, 1)}, ValueError, "has no period"),
    ],
)
def test_bad_orders_are_refused(X, orders, error, message):
    with pytest.raises(error, match=message):
        AutoDifferencer(orders=orders).fit(X)


@pytest.mark.parametrize("seed", range(10))
def test_the_airline_series_gets_the_airline_model(seed):
    passengers = pytest.importorskip("sktime.datasets").load_airline()
    model = AutoDifferencer(period=12, random_state=seed).fit(np.log(passengers))
    assert (model.orders_[0], model.seasonal_orders_[0]) == (1, 1)


def test_a_seasonal_walk_needs_no_ordinary_difference(rng):
    X = rng.normal(size=(15, 4, 200)).cumsum(axis=0) + np.array([9, 0, -9, 0])[:, None]
    model = AutoDifferencer(period=4, random_state=0).fit(X.reshape(60, -1))
    assert np.mean((model.orders_ == 0) & (model.seasonal_orders_ == 1)) >= 0.9
