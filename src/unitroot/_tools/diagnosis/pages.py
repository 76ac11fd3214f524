"""Running the tests behind the pages of a batch of series.

The whole batch takes each step before any series takes the next, as in the runner.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from time import perf_counter
from typing import Any

from ..._constants import tuning
from ..._data.problems import NoteKind, describe, has_kind
from ..._data.series import Series
from ..._engine.progress import announce
from ..._estimators import AdaptiveADF, AutoDifferencer, BootstrapKPSS, BreakADF, orders_of
from ..._estimators.base.contract import Examined, Refusal, Test, examine_series, variant
from ..._models.odds import stationarity_odds
from ..._models.persistence import MemoryFit, Persistence
from ..._reporting.result import UnitRootResult
from .conclusion import Signs
from .findings import Facts, find_yearly_pattern, findings, possible_break
from .report import Diagnosis

Settings = tuple[tuple[str, Any], ...]


@dataclass(frozen=True)
class PageMaker:
    """The arguments of one call to `diagnose`. It is sent to workers."""

    alpha: float
    period: int | str | None
    seed: Any
    n_jobs: int | None
    verbose: bool = False

    def main_test(self) -> Test:
        return self._prepared(AdaptiveADF(trend="auto", period=self.period))

    def make_alone(self, series: Series, *, verbose: bool) -> Diagnosis | Refusal:
        """With a progress bar for each test; or else, if it is long, with a word of how long."""
        maker, began = replace(self, verbose=verbose), perf_counter()
        tested = examine_series(maker.main_test(), [series], self.alpha, keep=True)
        if not verbose:
            announce(tuning.PAGE_OVER_MAIN_TEST * (perf_counter() - began), "this page")
        return maker._complete(tested)[0]

    def make_batch(self, batch: Sequence[Series]) -> list[Diagnosis | Refusal]:
        return self._complete(examine_series(self.main_test(), batch, self.alpha, keep=True))

    def _complete(self, tested: list[Examined | Refusal]) -> list[Diagnosis | Refusal]:
        pages = iter(self._pages([each for each in tested if isinstance(each, Examined)]))
        return [next(pages) if isinstance(each, Examined) else each for each in tested]

    def _prepared(self, test: Test) -> Test:
        shared = {"random_state": self.seed, "n_jobs": self.n_jobs, "verbose": self.verbose}
        return variant(test, missing="drop", n_resamples="auto", **shared)

    def _pages(self, tested: list[Examined]) -> Sequence[Diagnosis | Refusal]:
        """A series that fails at a later step must not take its batch with it."""
        try:
            return self._full_pages(tested)
        except ValueError as error:
            if len(tested) > 1:
                return [self._pages([each])[0] for each in tested]
            name = tested[0].result.name
            return [Refusal(name, describe(name), f"has a verdict, but no full page: {error}")]

    def _full_pages(self, tested: list[Examined]) -> list[Diagnosis]:
        described = [self._describe(each) for each in tested]
        facts = [each for each, _ in described]
        differencer = AutoDifferencer(
            alpha=self.alpha, period=self.period, random_state=self.seed, n_jobs=self.n_jobs
        )
        plans = orders_of(differencer, [each.series for each in facts])
        steps = zip(described, self._stationarity(facts), plans, self._breaks(facts), strict=True)
        return [
            _page(each, persistence, kpss, plan.order, plan.period, last)
            for (each, persistence), kpss, plan, last in steps
        ]

    def _describe(self, tested: Examined) -> tuple[Facts, Persistence]:
        result, series, adjusted = tested.result, tested.fit.series, tested.fit.adjusted
        yearly = find_yearly_pattern(series, adjusted, result.period)
        memory = MemoryFit(adjusted if yearly is None else adjusted - yearly, result.period)
        trend, fitted = memory.trend(), tested.fit.model.attributes()
        df, scales = fitted["df_"], fitted["volatility_"][1:]
        facts = Facts(
            series, adjusted, df, scales, result, tested.notes, self.period, yearly, trend
        )
        return facts, memory.persistence(trend, 1 - self.alpha)

    def _examine_alike(
        self, cases: dict[int, tuple[Series, Settings]], make: Callable[..., Test], alpha: float
    ) -> dict[int, Examined | Refusal]:
        """Test together the series that need the same settings."""
        groups: dict[Settings, list[int]] = {}
        for at, (_, settings) in cases.items():
            groups.setdefault(settings, []).append(at)
        found: dict[int, Examined | Refusal] = {}
        for settings, group in groups.items():
            test, series = self._prepared(make(**dict(settings))), [cases[at][0] for at in group]
            found |= zip(group, examine_series(test, series, alpha), strict=True)
        return found

    def _stationarity(self, facts: list[Facts]) -> list[UnitRootResult]:
        cases = {
            at: (each.series, (("trend", each.trend), ("period", each.result.period)))
            for at, each in enumerate(facts)
        }
        found, results = self._examine_alike(dict(cases), BootstrapKPSS, self.alpha), []
        for at in cases:
            if isinstance(outcome := found[at], Refusal):
                raise ValueError(str(outcome))
            results.append(outcome.result)
        return results

    def _breaks(self, facts: list[Facts]) -> list[int | None]:
        """The last observation before a break about which each series is plainly stationary."""
        dates = [possible_break(each) for each in facts]
        cases = {at: _break_case(facts[at]) for at, date in enumerate(dates) if date is not None}
        # At half the level, so that the call which the page suggests rejects under any seed.
        found = self._examine_alike(cases, BreakADF, self.alpha / 2)
        plain = {
            at
            for at, each in found.items()
            if isinstance(each, Examined) and each.result.mean_reverting
        }
        return [date if at in plain else None for at, date in enumerate(dates)]


def _break_case(facts: Facts) -> tuple[Series, Settings]:
    """A long series is thinned, since the test's work grows with the cube of its lags."""
    series, period = facts.series, facts.result.period
    if (step := math.ceil(len(series.values) / tuning.LONG_SERIES)) > 1:
        series, period = Series(series.name, facts.adjusted[::step].copy(), 0), 1
    return series, (("kind", facts.break_kind), ("period", period))


