"""A horizon with holes is refused, and a calendar's own holidays are not."""

import numpy as np
import pandas as pd
import pytest
import real_series as real
from dateutil.easter import easter
from helpers import no_warnings

from unitroot import AutoDifferencer, UnitRootWarning
from unitroot._data.calendars.calendar import Calendar
from unitroot._data.calendars.dates import Dates
from unitroot._data.placing.holidays import Skip, _easter, classify_skip


@pytest.mark.parametrize("freq", ["D", "B", "h", "W"])
@pytest.mark.parametrize("steps", [[1, 7, 14], [1, 3], [2, 3]])
def test_holes_are_refused(rng, freq, steps):
    y = pd.Series(rng.normal(size=320).cumsum(), pd.date_range("2020", periods=320, freq=freq))
    model = AutoDifferencer(random_state=0).fit(y[:300])
    with pytest.raises(ValueError, match="no holes in the horizon"):
        model.inverse_transform(y.diff().iloc[299 + np.array(steps)])


@no_warnings
def test_an_exchanges_holidays_are_known_from_earlier_years():
    y = np.log(real.stock_index())["2010":"2017"]
    model = AutoDifferencer(random_state=0).fit(y[:"2015"])
    np.testing.assert_allclose(model.inverse_transform(y.diff()["2016":]), y["2016":])


def test_holes_among_holidays():
    y = np.log(real.stock_index())["2010":"2016"]
    model, ahead = AutoDifferencer(random_state=0).fit(y[:"2016-08-05"]), y.diff()["2016-08-06":]
    with pytest.raises(ValueError, match="no holes in the horizon"):
        model.inverse_transform(ahead.iloc[[0, 6, 13]])
    with pytest.warns(UnitRootWarning, match="taken for a holiday"):
        model.inverse_transform(ahead.iloc[[0, 2]])


@no_warnings
def test_a_market_that_closes_at_weekends(rng):
    hours = pd.date_range("2024-01-01", periods=1000, freq="h")
    y = pd.Series(rng.normal(size=1000).cumsum(), hours)[hours.day_of_week < 5]
    model = AutoDifferencer(random_state=0).fit(y[:480])
    np.testing.assert_allclose(model.inverse_transform(y.diff()[480:]), y[480:])


def test_easter():
    assert all(_easter(year) == easter(year) for year in range(1600, 2400))


def test_no_trading_day_passes_for_a_holiday():
    days = real.stock_index()["2010":"2017"].index
    training = Calendar.of(Dates(days[days.year < 2017].to_numpy()))
    ahead = days[days.year == 2017].to_numpy()
    pairs = (Dates(ahead[[at - 1, at + 1]]) for at in range(1, len(ahead) - 1))
    assert Skip.CLOSURE not in {classify_skip(training, pair) for pair in pairs}


def test_one_outage_makes_no_holiday(rng):
    days = pd.date_range("2019", "2021-02-24").drop(pd.date_range("2020-02-27", "2020-03-02"))
    model = AutoDifferencer(random_state=0).fit(pd.Series(rng.normal(size=781).cumsum(), days))
    with pytest.raises(ValueError, match="no holes in the horizon"):
        model.inverse_transform(pd.Series(1.0, pd.to_datetime(["2021-02-25", "2021-03-03"])))
