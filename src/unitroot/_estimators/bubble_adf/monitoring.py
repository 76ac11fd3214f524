"""Watching the observations that follow a fitted history (Phillips and Shi 2020).

One critical value serves the whole horizon: that of the largest statistic over it, in replicates of
the history alone. So an alarm that has been given never depends on later data.
"""

import hashlib
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ..._core.types import Floats, Integers, Key
from ..._data.arranging.columns import Columns
from ..._data.arranging.separate import Data, laid_out_alike, matched
from ..._data.calendars.dates import show_time
from ..._data.placing.alignment import Record, align
from ..._data.problems import Notes, UnusableSeriesError
from ..._engine.driver import Bootstrap, draw_key
from ..._engine.inference import level_name, upper_critical_values
from ..._models.description.detrending import working_scaling
from ..._reporting.table import Table, show_label
from ..base.fit import Fit
from . import doubts
from .model import BubbleModel, pace_of_sample


def records_by_series(training: Data, new: Data, missing: str) -> Iterator[tuple[int, Record, int]]:
    """Each new series' position in the training data, its timeline, and its column there."""
    if isinstance(training, Columns) and isinstance(new, Columns):
        record = align(training, new, missing)
        yield from ((at, record, at) for at in range(len(new.names)))
    else:
        for at, past, rows in matched(*laid_out_alike(training, new)):
            yield at, align(past, rows, missing), 0


def key_of_history(fit: Fit[BubbleModel]) -> Key:
    """Draws that stay the same from call to call without a seed, as earlier alarms must."""
    return draw_key(int.from_bytes(hashlib.sha256(fit.series.values.tobytes()).digest(), "little"))


@dataclass(frozen=True)
class Watch:
    """One series' history, and the observations that have followed it."""

    fit: Fit[BubbleModel]
    levels: Floats  # of both, in the history's units
    dates: list[Any]  # of the new ones

    @classmethod
    def of(cls, fit: Fit[BubbleModel], record: Record, column: int, missing: str) -> "Watch":
        history, values = fit.series, record.column(column)
        rows = _later_rows(fit, record, column, missing)
        ticks = record.ticks[rows] - record.training.ticks[history.first_row]
        adjusted = np.append(history.values, values[rows])
        adjusted -= fit.adjustment.offsets(np.append(history.ticks, ticks))
        levels = working_scaling(fit.adjusted, "c").apply(adjusted)
        if record.dates is None or record.new.calendar is None:
            return cls(fit, levels, rows.tolist())
        in_new = np.searchsorted(record.new_rows[:, column], rows)
        return cls(fit, levels, [record.new.calendar.dates.label(row) for row in in_new])

    def path(self, statistic: str) -> Floats:
        model, n_new = self.fit.model, len(self.dates)
        if not n_new:
            return np.empty(0)
        marks = len(model.levels) + np.arange(n_new)
        return model.statistic(statistic, marks, n_new).of(self.levels, model.lags)[1:]

    def directions(self) -> list[str]:
        model = self.fit.model
        return [
            model.direction(self.levels, at) for at in range(len(model.levels), len(self.levels))
        ]

    def critical_value(
        self, statistic: str, scheme: str, horizon: int, alpha: float, bootstrap: Bootstrap
    ) -> float:
        """That of the largest statistic over the whole horizon. Only the history enters it."""
        model, no_marks = self.fit.model, np.empty(0, np.intp)
        null_model = model.null_model(scheme, self.fit.period, horizon)
        # One replicate can take minutes, so a walk's statistic is timed first.
        walk = np.append(0.0, np.resize(np.diff(model.levels), null_model.length - 1).cumsum())
        make_statistic = partial(model.statistic, statistic, no_marks, horizon)
        on_progress = pace_of_sample(bootstrap.n_resamples / bootstrap.n_threads)
        make_statistic().of(walk, model.lags, on_progress)
        largest = bootstrap.run(null_model.kernels(make_statistic))
        return float(upper_critical_values(largest, alpha)[0])

    def doubts(self, scheme: str, path: Floats, critical: float) -> Notes:
        model, alarms = self.fit.model, np.flatnonzero(path > critical)
        n = len(model.levels)
        notes = doubts.heteroskedasticity(model.levels) if scheme == "iid" else ()
        notes += doubts.jump_at_join(self.levels, n)
        if not alarms.size:
            return notes
        notes += doubts.risen_volatility(self.levels, n, n + int(alarms[0]))
        notes += doubts.change_of_drift(self.levels, n + int(path.argmax()), self._place)
        return notes if model.lags else notes + doubts.autocorrelation(model.levels)

    def _place(self, at: int) -> str:
        history = self.fit.series
        if at < len(history.values):
            return history.place(at)
        date = show_time(self.dates[at - len(history.values)])
        return f"row {date}" if history.dates is None else date


def _later_rows(fit: Fit[BubbleModel], record: Record, column: int, missing: str) -> Integers:
    """The rows of the timeline that have a value after the history's last."""
    history, values = fit.series, record.column(column)
    known = record.training_rows[history.rows]
    end = history.place(len(known) - 1)
    revised = np.flatnonzero(~np.isnan(values[known]) & (values[known] != history.values))
    if revised.size:
        raise UnusableSeriesError(
            f"has another value at {history.place(revised[0])} in X than in the history. Pass only "
            f"the observations after {end}, or fit the revised history."
        )
    past, new = record.training.calendar, record.new.calendar
    if past and new and len(new.ticks) > 3 and new.spacing > 2.5 * past.spacing:
        raise UnusableSeriesError("has dates farther apart in X than in the history. Resample X.")
    for row in np.flatnonzero(record.breaks).tolist():
        if row > known[-1] and missing != "drop" and not _is_short_closure(record, row):
            place = record.new.place(int(np.searchsorted(record.new_rows[:, column], row)))
            raise UnusableSeriesError(
                f"has a gap before {place}. Pass every observation since the history's end, {end}, "
                "or set missing='drop' to close it up."
            )
    unbroken = replace(record, breaks=np.zeros_like(record.breaks))
    (rows,) = unbroken.stretches(column, values, missing) or [np.empty(0, np.intp)]
    return rows[rows > known[-1]]


def _is_short_closure(record: Record, row: int) -> bool:
    """Whether `test` too would pass over the absent days before this row without a word."""
    calendar = record.training.calendar
    if calendar is None or record.dates is None or not calendar.is_daily_or_finer:
        return False
    return not calendar.holes(record.dates.take([row - 1, row]))[0]


def alarm_table(rows: list[tuple[Any, ...]], horizon: int, alpha: float, *, named: bool) -> Table:
    """Each row has a name, a date, a statistic, a direction and a critical value."""
    names, dates, statistics, directions, critical = ([row[at] for row in rows] for at in range(5))
    alarms = np.greater(statistics, critical)
    columns: dict[str, Any] = {"series": names} if named else {}
    columns |= {
        "date": dates,
        "statistic": np.array(statistics, float),
        "critical_value": np.array(critical, float),
        "alarm": alarms,
    }
    title = f"Alarms on {alarms.sum()} of {len(rows)} new observations "
    table = Table(columns, title + f"(horizon {horizon}, at {level_name(alpha)})")
    firsts: dict[Hashable, str] = {}  # a long table prints only its ends
    for at in np.flatnonzero(alarms):
        of = f"{show_label(names[at])}, " if named else ""
        firsts.setdefault(names[at], f"{of}{show_label(dates[at])} ({directions[at]})")
    table.note = f"First alarm: {'; '.join(firsts.values())}." if firsts else ""
    return table
