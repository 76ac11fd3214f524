"""The calendar as a user states it, in place of the one that we would guess.

`dated` takes `freq` and `holidays`. This module checks them, turns pandas' aliases into a `Grid`,
and refuses dates that do not fit it.
"""

import re
from dataclasses import replace
from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..parameters import is_number
from .dates import Dates, Frequency
from .grid import Grid, find_grid, hours_early

# The aliases of pandas, by the unit and the step of their grids.
_ALIASES = {
    alias: each
    for aliases, each in {
        "us": ("second", 1e-6),
        "ms": ("second", 1e-3),
        "s S": ("second", 1),
        "min T": ("second", 60),
        "h H": ("second", 3600),
        "D d": ("day", 1),
        "W w": ("day", 7),
        "SM SME SMS": ("retail month", 0.5),
        "M ME MS BM BME BMS": ("month", 1),
        "Q QE QS BQ BQE BQS": ("month", 3),
        "Y YE YS A AS BY BYE BYS": ("month", 12),
    }.items()
    for alias in aliases.split()
}
_ALIAS = re.compile(r"([1-9]\d*)?([A-Za-z]+)(-[A-Za-z]{3})?")


def checked_frequency(freq: Any) -> Frequency | None:
    if isinstance(freq, timedelta):
        days, seconds = divmod(freq, timedelta(1))
        freq = f"{freq // timedelta(microseconds=1)}us" if seconds else f"{days}D"
    freq = getattr(freq, "weekmask", None) or getattr(freq, "freqstr", freq)
    if freq is not None and freq is not False:
        _grid_of(freq)
    return freq


def checked_holidays(holidays: Any) -> NDArray[Any] | None:
    """Any collection of days, a mapping from them, or a NumPy business day calendar."""
    if holidays is None:
        return None
    try:
        listed = (
            [holidays] if isinstance(holidays, str) else getattr(holidays, "holidays", holidays)
        )
        days = np.array([np.datetime64(str(day)[:10]) for day in listed])
        if days.size and (days.dtype != "M8[D]" or np.isnat(days).any()):
            raise ValueError
    except (TypeError, ValueError):
        raise ValueError(
            f"holidays must be a list of days, such as ['2024-12-25']; got {holidays!r:.80}."
        ) from None
    return np.unique(days.astype("M8[D]"))


def _grid_of(freq: Any) -> Grid:
    if is_number(freq) and 0 < freq < np.inf:
        return Grid("number", float(freq))
    if (found := _ALIAS.fullmatch(str(freq))) and found[2] in _ALIASES:
        unit, step = _ALIASES[found[2]]
        return Grid(unit, round(step * int(found[1] or 1), 6))
    try:
        days = np.busdaycalendar("1111100" if freq == "B" else str(freq)).weekmask
    except ValueError:
        raise ValueError(
            "freq must be an alias such as 'D', 'B', 'W', 'M', 'Q', 'Y' or '15min', a working week "
            f"such as 'Sun Mon Tue Wed Thu', a step between numbers, or False; got {freq!r}."
        ) from None
    return Grid("day", 1, "".join(str(int(day)) for day in days))


def stated_grid(dates: Dates) -> Grid | None:
    """Each date takes its nearest place on it, and no two may share one."""
    if dates.freq is False:
        return None
    grid, kind, stated = _grid_of(dates.freq), dates.times.dtype.kind, f"freq={dates.freq!r}"
    if kind not in {"number": "iuf", "second": "mM"}.get(grid.unit, "M"):
        held = {"M": "dates", "m": "durations"}.get(kind, "plain numbers")
        raise ValueError(f"{stated} does not suit the time of X, which holds {held}.")
    if grid.unit not in ("number", "second"):
        grid = replace(grid, hours_early=hours_early(dates))
        if (closed := ~np.is_busday(grid.days(dates), grid.weekdays)).any():
            raise ValueError(f"{stated} has no place for {dates.show(int(closed.argmax()))}.")
    if (crowded := grid.gaps(dates) < 0.5).any():
        one, other = (dates.show(int(crowded.argmax()) + row) for row in (0, 1))
        raise ValueError(f"{one} and {other} lie closer than {stated} allows. Resample X.")
    found = find_grid(dates, grid.step) if grid.unit == "second" else None
    return found if found and found.unit == "session" else grid
