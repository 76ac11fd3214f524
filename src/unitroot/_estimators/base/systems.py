"""What the cointegration tests share: a few series on their common dates, and every pair.

Each series is read and checked by itself, and the group is then cut to the dates that all have. The
user's `exog` and `breaks` are found on those dates.
"""

import math
from collections.abc import Collection, Hashable, Sequence
from dataclasses import replace
from functools import partial, reduce
from typing import Any, overload

import numpy as np

from ..._constants import limits
from ..._core.least_squares.gram_schmidt import orthonormal_basis
from ..._core.types import Floats, Integers
from ..._data.allowed import Allowed, Kind
from ..._data.arranging.locating import is_date, locate, spans
from ..._data.arranging.patterns import check_random
from ..._data.arranging.separate import Data
from ..._data.arranging.series import Series
from ..._data.parameters import check_names, is_number, listed
from ..._data.problems import Notes, UnusableSeriesError, describe, summarised
from ..._models.cointegration.fixed_terms import FixedTerms
from ..._models.cointegration.functions import find_functions
from ..._models.cointegration.system import System
from ..._models.description.adjustment import Adjustment
from ..._models.description.detrending import scale_rows
from ..._models.description.memory import Memory
from ..._models.description.seasons import choose_period
from ..._models.description.spikes import without_spikes
from ..._reporting import cautions
from .allowed import SHARED
from .fit import GroupFit, ModelT
from .samples import Group, group_of, read_each

Period = int | str | None


def _are_names(exog: Any) -> bool:
    is_table = hasattr(exog, "keys") or hasattr(exog, "columns")
    return not is_table and all(isinstance(n, str | tuple) or is_number(n) for n in listed(exog))


OF_SYSTEMS = SHARED | {
    "period": Allowed(None, "auto", integers=(1, limits.MAX_PERIOD_OF_SYSTEM)),
    "exog": Allowed(
        None,
        kind=Kind("the names of columns of X", _are_names),
        hint="It does not take their values: add those to X.",
    ),
    "breaks": Allowed(
        None, kind=Kind("a list of dates", lambda dates: all(map(is_date, listed(dates))))
    ),
}


def read_members(
    data: Data, missing: str, period: Period, exog: Collection[Hashable], *, skip: bool
) -> Group:
    """Every usable column, with the notes on its season."""

    def check(series: Series) -> None:
        if series.name not in exog:
            check_random(series.values)

    columns = read_each(data, missing, skip=skip, check=check)
    group = group_of(data, columns, None, "", skip=skip)
    members = {
        at: replace(s, notes=s.notes + choose_period(s, period)[1])
        for at, s in group.members.items()
        if s.name not in exog
    }
    exogenous = {at: s for at, s in group.members.items() if s.name in exog}
    names = tuple(series.name for series in members.values())
    subject = describe(next(iter(names), None))
    return replace(group, name=names, subject=subject, members=members, exogenous=exogenous)


def check_size(system: Group, most: int) -> Group:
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


class SystemFit(GroupFit[ModelT]):
    """The fit of series that may be related. Its model has `spreads`, one for each first series."""

    spikes_can_hide = True  # one wild price dwarfs a spread, and so bends the fitted relation

    def without_spikes(self) -> tuple[Group, str] | None:
        return super().without_spikes() or self._without_spikes_of_spreads()

    def _without_spikes_of_spreads(self) -> tuple[Group, str] | None:
        """A price that is only a little wrong can still dwarf a spread's usual differences."""
        members, rows = dict(self.sample.members), shared_rows(self.sample)
        spreads = self.model.spreads()  # type: ignore[attr-defined]
        for (at, series), values in zip(self.sample.members.items(), spreads, strict=False):
            spread = on_shared_dates(self.sample, values)
            adjusted = Adjustment.of(spread, self.period, trending=False).apply(spread)
            if found := without_spikes(spread, adjusted):
                mended = series.values.copy()
                mended[np.searchsorted(series.rows, rows)] += found[0].values - values
                members[at] = replace(series, values=mended)
                return replace(
                    self.sample, members=members, refusals={}
                ), f"the spread at {found[1]}"
        return None


def system_fit(system: Group, model: ModelT, period: int | None) -> GroupFit[ModelT]:
    members = system.members.items()
    seasons = (
        {at: Adjustment.of(s, period, trending=False) for at, s in members} if period else None
    )
    return SystemFit(system, model, seasons, notes_on_members(system), period=period)


def looks_stationary(
    fit: GroupFit[Any], position: int, rows: Integers, trend: str, exog: FixedTerms | None = None
) -> bool:
    """Whether a member does on these rows, once any `exog` is taken out."""
    series = fit.sample.members[position]
    values = fit.adjustments[position].apply(series) if fit.adjustments else series.values
    around = "ct" if trend == "ct" else "c"
    values = scale_rows(values[None, np.searchsorted(series.rows, rows)], "c")[0]
    return Memory(
        (values - (exog.effect_on(values) if exog else 0))[0], around, fit.period
    ).is_short()


