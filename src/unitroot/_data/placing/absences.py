"""Finding the dates that new rows pass over, and that may have had an observation.

A row after such a date is two steps from the row before it, and its difference or forecast is not
what it seems. `holidays.py` tells these dates from the weekends and holidays that the training data
show.
"""

from collections.abc import Iterable

from .alignment import Record
from .holidays import Skip, name_skipped


def first_absent_date(records: Iterable[Record]) -> str | None:
    """In words, the first date that is closed up though it is no known closure."""
    # Series with the same dates share their calendars, and one look serves them all.
    distinct = {(id(each.training.calendar), id(each.new.calendar)): each for each in records}
    for record in distinct.values():
        for row, skip in record.skips():
            at = record.new_rows[row, 0]
            if skip is not Skip.CLOSURE and not record.breaks[at]:
                assert record.training.calendar is not None and record.dates is not None
                absent = name_skipped(record.training.calendar, record.dates.take([at - 1, at]))
                return f"{absent}, just before {record.new.place(row)} of X"
    return None


def first_hole(records: list[Record]) -> str | None:
    """In words, the first place where the training rows and the new ones leave out any date."""
    for record in records:
        if record.breaks.any():
            later = record.new_rows[:, 0] >= record.breaks.argmax()
            if not later.any():
                return "the dates between X and the training data"
            return f"the dates just before {record.new.place(int(later.argmax()))} of X"
    return first_absent_date(records)
