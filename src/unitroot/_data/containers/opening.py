"""The one place that knows users' containers. Each becomes named arrays, and perhaps an index."""

import sys
from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import issparse

from ..._core.types import Integers
from ..calendars.dates import ZONED
from ..problems import list_names


@dataclass(frozen=True)
class Sheet:
    """The cells as the caller has them. The arrays may be the caller's own."""

    columns: dict[Hashable, NDArray[Any]]
    index: NDArray[Any] | None = None
    index_name: Hashable = None
    flat: bool = False
    labelled: bool = True  # the names are the caller's, not positions
    levels: dict[Hashable, NDArray[Any]] = field(default_factory=dict)  # of a MultiIndex

    @property
    def n_rows(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def take(self, rows: Any) -> "Sheet":
        columns = {name: values[rows] for name, values in self.columns.items()}
        levels = {name: values[rows] for name, values in self.levels.items()}
        index = None if self.index is None else self.index[rows]
        return replace(self, columns=columns, index=index, levels=levels)

    @property
    def fields(self) -> dict[Hashable, NDArray[Any]]:
        """All that a name can refer to: the index or its levels, and the columns."""
        index = {} if self.index is None else {self.index_name or "index": self.index}
        return index | self.levels | self.columns


def open_container(data: Any) -> Sheet | NDArray[Any]:
    """A sheet, or an array of one or two dimensions if the data are bare numbers."""
    if isinstance(data, np.ndarray) and data.dtype.names:
        data = {name: data[name] for name in data.dtype.names}
    if type(data).__name__ == "RecordBatch":
        data = sys.modules["pyarrow"].table(data)
    if isinstance(data, np.ndarray | list | tuple):
        return _open_array(data)
    if issparse(data):
        raise TypeError("A sparse matrix is not a time series; pass X.toarray().")
    if type(data).__module__.startswith("xarray"):
        data = _from_xarray(data)
    if isinstance(data, Mapping):
        indexed = next((column for column in data.values() if hasattr(column, "iloc")), None)
        if indexed is None:
            return Sheet(_mapping_columns(data))
        data = type(indexed.to_frame())(dict(data))  # pandas aligns its series by their indexes
    native = nw.from_native(data, allow_series=True, pass_through=True)
    if isinstance(native, nw.LazyFrame):
        raise TypeError("X is a lazy frame; collect it first, or work on its partitions.")
    if isinstance(native, nw.Series):
        name = None if native.name == "" else native.name
        return _with_index(Sheet({_plain(name): to_array(native)}, flat=True), native)
    if isinstance(native, nw.DataFrame):
        repeated = [name for name, count in Counter(native.columns).items() if count > 1]
        if repeated:
            raise ValueError(
                f"X repeats the column names {list_names(repeated)}; make them unique."
            )
        return _with_index(Sheet(_frame_columns(native)), native)
    return _open_array(data)


def to_array(series: Any) -> NDArray[Any]:
    """A narwhals series; one with a time zone keeps its offsets."""
    values = np.asarray(series.to_numpy())
    if values.dtype.kind in "MO" and getattr(series.dtype, "time_zone", None):
        local = series.dt.replace_time_zone(None).to_numpy()
        utc = series.dt.convert_time_zone("UTC").dt.replace_time_zone(None).to_numpy()
        return _with_zone(local, utc)
    return values


def unmask(data: Any) -> NDArray[Any]:
    if np.ma.isMaskedArray(data):
        filler = np.nan if data.dtype.kind in "biuf" else None
        return np.where(np.ma.getmaskarray(data), filler, data.data)  # type: ignore[arg-type]
    try:
        array = np.asarray(data)
    except ValueError as error:
        raise ValueError("The rows of X differ in length; pad short series with NaN.") from error
    # One word in a list of numbers must not turn them all into text.
    return np.asarray(data, dtype=object) if array.dtype.kind in "US" else array


def factorize(cells: NDArray[Any]) -> tuple[NDArray[Any], Integers]:
    """The distinct cells in order of their first coming, and each cell's place among them."""
    if cells.dtype.kind in "OT":
        places: dict[Any, int] = {}
        codes = np.fromiter((places.setdefault(cell, len(places)) for cell in cells), np.intp)
        return np.fromiter(places, object), codes
    distinct, firsts, codes = np.unique(cells, return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    return distinct[order], np.argsort(order)[codes]


def check_not_empty(n_rows: int, n_columns: int) -> None:
    for count, noun in ((n_rows, "sample"), (n_columns, "feature")):
        if count == 0:
            raise ValueError(
                f"X is empty: it has 0 {noun}(s) (shape={(n_rows, n_columns)}) "
                "while a minimum of 1 is required."
            )


def _plain(name: Any) -> Hashable:
    """A name that pickles without pandas, and still equals the caller's where it can."""
    if not type(name).__module__.startswith("pandas"):
        return name
    return name.to_pydatetime() if hasattr(name, "to_pydatetime") else str(name)


def _frame_columns(frame: Any) -> dict[Hashable, NDArray[Any]]:
    native, names = frame.to_native(), map(_plain, frame.columns)
    if frame.implementation.is_pandas() and set(native.dtypes) == {np.dtype(float)}:
        return dict(zip(names, native.to_numpy().T, strict=True))  # far faster than by column
    return dict(zip(names, map(to_array, frame.iter_columns()), strict=True))


def _with_zone(local: NDArray[Any], utc: NDArray[Any]) -> NDArray[Any]:
    zoned = np.empty(len(local), ZONED)
    zoned["local"], zoned["offset"] = local, local - utc
    return zoned


def _mapping_columns(data: Mapping[Any, Any]) -> dict[Hashable, NDArray[Any]]:
    columns = {name: unmask(values) for name, values in data.items()}
    shapes = {values.shape for values in columns.values()}
    if len(shapes) > 1 or any(len(shape) != 1 for shape in shapes):
        raise ValueError("The columns of X must be one-dimensional and equally long.")
    return columns


def _index_cells(index: Any) -> NDArray[Any]:
    if getattr(index, "tz", None) is None:
        return np.asarray(index)
    return _with_zone(np.asarray(index.tz_localize(None)), np.asarray(index.tz_convert(None)))


def _with_index(sheet: Sheet, native: Any) -> Sheet:
    index = nw.maybe_get_index(native)
    if index is None or len(index) == 0:
        return sheet
    if index.nlevels == 1:
        return replace(
            sheet, index=_index_cells(index.get_level_values(0)), index_name=index.names[0]
        )
    levels = {
        f"level_{at}" if name is None else name: _index_cells(index.get_level_values(at))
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
    array = unmask(data)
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
