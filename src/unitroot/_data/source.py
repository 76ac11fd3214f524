"""A table together with what the user has said about it. It is opened once, and read once.

This is the base of `Dated`. A splitter picks rows from it, and those could be read otherwise than
the whole table: twelve rows may not show whether the day or the month comes first. So the whole is
read, and rows are picked from that reading.
"""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.sparse import issparse

from .._core.types import Integers
from .containers.opening import in_memory, is_stream, open_container
from .containers.output import pick_rows
from .containers.sheet import Sheet
from .guessing.roles import Roles
from .guessing.time_source import DateFormat
from .observations import NOTHING_STATED, Observations, Precedent, Stated, observe

if TYPE_CHECKING:
    from typing_extensions import Self


class Source:
    """It has its own copy of the table. Rows that are picked from it share the whole's readings."""

    def __init__(self, data: Any, roles: Roles, stated: Stated = NOTHING_STATED) -> None:
        self._given = copy_of(data)
        self.roles, self._stated, self._table = roles, stated, in_memory(self._given)
        self._sheet = open_container(self._table)
        self._rows: Integers | None = None
        self._readings: dict[Precedent, Observations] = {}
        self._unreadable: set[Precedent] = set()

    @property
    def data(self) -> Any:
        """The table, in its own container."""
        return self._given if self._rows is None else self._picked_table

    @property
    def _picked_table(self) -> Any:
        return self._table if self._rows is None else pick_rows(self._table, self._rows)

    def __len__(self) -> int:
        if self._rows is not None:
            return len(self._rows)
        return self._sheet.n_rows if isinstance(self._sheet, Sheet) else len(self._sheet)

    def _pick(self, rows: Any) -> "Self":
        picked = object.__new__(type(self))
        every = np.arange(len(self)) if self._rows is None else self._rows
        vars(picked).update(vars(self), _rows=np.atleast_1d(every[rows]))
        return picked

    def _with_table(self, table: Any) -> "Self":
        """Another table, of which the user would say the same."""
        return type(self)(table, self.roles, self._stated_for_a_copy())

    def _whole(self, precedent: Precedent) -> Observations:
        if precedent not in self._readings:
            self._readings[precedent] = observe(self._sheet, self.roles, precedent, self._stated)
        return self._readings[precedent]

    def _whole_if_readable(self, precedent: Precedent) -> Observations | None:
        if precedent not in self._unreadable:
            try:
                return self._whole(precedent)
            except (TypeError, ValueError):
                self._unreadable.add(precedent)
        return None

    def _observations(self, precedent: Precedent) -> Observations:
        if self._rows is None:
            return self._whole(precedent)
        whole = self._whole_if_readable(precedent)
        if whole is not None and not whole.unreadable:
            return whole.take(self._rows)
        # The fault may lie in a row that was not picked, such as one of totals.
        sheet = open_container(self._picked_table)
        return observe(sheet, self.roles, precedent, self._stated_for_a_copy())

    def _stated_for_a_copy(self) -> Stated:
        """With what the whole table shows of its dates, for picked rows that must do without it."""
        whole = None if self._rows is None else self._whole_if_readable(Precedent())
        if whole is None or whole.time.dates is None:
            return self._stated
        of_whole = DateFormat(whole.time.dates.spelling, whole.time.counters)
        return replace(self._stated, of_whole=of_whole)


def copy_of(data: Any) -> Any:
    """One that later changes to the caller's table do not reach. A stream is read to its end."""
    if is_stream(data):
        return in_memory(data)
    return deepcopy(dict(data) if isinstance(data, Mapping) and not issparse(data) else data)


def table_of(X: Any) -> Any:
    """The caller's own container."""
    return X.data if isinstance(X, Source) else X
