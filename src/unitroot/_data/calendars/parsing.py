"""Reading a whole column as dates, in every way that it allows.

One cell such as 03/04/2021 may have two readings, which the rest of its column usually settles. So
every spelling is tried on all cells, and the caller gets each reading that fits, or else the few
cells that spoil the best one.
"""

import datetime
import re
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..containers.sheet import is_zoned, zone_of
from .dates import EPOCH, PLAIN_NUMBERS, Dates, known_zone, runs_one_way
from .spellings import FROM_SUNDAY, NUMBERS, TEXT, Parser, by_format

STATED = "format="  # begins the spelling that a user's own format gives
EPOCH_UNITS = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_EPOCH_SECONDS = (3.2e8, 4.2e9)  # from 1980 to 2100

_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?)?")
_NANOSECONDS = re.compile(r":\d\d\.\d{6}(\d{1,3})")
_DATE_LIKE = re.compile(
    r"\d{1,4}[-/. ](\d{1,2}|[A-Za-z]{3,9})[-/. ]\d{2,4}|[A-Za-z]{3,9}[- ]\d+(?![.\d])"
    r"|\d{4}-(\d\d|Q\d)"
)
_PLAIN_NUMBER = re.compile(r"\d+(\.\d*)?")


@dataclass(frozen=True)
class Readings:
    """The readings that fit every cell; failing those, the cells that spoil the best one."""

    dates: tuple[Dates, ...] = ()
    strays: tuple[int, ...] = ()


def looks_like_date(value: Any) -> bool:
    return isinstance(value, str) and _DATE_LIKE.match(value.strip()) is not None


def read_dates(values: NDArray[Any], spelling: str | None = None, *, numbers: bool) -> Readings:
    """Read a column without blanks. Digits alone count as dates only if `numbers` says so.

    `spelling` is that of the training data, and settles a column that is too short to say.
    """
    if is_zoned(values):
        zone = known_zone(zone_of(values))
        return Readings((Dates(values["local"].copy(), None, values["offset"].copy(), zone=zone),))
    if values.dtype.kind in "mM":
        coarse = np.datetime_data(values.dtype)[0] in "YMW" and values.dtype.kind == "M"
        return Readings((Dates(values.astype("M8[D]") if coarse else values),))
    if spelling and spelling.startswith(STATED) and (numbers or values.dtype.kind in "OUT"):
        found = _read_as_stated(values, spelling)
        if found.dates or found.strays:
            return found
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
    if strays:
        return Readings(strays=strays)
    dates, zones = _from_datetimes(list(values)), {str(getattr(v, "tzinfo", "")) for v in values}
    dates = _with_nanoseconds(dates, [getattr(value, "nanosecond", 0) for value in values])
    return Readings(
        (replace(dates, zone=known_zone(*zones) if zoned and len(zones) == 1 else None),)
    )


def _with_nanoseconds(dates: Dates, counts: list[int]) -> Dates:
    """Those that Python's own datetimes have no room for."""
    return replace(dates, times=dates.times + np.array(counts, "m8[ns]")) if any(counts) else dates


def _read_as_stated(values: NDArray[Any], spelling: str) -> Readings:
    layout = spelling.removeprefix(STATED)
    if layout in EPOCH_UNITS:
        fits = values.dtype.kind in "iuf" and (np.abs(values) < 1e11 * EPOCH_UNITS[layout]).all()
        return Readings((_from_epoch(values, layout, spelling),) if fits else ())
    if not len(values):
        return Readings()
    found = _try_spellings(values.tolist(), {spelling: partial(by_format, layout)}, spelling)
    return replace(found, dates=tuple(replace(each, written=values.copy()) for each in found.dates))


def epoch_unit(values: NDArray[Any]) -> str | None:
    """That in which all these numbers are times since 1970, if there is one.

    Before 1980 the counts are small enough to be anything, so they must be whole minutes.
    """
    if values.dtype.kind not in "iuf" or not (values := values[values == values]).size:
        return None
    low, high = _EPOCH_SECONDS
    for unit, size in EPOCH_UNITS.items():
        if high / 1000 < np.abs(values).max() / size < high:
            return unit if values.min() > low * size or not (values % (60 * size)).any() else None
    return None


def _from_epoch(values: NDArray[Any], unit: str, spelling: str) -> Dates:
    whole = (
        np.floor(values).astype(np.int64) if values.dtype.kind == "f" else values.astype(np.int64)
    )
    if (values == whole).all():
        return Dates(whole.astype(f"M8[{unit}]"), whole, spelling=spelling)
    fractions = np.rint((values - whole) * 1e6 / EPOCH_UNITS[unit]).astype("m8[us]")
    return Dates(whole.astype(f"M8[{unit}]") + fractions, values.copy(), spelling=spelling)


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
            dates = _in_one_century(dates) or (dates if name.startswith(STATED) else None)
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
    found = _try_spellings(list(texts), TEXT, spelling)
    if found.dates and found.dates[0].spelling == "zoned":
        counts = [int(m[1].ljust(3, "0")) if m else 0 for m in map(_NANOSECONDS.search, texts)]
        return Readings((_with_nanoseconds(found.dates[0], counts),))
    return found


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
        found, unit = _try_spellings(values.tolist(), parsers, spelling).dates, epoch_unit(values)
        if unit and (spelling == EPOCH or not found):  # a later count may spell a date by chance
            return Readings((_from_epoch(values, unit, EPOCH),))
    if not found:
        return Readings((replace(plain, spelling=PLAIN_NUMBERS),))
    written = plain.times.astype(np.int64) if (values % 1 == 0).all() else plain.times
    return Readings(tuple(replace(dates, written=written) for dates in found))
