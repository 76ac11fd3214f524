"""Dates in every spelling, and the tables that people have."""

import io

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from helpers import ignore_notes, no_warnings, quick
from hypothesis import given
from hypothesis import strategies as st

from unitroot import AutoDifferencer, HybridADF, PanelLAD, UnitRootWarning, panel_from_long
from unitroot._data.reading import read_together

Y = 100 + np.random.default_rng(3).normal(size=120).cumsum()
MONTHS, DAYS = (
    pd.date_range("2010", periods=120, freq="MS"),
    pd.bdate_range("2023-01-02", periods=120),
)
QUARTERS, WEEKS = (
    pd.period_range("1990Q1", periods=120, freq="Q"),
    pd.date_range("2015-01-05", periods=120, freq="7D"),
)
YEARS = np.arange(1900, 2020)
CLEAN = quick(HybridADF).test(Y).statistic

SPELLINGS = {
    **{
        layout: (MONTHS.strftime(layout), (12,))
        for layout in ("%YM%m", "%Y-%m", "%b %Y", "%B %Y", "%m/%Y", "%Y%m", "%b-%y")
    },
    **{
        layout: (DAYS.strftime(layout), (5,))
        for layout in (
            "%d.%m.%Y",
            "%m/%d/%Y",
            "%d %b %Y",
            "%Y/%m/%d",
            "%b %d, %Y",
            "%d%b%Y",
            "%Y%m%d",
            "%m/%d/%y",
            "%m/%d/%Y %I:%M %p",
        )
    },
    **{layout: (QUARTERS.strftime(layout), (4,)) for layout in ("%Y Q%q", "Q%q %Y", "%Yq%q")},
    "weeks": (WEEKS.strftime("%G-W%V"), (52,)),
    "fiscal years": ([f"{year}-{(year + 1) % 100:02}" for year in YEARS], ()),
    "years as text": (YEARS.astype(str), ()),
    "World Bank years": ([f"{year} [YR{year}]" for year in YEARS], ()),
    "yyyymm": (MONTHS.strftime("%Y%m").astype(int), (12,)),
    "ddmmyyyy": (DAYS.strftime("%d%m%Y").astype(int), (5,)),
    "decimal years": (1949 + np.arange(120) / 12, (12,)),
    "offsets": (
        [t.isoformat() for t in pd.date_range("2021-10-29", periods=120, freq="h", tz="CET")],
        (24, 168),
    ),
    "weekly periods": (WEEKS.to_period("W"), (52,)),
}


def statistic(data):
    return np.ravel(quick(HybridADF).test(data).statistic).item()


@no_warnings
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_newest_first_in_any_spelling(spelling):
    dates, periods = SPELLINGS[spelling]
    frame = pd.DataFrame({"date": dates, "y": Y}).iloc[::-1]
    assert statistic(frame) == statistic(frame.set_index("date")) == CLEAN
    assert read_together(frame).calendar.periods == periods


@given(
    st.permutations(range(120)), st.sampled_from(["%d.%m.%Y", "%YM%m", "fiscal years", "yyyymm"])
)
def test_any_order_of_rows(order, spelling):
    frame = pd.DataFrame({"date": SPELLINGS[spelling][0], "y": Y}).iloc[list(order)]
    columns = read_together(frame)
    np.testing.assert_array_equal(columns.values[:, 0], Y)
    np.testing.assert_array_equal(columns.as_given(columns.values)[:, 0], frame["y"])


def test_two_readings_are_said_and_never_guessed():
    texts = [f"{day:02}/{month:02}/2020" for month in range(1, 11) for day in range(1, 13)]
    with pytest.warns(UnitRootWarning, match="day first or month first. The rows are taken oldest"):
        assert statistic(pd.Series(Y, texts[::-1])) == CLEAN
    with pytest.warns(UnitRootWarning, match="Both give one order"):
        assert statistic(pd.Series(Y, MONTHS.strftime("%m/%d/%Y")).iloc[::-1]) == CLEAN
    with pytest.warns(UnitRootWarning, match=r"runs down from 2019.*sort_index"):
        assert statistic(pd.Series(Y, YEARS[::-1])) == CLEAN


TABLES = {
    "Year": pd.DataFrame({"Year": YEARS, "y": Y}),
    "period": pd.DataFrame({"period": range(120), "y": Y}),
    "year and month": pd.DataFrame({"year": MONTHS.year, "month": MONTHS.month, "y": Y}),
    "year and quarter": pd.DataFrame(
        {"year": QUARTERS.year * 1.0, "quarter": QUARTERS.quarter, "y": Y}
    ),
    "Year beside an index": pd.DataFrame({"Year": YEARS, "y": Y}, pd.PeriodIndex(YEARS, freq="Y")),
    "the index as a column too": pd.DataFrame({"day": DAYS, "y": Y}, DAYS),
    "padding": pd.read_csv(
        io.StringIO(pd.DataFrame({"DATE": DAYS, "y": Y, "": None}).to_csv(index=False) + ",,\n,,\n")
    ),
    "polars": pl.DataFrame({"Year": YEARS, "y": Y}),
    "xarray": xr.DataArray(Y, {"time": MONTHS}),
}


