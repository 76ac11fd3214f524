"""Series that each keep their own calendar: a long table's, or a wide one's sparse columns.

A series must get the same result alone, in a long table, and as a column of a wide one. So its
calendar comes from its own observed dates. Tests of several series together need a common calendar,
and `widened` puts them on one.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from ..._constants import limits
from ..._core.types import Floats, Integers
from ..calendars.calendar import Calendar
from ..calendars.dates import PLAIN_NUMBERS, Dates
from ..containers.sheet import factorize
from ..guessing.roles import Names, Roles
from ..guessing.time_source import DateFormat
from ..observations import Observations
from ..problems import describe, list_names
from .columns import Columns

_FULL = 0.5  # the share of its own grid that a sparse column must fill
_MOST_EMPTY_CELLS = 10**7


@dataclass(frozen=True)
class SeparateSeries:
    """One table of a single column for each series, whose `order` gives the caller's rows."""

    parts: tuple[Columns, ...]
    slots: tuple[int, ...]  # each one's place among the `value_names`
    value_names: Names  # the caller's columns of values
    n_rows: int  # of the caller's table
    labels: Names | None
    roles: Roles
    date_format: DateFormat
    flat: bool = False
    passed_over: Names = ()  # as in `Observations`; a pickle leaves it out

    @property
    def is_long(self) -> bool:
        return bool(self.roles.unit)

    @cached_property
    def names(self) -> Names:
        return tuple(part.names[0] for part in self.parts)

    @property
    def longest(self) -> int:
        return max(len(part.values) for part in self.parts)

    @property
    def absence(self) -> str | None:
        """One warning for all the series that have absent dates."""
        holed = [part for part in self.parts if part.absence]
        if not holed or self.flat:
            return holed[0].absence if holed else None
        names = [part.names[0] for part in holed]
        example = f" (as for {names[0]!r})" if len(names) > 1 else ""
        return f"Series {list_names(names)}{example}: {holed[0].absence}"

    def source_of(self, position: int) -> tuple[Columns, int]:
        return self.parts[position], 0

    def column(self, position: int) -> Columns:
        return self.parts[position]

    def as_given(self, each: list[Floats]) -> Floats:
        """Values for each series' rows, back in the caller's rows and columns."""
        table = np.full((self.n_rows, len(self.value_names)), np.nan)
        for part, slot, values in zip(self.parts, self.slots, each, strict=True):
            table[part.order, slot] = values
        return table[:, 0] if self.flat else table


Data = Columns | SeparateSeries


def on_one_calendar(data: Data) -> Columns:
    """The data of an estimator that has read its series on one calendar."""
    assert isinstance(data, Columns)
    return data


class _Calendars:
    """Finds calendars, once for all the series that have the same dates."""

    def __init__(self, *, keeps_ends: bool = False) -> None:
        self._keeps_ends = keeps_ends  # the missing values before the first and after the last
        self._known: dict[bytes, tuple[Calendar, str | None]] = {}

    def _of(self, dates: Dates) -> tuple[Calendar, str | None]:
        key = dates.times.tobytes() + (b"" if dates.offsets is None else dates.offsets.tobytes())
        if key not in self._known:
            calendar = Calendar.of(dates)
            self._known[key] = calendar, calendar.absence("The time")
        return self._known[key]

    def series(self, name: Hashable, values: Floats, dates: Dates, order: Integers) -> Columns:
        """One series on the calendar of its own observed dates.

        A missing value is a gap if it lies on that calendar, and otherwise no date of the series.
        """
        observed = np.flatnonzero(~np.isnan(values))
        rows: Integers | slice = slice(observed[0], observed[-1] + 1) if observed.size else slice(1)
        rows = slice(None) if self._keeps_ends else rows
        calendar, absence = self._of(dates.take(rows))
        if 2 < len(observed) < len(calendar.ticks):
            own, own_absence = self._of(dates.take(observed))
            if own.grid not in (None, calendar.grid) and len(observed) > _FULL * own.ticks[-1]:
                rows, calendar, absence = observed, own, own_absence
        table = values[rows, None]
        return Columns(table, (name,), order=order[rows], calendar=calendar, absence=absence)


