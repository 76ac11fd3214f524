"""The one plain object that every input becomes, and how a sheet is read into it.

It holds floats, dates and units, in the caller's order of rows. Every guess has been made by then,
from the whole table, so rows can be picked from it without changing how they are read.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core.types import Floats, Integers
from .calendars.dates import Frequency, runs_one_way
from .calendars.parsing import STATED, epoch_unit
from .containers.sheet import Sheet, check_not_empty
from .guessing.layouts import (
    refuse_misread,
    refuse_stacked,
    refuse_total_row,
    refuse_transposed,
    tidied,
)
from .guessing.numbers import copy_numbers
from .guessing.roles import GUESSED, OVERRULE, Names, Roles, completed
from .guessing.time_source import DateFormat, TimeSource, find_time, named_time
from .guessing.units import read_units


@dataclass(frozen=True)
class Observations:
    values: Floats  # a column for each of `names`, and NaN where a value is missing
    names: Names
    flat: bool = False  # the input was one-dimensional
    labels: Names | None = None  # a frame's own columns, the dates included
    roles: Roles = GUESSED
    time: TimeSource = field(default_factory=TimeSource)
    units: list[Hashable] = field(default_factory=list)  # of a long table
    unit_codes: Integers | None = None  # the place among those of each of `time.rows`
    row_numbers: Integers | None = None  # an index that only numbers the rows
    unreadable: dict[int, str] = field(default_factory=dict)  # why a column holds no numbers
    passed_over: Names = ()  # a long table's columns of numbers that we guess to be no series

    def take(self, rows: Integers) -> "Observations":
        check_not_empty(len(rows), 1)
        numbers = None if self.row_numbers is None else self.row_numbers[rows]
        taken = replace(self, values=np.asfortranarray(self.values[rows]), row_numbers=numbers)
        if self.time.rows is None:
            return taken
        places = np.full(len(self.values), -1)
        places[self.time.rows] = np.arange(len(self.time.rows))
        places = places[rows]
        return taken._with_dated_rows(places[places >= 0], np.flatnonzero(places >= 0))

    def _with_dated_rows(self, places: Integers, rows: Integers) -> "Observations":
        """With only these `places` among the dates, which are now those of `rows`."""
        check_not_empty(len(rows), 1)
        time = replace(self.time, dates=self.time.dates and self.time.dates.take(places), rows=rows)
        codes = None if self.unit_codes is None else self.unit_codes[places]
        return replace(self, time=time, unit_codes=codes)


@dataclass(frozen=True)
class Precedent:
    """What the training data, or the estimator, settle about a reading."""

    date_format: DateFormat = field(default_factory=DateFormat)
    unused: Names = ()  # columns that are known to hold no series
    series: Names = ()  # and those that are known to hold one
    keep_counters: bool = False  # whether a column such as Year stays among the series


@dataclass(frozen=True)
class Stated:
    """What the user says of the dates."""

    freq: Frequency | None = None
    format: str | None = None
    holidays: NDArray[Any] | None = None
    of_whole: DateFormat | None = None  # if the rows were picked from a table that was read so

    def names(self) -> list[str]:
        return [name for name in ("freq", "format", "holidays") if getattr(self, name) is not None]


NOTHING_STATED = Stated()


def observe(
    sheet: Sheet | NDArray[Any], roles: Roles, precedent: Precedent, stated: Stated = NOTHING_STATED
) -> Observations:
    if not isinstance(sheet, Sheet):
        if any(vars(roles).values()):
            raise ValueError("An array has no names for time, unit or values; pass a data frame.")
        table = np.array(sheet.reshape(len(sheet), -1), dtype=np.float64, order="F")
        names = (None,) if sheet.ndim == 1 else tuple(range(table.shape[1]))
        return _as_stated(Observations(table, names, flat=sheet.ndim == 1), stated)
    refuse_misread(sheet)
    labels, date_format = tuple(sheet.columns), precedent.date_format
    if stated.of_whole and date_format.spelling is None:
        date_format = stated.of_whole
    if stated.format is not None:
        date_format = replace(date_format, spelling=STATED + stated.format)
    sheet = tidied(sheet, roles.values or precedent.series)
    check_not_empty(sheet.n_rows if sheet.columns else 1, len(sheet.columns))
    guessed = completed(roles, sheet, precedent.unused)
    if guessed.unit:
        found = _observe_long(sheet, guessed, date_format, guesses_values=roles.values is None)
    else:
        found = _observe_wide(sheet, guessed, replace(precedent, date_format=date_format))
    has_labels = guessed.unit or (sheet.labelled and not sheet.flat)
    return _as_stated(replace(found, labels=labels if has_labels else None), stated)


def _as_stated(found: Observations, stated: Stated) -> Observations:
    dates, rows = found.time.dates, found.time.rows
    if not stated.names():
        return found
    is_typed = dates is not None and dates.written is None and dates.times.dtype.kind == "M"
    if stated.format and not is_typed and (dates and dates.spelling) != STATED + stated.format:
        raise ValueError(
            f"format={stated.format!r} does not read the time of X. Check it against a cell, and "
            "name the column with time=."
        )
    if (
        dates is None
        or rows is None
        or (stated.holidays is not None and dates.times.dtype.kind != "M")
    ):
        raise ValueError(f"{stated.names()[-1]} needs dates, and X has none. {OVERRULE}")
    dates = replace(dates, freq=stated.freq, holidays=stated.holidays)
    found = replace(found, time=replace(found.time, dates=dates))
    if stated.holidays is None:
        return found
    is_closed = np.isin(dates.times.astype("M8[D]"), stated.holidays)
    kept = np.flatnonzero(~(is_closed & np.isnan(found.values[rows]).all(axis=1)))
    return found._with_dated_rows(kept, rows[kept])


def _numbers(
    sheet: Sheet, names: Names, known: dict[Hashable, str]
) -> tuple[Floats, dict[int, str]]:
    """The columns as floats, and the problem of each that cannot be, beside those `known`."""
    table, problems = np.full((sheet.n_rows, len(names)), np.nan, order="F"), {}
    for at, name in enumerate(names):
        if problem := known.get(name) or copy_numbers(name, sheet.columns[name], table[:, at]):
            problems[at] = problem
    return table, problems


def _observe_long(
    sheet: Sheet, roles: Roles, date_format: DateFormat, *, guesses_values: bool
) -> Observations:
    assert roles.unit and roles.values
    time = TimeSource(rows=np.arange(sheet.n_rows))
    if roles.time:
        time = named_time(sheet, roles.time, date_format.spelling)
    assert time.rows is not None
    units, codes = read_units(sheet, roles.unit, time.rows)
    table, problems = _numbers(sheet, roles.values, {})
    if problems:
        at, problem = next(iter(problems.items()))
        raise ValueError(f"Column {roles.values[at]!r} {problem} {OVERRULE}")
    taken = (*roles.unit, *(roles.time or ()), *roles.values)
    others = [
        n for n, cells in sheet.columns.items() if n not in taken and cells.dtype.kind in "iuf"
    ]
    return Observations(
        table,
        roles.values,
        roles=roles,
        time=time,
        units=units,
        unit_codes=codes,
        passed_over=tuple(others) if guesses_values else (),
    )


def _observe_wide(sheet: Sheet, roles: Roles, precedent: Precedent) -> Observations:
    time = _find_source(sheet, roles, precedent.date_format)
    left_out = (roles.time or ()) + time.dropped
    for name in time.counters:
        # A year can serve a later step as a feature, but a count since 1970 is a date.
        is_feature = name in precedent.series or not epoch_unit(sheet.columns[name])
        left_out += () if precedent.keep_counters and is_feature else (name,)
    names = roles.values or tuple(name for name in sheet.columns if name not in left_out)
    if not names:
        raise ValueError("X holds dates and no values; pass the series beside them.")
    table, problems = _numbers(sheet, names, time.unreadable)
    numbers = None
    if time.dates is None:
        refuse_total_row(table)
        numbers = (
            sheet.index if sheet.index is not None and sheet.index.dtype.kind in "iu" else None
        )
    elif not runs_one_way(instants := time.dates.instants):
        name = next(iter((roles.time or ()) + time.dropped + time.counters), None)
        name = sheet.index_name if time.title == "The index" else name
        if name is not None and len(np.unique(instants)) < len(instants):
            refuse_stacked(sheet.take(time.rows), name, instants)
    return Observations(
        table, names, sheet.flat, roles=roles, time=time, row_numbers=numbers, unreadable=problems
    )


def _find_source(sheet: Sheet, roles: Roles, date_format: DateFormat) -> TimeSource:
    """The time as the roles give it, or as guessed from the columns not named as values."""
    given = None if roles.time is None else TimeSource()
    if roles.time:
        given = named_time(sheet, roles.time, date_format.spelling)
    if given is not None and (roles.values or not roles.time):
        return given
    columns = {
        name: cells for name, cells in sheet.columns.items() if name not in (roles.time or ())
    }
    if roles.values:  # under other keys, they still show which rows are empty
        columns = {
            (name,) if name in roles.values else name: each for name, each in columns.items()
        }
    source = find_time(replace(sheet, columns=columns), date_format, given)
    if source.dates is None and roles.values is None:
        refuse_transposed(sheet)
    return source
