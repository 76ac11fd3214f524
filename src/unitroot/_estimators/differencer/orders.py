"""Choosing how often each column is differenced, and keeping a record of why.

A seasonal difference is decided first. Ordinary orders are then tried from the highest down (Dickey
and Pantula 1987), and a column stops at the first that still has a unit root. Every column gets an
order, even one that cannot be tested.
"""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..._constants import limits, tolerances
from ..._core.types import Floats
from ..._data.arranging.patterns import exact_pattern
from ..._data.arranging.series import Series
from ..._data.problems import Note, NoteKind, Notes
from ..._models.description.adjustment import Adjustment
from ..._models.description.memory import Memory
from ..._models.description.seasons import (
    choose_period,
    is_beyond_noise,
    seasonal_strength,
    unadjusted_season,
)
from ..._models.description.spikes import find_spikes
from ..._models.description.stationarity import PLAIN_KPSS_LIMIT, plain_kpss
from ..._reporting.table import Table
from ..base.contract import Examined, Refusal, Test, examine_series, for_differences, variant
from .differences import Differencing

STRONG_SEASON = 0.64  # the threshold of R's forecast package
LARGEST_LEVEL_ROOT = 0.7  # above it, differences forecast better even if the level is stationary

STEP_COLUMNS = ("series", "order", "test", "statistic", "pvalue", "decision")


def _polynomial_degree(values: Floats, size: float, max_order: int) -> int | None:
    """How many differences make the values constant to within rounding, if few enough do."""
    for degree in range(min(max_order + 1, len(values) - 1)):
        if values.max() - values.min() <= tolerances.ROUNDING * size * 2**degree:
            return degree
        values = values[1:] - values[:-1]
    return None


def _stays_bounded(values: Floats) -> bool:
    """Whether the two halves cover much the same range; used where a test cannot run."""
    halves = np.array_split(values, 2)
    return bool(np.ptp(values) <= 1.5 * min(np.ptp(half) for half in halves))


def _undermines_verdict(note: Note, order: int) -> bool:
    """Whether to pass on a test's note. The differencer has its own words for a season.

    A further difference needs evidence, so the mere chance of a walk in differences is no doubt.
    """
    is_faint = note.kind in (NoteKind.FAINT_WALK, NoteKind.MOVING_AVERAGE)
    return not (note.quiet or note.kind is NoteKind.SEASON or (order and is_faint))


def _memory_of_level(series: Series, *, seasonal: bool) -> Memory | None:
    """Without any season or spikes; None if nothing random is left."""
    if exact_pattern(series.values) is not None:
        return None
    period = choose_period(series, "auto")[0] if seasonal and series.periods else None
    values = find_spikes(Adjustment.of(series, period, trending=False).apply(series))[1]
    is_random = exact_pattern(values, series.values) is None
    return Memory(values, "c", period, series.periods) if is_random else None


