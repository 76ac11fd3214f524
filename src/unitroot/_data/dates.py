"""Recognising dates, and putting rows in their order."""

import datetime
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core.types import Integers
from .problems import warn

_ISO_DATE = re.compile(r"\d{4}-\d\d(-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?)?)?")
_QUARTER = re.compile(r"\d{4}-?Q[1-4]")
_DATE_LIKE = re.compile(r"\d{1,4}[-/. ](\d{1,2}|[A-Za-z]{3,9})[-/. ]\d{2,4}|[A-Za-z]{3,9}[- ]\d+")


def _all_match(pattern: re.Pattern[str], values: NDArray[Any]) -> bool:
    return all(isinstance(text, str) and pattern.fullmatch(text) for text in values)


def as_times(values: NDArray[Any]) -> NDArray[Any] | None:
    """The values in a form that sorts by time, or None if they are not dates.

    Text counts only in the forms whose order is beyond doubt: 2024-03-31 and 2024Q1.
    """
    if values.dtype.kind in "mM":
        return values
    if values.dtype.kind not in "OUT":
        return None
    first = next((value for value in values if not is_missing(value)), None)
    if isinstance(first, datetime.date) or type(first).__name__ == "Period":
        return values
    if isinstance(first, str):
        if _all_match(_ISO_DATE, values):
            return np.array(list(values), dtype="datetime64")
        if _all_match(_QUARTER, values):
            return np.array([text.replace("-", "") for text in values])
    return None


def looks_like_date(value: Any) -> bool:
    return isinstance(value, str) and any(
        pattern.match(value.strip()) for pattern in (_DATE_LIKE, _ISO_DATE, _QUARTER)
    )


def is_missing(value: Any) -> bool:
    return value is None or type(value).__name__ == "NAType" or bool(value != value)


def first_missing(values: NDArray[Any]) -> int | None:
    missing = (
        [is_missing(value) for value in values] if values.dtype == object else values != values
    )
    rows = np.flatnonzero(missing)
    return int(rows[0]) if rows.size else None


def show_time(time: Any) -> str:
    if isinstance(time, np.datetime64):
        return str(np.datetime_as_string(time, unit="auto"))
    return str(time)


def _in_days(times: NDArray[Any]) -> NDArray[Any]:
    if times.dtype.kind == "U":
        return np.array([365 * int(text[:4]) + 91 * int(text[-1]) for text in times])
    if times.dtype == object:
        months, days = np.array([(12 * (t.year - 1970) + t.month - 1, t.day) for t in times]).T
        return _in_days(months.astype("datetime64[M]")) + days
    return times.astype("datetime64[D]").astype(np.int64)


def _warn_of_absent_dates(ordered: NDArray[Any], source: str) -> None:
    """Only from weekly data up, since daily data skip weekends and holidays by design."""
    if len(ordered) < 3 or ordered.dtype.kind not in "MOU":
        return
    gaps = np.diff(_in_days(ordered))
    usual, widest = np.median(gaps), gaps.argmax()
    if usual >= 7 and gaps[widest] > 1.75 * usual:
        before, after = map(show_time, ordered[widest : widest + 2])
        warn(
            f"{source} jumps from {before} to {after}, and the rows are taken as equally spaced. "
            "Fill in the absent dates, or use the stretch on one side of them."
        )


def time_order(times: NDArray[Any], source: str) -> Integers:
    """The rows from oldest to newest. Missing and repeated dates are errors."""
    row = first_missing(times)
    if row is not None:
        raise ValueError(f"{source} has no date at row {row}. Fill it in or drop that row.")
    order = np.argsort(times, kind="stable")
    repeats = np.flatnonzero(times[order[1:]] == times[order[:-1]])
    if repeats.size:
        first, second = order[repeats[0] : repeats[0] + 2]
        raise ValueError(
            f"{source} repeats the date {show_time(times[first])} (rows {first} and {second}). "
            "Keep one row per date; for stacked panel data use unitroot.panel_from_long."
        )
    _warn_of_absent_dates(times[order], source)
    return order
