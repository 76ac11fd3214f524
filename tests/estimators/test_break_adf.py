import datetime

import numpy as np
import pandas as pd
import pytest
import real_series
from helpers import ignore_notes, quick

from unitroot import BreakADF, UnitRootWarning
from unitroot._models.regression.broken_trend import BreakSearch, fit_broken_trend

pytestmark = ignore_notes


def test_break_statistics_and_the_niles_date():
    nile = quick(BreakADF, kind="level", lags=0).test(real_series.nile())
    assert (nile.statistic, nile.break_date, nile.reject) == (
        pytest.approx(-8.12843576),
        1898,
        True,
    )
    gdp = quick(BreakADF, kind="slope", lags=2).test(np.log(real_series.us("realgdp")))
    assert gdp.statistic == pytest.approx(-3.54074179)
    assert gdp.break_date in real_series.us("realgdp").index
    assert quick(BreakADF, lags=3).test(np.log(real_series.us("cpi"))).statistic == pytest.approx(
        -1.89863434
    )


def test_white_noise_is_found_behind_a_break(rng):
    shifted = rng.normal(size=(100, 40)) + 5 * (np.arange(100) > 59)[:, None]
    assert quick(BreakADF).test(shifted).reject.mean() > 0.85


@pytest.fixture
def quarters(rng):
    index = pd.date_range("1960", periods=120, freq="QS")
    return pd.Series(rng.normal(size=120) + 6 * (index > "1973-10"), index)


@pytest.mark.parametrize(
    "date",
    [
        "1973Q4",
        "1973-10",
        "1973-10-01",
        "1 Oct 1973",
        pd.Period("1973Q4"),
        pd.Timestamp("1973-10-01"),
        datetime.date(1973, 10, 1),
        np.datetime64("1973-10"),
    ],
    ids=repr,
)
@pytest.mark.parametrize("as_periods", [False, True])
def test_a_known_date_in_any_spelling(quarters, date, as_periods):
    by_row = quick(BreakADF, kind="level", date=55).test(quarters.to_numpy())
    y = quarters.to_period() if as_periods else quarters
    result = quick(BreakADF, kind="level", date=date).test(y[::-1])
    assert (result.statistic, result.pvalue) == (pytest.approx(by_row.statistic), 0.01)
    assert str(result.break_date).startswith("1973Q4" if as_periods else "1973-10-01")
    assert quick(BreakADF, kind="level", date=result.break_date).test(y).pvalue == 0.01


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"date": 1973}, "4 observations in date=1973, 1973-01-01 to 1973-10-01"),
        ({"date": "1973-11"}, "the nearest are 1973-10-01 and 1974-01-01"),
        ({"date": "2020Q1"}, "it runs from 1960-01-01 to 1989-10-01"),
        ({"date": "soon"}, "date='soon', which is ambiguous or no date"),
        ({"date": "01/04/1970"}, "which is ambiguous or no date"),
        ({"date": pd.NaT}, "one date, or a list of two"),
        ({"date": [[1], 2]}, "one date, or a list of two"),
        ({"date": "1960Q1"}, "too few observations on one side"),
        ({"date": ["1970Q1", "1970Q1"]}, "too few observations on one side"),
        ({"date": "1961Q1", "lags": 4}, "Use at most 3 lags"),
        ({"date": "1970Q1", "n_breaks": 2}, "give both dates or neither"),
        ({"date": [1, 2, 3]}, "one date, or a list of two"),
        ({"n_breaks": 2, "trim": 0.4}, "no room for two breaks"),
    ],
)
def test_dates_that_name_no_single_observation(quarters, options, message):
    with pytest.raises(ValueError, match=message):
        quick(BreakADF, **options).test(quarters)


def test_a_year_names_the_observation_of_annual_data():
    assert quick(BreakADF, kind="level", date=1898).test(real_series.nile()).break_dates == (1898,)
    with pytest.raises(ValueError, match="has no dates, so date=1898-01 must be a row number"):
        quick(BreakADF, date="1898-01").test(real_series.nile().to_numpy())


def test_two_breaks_are_dated_and_drawn(rng):
    t = np.arange(120)
    result = quick(BreakADF, kind="crash", n_breaks=2).test(
        rng.normal(size=120) + 0.1 * t + 8 * (t > 39) - 9 * (t > 84)
    )
    assert (result.reject, result.break_dates, result.break_date) == (True, (39, 84), 39)
    assert "39 and 84" in str(result)
    assert sum(line.get_label().startswith("break") for line in result.plot_break().lines) == 2
    with pytest.raises(ValueError, match="beyond the limit of 1,000 for n_breaks=2"):
        BreakADF(n_breaks=2).fit(rng.normal(size=1001))


def test_a_number_on_a_sliced_index_has_two_readings(rng):
    y = pd.Series(rng.normal(size=300) + 5 * (np.arange(300) > 179))[50:]
    model = quick(BreakADF, kind="level", date=179)
    with pytest.warns(UnitRootWarning, match="its index starts at 50"):
        assert not model.test(y).reject
    assert model.test(y.rename_axis("time")).reject


@pytest.mark.parametrize("kind", ["level", "crash", "slope", "both"])
@pytest.mark.parametrize("n_breaks", [1, 2])
def test_the_best_dates_are_those_of_least_squares(walk, kind, n_breaks):
    search, y = BreakSearch(30, kind, 4, n_breaks), walk[:30]

    def squares(dates, root):
        left = y - fit_broken_trend(y, dates, kind, root)
        return left[0] ** 2 + np.sum((left[1:] - root * left[:-1]) ** 2)

    roots = 0, 0.3, 0.6, 0.8, 0.9, 0.97
    best = min(search.candidates().tolist(), key=lambda at: min(squares(at, r) for r in roots))
    assert search.best_dates(y) == tuple(best)
