import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
from helpers import quick

from unitroot import HybridADF, HybridLAD, UnitRootWarning
from unitroot.datasets import load_macro

Y = (10 * np.random.default_rng(0).normal(size=60)).cumsum().round() + 500
DATES = pd.date_range("2001-01-01", periods=60, freq="MS")
PADDED = [None, None, *Y, None]


def read_only(values):
    values = values.copy()
    values.flags.writeable = False
    return values


SAME_SERIES = {
    "list": Y.tolist(),
    "tuple": tuple(Y),
    "decimals": [Decimal(v) for v in Y],
    **{str(t): Y.astype(t) for t in ("i2", "u8", "f2", "f4", ">f8", "longdouble", object)},
    "strided": np.repeat(Y, 3)[::3],
    "negative stride": Y[::-1].copy()[::-1],
    "read-only": read_only(Y),
    "masked ends": np.ma.masked_equal(np.r_[-9, Y, -9].astype(int), -9),
    "None ends": PADDED,
    "NaN ends": np.array(PADDED, dtype=float),
    "pandas": pd.Series(Y),
    **{f"pandas {t}": pd.Series(PADDED, dtype=t) for t in ("Int64", "Float32", object)},
    "polars": pl.Series(Y),
    "polars nulls": pl.Series(PADDED).cast(pl.Int32),
    "newest first": pd.Series(Y, DATES)[::-1],
    "shuffled periods": pd.Series(Y, DATES.to_period("M")).sample(frac=1, random_state=0),
    "time zone": pd.Series(Y, DATES.tz_localize("Asia/Tokyo"))[::-1],
    "years": pd.Series(Y, pd.Index(range(1960, 2020), name="Year"))[::-1],
    "ISO text index": pd.Series(Y, DATES.strftime("%Y-%m-%d"))[::-1],
}
SAME_FRAME = {
    "C order": np.column_stack([Y, Y]),
    "Fortran order": np.array([Y, Y]).T,
    "nested lists": [[v, v] for v in PADDED],
    "mapping": {"date": DATES.to_numpy()[::-1], "y": Y[::-1]},
    "mapping of series": {"y": pd.Series(Y, DATES)[::-1], "z": pd.Series(Y, DATES)[5:]},
    "pandas nullable": pd.DataFrame({"y": PADDED}).convert_dtypes(),
    "pandas date column": pd.DataFrame({"y": Y, "date": DATES})[::-1],
    "pandas date objects": pd.DataFrame({"date": DATES.date, "y": Y})[::-1],
    "serial dates": pd.DataFrame({"Date": 45000 + 31 * np.arange(60), "y": Y})[::-1],
    "pandas periods": pd.DataFrame({"date": DATES.to_period("M"), "y": Y})[::-1],
    "ISO text column": pd.DataFrame({"date": DATES.strftime("%Y-%m-%d"), "y": Y})[::-1],
    "polars date column": pl.DataFrame({"date": list(DATES.date), "y": Y}).reverse(),
}


@pytest.mark.parametrize("name", SAME_SERIES)
def test_every_container_of_a_series_gives_the_same_result(name):
    assert tuple(quick(HybridLAD).test(SAME_SERIES[name])) == tuple(quick(HybridLAD).test(Y))


@pytest.mark.parametrize("name", SAME_FRAME)
def test_every_container_of_columns_gives_the_same_result(name):
    assert tuple(quick(HybridADF).test(SAME_FRAME[name])[0]) == tuple(quick(HybridADF).test(Y))


