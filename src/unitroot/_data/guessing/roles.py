"""Which columns give the time, the unit and the values: as the user says, or as we guess.

`time_source.py` has the guess at the time of a table that is not long.
"""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

from numpy.typing import NDArray

from ..calendars.parsing import looks_like_date
from ..containers.sheet import Sheet, factorize, is_zoned
from ..problems import list_names

Names = tuple[Hashable, ...]

YEAR_NAMES = ("year", "years", "yr", "fyear", "fiscal_year", "fiscal year")
DATE_NAMES = ("date", "ds")
COUNT_NAMES = (
    *YEAR_NAMES,
    *("period", "time", "t", "quarter", "qtr", "month", "week", "day", "time_period", "dates"),
    *("yyyymm", "yyyymmdd", "yearmonth", "year_month", "yearmon", "yearqtr", "timestamp"),
)
STAMP_NAMES = ("timestamp", "unix", "unix_time", "open_time", "close_time")
EPOCH_NAMES = (*STAMP_NAMES, "epoch", "datetime", "ts")  # the last may name series as well
# The unit, time and value of a long table, as Nixtla and AutoGluon name them.
LONG_NAMES = (("unique_id", "ds", "y"), ("item_id", "timestamp", "target"))
YEAR_PARTS = ("quarter", "qtr", "month", "week", "day")
OVERRULE = "To say how to read X, use unitroot.dated(X, time=..., unit=..., values=...)."


@dataclass(frozen=True)
class Roles:
    """Names of columns or index levels. None is left to a guess, and () means there is none."""

    time: Names | None = None
    unit: Names | None = None
    values: Names | None = None

    def check(self, sheet: Sheet) -> None:
        known, taken = sheet.fields, set[Hashable]()
        for role, names in vars(self).items():
            for name in names or ():
                if name not in (sheet.columns if role == "values" else known):
                    raise ValueError(f"{role}={name!r} is not among {list_names(list(known), 20)}.")
                if name in taken:
                    raise ValueError(f"{name!r} is named twice among time, unit and values.")
                taken.add(name)

    def as_far_as(self, sheet: Sheet) -> "Roles":
        """Those roles of the training data that later data have the columns for."""
        known = sheet.fields.keys()
        return Roles(*(n if n is None or known >= set(n) else None for n in vars(self).values()))


GUESSED = Roles()


def is_named(name: Hashable, names: tuple[str, ...]) -> bool:
    return isinstance(name, str) and name.strip().lower() in names


def holds_dates(cells: NDArray[Any]) -> bool:
    if cells.dtype.kind == "M" or is_zoned(cells):
        return True
    middle = cells[len(cells) // 2] if len(cells) else None
    return hasattr(middle, "strftime") or looks_like_date(middle)


def _year_and_parts(names: list[Hashable]) -> Names:
    years = [name for name in names if is_named(name, YEAR_NAMES)]
    return (years[0], *(name for name in names if is_named(name, YEAR_PARTS))) if years else ()


def _guess_time(fields: dict[Hashable, NDArray[Any]]) -> Names:
    """The one field of dates; failing that, a year with its parts, or a count of periods."""
    found: list[Hashable] = [name for name in fields if name == "ds"]
    found = found or [name for name, cells in fields.items() if holds_dates(cells)]
    if not found and (parts := _year_and_parts(list(fields))):
        return parts
    found = found or [name for name in fields if is_named(name, (*DATE_NAMES, *COUNT_NAMES))]
    found = found or [name for name in fields if is_named(name, EPOCH_NAMES)]
    if len(found) > 1:
        raise ValueError(f"X has several date columns, {list_names(found)}. {OVERRULE}")
    return tuple(found)


def _without_role(cells: dict[Hashable, NDArray[Any]], *roles: Names | None) -> dict[Hashable, Any]:
    return {name: each for name, each in cells.items() if not any(name in (r or ()) for r in roles)}


def _refuse_year_and_part(levels: list[NDArray[Any]]) -> None:
    """Unnamed levels that may be a year and its months, as well as units and their dates."""
    if len(levels) == 2 and all(cells.dtype.kind in "iu" and cells.size for cells in levels):
        outer, inner = levels
        if 1000 <= outer.min() <= outer.max() < 2200 and 1 <= inner.min() <= inner.max() <= 53:
            raise ValueError(
                "The index of X may hold years and their parts, or units and their dates. Name its "
                f"levels, as in X.rename_axis(['year', 'month']). {OVERRULE}"
            )


def completed(roles: Roles, sheet: Sheet, unused: Names = ()) -> Roles:
    """The roles with a guess at whether the table is long, and if so at all that they leave out.

    The `unused` columns are known to hold no series.
    """
    roles.check(sheet)
    time, unit, values = roles.time, roles.unit, roles.values
    if sheet.levels and time is None:
        levels = _without_role(sheet.levels, unit)
        time = _guess_time(levels) or _guess_time(_without_role(sheet.columns, unit, values))
        if not time:
            _refuse_year_and_part(list(levels.values()))
            time = tuple(levels)[-1:]
    usual_value = "y" if unit == ("unique_id",) else None
    for its_unit, its_time, its_value in LONG_NAMES:
        # An index of AutoGluon's names is read as any other, with every column a series.
        known = sheet.fields if its_unit == "unique_id" else sheet.columns
        if unit is None and its_unit in known and (time or its_time in known):
            if (
                its_unit == "item_id"
                and time
                and values
                and len(factorize(known[its_unit])[0]) == 1
            ):
                continue  # one item's table, with its roles named, is a wide one
            unit, usual_value = (its_unit,), its_value
            time = (its_time,) if time is None else time
    if unit is None and sheet.levels:
        unit = tuple(_without_role(sheet.levels, time))
    if not unit:
        return replace(roles, time=time)
    time = _guess_time(_without_role(sheet.fields, unit, values)) if time is None else time
    if not time and roles.time is None:
        raise ValueError(f"X has a column of units, but none that gives the time. {OVERRULE}")
    if values is None:
        values = tuple(_without_role(sheet.columns, unit, time, unused))
        values = (usual_value,) if usual_value and usual_value in values else values
    if not values:
        raise ValueError("X holds units and dates, and no values; pass the series beside them.")
    return Roles(time, unit, values)
