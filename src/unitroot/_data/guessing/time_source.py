"""Which part of a table gives its time: the index, a column of dates, or a count of periods.

The candidates are tried in that order, and a column that gives the time is no longer a series.
Dates are known by their type or spelling. A rising series could look like a count of periods, so
numbers need a name such as Year and even steps; under `timestamp`, any times of day will do.
"""

import re
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core.types import Integers
from ..calendars.calendar import Calendar
from ..calendars.dates import EPOCH, PLAIN_NUMBERS, Dates, runs_one_way
from ..calendars.parsing import STATED, epoch_unit, looks_like_date, read_dates
from ..calendars.spellings import spells_digits
from ..containers.sheet import Sheet, blank_cells, factorize
from ..problems import list_names, warn
from .layouts import refuse_stacked, stray_rows
from .roles import (
    COUNT_NAMES,
    DATE_NAMES,
    EPOCH_NAMES,
    OVERRULE,
    STAMP_NAMES,
    YEAR_NAMES,
    Names,
    is_named,
)

_MONTHS_IN = {"month": 1, "quarter": 3, "qtr": 3}
_LIKELY_YEARS = (1500, 2200)
_HOLDS_YEAR = re.compile(r"(?<!\d)(19|20)\d\d(?!\d)")
_BY_FORMAT = "or give its format, as in unitroot.dated(X, format='%d/%m/%Y')."
_TO_THE_MINUTE = "%y%m%d%H%M"
_TWO_READINGS = "can be read day first or month first"


@dataclass(frozen=True)
class TimeSource:
    dates: Dates | None = None  # of `rows`, in the caller's order
    rows: Integers | None = None  # the caller's rows that are not wholly empty
    title: str = "The index"
    dropped: tuple[Hashable, ...] = ()  # columns of dates, which are no series
    counters: tuple[Hashable, ...] = ()  # columns of numbers that count the time
    unreadable: dict[Hashable, str] = field(default_factory=dict)
    ranked: bool = False  # only the order of the dates is certain


@dataclass(frozen=True)
class DateFormat:
    """How the training data were read. Later rows may be too few to show it themselves."""

    spelling: str | None = None
    counters: tuple[Hashable, ...] | None = None  # None if there are no training data


def find_time(sheet: Sheet, date_format: DateFormat, given: TimeSource | None = None) -> TimeSource:
    """Find the time: an index wins over a column of dates, and that over counts of periods."""
    spelling = date_format.spelling
    index = given or _from_index(sheet, spelling)
    dated = {
        name: source
        for name, values in sheet.columns.items()
        if (source := _from_column(sheet, name, values, spelling, outranked=index is not None))
    }
    if dated and len(dated) == len(sheet.columns):
        raise ValueError("X holds dates and no values; pass the series beside them.")
    chosen = index or _choose_column(dated)
    counter = _from_counters(sheet, date_format, dated, refuse=chosen is None)
    chosen = chosen or counter or _from_bare_years(sheet, spelling)
    if chosen is None:
        _warn_of_unread_index(sheet)
        durations = dict.fromkeys(dated, "holds durations. Convert them to numbers, or drop them.")
        return TimeSource(unreadable=durations)
    others = [name for name, source in dated.items() if not _same_dates(source, chosen)]
    if others and given is None:
        warn(
            f"{chosen.title} orders the rows. The dates or durations in {list_names(others)} are "
            "left out; drop that column, or convert it to numbers. " + OVERRULE
        )
    if spelling is None and chosen.dates and _may_spell_minutes(chosen.dates):
        taken = "seconds since 1970" if chosen.dates.spelling == EPOCH else "yyyymmddHH"
        warn(
            f"{chosen.title} is read as {taken}, but its digits also spell yymmddHHMM. Say which, "
            f"as in unitroot.dated(X, format={_TO_THE_MINUTE!r}); format='s' is for seconds."
        )
    dropped = tuple(name for name in dated if name not in chosen.unreadable)
    return replace(chosen, dropped=dropped, counters=counter.counters if counter else ())


def _may_spell_minutes(dates: Dates) -> bool:
    """Ten digits have three readings. We take one of the two that need no guess at the century."""
    if dates.spelling not in (EPOCH, "%Y%m%d%H") or dates.written is None:
        return False
    return all(spells_digits(_TO_THE_MINUTE, cell) for cell in dates.written)


def _same_dates(one: TimeSource, other: TimeSource) -> bool:
    if one is other or one.dates is None or other.dates is None:
        return one is other
    mine, theirs = one.dates.instants, other.dates.instants
    return mine.dtype.kind == theirs.dtype.kind and np.array_equal(mine, theirs)


def _empty_rows(sheet: Sheet, rows: Integers, time_name: Hashable) -> NDArray[np.bool_]:
    others = [blank_cells(v[rows]) for name, v in sheet.columns.items() if name != time_name]
    return np.all(others, axis=0) if others else np.zeros(len(rows), bool)


