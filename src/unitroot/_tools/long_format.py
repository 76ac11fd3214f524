"""From one row per unit and date to one column per unit.

Estimators read a long table as it is. `panel_from_long` is for users who want the wide table
itself, and reads the dates and units in the same way.
"""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from .._data.arranging.separate import by_unit_and_date
from .._data.calendars.calendar import Calendar
from .._data.calendars.dates import PLAIN_NUMBERS, Dates
from .._data.containers.opening import field_of, in_memory, open_container, ordered_categories
from .._data.containers.output import wide_in_library_of
from .._data.containers.sheet import Cells, Sheet
from .._data.guessing.roles import Roles
from .._data.observations import NOTHING_STATED, Precedent, observe
from .._data.problems import list_names
from .._data.source import Source, table_of
from .._reporting.table import Table


def _three_columns(frame: Any, roles: dict[str, Hashable]) -> dict[Hashable, Cells]:
    """Index levels count as columns. Ordered categories of time become their ranks."""
    sheet = open_container(frame, only=roles.values())
    if not isinstance(sheet, Sheet):
        raise TypeError(f"frame must be a data frame or a mapping; got {type(frame).__name__}.")
    for role, name in roles.items():
        if name not in sheet.fields:
            known = [
                *getattr(frame, "column_names", getattr(frame, "columns", frame)),
                *sheet.levels,
            ]
            raise ValueError(f"{role}={name!r} is not among {list_names(known, 20)}.")
    columns = {name: sheet.fields[name] for name in roles.values()}
    if order := ordered_categories(field_of(frame, roles["time"])):
        ranks = {category: float(place) for place, category in enumerate(order)}
        columns[roles["time"]] = np.array(
            [ranks.get(each, np.nan) for each in columns[roles["time"]]]
        )
    return columns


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
    stated = frame._stated_for_a_copy() if isinstance(frame, Source) else NOTHING_STATED
    given = table_of(frame)
    is_mapping, frame = isinstance(given, Mapping), in_memory(given)
    cells = _three_columns(frame, {"unit": unit, "time": time, "value": value})
    long = observe(Sheet(cells), Roles((time,), (unit,), (value,)), Precedent(), stated)
    units, codes, dates, rows = by_unit_and_date(long)
    _, firsts, places = np.unique(dates.instants, return_index=True, return_inverse=True)
    wide = np.full((len(firsts), len(units)), np.nan)
    wide[places, codes] = long.values[rows, 0]
    order = _sorted_order(units)
    units, wide = [units[at] for at in order], wide[:, order]

    heading = _time_heading(time, cells[time], dates.take(firsts))
    if heading in set(map(str, units)) and not hasattr(frame, "iloc"):
        raise ValueError(f"A unit has the time column's name, {heading!r}; rename one.")
    if not is_mapping:
        return wide_in_library_of(frame, time, rows[firsts], unit, units, wide, heading)
    times = {heading: np.asarray(frame[time])[rows[firsts]]} if heading else {}
    return Table(times | dict(zip(map(str, units), wide.T, strict=True)))


def _sorted_order(units: list[Any]) -> list[int]:
    try:
        return sorted(range(len(units)), key=units.__getitem__)
    except TypeError:  # units of several types
        return sorted(range(len(units)), key=lambda at: str(units[at]))


def _time_heading(name: Hashable, cells: Cells, dates: Dates) -> str | None:
    """The name of the first column. Numbers are left out unless their absence would mislead."""
    if dates.spelling == PLAIN_NUMBERS:
        return None
    if cells.dtype.kind not in "iuf":
        return str(name)
    return "date" if Calendar.of(dates).absence("") else None
