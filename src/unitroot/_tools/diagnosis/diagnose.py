"""Running the tests behind one page."""

import math
from functools import partial
from typing import Any

import numpy as np

from ..._core.types import Seed
from ..._data.columns import Columns
from ..._data.parameters import check_jobs, check_seed, is_integer
from ..._data.problems import NoteKind, describe, has_kind, warn
from ..._data.reading import read_apart
from ..._engine.driver import draw_key
from ..._engine.workers import parallel_map
from ..._estimators import (
    AdaptiveADF,
    AutoDifferencer,
    BootstrapKPSS,
    BreakADF,
    fit_silently,
)
from ..._estimators.base.contract import (
    Examined,
    Refusal,
    check_level,
    examine,
    examine_one,
    tested_series,
    variant,
)
from ..._models.odds import stationarity_odds
from ..._models.persistence import MemoryFit, Persistence
from ..._reporting.detailed_results import BreakResult, break_position
from .conclusion import Signs
from .findings import Facts, find_yearly_pattern, findings, grows_geometrically, may_have_break
from .report import Diagnoses, Diagnosis

_SIDE_RESAMPLES = 999


def diagnose(
    X: Any,
    *,
    alpha: float = 0.05,
    period: int | str | None = "auto",
    random_state: Seed = None,
    n_jobs: int | None = None,
) -> Any:
    """Does it have a unit root, how persistent is it, what is odd about it, and what next?

    The page leads with its `conclusion`. That is "stationary" or "trend-stationary" only if one
    test that is fixed in advance, ``AdaptiveADF(trend="auto")``, rejects a unit root and nothing
    else on the page disagrees; where something does, it is "unclear". Gaps are closed up, and the
    page says so.

    Parameters
    ----------
    X : array-like, series or data frame
        One series, one column per series, or a long table.
    alpha : float, default 0.05
    period : {"auto", None} or int, default "auto"
        As for `AdaptiveADF`.
    random_state : int, Generator or RandomState, optional
    n_jobs : int, optional

    Returns
    -------
    Diagnosis or Diagnoses
        The first for one series, even as a table's only column. The second is for several, and for
        any long table. It lists the series that cannot be tested, and goes on with the rest.

    Examples
    --------
    >>> from unitroot import diagnose
    >>> from unitroot.datasets import load_macro
    >>> page = diagnose(load_macro()["realgdp"], random_state=0)
    >>> page.conclusion, page.order
    ('unit root', 1)
    >>> page.findings[0].split("Next: ")[1]
    'diagnose(np.log(y))'
    """
    check_seed(random_state)
    check_jobs(n_jobs)
    seed = random_state if is_integer(random_state) else draw_key(random_state)[0]
    test = variant(
        AdaptiveADF(trend="auto", period=period, missing="drop", random_state=seed, n_jobs=n_jobs)
    )
    check_level(test, alpha)
    data = read_apart(X)
    if data.absence is not None:
        warn(data.absence)
    work, positions = partial(_diagnose_one, test, alpha), range(len(data.names))
    if len(positions) == 1 and not data.roles.unit:
        found = work(data.column(0))
        if isinstance(found, Refusal):
            raise ValueError(str(found))
        return found
    each = [data.column(position) for position in positions]
    done = list(
        parallel_map(work, each, n_jobs=n_jobs, verbose=False, unit="series", prefer="threads")
    )
    skipped = {found.name: str(found) for found in done if isinstance(found, Refusal)}
    return Diagnoses((found for found in done if isinstance(found, Diagnosis)), skipped)


def _diagnose_one(test: AdaptiveADF, alpha: float, data: Columns) -> Diagnosis | Refusal:
    fitted = variant(test)
    outcome = examine(fitted, data, alpha, skip=True, keep=True)[0]
    if isinstance(outcome, Refusal):
        return outcome
    try:
        return _page(fitted, outcome, data)
    except ValueError as error:
        name = outcome.result.name
        return Refusal(name, describe(name), f"has a verdict, but no full page: {error}")


def _page(test: Any, outcome: Examined, data: Columns) -> Diagnosis:
    """Describe the series that a fitted `AdaptiveADF` has tested, and conclude."""
    result, (series, adjusted) = outcome.result, tested_series(test)
    alpha, period = result.alpha, result.period
    yearly = find_yearly_pattern(series, adjusted, period)
    memory = MemoryFit(adjusted if yearly is None else adjusted - yearly, period)
    trend = memory.trend()
    df, scales = float(np.ravel(test.df_)[0]), np.ravel(test.volatility_)[1:]
    facts = Facts(series, adjusted, df, scales, result, outcome.notes, test.period, yearly, trend)
    shared = {"missing": "drop", "random_state": test.random_state, "n_jobs": test.n_jobs}
    n_resamples = max(_SIDE_RESAMPLES, min(int(10 / alpha), 1999))
    kpss = BootstrapKPSS(trend=trend, period=period, n_resamples=n_resamples, **shared)
    differencer = fit_silently(AutoDifferencer(alpha=alpha, period=test.period, **shared), data)
    persistence, last = memory.persistence(trend, 1 - alpha), _likely_break(facts, data, shared)
    signs = Signs(
        result=result,
        stationarity=examine_one(kpss, data, alpha).result,
        half_life=_half_life(persistence, facts),
        trend=trend,
        order=int(differencer.orders_[0]),
        seasonal_order=int(differencer.seasonal_orders_[0]),
        doubts=_doubts(facts),
        has_break=last is not None,
        grows_geometrically=grows_geometrically(series.values),
    )
    conclusion = signs.conclude()
    found = dict(findings(facts, None if last is None else series.place(last)))
    return Diagnosis(
        result=result,
        order=0 if conclusion.name == "trend-stationary" else signs.order,
        seasonal_order=signs.seasonal_order,
        findings=tuple(found.values()),
        stationarity=signs.stationarity,
        half_life=signs.half_life,
        transitory_share=persistence.model.transitory_share,
        trend=trend,
        _conclusion=conclusion,
        _differencer_order=signs.order,
        _differencer_period=differencer.period_,
        _kinds=tuple(found),
        _series=series,
        _break=last,
    )


def _doubts(facts: Facts) -> frozenset[NoteKind]:
    kinds = {note.kind for note in facts.notes}
    return frozenset(kinds if facts.yearly is None else kinds | {NoteKind.SEASON})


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


def _likely_break(facts: Facts, data: Columns, shared: dict[str, Any]) -> int | None:
    """The last observation before a break about which the series is plainly stationary."""
    if not may_have_break(facts):
        return None
    test = BreakADF(kind=facts.break_kind, period=facts.result.period, **shared)
    # At half the level, so that the call which the page suggests rejects under any seed.
    tried = examine(test, data, facts.result.alpha / 2, skip=True, stop_early=True)[0]
    if isinstance(tried, Refusal) or not isinstance(tried.result, BreakResult):
        return None
    return break_position(tried.result) if tried.result.mean_reverting else None
