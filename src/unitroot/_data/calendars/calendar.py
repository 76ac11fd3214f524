"""A series' calendar: its dates, their spacing, those that are absent, and its seasons.

Each row gets a *tick*, its place on the grid of evenly spaced dates. Where ticks skip, a date is
absent. That is normal for a holiday in daily data, and is a *hole*, which gets a warning, in a
monthly series.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..._constants import limits
from ..._core.types import Integers
from .dates import Dates
from .frequency import stated_grid
from .grid import DAY, Grid, distances, find_grid


@dataclass(frozen=True)
class Calendar:
    dates: Dates  # oldest first
    grid: Grid | None  # None if the dates are irregular, and rows count as equally spaced
    ticks: Integers  # each row's place on the grid, from 0; they go back where the clocks do
    spacing: float  # the usual distance between rows: seconds, or plain numbers

    @classmethod
    def of(cls, dates: Dates) -> "Calendar":
        gaps, middle = distances(dates.instants), (len(dates.times) - 2) // 2
        spacing = float(np.partition(gaps, middle)[middle]) if len(gaps) else 0.0
        grid = None
        if spacing:
            grid = find_grid(dates, spacing) if dates.freq is None else stated_grid(dates)
        jumps = np.ones(len(gaps), np.intp) if grid is None else grid.jumps(dates)
        return cls(dates, grid, np.append(0, jumps.cumsum()), spacing)

    @cached_property
    def is_consecutive(self) -> bool:
        return bool((np.diff(self.ticks) == 1).all())

    @property
    def periods(self) -> tuple[int, ...]:
        return self.grid.periods if self.grid else ()

    @property
    def is_daily_or_finer(self) -> bool:
        return self.dates.times.dtype.kind in "mM" and 0 < self.spacing < 2 * DAY

    def is_comparable_with(self, other: "Calendar | None") -> bool:
        """Whether both hold dates, both durations, or both plain numbers."""
        if other is None:
            return False
        return len({each.dates.times.dtype.kind.replace("f", "i") for each in (self, other)}) == 1

    def holidays_in(self, dates: Dates) -> Integers | int:
        """How many of the user's holidays fall on the working days within each step."""
        if dates.holidays is None:
            return 0
        grid = self.grid or Grid("day", 1)
        days = grid.days(dates)
        after = np.minimum(days[:-1] + 1, days[1:]), days[1:], grid.weekdays
        return np.busday_count(*after) - np.busday_count(*after, dates.holidays)

    def holes(self, dates: Dates) -> NDArray[np.bool_]:
        """Which steps between these dates pass over more than this kind of data does by design."""
        if self.dates.freq is False:
            return np.zeros(len(dates.times) - 1, bool)
        if self.is_daily_or_finer:
            return (
                distances(dates.instants) > (limits.LONG_HOLE_DAYS + self.holidays_in(dates)) * DAY
            )
        if self.grid is not None:
            return self.grid.jumps(dates) > 1
        weekly = self.dates.times.dtype.kind == "M" and self.spacing >= 7 * DAY
        return weekly & (distances(dates.instants) > 1.75 * self.spacing)

    def follows(self, pair: Dates) -> bool:
        """Whether the second date may be the very next row after the first."""
        if self.dates.freq is False:
            return True
        if self.grid is None:
            longest = distances(self.dates.instants).max(initial=0.0)
            return not self.holes(pair)[0] and distances(pair.instants)[0] <= 1.5 * longest
        allowed = 1
        guesses_holidays = self.is_daily_or_finer and pair.holidays is None
        if guesses_holidays and len(skips := np.sort(np.diff(self.ticks))) > 1:
            # Data that skip holidays may skip the next one too.
            allowed = max(min(skips[-1], 2), skips[-2])
        return not self.holes(pair)[0] and self.grid.jumps(pair)[0] <= allowed

    def absence(self, source: str) -> str | None:
        """The warning about the widest hole, if there is one."""
        holes = np.flatnonzero(self.holes(self.dates)) if len(self.ticks) > 2 else ()
        if not len(holes):
            return None
        widest = holes[distances(self.dates.instants)[holes].argmax()]
        before, after = (self.dates.show(row) for row in (widest, widest + 1))
        return (
            f"{source} jumps from {before} to {after}, and the observations are closed up as if "
            "equally spaced. Fill in the absent dates, or use the stretch on one side of them."
        )
