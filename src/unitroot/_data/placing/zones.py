"""Whether new dates are in the training data's time zone, as far as their offsets from UTC tell."""

import numpy as np

from ..calendars.calendar import Calendar
from ..calendars.dates import Dates
from ..calendars.grid import DAY, clock

_DAYLIGHT_SAVING = np.timedelta64(1, "h")
_NEAR = np.timedelta64(12, "h")  # so near that the clocks have hardly changed in between


def doubt_about_zone(training: Calendar, new: Dates) -> str | None:
    """The warning, if the new dates seem to follow another clock."""
    if (training.dates.offsets is None) != (new.offsets is None):
        if training.spacing >= DAY:
            return None
        return (
            "Only one of X and the training data has a time zone, so X's hours are read as local "
            "time and may be misplaced. Give both the same zone, or neither."
        )
    if not _changes_zone(training, new):
        return None
    return (
        "X is in another time zone than the training data, unless the clocks changed just where it "
        "starts, so its days and hours may be misplaced. Convert it to their zone."
    )


def _changes_zone(training: Calendar, new: Dates) -> bool:
    old = training.dates
    if old.offsets is None or new.offsets is None:
        return False
    instants, start = old.instants, new.instants[0]
    closest = min(int(np.searchsorted(instants, start)), len(instants) - 1)
    shift = abs(new.offsets[0] - old.offsets[closest])
    if not shift:
        return False
    if shift > _DAYLIGHT_SAVING or abs(start - instants[closest]) <= _NEAR:
        return True
    # Daylight saving keeps the times of day, and another zone moves them.
    return training.grid is not None and not np.isin(clock(new), clock(old)).all()
