"""Running the tests behind the pages of a batch of series.

The whole batch takes each step before any series takes the next, as in the runner.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ..._budget.clock import Work
from ..._data.arranging.patterns import exact_pattern
from ..._data.arranging.series import Series
from ..._data.problems import NoteKind, describe
from ..._engine.driver import Bootstrap
from ..._engine.stopping import Stopping, stage_reaching
from ..._estimators import AdaptiveADF, AutoDifferencer, BootstrapKPSS, BreakADF, orders_of
from ..._estimators.base.contract import Examined, Refusal, Test, examine_series, variant
from ..._models.description.adjustment import Adjustment
from ..._models.description.memory import Memory
from ..._models.description.odds import CONVINCING_LOG_ODDS
from ..._models.description.persistence import MemoryFit, half_life_of
from ..._models.description.seasons import clear_period
from ..._models.description.spikes import find_spikes
from ..._reporting.result import UnitRootResult
from .conclusion import EXPLAINED_BY_A_BREAK, UNIT_ROOT, Conclusion, conclude, with_differences
from .findings import Facts, find_yearly_pattern, findings, possible_break

TESTS_IN_A_PAGE = 4  # the time of a page, in that of one test
LONG_SERIES = 1000  # beyond it diagnose thins its break test
BREAK_REPLICATES_BEYOND = 5  # that test's critical value: a finding need not settle a close call

Settings = tuple[tuple[str, Any], ...]
# What workers send back. A `Diagnosis` itself would run its KPSS test in order to be pickled.
PageFields = dict[str, Any]


@dataclass(frozen=True)
class PageMaker:
    """The arguments of one call to `diagnose`. It is sent to workers."""

    alpha: float
    period: int | str | None
    seed: Any
    n_jobs: int = 1
    verbose: bool = False

    def main_test(self) -> Test:
        return self._prepared(AdaptiveADF(trend="auto", period=self.period))

    def make_batch(self, workers: Bootstrap, batch: Sequence[Series]) -> list[PageFields | Refusal]:
        """Each test draws for itself, with the `workers` and the bar that are left to the batch."""
        maker = replace(self, n_jobs=workers.n_workers, verbose=workers.verbose)
        with Work(2) as halves:
            tested = examine_series(maker.main_test(), batch, self.alpha, keep=True)
            halves.report(1)
            pages = iter(maker._pages([each for each in tested if isinstance(each, Examined)]))
        return [next(pages) if isinstance(each, Examined) else each for each in tested]

    def _prepared(self, test: Test) -> Test:
        shared = {"random_state": self.seed, "n_jobs": self.n_jobs, "verbose": self.verbose}
        return variant(test, missing="drop", n_resamples="auto", **shared)

    def _pages(self, tested: list[Examined]) -> Sequence[PageFields | Refusal]:
        """A series that fails at a later step must not take its batch with it."""
        try:
            return self._full_pages(tested)
        except ValueError as error:
            if len(tested) > 1:
                return [self._pages([each])[0] for each in tested]
            name = tested[0].result.name
            return [Refusal(name, describe(name), f"has a verdict, but no full page: {error}")]

    def _full_pages(self, tested: list[Examined]) -> list[PageFields]:
        facts = [self._facts(each) for each in tested]
        conclusions = [conclude(each) for each in facts]
        differencer = AutoDifferencer(
            alpha=self.alpha, period=self.period, random_state=self.seed, n_jobs=self.n_jobs
        )
        series = [each.series for each in facts]
        plans = orders_of(differencer, series, [each.memory for each in facts])
        breaks = self._breaks(facts, conclusions)
        steps = zip(facts, conclusions, plans, breaks, strict=True)
        return [
            _page(each, conclusion, plan.order, plan.period, last)
            # The conclusion does not need this test, so it waits until the page is read.
            | {"stationarity": partial(self._kpss, each.series, each.trend, each.result.period)}
            for each, conclusion, plan, last in steps
        ]

    def _kpss(self, series: Series, trend: str, period: int | None) -> UnitRootResult:
        test = self._prepared(BootstrapKPSS(trend=trend, period=period))
        return _result_of(variant(test, verbose=False), series, self.alpha)

    def _facts(self, tested: Examined) -> Facts:
        result, series, adjusted = tested.result, tested.fit.series, tested.fit.adjusted
        doubts = {note.kind for note in tested.notes}
        period, cleaned = result.period, adjusted
        if NoteKind.SEASON in doubts:
            period = clear_period(series)
            cleaned = Adjustment.of(series, period, trending=True).apply(series)
        if (wave := find_yearly_pattern(series, cleaned, period)) is not None:
            cleaned, doubts = cleaned - wave, doubts | {NoteKind.SEASON}
        if exact_pattern(mended := find_spikes(cleaned)[1], series.values) is None:
            cleaned = mended
        memory = tested.fit.model.memory
        if not np.array_equal(cleaned, adjusted):
            memory = Memory(cleaned, "auto", period, series.periods)
        fit = MemoryFit(cleaned, period)
        trend = fit.trend()
        # The test allows for a trend too, so a constant mean needs the odds or a test of its own.
        is_disputed = trend == "c" and memory.odds.by_trend["c"] < -CONVINCING_LOG_ODDS
        if result.reject and is_disputed and not self._rejects_without_trend(series):
            doubts |= {NoteKind.DRIFT}
        return Facts(
            series=series,
            result=result,
            doubts=doubts,
            period_asked=self.period,
            adjusted=adjusted,
            period=period,
            has_yearly_wave=wave is not None,
            memory=memory,
            persistence=fit.persistence(trend, 1 - self.alpha),
            trend=trend,
        )

    def _rejects_without_trend(self, series: Series) -> bool:
        return _result_of(variant(self.main_test(), trend="c"), series, self.alpha).reject

    def _test_breaks(
        self, cases: dict[int, tuple[Series, Settings]]
    ) -> dict[int, Examined | Refusal]:
        """At half the level, so that the call which the page suggests rejects under any seed."""
        alpha, groups = self.alpha / 2, dict[Settings, list[int]]()
        stopping = Stopping((alpha,), stage_reaching(BREAK_REPLICATES_BEYOND / alpha))
        for at, (_, settings) in cases.items():
            groups.setdefault(settings, []).append(at)
        found: dict[int, Examined | Refusal] = {}
        for settings, group in groups.items():
            test, series = (
                self._prepared(BreakADF(**dict(settings))),
                [cases[at][0] for at in group],
            )
            found |= zip(group, examine_series(test, series, alpha, stopping=stopping), strict=True)
        return found

    def _breaks(self, facts: list[Facts], conclusions: list[Conclusion]) -> list[int | None]:
        """The last observation before a break about which a series turns plainly stationary."""
        pairs = zip(facts, conclusions, strict=True)
        dates = [None if found.is_stationary else possible_break(each) for each, found in pairs]
        cases = {at: _break_case(facts[at]) for at, date in enumerate(dates) if date is not None}
        found = self._test_breaks(cases)
        plain = {
            at
            for at, each in found.items()
            if isinstance(each, Examined) and each.result.mean_reverting
        }
        return [date if at in plain else None for at, date in enumerate(dates)]


def _result_of(test: Test, series: Series, alpha: float) -> UnitRootResult:
    (found,) = examine_series(test, [series], alpha)
    if isinstance(found, Refusal):
        raise ValueError(str(found))
    return found.result


def _break_case(facts: Facts) -> tuple[Series, Settings]:
    """A long series is thinned, since the test's work grows with the cube of its lags."""
    series, period = facts.series, facts.result.period
    if (step := math.ceil(len(series.values) / LONG_SERIES)) > 1:
        series, period = Series(series.name, facts.adjusted[::step].copy(), 0), 1
    return series, (("kind", facts.break_kind), ("period", period))


