"""AutoDifferencer in daily use: `update`, and the dates that new rows pass over."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.exceptions import NotFittedError

from unitroot import AutoDifferencer, UnitRootWarning, dated

pytestmark = pytest.mark.filterwarnings("error::unitroot.UnitRootWarning")

CALENDARS = {
    "months": pd.date_range("2000", periods=60, freq="MS"),
    "periods": pd.period_range("2000", periods=60, freq="Q"),
    "working days": pd.bdate_range("2020-01-06", periods=60),
    "zoned hours": pd.date_range("2021-03-26", periods=60, freq="h", tz="Europe/Paris"),
    "text": pd.date_range("2020-01-01", periods=60).strftime("%d/%m/%Y"),
    "numbers": pd.Index(range(60), name="time"),
}


def walks(index, seed=0):
    steps = np.random.default_rng(seed).normal(size=(len(index), 2))
    return pd.DataFrame(steps.cumsum(axis=0), index, ["a", "b"])


def long(wide):
    return wide.rename_axis("ds").reset_index().melt("ds", var_name="unique_id", value_name="y")


def undated_long(wide):
    return dated(long(wide).drop(columns="ds"), unit="unique_id", time=False)


LAYOUTS = {
    "wide": lambda wide: wide,
    "array": lambda wide: wide.to_numpy(),
    "long": long,
    "undated long": undated_long,
}


def as_wide(output):
    return output["y"].to_numpy().reshape(2, -1).T if hasattr(output, "columns") else output


def fitted(X, **options):
    return AutoDifferencer(orders={"a": 1, "b": 1}, **options).fit(X)


@settings(max_examples=60, deadline=None)
@given(
    calendar=st.sampled_from(list(CALENDARS)),
    layout=st.sampled_from(list(LAYOUTS)),
    orders=st.tuples(*[st.tuples(st.integers(0, 2), st.integers(0, 1))] * 2),
    sizes=st.lists(st.integers(1, 3), min_size=1, max_size=6),
    seed=st.integers(0, 1000),
)
def test_day_by_day_equals_one_transform(calendar, layout, orders, sizes, seed):
    X, lay_out = walks(CALENDARS[calendar], seed), LAYOUTS[layout]
    names = (0, 1) if layout == "array" else "ab"
    model = AutoDifferencer(period=4, orders=dict(zip(names, orders, strict=True)))
    model.fit(lay_out(X[:40]))
    expected, start = as_wide(model.transform(lay_out(X[40 : 40 + sum(sizes)]))), 0
    for size in sizes:
        rows = lay_out(X[40 + start : 40 + start + size])
        found = as_wide(model.transform(rows))
        np.testing.assert_allclose(found, expected[start : start + size], atol=1e-12)
        model, start = pickle.loads(pickle.dumps(model.update(rows))), start + size


@pytest.mark.parametrize("layout", [lambda X: X, long, lambda X: pl.from_pandas(long(X))])
def test_levels_go_on_from_the_update(layout):
    X = walks(CALENDARS["months"])
    model, rows = fitted(layout(X[:40])), X[40:50].copy()
    assert model.update(layout(rows)) is model
    pd.testing.assert_frame_equal(rows, X[40:50])
    rows.iloc[:] = 0.0  # the history is a copy
    np.testing.assert_allclose(as_wide(model.inverse_transform(layout(X.diff()[50:]))), X[50:])
    np.testing.assert_allclose(model.inverse_transform([[0.0, 0.0]]), X[49:50])
    np.testing.assert_allclose(as_wide(model.transform(layout(X)))[1:], X.diff()[1:])


@pytest.mark.parametrize("layout", ["wide", "long"])
def test_known_dates_are_revised_but_not_erased(layout):
    X, lay_out = walks(CALENDARS["months"]), LAYOUTS[layout]
    model = fitted(lay_out(X[:40])).update(lay_out(X[39:40].assign(a=7.0, b=np.nan)))
    np.testing.assert_allclose(model.inverse_transform([[0.0, 0.0]]), [[7.0, X["b"].iloc[39]]])


def test_undated_rows_that_repeat_the_history_are_not_added_again():
    X = walks(range(60))
    model = fitted(X[:40]).update(X[30:45]).update(X[:50])
    np.testing.assert_allclose(model.transform(X[50:]), X.diff()[50:])


def test_a_long_table_may_lack_units():
    X = walks(CALENDARS["months"])
    model = fitted(long(X[:40])).update(long(X[40:45][["b"]]))
    expected = [[X["a"].iloc[39], X["b"].iloc[44]]]
    np.testing.assert_allclose(model.inverse_transform([[0.0, 0.0]]), expected)


def test_a_sparse_column_keeps_its_own_calendar():
    X = walks(CALENDARS["months"])
    X["b"] = X["b"][::3]
    model = fitted(X[:40])
    expected = model.transform(X[40:])
    for at in range(40, 60):
        np.testing.assert_allclose(model.transform(X[at : at + 1])[0], expected[at - 40])
        model.update(X[at : at + 1])


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda X: X.assign(b=np.inf), "'b' has an infinite value"),
        (lambda X: X.assign(b=[np.nan, 1.0]), "'b' has a gap"),
        (lambda X: X.assign(b=["1", "much"]), "'b'"),
        (lambda X: X[["a"]], "lacks 'b'"),
        (lambda X: X.to_numpy(), "Give X its dates"),
        (lambda X: long(X.rename(columns={"b": "c"})), "'c' is not among"),
        (lambda X: long(X).rename(columns={"y": "one"}).assign(two=1.0), "several columns"),
    ],
)
def test_a_failed_update_leaves_the_fit(spoil, message):
    X = walks(CALENDARS["months"])
    model = fitted(X[:40])
    before = pickle.dumps(model)
    with pytest.raises(ValueError, match=message):
        model.update(spoil(X[40:42]))
    assert pickle.dumps(model) == before


def test_update_needs_a_fit():
    with pytest.raises(NotFittedError):
        AutoDifferencer().update([1.0])


@pytest.mark.parametrize("index", [CALENDARS["months"], range(60)])
def test_a_hole_in_the_history_is_warned_of_once(index):
    X = walks(index)
    model = fitted(X[:40])
    with pytest.warns(UnitRootWarning, match="dates just before row 0.*pass it to update"):
        model.update(X[41:42])
    model.update(X[42:43])
    np.testing.assert_allclose(model.transform(X[43:]), X.diff()[43:])


@pytest.fixture
def prices():
    days = pd.bdate_range("2017-01-02", "2021-03-01")
    return walks(days[~days.strftime("%m-%d").isin(["01-01", "12-25"])])


@pytest.mark.parametrize("layout", ["wide", "long"])
def test_a_day_that_may_be_absent_is_named(prices, layout):
    lay_out = LAYOUTS[layout]
    model = fitted(lay_out(prices[:"2021-02-08"]))
    tuesday, wednesday = (lay_out(prices[day:day]) for day in ("2021-02-09", "2021-02-10"))
    for method in (model.transform, model.update):
        with pytest.warns(UnitRootWarning, match="for 2021-02-09.*pass it to update") as caught:
            method(wednesday)
        assert len(caught) == 1
    found = as_wide(model.update(tuesday).transform(wednesday))
    np.testing.assert_allclose(found[0], prices.diff().loc["2021-02-10"])


def test_a_day_that_is_absent_within_the_new_rows(prices):
    past, later = prices[:"2021-02-01"], prices["2021-02-02":].drop(pd.Timestamp("2021-02-15"))
    with pytest.warns(UnitRootWarning, match="for 2021-02-15"):
        fitted(past).transform(later)
    fitted(past).transform(dated(later, holidays=["2021-02-15"]))
    fitted(past, missing="drop").transform(later)


def test_weekends_and_known_holidays_are_silent(prices):
    model = fitted(prices[:"2020-12-21"])
    for day in prices["2020-12-22":"2021-01-06"].index:
        np.testing.assert_allclose(model.transform(prices[day:day])[0], prices.diff().loc[day])
        model.update(prices[day:day])


def test_an_empty_column_gets_order_one_and_levels_once_it_has_values():
    X = walks(CALENDARS["months"])
    with pytest.warns(UnitRootWarning, match="'b'.*order 1 untested"):
        model = AutoDifferencer(orders={"a": 1}).fit(X[:40].assign(b=np.nan))
    assert model.orders_.tolist() == [1, 1]
    with pytest.warns(UnitRootWarning, match="No level is known for series 'b'"):
        levels = model.inverse_transform(X.diff()[40:])
    np.testing.assert_allclose(levels, X[40:].assign(b=np.nan))
    np.testing.assert_allclose(model.update(X[40:45]).inverse_transform(X.diff()[45:]), X[45:])


@pytest.mark.parametrize("layout", ["wide", "long"])
def test_skops_stores_an_updated_fit(layout):
    io = pytest.importorskip("skops.io")
    X, lay_out = walks(CALENDARS["months"]), LAYOUTS[layout]
    stored = io.dumps(fitted(lay_out(X[:40])).update(lay_out(X[40:50])))
    model = io.loads(stored, trusted=io.get_untrusted_types(data=stored))
    np.testing.assert_allclose(as_wide(model.transform(lay_out(X[50:]))), X.diff()[50:])
