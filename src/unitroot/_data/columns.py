"""The one place where users' containers become a table of floats in time order."""

from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import issparse

from .._core.types import Floats, Integers
from .dates import as_times, is_missing, looks_like_date, show_time, time_order
from .problems import describe, list_names, warn

NamedArrays = list[tuple[Hashable, NDArray[Any]]]

_TIME_NAMES = ("year", "date", "time")  # a numeric index with such a name is a time index


@dataclass(frozen=True)
class Columns:
    """A private copy of the data: one series per column, oldest row first, NaN where missing."""

    values: Floats
    names: tuple[Hashable, ...]
    flat: bool = False  # the input was one-dimensional
    labels: tuple[Hashable, ...] | None = None  # a frame's own columns, the dates included
    order: Integers | None = None  # the caller's row for each row here
    times: NDArray[Any] | None = None
    unreadable: dict[int, str] = field(default_factory=dict)  # why a column holds no numbers

    def place(self, row: int) -> str:
        """A row as the caller knows it."""
        if self.times is None or self.order is None:
            return f"row {row}"
        return f"row {self.order[row]} ({show_time(self.times[row])})"

    def as_given(self, values: Floats) -> Floats:
        """Rows computed in time order, back in the caller's order and dimensions."""
        if self.order is not None:
            values = values[np.argsort(self.order)]
        return values[:, 0] if self.flat else values


def read_columns(data: Any) -> Columns:
    if issparse(data):
        raise TypeError("A sparse matrix is not a time series; pass X.toarray().")
    if isinstance(data, np.ndarray | list | tuple):
        return _read_array(data)
    if isinstance(data, Mapping):
        indexed = next((column for column in data.values() if hasattr(column, "iloc")), None)
        if indexed is None:
            return _read_named(named_arrays(data), None, flat=False)
        data = type(indexed.to_frame())(dict(data))  # pandas aligns its series by their indexes
    native = nw.from_native(data, allow_series=True, pass_through=True)
    if isinstance(native, nw.LazyFrame):
        raise TypeError("X is a lazy frame; collect it first.")
    if isinstance(native, nw.Series):
        name = None if native.name == "" else native.name
        return _read_named([(name, _to_array(native))], _index_times(native), flat=True)
    if isinstance(native, nw.DataFrame):
        return _read_named(named_arrays(native), _index_times(native), flat=False)
    return _read_array(data)


def named_arrays(frame: Any) -> NamedArrays:
    """The columns of a mapping or a narwhals frame."""
    if not isinstance(frame, Mapping):
        return [(series.name, _to_array(series)) for series in frame.iter_columns()]
    columns = [(name, _unmask(values)) for name, values in frame.items()]
    if len({values.shape for _, values in columns}) > 1 or any(v.ndim != 1 for _, v in columns):
        raise ValueError("The columns of X must be one-dimensional and equally long.")
    return columns


def _to_array(series: Any) -> NDArray[Any]:
    return np.asarray(series.to_numpy())


def _unmask(data: Any) -> NDArray[Any]:
    if np.ma.isMaskedArray(data):
        filler = np.nan if data.dtype.kind in "biuf" else None
        return np.where(np.ma.getmaskarray(data), filler, data.data)  # type: ignore[arg-type]
    try:
        array = np.asarray(data)
    except ValueError as error:
        raise ValueError("The rows of X differ in length; pad short series with NaN.") from error
    # One word in a list of numbers must not turn them all into text.
    return np.asarray(data, dtype=object) if array.dtype.kind in "US" else array


def _index_times(native: Any) -> NDArray[Any] | None:
    index = nw.maybe_get_index(native)
    if index is None or len(index) == 0:
        return None
    if index.nlevels > 1:
        raise ValueError(
            "X has an index of several levels, so its time order is unknown. Index it by date "
            "alone; for stacked panel data use unitroot.panel_from_long."
        )
    times = as_times(np.asarray(index))
    if times is None and index.dtype.kind in "iuf" and str(index.name).lower() in _TIME_NAMES:
        return np.asarray(index)
    if times is None and looks_like_date(index[0]):
        warn(
            f"The index is text such as {index[0]!r}, so the rows are taken as they come, "
            "oldest first. Parse it into dates to have them put in time order."
        )
    return times