def _page(
    facts: Facts,
    conclusion: Conclusion,
    differences: int,
    seasonal_lag: int | None,
    last_before_break: int | None,
) -> PageFields:
    """`differences` and `seasonal_lag` are what `AutoDifferencer` takes."""
    series, order, place = facts.series, differences, None
    if last_before_break is not None:
        conclusion, place = EXPLAINED_BY_A_BREAK, series.place(last_before_break)
    if conclusion.is_stationary:
        order = 0
    elif conclusion.name == UNIT_ROOT and seasonal_lag is None:
        order = max(order, 1)
    conclusion = with_differences(conclusion, order, seasonal=seasonal_lag is not None)
    half_life = _half_life(facts, conclusion)
    is_likeliest = half_life[0] == facts.persistence.half_life[0]
    found = dict(findings(facts, place))
    return {
        "result": facts.result,
        "odds": math.exp(np.clip(facts.odds.by_trend[facts.trend], -700, 700)),  # a finite double
        "order": order,
        "seasonal_order": int(seasonal_lag is not None),
        "findings": tuple(found.values()),
        "half_life": half_life,
        "transitory_share": facts.persistence.model.transitory_share if is_likeliest else 0.0,
        "trend": facts.trend,
        "_conclusion": conclusion,
        "_differencer_order": differences,
        "_differencer_period": seasonal_lag,
        "_kinds": tuple(found),
        "_series": series,
        "_break": last_before_break,
    }


def _half_life(facts: Facts, conclusion: Conclusion) -> tuple[float, float, float]:
    """That of the likeliest model, or of the likeliest that the conclusion allows.

    The conclusion weighs all models, so where the data are few the best single one can differ.
    """
    estimate, low, high = facts.persistence.half_life
    if conclusion.is_stationary and math.isinf(estimate):
        estimate = half_life_of(facts.odds.root)
    elif conclusion.name == UNIT_ROOT and estimate < 1:
        estimate = math.inf
    may_last = not conclusion.is_stationary or facts.odds.are_doubtful
    return estimate, min(low, estimate), math.inf if may_last else high
