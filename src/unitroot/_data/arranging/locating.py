"""Finding the observation that a user's own date names.

A user names a break as 1929, "1973Q1" or a timestamp. Each names a span of time, which must hold
exactly one observation; otherwise the error gives the nearest ones.
"""

import datetime
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..calendars.dates import Dates, show_time
from ..calendars.parsing import read_dates
from ..containers.sheet import is_missing
from ..parameters import is_number
from ..problems import UnusableSeriesError
from .series import Series

_QUARTER = re.compile(r"(\d{4})\W?Q([1-4])", re.IGNORECASE)
_ISO = re.compile(r"\d{4}(-\d\d){0,2}([T ]\d\d(:\d\d){0,2}(\.\d+)?)?")


def is_date(value: Any) -> bool:
    """Whether it can name an observation: a number, a text, or a time of any library."""
    kinds = str | datetime.date | datetime.timedelta | np.datetime64 | np.timedelta64
    is_kind = is_number(value) or isinstance(value, kinds) or hasattr(value, "start_time")
    return is_kind and not is_missing(value)


def locate(series: Series, date: Any, argument: str = "date") -> int:
    """The position of the one value that `date` names. A year or a month may hold only one."""
    shown = f"{argument}={show_time(date)}"
    if series.dates is None:
        if not is_number(date):
            raise UnusableSeriesError(f"has no dates, so {shown} must be a row number.")
        found, earlier = series.rows == date, series.rows < date
    else:
        found, earlier = _compare(series.dates.take(series.rows), date, argument)
    places = np.flatnonzero(found)
    if len(places) == 1:
        return int(places[0])
    if len(places):
        span = f"{series.place(places[0])} to {series.place(places[-1])}"
        raise UnusableSeriesError(f"has {len(places)} observations in {shown}, {span}. Name one.")
    n_earlier, n = int(earlier.sum()), len(earlier)
    if 0 < n_earlier < n:
        hint = f"the nearest are {series.place(n_earlier - 1)} and {series.place(n_earlier)}"
    else:
        hint = f"it runs from {series.place(0)} to {series.place(n - 1)}"
    raise UnusableSeriesError(f"has no observation at {shown}: {hint}.")


def spans(series: Series, date: Any, argument: str) -> bool:
    """Whether the series has observations up to this date, and after it."""
    if series.dates is None:
        return not is_number(date) or bool(series.rows[0] <= date < series.rows[-1])
    found, earlier = _compare(series.dates.take(series.rows), date, argument)
    return bool((found | earlier).any() and not (found | earlier)[-1])


def _compare(dates: Dates, date: Any, argument: str) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Which observations lie in the span that `date` names, and which before it."""
    times, nowhere = dates.times, np.zeros(len(dates.times), bool)
    if dates.written is not None and (same := dates.written.astype(str) == str(date)).any():
        return same, nowhere
    if times.dtype.kind == "m":
        if not isinstance(date, datetime.timedelta | np.timedelta64):
            return nowhere, nowhere
        return times == np.timedelta64(date), times < np.timedelta64(date)
    if times.dtype.kind != "M":
        number = int(date) if isinstance(date, str) and date.isdigit() else date
        return (times == number, times < number) if is_number(number) else (nowhere, nowhere)
    if getattr(date, "tzinfo", None) is not None and dates.offsets is not None:
        times, date = dates.instants, date.astimezone(datetime.timezone.utc)
    if (span := _span(date, dates.spelling)) is None:
        raise UnusableSeriesError(
            f"cannot take {argument}={date!r}, which is ambiguous or no date. Write it like "
            f"{dates.show(0)}."
        )
    times = times.astype("M8[us]")
    return (span[0] <= times) & (times < span[1]), times < span[0]


def _span(date: Any, spelling: str | None) -> tuple[np.datetime64, np.datetime64] | None:
    """The first instant that a date covers, and the first after it."""
    if hasattr(date, "start_time"):
        first, following = (np.datetime64(each.start_time, "us") for each in (date, date + 1))
        return first, following
    if isinstance(date, datetime.datetime):
        date = date.replace(tzinfo=None)
    text = str(int(date) if is_number(date) and date % 1 == 0 else date).strip()
    if quarter := _QUARTER.fullmatch(text):
        first = np.datetime64(quarter[1], "M") + 3 * (int(quarter[2]) - 1)
        return first, first + 3
    try:
        if _ISO.fullmatch(text):
            first = np.datetime64(text)
        else:
            (reading,) = read_dates(np.array([text], object), spelling, numbers=False).dates
            first = reading.times[0]
    except ValueError:  # it is no date, or it has two readings
        return None
    if np.datetime_data(first.dtype)[0] == "ns":
        first = first.astype("M8[us]")
    return first, first + 1