def with_value(value, row=20):
    series = pd.Series(Y, DATES, name="gdp").astype(object if isinstance(value, str) else float)
    series.iloc[row] = value
    return series


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (with_value(np.nan), r"'gdp' has a gap.*row 20 \(2002-09-01\).*fill the gap"),
        (with_value(np.nan)[::-1], r"row 39 \(2002-09-01\)"),
        (with_value(np.inf), "'gdp' has an infinite value at row 20"),
        (with_value(-np.inf, 0), "infinite value at row 0"),
        (with_value(1e305), "beyond the limit"),
        (with_value("n/a"), r"'gdp' holds text \('n/a' at row 20\)"),
        ([*Y, "7"], r"holds text \('7' at row 60\)"),
        (np.ma.masked_array(Y, np.arange(60) == 5), "gap.*row 5"),
        (pl.Series("gdp", [*Y, None, 1.0]), "'gdp' has a gap.*row 60"),
        (Y + 1j, "Complex data not supported"),
        (Y[:9], "too few observations.*at least 10"),
        (np.full(30, np.nan), "too few observations once its missing ends"),
        (Y[None], "Each series goes in a column"),
        ([], "X is empty"),
        (pd.DataFrame(), "X is empty"),
        (5.0, "one series"),
        (np.zeros((20, 2, 2)), "one series"),
        ([[1, 2], [3]], "differ in length"),
        ({"a": Y, "b": Y[1:]}, "equally long"),
        (pd.Series(Y, DATES[[0, *range(59)]]), r"repeats the date 2001-01-01 \(rows 0 and 1\)"),
        (pd.Series(Y, DATES.insert(3, pd.NaT)[:60]), "no date at row 3"),
        (pl.DataFrame({"d": [datetime.date(2001, 1, 1)] * 60, "y": Y}), "'d' repeats the date"),
        (pd.DataFrame({"a": DATES, "b": DATES, "y": Y}), "several date columns"),
        (pd.DataFrame({"day": DATES.strftime("%d/%m/%Y"), "y": Y}), "'day' holds text.*Parse it"),
        (pd.Series(DATES), "dates and no values"),
        (pd.DataFrame(np.column_stack([Y, Y]), columns=["a", "a"]), "(?i)unique"),
        (pd.Series(Y, pd.MultiIndex.from_product([range(2), [1] * 30])), "two values at time 1"),
    ],
)
def test_bad_input_is_named(data, message):
    with pytest.raises(ValueError, match=message):
        HybridADF().fit(data)


def test_lazy_frames_are_refused():
    with pytest.raises(TypeError, match="collect"):
        HybridADF().fit(pl.LazyFrame({"y": Y}))


def test_an_index_of_ambiguous_dates_is_not_guessed_at():
    with pytest.warns(UnitRootWarning, match="Parse it into dates"):
        HybridADF().fit(pd.Series(Y, DATES.strftime("%d/%m/%Y")))


QUARTERS = pd.period_range("1990Q1", periods=61, freq="Q")
CALENDARS = {
    "weeks": pd.date_range("2001-01-05", periods=61, freq="W"),
    "month ends": pd.date_range("2001-01-01", periods=61, freq="MS") - pd.Timedelta(days=1),
    "zoned": pd.date_range("2001-01-01", periods=61, freq="MS", tz="Europe/Paris"),
    "dates": QUARTERS.to_timestamp().date,
    "periods": QUARTERS,
    "early periods": pd.period_range("1500", periods=61, freq="Y"),
    "quarters as text": QUARTERS.astype(str),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("calendar", CALENDARS)
def test_an_absent_date_warns(calendar):
    times = CALENDARS[calendar]
    HybridADF().fit(pd.Series(Y, times[:60]))
    with pytest.warns(UnitRootWarning, match=f"jumps from {str(times[19])[:4]}.*equally spaced"):
        HybridADF().fit(pd.Series(Y, np.delete(times, 20))[::-1])


@pytest.mark.filterwarnings("error")
def test_weekends_are_no_absent_dates():
    assert HybridADF(lags=0).fit(pd.Series(Y, pd.bdate_range("2001-01-01", periods=60))).lags_ == 0


def test_quarters_sort_alike_with_and_without_a_hyphen():
    texts = [f"{q.year}{'-' * (q.quarter > 2)}Q{q.quarter}" for q in QUARTERS[:60]]
    assert tuple(quick(HybridADF).test(pd.Series(Y, texts))) == tuple(quick(HybridADF).test(Y))


def test_macro_data_are_those_of_statsmodels():
    from statsmodels.datasets import macrodata

    ours, theirs = load_macro(as_frame=True), macrodata.load_pandas().data
    np.testing.assert_array_equal(ours, theirs[ours.columns])
    np.testing.assert_array_equal(ours.index.year, theirs["year"])
    np.testing.assert_array_equal(ours.index.quarter, theirs["quarter"])
    assert "Seabold" in load_macro().title