def _page(
    facts: Facts,
    persistence: Persistence,
    stationarity: UnitRootResult,
    order: int,
    seasonal_lag: int | None,
    last_before_break: int | None,
) -> Diagnosis:
    kinds, series = {note.kind for note in facts.notes}, facts.series
    signs = Signs(
        result=facts.result,
        stationarity=stationarity,
        half_life=_half_life(persistence, facts),
        trend=facts.trend,
        order=order,
        seasonal_order=int(seasonal_lag is not None),
        doubts=frozenset(kinds if facts.yearly is None else kinds | {NoteKind.SEASON}),
        has_break=last_before_break is not None,
        grows_geometrically=facts.reason_for_logs == "growth",
    )
    conclusion = signs.conclude()
    place = None if last_before_break is None else series.place(last_before_break)
    found = dict(findings(facts, place))
    return Diagnosis(
        result=facts.result,
        order=0 if conclusion.name == "trend-stationary" else order,
        seasonal_order=signs.seasonal_order,
        findings=tuple(found.values()),
        stationarity=stationarity,
        half_life=signs.half_life,
        transitory_share=persistence.model.transitory_share,
        trend=facts.trend,
        _conclusion=conclusion,
        _differencer_order=order,
        _differencer_period=seasonal_lag,
        _kinds=tuple(found),
        _series=series,
        _break=last_before_break,
    )


def _half_life(persistence: Persistence, facts: Facts) -> tuple[float, float, float]:
    """The interval, which reaches infinity if a faint or a seasonal random walk fits as well."""
    estimate, low, high = persistence.half_life
    if facts.result.reject:
        may_last = has_kind(facts.notes, NoteKind.FAINT_WALK)
    else:
        periods = facts.result.period, facts.series.periods
        may_last = (
            high < math.inf
            and stationarity_odds(facts.deseasonalized, "auto", *periods).are_doubtful
        )
    return estimate, low, math.inf if may_last else high
