"""The one way in: any input as a table on one calendar, or as series on their own."""

from typing import Any

from .arranging.columns import Columns, columns_of_array, columns_of_sheet, without_padding
from .arranging.separate import Data, SeparateSeries, split_long, split_sparse, widened
from .containers.opening import Sheet, check_not_empty, open_container
from .guessing.layouts import refuse_unsplit
from .guessing.roles import GUESSED, Names, WithRoles, completed
from .guessing.time_source import DateFormat


def read_as_laid_out(
    X: Any,
    training: Data | None = None,
    date_format: DateFormat | None = None,
    *,
    keep_counters: bool = False,
) -> Data:
    """A long table as separate series, and any other as columns.

    Later data are read as the `training` data were, unless they say otherwise.
    """
    if isinstance(X, Columns | SeparateSeries):
        return X
    sheet = open_container(X.data if isinstance(X, WithRoles) else X)
    if not isinstance(sheet, Sheet):
        if isinstance(X, WithRoles) and any(vars(X.roles).values()):
            raise ValueError("An array has no names for time, unit or values; pass a data frame.")
        return columns_of_array(sheet)
    refuse_unsplit(sheet)
    roles = training.roles.as_far_as(sheet) if training else GUESSED
    roles = X.roles if isinstance(X, WithRoles) else roles
    unused = columns_without_role(training) if training else ()
    roles = completed(roles, without_padding(sheet), unused)
    date_format = date_format or (training.date_format if training else None)
    if roles.unit:
        check_not_empty(sheet.n_rows, 1)
        spelling = date_format.spelling if date_format else None
        return split_long(sheet, roles, spelling, keep_ends=training is not None)
    return columns_of_sheet(sheet, roles, date_format, keep_counters=keep_counters)


def columns_without_role(data: Data) -> Names:
    """The columns of a long table that give neither its time, its units nor its values."""
    taken = {name for names in vars(data.roles).values() for name in names or ()}
    return tuple(name for name in data.labels or () if data.roles.unit and name not in taken)


def read_apart(X: Any, *, keep_counters: bool = False) -> Data:
    """For work on one series at a time, each of which then has the calendar of its own dates."""
    if isinstance(X, Columns | SeparateSeries):
        return X
    data = read_as_laid_out(X, keep_counters=keep_counters)
    return split_sparse(data) if isinstance(data, Columns) else data


def read_together(X: Any, training: Columns | None = None) -> Columns:
    """For work on all the series at once, which must then share a calendar."""
    data = read_as_laid_out(X, training)
    return (
        data if isinstance(data, Columns) else widened(data, training.names if training else None)
    )
