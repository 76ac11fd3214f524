"""A wide input as a table of floats in time order, with its calendar."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core.types import Floats, Integers
from ..calendars.calendar import Calendar
from ..calendars.dates import Dates, blank_cells, is_missing, looks_like_date
from ..containers.opening import Sheet, check_not_empty
from ..guessing.layouts import refuse_stacked, refuse_total_row, refuse_transposed
from ..guessing.roles import GUESSED, OVERRULE, Roles
from ..guessing.time_source import DateFormat, TimeSource, find_time, named_time
from ..problems import describe

_NO_NAME = re.compile(r"|Unnamed: \d+|_duplicated_\d+|__UNNAMED__\d+|column_\d+")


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


def columns_of_array(array: NDArray[Any]) -> Columns:
    table, flat = (
        np.array(array.reshape(len(array), -1), dtype=np.float64, order="F"),
        array.ndim == 1,
    )
    return Columns(table, (None,) if flat else tuple(range(table.shape[1])), flat)


def _find_source(sheet: Sheet, roles: Roles, date_format: DateFormat | None) -> TimeSource:
    """The time as the roles give it, or as guessed from the columns not named as values."""
    given = None if roles.time is None else TimeSource()
    if roles.time:
        given = named_time(sheet, roles.time, date_format.spelling if date_format else None)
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


def columns_of_sheet(
    sheet: Sheet, roles: Roles, date_format: DateFormat | None, *, keep_counters: bool
) -> Columns:
    """Read a wide table. `keep_counters` leaves a column such as Year among the series."""
    labels = tuple(sheet.columns) if sheet.labelled and not sheet.flat else None
    sheet = without_padding(sheet)
    check_not_empty(sheet.n_rows if sheet.columns else 1, len(sheet.columns))
    source = _find_source(sheet, roles, date_format)
    left_out = (roles.time or ()) + source.dropped + (() if keep_counters else source.counters)
    names = roles.values or tuple(name for name in sheet.columns if name not in left_out)
    if not names:
        raise ValueError("X holds dates and no values; pass the series beside them.")
    table, unreadable = np.full((sheet.n_rows, len(names)), np.nan, order="F"), {}
    for position, name in enumerate(names):
        problem = source.unreadable.get(name)
        problem = problem or copy_numbers(name, sheet.columns[name], table[:, position])
        if problem is not None:
            unreadable[position] = problem
    columns = Columns(
        table,
        names,
        sheet.flat,
        labels,
        unreadable=unreadable,
        counters=source.counters,
        roles=roles,
    )
    if source.dates is not None and source.rows is not None:
        return _in_time_order(columns, sheet, source, source.dates, source.rows)
    refuse_total_row(table)
    return replace(columns, first_number=_first_number(sheet.index))


def copy_numbers(name: Hashable, values: NDArray[Any], out: Floats) -> str | None:
    """Fill `out`, or say why the column is not numeric."""
    if values.dtype.kind in "biuf":
        out[:] = values
        return None
    if values.dtype.kind in "mMV":
        return "holds dates or durations. Convert them to numbers, or drop them."
    for row, value in enumerate(values):
        if isinstance(value, str | bytes):
            return _blame_text(values, row)
        if isinstance(value, complex | np.complexfloating):
            return f"holds {value} at row {row}. Complex data not supported; pass real numbers."
        try:
            out[row] = np.nan if is_missing(value) else float(value)
        except (TypeError, ValueError, OverflowError) as error:
            raise TypeError(f"{describe(name)} has no number at row {row}: {error}") from error
    return None


def _spells_number(text: Any) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


def _blame_text(values: NDArray[Any], first: int) -> str:
    """One word makes a reader take a whole column as text, so look past the numbers for it."""
    texts = [(row, value) for row, value in enumerate(values) if isinstance(value, str | bytes)]
    words = [(row, text) for row, text in texts if not _spells_number(text)]
    row, text = words[0] if words else (first, values[first])
    text = text.item() if isinstance(text, np.generic) else text
    remedy = "Convert it to numbers, with NaN for missing values, or drop the column."
    if looks_like_date(text):
        remedy = "Parse it into dates if it gives the time order, or drop the column."
    elif len({text for _, text in texts}) <= len(texts) / 3 and len(words) == len(values):
        remedy += " If it names the series of a long table, use unitroot.dated(X, unit=...)."
    elif words and len(words) < len(values) / 2:
        remedy = (
            f"If that marks a missing value, read the file with na_values={text!r} (null_values "
            "in polars); if the row holds units or codes, skip it."
        )
    return f"holds text ({text!r} at row {row}). {remedy}"


def without_padding(sheet: Sheet) -> Sheet:
    """Drop the columns with neither a name nor a value, which spreadsheets leave."""
    columns = {
        name: values
        for name, values in sheet.columns.items()
        if not (isinstance(name, str) and _NO_NAME.fullmatch(name) and blank_cells(values).all())
    }
    return replace(sheet, columns=columns or sheet.columns)


def _first_number(index: NDArray[Any] | None) -> int | None:
    if index is None or index.dtype.kind not in "iu" or (np.diff(index) != 1).any():
        return None
    return int(index[0])


def _in_time_order(
    columns: Columns, sheet: Sheet, source: TimeSource, dates: Dates, rows: Integers
) -> Columns:
    ranks = np.argsort(dates.instants, kind="stable")
    ordered, order = dates.take(ranks), rows[ranks]
    repeats = np.flatnonzero(ordered.instants[1:] == ordered.instants[:-1])
    if repeats.size:
        at = repeats[0]
        name = next(iter((columns.roles.time or ()) + source.dropped), None)
        name = sheet.index_name if source.title == "The index" else name
        if name is not None:
            refuse_stacked(sheet.take(rows), name, dates.instants)
        raise ValueError(
            f"{source.title} repeats the date {ordered.show(at)} (rows {order[at]} and "
            f"{order[at + 1]}). Keep one row per date. {OVERRULE}"
        )
    calendar = None if source.ranked else Calendar.of(ordered)
    return replace(
        columns,
        values=np.asfortranarray(columns.values[order]),
        order=order,
        calendar=calendar,
        n_empty=sheet.n_rows - len(order),
        absence=calendar.absence(source.title) if calendar else None,
    )
