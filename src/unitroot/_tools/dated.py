"""Saying how to read a table.

`dated` checks what the user says, and wraps it with the table in a `Dated`. That class must also
pass for a data frame in scikit-learn's splitters and column selectors, which is what most of its
methods are for.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._budget.clock import in_turn, one_clock
from .._core.types import Integers
from .._data.calendars.calendar import Calendar
from .._data.calendars.frequency import checked_frequency, checked_holidays
from .._data.calendars.grid import DAY
from .._data.calendars.parsing import EPOCH_UNITS
from .._data.containers.output import as_array, as_compliant_frame, pick_columns
from .._data.containers.sheet import Sheet
from .._data.guessing.layouts import refuse_misread
from .._data.guessing.roles import Names, Roles
from .._data.guessing.time_source import DateFormat
from .._data.observations import Precedent, Stated
from .._data.reading import read_apart
from .._data.source import Source
from .._data.storing import load_roles, store_roles
from .._format import State, in_todays_format, stamped
from .._reporting.table import Table, installed_library

_MOST_UNITS_SHOWN, _FEW_UNITS = 1000, 10


@dataclass(frozen=True)
class _ColumnsByName:
    table: "Dated"

    def __getitem__(self, key: Any) -> Any:
        rows = key[0] if isinstance(key, tuple) else key
        if not (rows == slice(None) if isinstance(rows, slice) else np.asarray(rows).dtype == bool):
            raise TypeError("A dated table's rows are picked by position or by a mask: X[rows].")
        return self.table[key]


class Dated(Source):
    """What `dated` returns: a table that has been read, with the roles of its columns.

    It has its own copy of the table, and goes wherever that does.
    ``X[rows]`` picks rows, which are read as the whole table is.
    ``X[:, columns]`` picks columns, and gives a plain table unless the time is among them.

    Attributes
    ----------
    data : object
        The table, or the rows that were picked from it.
    shape, columns : tuple
        The table's.
    """

    def __getstate__(self) -> State:
        stated = self._stated_for_a_copy()
        of_whole = stated.of_whole and (stated.of_whole.spelling, stated.of_whole.counters)
        plain = stated.freq, stated.format, stated.holidays, of_whole
        return stamped({"data": self.data, "roles": store_roles(self.roles), "stated": plain})

    def __setstate__(self, state: State) -> None:
        state = in_todays_format(self, state)
        freq, layout, holidays, of_whole = state["stated"]
        stated = Stated(freq, layout, holidays, of_whole and DateFormat(*of_whole))
        super().__init__(state["data"], load_roles(state["roles"]), stated)

    @property
    def shape(self) -> tuple[int, ...]:
        sheet = self._sheet
        if not isinstance(sheet, Sheet):
            return len(self), *sheet.shape[1:]
        return (len(self),) if sheet.flat else (len(self), len(sheet.columns))

    @property
    def columns(self) -> tuple[Any, ...]:
        sheet = self._sheet
        return tuple(sheet.columns if isinstance(sheet, Sheet) else range(sheet[0].size))

    def __getitem__(self, key: Any) -> Any:
        rows, columns = (*key, ...)[:2] if isinstance(key, tuple) else (key, ...)
        picked = self._pick(rows)
        return picked if columns is ... else picked._with_columns(self._places(columns))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        array = np.asarray(as_array(self._picked_table), dtype)
        return array.copy() if copy else array

    # scikit-learn picks rows and columns by these, and asks narwhals for the columns' names.
    iloc = property(lambda self: self)
    loc = property(lambda self: _ColumnsByName(self))

    def take(self, indices: Any, axis: int = 0) -> Any:
        """Pick rows, or columns, by their positions.

        Parameters
        ----------
        indices : array-like of int
            The positions.
        axis : {0, 1}, default 0
            Rows or columns.

        Returns
        -------
        Dated or table
            The same as from square brackets.
        """
        return self[:, indices] if axis else self[indices]

    def __narwhals_dataframe__(self) -> Any:
        return as_compliant_frame(self._picked_table, installed_library())

    def _places(self, key: Any) -> Any:
        """The positions of columns that are given by name, or as NumPy takes them."""
        names = self.columns
        if isinstance(key, slice) and str in (type(key.start), type(key.stop)):
            first = 0 if key.start is None else names.index(key.start)
            key = slice(first, None if key.stop is None else names.index(key.stop) + 1)
        elif np.size(key) and np.asarray(key).dtype.kind in "OU" and not isinstance(key, slice):
            key = np.vectorize(names.index)(key)
        return np.arange(len(names))[key]

    def _with_columns(self, places: Any) -> Any:
        table, roles = pick_columns(self._picked_table, places), self.roles
        kept = {self.columns[at] for at in np.ravel(places)}
        whole = self._whole_if_readable(Precedent())
        read = whole.roles if whole else roles
        guessed = whole.time.dropped + whole.time.counters if whole and read.time is None else ()
        needed = {*(read.time or guessed), *(read.unit or ())} & set(self.columns)
        is_stated = roles.time is not None or roles.unit is not None or self._stated.names()
        if is_stated and needed <= kept:
            values = tuple(name for name in roles.values or () if name in kept) or None
            return Dated(table, replace(roles, values=values), self._stated_for_a_copy())
        return Dated(table, Roles()) if isinstance(table, Mapping) else table  # a dict is no array

    def summary(self) -> Table:
        """Describe how the table is read.

        Returns
        -------
        Table
            A row for each series: its first and last time, spacing, period and gaps.
        """
        with one_clock(setter=""):
            return self._summary()

    def _summary(self) -> Table:
        data, rows = read_apart(self), []
        for position, name in enumerate(in_turn(data.names)):
            table, at = data.source_of(position)
            observed, calendar = np.flatnonzero(~np.isnan(table.values[:, at])), table.calendar
            ends = [observed[0], observed[-1]] if observed.size else [0, 0]
            ticks, grid = np.unique(table.ticks[observed]), calendar and calendar.grid
            rows.append(
                {
                    "series": name,
                    "first": calendar.dates.show(ends[0]) if calendar else table.label(ends[0]),
                    "last": calendar.dates.show(ends[1]) if calendar else table.label(ends[1]),
                    "nobs": len(observed),
                    "spacing": grid.describe() if grid else "irregular" if calendar else "no dates",
                    "period": next(iter(grid.periods), None) if grid else None,
                    "gaps": int((np.diff(ticks) - 1).sum()) - _holiday_ticks(calendar, observed),
                }
            )
        columns = {heading: [row[heading] for row in rows] for heading in rows[0]}
        return Table(columns, f"{len(rows):,} series")

    def _shown(self) -> Table:
        """The summary; but of a long table with many units, that of the first few alone."""
        found = self._observations(Precedent())
        if found.unit_codes is None or found.time.rows is None:
            return self.summary()
        if len(present := np.unique(found.unit_codes)) <= _MOST_UNITS_SHOWN:
            return self.summary()
        table = self[found.time.rows[found.unit_codes < present[_FEW_UNITS]]].summary()
        table.title = f"{len(present) * len(found.names):,} series"
        table.note = f"These are the first {_FEW_UNITS} units; summary() has them all."
        return table

    def __repr__(self) -> str:
        return repr(self._shown())

    def _repr_html_(self) -> str:
        return self._shown()._repr_html_()


def _holiday_ticks(calendar: Calendar | None, rows: Integers) -> int:
    """The places on a daily or finer grid that the user's holidays take between these rows."""
    if calendar is None or (grid := calendar.grid) is None or not calendar.is_daily_or_finer:
        return 0
    a_day = DAY / grid.step if grid.unit == "second" else len(grid.slots) or 1
    return int(a_day * np.sum(calendar.holidays_in(calendar.dates.take(rows))))


