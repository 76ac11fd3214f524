"""New observations in the training data's time zone, and in another."""

import pickle
from datetime import datetime

import narwhals.stable.v2 as nw
import numpy as np
import pandas as pd
import pytest
from helpers import no_warnings, quick

from unitroot import AutoDifferencer, BubbleADF, HybridADF, UnitRootWarning


def fitted_and_later(rng, start, frequency, zone):
    dates = pd.date_range(start, periods=150, freq=frequency, tz=zone)
    y = pd.Series(rng.normal(size=150).cumsum(), dates)
    return AutoDifferencer(period=1, random_state=0).fit(y[:100]), y


@pytest.mark.parametrize("first", [50, 100])
@pytest.mark.parametrize(
    ("start", "frequency", "zone", "other"),
    [
        ("2021-03-20", "h", "America/New_York", "Asia/Tokyo"),
        ("2021-06-01", "h", "America/New_York", "America/Chicago"),
        ("2021-01-01", "h", "Europe/Berlin", "UTC"),
        ("2021-03-27", "h", "Europe/Berlin", "UTC"),
        ("2021-01-01", "D", "Europe/Berlin", "Europe/London"),
    ],
)
@no_warnings
def test_another_zone_is_converted(rng, start, frequency, zone, other, first):
    differencer, y = fitted_and_later(rng, start, frequency, zone)
    differencer = pickle.loads(pickle.dumps(differencer))
    np.testing.assert_allclose(differencer.transform(y[first:].tz_convert(other)), y.diff()[first:])


@no_warnings
def test_days_at_the_same_hour_are_the_same_days_in_any_zone(rng):
    differencer, y = fitted_and_later(rng, "2021-01-01", "D", "America/New_York")
    later = y[100:].tz_localize(None).tz_localize("UTC")
    np.testing.assert_allclose(differencer.transform(later), y.diff()[100:])


def test_another_offset_is_warned_of_if_the_zone_has_no_name(rng):
    differencer, y = fitted_and_later(rng, "2021-06-01", "h", "+02:00")
    with pytest.warns(UnitRootWarning, match="another time zone"):
        differencer.transform(y[100:].tz_convert("UTC"))


@pytest.mark.parametrize(
    "spell", [lambda t: t, lambda t: t.astype(object), lambda t: t.astype(str)]
)
def test_nanoseconds_tell_ticks_apart(rng, spell):
    times = pd.to_datetime(17 * 10**17 + rng.integers(1, 900, 60).cumsum(), utc=True)
    y = rng.normal(size=60).cumsum()
    fitted = HybridADF().fit(pd.Series(y, spell(times))[::-1])
    np.testing.assert_array_equal(fitted.coef_, HybridADF().fit(y).coef_)


@pytest.mark.parametrize("as_text", [False, True])
@pytest.mark.parametrize("backend", ["pandas", "polars", "pyarrow"])
def test_dates_stay_dates_across_daylight_saving(rng, backend, as_text):
    days = pd.date_range("2020", periods=80, tz="America/New_York")
    y = pd.Series(rng.normal(size=80).cumsum(), days)
    labels = list(days.to_pydatetime()[60:])
    table = quick(BubbleADF).fit(y[:60]).monitor(y[60:], horizon=20)
    if as_text:  # as offsets alone would give them
        table["date"] = [datetime.fromisoformat(each.isoformat()) for each in labels]
    column = nw.from_native(table.to_frame(backend))["date"]
    assert column.dtype not in (nw.Object, nw.String)  # an old narwhals cannot name this zone
    assert column.to_list() == labels


@pytest.mark.parametrize(("zone", "other"), [("Asia/Tokyo", None), (None, "UTC")])
def test_hours_with_a_zone_and_without_are_warned_of(rng, zone, other):
    differencer, y = fitted_and_later(rng, "2021-06-01", "h", zone)
    with pytest.warns(UnitRootWarning, match="Only one of X and the training data has a time zone"):
        differencer.transform(y[100:].tz_localize(other))


@no_warnings
@pytest.mark.parametrize(
    ("start", "frequency"),
    [
        ("2021-03-09", "h"),  # the clocks change among the new observations
        ("2020-12-01", "D"),
        ("2020-12-05", "D"),  # and just before the first
        ("2012-12-01", "MS"),
    ],
)
def test_daylight_saving_is_no_other_zone(rng, start, frequency):
    differencer, y = fitted_and_later(rng, start, frequency, "America/New_York")
    np.testing.assert_allclose(differencer.transform(y[100:]), y.diff()[100:])
