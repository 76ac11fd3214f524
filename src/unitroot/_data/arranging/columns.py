"""A wide input as a table of floats in time order, with its calendar.

`Columns` remembers the caller's order of rows, so that an error can name a row as the caller knows
it, and forecasts can go back in the order in which the data came.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..._core.types import Floats, Integers
from ..calendars.calendar import Calendar
from ..guessing.roles import GUESSED, OVERRULE, Roles
from ..guessing.time_source import DateFormat
from ..observations import Observations
from .shuffling import warn_of_shuffled_rows


@dataclass(frozen=True)
class Columns:
    """A private copy of the data: one series per column, oldest row first, NaN where missing."""

    values: Floats
    names: tuple[Hashable, ...]
    flat: bool = False  # the input was one-dimensional
    labels: tuple[Hashable, ...] | None = None  # a frame's own columns, the dates included
    order: Integers | None = None  # the caller's row for each row here
    calendar: Calendar | None = None
    unreadable: dict[int, str] = field(default_factory=dict)  # why a column holds no numbers
    n_empty: int = 0  # the caller's rows that held nothing, not even a date
    counters: tuple[Hashable, ...] = ()  # columns of numbers that gave the time
    first_number: int | None = None  # of an index that only numbers the rows
    absence: str | None = None  # the warning about absent dates
    roles: Roles = GUESSED  # as the user gave them

    @property
    def longest(self) -> int:
        return len(self.values)

    def source_of(self, position: int) -> tuple["Columns", int]:
        """The table that holds a series, and its position there."""
        return self, position

    @property
    def ticks(self) -> Integers:
        return np.arange(len(self.values)) if self.calendar is None else self.calendar.ticks

    @property
    def date_format(self) -> DateFormat:
        return DateFormat(self.calendar.dates.spelling if self.calendar else None, self.counters)

    def column(self, position: int) -> "Columns":
        """One series, on the same calendar."""
        unreadable = {0: self.unreadable[position]} if position in self.unreadable else {}
        values, names = self.values[:, position : position + 1], (self.names[position],)
        return replace(self, values=values, names=names, labels=None, unreadable=unreadable)

    def label(self, row: int) -> Any:
        """A row's date, or its number if it has none."""
        if self.calendar is not None:
            return self.calendar.dates.label(row)
        return int(row if self.order is None else self.order[row])

    def place(self, row: int) -> str:
        """A row as the caller knows it."""
        given = f"row {row if self.order is None else self.order[row]}"
        return given if self.calendar is None else f"{given} ({self.calendar.dates.show(row)})"

    def as_given(self, values: Floats) -> Floats:
        """Rows computed in time order, back in the caller's order and dimensions."""
        if self.order is not None:
            ordered, values = values, np.full((len(values) + self.n_empty, values.shape[1]), np.nan)
            values[self.order] = ordered
        return values[:, 0] if self.flat else values


def in_time_order(wide: Observations) -> Columns:
    time, numbers = wide.time, wide.row_numbers
    columns = Columns(
        wide.values,
        wide.names,
        wide.flat,
        wide.labels,
        unreadable=wide.unreadable,
        counters=time.counters,
        roles=wide.roles,
    )
    if time.dates is None or time.rows is None:
        if numbers is not None and wide.roles.time is None:
            warn_of_shuffled_rows(wide.values, numbers)
        if numbers is None or (np.diff(numbers) != 1).any():
            return columns
        return replace(columns, first_number=int(numbers[0]))
    ranks = np.argsort(time.dates.instants, kind="stable")
    dates, order = time.dates.take(ranks), time.rows[ranks]
    repeats = np.flatnonzero(dates.instants[1:] == dates.instants[:-1])
    if repeats.size:
        at = repeats[0]
        raise ValueError(
            f"{time.title} repeats the date {dates.show(at)} (rows {order[at]} and "
            f"{order[at + 1]}). Keep one row per date. {OVERRULE}"
        )
    calendar = None if time.ranked else Calendar.of(dates)
    return replace(
        columns,
        values=np.asfortranarray(wide.values[order]),
        order=order,
        calendar=calendar,
        n_empty=len(wide.values) - len(order),
        absence=calendar.absence(time.title) if calendar else None,
    )
