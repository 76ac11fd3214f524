"""The one way in: any input as a table on one calendar, or as series on their own.

Tests of one series at a time call `read_apart`, and tests of several together `read_together`. For
later data, the training data serve as the precedent, since a few rows may not show their own layout
or spelling of dates.
"""

from typing import Any

from .arranging.columns import Columns, in_time_order
from .arranging.separate import Data, SeparateSeries, split_long, split_sparse, widened
from .containers.opening import open_container
from .containers.sheet import Sheet
from .guessing.roles import GUESSED, Names
from .guessing.time_source import DateFormat
from .observations import Precedent, observe
from .problems import LongTableError, list_names
from .source import Source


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
    precedent = Precedent(keep_counters=keep_counters)
    if training is not None:
        date_format = date_format or training.date_format
        series = training.names if isinstance(training, Columns) else training.value_names
        precedent = Precedent(date_format, columns_without_role(training), series, keep_counters)
    if isinstance(X, Source):
        found = X._observations(precedent)
    else:
        sheet, roles = open_container(X), GUESSED
        if training is not None and isinstance(sheet, Sheet):
            roles = training.roles.as_far_as(sheet)
        found = observe(sheet, roles, precedent)
    if found.roles.unit:
        return split_long(found, keep_ends=training is not None)
    return in_time_order(found)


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
    if isinstance(data, Columns):
        return data
    _check_one_value(data)
    return widened(data, training.names if training else None)


def _check_one_value(long: SeparateSeries) -> None:
    if len(long.value_names) > 1:
        raise LongTableError(
            f"X is a long table with several columns of values, {list_names(long.value_names)}, "
            "and this estimator takes one. Name it with unitroot.dated(X, values=...)."
        )
