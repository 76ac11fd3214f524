"""Evenly spaced dates, and finding the spacing that a series' own dates follow.

Months, working days and trading sessions are not evenly spaced in seconds, so each kind of grid
counts its own steps. `find_grid` tries the kinds that suit the usual distance between dates, and
takes the first that fits.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core.types import Floats, Integers
from .dates import Dates

DAY = 86_400.0
_MONTH = 365.25 / 12 * DAY
_LONGEST_DAY = 288  # observations; in finer data a season of a day is too long to be a guess
_LONGEST_SESSION = 1440
_FULL_SESSIONS = 0.95  # the share of their slots that have an observation


@dataclass(frozen=True)
class Grid:
    """One date every `step` of a `unit`.

    The unit is "month", "day", "second" or "number"; "retail month", for months of four or five
    whole weeks and for half months; or "session", for the same times of day on each working day.
    """

    unit: str
    step: float
    weekdays: str = "1111111"  # the days that count, from Monday
    slots: tuple[float, ...] = ()  # a session's times of day, in seconds
    # Added to each time before its day is taken, for local midnights that are stored in UTC.
    hours_early: int = field(default=0, compare=False)

    def days(self, dates: Dates) -> NDArray[Any]:
        times = (
            dates.times + np.timedelta64(self.hours_early, "h") if self.hours_early else dates.times
        )
        return times.astype("M8[D]")

    def keys(self, dates: Dates) -> NDArray[Any]:
        """The same value for two spellings of one date, such as a month's first and last day."""
        if self.unit == "month":
            return self.days(dates).astype("M8[M]")
        return self.days(dates) if self.unit in ("day", "retail month") else dates.instants

    def gaps(self, dates: Dates) -> Floats:
        """From each date to the next, in steps."""
        if self.unit == "month":
            return distances(self.keys(dates).astype(np.int64)) / self.step
        if self.unit == "retail month":
            return distances(dates.instants) / (_MONTH * self.step)
        if self.unit not in ("day", "session"):
            return distances(dates.instants) / self.step
        days = self.days(dates)
        counts = np.busday_count(days[:-1], days[1:], self.weekdays)
        if self.unit == "day":
            return counts / self.step
        return counts * float(len(self.slots)) + np.diff(np.searchsorted(self.slots, clock(dates)))

    def jumps(self, dates: Dates) -> Integers:
        """The same in whole steps, and on the local clock, which a season follows."""
        jumps = np.clip(np.rint(self.gaps(dates)), 1, 1e12).astype(np.intp)
        if self.unit == "second" and dates.offsets is not None:
            jumps += np.rint(distances(dates.offsets) / self.step).astype(np.intp)
        return jumps

    @property
    def periods(self) -> tuple[int, ...]:
        """The lengths of season that these dates suggest, the likeliest first."""
        if self.unit == "session":
            return (len(self.slots),)
        if self.unit == "day":
            by_step = {1: (self.weekdays.count("1"),), 7: (52,), 14: (26,), 28: (13,)}
            return by_step.get(int(self.step), ())
        length = {"second": DAY, "number": 0.0}.get(self.unit, 12.0) / self.step
        if length != int(length) or not 2 <= length <= _LONGEST_DAY:
            return ()
        return (int(length), 7 * int(length)) if self.unit == "second" else (int(length),)

    def describe(self) -> str:
        if self.unit == "session":
            return f"sessions of {len(self.slots)}"
        if self.unit == "day" and self.weekdays != "1111111":
            return "working days"
        if self.unit == "retail month" and self.step == 0.5:
            return "half months"
        unit, step = self.unit, self.step
        larger = (("hour", 3600), ("minute", 60)) if unit == "second" else ()
        for name, size in {"month": (("year", 12),), "day": (("week", 7),)}.get(unit, larger):
            if step % size == 0:
                unit, step = name, step / size
                break
        return f"{step:g}" if unit == "number" else f"{step:g} {unit}{'' if step == 1 else 's'}"