@no_warnings
@pytest.mark.parametrize("name", TABLES)
def test_the_time_is_no_series(name):
    assert statistic(TABLES[name][::-1]) == pytest.approx(CLEAN, rel=1e-12)


def test_xarray_in_either_layout():
    array = xr.DataArray([Y, 2 * Y], {"unit": ["a", "b"], "time": MONTHS})[:, ::-1]
    for data in (array, array.T, array.to_dataset("unit")):
        assert quick(HybridADF).test(data)["a"].statistic == CLEAN


def test_a_year_stays_in_the_differencers_output():
    table = TABLES["Year"]
    model = AutoDifferencer(random_state=0).set_output(transform="pandas").fit(table[:100][::-1])
    found = model.transform(table[104:105].assign(Year=2000))
    assert found.iloc[0].to_dict() == {"Year": 1, "y": Y[104] - Y[99]}


def test_an_index_wins_over_a_column_of_durations(rng):
    frame = pd.DataFrame({"y": Y, "wait": pd.to_timedelta(rng.permutation(120), unit="s")}, MONTHS)
    with pytest.warns(UnitRootWarning, match="index orders the rows.*'wait'"):
        assert statistic(frame) == CLEAN


def world_bank(walks):
    sheet = pd.DataFrame(walks[:60].T, columns=YEARS[60:].astype(str))
    sheet.insert(0, "Country Code", ["AAA", "BBB", "CCC"])
    sheet.insert(0, "Country Name", ["A", "B", "C"])
    return sheet.assign(**{"Unnamed: 62": np.nan})


def test_a_world_bank_sheet_and_its_remedy(walks):
    X = world_bank(walks)
    with pytest.raises(ValueError, match=r"columns of X are dates \(1960 to 2019\)") as caught:
        quick(PanelLAD).test(X, errors="skip")
    remedy = str(caught.value).partition("Transpose it: ")[2].partition(". If")[0]
    assert tuple(quick(PanelLAD).test(eval(remedy))) == tuple(quick(PanelLAD).test(walks[:60]))
    with pytest.raises(ValueError, match="'Country Name', 'Country Code' among its dates"):
        PanelLAD().fit(X.T)
    with pytest.raises(ValueError, match=r"Transpose it: X\.T"):
        PanelLAD().fit(pd.DataFrame(walks.T, columns=YEARS))


@pytest.mark.parametrize("time", [YEARS, MONTHS, MONTHS.strftime("%Y-%m")], ids=type)
def test_a_stacked_panel_and_its_remedy(walks, time):
    X = pd.DataFrame(
        {"id": np.repeat([7, 8, 9], 120), "year": np.tile(time, 3), "v": walks.T.ravel()}
    )
    with pytest.raises(
        ValueError, match=r"panel_from_long\(X, unit='id', time='year', value='v'\)"
    ):
        HybridADF().test(X, errors="skip")
    np.testing.assert_array_equal(panel_from_long(X, unit="id", time="year", value="v"), walks)


def csv(*extra, at):
    rows = [f"{day:%m/%d/%Y},{value}" for day, value in zip(DAYS, Y, strict=True)]
    return pd.read_csv(io.StringIO("\n".join(["day,A", *rows[:at], *extra, *rows[at:]])))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (csv("Transform:,5", at=0).set_index("day"), r"'Transform:' among its dates \(row 0\)"),
        (csv("Units,percent", at=0), r"'Units' among its dates \(row 0\)"),
        (csv("Total,12000", at=120), r"'Total' among its dates \(row 120\)"),
        (csv("02/30/2023,1", at=40), r"'02/30/2023' among its dates \(row 40\)"),
        (csv("12/29/2023,.", at=120), r"text \('\.' at row 120\).*na_values='\.'"),
        (pd.Series([*Y[:-1], "about 102.04"]), r"at row 119\). If that marks a missing value"),
        (pl.Series([*map(str, Y[:-1]), "null"]), "'null' at row 119"),
        (pd.Series([*Y, Y.sum()]), r"\(row 120\) is the total"),
        (pd.DataFrame({"Year": [*YEARS, None], "y": [*Y, 5]}), "'Year' has no date at row 120"),
        (pd.DataFrame({"Year": [*YEARS, "Total"], "y": [*Y, 5]}), "'Total' among its dates"),
        (
            pd.DataFrame({"Year": [*YEARS, 1950], "y": [*Y, 5]}),
            r"repeats the date 1950 \(rows 50 and 120\)",
        ),
    ],
)
def test_the_wrong_cell_is_blamed(data, message):
    with pytest.raises(ValueError, match=message):
        HybridADF().fit(data)


@ignore_notes
def test_a_footnote_holds_no_data():
    assert statistic(csv("Source: a survey,", at=120)) == pytest.approx(CLEAN, rel=1e-12)


@pytest.mark.parametrize(
    "dates",
    [
        pd.Index(np.r_[1900:1950, 1970:2040], name="year"),
        DAYS[:60].append(DAYS[60:] + pd.Timedelta(weeks=9)),
    ],
)
def test_absent_years_and_long_holes_warn(dates):
    with pytest.warns(UnitRootWarning, match="jumps from"):
        HybridADF().fit(pd.Series(Y, dates))
