"""Saying how to read a table."""

from collections.abc import Mapping
from typing import Any, ClassVar

import narwhals.stable.v2 as nw
import numpy as np

from .._data.containers.opening import Sheet, open_container
from .._data.guessing.layouts import refuse_unsplit
from .._data.guessing.roles import Names, Roles, WithRoles
from .._data.reading import read_apart
from .._data.storing import load_roles, store_roles
from .._format import Stored, Versioned
from .._reporting.table import Table


class Dated(Versioned, WithRoles):
    """What `dated` returns: a table with the roles of its columns.

    It goes wherever X goes, and its rows can be picked, as a splitter does.
    """

    _stored: ClassVar[Mapping[str, Stored]] = {"roles": Stored("roles", store_roles, load_roles)}

    def __len__(self) -> int:
        return self.shape[0]

    @property
    def shape(self) -> tuple[int, ...]:
        if hasattr(self.data, "shape"):
            return tuple(self.data.shape)
        if hasattr(self.data, "keys"):
            return len(next(iter(self.data.values()))), len(self.data)
        return np.shape(self.data)

    def __getitem__(self, rows: Any) -> "Dated":
        rows = np.arange(len(self))[rows]
        frame = nw.from_native(self.data, eager_only=True, allow_series=True, pass_through=True)
        if isinstance(frame, nw.DataFrame | nw.Series):
            return Dated(frame[rows].to_native(), self.roles)
        if hasattr(self.data, "keys"):
            return Dated(
                {name: np.asarray(self.data[name])[rows] for name in self.data}, self.roles
            )
        return Dated(np.asarray(self.data)[rows], self.roles)

    def summary(self) -> Table:
        """Describe how the table is read.

        Returns
        -------
        Table
            A row for each series: its first and last time, spacing, period and gaps.
        """
        data, rows = read_apart(self), []
        for position, name in enumerate(data.names):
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
                    "gaps": int((np.diff(ticks) - 1).sum()),
                }
            )
        columns = {heading: [row[heading] for row in rows] for heading in rows[0]}
        return Table(columns, f"{len(rows):,} series")

    def __repr__(self) -> str:
        return repr(self.summary())

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()


def _names(given: Any) -> Names | None:
    if given is None:
        return None
    if given is False:
        return ()
    return tuple(given) if isinstance(given, list) else (given,)


def dated(X: Any, *, time: Any = None, unit: Any = None, values: Any = None) -> Dated:
    """Say how to read a table. What it returns goes wherever X goes.

    It serves long tables whose columns have other names than ``unique_id``, ``ds`` and ``y``, and
    overrules any guess. What is left out is inferred. Printed, it shows each series' first and last
    time, spacing, seasonal period and gaps; its ``summary()`` is that `Table`.

    Parameters
    ----------
    X : data frame, series or mapping of columns
        The table, wide or long.
    time : name, list of names or False, optional
        The column or index level of dates or whole numbers. A list is a year and then its quarter,
        month (with day) or week. False takes the rows as they come, oldest first.
    unit : name, list of names or False, optional
        What tells the series of a long table apart. False says that the table is not long.
    values : name or list of names, optional
        The columns that hold series; any others are left out. With several in a long table, each
        series is named ``(unit, column)``.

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
    given = Roles(_names(time), _names(unit), _names(values))
    if isinstance(X, WithRoles):
        earlier = vars(X.roles)
        X, given = (
            X.data,
            Roles(**{k: earlier[k] if v is None else v for k, v in vars(given).items()}),
        )
    if given.values == ():
        raise ValueError("values must name at least one column.")
    if isinstance(sheet := open_container(X), Sheet):
        refuse_unsplit(sheet)
        given.check(sheet)
    return Dated(X, given)
