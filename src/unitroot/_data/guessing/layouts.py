"""Tables that are not one row per date and one column per series, each with its remedy.

Spreadsheets and statistical offices deliver tables with dates as columns, titles above the header,
stored indexes and rows of totals. Read as series, these would give confident nonsense, so each is
recognised, and the error gives the line that mends it.
"""

import re
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core.types import Floats
from ..calendars.calendar import Calendar
from ..calendars.dates import PLAIN_NUMBERS, runs_one_way, show_time
from ..calendars.parsing import read_dates
from ..containers.sheet import Sheet, blank_cells, spells_number
from ..problems import LongTableError, list_names

_FEWEST_DATE_COLUMNS = 5
_NO_NAME = re.compile(r"|Unnamed: \d+|_duplicated_\d+|__UNNAMED__\d+|column_\d+")
_PARQUET_INDEX = re.compile(r"__index_level_\d+__")
_CSV_INDEX = re.compile(r"|Unnamed: 0(\.\d+)?|rownames")
_WRITTEN_DATE = re.compile(r"[A-Za-z][\w ,.]*, \d{4}")  # such as "Jan 1, 2000"
_PARTS_OF_A_YEAR = (
    "half",
    "quarter",
    "qtr",
    "month",
    "week",
    "day",
    "hour",
    "season",
    "period",
    "year",
)


def _is_nameless(name: Hashable) -> bool:
    return isinstance(name, str) and _NO_NAME.fullmatch(name) is not None


def tidied(sheet: Sheet, wanted: tuple[Hashable, ...]) -> Sheet:
    """Without the columns that files leave: empty ones with no name, and a stored index.

    The latter becomes the index again, unless it is among the `wanted` columns.
    """
    columns = {
        name: cells
        for name, cells in sheet.columns.items()
        if not (_is_nameless(name) and blank_cells(cells).all())
    } or sheet.columns
    unwanted = [name for name in columns if name not in wanted and isinstance(name, str)]
    declared = [n for n in unwanted if n in sheet.stored_index or _PARQUET_INDEX.fullmatch(n)]
    numbered = [n for n in unwanted if _CSV_INDEX.fullmatch(n) and _are_row_labels(columns[n])]
    if not 0 < len({*declared, *numbered}) < len(columns):
        return replace(sheet, columns=columns)
    # Each trip through a CSV file puts one more index before the earlier ones.
    levels: dict[Hashable, NDArray[Any]] = {
        name: columns[name] for name in declared or numbered[-1:]
    }
    sheet = replace(
        sheet, columns={n: c for n, c in columns.items() if n not in declared + numbered}
    )
    if sheet.levels or (
        sheet.index is not None and (sheet.index_name or not _counts_rows(sheet.index))
    ):
        return sheet
    if len(levels) > 1:
        return replace(sheet, index=None, levels=levels)
    ((name, cells),) = levels.items()
    return replace(sheet, index=cells, index_name=name)


def _are_row_labels(cells: NDArray[Any]) -> bool:
    """Whole numbers, or years with decimals. Text and dates are read well enough as a column."""
    if cells.dtype.kind == "f" and cells.size and np.isfinite(cells).all():
        return read_dates(cells, numbers=True).dates[0].spelling != PLAIN_NUMBERS
    return cells.dtype.kind in "iu"


def refuse_misread(sheet: Sheet) -> None:
    """Refuse a file that was read with the wrong separator, or from the wrong line."""
    _refuse_unsplit(sheet)
    title, *others = sheet.columns or [None]
    spilt = list(sheet.levels.values()) or ([] if sheet.index is None else [sheet.index])
    spilt = [cells for cells in spilt if cells.dtype.kind in "OUT" and sheet.index_name is None]
    if not (all(map(_is_nameless, others)) if others else spilt and not sheet.flat):
        return
    fields = [*spilt, *(cells for cells in sheet.columns.values() if not blank_cells(cells).all())]
    for row in range(min(sheet.n_rows - 1, 10) if len(fields) > 1 else 0):
        headings, below = ([cells[at] for cells in fields] for at in (row, row + 1))
        are_words = all(isinstance(each, str) and not spells_number(each) for each in headings)
        if are_words and any(isinstance(each, str) and spells_number(each) for each in below):
            raise ValueError(
                f"X has a title, {title!r:.60}, above its header: the names {list_names(headings)} "
                f"are in row {row}. Read the file with header={row + 1} (skip_rows= in polars)."
            )


