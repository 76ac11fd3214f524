"""The training data as they were known at the cutoff of a backtest's window.

Later values are blanked and their dates are kept, since those still show which days are holidays.
"""

from dataclasses import replace

import numpy as np

from ..arranging.columns import Columns
from ..calendars.calendar import Calendar
from ..calendars.dates import Dates
from ..problems import describe
from .alignment import Record, align


def known_at(past: Columns, cutoff: Dates) -> Columns:
    """One series without its values after the cutoff, at which it must have one."""
    name, calendar = describe(past.names[0]), Calendar.of(cutoff)
    if past.calendar is None or not past.calendar.is_comparable_with(calendar):
        raise ValueError(
            f"{name} was fitted without dates like the cutoff {cutoff.show(0)}, so that cannot be "
            "found. Fit on a table with the backtest's own kind of dates."
        )
    record = align(past, Columns(np.zeros((1, 1)), past.names, calendar=calendar), "drop")
    row = record.new_rows[0, 0]
    if np.isnan(record.spread(past.values[:, 0])[row]):
        raise ValueError(
            f"{name} has no known level at the cutoff {cutoff.show(0)}, so that window cannot be "
            f"summed up. Its levels run from {past.calendar.dates.show(0)} to "
            f"{past.calendar.dates.show(-1)}; pass the others to update first."
        )
    return replace(past, values=np.where(record.training_rows[:, None] > row, np.nan, past.values))


def first_after_hole(record: Record, whole: Columns) -> int | None:
    """The first row of a window that passes over an observation made after its cutoff."""
    blanked = np.isnan(record.training.values[:, 0]) & ~np.isnan(whole.values[:, 0])
    rows = record.new_rows[:, 0]
    passed = np.setdiff1d(record.training_rows[blanked], rows)
    return int(np.searchsorted(rows, passed[0])) if passed.size and passed[0] < rows[-1] else None
