"""Telling a calendar's own closures from observations that a horizon has left out.

Summing forecast differences across a missing day gives wrong levels, while summing across a holiday
is right. We know no country's holidays, so a day counts as one if the training data lacked it in
every recent year, by date, by weekday of the month or from Easter.
"""

from collections.abc import Iterator
from datetime import date, timedelta
from enum import Enum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..calendars.calendar import Calendar
from ..calendars.dates import Dates
from ..calendars.grid import DAY, Grid, clock, distances, working_days

_RECENT_YEARS = 7


class Skip(Enum):
    CLOSURE = "closure"  # a night, a weekend, or a holiday that the training data had too
    DOUBTFUL = "doubtful"  # the training data have holidays, but none on this day of the year
    MISSING = "missing"


def _easter(year: int) -> date:
    golden, century = year % 19, year // 100
    moon = (19 * golden + century - century // 4 - (8 * century + 13) // 25 + 15) % 30
    full_moon = date(year, 3, 21) + timedelta(moon - (moon == 29 or (moon == 28 and golden > 10)))
    return full_moon + timedelta(7 - full_moon.isoweekday() % 7)


def _anniversaries(day: date, year: int) -> Iterator[date | None]:
    """Where the day falls in another year, by each rule that a holiday may follow."""
    in_lieu = {4: (1,), 0: (-1, -2)}  # a holiday at a weekend moves to a weekday
    for shift in (0, *in_lieu.get(day.weekday(), ())):
        fixed = day + timedelta(shift)
        yield None if (fixed.month, fixed.day) == (2, 29) else fixed.replace(year=year)
    month = [date(year, day.month, 1) + timedelta(i) for i in range(31)]
    alike = [each for each in month if (each.month, each.weekday()) == (day.month, day.weekday())]
    week = (day.day - 1) // 7
    yield alike[week] if week < 4 else None
    yield alike[-1] if (day + timedelta(7)).month != day.month else None
    after_easter = day - _easter(day.year)
    yield _easter(year) + after_easter if -3 <= after_easter.days <= 60 else None


def _is_holiday(day: date, days: NDArray[Any], weekdays: str) -> bool:
    """Whether, by some rule, the training data lack this day in all of their recent years."""
    first, last = days[0].item(), days[-1].item()
    years = range(max(first.year, last.year - _RECENT_YEARS), last.year + 1)
    for rule in zip(*(_anniversaries(day, year) for year in years), strict=True):
        known = np.array([each for each in rule if each and first < each < last], "M8[D]")
        known = known[np.is_busday(known, weekdays)]
        if known.size and (days[np.searchsorted(days, known)] != known).all():
            return True
    return False


def _skipped_days(days: NDArray[Any], weekdays: str) -> list[date]:
    every = np.arange(days[0], days[-1])
    return list(np.setdiff1d(every[np.is_busday(every, weekdays)], days).tolist())


def _weekdays(grid: Grid, days: NDArray[Any]) -> str:
    return working_days(days) if grid.unit == "second" else grid.weekdays


def name_skipped(training: Calendar, pair: Dates) -> str:
    """The first day between two dates that is no known holiday, or else the time between them."""
    if (grid := training.grid) is not None and pair.times.dtype.kind == "M":
        days = grid.days(training.dates)
        weekdays = _weekdays(grid, days)
        for day in _skipped_days(grid.days(pair), weekdays):
            stated = pair.holidays
            if not (_is_holiday(day, days, weekdays) if stated is None else day in stated.tolist()):
                return str(day)
    return f"the time after {pair.show(0)}"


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
    weekdays = _weekdays(grid, days)
    skipped = _skipped_days(grid.days(pair), weekdays)
    if pair.holidays is not None:
        return Skip.CLOSURE if set(skipped) <= set(pair.holidays.tolist()) else Skip.MISSING
    if all(_is_holiday(day, days, weekdays) for day in skipped):
        return Skip.CLOSURE
    return Skip.DOUBTFUL if len(skipped) <= 2 and _skipped_days(days, weekdays) else Skip.MISSING