def _read(
    sheet: Sheet, name: Hashable, spelling: str | None, *, in_index: bool, numbers: bool
) -> TimeSource | None:
    """Read the index or a column. Rows with neither a date nor a value are passed over."""
    values: Any = sheet.index if in_index else sheet.columns[name]
    title, own = ("The index", object()) if in_index else (f"Column {name!r}", name)
    blank = blank_cells(values)
    rows = np.flatnonzero(~blank)
    found = read_dates(values[rows], spelling, numbers=numbers)
    if found.strays:
        strays = rows[list(found.strays)]
        filled = strays[~_empty_rows(sheet, strays, own)]
        if filled.size:
            raise stray_rows(title, values[filled].tolist(), filled.tolist(), in_index=in_index)
        rows = np.setdiff1d(rows, strays)
        found = read_dates(values[rows], spelling, numbers=numbers)
    if not found.dates or not rows.size:
        return None
    if blank.any():
        undated = np.flatnonzero(blank)
        with_values = undated[~_empty_rows(sheet, undated, own)]
        if with_values.size:
            row = with_values[0]
            raise ValueError(f"{title} has no date at row {row}. Fill it in or drop that row.")
    source = TimeSource(found.dates[0], rows, title)
    if len(found.dates) == 1:
        return source
    orders = [np.argsort(dates.times, kind="stable") for dates in found.dates]
    agree = all(np.array_equal(orders[0], order) for order in orders)
    source = replace(source, ranked=True) if agree else TimeSource(title=title)
    example, remedy = values[rows][:1].tolist()[0], f"Parse it into dates, {_BY_FORMAT}"
    if not in_index:
        problem = f"holds text or digits such as {example!r}, which {_TWO_READINGS}. {remedy}"
        return replace(source, unreadable={name: problem})
    taken = "Both give one order, which is used" if agree else "The rows are taken oldest first"
    warn(f"The index holds dates such as {example!r}, which {_TWO_READINGS}. {taken}. {remedy}")
    return source


def _from_index(sheet: Sheet, spelling: str | None) -> TimeSource | None:
    if sheet.index is None:
        return None
    named = is_named(sheet.index_name, (*DATE_NAMES, *COUNT_NAMES)) or _is_epoch(
        sheet.index_name, sheet.index
    )
    if sheet.index.dtype.kind in "iuf" and not named:
        return None
    source = _read(sheet, None, spelling, in_index=True, numbers=True)
    if source and source.dates and source.dates.spelling == PLAIN_NUMBERS:
        # A month or a weekday that comes round again is no time.
        recurring = len(np.unique(source.dates.times)) < len(source.dates.times)
        if not named or (recurring and not is_named(sheet.index_name, ("date", "year", "time"))):
            return None
    return source


def _from_bare_years(sheet: Sheet, spelling: str | None) -> TimeSource | None:
    """Read an unnamed index of years. It may be row labels, so it never reorders the rows."""
    index = sheet.index
    if index is None or index.dtype.kind not in "iuf" or not index.min() >= _LIKELY_YEARS[0]:
        return None
    dates = read_dates(index, spelling, numbers=True).dates[0]
    if dates.spelling == PLAIN_NUMBERS or not runs_one_way(index):
        return None
    if dates.spelling != spelling:
        span = dates.times.astype("M8[Y]").astype(int) + 1970
        if span.min() < _LIKELY_YEARS[0] or span.max() > _LIKELY_YEARS[1]:
            return None
    if index[0] > index[-1]:
        warn(
            f"The index runs down from {index[0]} to {index[-1]}, and the rows are taken as they "
            "come, oldest first. If it holds dates, use X.sort_index(); if not, X.to_numpy(). "
            + OVERRULE
        )
        return None
    return TimeSource(replace(dates, assumed=True), np.arange(len(index)))


def _from_column(
    sheet: Sheet, name: Hashable, values: NDArray[Any], spelling: str | None, *, outranked: bool
) -> TimeSource | None:
    numbered = is_named(name, DATE_NAMES)
    if values.dtype.kind in "biufc" and not numbered:
        return None
    spelt = values.dtype.kind in "OUT" and any(isinstance(cell, str) for cell in values)
    try:
        numbers = numbered or (spelt and _is_counter(name))
        return _read(sheet, name, spelling, in_index=False, numbers=numbers)
    except ValueError:
        if outranked:
            return TimeSource()
        raise


def _choose_column(dated: dict[Hashable, TimeSource]) -> TimeSource | None:
    durations = {n: s for n, s in dated.items() if s.dates and s.dates.times.dtype.kind == "m"}
    proper = [name for name in dated if name not in durations]
    if len(proper) > 1:
        raise ValueError(f"X has several date columns, {list_names(proper)}; keep one. {OVERRULE}")
    if proper:
        return dated[proper[0]]
    clocks = [s for s in durations.values() if s.dates and _may_be_clock(s.dates)]
    return clocks[0] if len(clocks) == 1 else None