def _column_times(name: Hashable, values: NDArray[Any]) -> NDArray[Any] | None:
    """Spreadsheets give dates as numbers. A column "year" or "time" may well be data."""
    numbered = values.dtype.kind in "iuf" and str(name).lower() == "date"
    return values if numbered else as_times(values)


def _read_array(data: Any) -> Columns:
    array = _unmask(data)
    if array.ndim not in (1, 2):
        raise ValueError(
            "X must be one series (1-D) or one column per series (2-D); "
            f"got {type(data).__name__} of shape {array.shape}."
        )
    flat = array.ndim == 1
    table = array[:, None] if flat else array
    names = (None,) if flat else tuple(range(table.shape[1]))
    _check_not_empty(*table.shape)
    if array.dtype.kind in "biuf":
        return Columns(np.array(table, dtype=np.float64, order="F"), names, flat)
    columns = _read_named(list(zip(names, table.T, strict=True)), None, flat)
    return replace(columns, labels=None)


def _check_not_empty(n_rows: int, n_columns: int) -> None:
    for count, noun in ((n_rows, "sample"), (n_columns, "feature")):
        if count == 0:
            raise ValueError(
                f"X is empty: it has 0 {noun}(s) (shape={(n_rows, n_columns)}) "
                "while a minimum of 1 is required."
            )


def _read_named(columns: NamedArrays, times: NDArray[Any] | None, flat: bool) -> Columns:
    labels = tuple(name for name, _ in columns)
    repeated = [name for name, count in Counter(labels).items() if count > 1]
    if repeated:
        raise ValueError(f"X repeats the column names {list_names(repeated)}; make them unique.")
    source = "The index"
    dated = {
        name: dates
        for name, values in columns
        if (dates := _column_times(name, values)) is not None
    }
    if len(dated) > 1:
        raise ValueError(f"X has several date columns, {list_names(list(dated))}; keep one.")
    if dated:
        ((date_name, times),) = dated.items()
        source = f"Column {date_name!r}"
        columns = [(name, values) for name, values in columns if name not in dated]
        if not columns:
            raise ValueError("X holds dates and no values; pass the series beside them.")
    _check_not_empty(len(columns[0][1]) if columns else 1, len(columns))

    table = np.full((len(columns[0][1]), len(columns)), np.nan, order="F")
    unreadable = {}
    for position, (name, values) in enumerate(columns):
        problem = _copy_numbers(name, values, table[:, position])
        if problem is not None:
            unreadable[position] = problem
    order = None
    if times is not None:
        order = time_order(times, source)
        table, times = np.asfortranarray(table[order]), times[order]
    names = tuple(name for name, _ in columns)
    return Columns(table, names, flat, None if flat else labels, order, times, unreadable)


def _copy_numbers(name: Hashable, values: NDArray[Any], out: Floats) -> str | None:
    """Fill `out`, or say why the column is not numeric."""
    if values.dtype.kind in "biuf":
        out[:] = values
        return None
    for row, value in enumerate(values):
        if isinstance(value, str | bytes):
            remedy = "Convert it to numbers, with NaN for missing values, or drop the column."
            if looks_like_date(value):
                remedy = "Parse it into dates if it gives the time order, or drop the column."
            return f"holds text ({value!r} at row {row}). {remedy}"
        if isinstance(value, complex | np.complexfloating):
            return f"holds {value} at row {row}. Complex data not supported; pass real numbers."
        try:
            out[row] = np.nan if is_missing(value) else float(value)
        except (TypeError, ValueError, OverflowError) as error:
            raise TypeError(f"{describe(name)} has no number at row {row}: {error}") from error
    return None