def _names(given: Any) -> Names | None:
    if given is None:
        return None
    if given is False:
        return ()
    return tuple(given) if isinstance(given, list) else (given,)


def dated(
    X: Any,
    *,
    time: Any = None,
    unit: Any = None,
    values: Any = None,
    freq: Any = None,
    format: str | None = None,
    holidays: Any = None,
) -> Dated:
    """Say how to read a table. What it returns goes wherever X goes.

    It serves long tables whose columns have other names than ``unique_id``, ``ds`` and ``y``, and
    overrules any guess. What is left out is inferred. Printed, it shows each series' first and last
    time, spacing, seasonal period and gaps; its ``summary()`` is that `Table`.

    Parameters
    ----------
    X : data frame, series, mapping of columns or Arrow stream
        The table, wide or long.
    time : name, list of names or False, optional
        The column or index level of dates or whole numbers. A list is a year and then its quarter,
        month (with day) or week. False takes the rows as they come, oldest first.
    unit : name, list of names or False, optional
        What tells the series of a long table apart. False says that the table is not long.
    values : name or list of names, optional
        The columns that hold series; any others are left out. With several in a long table, each
        series is named ``(unit, column)``.
    freq : str, float or False, optional
        The spacing of the dates: a pandas alias such as "B", "W", "M", "Q" or "15min"; a working
        week such as "Sun Mon Tue Wed Thu"; or the step between plain numbers. Each date takes its
        nearest place. False makes each row one step, with no season and no absent dates.
    format : str, optional
        How the time is written: a format of `datetime.strptime`, such as "%d/%m/%Y"; or "s", "ms",
        "us" or "ns" for a count since 1970. Later data are read in the same way.
    holidays : list of dates, optional
        The days without observations, future ones included. Empty rows on them are no gaps, and a
        horizon may pass over them and over no others.

    Returns
    -------
    Dated
        X with the roles of its columns. Its rows can be picked, as a splitter does.

    See Also
    --------
    panel_from_long : Reshapes a long table into a wide one.

    Examples
    --------
    >>> from unitroot import dated
    >>> rows = {"firm": list("aaabbb"), "year": [2000, 2001, 2003, 2001, 2002, 2003]}
    >>> rows["sales"] = [3.0, 4.0, 6.0, 1.0, 2.0, 1.0]
    >>> dated(rows, time="year", unit="firm")
    2 series
    series  first  last  nobs  spacing  period  gaps
    a       2000   2003     3  1 year   None       1
    b       2001   2003     3  1 year   None       0
    """
    if not (
        format is None or (isinstance(format, str) and ("%" in format or format in EPOCH_UNITS))
    ):
        raise ValueError(
            f"format must be like '%d/%m/%Y', or 's', 'ms', 'us' or 'ns'; got {format!r}."
        )
    roles = Roles(_names(time), _names(unit), _names(values))
    stated = Stated(checked_frequency(freq), format, checked_holidays(holidays))
    if isinstance(X, Source):
        earlier = X._stated_for_a_copy() if time is None else X._stated
        X, roles, stated = X.data, _overridden(X.roles, roles), _overridden(earlier, stated)
    if roles.values == ():
        raise ValueError("values must name at least one column.")
    source = Dated(X, roles, stated)
    if isinstance(source._sheet, Sheet):
        refuse_misread(source._sheet)
        roles.check(source._sheet)
    return source


def _overridden(earlier: Any, later: Any) -> Any:
    return replace(earlier, **{k: v for k, v in vars(later).items() if v is not None})