def _as_separate(table: Columns, parts: list[Columns]) -> SeparateSeries:
    return SeparateSeries(
        tuple(parts),
        tuple(range(len(parts))),
        table.names,
        len(table.values) + table.n_empty,
        table.labels,
        table.roles,
        table.date_format,
        table.flat,
    )


def _callers_rows(table: Columns) -> Integers:
    return np.arange(len(table.values)) if table.order is None else table.order


def split_sparse(table: Columns) -> Data:
    """The table itself, unless some column's own dates have another grid, or lack its holes."""
    if table.calendar is None or not np.isnan(table.values).any():
        return table
    calendars, order, dates = _Calendars(), _callers_rows(table), table.calendar.dates
    parts = [
        table.column(at) if at in table.unreadable else calendars.series(name, values, dates, order)
        for at, (name, values) in enumerate(zip(table.names, table.values.T, strict=True))
    ]
    grids = {part.calendar.grid for part in parts if part.calendar and len(part.values) > 3}
    absences = {part.absence is None for part in parts}
    differ = grids - {table.calendar.grid, None} or absences - {table.absence is None}
    return _as_separate(table, parts) if differ else table


def split_all(table: Columns, *, observed_only: bool) -> SeparateSeries:
    """Each column of a wide table by itself."""
    parts = [
        replace(table.column(at), order=_callers_rows(table)) for at in range(len(table.names))
    ]
    return _as_separate(table, list(map(observed_part, parts)) if observed_only else parts)


def observed_part(part: Columns) -> Columns:
    """One series without its missing values, unless it has no others."""
    rows = np.flatnonzero(~np.isnan(part.values[:, 0]))
    if len(rows) in (0, len(part.values)):
        return part
    calendar = part.calendar and Calendar.of(part.calendar.dates.take(rows))
    return replace(
        part, values=part.values[rows], order=_callers_rows(part)[rows], calendar=calendar
    )


def split_long(long: Observations, *, keep_ends: bool) -> SeparateSeries:
    """Split a table with one row per unit and date, in memory linear in its rows."""
    units, codes, dates, order = by_unit_and_date(long)
    edges = [*np.flatnonzero(np.diff(codes, prepend=-1)).tolist(), len(codes)]
    calendars, parts, slots = _Calendars(keeps_ends=keep_ends), [], []
    for slot, column in enumerate(long.names):
        values = long.values[order, slot]
        for unit, (start, stop) in zip(units, pairwise(edges), strict=True):
            name, own = unit if len(long.names) == 1 else (unit, column), slice(start, stop)
            parts.append(calendars.series(name, values[own], dates.take(own), order[own]))
            slots.append(slot)
    return SeparateSeries(
        tuple(parts),
        tuple(slots),
        long.names,
        len(long.values),
        long.labels,
        long.roles,
        DateFormat(dates.spelling, ()),
        passed_over=long.passed_over,
    )


def by_unit_and_date(long: Observations) -> tuple[list[Hashable], Integers, Dates, Integers]:
    """The units; and in sorted order, each row's unit, its date, and its place in the table."""
    assert long.unit_codes is not None and long.time.rows is not None
    present, codes = factorize(long.unit_codes)  # picked rows may lack some units
    units, every = [long.units[at] for at in present], np.arange(len(codes))
    dates = long.time.dates or Dates(every, spelling=PLAIN_NUMBERS)
    ranks = np.lexsort((dates.instants, codes))
    dates, order, codes = dates.take(ranks), long.time.rows[ranks], codes[ranks]
    if long.time.dates is None:  # each unit's rows count its periods
        dates = replace(dates, times=every - np.searchsorted(codes, codes))
    _refuse_repeats(units, codes, dates, order)
    return units, codes, dates, order


def _refuse_repeats(units: list[Hashable], codes: Integers, dates: Dates, order: Integers) -> None:
    instants = dates.instants
    repeats = np.flatnonzero((codes[1:] == codes[:-1]) & (instants[1:] == instants[:-1]))
    if repeats.size:
        at = repeats[0]
        raise ValueError(
            f"Unit {units[codes[at]]!r} has two values at time {dates.show(at)} (rows {order[at]} "
            f"and {order[at + 1]}). Keep one, as of a single window of a backtest; or name every "
            "column that tells the series apart: "
            "unitroot.dated(X, unit=[...])."
        )


