"""Reading a backtest: a long table of forecasts, each with the `cutoff` that it was made at.

statsforecast's `cross_validation` returns one. Its windows may overlap, so a unit's dates repeat.
Each window of each unit is therefore read as a series of its own, under the unit's name.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .arranging.separate import Data, SeparateSeries, split_long
from .calendars.dates import Dates
from .containers.opening import open_container
from .containers.sheet import Sheet, factorize
from .guessing.roles import Roles, completed
from .guessing.time_source import named_time
from .observations import NOTHING_STATED, Precedent, observe
from .reading import columns_without_role
from .source import Source, table_of

CUTOFF = "cutoff"


@dataclass(frozen=True)
class Backtest:
    windows: SeparateSeries
    cutoffs: list[Dates]  # one date for each of their parts


def read_backtest(X: Any, training: Data) -> Backtest | None:
    """None unless X is a long table with a column of cutoffs. It must not be a stream."""
    table = table_of(X)
    if CUTOFF in (training.labels or ()) or isinstance(table, np.ndarray | list | tuple):
        return None
    sheet = open_container(table)
    if not isinstance(sheet, Sheet) or CUTOFF not in sheet.columns:
        return None
    if (roles := _roles(X, sheet, training)) is None:
        return None
    stated = X._stated_for_a_copy() if isinstance(X, Source) else NOTHING_STATED
    long = observe(sheet, roles, Precedent(training.date_format), stated)
    assert long.time.dates is not None and long.unit_codes is not None
    rows, spelling = long.time.rows, long.time.dates.spelling
    try:
        cutoffs = named_time(sheet.take(rows), (CUTOFF,), spelling).dates
    except ValueError:
        if len(set(map(str, sheet.columns[CUTOFF]))) > 1:
            raise
        return None  # one value that is no date only labels the table
    assert cutoffs is not None and rows is not None
    origins, origin_codes = factorize(cutoffs.instants)
    pairs, codes = factorize(long.unit_codes * len(origins) + origin_codes)
    units = [long.units[pair // len(origins)] for pair in pairs.tolist()]
    windows = split_long(replace(long, units=units, unit_codes=codes), keep_ends=True)
    first_rows = [part.order[:1] for part in windows.parts if part.order is not None]
    return Backtest(windows, [cutoffs.take(np.searchsorted(rows, row)) for row in first_rows])


def _roles(X: Any, sheet: Sheet, training: Data) -> Roles | None:
    """Unless the user names the values, they are the actual ones and those of every model."""
    is_stated = isinstance(X, Source)
    given = X.roles if is_stated else replace(training.roles.as_far_as(sheet), values=None)
    if any(CUTOFF in (names or ()) for names in vars(given).values()):
        return None
    others = {name: cells for name, cells in sheet.columns.items() if name != CUTOFF}
    roles = completed(given, replace(sheet, columns=others))
    if not (roles.unit and roles.time):
        return None
    taken = (*roles.unit, *roles.time, *columns_without_role(training))
    kinds = {n: cells.dtype.kind for n, cells in others.items() if n not in taken}
    numeric = tuple(n for n, kind in kinds.items() if kind in "iuf")
    # Beside real values, a column of integers counts the folds or the steps ahead.
    real = tuple(n for n in numeric if kinds[n] == "f" or n in (training.labels or ()))
    return replace(roles, values=given.values or real or numeric or roles.values)
