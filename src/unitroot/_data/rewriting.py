"""The caller's table with other values or fewer dates, for a pipeline that must get its own kind.

A transformer may call the methods of a data frame, or pick its columns by name. So the twins of a
table, and its windows, go back into the container that the caller gave.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._constants import limits
from .._core.types import Floats, Integers
from .arranging.columns import Columns
from .arranging.separate import Data
from .arranging.series import Series, check_length, read_series
from .calendars.dates import Dates
from .containers.output import as_table, in_container_of, table_of_columns
from .guessing.roles import GUESSED
from .observations import Precedent
from .problems import UnusableSeriesError
from .reading import read_as_laid_out, read_together
from .source import Source, table_of


@dataclass(frozen=True)
class Rewritable:
    """A table and its series. A series is None if it has no usable values."""

    given: Any
    data: Data
    series: list[Series | None]

    @classmethod
    def of(cls, X: Any) -> "Rewritable":
        data, series = read_as_laid_out(X), list[Series | None]()
        for position in range(len(data.names)):
            table, at = data.source_of(position)
            try:
                own = read_series(table, at, "drop")
                check_length(own, table, limits.MIN_OBSERVATIONS_SHORT_PANEL)
                series.append(own)
            except UnusableSeriesError:
                series.append(None)
        return cls(X, data, series)

    def shared_dates(self) -> dict[int, Integers]:
        """For each series by position, its values' places among the dates of the whole table."""
        each = {
            at: own.rows if own.dates is None else own.dates.instants[own.rows]
            for at, own in enumerate(self.series)
            if own is not None
        }
        every = np.unique(np.concatenate(list(each.values())))
        return {at: np.searchsorted(every, own) for at, own in each.items()}

    def with_values(self, each: list[Floats | None]) -> Any:
        """A copy of the table with other values for each series; with its own where None."""
        data, columns = self.data, []
        for position, (series, values) in enumerate(zip(self.series, each, strict=True)):
            table, at = data.source_of(position)
            columns.append(table.values[:, at].copy())
            if series is not None and values is not None:
                columns[-1][series.rows] = values
        if isinstance(data, Columns):
            names, laid_out = data.names, data.as_given(np.column_stack(columns))
        else:
            names, laid_out = data.value_names, data.as_given(columns)
        copy = in_container_of(table_of(self.given), data.labels, names, laid_out)
        copy = laid_out if copy is None else copy
        return self.given._with_table(copy) if isinstance(self.given, Source) else copy


@dataclass(frozen=True)
class Windows:
    """The runs of consecutive dates in a table, wide or long."""

    source: Source
    is_wrapped: bool  # whether the caller's table was a `Source`, which a window then is too
    dates: Dates | None  # each once, in order
    places: Integers  # of each row's date among those; -1 for a row without one

    @classmethod
    def of(cls, X: Any) -> "Windows":
        source = X if isinstance(X, Source) else Source(X, GUESSED)
        time = source._observations(Precedent()).time
        if time.dates is None or time.rows is None:
            return cls(source, source is X, None, np.arange(len(source)))
        places = np.full(len(source), -1)
        _, firsts, places[time.rows] = np.unique(
            time.dates.instants, return_index=True, return_inverse=True
        )
        return cls(source, source is X, time.dates.take(firsts), places)

    @property
    def n_dates(self) -> int:
        return int(self.places.max()) + 1

    def table(self, start: int, stop: int) -> Any:
        rows = np.flatnonzero((start <= self.places) & (self.places < stop))
        picked = self.source._pick(rows[np.argsort(self.places[rows], kind="stable")])
        return picked if self.is_wrapped else picked.data


def as_features(X: Any, *, has_transformers: bool) -> tuple[Any, bool]:
    """X as a search or a transformer needs it, and whether it was one series and no table.

    Those know nothing of dates and units. So they get a column for each series, the oldest row
    first, and no column of dates. A table that is like that already stays the caller's own.
    """
    data = read_as_laid_out(X)
    if isinstance(data, Columns):
        is_sorted = data.order is None or np.array_equal(data.order, np.arange(len(data.order)))
        has_only_series = len(data.labels or data.names) == len(data.names)
        is_wrapped = isinstance(X, Mapping | Source)
        if is_sorted and (not has_transformers or (has_only_series and not is_wrapped)):
            return as_table(X) if has_transformers else X, data.flat
    wide = read_together(data)
    dates = None if wide.calendar is None else wide.calendar.dates.times
    return table_of_columns(wide.names, wide.values, dates), data.flat
