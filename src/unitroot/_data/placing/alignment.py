"""How new rows relate to the training data: by date if both have dates, else by their values.

The answer is a `Record`: one timeline, with the place of every training row and every new row on
it. Where a row's predecessor is unknown the timeline has a *break*, across which nothing is
differenced or forecast.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ..._core.types import Floats, Integers
from ..arranging.columns import Columns
from ..arranging.series import observed_rows
from ..calendars.calendar import Calendar
from ..calendars.dates import Dates
from ..calendars.grid import DAY, clock, distances
from ..problems import UnusableSeriesError, list_names, naming, warn
from .holidays import Skip, classify_skip
from .matching import begins_with, find_rows

DATES_WOULD_TELL = "Give both the training data and X dates, and they will decide."


@dataclass(frozen=True)
class Record:
    """The training rows and the new ones on one timeline."""

    training: Columns
    new: Columns
    ticks: Integers  # counted from the first training row
    training_rows: Integers
    new_rows: Integers  # in the shape of the new values, since columns may be placed apart
    breaks: NDArray[np.bool_]  # rows whose predecessor is not known
    continued: tuple[int, ...] = ()  # columns that follow the training data for want of a match
    dates: Dates | None = None  # of the timeline, if the rows were placed by date

    @classmethod
    def of(cls, training: Columns) -> "Record":
        """The training data as their own new rows."""
        rows = np.arange(len(training.values))
        placed = np.broadcast_to(rows[:, None], training.values.shape)
        return cls(training, training, training.ticks, rows, placed, np.zeros(len(rows), bool))

    def spread(self, training_values: Floats) -> Floats:
        values = np.full(len(self.ticks), np.nan)
        values[self.training_rows] = training_values
        return values

    def column(self, position: int, known: Floats | None = None) -> Floats:
        """One series up to its last new row, with the new values in place of the `known`."""
        known = self.training.values[:, position] if known is None else known
        values, rows = self.spread(known), self.new_rows[:, position]
        new = self.new.values[:, position]
        values[rows[~np.isnan(new)]] = new[~np.isnan(new)]
        values[rows.max() + 1 :] = np.nan
        return values

    def stretches(self, position: int, values: Floats, missing: str) -> list[Integers]:
        """The rows that have values, split wherever the past is unknown."""
        edges = [0, *np.flatnonzero(self.breaks), len(values)]
        found = []
        with naming(self.training.names[position]):
            if position in self.new.unreadable:
                raise UnusableSeriesError(self.new.unreadable[position])
            for start, stop in pairwise(edges):
                rows = observed_rows(
                    values[start:stop],
                    missing,
                    self.training.calendar,
                    partial(self._place, position, start),
                )
                found += [start + rows] if rows.size else []
        return found

    def _place(self, position: int, start: int, row: int) -> str:
        at = np.flatnonzero(self.new_rows[:, position] == start + row)
        return self.new.place(int(at[0])) if at.size else "the end of the training data"

    def of_new(self, values: Floats, position: int) -> Floats:
        """The new rows of a series computed on the timeline."""
        unobserved = np.isnan(self.new.values[:, position])
        return np.where(unobserved, np.nan, values[self.new_rows[:, position]])

    def first_without_past(self) -> str | None:
        """The first new row that follows no known one, unless it is where the training began."""
        orphans = self.breaks.copy()
        orphans[0] = self.training_rows[0] > 0
        rows = np.flatnonzero(orphans[self.new_rows[:, 0]])
        return self.new.place(int(rows[0])) if rows.size else None

    def skips(self) -> Iterator[tuple[int, Skip]]:
        """The new rows beyond the training data that pass over a date, and what kind that is."""
        calendar, rows = self.training.calendar, self.new_rows[:, 0]
        if self.dates is None or calendar is None or not calendar.is_daily_or_finer:
            return
        beyond = np.flatnonzero(rows > self.training_rows[-1])
        for at in beyond[self.ticks[rows[beyond]] - self.ticks[rows[beyond] - 1] > 1]:
            yield int(at), classify_skip(calendar, self.dates.take([rows[at] - 1, rows[at]]))

    def outpaces_training(self) -> bool:
        """Whether irregular dates lie far wider apart beyond the training data than within them."""
        calendar, last = self.training.calendar, self.training_rows[-1]
        if self.dates is None or calendar is None or calendar.grid is not None or not last:
            return False
        if calendar.dates.freq is False:
            return False
        past, beyond = np.split(distances(self.dates.instants), [last])
        usual = past.mean() + 3 * past.std() / np.sqrt(max(len(beyond), 1))
        return bool(beyond.size and beyond.mean() > max(usual, 2 * past.mean()))

    def together(self) -> "Record":
        """The record with every column placed where most are, for a model that takes rows whole."""
        starts = self.new_rows[0].tolist()
        usual = starts.index(Counter(starts).most_common(1)[0][0])
        return replace(
            self, new_rows=np.broadcast_to(self.new_rows[:, [usual]], self.new_rows.shape)
        )


def first_without_past(records: Iterable[Record]) -> str | None:
    return next(filter(None, (record.first_without_past() for record in records)), None)


def align(
    training: Columns,
    new: Columns,
    missing: str,
    known: Floats | None = None,
    filled: Integers | None = None,
) -> Record:
    """Place the new rows among the training rows.

    Undated rows are looked for in `known`, whose first `filled` rows are no evidence.
    """
    if training.calendar and new.calendar and training.calendar.is_comparable_with(new.calendar):
        return _by_date(training, training.calendar, new, new.calendar, missing)
    known = training.values if known is None else known
    return _by_value(training, _in_training_order(training, new, known), known, filled)


def _by_date(
    training: Columns, ours: Calendar, new: Columns, theirs: Calendar, missing: str
) -> Record:
    both = _on_one_clock(ours, theirs.dates)
    keys = ours.grid.keys(both) if ours.grid else both.instants
    _, sources, rows = np.unique(keys, return_index=True, return_inverse=True)
    training_rows, new_rows = np.split(rows, [len(training.values)])
    if not np.diff(new_rows).all() or (
        len(new_rows) > 3 and theirs.spacing < 0.6 * ours.spacing and ours.grid and theirs.grid
    ):
        raise ValueError("The dates of X lie closer than those of the training data; resample X.")
    dates = both.take(sources)
    jumps = ours.grid.jumps(dates) if ours.grid else np.ones(len(sources) - 1, np.intp)
    ticks = np.append(0, jumps.cumsum())
    is_new = sources >= len(training.values)
    breaks = np.append(False, ours.holes(dates) & is_new[1:] & (missing != "drop"))
    for row in (training_rows[0], training_rows[-1] + 1):
        if 0 < row < len(ticks):
            pair = dates.take([row - 1, row])
            breaks[row] = not (ours.follows(pair) or _is_closure(ours, pair))
    placed = np.broadcast_to(new_rows[:, None], new.values.shape)
    return Record(
        training, new, ticks - ticks[training_rows[0]], training_rows, placed, breaks, dates=dates
    )


def _on_one_clock(training: Calendar, new: Dates) -> Dates:
    """The training dates and then the new ones, in the former's time zone."""
    old, is_daily = training.dates, training.spacing >= 0.9 * DAY
    if old.zone and new.offsets is not None and new.zone != old.zone:
        converted = new.in_zone(old.zone)
        # Days at the training data's own hour are days of the calendar, whatever their zone.
        fits, fits_as_given = (np.isin(clock(each), clock(old)).all() for each in (converted, new))
        new = new if is_daily and fits_as_given and not fits else converted
    elif not old.zone and not is_daily and _changes_offset(old, new):
        warn(
            "X may be in another time zone than the training data, whose zone has no name, so its "
            "days and hours may be misplaced. Give both the same named zone, or neither."
        )
    if (old.offsets is None) != (new.offsets is None) and not is_daily:
        warn(
            "Only one of X and the training data has a time zone, so X's hours are read as local "
            "time and may be misplaced. Give both the same zone, or neither."
        )
    offsets, holidays = (
        [each for each in arrays if each is not None]
        for arrays in ((old.offsets, new.offsets), (old.holidays, new.holidays))
    )
    return Dates(
        np.concatenate([old.times, new.times]),
        offsets=np.concatenate(offsets) if len(offsets) == 2 else None,
        holidays=np.concatenate(holidays) if holidays else None,
    )


