"""Data as the plain values that a pickle holds, and back.

The keys are part of the stored format, and stay whatever becomes of the classes. So each is spelt
out here, and none is taken from a field's name.
"""

from typing import Any

import numpy as np

from .arranging.columns import Columns
from .arranging.separate import Data, SeparateSeries
from .arranging.series import Series
from .calendars.calendar import Calendar
from .calendars.dates import PLAIN_NUMBERS, Dates
from .calendars.grid import Grid
from .calendars.parsing import read_dates
from .guessing.roles import Roles
from .guessing.time_source import DateFormat
from .problems import Note, NoteKind

Plain = dict[str, Any]


def store_roles(roles: Roles) -> Plain:
    return {"time": roles.time, "unit": roles.unit, "values": roles.values}


def load_roles(plain: Plain) -> Roles:
    return Roles(plain["time"], plain["unit"], plain["values"])


def _store_dates(dates: Dates) -> Plain:
    return {
        "local_times": dates.times,
        "as_written": dates.written,
        "utc_offsets": dates.offsets,
        "spelling": dates.spelling,
        "is_assumed": dates.assumed,
        "zone": dates.zone,
        "freq": dates.freq,
        "holidays": dates.holidays,
    }


def _load_dates(plain: Plain) -> Dates:
    keys = "local_times", "as_written", "utc_offsets", "spelling", "is_assumed"
    return Dates(*(plain[key] for key in (*keys, "zone", "freq", "holidays")))


def _store_calendar(calendar: Calendar) -> Plain:
    grid = calendar.grid
    return {
        "dates": _store_dates(calendar.dates),
        "frequency": grid and (grid.unit, grid.step, grid.weekdays, grid.slots, grid.hours_early),
        "ticks": calendar.ticks,
        "spacing": calendar.spacing,
    }


def _load_calendar(plain: Plain) -> Calendar:
    if "index" in plain:
        return _counted_in_rows(plain["index"])
    grid = plain["frequency"] and Grid(*plain["frequency"])
    return Calendar(_load_dates(plain["dates"]), grid, plain["ticks"], plain["spacing"])


def _counted_in_rows(index: Any) -> Calendar:
    """Release 0.1.0 kept an index unread, and its trends counted rows even across absent dates."""
    rows, found = np.arange(len(index)), read_dates(index, numbers=True).dates
    calendar = Calendar.of(found[0] if found else Dates(rows, index, spelling=PLAIN_NUMBERS))
    grid = calendar.grid if calendar.ticks[-1] == rows[-1] else None
    return Calendar(calendar.dates, grid, rows, calendar.spacing)


def _store_table(table: Columns, calendar: Plain | None) -> Plain:
    return {
        "values": table.values,
        "names": table.names,
        "is_flat": table.flat,
        "columns": table.labels,
        "rows": table.order,
        "calendar": calendar,
        "unreadable": table.unreadable,
        "n_empty_rows": table.n_empty,
        "counters": table.counters,
        "first_row_number": table.first_number,
        "absence": table.absence,
    }


def _load_table(plain: Plain, calendar: Calendar | None, roles: Roles) -> Columns:
    return Columns(
        values=plain["values"],
        names=plain["names"],
        flat=plain["is_flat"],
        labels=plain["columns"],
        order=plain["rows"],
        calendar=calendar,
        unreadable=plain["unreadable"],
        n_empty=plain["n_empty_rows"],
        counters=plain["counters"],
        first_number=plain["first_row_number"],
        absence=plain["absence"],
        roles=roles,
    )


def store_data(data: Data) -> Plain:
    """Series that share a calendar share its plain form too, so it is pickled once."""
    parts = [data] if isinstance(data, Columns) else data.parts
    calendars = {id(part.calendar): part.calendar for part in parts if part.calendar}
    stored = {key: _store_calendar(calendar) for key, calendar in calendars.items()}
    tables = [_store_table(part, stored.get(id(part.calendar))) for part in parts]
    plain = {"tables": tables, "roles": store_roles(data.roles)}
    if isinstance(data, Columns):
        return plain
    layout = {
        "slots": data.slots,
        "value_columns": data.value_names,
        "n_rows": data.n_rows,
        "columns": data.labels,
        "spelling": data.date_format.spelling,
        "counters": data.date_format.counters,
        "is_flat": data.flat,
    }
    return plain | {"layout": layout}


def load_data(plain: Plain) -> Data:
    roles, tables = load_roles(plain["roles"]), plain["tables"]
    stored = {id(table["calendar"]): table["calendar"] for table in tables if table["calendar"]}
    calendars = {key: _load_calendar(calendar) for key, calendar in stored.items()}
    parts = tuple(
        _load_table(table, calendars.get(id(table["calendar"])), roles) for table in tables
    )
    if (layout := plain.get("layout")) is None:
        return parts[0]
    return SeparateSeries(
        parts=parts,
        slots=layout["slots"],
        value_names=layout["value_columns"],
        n_rows=layout["n_rows"],
        labels=layout["columns"],
        roles=roles,
        date_format=DateFormat(layout["spelling"], layout["counters"]),
        flat=layout["is_flat"],
    )


def store_series(series: Series) -> Plain:
    return {
        "name": series.name,
        "values": series.values,
        "first_row": series.first_row,
        "rows": series.gapped_rows,
        "ticks": series.gapped_ticks,
        "periods": series.periods,
        "dates": series.dates and _store_dates(series.dates),
        "notes_on_gaps": [(note.text, note.quiet) for note in series.notes],
    }


def load_series(plain: Plain) -> Series:
    return Series(
        name=plain["name"],
        values=plain["values"],
        first_row=plain["first_row"],
        gapped_rows=plain["rows"],
        gapped_ticks=plain["ticks"],
        periods=plain["periods"],
        dates=plain["dates"] and _load_dates(plain["dates"]),
        notes=tuple(Note(text, NoteKind.GAPS, quiet) for text, quiet in plain["notes_on_gaps"]),
    )
