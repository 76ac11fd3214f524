"""From one row per unit and date to one column per unit."""

from collections.abc import Hashable, Mapping
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np
from numpy.typing import NDArray

from .columns import named_arrays, read_columns
from .dates import as_times, first_missing, show_time
from .problems import UnusableSeriesError, list_names, naming
from .table import Table


def _sortable_times(frame: Any, name: Hashable, values: NDArray[Any]) -> NDArray[Any]:
    if not isinstance(frame, Mapping) and isinstance(dtype := frame.schema[name], nw.Enum):
        rank = {category: place for place, category in enumerate(dtype.categories)}
        return np.array([rank[value] for value in values])
    if values.dtype.kind in "iuf":
        return values
    times = as_times(values)
    if times is None:
        raise ValueError(
            f"The time column {name!r} holds text such as {values[0]!r}, whose order is unknown. "
            "Parse it into dates or numbers."
        )
    return times


def panel_from_long(frame: Any, *, unit: Hashable, time: Hashable, value: Hashable) -> Any:
    """Reshape stacked panel data into one column per unit, oldest date first.

    Parameters
    ----------
    frame : data frame or mapping of columns
        One row per unit and date, in any order.
    unit, time, value : column names
        The times may be dates, numbers, ordered categories, or text like 2024-03-31 or 2024Q1.

    Returns
    -------
    A frame of the same library (a `Table` for a mapping), with the units sorted and NaN where one
    has no row. pandas holds the times in its index. The others hold dates in a first column, and
    leave out numbers and ordered categories, which would pass for a unit.

    Examples
    --------
    >>> from unitroot import panel_from_long
    >>> rows = {"firm": ["b", "a", "a"], "year": [2001, 2001, 2000], "sales": [5.0, 2.0, 1.0]}
    >>> panel_from_long(rows, unit="firm", time="year", value="sales").to_dict()
    {'a': [1.0, 2.0], 'b': [nan, 5.0]}
    """
    if not isinstance(frame, Mapping):
        frame = nw.from_native(frame, eager_only=True)
    columns = dict(named_arrays(frame))
    for role, name in (("unit", unit), ("time", time), ("value", value)):
        if name not in columns:
            raise ValueError(f"{role}={name!r} is not among {list_names(list(columns), 20)}.")
        if role != "value" and (row := first_missing(columns[name])) is not None:
            raise ValueError(f"The {role} column {name!r} is missing at row {row}.")
    numbers = read_columns({value: columns[value]})
    with naming(value):
        for problem in numbers.unreadable.values():
            raise UnusableSeriesError(problem)

    sortable = _sortable_times(frame, time, columns[time])
    times, first_rows, rows = np.unique(sortable, return_index=True, return_inverse=True)
    units, places = np.unique(columns[unit], return_inverse=True)
    cells = rows * len(units) + places
    order = np.argsort(cells, kind="stable")
    for at in np.flatnonzero(np.diff(cells[order]) == 0)[:1]:
        first, second = order[at : at + 2]
        raise ValueError(
            f"Unit {units.tolist()[places[first]]!r} has two values at time "
            f"{show_time(columns[time][first])} (rows {first} and {second}); keep one."
        )
    wide = np.full((len(times), len(units)), np.nan)
    wide[rows, places] = numbers.values[:, 0]

    if not isinstance(frame, Mapping) and frame.implementation.is_pandas_like():
        library = nw.get_native_namespace(frame)
        index = library.Index(frame.to_native()[time].iloc[first_rows], name=time)
        return library.DataFrame(wide, index=index, columns=library.Index(units, name=unit))
    result = dict(zip(map(str, units), wide.T, strict=True))
    if times.dtype.kind not in "iuf":
        if time in result:
            raise ValueError(f"A unit has the time column's name, {time!r}; rename one.")
        result = {str(time): times, **result}
    table = Table(result)
    return table if isinstance(frame, Mapping) else table.to_frame(frame.implementation)
