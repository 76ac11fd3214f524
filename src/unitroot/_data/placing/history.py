"""Taking later rows into the training data, so that they are the past of those that follow.

The rows are placed as they would be for a forecast or a difference, and the timeline that results
becomes the new history. A value at a known date revises the old one, and a missing value erases
nothing. The calendar keeps its grid, so seasons stay where they were.
"""

from dataclasses import replace

import numpy as np

from ..._constants import limits
from ..arranging.columns import Columns
from ..arranging.separate import Data, laid_out_alike, matched, observed_part
from ..calendars.calendar import Calendar
from ..calendars.dates import Dates
from ..problems import describe, list_names
from .alignment import Record, align

# The joined calendars by the two that each came from, so that series with equal dates share one.
_Joined = dict[tuple[int, int], Calendar]


def extended(training: Data, new: Data, missing: str) -> tuple[Data, list[Record]]:
    """A history with the rows of both, and how the new ones were placed. Neither is changed."""
    joined: _Joined = {}
    if isinstance(training, Columns) and isinstance(new, Columns):
        record = _placed(training, new, missing, needs_dates=training.calendar is not None)
        return _merged(record, joined), [record]
    training, new = laid_out_alike(training, new)
    has_several = training.is_long and len(training.value_names) > 1
    if new.is_long and len(new.value_names) > 1 and not has_several:
        raise ValueError(
            f"X has several columns of values, {list_names(new.value_names)}, and the training "
            "data have one for each unit. Name it with unitroot.dated(X, values=...)."
        )
    counts_rows = training.is_long and not training.roles.time
    parts, records = [replace(part, order=None) for part in training.parts], []
    for at, past, rows in matched(training, new):
        # An empty cell may lie between the dates of this series, where another series has a value.
        if rows.unreadable or not np.isnan(rows.values).all():
            needs_dates = past.calendar is not None and not counts_rows
            records.append(_placed(past, observed_part(rows), missing, needs_dates=needs_dates))
            parts[at] = _merged(records[-1], joined)
    # The history is no longer any one table of the caller's, and has no rows in one.
    return replace(training, parts=tuple(parts), n_rows=0), records


def _placed(past: Columns, new: Columns, missing: str, *, needs_dates: bool) -> Record:
    if new.unreadable:
        position, problem = next(iter(new.unreadable.items()))
        raise ValueError(f"{describe(past.names[position])} {problem}")
    if needs_dates and not (past.calendar and past.calendar.is_comparable_with(new.calendar)):
        raise ValueError(
            "The training data have dates, and X has none of their kind, so its rows cannot join "
            "them. Give X its dates: one row of a data frame is X.iloc[[row]]."
        )
    return align(past, new, missing).together()


def _merged(record: Record, joined: _Joined) -> Columns:
    past, new, rows = record.training, record.new, record.new_rows[:, 0]
    length = max(record.training_rows[-1], rows.max()) + 1
    values = np.full((length, len(past.names)), np.nan, order="F")
    values[record.training_rows] = past.values
    values[rows] = np.where(np.isnan(new.values), values[rows], new.values)
    merged = replace(past, values=values, order=None, n_empty=0, absence=None)
    if past.calendar is None:
        if past.first_number is None:
            return merged
        # Skipped row numbers are closed up, and the last row keeps its own.
        n_skipped = int(record.ticks[length - 1]) - (length - 1)
        return replace(merged, first_number=past.first_number + int(n_skipped))
    if record.dates is None:  # a long table without dates numbers each unit's rows
        numbers = past.calendar.dates.times[0] + np.arange(length)
        return replace(merged, calendar=Calendar.of(replace(past.calendar.dates, times=numbers)))
    key = id(past.calendar), id(new.calendar)
    if key not in joined:
        joined[key] = _calendar_of(record, past.calendar, record.dates)
    return replace(merged, calendar=joined[key])


def _calendar_of(record: Record, old: Calendar, timeline: Dates) -> Calendar:
    dates = replace(
        old.dates,
        times=timeline.times,
        written=None,
        offsets=timeline.offsets,
        zone=None if timeline.offsets is None else old.dates.zone,
        holidays=None if timeline.holidays is None else np.unique(timeline.holidays),
    )
    if len(old.ticks) < limits.MIN_OBSERVATIONS:  # so few dates may not have shown their grid
        return Calendar.of(dates)
    return replace(old, dates=dates, ticks=record.ticks - record.ticks[0])
