"""Giving rows, columns and results back in the container that the caller gave.

These are the few operations for which we go back to the caller's own table: picking from a `dated`
one, and returning differences or levels with its other columns and its index in place.
"""

import sys
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np

from ..._core.types import Floats, Integers
from .opening import eager, field_of, in_memory

Names = Sequence[Hashable]


def pick_rows(table: Any, rows: Integers) -> Any:
    """Of a container that is `in_memory`."""
    if (frame := eager(table)) is not None:
        return frame[rows].to_native()
    if isinstance(table, Mapping):
        return {name: pick_rows(column, rows) for name, column in table.items()}
    if isinstance(table, list | tuple):
        return [table[row] for row in rows.tolist()]
    return table.take(rows, axis=0) if isinstance(table, np.ndarray) else table.take(rows)


def pick_columns(table: Any, places: Any) -> Any:
    """By one position, or by an array of them."""
    if hasattr(table, "iloc"):
        return table.iloc[:, places]
    if (frame := eager(table)) is not None:
        return frame[:, places.tolist()].to_native()
    if isinstance(table, Mapping):
        names = np.fromiter(table, object)[places]
        return {name: table[name] for name in names} if np.ndim(places) else table[names]
    return np.asarray(table)[:, places]


def as_array(table: Any) -> Any:
    if isinstance(table, Mapping):
        columns = [np.asarray(column) for column in table.values()]
        is_numeric = all(column.dtype.kind in "biuf" for column in columns)
        return np.column_stack(columns if is_numeric else [c.astype(object) for c in columns])
    return np.asarray(table)


def as_compliant_frame(table: Any, library: str) -> Any:
    """What narwhals asks of a table that it does not know. `library` serves if this is no frame."""
    frame = eager(table)
    if isinstance(frame, nw.Series):
        frame = frame.to_frame()
    elif frame is None:
        columns = table if isinstance(table, Mapping) else np.reshape(table, (len(table), -1))
        make: Any = nw.from_dict if isinstance(table, Mapping) else nw.from_numpy
        frame = make(columns, backend=library)
    return frame.__narwhals_namespace__().from_native(frame.to_native())


def with_index_of(table: Any, values: Floats) -> Any:
    """A pandas frame with the table's index, if it has one; else the values as they are."""
    if not hasattr(table, "iloc"):
        return values
    return nw.get_native_namespace(table).DataFrame(values, table.index)


def wide_in_library_of(
    long: Any,
    time: Hashable,
    rows: Integers,
    unit: Hashable,
    units: Names,
    values: Floats,
    heading: str | None,
) -> Any:
    """A frame with a column for each unit, and the times of these rows of the `long` one.

    pandas has the times as its index. The others have them first, if they get a `heading`.
    """
    library, times = nw.get_native_namespace(long), pick_rows(field_of(long, time), rows)
    if hasattr(long, "iloc"):
        columns = library.Index(units, name=unit, tupleize_cols=False)
        return library.DataFrame(values, library.Index(times, name=time), columns)
    named = dict(zip(map(str, units), values.T, strict=True))
    return nw.from_dict(({heading: times} if heading else {}) | named, backend=library).to_native()


def in_container_of(X: Any, labels: Names | None, names: Names, values: Floats) -> Any | None:
    """A copy of X with these values in the named columns; None if X is no table or series."""
    table = values.reshape(len(values), -1)
    if type(X).__name__ == "RecordBatch":
        copy: Any = in_container_of(in_memory(X), labels, names, values)
        return copy.combine_chunks().to_batches()[0]
    if isinstance(X, Mapping):
        return dict(X) | dict(zip(names, table.T, strict=True))
    if hasattr(X, "iloc"):
        if X.ndim == 1:
            return type(X)(table[:, 0], X.index, name=X.name)
        copy, places = X.copy(), {label: at for at, label in enumerate(labels or ())}
        copy.isetitem([places[name] for name in names], table)
        return copy
    frame = eager(X)
    if isinstance(frame, nw.Series):
        return nw.new_series(frame.name, table[:, 0], backend=frame.implementation).to_native()
    if not isinstance(frame, nw.DataFrame):
        return None
    backend = frame.implementation
    columns = (
        nw.new_series(str(n), v, backend=backend) for n, v in zip(names, table.T, strict=True)
    )
    return frame.with_columns(*columns).to_native()


def as_table(X: Any) -> Any:
    """One series as a table of one column, which scikit-learn's transformers need."""
    if hasattr(X, "to_frame") and not hasattr(X, "columns"):
        return X.to_frame()
    return (
        np.asarray(X)[:, None]
        if isinstance(X, np.ndarray | list | tuple) and np.ndim(X) == 1
        else X
    )


def table_of_columns(names: Sequence[Hashable], values: Floats, dates: Any) -> Any:
    """A pandas frame, if the series have names or dates and pandas is in use; else an array."""
    pandas = sys.modules.get("pandas")
    if pandas is None or (dates is None and not any(isinstance(name, str) for name in names)):
        return values.copy()
    index = None if dates is None else pandas.Index(dates, name="time")
    return pandas.DataFrame(values, index, list(names), copy=True)
