"""A series' calendar comes from its own observed dates."""

import io
import warnings

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import xarray as xr
from helpers import ignore_notes, no_warnings, quick
from hypothesis import given, settings
from hypothesis import strategies as st

from unitroot import (
    AdaptiveADF,
    AutoDifferencer,
    BootstrapHEGY,
    HybridADF,
    UnitRootWarning,
    dated,
    diagnose,
)


def walk_on(index, seed=0, peak=0.0, period=1):
    values = np.random.default_rng(seed).normal(size=len(index)).cumsum() + 0.3 * np.arange(
        len(index)
    )
    return pd.Series(values + peak * (np.arange(len(index)) % period == 0), index)


def reading(X):
    table = dated(X).summary()
    return table["spacing"][0], table["period"][0], table["gaps"][0]


@no_warnings
@settings(max_examples=15)
@given(st.lists(st.sampled_from(["YS", "QS", "MS", "ME", "W", "B", "D"]), min_size=2, max_size=3))
def test_the_same_alone_in_a_wide_table_and_in_a_long_one(frequencies):
    each = {
        f"s{at}": walk_on(pd.date_range(f"200{at}", periods=60, freq=freq), at, 8, 4)
        for at, freq in enumerate(frequencies)
    }
    test = quick(AdaptiveADF, trend="ct", period=4)
    wide, long = pd.DataFrame(each), pd.concat(each, names=["unique_id", "ds"]).rename("y")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*random walk under noise")
        alone = [test.test(y.rename(name)).to_dict() for name, y in each.items()]
        for table in (wide, long, long.reset_index().sample(frac=1, random_state=0)):
            found = test.test(table)
            assert [found[name].to_dict() for name in each] == alone


def test_a_sparse_column_keeps_its_season_its_forecasts_and_its_differences():
    y = walk_on(pd.date_range("2000", periods=80, freq="QS"), peak=12, period=4)
    sparse = y.asfreq("MS")
    assert diagnose(sparse, random_state=0).to_dict() == diagnose(y, random_state=0).to_dict()
    own, spread = (HybridADF(period="auto", trend="ct").fit(x[:"2015"]) for x in (y, sparse))
    np.testing.assert_allclose(spread.predict(sparse["2016":])[::3], own.predict(y["2016":]))
    model = AutoDifferencer(period="auto", random_state=0).fit(sparse[::-1])
    differences = model.transform(sparse[::-1])
    assert model.period_ == 4
    np.testing.assert_allclose(model.inverse_transform(differences), sparse[::-1])


def test_a_missing_value_on_a_series_own_calendar_is_still_a_gap():
    y = walk_on(pd.date_range("2000", periods=60, freq="MS"))
    y.iloc[30] = np.nan
    with pytest.raises(ValueError, match="has a gap"):
        HybridADF().test(y)


@pytest.mark.parametrize("start", ["2020-03-15", "2020-10-11"])
@pytest.mark.parametrize("freq", ["h", "30min"])
def test_a_season_follows_the_local_clock(rng, start, freq):
    times = pd.date_range(start, periods=1344, freq=freq, tz="Europe/London")
    office = 20.0 * ((times.hour >= 8) & (times.hour < 18))
    y = pd.Series(office + 0.1 * rng.normal(size=1344), times)
    model = AutoDifferencer(period="auto", random_state=0).fit(y[:336])
    assert np.abs(model.inverse_transform(0 * y[336:]) - office[336:]).max() < 2
    assert HybridADF(period="auto", lags=0).fit(y).residuals_.std() < 0.2
    assert quick(BootstrapHEGY, lags=0).test(y).reject


@no_warnings
@pytest.mark.parametrize(
    "zone", ["Europe/London", "Europe/Paris", "America/New_York", "Australia/Sydney"]
)
@pytest.mark.parametrize(
    ("freq", "expected"),
    [("D", ("1 day", 7, 0)), ("B", ("working days", 5, 0)), ("MS", ("1 month", 12, 0))],
)
def test_local_midnights_stored_in_utc(zone, freq, expected):
    times = pd.date_range("2019", periods=400 if freq != "MS" else 60, freq=freq, tz=zone)
    for stored in (times.tz_convert("UTC"), times.tz_convert(None)):
        assert reading(walk_on(stored)) == expected


