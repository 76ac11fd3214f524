"""New observations in the training data's time zone, and in another."""

import numpy as np
import pandas as pd
import pytest
from helpers import no_warnings

from unitroot import AutoDifferencer, UnitRootWarning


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
def test_another_zone_is_warned_of(rng, start, frequency, zone, other, first):
    differencer, y = fitted_and_later(rng, start, frequency, zone)
    with pytest.warns(UnitRootWarning, match="another time zone"):
        differencer.transform(y[first:].tz_convert(other))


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