def _refuse_mixed_frequencies(parts: list[Columns]) -> None:
    spaced = [
        (part.calendar.spacing, f"{part.names[0]!r} ({part.calendar.grid.describe()})")
        for part in parts
        if part.calendar and part.calendar.grid and len(part.values) >= limits.MIN_OBSERVATIONS
    ]
    if spaced and max(spaced)[0] > 2.5 * min(spaced)[0]:
        raise ValueError(
            f"The series {min(spaced)[1]} and {max(spaced)[1]} differ in frequency, so they cannot "
            "be tested together. Resample them to one."
        )


def widened(long: SeparateSeries, names: Names | None = None) -> Columns:
    """A long table's series on all of their dates, in the order of `names` if it has just those."""
    by_name = dict(zip(long.names, long.parts, strict=True))
    names = names if names and set(names) == by_name.keys() else long.names
    parts = [by_name[name] for name in names]
    _refuse_mixed_frequencies(parts)
    calendars = [part.calendar for part in parts if part.calendar]
    dates, (grid, *others) = Dates.joined([c.dates for c in calendars]), {c.grid for c in calendars}
    keys = grid.keys(dates) if grid and grid.unit == "month" and not others else dates.instants
    _, firsts, rows = np.unique(keys, return_index=True, return_inverse=True)
    if len(firsts) * len(parts) > max(20 * len(rows), _MOST_EMPTY_CELLS):
        raise ValueError(
            f"The {len(parts):,} series of X have {len(firsts):,} different dates among their "
            f"{len(rows):,} rows, so they share too few to be tested together. Round their times "
            "to common dates."
        )
    table = np.full((len(firsts), len(parts)), np.nan, order="F")
    places = np.repeat(np.arange(len(parts)), [len(part.values) for part in parts])
    table[rows, places] = np.concatenate([part.values[:, 0] for part in parts])
    if not long.roles.time:
        return Columns(table, names, labels=names, roles=long.roles)
    calendar = Calendar.of(dates.take(firsts))
    absence = calendar.absence("The time")
    return Columns(table, names, labels=names, calendar=calendar, absence=absence, roles=long.roles)


def matched(
    training: SeparateSeries, new: SeparateSeries
) -> Iterator[tuple[int, Columns, Columns]]:
    """For each new series: its position in the training data, its past there, and its new rows."""
    positions = {name: at for at, name in enumerate(training.names)}
    by_position = not new.is_long and not (training.is_long and new.labels)
    for at, (part, slot) in enumerate(zip(new.parts, new.slots, strict=True)):
        name: Any = part.names[0]
        if new.is_long:
            unit = name[0] if len(new.value_names) > 1 else name
            # Forecasts come in a column for each model, and each continues the unit's one series.
            has_several = training.is_long and len(training.value_names) > 1
            name = (unit, new.value_names[slot]) if has_several else unit
        if new.is_long and not new.roles.time:  # its row numbers are no dates
            part = replace(part, calendar=None)
        if not by_position and name not in positions:
            raise ValueError(
                f"{describe(name)} is not among those of the training data, "
                f"{list_names(list(positions))}."
            )
        position = at if by_position else positions[name]
        yield position, replace(training.parts[position], order=None), part


def laid_out_alike(training: Data, new: Data) -> tuple[SeparateSeries, SeparateSeries]:
    """Both as separate series, where one of them is."""
    if isinstance(training, Columns):
        training = split_all(training, observed_only=False)
    if isinstance(new, SeparateSeries):
        return training, new
    if new.calendar is None and len(new.values) == training.n_rows and not training.is_long:
        # An array with the training data's empty cells has their dates too, as `transform` gave it.
        pairs = zip(training.parts, new.values.T, strict=True)
        parts = [replace(part, values=column[part.order, None]) for part, column in pairs]
        if sum(np.isfinite(part.values).sum() for part in parts) == np.isfinite(new.values).sum():
            return training, _as_separate(new, parts)
    return training, split_all(new, observed_only=True)
