"""Reading a whole column as dates, in every way that it allows."""

import datetime
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .spellings import FROM_SUNDAY, NUMBERS, TEXT, Parser

# A time with its zone, in a form that needs no data frame library.
ZONED = np.dtype([("local", "M8[us]"), ("offset", "m8[us]")])
PLAIN_NUMBERS = "numbers"

_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?)?")
_DATE_LIKE = re.compile(
    r"\d{1,4}[-/. ](\d{1,2}|[A-Za-z]{3,9})[-/. ]\d{2,4}|[A-Za-z]{3,9}[- ]\d+(?![.\d])"
    r"|\d{4}-(\d\d|Q\d)"
)
_PLAIN_NUMBER = re.compile(r"\d+(\.\d*)?")


@dataclass(frozen=True)
class Dates:
    """One reading of a column."""

    times: NDArray[Any]  # on the local clock; or durations, or plain numbers
    written: NDArray[Any] | None = None  # as the user has them, if not as times
    offsets: NDArray[Any] | None = None  # from UTC, if the times have a zone
    spelling: str | None = None
    assumed: bool = False  # an unnamed index of years, which may be only row labels

    @property
    def instants(self) -> NDArray[Any]:
        return self.times if self.offsets is None else self.times - self.offsets

    @classmethod
    def joined(cls, parts: list["Dates"]) -> "Dates":
        """One after another. All must come from one column."""
        times, written, offsets = (
            None
            if getattr(parts[0], name) is None
            else np.concatenate([getattr(p, name) for p in parts])
            for name in ("times", "written", "offsets")
        )
        assert times is not None
        return cls(times, written, offsets, parts[0].spelling)

    def take(self, rows: Any) -> "Dates":
        written, offsets = (None if a is None else a[rows] for a in (self.written, self.offsets))
        return Dates(self.times[rows], written, offsets, self.spelling, self.assumed)

    def show(self, row: int) -> str:
        if self.spelling == "decimal year":
            return str(self.times[row].astype("M8[M]"))
        return show_time(self.label(row))

    def label(self, row: int) -> Any:
        """One date as the user knows it, as a plain Python value."""
        value = (self.times if self.written is None else self.written)[row]
        if isinstance(value, np.datetime64 | np.timedelta64) and value.dtype.name.endswith("ns]"):
            value = value.astype(f"{value.dtype.char}8[us]")
        value = value.item() if isinstance(value, np.generic) else value
        if self.offsets is None or self.written is not None:
            return value
        return value.replace(tzinfo=datetime.timezone(self.offsets[row].item()))


@dataclass(frozen=True)
class Readings:
    """The readings that fit every cell; failing those, the cells that spoil the best one."""

    dates: tuple[Dates, ...] = ()
    strays: tuple[int, ...] = ()


def is_missing(value: Any) -> bool:
    return value is None or type(value).__name__ == "NAType" or bool(value != value)


def blank_cells(values: NDArray[Any]) -> NDArray[np.bool_]:
    if values.dtype == ZONED:
        return np.isnat(values["local"])
    if values.dtype.kind not in "OUT":
        return values != values
    blank = (not v.strip() if isinstance(v, str) else is_missing(v) for v in values)
    return np.fromiter(blank, bool, len(values))


def looks_like_date(value: Any) -> bool:
    return isinstance(value, str) and _DATE_LIKE.match(value.strip()) is not None


def show_time(time: Any) -> str:
    if isinstance(time, np.datetime64):
        return str(np.datetime_as_string(time, unit="auto"))
    if isinstance(time, datetime.datetime) and time.time() == datetime.time():
        return str(time.date())
    return str(time)


def runs_one_way(times: NDArray[Any]) -> bool:
    return bool((times[1:] > times[:-1]).all() or (times[1:] < times[:-1]).all())