def _may_be_clock(dates: Dates) -> bool:
    return runs_one_way(dates.times) or _steps_evenly(dates)


def _steps_evenly(dates: Dates) -> bool:
    ordered = dates.take(np.argsort(dates.times))
    if len(ordered.times) < 3 or not runs_one_way(ordered.times):
        return False
    calendar = Calendar.of(ordered)
    spelt = dates.spelling not in (None, PLAIN_NUMBERS)
    return calendar.grid is not None and (spelt or calendar.ticks[-1] == len(dates.times) - 1)


def _is_counter(name: Hashable) -> bool:
    return is_named(name, COUNT_NAMES)


def _is_epoch(name: Hashable, cells: NDArray[Any]) -> bool:
    return is_named(name, EPOCH_NAMES) and epoch_unit(cells) is not None


def _is_time(name: Hashable, dates: Dates, *, alone: bool) -> bool:
    """Whether numbers count the time. They are `alone` if nothing else gives it."""
    if dates.spelling != EPOCH:
        is_stamp = is_named(name, STAMP_NAMES) and "%H" in str(dates.spelling)
        return is_stamp or str(dates.spelling).startswith(STATED) or _steps_evenly(dates)
    # Any large series could be a count since 1970, so its name or its values must say so.
    is_round = (dates.times == dates.times.astype("M8[m]")).all() and _steps_evenly(dates)
    is_even = len(np.unique(np.diff(np.sort(dates.times)))) == 1
    are_ticks = alone and is_named(name, ("time",)) and runs_one_way(dates.times)
    return bool(is_named(name, STAMP_NAMES) or is_round or is_even or are_ticks)


def _from_counters(
    sheet: Sheet, date_format: DateFormat, dated: dict[Hashable, TimeSource], *, refuse: bool
) -> TimeSource | None:
    """Columns such as Year, alone or with a month or a quarter."""
    names = [
        name
        for name, values in sheet.columns.items()
        if (_is_counter(name) or _is_epoch(name, values))
        and values.dtype.kind in "iufO"
        and name not in dated
    ]
    if date_format.counters is not None:
        names = [name for name in names if name in date_format.counters]
    if not names or len(names) + len(dated) == len(sheet.columns):
        return None
    rows = np.flatnonzero(~_empty_rows(sheet, np.arange(sheet.n_rows), object()))
    numbers = {name: own for name in names if (own := _numbers(sheet, name, rows)) is not None}
    found: dict[tuple[Hashable, ...], Dates] = {}
    for name in sorted(numbers, key=lambda name: not is_named(name, YEAR_NAMES)):
        if any(name in key for key in found):
            continue
        dates = read_dates(numbers[name], date_format.spelling, numbers=True).dates[0]
        key: tuple[Hashable, ...] = (name,)
        if is_named(name, YEAR_NAMES) and dates.spelling == "yyyy":
            key, dates = _with_parts(name, dates, numbers)
        if date_format.counters is not None or _is_time(name, dates, alone=refuse):
            found[key] = dates
        elif refuse and not found and len(np.unique(dates.times)) < len(rows):
            refuse_stacked(sheet.take(rows), name, dates.times)
            _refuse_repeated_year(name, dates)
    if not found:
        return None
    key, dates = next(iter(found.items()))
    counters = tuple(dict.fromkeys(name for names in found for name in names))
    return TimeSource(dates, rows, f"Column {key[0]!r}", counters=counters)


def _numbers(sheet: Sheet, name: Hashable, rows: Integers) -> NDArray[Any] | None:
    """The column, if it has a number in every row. A year that lacks a few is an error."""
    values = sheet.columns[name][rows]
    blank = blank_cells(values)
    try:
        numbers = values if values.dtype.kind in "iu" else values[~blank].astype(float)
    except (TypeError, ValueError):
        return None
    if not blank.any():
        return numbers if len(numbers) and np.isfinite(numbers).all() else None
    is_year = is_named(name, YEAR_NAMES) and _steps_evenly(Dates(numbers, spelling=""))
    if is_year or (is_named(name, STAMP_NAMES) and epoch_unit(numbers)):
        raise ValueError(
            f"Column {name!r} has no date at row {rows[blank][0]}. Fill it in, or drop that row "
            "if it holds codes, units or totals."
        )
    return None