def distances(times: NDArray[Any]) -> Floats:
    if times.dtype.kind in "mM":
        return np.diff(times) / np.timedelta64(1, "s")
    return np.diff(times).astype(float)


def clock(dates: Dates) -> Floats:
    """The time of day, in seconds."""
    return (dates.times - dates.times.astype("M8[D]")) / np.timedelta64(1, "s")


def working_days(days: NDArray[Any]) -> str:
    seen = np.bincount((days.astype(np.int64) + 3) % 7, minlength=7) > 0
    if days[-1] - days[0] < np.timedelta64(14, "D"):
        return "1111111" if seen[5:].any() else "1111100"
    return "".join(str(int(flag)) for flag in seen)


def hours_early(dates: Dates) -> int:
    """With daylight saving, a local midnight falls at 23:00 or at 00:00 in UTC, on two days."""
    hours = set((np.unique(clock(dates)) / 3600).tolist())
    return 2 if hours <= {22, 23, 0, 1} and hours != {22} else 0


def _fits(grid: Grid, dates: Dates) -> bool:
    gaps = grid.gaps(dates)
    errors = np.abs(gaps - np.rint(gaps))
    if gaps.min() < 0.5 or (errors > 0.25).mean() > 0.1:
        return False
    if grid.unit == "number":
        return bool((gaps > 1.5).mean() <= 0.1 and errors.max() <= 0.1)
    return grid.unit != "second" or bool(gaps.mean() <= 1.5)


def _sessions(dates: Dates, spacing: float) -> Grid | None:
    """Trading hours, which fill too little of the clock to be counted on it."""
    slots, days = np.unique(clock(dates)), np.unique(dates.times.astype("M8[D]"))
    is_full = len(dates.times) >= _FULL_SESSIONS * len(slots) * (len(days) - 1)
    if len(days) < 2 or not 2 <= len(slots) <= _LONGEST_SESSION or not is_full:
        return None
    if len(slots) > len(dates.times) / 1.5:  # the times do not recur
        return None
    return Grid("session", spacing, working_days(days), tuple(slots.tolist()))


def _retail_months(dates: Dates) -> Grid | None:
    weeks = np.rint(distances(dates.instants) / DAY) / 7
    months = np.rint(weeks.mean() * 7 * DAY / _MONTH)
    if (weeks % 1).any() or months < 1 or (months == 1 and np.mean(weeks > 4) < 0.2):
        return None
    return Grid("retail month", float(months))


def _half_months(dates: Dates) -> Grid | None:
    is_weekly = np.mean(np.rint(distances(dates.instants) / DAY) % 7 == 0) > 0.75
    is_even = np.ptp(distances(dates.instants)) < DAY
    return None if is_weekly or is_even else Grid("retail month", 0.5)


def _candidates(dates: Dates, spacing: float) -> Iterator[Grid | None]:
    days, kind = spacing / DAY, dates.times.dtype.kind
    if kind != "M" or days < 0.9:
        yield Grid("second" if kind in "mM" else "number", spacing)
        yield _sessions(dates, spacing) if kind == "M" else None
        return
    daily = Grid("day", max(round(days), 1), hours_early=hours_early(dates))
    if days < 1.1:
        yield replace(daily, weekdays=working_days(daily.days(dates)))
    elif days < 28.5 and len(dates.times) > 3:
        yield _retail_months(dates) if days > 27.5 else None
        yield _half_months(dates) if 12.5 < days < 17.5 else None
        yield daily
    else:
        yield replace(daily, unit="month", step=max(round(days / 30.44), 1))
        yield _retail_months(dates)


def find_grid(dates: Dates, spacing: float) -> Grid | None:
    """The grid of dates whose usual distance is `spacing`; None if they are irregular."""
    return next((grid for grid in _candidates(dates, spacing) if grid and _fits(grid, dates)), None)