def refuse_transposed(sheet: Sheet) -> None:
    """For a table whose rows have no dates."""
    if not sheet.labelled or len(sheet.columns) < _FEWEST_DATE_COLUMNS:
        return
    names = np.fromiter(sheet.columns, dtype=object)
    found = read_dates(names, numbers=True)
    if found.strays:
        names = np.delete(names, found.strays)
        found = read_dates(names, numbers=True)
    if not found.dates or len(names) < _FEWEST_DATE_COLUMNS:
        return
    dates = found.dates[0]
    if dates.spelling == PLAIN_NUMBERS or not runs_one_way(dates.times):
        return
    if Calendar.of(dates.take(np.argsort(dates.times))).grid is None:
        return
    others = [name for name in sheet.columns if name not in set(names)]
    indexed = f"X.set_index({others[0]!r})" if others else "X"
    remedy = f"{indexed}.loc[:, {names[0]!r}:{names[-1]!r}].T" if others else "X.T"
    raise ValueError(
        f"The columns of X are dates ({show_time(names[0])} to {show_time(names[-1])}), but each "
        f"series must be a column and each date a row. Transpose it: {remedy}. If these are "
        "names and not dates, pass unitroot.dated(X, time=False)."
    )


def _refuse_unsplit(sheet: Sheet) -> None:
    """The heading and the cells still hold the separator."""
    if len(sheet.columns) > 1:
        return
    for name, cells in sheet.fields.items():
        heading = name if isinstance(name, str) else ""
        rows = [
            each[len(each) // 2] for each in (cells, sheet.index) if each is not None and len(each)
        ]
        rows += [each[len(each) // 2] for each in sheet.levels.values()]
        texts = [c for c in rows if isinstance(c, str) and not _WRITTEN_DATE.fullmatch(c)]
        for separator in ";\t|,":
            if separator in heading and any(separator in text for text in texts):
                decimal = ", and decimal=',' if its numbers have commas" if separator == ";" else ""
                raise ValueError(
                    f"X has the heading {heading[:60]!r}, so its file was read with the wrong "
                    f"separator. Read it with sep={separator!r} (separator= in polars){decimal}."
                )


def _counts_rows(cells: NDArray[Any]) -> bool:
    return cells.dtype.kind in "iu" and bool((np.diff(cells) == 1).all())


def refuse_stacked(sheet: Sheet, time_name: Hashable, times: NDArray[Any]) -> None:
    """For times that repeat: do they do so once for each value of some other column?"""
    distinct, dates = np.unique(times, return_inverse=True)
    if len(distinct) < 3:
        return
    candidates = dict(sheet.columns)
    if sheet.index is not None:
        candidates.setdefault(sheet.index_name or "index", sheet.index)
    for name, values in candidates.items():
        if name == time_name or any(part in str(name).lower() for part in _PARTS_OF_A_YEAR):
            continue
        units, codes = np.unique(values.astype(str), return_inverse=True)
        crossed = 3 * len(units) <= len(times) and len(units) * len(distinct) <= 4 * len(times)
        if crossed and len(np.unique(codes * len(distinct) + dates)) == len(times):
            rest = [other for other in sheet.columns if other not in (name, time_name)]
            numeric = [other for other in rest if sheet.columns[other].dtype.kind == "f"]
            uneven = [other for other in rest if not _counts_rows(sheet.columns[other])]
            value = next(iter(numeric + uneven + rest), "...")
            raise LongTableError(
                f"X is a stacked panel: {time_name!r} repeats for each value of {name!r}. Say so "
                f"with unitroot.dated(X, unit={name!r}, time={time_name!r}, values={value!r}), or "
                f"give each unit a column with unitroot.panel_from_long(X, unit={name!r}, "
                f"time={time_name!r}, value={value!r})."
            )


def stray_rows(source: str, cells: list[Any], rows: list[int], *, in_index: bool) -> ValueError:
    drop = f"X.drop(index={cells!r})" if in_index and len(cells) <= 5 else "drop such rows"
    return ValueError(
        f"{source} holds {list_names(cells)} among its dates (row {list_names(rows)}). Mend a "
        f"mistyped date. For a row of codes, units or totals: {drop}, and convert to numbers any "
        "column that it had turned into text."
    )


def refuse_total_row(values: Floats) -> None:
    """For a table whose rows have no dates, so that nothing else marks a total."""
    if len(values) < 10:
        return
    with np.errstate(all="ignore"):
        body, last = np.nan_to_num(values[:-1]), values[-1]
        totals = np.isclose(last, body.sum(axis=0), rtol=1e-4, atol=0)
        outsized = np.abs(last) > 3 * np.abs(body).max(axis=0)
    if 2 * (totals & outsized).sum() >= max(np.isfinite(last).sum(), 1):
        raise ValueError(
            f"The last row of X (row {len(body)}) is the total of the rows above it. "
            "Leave it out: X[:-1]."
        )