def _refuse_repeated_year(name: Hashable, dates: Dates) -> None:
    """Refuse years that would be the time but for a repeat. One on twelve rows is a feature."""
    years, counts = np.unique(dates.times, return_counts=True)
    if dates.spelling == "yyyy" and is_named(name, YEAR_NAMES) and (counts == 1).mean() > 0.8:
        first, second = np.flatnonzero(dates.times == years[counts.argmax()])[:2].tolist()
        raise ValueError(
            f"Column {name!r} repeats the date {dates.label(first)} (rows {first} and {second}). "
            f"Keep one row per date. {OVERRULE}"
        )


def _with_parts(
    year: Hashable, dates: Dates, numbers: dict[Hashable, NDArray[Any]]
) -> tuple[tuple[Hashable, ...], Dates]:
    parts = {str(name).strip().lower(): name for name in numbers}
    for part, months in _MONTHS_IN.items():
        if part not in parts or not np.isin(numbers[parts[part]], range(1, 12 // months + 1)).all():
            continue
        count = numbers[parts[part]].astype(int)
        times = dates.times.astype("M8[M]") + (months * (count - 1)).astype("m8[M]")
        if part == "month" and "day" in parts:
            days = times.astype("M8[D]") + (numbers[parts["day"]] - 1).astype(int).astype("m8[D]")
            return (year, parts[part], parts["day"]), Dates(days, spelling="parts")
        form = "{}-{:02}" if part == "month" else "{}Q{}"
        written = np.array(list(map(form.format, numbers[year].astype(int), count)), dtype=object)
        return (year, parts[part]), Dates(times.astype("M8[D]"), written, spelling="parts")
    if "week" in parts and np.isin(numbers[parts["week"]], range(54)).all():
        found = read_dates(100 * numbers[year] + numbers[parts["week"]], "yyyyww", numbers=True)
        if str(found.dates[0].spelling).startswith("yyyyww"):
            return (year, parts["week"]), found.dates[0]
    return (year,), dates


def _warn_of_unread_index(sheet: Sheet) -> None:
    if sheet.index is None or sheet.index.dtype.kind not in "OUT":
        return
    first = str(sheet.index[0])
    is_time = is_named(sheet.index_name, (*DATE_NAMES, "time"))
    if is_time or looks_like_date(first) or _HOLDS_YEAR.search(first):
        warn(
            f"The index is text such as {first!r}, so the rows are taken as they come, oldest "
            "first. Parse it into dates to have them put in time order, or accept this with "
            "unitroot.dated(X, time=False)."
        )


def named_time(sheet: Sheet, names: Names, spelling: str | None) -> TimeSource:
    """The time from the fields that a role names. Unlike a guess, it may repeat its dates."""
    cells, title = [sheet.fields[name] for name in names], f"The time column {names[0]!r}"
    blank = np.any([blank_cells(each) for each in cells], axis=0)
    undated = np.flatnonzero(blank)
    with_values = undated[~_empty_rows(sheet, undated, names[0])]
    if with_values.size:
        raise ValueError(
            f"{title} is missing a cell: it has no date at row {with_values[0]}. Fill it in or "
            "drop that row."
        )
    rows = np.flatnonzero(~blank)
    if len(names) == 1:
        return TimeSource(_strict_dates(title, cells[0][rows], rows, spelling), rows, title)
    numbers = {name: each[rows].astype(float) for name, each in zip(names, cells, strict=True)}
    years = _strict_dates(title, numbers[names[0]], rows, "yyyy")
    used, dates = _with_parts(names[0], years, numbers) if years.spelling == "yyyy" else ((), years)
    if set(used) != set(names):
        raise ValueError(
            f"The time {list_names(names)} must be a year and then numbers named quarter, month "
            "(with day) or week. Join other columns into one of dates."
        )
    return TimeSource(dates, rows, title)


def _strict_dates(title: str, cells: NDArray[Any], rows: Integers, spelling: str | None) -> Dates:
    if cells.dtype.kind in "mMV":
        return read_dates(cells, numbers=True).dates[0]
    distinct, codes = factorize(cells)  # a long table repeats each date many times
    found = read_dates(distinct, spelling, numbers=True)
    if found.strays:
        places = [int(rows[np.argmax(codes == at)]) for at in found.strays[:6]]
        raise stray_rows(title, distinct[list(found.strays[:6])].tolist(), places, in_index=False)
    if len(found.dates) != 1:
        why = _TWO_READINGS if found.dates else "is no known date"
        raise ValueError(
            f"{title} holds text such as {cells[:1].tolist()[0]!r}, which {why}, so its order is "
            f"unknown. Parse it into dates or numbers, {_BY_FORMAT}"
        )
    dates, (first, last) = found.dates[0], _LIKELY_YEARS
    as_years = dates.spelling == "yyyy" != spelling and cells.dtype.kind in "iuf"
    if as_years and not first <= distinct.min() <= distinct.max() <= last:  # they count periods
        dates = Dates(distinct, spelling=PLAIN_NUMBERS)
    return dates.take(codes)