def read_dates(values: NDArray[Any], spelling: str | None = None, *, numbers: bool) -> Readings:
    """Read a column without blanks. Digits alone count as dates only if `numbers` says so.

    `spelling` is that of the training data, and settles a column that is too short to say.
    """
    if values.dtype == ZONED:
        return Readings((Dates(values["local"].copy(), offsets=values["offset"].copy()),))
    if values.dtype.kind in "mM":
        coarse = np.datetime_data(values.dtype)[0] in "YMW" and values.dtype.kind == "M"
        return Readings((Dates(values.astype("M8[D]") if coarse else values),))
    if values.dtype.kind in "iuf":
        return _read_numbers(values, spelling) if numbers else Readings()
    if values.dtype.kind not in "OUT" or not len(values):
        return Readings()
    probes = [values[len(values) * quarter // 4] for quarter in (1, 2, 3)]
    if any(isinstance(probe, datetime.date | np.datetime64) for probe in probes):
        return _read_objects(values)
    if not any(isinstance(probe, str) or hasattr(probe, "strftime") for probe in probes) and (
        not numbers
    ):
        return Readings()
    if not any(character.isdigit() for probe in probes for character in str(probe)):
        return Readings()
    texts = np.array([" ".join(str(value).split()) for value in values], dtype=object)
    written = np.array([str(value) for value in values], dtype=object)
    if sum(bool(_PLAIN_NUMBER.fullmatch(str(probe).strip())) for probe in probes) < 2:
        found = _read_text(texts, spelling)
    elif numbers or type(probes[0]).__name__ == "Period":
        found = _read_numeric_text(texts, spelling)
    else:
        return Readings()
    return replace(found, dates=tuple(replace(dates, written=written) for dates in found.dates))


def _from_datetimes(cells: list[Any], spelling: str | None = None) -> Dates:
    if getattr(cells[0], "tzinfo", None) is None:
        whole_days = type(cells[0]) is datetime.date
        times = np.array(cells, dtype="M8[D]" if whole_days else "M8[us]")
        return Dates(times, spelling=spelling)
    local = np.array([cell.replace(tzinfo=None) for cell in cells], dtype="M8[us]")
    return Dates(local, None, np.array([cell.utcoffset() for cell in cells], "m8[us]"), spelling)


def _read_objects(values: NDArray[Any]) -> Readings:
    zoned = getattr(values[len(values) // 2], "tzinfo", None) is not None
    strays = tuple(
        row
        for row, value in enumerate(values)
        if not isinstance(value, datetime.date | np.datetime64)
        or (getattr(value, "tzinfo", None) is not None) != zoned
    )
    return Readings(strays=strays) if strays else Readings((_from_datetimes(list(values)),))


def _parsed(parse: Parser, cell: Any) -> datetime.datetime | None:
    try:
        return parse(cell)
    except (ValueError, OverflowError):
        return None


def _in_one_century(dates: Dates) -> Dates | None:
    """Give years of two digits the centuries that leave the rows in one direction, if any do."""
    years = dates.times.astype("M8[Y]")
    for latest in np.unique(years)[::-1]:
        months = dates.times.astype("M8[M]")
        earlier = (months - np.timedelta64(1200, "M")).astype(dates.times.dtype)
        times = np.where(years > latest, earlier + (dates.times - months), dates.times)
        if runs_one_way(times):
            return replace(dates, times=times)
    return None


def _either_week(iso: Dates, cells: list[Any], from_sunday: str) -> Dates:
    """The ISO reading, unless weeks counted from Sunday leave fewer holes at the years' ends."""
    parsed = [_parsed((TEXT | NUMBERS)[from_sunday], cell) for cell in cells]
    if None in parsed:
        return iso
    readings = iso, _from_datetimes(parsed, from_sunday)
    return min(readings, key=lambda dates: int(np.ptp(dates.times).astype("m8[W]").astype(int)))


def _try_spellings(cells: list[Any], parsers: dict[str, Parser], first: str | None) -> Readings:
    found: list[Dates] = []
    strays: tuple[int, ...] = ()
    probes = [cells[len(cells) * quarter // 4] for quarter in (1, 2, 3)]
    for name in sorted(parsers, key=lambda name: name != first):
        if sum(_parsed(parsers[name], probe) is not None for probe in probes) < 2:
            continue
        parsed = [_parsed(parsers[name], cell) for cell in cells]
        failed = tuple(row for row, time in enumerate(parsed) if time is None)
        if failed:
            if 2 * len(failed) < len(cells) and (not strays or len(failed) < len(strays)):
                strays = failed
            continue
        dates: Dates | None = _from_datetimes(parsed, name)
        if dates and "%y" in name:
            dates = _in_one_century(dates)
        if dates is None or any(np.array_equal(dates.times, other.times) for other in found):
            continue
        found.append(dates)
        if name in FROM_SUNDAY:
            return Readings((_either_week(dates, cells, FROM_SUNDAY[name]),))
        if name == first or not name.startswith(("%d", "%m", "%y")):
            break
    return Readings(tuple(found), () if found else strays)


def _read_text(texts: NDArray[Any], spelling: str | None) -> Readings:
    if all(map(_ISO_DAY.fullmatch, texts)):
        try:
            return Readings((Dates(np.array(list(texts), dtype="datetime64")),))
        except ValueError:
            pass  # the slower way finds the cell
    return _try_spellings(list(texts), TEXT, spelling)


def _read_numeric_text(texts: NDArray[Any], spelling: str | None) -> Readings:
    numeric = np.array([bool(_PLAIN_NUMBER.fullmatch(text)) for text in texts])
    found = _read_numbers(texts[numeric].astype(float), spelling)
    if not found.dates or found.dates[0].spelling == PLAIN_NUMBERS:
        return Readings()
    return found if numeric.all() else Readings(strays=tuple(np.flatnonzero(~numeric).tolist()))


def _read_numbers(values: NDArray[Any], spelling: str | None) -> Readings:
    plain = Dates(values.astype(np.int64) if values.dtype.kind == "u" else values.copy())
    found: tuple[Dates, ...] = ()
    if spelling != PLAIN_NUMBERS and len(values):
        # Six digits that are in order already need no guess at what they spell.
        ordered = runs_one_way(values) and spelling not in NUMBERS
        parsers = {name: parse for name, parse in NUMBERS.items() if not (ordered and "%y" in name)}
        found = _try_spellings(values.tolist(), parsers, spelling).dates
    if not found:
        return Readings((replace(plain, spelling=PLAIN_NUMBERS),))
    written = plain.times.astype(np.int64) if (values % 1 == 0).all() else plain.times
    return Readings(tuple(replace(dates, written=written) for dates in found))