def stationary_members(fit: GroupFit[Any], trend: str) -> Notes:
    """The warning about any member that would explain a rejection by itself."""
    rows, members = shared_rows(fit.sample), fit.sample.members.items()
    exog = replace(fixed_terms_of(fit.sample), breaks=()) if fit.sample.exogenous else None
    names = [series.name for at, series in members if looks_stationary(fit, at, rows, trend, exog)]
    return cautions.stationary_alone(names)


def functions_among(group: Group) -> Notes:
    """The warning, for a model of all the series, about one that is a function of others."""
    names, found = group.member_names, find_functions(shared_values(group)[0])
    return cautions.function_of_others(
        {names[at]: [names[j] for j in of] for at, of in found.items()}
    )


def _columns(system: Group) -> list[Series]:
    return [*system.members.values(), *system.exogenous.values()]


def notes_on_members(system: Group) -> Notes:
    return summarised((series.name, series.notes) for series in _columns(system))


def shared_rows(system: Group) -> Integers:
    rows = (series.rows for series in _columns(system))
    return reduce(partial(np.intersect1d, assume_unique=True), rows)


def on_shared_dates(system: Group, values: Floats) -> Series:
    """These values as a series that has the group's shared dates."""
    rows, first = shared_rows(system), _columns(system)[0]
    ticks = system.ticks[rows] - system.ticks[rows[0]]
    return replace(
        first, values=values, first_row=int(rows[0]), gapped_rows=rows, gapped_ticks=ticks
    )


def fixed_terms_of(system: Group, *, in_panel: bool = False) -> FixedTerms:
    """The group's exogenous columns and breaks, on its shared dates.

    A unit of a panel goes without a break that its dates do not span, or nearly, and a dummy may be
    zero throughout it.
    """
    rows = shared_rows(system)
    exog = [s.values[np.searchsorted(s.rows, rows)] for s in system.exogenous.values()]
    dates = on_shared_dates(system, np.zeros(len(rows)))
    breaks = [each for each in system.breaks if not in_panel or spans(dates, each, "breaks")]
    places = sorted(locate(dates, each, "breaks") for each in breaks)
    places = [at for at in places if not in_panel or 0 < at < len(rows) - 2]
    fixed_terms = FixedTerms.of(np.reshape(exog, (-1, len(rows))), tuple(places))
    if fixed_terms.shortest_regime() < 2:
        raise UnusableSeriesError(
            "needs at least two observations before, between and after its breaks. For one odd "
            "date, put a dummy in exog."
        )
    if exog and not in_panel:
        _check_independent(system, fixed_terms)
    return fixed_terms


def _check_independent(system: Group, fixed_terms: FixedTerms) -> None:
    """Refuse an exogenous column whose coefficient could not be told from the other terms'."""
    basis = orthonormal_basis(
        np.vstack([np.ones(fixed_terms.exog.shape[1]), fixed_terms.in_levels()])
    )
    for series, own in zip(
        system.exogenous.values(), basis[1 + len(fixed_terms.breaks) :], strict=True
    ):
        if not own.any():
            raise UnusableSeriesError(
                f"cannot be tested with {series.name!r} in exog, which is constant on the shared "
                "dates, or repeats a break or other columns of exog. Leave it out."
            )


def break_names(system: Group, fixed_terms: FixedTerms) -> list[str]:
    dates = on_shared_dates(system, np.zeros(fixed_terms.exog.shape[1]))
    return [f"shift after {dates.place(at)}" for at in fixed_terms.breaks]


def step_names(group: Group, system: System) -> list[str]:
    """Those of the steps in the relations. One that follows a short regime spans two breaks."""
    dates, names = on_shared_dates(group, system.levels[0]), []
    for last in system.stepped_breaks:
        first = last
        while first in system.short_regimes:
            first -= 1
        places = map(dates.place, system.fixed_terms.breaks[first : last + 1])
        names.append(f"shift after {' and '.join(places)}")
    return names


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
        self._group, self._members = group, list(group.members.values())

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
        return _pair_of(self._group, first, second)


def pairs_against(group: Group, name: Hashable) -> list[Group]:
    """Each other member, with the one of this name as its second."""
    for refusal in group.refusals.values():
        if refusal.name == name:
            raise ValueError(str(refusal))
    check_names("against", [name], group.member_names)
    (second,) = (series for series in group.members.values() if series.name == name)
    return [
        _pair_of(group, first, second) for first in group.members.values() if first is not second
    ]


def _pair_of(group: Group, first: Series, second: Series) -> Group:
    names = first.name, second.name
    pair = Group(
        names, f"In the pair {names!r}, the first", {0: first, 1: second}, names, group.ticks
    )
    return replace(pair, exogenous=group.exogenous, breaks=group.breaks)
