"""Long tables go wherever many series do, and `dated` says how to read any table."""

import pickle
import tracemalloc
import warnings
from copy import deepcopy

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from helpers import ignore_notes, no_warnings, quick
from registry import FORECASTERS, REGISTRY, WIDE_TESTS, build
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit

from unitroot import (
    AutoDifferencer,
    EngleGranger,
    HybridADF,
    PanelADF,
    UnitRootWarning,
    dated,
    diagnose,
)

pytestmark = ignore_notes


@pytest.fixture
def wide(walks):
    return pd.DataFrame(walks, pd.date_range("2000", periods=120, freq="MS"), list("bac"))


def stacked(wide):
    return (
        wide.rename_axis("ds")
        .melt(var_name="unique_id", value_name="y", ignore_index=False)
        .reset_index()
    )


RENAMED = {"unique_id": "firm", "ds": "when", "y": "sales"}
LAYOUTS = {
    "pandas": lambda long: long,
    "polars": pl.from_pandas,
    "arrow": pa.Table.from_pandas,
    "record batch": pa.RecordBatch.from_pandas,
    "mapping": lambda long: {name: long[name].to_numpy() for name in long},
    "unit and time": lambda long: long.set_index(["unique_id", "ds"]),
    "time and unit": lambda long: long.set_index(["ds", "unique_id"])["y"].rename_axis(
        [None, None]
    ),
    "unit as index": lambda long: long.set_index("unique_id"),
    "dates as text": lambda long: long.assign(ds=long["ds"].dt.strftime("%b %Y")),
    "categories": lambda long: long.astype({"unique_id": "category"}),
    "a feature beside": lambda long: long.assign(price=1.0),
    "other names": lambda long: dated(long.rename(columns=RENAMED), unit="firm"),
    "year and month": lambda long: dated(
        long.assign(year=long["ds"].dt.year, month=long["ds"].dt.month).drop(columns="ds"),
        unit="unique_id",
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_wide_tables_results(wide, layout):
    long = LAYOUTS[layout](stacked(wide).sort_values("ds", kind="stable", ascending=False))
    for test in (quick(HybridADF, period="auto"), quick(PanelADF)):
        assert test.test(long).to_dict() == test.test(wide).to_dict()


@pytest.mark.parametrize("test", WIDE_TESTS)
def test_every_test_takes_a_long_table(wide, test):
    wide.iloc[:7, 1] = np.nan
    assert build(test).test(stacked(wide).dropna()).to_dict() == build(test).test(wide).to_dict()


def test_pairs_and_pages(wide):
    long = stacked(wide)
    assert (
        quick(EngleGranger).test_pairs(long).to_dict()
        == quick(EngleGranger).test_pairs(wide).to_dict()
    )
    assert diagnose(long, random_state=0).to_dict() == diagnose(wide, random_state=0).to_dict()
    assert len(diagnose(long[:120], random_state=0)) == 1


@pytest.mark.parametrize("estimator", FORECASTERS)
def test_forecasts_of_a_long_table(wide, estimator):
    past, new = stacked(wide[:100]), stacked(wide[100:])[::-1]
    model, plain = build(estimator, lags=1).fit(past), build(estimator, lags=1).fit(wide[:100])
    expected = plain.predict(wide[100:])
    if REGISTRY[estimator].kind == "series":
        expected = expected.T.reshape(-1, 1)[::-1]
    np.testing.assert_allclose(pickle.loads(pickle.dumps(model)).predict(new), expected)
    assert model.score(new) == pytest.approx(plain.score(wide[100:]))


def test_whole_numbers_as_times(wide):
    for first in (0, 1000):
        long = stacked(wide).assign(ds=np.tile(np.arange(first, first + 120), 3))[::-1]
        assert dated(long).summary()["spacing"].tolist() == ["1"] * 3
        assert quick(HybridADF).test(long)["b"].pvalue == quick(HybridADF).test(wide)["b"].pvalue


def test_each_series_gets_its_own_period(rng):
    parts = [
        pd.DataFrame(
            {"unique_id": period, "ds": pd.date_range("2000", periods=96, freq=freq)}
        ).assign(y=rng.normal(size=96).cumsum() + 20 * (np.arange(96) % period == 1))
        for period, freq in ((12, "MS"), (4, "QS"), (1, "YS"))
    ]
    model = AutoDifferencer(period="auto", random_state=0).fit(long := pd.concat(parts))
    assert (model.series_, model.period_) == ((12, 4, 1), None)
    assert (model.periods_.tolist(), model.seasonal_orders_.tolist()) == ([12, 4, 1], [1, 1, 0])
    assert [page.result.period for page in diagnose(long, random_state=0)] == [12, 4, None]


def test_memory_is_linear_in_the_rows_of_unaligned_series(rng):
    n_series, n = 2000, 12
    starts = np.repeat(np.arange(n_series), n) + 86_400 * np.tile(np.arange(n), n_series)
    long = {"unique_id": np.repeat(np.arange(n_series), n), "ds": starts.astype("M8[s]")}
    long["y"] = rng.normal(size=n_series * n)
    tracemalloc.start()
    HybridADF(lags=0).fit(long)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1000 * n_series * n  # one grid for all would take 16,000 bytes a row
    with pytest.raises(ValueError, match="share too few"):
        PanelADF().fit(long)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_differences_come_back_as_they_were_given(wide, layout):
    long = LAYOUTS[layout](stacked(wide).sample(frac=1, random_state=0))
    given = getattr(long, "data", long)
    before, model = deepcopy(given), AutoDifferencer(random_state=0)
    differences = model.fit_transform(long)
    levels = model.inverse_transform(differences)
    assert type(differences) is type(levels) is type(given)

    def frame(table):
        return pd.DataFrame(table.to_pandas() if hasattr(table, "to_pandas") else table)

    pd.testing.assert_frame_equal(frame(given), frame(before))
    pd.testing.assert_frame_equal(frame(levels), frame(given))
    name = "sales" if layout == "other names" else "y"
    expected = stacked(wide.diff().fillna(0)).sample(frac=1, random_state=0)["y"]
    np.testing.assert_allclose(frame(differences)[name], expected)


def test_forecasts_go_on_from_each_series_own_last_date(wide):
    wide.iloc[-10:, 0] = np.nan
    last, long = wide.ffill().iloc[-1], stacked(wide).dropna()
    steps = np.arange(1, 4)[:, None]
    for training in (wide, long):
        model = AutoDifferencer(random_state=0).fit(training)
        np.testing.assert_allclose(
            model.inverse_transform(np.ones((3, 3))), last.to_numpy() + steps
        )
        future = long.groupby("unique_id", sort=False).tail(1).drop(columns="y")
        future = future.assign(ds=future["ds"] + pd.offsets.MonthBegin(), one=1.0, two=2.0)[::-1]
        levels = model.inverse_transform(future).set_index("unique_id")
        np.testing.assert_allclose(
            levels[["one", "two"]], last[levels.index].to_numpy()[:, None] + [1, 2]
        )
    with pytest.raises(ValueError, match="'z' is not among"):
        model.inverse_transform(future.assign(unique_id=list("zab")))
    with pytest.warns(UnitRootWarning, match="look like bounds"):
        model.inverse_transform(future.rename(columns={"two": "one-hi-95"}))


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_set_output_gives_frames_both_ways(wide, library):
    table = wide if library == "pandas" else pl.from_pandas(wide.reset_index())
    model = AutoDifferencer(random_state=0).set_output(transform=library).fit(table[:100])
    new = (
        wide.diff()[100:]
        if library == "pandas"
        else pl.from_pandas(wide.diff().reset_index())[100:]
    )
    levels = model.inverse_transform(new)
    if library == "polars":
        levels = levels.to_pandas().set_index("index").rename_axis(None).asfreq("MS")
    pd.testing.assert_frame_equal(levels, wide[100:])
    assert list(model.inverse_transform(np.ones((2, 3))).columns) == list("bac")
    long = stacked(wide)
    assert list(model.fit_transform(long).columns) == list(long)


@no_warnings
def test_dated_overrules_a_guess(wide):
    table = wide.reset_index(names="sold").assign(paid=wide.index[::-1], week=np.arange(120.0))
    with pytest.raises(ValueError, match=r"several date columns.*unitroot\.dated"):
        HybridADF().fit(table)
    assert dated(table, time="sold").summary()["series"].tolist() == list("bac")
    backwards = HybridADF(lags=0).fit(dated(table, time="paid", values="a"))
    assert backwards.coef_[0] == HybridADF(lags=0).fit(wide["a"].to_numpy()[::-1]).coef_
    assert dated(table, time="sold", values=["a", "week"]).summary()["series"].tolist() == [
        "a",
        "week",
    ]
    assert dated(wide, time=False).summary()["spacing"][0] == "no dates"


def test_dated_goes_into_a_search_and_prints_names_as_text(wide):
    table = dated(wide.rename(columns={"a": "<b>"}).reset_index(names="when"), time="when")
    search = GridSearchCV(HybridADF(), {"lags": [0, 1]}, cv=TimeSeriesSplit(2), error_score="raise")
    assert search.fit(table).best_score_ == search.fit(wide).best_score_
    assert "<b>" in str(table)
    assert "<b>" not in table._repr_html_()


def test_several_variables_and_several_unit_columns(wide):
    long = stacked(wide).rename(columns=RENAMED).assign(cost=lambda t: 2 * t["sales"], region="N")
    both = dated(long, unit=["region", "firm"])
    assert quick(HybridADF).test(both).names[3] == (("N", "b"), "cost")
    with pytest.raises(ValueError, match="several columns of values"):
        PanelADF().fit(both)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda t: pd.concat([t, t[5:6]]), "Unit 'b' has two values at time 2000-06-01"),
        (lambda t: t.assign(ds=t["ds"].mask(t.index == 3)), "no date at row 3"),
        (lambda t: t.assign(unique_id=t["unique_id"].mask(t.index == 3)), "missing at row 3"),
        (lambda t: t.assign(ds="soon"), "no known date"),
        (lambda t: t.assign(y=t["y"].astype(object).mask(t.index == 3, "n/a")), "'n/a' at row 3"),
        (lambda t: t[:0], "empty"),
        (lambda t: dated(t, unit="id"), "unit='id' is not among"),
        (lambda t: dated(t, time="ds", values="ds"), "named twice"),
        (lambda t: t.rename(columns=RENAMED), r"unitroot.dated\(X, unit='firm', time='when'"),
    ],
)
def test_faults_are_named(wide, spoil, words):
    with pytest.raises(ValueError, match=words):
        HybridADF().fit(spoil(stacked(wide)))


