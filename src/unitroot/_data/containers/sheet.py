"""Typed columns: what every container becomes.

Each column is a NumPy array of numbers, dates, durations, or Python objects such as text. A missing
cell is NaN, NaT or None. Dates with a time zone are records of `zoned_times`.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core.types import Integers

Cells = NDArray[Any]


@dataclass(frozen=True)
class Sheet:
    """The cells as the caller has them. The arrays may be the caller's own."""

    columns: dict[Hashable, Cells]
    index: Cells | None = None
    index_name: Hashable = None
    flat: bool = False
    labelled: bool = True  # the names are the caller's, not positions
    levels: dict[Hashable, Cells] = field(default_factory=dict)  # of a MultiIndex
    stored_index: tuple[Hashable, ...] = ()  # columns that were an index, by the table's own word

    @property
    def n_rows(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def take(self, rows: Any) -> "Sheet":
        columns = {name: values[rows] for name, values in self.columns.items()}
        levels = {name: values[rows] for name, values in self.levels.items()}
        index = None if self.index is None else self.index[rows]
        return replace(self, columns=columns, index=index, levels=levels)

    @property
    def fields(self) -> dict[Hashable, Cells]:
        """All that a name can refer to: the index or its levels, and the columns."""
        index = {} if self.index is None else {self.index_name or "index": self.index}
        return index | self.levels | self.columns


def zoned_times(local: Cells, utc: Cells, zone: str) -> Cells:
    """Each date's local clock and its offset from UTC, at their own resolution.

    The zone's name is the title of the second field, and so survives any picking of rows.
    """
    offsets = local - utc
    zoned = np.empty(len(local), [("local", local.dtype), ((zone, "offset"), offsets.dtype)])
    zoned["local"], zoned["offset"] = local, offsets
    return zoned


def is_zoned(cells: Cells) -> bool:
    return cells.dtype.names == ("local", "offset")


def zone_of(zoned: Any) -> str:
    return str(zoned.dtype.fields["offset"][2])


def is_missing(value: Any) -> bool:
    if value is None or type(value).__name__ == "NAType":
        return True
    return not isinstance(value, np.ndarray) and bool(value != value)


def blank_cells(cells: Cells) -> NDArray[np.bool_]:
    if is_zoned(cells):
        return np.isnat(cells["local"])
    if cells.dtype.kind not in "OUT":
        return cells != cells
    blank = (not v.strip() if isinstance(v, str) else is_missing(v) for v in cells)
    return np.fromiter(blank, bool, len(cells))


def spells_number(text: Any) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


def factorize(cells: Cells) -> tuple[Cells, Integers]:
    """The distinct cells in order of their first coming, and each cell's place among them."""
    if cells.dtype.kind in "OT":
        places: dict[Any, int] = {}
        codes = np.fromiter((places.setdefault(cell, len(places)) for cell in cells), np.intp)
        return np.fromiter(places, object), codes
    distinct, firsts, codes = np.unique(cells, return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    return distinct[order], np.argsort(order)[codes]


def check_not_empty(n_rows: int, n_columns: int) -> None:
    for count, noun in ((n_rows, "sample"), (n_columns, "feature")):
        if count == 0:
            raise ValueError(
                f"X is empty: it has 0 {noun}(s) (shape={(n_rows, n_columns)}) "
                "while a minimum of 1 is required."
            )