@pytest.mark.parametrize(
    ("days", "expected"),
    [
        ([28, 28, 35], ("1 retail month", 12, 0)),
        ([28], ("4 weeks", 13, 0)),
        ([91], ("3 retail months", 4, 0)),
    ],
)
def test_retail_calendars(days, expected):
    ends = pd.Timestamp("2015-01-03") + pd.to_timedelta(np.resize(days, 96).cumsum(), "D")
    assert reading(walk_on(ends))[1:] == expected[1:]


@no_warnings
def test_trading_sessions():
    opens = pd.bdate_range("2024-01-01", periods=11) + pd.Timedelta("9h30min")
    y = walk_on(np.concatenate([pd.date_range(each, periods=78, freq="5min") for each in opens]))
    assert reading(y) == ("sessions of 78", 78, 0)
    model = AutoDifferencer(random_state=0).fit(y[:390])
    np.testing.assert_allclose(model.inverse_transform(y.diff()[390:]), y[390:])
    with pytest.raises(ValueError, match="no holes in the horizon"):
        model.inverse_transform(y.diff().iloc[[390, 396]])


@no_warnings
@pytest.mark.parametrize(("year", "week"), [("%Y", "%U"), ("%G", "%V")])
@pytest.mark.parametrize("n", [70, 200])
def test_week_numbers(year, week, n):
    sundays = pd.date_range("2015-01-04", periods=n, freq="W")
    values = walk_on(sundays).to_numpy()
    parts = {"year": sundays.strftime(year).astype(int), "week": sundays.strftime(week).astype(int)}
    for columns in ({"week": sundays.strftime(f"{year}-W{week}")}, parts):
        table = pd.DataFrame(columns | {"sales": values})[::-1]
        assert reading(table) == ("1 week", 52, 0)
        assert HybridADF(lags=0).fit(table).coef_[0] == HybridADF(lags=0).fit(values).coef_


@pytest.mark.parametrize("kind", ["xarray", "one level", "record batch", "record array"])
def test_dates_are_never_ignored(rng, walk, kind):
    order = rng.permutation(len(walk))
    y, days = walk[order], pd.date_range("2020", periods=len(walk))[order]
    data = {
        "xarray": xr.DataArray(y, {"time": ("obs", days)}, dims="obs"),
        "one level": pd.Series(y, pd.MultiIndex.from_arrays([days])),
        "record batch": pa.record_batch({"d": days, "v": y}),
        "record array": np.rec.fromarrays([days.to_numpy(), y], names="d,v"),
    }[kind]
    assert np.all(quick(HybridADF).test(data).pvalue == quick(HybridADF).test(walk).pvalue)


def test_an_index_that_cannot_be_read_is_warned_of(walk):
    y = pd.Series(walk, [f"janv. {1900 + at}" for at in range(len(walk))])
    with pytest.warns(UnitRootWarning, match=r"dated\(X, time=False\)"):
        HybridADF().fit(y)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        HybridADF().fit(dated(y, time=False))


@pytest.mark.parametrize("index", [pd.Index(range(1600, 1800)), pd.Index(range(200), name="t")])
def test_row_numbers_keep_the_warning_of_a_season(index):
    with pytest.warns(UnitRootWarning, match="period 4"):
        quick(HybridADF).test(walk_on(index, peak=8, period=4))


@ignore_notes
@pytest.mark.parametrize("sep", [";", "\t", "|"])
@pytest.mark.parametrize("options", [{}, {"index_col": 0}])
def test_a_wrong_separator_is_named(walk, sep, options):
    table = pd.DataFrame({"date": pd.date_range("2020", periods=len(walk)), "price": walk})
    text = table.to_csv(sep=sep, index=False, decimal="," if sep == ";" and not options else ".")
    with pytest.raises(ValueError, match="wrong separator") as caught:
        diagnose(pd.read_csv(io.StringIO(text), **options))
    assert f"sep={sep!r}" in str(caught.value)