def horizon(**columns):
    dates = pd.date_range("2010", periods=3, freq="MS")
    return pd.DataFrame({"unique_id": "a", "ds": dates, **columns})


def test_forecasts_beside_the_values_are_not_passed_over_in_silence(wide):
    differencer = AutoDifferencer(random_state=0).fit(stacked(wide))
    both = horizon(y=1.0, naive=1.0)
    with pytest.warns(UnitRootWarning, match=r"'naive' left as given.*values=\['y', 'naive'\]"):
        differencer.inverse_transform(both)
    levels = differencer.inverse_transform(dated(both, values=["y", "naive"]))
    assert levels["naive"].tolist() == pytest.approx(wide["a"].iloc[-1] + np.arange(1, 4))


def test_a_column_that_was_no_series_in_training_is_no_forecast(wide):
    differencer = AutoDifferencer(random_state=0).fit(stacked(wide).assign(price=5.0))
    levels = differencer.inverse_transform(horizon(naive=1.0, price=5.0))
    assert levels["price"].tolist() == [5.0] * 3
    assert levels["naive"].iloc[0] == pytest.approx(wide["a"].iloc[-1] + 1)


def test_one_of_several_columns_of_values_can_come_back_alone(wide):
    long = stacked(wide).rename(columns={"y": "p"}).eval("q = 2 * p")
    levels = AutoDifferencer(random_state=0).fit(long).inverse_transform(horizon(q=1.0))
    assert levels["q"].iloc[0] == pytest.approx(2 * wide["a"].iloc[-1] + 1)


