"""Running the tests behind one page."""

from functools import partial
from typing import Any

import numpy as np

from ..._core.types import Seed
from ..._data.columns import Columns, read_columns
from ..._data.parameters import check_jobs, check_seed, is_integer
from ..._data.problems import describe, warn
from ..._engine.driver import draw_key
from ..._engine.workers import parallel_map
from ..._estimators import (
    AdaptiveADF,
    AutoDifferencer,
    BootstrapADF,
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
from ..._reporting.detailed_results import BreakResult, break_position
from .findings import Facts, findings, may_have_break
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

    The verdict comes from one test that is fixed in advance, ``AdaptiveADF(trend="auto")``, so its
    level holds. All else on the page describes the series, and never changes the verdict. Gaps
    are closed up, and the page says so.

    Parameters
    ----------
    X : array-like, series or data frame
        One series, or one column per series.
    alpha : float, default 0.05
    period : {"auto", None} or int, default "auto"
        As for `AdaptiveADF`.
    random_state : int, Generator or RandomState, optional
    n_jobs : int, optional

    Returns
    -------
    Diagnosis or Diagnoses
        The first for one series, even as a table's only column. The second lists the columns
        that cannot be tested, and goes on with the rest.

    Examples
    --------
    >>> from unitroot import diagnose
    >>> from unitroot.datasets import load_macro
    >>> page = diagnose(load_macro()["realgdp"], random_state=0)
    >>> page.verdict, page.order
    ('unit root not rejected at the 5% level', 1)
    >>> page.findings[0]
    'Growth calls for logs: the steps are larger where the level is. Next: diagnose(np.log(y))'
    """
    check_seed(random_state)
    check_jobs(n_jobs)
    seed = random_state if is_integer(random_state) else draw_key(random_state)[0]
    test = variant(
        AdaptiveADF(trend="auto", period=period, missing="drop", random_state=seed, n_jobs=n_jobs)
    )
    check_level(test, alpha)
    data = read_columns(X)
    if data.absence is not None:
        warn(data.absence)
    work, positions = partial(_diagnose_one, test, alpha), range(len(data.names))
    if len(positions) == 1:
        found = work(data)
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
    fitted: Any = variant(test)
    outcome = examine(fitted, data, alpha, skip=True, keep=True)[0]
    if isinstance(outcome, Refusal):
        return outcome
    result, (series, adjusted) = outcome.result, tested_series(fitted)
    df, scales = float(np.ravel(fitted.df_)[0]), np.ravel(fitted.volatility_)[1:]
    facts = Facts(series, adjusted, df, scales, result, outcome.notes)
    shared: dict[str, Any] = {
        "period": result.period,
        "missing": "drop",
        "random_state": test.random_state,
    }
    shared |= {
        "n_jobs": test.n_jobs,
        "n_resamples": max(_SIDE_RESAMPLES, min(int(10 / alpha), 1999)),
    }
    try:
        stationarity = examine_one(BootstrapKPSS(trend=facts.trend, **shared), data, alpha).result
        persistence = BootstrapADF(trend=facts.trend, lags="rescaled-maic", **shared).fit(data)
        estimate, low, high = np.ravel(persistence.half_life(1 - alpha)).tolist()
    except ValueError as error:
        return Refusal(
            series.name, describe(series.name), f"has a verdict, but no full page: {error}"
        )
    last = None
    if may_have_break(facts):
        breaks = BreakADF(
            kind=facts.break_kind, max_lags=min(len(facts.adjusted) // 20, 4), **shared
        )
        tried = examine(breaks, data, alpha, skip=True, stop_early=True)[0]
        broken = tried.result if isinstance(tried, Examined) else None
        if isinstance(broken, BreakResult) and broken.mean_reverting:
            last = break_position(broken)
    found = dict(findings(facts, None if last is None else series.place(last)))
    return Diagnosis(
        result=result,
        order=0 if result.mean_reverting else max(_differences_needed(facts, test, alpha), 1),
        findings=tuple(found.values()),
        stationarity=stationarity,
        half_life=(estimate, low, high),
        trend=facts.trend,
        _kinds=tuple(found),
        _series=series,
        _scales=facts.scales,
        _break=last,
    )


def _differences_needed(facts: Facts, test: AdaptiveADF, alpha: float) -> int:
    differencer = AutoDifferencer(alpha=alpha, random_state=test.random_state)
    return int(fit_silently(differencer, facts.adjusted).orders_[0])
