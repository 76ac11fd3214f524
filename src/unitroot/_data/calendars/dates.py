"""A column of dates, once it has been read.

Times are kept on the local clock, which a season follows, with their offsets from UTC beside them,
which give their order. The user's own spelling is kept too, so that results can show dates as they
were written.
"""

import datetime
from dataclasses import dataclass, replace
from typing import Any, Literal
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

PLAIN_NUMBERS = "numbers"
EPOCH = "epoch"

Frequency = str | float | Literal[False]


@dataclass(frozen=True)
class Dates:
    """One reading of a column."""

    times: NDArray[Any]  # on the local clock; or durations, or plain numbers
    written: NDArray[Any] | None = None  # as the user has them, if not as times
    offsets: NDArray[Any] | None = None  # from UTC, if the times have a zone
    spelling: str | None = None
    assumed: bool = False  # an unnamed index of years, which may be only row labels
    zone: str | None = None  # its name, if it has one that Python knows
    freq: Frequency | None = None  # these two as the user gave them
    holidays: NDArray[Any] | None = None

    @property
    def instants(self) -> NDArray[Any]:
        return self.times if self.offsets is None else self.times - self.offsets

    @classmethod
    def joined(cls, parts: list["Dates"]) -> "Dates":
        """One after another. All must come from one column."""
        arrays = {
            name: np.concatenate([getattr(part, name) for part in parts])
            for name in ("times", "written", "offsets")
            if getattr(parts[0], name) is not None
        }
        return replace(parts[0], **arrays)  # type: ignore[arg-type]

    def take(self, rows: Any) -> "Dates":
        written, offsets = (None if a is None else a[rows] for a in (self.written, self.offsets))
        return replace(self, times=self.times[rows], written=written, offsets=offsets)

    def in_zone(self, zone: str) -> "Dates":
        """The same instants on another zone's clock."""
        minutes, places = np.unique(self.instants.astype("M8[m]"), return_inverse=True)
        utc = (minute.replace(tzinfo=datetime.timezone.utc) for minute in minutes.tolist())
        offsets = np.array([each.astimezone(ZoneInfo(zone)).utcoffset() for each in utc], "m8[s]")
        return replace(
            self, times=self.instants + offsets[places], offsets=offsets[places], zone=zone
        )

    def show(self, row: int) -> str:
        if self.spelling == "decimal year":
            return str(self.times[row].astype("M8[M]"))
        return show_time(self.times[row] if self.spelling == EPOCH else self.label(row))

    def label(self, row: int) -> Any:
        """One date as the user knows it, as a plain Python value."""
        value = as_python((self.times if self.written is None else self.written)[row])
        if self.offsets is None or self.written is not None:
            return value
        value = value.replace(tzinfo=datetime.timezone(as_python(self.offsets[row])))
        named = value.astimezone(ZoneInfo(self.zone)) if self.zone else value
        # In the hour that the clocks repeat, a named zone's times equal no other zone's.
        return named if named == value and named.utcoffset() == value.utcoffset() else value


def as_python(value: Any) -> Any:
    """Nanoseconds are dropped, since they would turn a date into an integer."""
    if isinstance(value, np.datetime64 | np.timedelta64) and value.dtype.name.endswith("ns]"):
        value = value.astype(f"{value.dtype.char}8[us]")
    return value.item() if isinstance(value, np.generic) else value


def known_zone(name: str) -> str | None:
    try:
        return ZoneInfo(name).key
    except (KeyError, ValueError, OSError):
        return None


def show_time(time: Any) -> str:
    if isinstance(time, np.datetime64):
        return str(np.datetime_as_string(time, unit="auto"))
    if isinstance(time, datetime.datetime) and time.time() == datetime.time():
        return str(time.date())
    return str(time)


def runs_one_way(times: NDArray[Any]) -> bool:
    return bool((times[1:] > times[:-1]).all() or (times[1:] < times[:-1]).all())
