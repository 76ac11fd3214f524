"""Any input as a table of floats in time order, with its calendar."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core.types import Floats, Integers
from .calendar import Calendar
from .containers import Sheet, check_not_empty, open_container
from .dates import Dates, blank_cells, is_missing, looks_like_date
from .layouts import refuse_stacked, refuse_total_row, refuse_transposed
from .problems import describe
from .time_source import DateFormat, TimeSource, find_time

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


def read_columns(
    data: Any, date_format: DateFormat | None = None, *, keep_counters: bool = False
) -> Columns:
    """Read any input. `keep_counters` leaves a column such as Year among the series."""
    sheet = open_container(data)
    if not isinstance(sheet, Sheet):
        table = np.array(sheet.reshape(len(sheet), -1), dtype=np.float64, order="F")
        flat = sheet.ndim == 1
        return Columns(table, (None,) if flat else tuple(range(table.shape[1])), flat)
    labels = tuple(sheet.columns) if sheet.labelled and not sheet.flat else None
    sheet = _without_padding(sheet)
    check_not_empty(sheet.n_rows if sheet.columns else 1, len(sheet.columns))
    source = find_time(sheet, date_format)
    if source.dates is None:
        refuse_transposed(sheet)
    left_out = source.dropped + (() if keep_counters else source.counters)
    names = tuple(name for name in sheet.columns if name not in left_out)
    table, unreadable = np.full((sheet.n_rows, len(names)), np.nan, order="F"), {}
    for position, name in enumerate(names):
        problem = source.unreadable.get(name)
        problem = problem or copy_numbers(name, sheet.columns[name], table[:, position])
        if problem is not None:
            unreadable[position] = problem
    columns = Columns(table, names, sheet.flat, labels, None, None, unreadable, 0, source.counters)
    if source.dates is not None and source.rows is not None:
        return _in_time_order(columns, sheet, source, source.dates, source.rows)
    refuse_total_row(table)
    return replace(columns, first_number=_first_number(sheet.index))


def copy_numbers(name: Hashable, values: NDArray[Any], out: Floats) -> str | None:
    """Fill `out`, or say why the column is not numeric."""
    if values.dtype.kind in "biuf":
        out[:] = values
        return None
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
    elif words and len(words) < len(values) / 2:
        remedy = (
            f"If that marks a missing value, read the file with na_values={text!r} (null_values "
            "in polars); if the row holds units or codes, skip it."
        )
    return f"holds text ({text!r} at row {row}). {remedy}"


def _without_padding(sheet: Sheet) -> Sheet:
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
        name = source.dropped[0] if source.title != "The index" else sheet.index_name
        if name is not None:
            refuse_stacked(sheet.take(rows), name, dates.instants)
        raise ValueError(
            f"{source.title} repeats the date {ordered.show(at)} (rows {order[at]} and "
            f"{order[at + 1]}). Keep one row per date; for stacked panel data use "
            "unitroot.panel_from_long."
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
