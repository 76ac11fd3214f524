"""Opening a container: each becomes a `Sheet`, unless it holds bare numbers.

Data frames are reached through narwhals, so no library is imported that the user has not. What
narwhals lacks, such as pandas' index, xarray and Arrow streams, is handled here by its attributes.
"""

from collections import Counter
from collections.abc import Collection, Hashable, Mapping
from dataclasses import replace
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import issparse

from ..problems import list_names
from .sheet import Cells, Sheet, check_not_empty
from .typed import plain_name, typed, unmask


def in_memory(data: Any) -> Any:
    """The same data as an array, a list, a mapping, or an eager frame or series."""
    if isinstance(data, np.ndarray) and data.dtype.names:
        return {name: data[name] for name in data.dtype.names}
    if isinstance(data, np.ndarray | list | tuple):
        return data
    if issparse(data):
        raise TypeError("A sparse matrix is not a time series; pass X.toarray().")
    if type(data).__module__.startswith("xarray"):
        return _from_xarray(data)
    if isinstance(data, Mapping):
        indexed = next((column for column in data.values() if hasattr(column, "iloc")), None)
        # pandas aligns its series by their indexes.
        return data if indexed is None else type(indexed.to_frame())(dict(data))
    if is_stream(data):
        return _collected(data)
    if isinstance(nw.from_native(data, allow_series=True, pass_through=True), nw.LazyFrame):
        raise TypeError("X is a lazy frame; collect it first, or work on its partitions.")
    return data


def eager(data: Any) -> Any | None:
    """The narwhals frame or series, if the data are one that is in memory."""
    found = nw.from_native(data, allow_series=True, pass_through=True)
    is_eager = isinstance(found, nw.DataFrame | nw.Series) and hasattr(data, "__len__")
    return found if is_eager else None


def is_stream(data: Any) -> bool:
    return hasattr(data, "__arrow_c_stream__") and eager(data) is None


def _collected(stream: Any) -> Any:
    if find_spec("pyarrow"):
        table = import_module("pyarrow").table(stream)
    elif find_spec("polars"):
        table = import_module("polars").DataFrame(stream)
    else:
        raise ImportError("X is an Arrow stream, and reading one needs pyarrow or polars.")
    if not len(table):
        raise ValueError(
            "X is an empty stream. A stream can be read only once: to use one twice, as "
            "fit_transform does, pass unitroot.dated(X)."
        )
    return table


def open_container(data: Any, only: Collection[Hashable] | None = None) -> Sheet | NDArray[Any]:
    """A sheet, or an array of one or two dimensions. `only` names the columns that are wanted."""
    data = in_memory(data)
    if isinstance(data, Mapping):
        columns = {name: typed(data[name]) for name in data if only is None or name in only}
        shapes = {values.shape for values in columns.values()}
        if len(shapes) > 1 or any(len(shape) != 1 for shape in shapes):
            raise ValueError("The columns of X must be one-dimensional and equally long.")
        return Sheet(columns)
    if only is not None and hasattr(data, "iloc") and data.ndim == 2:
        data = data.loc[:, data.columns.isin(only)]
    native = None if isinstance(data, np.ndarray | list | tuple) else eager(data)
    if native is None:
        return _open_array(data)
    if isinstance(native, nw.Series):
        name = None if native.name == "" else native.name
        return _with_index(Sheet({plain_name(name): typed(native)}, flat=True), native)
    if repeated := [name for name, count in Counter(native.columns).items() if count > 1]:
        raise ValueError(f"X repeats the column names {list_names(repeated)}; make them unique.")
    written = getattr(data.schema, "pandas_metadata", None) if hasattr(data, "to_batches") else None
    stored = tuple(
        each for each in (written or {}).get("index_columns", ()) if each in native.columns
    )
    return _with_index(Sheet(_frame_columns(native), stored_index=stored), native)


def field_of(data: Any, name: Hashable) -> Any:
    """A table's own column or index level, in its own type."""
    if not hasattr(data, "iloc") or (data.ndim == 2 and name in data.columns):
        return data[name]
    return data.index.get_level_values(name).to_series()


def ordered_categories(column: Any) -> tuple[Any, ...] | None:
    dtype = getattr(eager(column), "dtype", None)
    return tuple(dtype.categories) if isinstance(dtype, nw.Enum) else None


def _frame_columns(frame: Any) -> dict[Hashable, Cells]:
    native, names = frame.to_native(), map(plain_name, frame.columns)
    if frame.implementation.is_pandas() and set(native.dtypes) == {np.dtype(float)}:
        return dict(zip(names, native.to_numpy().T, strict=True))  # far faster than by column
    return dict(zip(names, map(typed, frame.iter_columns()), strict=True))


def _with_index(sheet: Sheet, native: Any) -> Sheet:
    index = nw.maybe_get_index(native)
    if index is None or len(index) == 0:
        return sheet
    if index.nlevels == 1:
        return replace(sheet, index=typed(index.get_level_values(0)), index_name=index.names[0])
    levels = {
        f"level_{at}" if name is None else name: typed(index.get_level_values(at))
        for at, name in enumerate(index.names)
    }
    return replace(sheet, levels=levels)


def _lacks_dates(data: Any, dimension: Hashable) -> bool:
    return dimension in data.dims and bool(data[dimension].dtype.kind != "M")


def _from_xarray(data: Any) -> Any:
    dims = list(data.dims)
    if len(dims) > (2 if hasattr(data, "shape") else 1):
        raise ValueError(
            f"X has the dimensions {list_names(dims)}; select or stack them, leaving the time and "
            "at most one more in a DataArray."
        )
    # Dates may label a dimension without being its index.
    for name, coordinate in list(data.coords.items()):
        if (
            coordinate.dtype.kind == "M"
            and coordinate.ndim == 1
            and _lacks_dates(data, coordinate.dims[0])
        ):
            data = data.swap_dims({coordinate.dims[0]: name})
    dims = list(data.dims)
    dated = [d for d in dims if data[d].dtype.kind == "M" or str(d).lower() in ("time", "date")]
    dated += [d for d in dims if str(d).lower() == "year"]
    return data.transpose(*dated[:1], ...).reset_coords(drop=True).to_pandas()


def _open_array(data: Any) -> Sheet | NDArray[Any]:
    array = unmask(data) if isinstance(data, list) else typed(data)
    if array.ndim not in (1, 2):
        raise ValueError(
            "X must be one series (1-D) or one column per series (2-D); "
            f"got {type(data).__name__} of shape {array.shape}."
        )
    check_not_empty(len(array), array.shape[1] if array.ndim == 2 else 1)
    if array.dtype.kind in "biuf":
        return array
    if array.ndim == 1:
        return Sheet({None: array}, flat=True, labelled=False)
    return Sheet(dict(enumerate(array.T)), labelled=False)
