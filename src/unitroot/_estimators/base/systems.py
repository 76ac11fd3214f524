"""What the cointegration tests share: a few series on their common dates, and every pair."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial, reduce
from typing import Any, overload

import numpy as np

from ..._constants import limits
from ..._core.types import Floats, Integers
from ..._data.patterns import check_random
from ..._data.problems import Notes, UnusableSeriesError, describe
from ..._data.separate import Data
from ..._data.series import Series
from ..._reporting import cautions
from ..._reporting.result_set import UnitRootResults
from .fit import Outcome
from .hypothesis import GroupTest, all_results
from .runner import warn_of_outcomes
from .samples import Group, group_of, read_each


def _read_group(test: GroupTest[Any], data: Data, *, skip: bool) -> Group:
    """Every usable column. A result is about several, so each one's notes are given its name."""
    columns = read_each(data, test.missing, skip=skip, check=lambda s: check_random(s.values))
    if len(columns) < 2:
        raise ValueError(
            f"{type(test).__name__} needs a column for each of two or more series; "
            "got 1 feature(s)."
        )
    columns = [_with_named_notes(each) if isinstance(each, Series) else each for each in columns]
    names = tuple(each.name for each in columns if isinstance(each, Series))
    return group_of(data, columns, names, describe(next(iter(names), None)), skip=skip)


def _with_named_notes(series: Series) -> Series:
    notes = series.notes + cautions.season_in_unit(series)
    named = (replace(note, text=f"{describe(series.name)}: {note.text}") for note in notes)
    return replace(series, notes=tuple(named))


def read_system(test: GroupTest[Any], data: Data, *, skip: bool) -> Group:
    system = _read_group(test, data, skip=skip)
    if len(system.members) > limits.MAX_SERIES_IN_RELATION:
        raise ValueError(
            f"X has {len(system.members)} series, beyond the limit of "
            f"{limits.MAX_SERIES_IN_RELATION} in one spread. For every pair, use test_pairs."
        )
    if len(system.members) < 2:
        first = next(iter(system.refusals.values()))
        raise ValueError(f"Fewer than two series can be tested. {first}")
    return system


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
            f"shares {len(rows)} rows with the other series; a test needs at least {needed}."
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


def test_each_pair(
    test: GroupTest[Any], X: Any, alpha: float, errors: str, *, keep_distribution: bool
) -> UnitRootResults:
    """Test every pair of columns, and leave the estimator's own fit as it was."""
    builder, skip = test._checked_builder(alpha, errors, keep=keep_distribution), errors == "skip"
    data = test._unfitted_copy()._read_training(X)
    group = _read_group(test, data, skip=skip)
    runner = test._runner(builder=builder, skip=skip, keep_fits=False)
    outcomes = runner.run(Pairs(group), test._start_bootstrap(), test.n_jobs, data.longest)
    warn_of_outcomes(outcomes)
    unread = [Outcome(each.name, refusal=each) for each in group.refusals.values()]
    return all_results(unread + outcomes)
