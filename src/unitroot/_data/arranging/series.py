"""One column as a series that can be tested, or the reason why it cannot.

Missing values at the ends are trimmed, and those inside are closed up or refused, as `missing`
says. The series keeps each value's row in the table, and its *tick*, or place on the calendar, so
that trends and seasons stay on the true dates.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._constants import limits
from ..._core.description.differences import largest_size
from ..._core.types import Floats, Integers
from ..calendars.calendar import Calendar
from ..calendars.dates import Dates
from ..problems import Note, NoteKind, Notes, UnusableSeriesError
from .columns import Columns

MISSING = ("auto", "raise", "drop")


@dataclass(frozen=True)
class Series:
    name: Hashable
    values: Floats  # finite: the missing ends are trimmed, and any gaps closed up
    first_row: int
    gapped_rows: Integers | None = None  # each value's row in the table, if some were passed over
    gapped_ticks: Integers | None = None  # each value's date, if some dates were
    periods: tuple[int, ...] = ()  # the seasons that the calendar suggests
    dates: Dates | None = None  # of all the table's rows
    notes: Notes = ()

    def label(self, at: int) -> Any:
        """A value's date, or its row number if it has none."""
        row = int(self.first_row + at if self.gapped_rows is None else self.gapped_rows[at])
        return row if self.dates is None else self.dates.label(row)

    def labels(self, first: int) -> Any:
        """The same for all values from the `first` on."""
        rows = self.rows[first:]
        return rows if self.dates is None else [self.dates.label(row) for row in rows.tolist()]

    def place(self, at: int) -> str:
        return f"row {self.label(at)}" if self.dates is None else self.dates.show(self.rows[at])

    def stretch(self, start: int, stop: int, name: Hashable) -> "Series":
        """The values from position `start` up to `stop`, under another name and without notes."""
        values, first = self.values[start:stop], self.first_row + start
        if self.gapped_rows is None and self.gapped_ticks is None:
            return Series(name, values, first, None, None, self.periods, self.dates)
        return replace(self._at(np.arange(start, stop), values), name=name)

    def with_values(self, values: Floats) -> "Series":
        """Other values at the same dates, less those that are NaN."""
        kept = (~np.isnan(values)).nonzero()[0]
        return self._at(kept, values[kept]) if kept.size else Series(self.name, values[:0], 0)

    def _at(self, kept: Integers, values: Floats) -> "Series":
        rows, ticks = self.rows[kept], self.ticks[kept]
        return replace(
            self,
            values=values,
            first_row=int(rows[0]),
            gapped_rows=rows if rows[-1] - rows[0] >= len(rows) else None,
            gapped_ticks=ticks - ticks[0] if (ticks[1:] - ticks[:-1] != 1).any() else None,
            notes=(),
        )

    @property
    def rows(self) -> Integers:
        if self.gapped_rows is None:
            return np.arange(self.first_row, self.first_row + len(self.values))
        return self.gapped_rows

    @property
    def ticks(self) -> Integers:
        """Each value's date, counted from the first value's."""
        return np.arange(len(self.values)) if self.gapped_ticks is None else self.gapped_ticks


def observed_rows(
    values: Floats, missing: str, calendar: Calendar | None, place: Callable[[int], str]
) -> Integers:
    """The rows that have a value. Those between them must be ones that `missing` lets go."""
    rows = np.flatnonzero(~np.isnan(values))
    huge = rows[np.abs(values[rows]) > limits.MAX_MAGNITUDE]
    if huge.size:
        row = huge[0]
        if np.isinf(values[row]):
            raise UnusableSeriesError(
                f"has an infinite value at {place(row)}. Replace it; the log of a zero is a "
                "common cause."
            )
        raise UnusableSeriesError(
            f"has {values[row]:g} at {place(row)}, beyond the limit of {limits.MAX_MAGNITUDE:g}. "
            "Rescale it."
        )
    lengths = np.diff(rows) - 1
    if missing == "drop" or not lengths.any():
        return rows
    gap, why = int(np.argmax(lengths > 0)), ""
    if missing == "auto" and calendar is not None and calendar.is_daily_or_finer:
        if lengths.max() > limits.SHORT_GAP:
            gap, why = int(lengths.argmax()), f", the first of {lengths.max()} in a row"
        elif lengths.sum() > max(limits.MAX_SHARE_CLOSED_UP * (len(rows) + lengths.sum()), 2):
            why = f", the first of {lengths.sum()}"
        else:
            return rows
    raise UnusableSeriesError(
        f"has a gap: a missing value (NaN) at {place(rows[gap] + 1)}{why}. Set missing='drop' to "
        "close it up, fill the gap, or use the stretch on one side of it."
    )


def read_series(columns: Columns, position: int, missing: str) -> Series:
    """A column without its missing values."""
    if position in columns.unreadable:
        raise UnusableSeriesError(columns.unreadable[position])
    name, values, calendar = columns.names[position], columns.values[:, position], columns.calendar
    periods, dates = (calendar.periods, calendar.dates) if calendar else ((), None)
    consecutive = calendar is None or calendar.is_consecutive
    if consecutive and largest_size(values) <= limits.MAX_MAGNITUDE:
        return Series(name, values, 0, periods=periods, dates=dates)
    rows = observed_rows(values, missing, calendar, columns.place)
    if not rows.size:
        return Series(name, values[:0], 0)
    ticks, n_missing = columns.ticks[rows] - columns.ticks[rows[0]], np.ptp(rows) + 1 - len(rows)
    notes: Notes = ()
    if n_missing:
        first = columns.place(rows[np.argmax(np.diff(rows) > 1)] + 1)
        text = f"{n_missing} missing value(s) were left out and closed up, the first at {first}."
        if missing == "auto":
            text += " missing='drop' accepts this without a warning, and 'raise' refuses it."
        notes = (Note(text, NoteKind.GAPS, quiet=missing == "drop"),)
    return Series(
        name,
        values[rows],
        int(rows[0]),
        rows if n_missing else None,
        ticks if (np.diff(ticks) != 1).any() else None,
        periods,
        dates,
        notes,
    )


def check_length(series: Series, columns: Columns, least: int, hint: str = "") -> None:
    if len(series.values) >= least:
        return
    trimmed = len(series.values) < len(columns.values)
    when = " once its missing ends (NaN) are trimmed" if trimmed else ""
    raise UnusableSeriesError(
        f"has too few observations{when} "
        f"(n_samples={len(series.values)}); a test needs at least {least}.{hint}"
    )
