"""From one row per unit and date to one column per unit."""

from collections.abc import Hashable, Mapping
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np
from numpy.typing import NDArray

from .._data.arranging.columns import copy_numbers
from .._data.calendars.calendar import Calendar
from .._data.calendars.dates import PLAIN_NUMBERS, Dates, blank_cells, read_dates, show_time
from .._data.containers.opening import to_array, unmask
from .._data.guessing.layouts import stray_rows
from .._data.problems import describe, list_names
from .._reporting.table import Table


def _read_times(frame: Any, name: Hashable, values: NDArray[Any]) -> Dates:
    if not isinstance(frame, Mapping) and isinstance(dtype := frame[name].dtype, nw.Enum):
        rank = {category: place for place, category in enumerate(dtype.categories)}
        return Dates(np.array([rank[value] for value in values]), values, spelling=PLAIN_NUMBERS)
    found = read_dates(values, numbers=True)
    if found.strays:
        rows = list(found.strays)
        raise stray_rows(f"The time column {name!r}", values[rows].tolist(), rows, in_index=False)
    if len(found.dates) != 1:
        why = "can be read day first or month first" if found.dates else "is no known date"
        raise ValueError(
            f"The time column {name!r} holds text such as {values[0]!r}, which {why}, so its "
            "order is unknown. Parse it into dates or numbers."
        )
    return found.dates[0]


def _open(frame: Any, roles: dict[str, Hashable]) -> Any:
    """A mapping or a narwhals frame that has these columns. Index levels count as columns."""
    levels = [name for name in getattr(getattr(frame, "index", None), "names", ()) if name]
    if levels and hasattr(frame, "reset_index"):
        frame = frame.to_frame() if frame.ndim == 1 else frame
        wanted = [name for name in levels if name in roles.values() and name not in frame.columns]
        frame = frame.reset_index(wanted) if wanted else frame
    if not (isinstance(frame, Mapping) or hasattr(frame, "iloc")):
        frame = nw.from_native(frame, eager_only=True)
    names = list(frame if isinstance(frame, Mapping) else frame.columns)
    for role, name in roles.items():
        if name not in names:
            raise ValueError(f"{role}={name!r} is not among {list_names(names, 20)}.")
    if hasattr(frame, "iloc"):
        return nw.from_native(frame.loc[:, frame.columns.isin(roles.values())], eager_only=True)
    return frame


def panel_from_long(frame: Any, *, unit: Hashable, time: Hashable, value: Hashable) -> Any:
    """Reshape stacked panel data into one column per unit, oldest date first.

    Parameters
    ----------
    frame : data frame or mapping of columns
        One row per unit and date, in any order. Other columns are ignored.
    unit, time, value : hashable
        Names of columns, or of a pandas index's levels. The times may be dates, numbers, ordered
        categories, or dates as text.

    Returns
    -------
    data frame or Table
        Of the same library (a `Table` for a mapping), with the units sorted and NaN where one has
        no row. pandas holds the times in its index. The others hold dates in a first column. They
        leave out ordered categories, and numbers unless these show absent dates.

    See Also
    --------
    dated : Lets every estimator read a long table as it is.

    Examples
    --------
    >>> from unitroot import panel_from_long
    >>> rows = {"firm": ["b", "a", "a"], "year": [2001, 2001, 2000], "sales": [5.0, 2.0, 1.0]}
    >>> panel_from_long(rows, unit="firm", time="year", value="sales").to_dict()
    {'a': [1.0, 2.0], 'b': [nan, 5.0]}
    """
    roles = {"unit": unit, "time": time, "value": value}
    frame = _open(frame, roles)
    is_mapping = isinstance(frame, Mapping)
    cells = {
        role: unmask(frame[name]) if is_mapping else to_array(frame.get_column(name))
        for role, name in roles.items()
    }
    if len({values.shape for values in cells.values()}) > 1:
        raise ValueError(f"The columns {list_names(list(roles.values()))} must be equally long.")
    blank = {role: blank_cells(values) for role, values in cells.items()}
    kept = np.flatnonzero(~np.all(list(blank.values()), axis=0))
    for role in ("unit", "time"):
        lacking = kept[blank[role][kept]]
        if lacking.size:
            row = lacking[0]
            raise ValueError(f"The {role} column {roles[role]!r} is missing at row {row}.")
    numbers = np.empty(len(cells["value"]))
    if problem := copy_numbers(value, cells["value"], numbers):
        raise ValueError(f"{describe(value)} {problem}")

    dates = _read_times(frame, time, cells["time"][kept])
    times, firsts, rows = np.unique(dates.instants, return_index=True, return_inverse=True)
    units, places = np.unique(cells["unit"][kept], return_inverse=True)
    codes = rows * len(units) + places
    order = np.argsort(codes, kind="stable")
    repeats = np.flatnonzero(np.diff(codes[order]) == 0)
    if repeats.size:
        at = repeats[0]
        first, second = order[at : at + 2]
        raise ValueError(
            f"Unit {units.tolist()[places[first]]!r} has two values at time "
            f"{show_time(dates.label(first))} (rows {kept[first]} and {kept[second]}); keep one."
        )
    wide = np.full((len(times), len(units)), np.nan)
    wide[rows, places] = numbers[kept]

    if not is_mapping and frame.implementation.is_pandas_like():
        library = nw.get_native_namespace(frame)
        index = library.Index(frame.to_native()[time].iloc[kept[firsts]], name=time)
        return library.DataFrame(wide, index=index, columns=library.Index(units, name=unit))
    table = Table(dict(zip(map(str, units), wide.T, strict=True)))
    heading = _time_heading(time, cells["time"], dates.take(firsts))
    if heading in table:
        raise ValueError(f"A unit has the time column's name, {heading!r}; rename one.")
    if is_mapping:
        return Table({heading: cells["time"][kept[firsts]], **table}) if heading else table
    result = nw.from_native(table.to_frame(frame.implementation))
    if heading:
        own = frame.get_column(time)[kept[firsts]].alias(heading)
        result = result.with_columns(own).select(heading, *table)
    return result.to_native()


def _time_heading(name: Hashable, cells: NDArray[Any], dates: Dates) -> str | None:
    """The name of the first column. Numbers are left out unless their absence would mislead."""
    if dates.spelling == PLAIN_NUMBERS:
        return None
    if cells.dtype.kind not in "iuf":
        return str(name)
    return "date" if Calendar.of(dates).absence("") else None
