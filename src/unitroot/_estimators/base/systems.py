"""What the cointegration tests share: a few series on their common dates, and every pair."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial, reduce
from typing import Any, overload

import numpy as np

from ..._constants import limits
from ..._core.types import Floats, Integers
from ..._data.arranging.patterns import check_random
from ..._data.arranging.separate import Data
from ..._data.arranging.series import Series
from ..._data.problems import Notes, UnusableSeriesError, describe
from ..._models.adjustment import Adjustment
from ..._models.memory import Memory
from ..._models.seasons import choose_period
from ..._reporting import cautions
from .fit import GroupFit, ModelT
from .samples import Group, group_of, read_each

Period = int | str | None


def read_group(test: str, data: Data, missing: str, period: Period, *, skip: bool) -> Group:
    """Every usable column. A result is about several, so each one's notes are given its name."""
    columns = read_each(data, missing, skip=skip, check=lambda s: check_random(s.values))
    if len(columns) < 2:
        raise ValueError(f"{test} needs a column for each of two or more series; got 1 feature(s).")
    columns = [_with_notes(each, period) if isinstance(each, Series) else each for each in columns]
    names = tuple(each.name for each in columns if isinstance(each, Series))
    return group_of(data, columns, names, describe(next(iter(names), None)), skip=skip)


def _with_notes(series: Series, period: Period) -> Series:
    notes = series.notes + choose_period(series, period)[1]
    named = (replace(note, text=f"{describe(series.name)}: {note.text}") for note in notes)
    return replace(series, notes=tuple(named))


def read_system(
    test: str, data: Data, missing: str, period: Period, most: int, *, skip: bool
) -> Group:
    system = read_group(test, data, missing, period, skip=skip)
    if len(system.members) > most:
        raise ValueError(
            f"X has {len(system.members)} series, beyond the limit of {most} in one test. "
            "For every pair, use test_pairs."
        )
    if len(system.members) < 2:
        first = next(iter(system.refusals.values()))
        raise ValueError(f"Fewer than two series can be tested. {first}")
    return system


def period_of(system: Group, period: Period) -> int | None:
    """The one that is given, or for "auto" the longest that any member shows."""
    if period is None:
        return None
    return max(choose_period(series, period)[0] or 0 for series in system.members.values()) or None


def system_fit(system: Group, model: ModelT, period: int | None) -> GroupFit[ModelT]:
    members = system.members.items()
    seasons = (
        {at: Adjustment.of(s, period, trending=False) for at, s in members} if period else None
    )
    return GroupFit(system, model, seasons, notes_on_members(system), period=period)


def stationary_members(fit: GroupFit[Any], trend: str) -> Notes:
    """The warning about any member that would explain a rejection by itself."""
    around, rows, names = "ct" if trend == "ct" else "c", shared_rows(fit.sample), []
    for position, series in fit.sample.members.items():
        values = fit.adjustments[position].apply(series) if fit.adjustments else series.values
        if Memory(values[np.searchsorted(series.rows, rows)], around, fit.period).is_short():
            names.append(series.name)
    return cautions.stationary_alone(names)


def notes_on_members(system: Group) -> Notes:
    return tuple(note for series in system.members.values() for note in series.notes)


def shared_rows(system: Group) -> Integers:
    rows = (series.rows for series in system.members.values())
    return reduce(partial(np.intersect1d, assume_unique=True), rows)


def shared_values(system: Group) -> tuple[Floats, Integers]:
    """One series in each row, on the dates that all have; and those dates."""
    members, rows = list(system.members.values()), shared_rows(system)
    needed = max(limits.MIN_OBSERVATIONS, len(members) + 5)
    if len(rows) < needed:
        raise UnusableSeriesError(
            f"shares {len(rows)} dates with the other series; a test needs at least {needed}."
        )
    values = np.array([series.values[np.searchsorted(series.rows, rows)] for series in members])
    for series, shared in zip(members, values, strict=True):
        if not np.ptp(shared):
            raise UnusableSeriesError(
                f"cannot be tested, since {series.name!r} is constant on the shared dates."
            )
    return values, system.ticks[rows]


class Pairs(Sequence[Group]):
    """Every pair of a group's members, in order. Each is made only when it is asked for."""

    def __init__(self, group: Group) -> None:
        self._members, self._ticks = list(group.members.values()), group.ticks

    def __len__(self) -> int:
        return math.comb(len(self._members), 2)

    @overload
    def __getitem__(self, key: int) -> Group: ...

    @overload
    def __getitem__(self, key: slice) -> list[Group]: ...

    def __getitem__(self, key: int | slice) -> Group | list[Group]:
        numbers = range(len(self))[key]
        return self._pair(numbers) if isinstance(numbers, int) else list(map(self._pair, numbers))

    def _pair(self, number: int) -> Group:
        # Counted from the end, the pairs that share a first member come in runs of 1, 2, 3, ...
        from_end, last = len(self) - 1 - number, len(self._members) - 1
        run = (1 + math.isqrt(1 + 8 * from_end)) // 2
        first, second = (
            self._members[last - run],
            self._members[last - from_end + math.comb(run, 2)],
        )
        names = first.name, second.name
        subject = f"In the pair {names!r}, the first"
        return Group(names, subject, {0: first, 1: second}, names, self._ticks)
