"""The one calendar of a table: its order, spacing, absent dates, seasons and labels."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._constants import limits
from .._core.types import Floats, Integers
from .dates import Dates

_DAY = 86_400.0


@dataclass(frozen=True)
class Grid:
    """Evenly spaced dates: one every `step` months, days, seconds or plain numbers."""

    unit: str  # "month", "day", "second" or "number"
    step: float
    weekdays: str = "1111111"  # the days that count, from Monday

    def gaps(self, dates: Dates) -> Floats:
        """From each date to the next, in steps."""
        if self.unit == "month":
            return _distances(dates.times.astype("M8[M]").astype(np.int64)) / self.step
        if self.unit == "day":
            days = dates.times.astype("M8[D]")
            return np.busday_count(days[:-1], days[1:], self.weekdays) / self.step
        return _distances(dates.instants) / self.step

    def jumps(self, dates: Dates) -> Integers:
        return np.clip(np.rint(self.gaps(dates)), 1, 1e12).astype(np.intp)

    @property
    def periods(self) -> tuple[int, ...]:
        """The lengths of season that these dates suggest, the likeliest first."""
        if self.unit == "day":
            return {1: (self.weekdays.count("1"),), 7: (52,), 14: (26,), 28: (13,)}.get(
                int(self.step), ()
            )
        length = {"month": 12.0, "second": _DAY}.get(self.unit, 0.0) / self.step
        if length != int(length) or not 2 <= length <= 288:
            return ()
        return (int(length), 7 * int(length)) if self.unit == "second" else (int(length),)


@dataclass(frozen=True)
class Calendar:
    dates: Dates  # oldest first
    grid: Grid | None  # None if the dates are irregular, and rows count as equally spaced
    ticks: Integers  # each row's place on the grid, from 0
    spacing: float  # the usual distance between rows: seconds, or plain numbers

    @classmethod
    def of(cls, dates: Dates) -> "Calendar":
        distances = _distances(dates.instants)
        spacing = _usual(distances) if len(distances) else 0.0
        grid = _find_grid(dates, spacing) if spacing else None
        jumps = np.ones(len(distances), np.intp) if grid is None else grid.jumps(dates)
        return cls(dates, grid, np.append(0, jumps.cumsum()), spacing)

    @property
    def periods(self) -> tuple[int, ...]:
        return self.grid.periods if self.grid else ()

    @property
    def is_daily_or_finer(self) -> bool:
        return self.dates.times.dtype.kind in "mM" and 0 < self.spacing < 2 * _DAY

    def holes(self, dates: Dates) -> NDArray[np.bool_]:
        """Which steps between these dates pass over more than this kind of data does by design."""
        if self.is_daily_or_finer:
            return _distances(dates.instants) > limits.LONG_HOLE_DAYS * _DAY
        if self.grid is not None:
            return self.grid.jumps(dates) > 1
        weekly = self.dates.times.dtype.kind == "M" and self.spacing >= 7 * _DAY
        return weekly & (_distances(dates.instants) > 1.75 * self.spacing)

    def follows(self, pair: Dates) -> bool:
        """Whether the second date may be the very next row after the first."""
        if self.grid is None:
            longest = _distances(self.dates.instants).max(initial=0.0)
            return not self.holes(pair)[0] and _distances(pair.instants)[0] <= 1.5 * longest
        allowed = 1
        if self.is_daily_or_finer and len(skips := np.sort(np.diff(self.ticks))) > 1:
            # Data that skip holidays may skip the next one too.
            allowed = max(min(skips[-1], 2), skips[-2])
        return not self.holes(pair)[0] and self.grid.jumps(pair)[0] <= allowed

    def absence(self, source: str) -> str | None:
        """The warning about the widest hole, if there is one."""
        holes = np.flatnonzero(self.holes(self.dates)) if len(self.ticks) > 2 else ()
        if not len(holes):
            return None
        widest = holes[_distances(self.dates.instants)[holes].argmax()]
        before, after = (self.dates.show(row) for row in (widest, widest + 1))
        return (
            f"{source} jumps from {before} to {after}, and the rows are closed up as if equally "
            "spaced. Fill in the absent dates, or use the stretch on one side of them."
        )


def _distances(times: NDArray[Any]) -> Floats:
    if times.dtype.kind in "mM":
        return np.diff(times) / np.timedelta64(1, "s")
    return np.diff(times).astype(float)


def _usual(gaps: Floats) -> float:
    middle = (len(gaps) - 1) // 2
    return float(np.partition(gaps, middle)[middle])


def _working_days(days: NDArray[Any]) -> str:
    seen = np.bincount((days.astype(np.int64) + 3) % 7, minlength=7) > 0
    if days[-1] - days[0] < np.timedelta64(14, "D"):
        return "1111111" if seen[5:].any() else "1111100"
    return "".join(str(int(flag)) for flag in seen)


def _find_grid(dates: Dates, spacing: float) -> Grid | None:
    days, kind = spacing / _DAY, dates.times.dtype.kind
    if kind != "M" or days < 0.9:
        grid = Grid("second" if kind in "mM" else "number", spacing)
    elif days < 1.1:
        grid = Grid("day", 1, _working_days(dates.times.astype("M8[D]")))
    elif days < 28.5 and len(dates.times) > 3:
        grid = Grid("day", round(days))
    else:
        grid = Grid("month", max(round(days / 30.44), 1))
    gaps = grid.gaps(dates)
    errors = np.abs(gaps - np.rint(gaps))
    if gaps.min() < 0.5 or (errors > 0.25).mean() > 0.1:
        return None
    if grid.unit == "number" and ((gaps > 1.5).mean() > 0.1 or errors.max() > 0.1):
        return None
    # Trading hours fill little of the clock, and their rows are the better measure of time.
    return None if grid.unit == "second" and gaps.mean() > 1.5 else grid
