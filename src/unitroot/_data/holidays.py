"""Telling a calendar's own closures from observations that a horizon has left out."""

from datetime import date, timedelta
from enum import Enum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .calendar import Calendar
from .dates import Dates
from .grid import DAY, clock, distances, working_days


class Skip(Enum):
    CLOSURE = "closure"  # a night, a weekend, or a holiday that the training data had too
    DOUBTFUL = "doubtful"  # the training data have holidays, but none on this day of the year
    MISSING = "missing"


def _easter(year: int) -> date:
    golden, century = year % 19, year // 100
    moon = (19 * golden + century - century // 4 - (8 * century + 13) // 25 + 15) % 30
    full_moon = date(year, 3, 21) + timedelta(moon - (moon == 29 or (moon == 28 and golden > 10)))
    return full_moon + timedelta(7 - full_moon.isoweekday() % 7)


def _is_anniversary(day: date, holiday: date) -> bool:
    """The same date but for a weekend, the same weekday of that week, or as far from Easter."""
    apart = abs((day - holiday).days + 182.625) % 365.25 - 182.625
    same_weekday = day.weekday() == holiday.weekday()
    after_easter = (day - _easter(day.year)).days
    return (
        abs(apart)
        <= (7 if same_weekday else 2.5 if {0, 4} & {day.weekday(), holiday.weekday()} else 1)
        or -3 <= after_easter == (holiday - _easter(holiday.year)).days <= 60
    )


def _skipped_days(days: NDArray[Any], weekdays: str) -> list[date]:
    every = np.arange(days[0], days[-1])
    return list(np.setdiff1d(every[np.is_busday(every, weekdays)], days).tolist())


def classify_skip(training: Calendar, pair: Dates) -> Skip:
    """What lies between two dates of daily or finer data that are more than a step apart."""
    grid, known = training.grid, training.dates
    if grid is None or known.times.dtype.kind != "M":
        return Skip.MISSING
    if grid.unit != "day":
        if distances(pair.instants)[0] <= 1.5 * grid.step:
            return Skip.CLOSURE  # the clocks went forward
        times, (before, after) = clock(known), clock(pair)
        reopens = (distances(known.instants) > 1.5 * grid.step) & (times[1:] == after)
        if not reopens.any() or not np.diff(grid.days(pair))[0]:
            return Skip.MISSING
        if not (reopens & (times[:-1] == before)).any():
            return Skip.DOUBTFUL if distances(pair.instants)[0] < 5 * DAY else Skip.MISSING
    days = grid.days(known)
    weekdays = working_days(days) if grid.unit == "second" else grid.weekdays
    holidays, skipped = (_skipped_days(each, weekdays) for each in (days, grid.days(pair)))
    if all(any(_is_anniversary(day, holiday) for holiday in holidays) for day in skipped):
        return Skip.CLOSURE
    return Skip.DOUBTFUL if holidays and len(skipped) <= 2 else Skip.MISSING