@dataclass
class OrderSearch:
    """One fit's search for orders. At each, the columns are tested together, by position."""

    series: list[Series]
    periods: list[int | None]  # of each one's seasonal difference, should it need one
    test: Test
    alpha: float
    max_order: int
    trusts_odds: bool = False  # whether the odds may decide a level, where they are plain
    given: dict[int, Differencing] = field(default_factory=dict)  # for columns that are not tested
    known: Sequence[Memory] = ()  # each series' own, if the caller has found it already
    plans: dict[int, Differencing] = field(default_factory=dict)
    _steps: list[tuple[Any, ...]] = field(default_factory=list)
    _notes: dict[int, Notes] = field(default_factory=dict)
    _doubts: dict[tuple[int, int], Notes] = field(default_factory=dict)  # by position and order
    _memories: dict[int, Memory | None] = field(default_factory=dict)

    def run(self, seasonal_test: Test | None) -> None:
        """Fill `plans`."""
        self.plans = dict.fromkeys(range(len(self.series)), Differencing(self.max_order))
        self.plans |= self.given
        for at, plan in self.given.items():
            seasonal = " and a seasonal difference" if plan.period else ""
            self._log(at, plan.order, "none", f"given in orders: order {plan.order}{seasonal}")
        free = [at for at in self.plans if at not in self.given]
        for period in dict.fromkeys(filter(None, (self.periods[at] for at in free))):
            self._choose_seasonal(period, seasonal_test)
        pending = candidates = [at for at in free if not self._settle_untested(at)]
        for order in reversed(range(self.max_order)):
            if order == 0 and self.trusts_odds:
                pending = [at for at in pending if not self._settle_by_odds(at)]
            pending = self._stationary(pending, order)
            if order == 0 and self.trusts_odds:
                pending = [at for at in pending if not self._is_overruled(at)]
            self.plans |= {at: replace(self.plans[at], order=order) for at in pending}
        exhausted = [at for at in candidates if self.plans[at].order == self.max_order]
        enough = set(self._stationary(exhausted, self.max_order, last_look=True))
        for at in candidates:
            self._note(at, *self._doubts.get((at, self.plans[at].order), ()))
            if at in exhausted and at not in enough:
                text = (
                    f"max_order={self.max_order} differences are not enough: they still "
                    "look integrated. Raise max_order, or take logs of a series that grows."
                )
                self._note(at, Note(text, NoteKind.MAX_ORDER))
            if self.periods[at] is None:
                self._note(at, *unadjusted_season(self.series[at]))

    def notes(self) -> list[tuple[Hashable, Notes]]:
        return [(s.name, s.notes + self._notes.get(at, ())) for at, s in enumerate(self.series)]

    def table(self) -> Table:
        steps = sorted(self._steps, key=lambda step: step[0])
        rows = [(self.series[at].name, *rest) for at, *rest in steps]
        return Table({name: [row[j] for row in rows] for j, name in enumerate(STEP_COLUMNS)})

    def _note(self, at: int, *notes: Note) -> None:
        self._notes[at] = self._notes.get(at, ()) + notes

    def _log(self, at: int, order: int, test: str, decision: str, *numbers: float) -> None:
        statistic, pvalue = (*numbers, None, None)[:2]
        self._steps.append((at, order, test, statistic, pvalue, decision))

    def _differenced(self, at: int, order: int) -> Floats:
        """The differences at the series' own dates, with NaN where it has too little past."""
        series = self.series[at]
        return Differencing(order, self.plans[at].period).apply(series.values, series.ticks)

    def _examine(self, test: Test, values: dict[int, Floats]) -> list[Examined | Refusal]:
        series = {at: self.series[at].with_values(each) for at, each in values.items()}
        long = {
            at: each for at, each in series.items() if len(each.values) >= limits.MIN_OBSERVATIONS
        }
        found = dict(zip(long, examine_series(test, list(long.values()), self.alpha), strict=True))
        return [
            found.get(at) or Refusal(each.name, "", "is too short") for at, each in series.items()
        ]

    def _choose_seasonal(self, period: int, seasonal_test: Test | None) -> None:
        long = {}
        for at, series in enumerate(self.series):
            if self.periods[at] != period or at in self.given:
                continue
            if len(series.values) < max(2 * period + 1, period + limits.MIN_OBSERVATIONS):
                self._log(at, 0, "none", "too short for a seasonal difference")
            elif _polynomial_degree(series.values, np.abs(series.values).max(), 2) is None:
                long[at] = series.values
        outcomes: list[Examined | Refusal | None] = [None] * len(long)
        if seasonal_test is not None:
            outcomes[:] = self._examine(variant(seasonal_test, period=period), long)
        for at, outcome in zip(long, outcomes, strict=True):
            if isinstance(outcome, Examined):
                result = outcome.result
                needed, name, numbers = not result.reject, result.test, tuple(result)
                self._note(at, *(n for n in outcome.notes if not n.quiet))
            else:
                strength = seasonal_strength(long[at], self.series[at].ticks, period)
                needed = strength > STRONG_SEASON and is_beyond_noise(
                    self.series[at], period, strength
                )
                name, numbers = "seasonal strength", (strength,)
                if outcome is not None and exact_pattern(long[at]) is None:
                    text = f"Judged by its seasonal strength, since it {outcome.reason}"
                    self._note(at, Note(text, NoteKind.SEASONAL_TEST))
            self._log(at, 0, name, f"{'take a' if needed else 'no'} seasonal difference", *numbers)
            if needed:
                self.plans[at] = replace(self.plans[at], period=period)

    def _settle_untested(self, at: int) -> bool:
        """Give an exact polynomial its degree, and a series too short to test its fallback."""
        values = self._differenced(at, 0)
        values = values[~np.isnan(values)]
        size = np.abs(self.series[at].values).max(initial=0.0) * (2 if self.plans[at].period else 1)
        order = _polynomial_degree(values, size, self.max_order)
        if order is not None and len(values) > order + 2:
            self._log(at, order, "none", "stop: these differences are exactly constant")
        elif len(values) < limits.MIN_OBSERVATIONS:
            is_constant = len(values) > 0 and np.ptp(values) == 0
            order = min(self.max_order, int(not is_constant))
            self._log(at, order, "none", f"stop: too short to test, so order {order} is assumed")
            text = (
                f"Too short to test (n_samples={len(values)}; a test needs "
                f"{limits.MIN_OBSERVATIONS}), so it gets order {order} untested. Use a longer "
                "stretch."
            )
            self._note(at, Note(text, NoteKind.SHORT))
        else:
            return False
        self.plans[at] = replace(self.plans[at], order=order)
        return True

    def _stationary(
        self, positions: list[int], order: int, *, last_look: bool = False
    ) -> list[int]:
        """The columns whose differences of this order need no further one.

        Failing to reject a unit root in differences is no evidence for a second one, so there the
        plain KPSS test must reject their stationarity as well.
        """
        onward = "enough" if last_look else "try one fewer" if order else "stop: no difference"
        stop = "max_order is not enough" if last_look else f"stop: order {order + 1}"
        found, asked = [], {}
        for at in positions:
            column = self._differenced(at, order)
            values = column[~np.isnan(column)]
            if order and len(values) < limits.MIN_OBSERVATIONS:
                self._log(at, order, "none", f"too short to test; {onward}")
                found.append(at)
                continue
            if order or last_look:
                statistic = plain_kpss(values)
                calm = statistic <= PLAIN_KPSS_LIMIT
                decision = (
                    f"stationarity not rejected; {onward}" if calm else "stationarity rejected"
                )
                self._log(at, order, "plain KPSS", decision, statistic)
                if calm:
                    found.append(at)
                    continue
            asked[at] = column
        for at, outcome in self._outcomes(asked, order):
            if isinstance(outcome, Examined):
                result = outcome.result
                is_stationary, name, numbers = result.mean_reverting, result.test, tuple(result)
                why = result.verdict
                if is_stationary and not last_look:
                    doubts = (note for note in outcome.notes if _undermines_verdict(note, order))
                    self._doubts[at, order] = tuple(doubts)
            else:
                values = asked[at][~np.isnan(asked[at])]
                is_stationary, name, numbers = _stays_bounded(values), "range", ()
                why = "the range stays bounded" if is_stationary else "the range keeps growing"
                if exact_pattern(values) is None and not last_look:
                    text = f"Judged by its range at order {order}, since it {outcome.reason}"
                    self._note(at, Note(text, NoteKind.UNTESTED))
            self._log(at, order, name, f"{why}; {onward if is_stationary else stop}", *numbers)
            if is_stationary:
                found.append(at)
        return sorted(found)

    def _outcomes(
        self, columns: dict[int, Floats], order: int
    ) -> Iterator[tuple[int, Examined | Refusal]]:
        """A level whose memory is short is tested as differences are, without MAIC's many lags."""
        short = {at: each for at, each in columns.items() if order or self._has_short_memory(at)}
        long = {at: each for at, each in columns.items() if at not in short}
        for test, group in ((for_differences(self.test), short), (self.test, long)):
            yield from zip(group, self._examine(test, group), strict=True)

    def _has_short_memory(self, at: int) -> bool:
        memory = self._memory(at) if self.trusts_odds else None
        return memory is not None and memory.is_short()

    def _settle_by_odds(self, at: int) -> bool:
        """The test has little power in a short series, however plainly its shocks fade.

        A forecaster loses by either mistake, so at the usual level even odds are enough.
        """
        memory = self._memory(at)
        if memory is None or not memory.is_short(max(math.log(0.05 / self.alpha), 0.0)):
            return False
        if memory.odds.root > LARGEST_LEVEL_ROOT:
            return False
        decision = "the odds favour stationarity; stop: no difference"
        self._log(at, 0, "log odds", decision, memory.odds.by_trend["c"])
        self.plans[at] = replace(self.plans[at], order=0)
        return True

    def _is_overruled(self, at: int) -> bool:
        """Whether other evidence outweighs a rejection of the level's unit root.

        The odds of a unit root do if they pass 20 and 1 / alpha. A seasonal difference leaves a
        moving average that makes the test reject too often, so there the plain KPSS test does too.
        """
        if self.plans[at].period:
            statistic = plain_kpss(self._level(at).values)
            if statistic > PLAIN_KPSS_LIMIT:
                decision = "but stationarity is rejected too; stop: order 1"
                self._log(at, 0, "plain KPSS", decision, statistic)
                return True
        memory = self._memory(at)
        if memory is None or memory.odds.by_trend["c"] > math.log(min(self.alpha, 0.05)):
            return False
        decision = "but the odds favour a unit root; stop: order 1"
        self._log(at, 0, "log odds", decision, memory.odds.by_trend["c"])
        return True

    def _level(self, at: int) -> Series:
        """The series before any ordinary difference, but after its seasonal one if it takes one."""
        series = self.series[at]
        return series.with_values(self._differenced(at, 0)) if self.plans[at].period else series

    def _memory(self, at: int) -> Memory | None:
        """The memory of the level, which is found once for each series."""
        if at not in self._memories:
            has_season = bool(self.periods[at]) and not self.plans[at].period
            self._memories[at] = memory = _memory_of_level(self._level(at), seasonal=has_season)
            if memory is not None and self.known:
                memory.borrow_odds(self.known[at])
        return self._memories[at]