def test_undated_forecasts_of_a_unit_follow_its_training_rows(wide):
    def undated(table):
        return dated(table[["unique_id", "y"]], unit="unique_id", time=False)

    differencer = AutoDifferencer(random_state=0).fit(undated(stacked(wide)))
    levels = differencer.inverse_transform(undated(horizon(y=1.0)))
    assert levels["y"].tolist() == pytest.approx(wide["a"].iloc[-1] + np.arange(1, 4))


def test_a_round_trip_restores_the_rows_that_had_no_past(wide):
    differencer, long = AutoDifferencer(fill_value=np.nan, random_state=0), stacked(wide)
    pd.testing.assert_frame_equal(
        differencer.inverse_transform(differencer.fit_transform(long)), long
    )


def test_units_may_stamp_a_month_by_its_first_day_or_its_last(wide):
    long = stacked(wide)
    expected = quick(PanelADF).test(long).statistic
    long.loc[long["unique_id"] == "a", "ds"] += pd.offsets.MonthEnd(0)
    assert quick(PanelADF).test(long).statistic == expected


def test_unnamed_years_and_months_are_not_taken_for_units(wide):
    y = wide["a"].set_axis(pd.MultiIndex.from_product([range(2000, 2010), range(1, 13)]))
    with pytest.raises(ValueError, match="may hold years and their parts"):
        quick(HybridADF).test(y)
    assert quick(HybridADF).test(y.rename_axis(["year", "month"])).name == "a"


