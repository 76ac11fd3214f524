"""What a table has a row for: a series, or a variable of a panel. Each has its differences.

The two classes have the same methods, but for the memory that only a single series has.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._constants import limits
from ..._data.arranging.columns import Columns
from ..._data.arranging.patterns import exact_pattern
from ..._data.arranging.separate import SeparateSeries, widened
from ..._data.arranging.series import Series
from ..._data.calendars.calendar import Calendar
from ..._data.problems import NoteKind, describe, has_kind, warn
from ..._data.reading import read_apart, read_as_laid_out
from ..._engine.stopping import Stopping
from ..._estimators.base.contract import (
    Examined,
    Refusal,
    Test,
    examine,
    examine_series,
    read_columns_apart,
    variant,
)
from ..._models.description.adjustment import Adjustment
from ..._models.description.memory import Memory
from ..._models.description.seasons import with_plain_season
from ..._models.description.spikes import find_spikes, hangs_on_jumps, without_spikes
from ..._models.regression.panel_lags import usual_panel_limit


@dataclass(frozen=True)
class SingleSeries:
    series: list[Series]
    trendless: Sequence[Hashable] = ()  # the names of those to test around a constant alone

    @classmethod
    def read(cls, X: Any, *, finds_season: bool) -> "SingleSeries":
        data = read_apart(X)
        if data.absence is not None:
            warn(data.absence)
        columns = read_columns_apart(data, "drop", skip=False)
        series = [each for each in columns if isinstance(each, Series)]
        series = [replace(each, name="y") if each.name is None else each for each in series]
        return cls(list(map(with_plain_season, series)) if finds_season else series)

    @property
    def names(self) -> list[Hashable]:
        return [each.name for each in self.series]

    def sizes(self, order: int) -> dict[str, list[int]]:
        return {"nobs": [len(each.values) - order for each in self.series]}

    def with_gaps(self) -> list[Hashable]:
        """Those with missing values, or with absent dates other than a market's holidays."""
        return [
            each.name
            for each in self.series
            if each.notes or (each.dates and Calendar.of(each.dates).absence(""))
        ]

    def examine(
        self, test: Test, order: int, alpha: float, stopping: Stopping
    ) -> list[Examined | Refusal]:
        series = [_differenced(each, order) for each in self.series]
        usual = [each for each in series if each.name not in self.trendless]
        found = examine_series(test, usual, alpha, stopping=stopping) if usual else []
        for at, each in enumerate(series):
            if each.name in self.trendless:
                own = variant(test, trend="c")
                found[at:at] = examine_series(own, [each], alpha, stopping=stopping)
        return [_with_jumps(*each, order) for each in zip(found, self.series, strict=True)]

    def memory(self, at: int, order: int, period: int | None) -> Memory:
        """A row's memory around a constant, less its season and any spikes."""
        series = _differenced(self.series[at], order)
        values = Adjustment.of(series, period, trending=False).apply(series)
        if exact_pattern(mended := find_spikes(values)[1], series.values) is None:
            values = mended
        return Memory(values, "c", period, series.periods)


def _with_jumps(found: Examined | Refusal, series: Series, order: int) -> Examined | Refusal:
    """A spike in the differences is a lasting jump, unless the level has a spike too."""
    if not order or isinstance(found, Refusal) or not has_kind(found.notes, NoteKind.SPIKES):
        return found
    diffs, period = _differenced(series, 1), found.result.period
    levels, adjusted = (Adjustment.of(s, period, trending=False).apply(s) for s in (series, diffs))
    if find_spikes(levels)[0].size or not (jumps := without_spikes(diffs, adjusted)):
        return found
    jump = hangs_on_jumps(jumps[1].partition(";")[0])
    return replace(
        found, notes=tuple(jump if n.kind == NoteKind.SPIKES else n for n in found.notes)
    )


def _differenced(series: Series, order: int) -> Series:
    if not order:
        return series
    if len(series.values) - order < limits.MIN_OBSERVATIONS:
        raise ValueError(
            f"{describe(series.name)} has too few observations for differences={order}: a test "
            f"needs {limits.MIN_OBSERVATIONS} differences."
        )
    return series.with_values(np.append(np.full(order, np.nan), np.diff(series.values, order)))


@dataclass(frozen=True)
class Panels:
    by_name: dict[Hashable, Columns]  # with a column for each unit

    @classmethod
    def read(cls, X: Any) -> "Panels":
        """Each value of a long table is a variable, and a wide table is one."""
        data = read_as_laid_out(X)
        if isinstance(data, Columns):
            panels: dict[Hashable, Columns] = {"y": data}
        else:
            panels = {name: _units(data, slot) for slot, name in enumerate(data.value_names)}
        if absences := [each.absence for each in panels.values() if each.absence]:
            warn(absences[0])
        return cls(panels)

    @property
    def names(self) -> list[Hashable]:
        return list(self.by_name)

    def sizes(self, order: int) -> dict[str, list[int]]:
        counts = [np.isfinite(each.values).sum(axis=0) - order for each in self.by_name.values()]
        return {"units": list(map(len, counts)), "nobs": [int(each.sum()) for each in counts]}

    def with_gaps(self) -> list[Hashable]:
        return [name for name, panel in self.by_name.items() if _has_gaps(panel)]

    def examine(
        self, test: Test, order: int, alpha: float, stopping: Stopping
    ) -> list[Examined | Refusal]:
        found: list[Examined | Refusal] = []
        for name, panel in self.by_name.items():
            values = np.full_like(panel.values, np.nan)
            for given, differenced in zip(panel.values.T, values.T, strict=True):
                rows = np.flatnonzero(~np.isnan(given))
                differenced[rows[order:]] = np.diff(given[rows], order)
            own, X = variant(test, missing="drop"), replace(panel, values=values)
            if (
                order
                and own.get_params()["max_lags"] is None
                and isinstance(own.get_params()["lags"], str)
            ):
                # Differences would pass for walks under measurement error, and get many lags.
                shortest = int(np.isfinite(values).sum(axis=0).min())
                own = variant(own, max_lags=usual_panel_limit(shortest))
            try:
                found += examine(own, X, alpha, skip=False, stopping=stopping)
            except ValueError as error:
                found.append(Refusal(name, f"In {name!r}:", str(error)))
        return found


def _units(long: SeparateSeries, slot: int) -> Columns:
    parts = [part for part, own in zip(long.parts, long.slots, strict=True) if own == slot]
    if len(long.value_names) > 1:
        names: list[Any] = [part.names[0] for part in parts]
        parts = [replace(part, names=(name[0],)) for part, name in zip(parts, names, strict=True)]
    return widened(replace(long, parts=tuple(parts)))


def _has_gaps(panel: Columns) -> bool:
    starts = np.diff(np.isfinite(panel.values).astype(int), axis=0, prepend=0) == 1
    return bool(panel.absence or (starts.sum(axis=0) > 1).any())
