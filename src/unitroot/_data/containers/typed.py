"""One column of any library as an array. Its type is read first, since NumPy would lose some.

Converting straight to NumPy would drop a time zone, unmask a masked value, or give a null category
some value. Each such type gets its own way out.
"""

import json
import sys
from collections.abc import Hashable
from importlib import import_module
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np

from .sheet import Cells, zoned_times


def typed(column: Any) -> Cells:
    """A series, an index, an array or a list."""
    if type(column) is np.ndarray:  # narwhals would take a sixth of a whole test to say so
        return unmask(column)
    if getattr(column, "tz", None) is not None:  # a pandas index
        local, utc = column.tz_localize(None), column.tz_convert(None)
        return zoned_times(np.asarray(local), np.asarray(utc), str(column.tz))
    if hasattr(column, "dictionary_encode"):  # an Arrow array, which narwhals takes only in chunks
        column = sys.modules["pyarrow"].chunked_array(
            getattr(column, "chunks", [column]), column.type
        )
    series = nw.from_native(column, series_only=True, pass_through=True)
    if isinstance(series, nw.Series):
        return _of_series(series)
    if isinstance(column, list) and column and isinstance(column[0], tuple | list):
        return np.fromiter(column, object)
    return unmask(column)


def _of_series(series: Any) -> Cells:
    dtype = series.dtype
    if zone := getattr(dtype, "time_zone", None):
        local = series.dt.replace_time_zone(None).to_numpy()
        utc = series.dt.convert_time_zone("UTC").dt.replace_time_zone(None).to_numpy()
        return zoned_times(local, utc, zone)
    if dtype == nw.Unknown and (periods := _stored_periods(series)) is not None:
        return periods
    if dtype.is_nested():
        return np.fromiter(series.to_list(), object)
    if dtype == nw.Int128:
        series = series.cast(nw.Float64)
    cells = np.asarray(series.to_numpy())
    if dtype == nw.Categorical and series.null_count():  # Arrow would give a null some category
        cells = cells.astype(object)
        cells[series.is_null().to_numpy()] = None
    return cells


def _stored_periods(series: Any) -> Cells | None:
    """pandas' periods in Arrow or Polars: counts, under a type that names their unit."""
    native = series.to_native()
    kind = getattr(native, "type", None) or native.dtype
    if "pandas.period" not in str(kind):
        return None
    freq = getattr(kind, "freq", None) or json.loads(kind.ext_metadata())["freq"]
    pandas = import_module("pandas")
    counts = np.asarray(series.to_numpy(), np.int64)
    return np.asarray(pandas.arrays.PeriodArray(counts, dtype=pandas.PeriodDtype(freq)))


def unmask(data: Any) -> Cells:
    if np.ma.isMaskedArray(data):
        filler: Any = np.nan if data.dtype.kind in "biuf" else None
        filler = np.array("NaT", data.dtype) if data.dtype.kind in "mM" else filler
        return np.where(np.ma.getmaskarray(data), filler, data.data)
    try:
        array = np.asarray(data)
    except ValueError as error:
        raise ValueError("The rows of X differ in length; pad short series with NaN.") from error
    # One word in a list of numbers must not turn them all into text.
    return np.asarray(data, dtype=object) if array.dtype.kind in "US" else array


def plain_name(name: Any) -> Hashable:
    """A name that pickles without pandas, and still equals the caller's where it can."""
    if not type(name).__module__.startswith("pandas"):
        return name
    return name.to_pydatetime() if hasattr(name, "to_pydatetime") else str(name)