def test_commas_in_a_heading_and_in_dates_are_no_wrong_separator(wide):
    table = wide[["a"]].set_axis(["GDP, real"], axis=1).set_axis(wide.index.strftime("%b %d, %Y"))
    assert quick(HybridADF).test(table).statistic == quick(HybridADF).test(wide["a"]).statistic


def test_a_yearly_series_with_gaps_keeps_its_calendar_among_monthly_ones(rng):
    table = pd.DataFrame(
        rng.standard_normal((480, 2)), pd.date_range("1980", periods=480, freq="MS"), ["m", "y"]
    )
    table["y"] = table["y"].iloc[::12].drop(table.index[24::48][:9])
    assert dated(table).summary()["spacing"].tolist() == ["1 month", "1 year"]


def test_holes_in_the_horizon_of_irregular_data_are_warned_of(rng):
    hours = pd.date_range("2020", periods=400, freq="h")[
        np.sort(rng.choice(400, 230, replace=False))
    ]
    differencer = AutoDifferencer(random_state=0).fit(
        pd.Series(rng.normal(size=230).cumsum(), hours)
    )
    with pytest.warns(UnitRootWarning, match="much farther apart"):
        differencer.inverse_transform(pd.Series(1.0, hours[-1] + pd.to_timedelta([1, 7, 14], "h")))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        differencer.inverse_transform(pd.Series(1.0, hours[-1] + pd.to_timedelta([1, 2, 4], "h")))


def test_units_of_different_frequencies_are_no_panel(wide):
    long = stacked(wide).query("unique_id != 'a' or ds.dt.month == 1")
    with pytest.raises(ValueError, match=r"\(1 month\) and 'a' \(1 year\) differ in frequency"):
        quick(PanelADF).test(long)


@pytest.mark.parametrize(("frequency", "period"), [("SMS", 24), ("SME", 24), ("2W", 26)])
def test_half_months_are_no_fortnights(walk, frequency, period):
    y = pd.Series(walk, pd.date_range("2010", periods=len(walk), freq=frequency))
    assert dated(y).summary()["period"].tolist() == [period]