def _changes_offset(old: Dates, new: Dates) -> bool:
    if old.offsets is None or new.offsets is None:
        return False
    closest = min(int(np.searchsorted(old.instants, new.instants[0])), len(old.times) - 1)
    return bool(new.offsets[0] != old.offsets[closest])


def _is_closure(calendar: Calendar, pair: Dates) -> bool:
    is_near = calendar.is_daily_or_finer and not calendar.holes(pair)[0]
    return is_near and classify_skip(calendar, pair) is Skip.CLOSURE


def _in_training_order(training: Columns, new: Columns, known: Floats) -> Columns:
    """Sort an array as the training data were sorted, if it is those data without their dates."""
    order = training.order
    if order is None or new.order is not None:
        return new
    if len(new.values) == len(order) + training.n_empty:
        ordered = new.values[order]
        if all(map(begins_with, ordered.T, known.T)):
            return replace(new, values=ordered, order=order, n_empty=training.n_empty)
    if len(new.values) > 1 and (np.diff(order) < 0).any():
        warn(
            "The training data were not in time order, but X has no dates and is taken oldest "
            "first. Use set_output(transform='pandas') to keep the dates."
        )
    return new


def _by_value(training: Columns, new: Columns, known: Floats, filled: Integers | None) -> Record:
    (n, width), steps = known.shape, np.arange(len(new.values))
    placed, doubtful = {}, []
    for position, (values, past) in enumerate(zip(new.values.T, known.T, strict=True)):
        if begins_with(values, past):
            placed[position] = steps
            continue
        first = 0 if filled is None else int(np.argmax(~np.isnan(past)) + filled[position])
        match = find_rows(values, past, first)
        if match is not None and match.convincing:
            placed[position] = match.rows
        elif match is not None:
            doubtful.append(training.names[position])
    if doubtful and not placed:
        warn(
            f"X has no dates, and is taken to follow the training data, but {subject(doubtful)} "
            f"also repeats some of their rows. {DATES_WOULD_TELL}"
        )
    # A constant or a cycle matches anywhere, so it has no say against a column that is new.
    telling = [rows for at, rows in placed.items() if len(np.unique(known[:, at])) > 1]
    shared = min(telling, key=lambda rows: (np.diff(rows) != 1).sum(), default=None)
    new_rows, continued = np.empty((len(steps), width), np.intp), []
    for position in range(width):
        if position in placed and (shared is not None or len(placed) == width):
            new_rows[:, position] = placed[position]
        elif shared is not None and not _nearer_the_end(new.values, known, position, shared[0]):
            new_rows[:, position] = shared
        else:
            # Forecast differences go on from each series' own end, and other rows from the table's.
            observed = np.flatnonzero(~np.isnan(training.values[:, position]))
            own_end = observed[-1] + 1 if filled is not None and observed.size else n
            new_rows[:, position] = own_end + steps
            continued.append(position)
    ticks = np.append(training.ticks, training.ticks[-1] + 1 + steps)
    breaks = np.zeros(len(ticks), bool)
    if len(continued) == width and None not in (training.first_number, new.first_number):
        skipped = new.first_number - training.first_number - n  # type: ignore[operator]
        ticks[n:] += max(skipped, 0)
        breaks[n] = skipped > 0
    return Record(training, new, ticks, np.arange(n), new_rows, breaks, tuple(continued))


def _nearer_the_end(values: Floats, known: Floats, position: int, row: int) -> bool:
    first, past = values[0, position], known[:, position]
    return row < len(past) - 1 and bool(abs(first - past[-1]) < abs(first - past[row]) / 4)


def subject(names: list[object]) -> str:
    return "it" if names == [None] else f"series {list_names(names)}"
