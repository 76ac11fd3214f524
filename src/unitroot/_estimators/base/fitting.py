"""What the tests of a series' level do before they fit their own model.

In order: refuse a series with no random part, take out any season, bring the values to a working
scale, and choose the lags. A test supplies only its regression.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol, cast

from ..._core.types import Floats
from ..._data.arranging.patterns import check_random
from ..._data.arranging.series import Series
from ..._data.problems import Notes, UnusableSeriesError
from ..._engine.inference import Evidence
from ..._models.description.adjustment import Adjustment
from ..._models.description.detrending import Scaling, working_scaling
from ..._models.description.memory import Memory
from ..._models.description.seasons import choose_period
from ..._models.regression.autoregression import Autoregression
from ..._models.regression.lags import select_lags
from ..._reporting import cautions
from .fit import Fit, ModelT


class AutoregressiveSettings(Protocol):
    """The parameters that the tests with a Dickey-Fuller regression share."""

    trend: str
    lags: int | str
    max_lags: int | None
    period: int | str | None


def adjust(
    series: Series, period: int | str | None, *, trending: bool
) -> tuple[Floats, Adjustment, Notes]:
    """Take out the season, and the drift across absent dates."""
    check_random(series.values)
    chosen, notes = choose_period(series, period)
    adjustment = Adjustment.of(series, chosen, trending=trending)
    values = adjustment.apply(series)
    if values is not series.values:
        try:
            check_random(values, rounded_at=series.values)
        except UnusableSeriesError as error:
            raise UnusableSeriesError(f"less its season and its drift {error}") from None
    return values, adjustment, notes


def fit_adjusted(
    series: Series, period: int | str | None, fit: Callable[[Floats], ModelT], *, trending: bool
) -> Fit[ModelT]:
    """Adjust a series, and `fit` the values that are left."""
    values, adjustment, notes = adjust(series, period, trending=trending)
    return Fit(series, fit(values), adjustment, notes)


def fit_autoregressive(
    series: Series,
    settings: AutoregressiveSettings,
    regress: Callable[[Floats, Floats, Scaling, int], ModelT],
) -> Fit[ModelT]:
    """Adjust and scale a series, choose its lags, and `regress` (values, levels, scaling, lags)."""
    trend = settings.trend

    def fit_values(values: Floats) -> ModelT:
        scaling = working_scaling(values, trend)
        levels = scaling.apply(values)
        lags = select_lags(levels, settings.lags, settings.max_lags, trend)
        return regress(values, levels, scaling, lags)

    fit = fit_adjusted(series, settings.period, fit_values, trending=trend == "ct")
    if trend != "n":
        return fit
    return replace(fit, notes=fit.notes + cautions.far_start(fit.adjusted, trend))


def why_nothing_is_found(fit: Fit[ModelT], trend: str, alternative: str = "stationary") -> Notes:
    """For a test that keeps the lag rule that it was asked for, and did not reject."""
    lags = cast(int, fit.model.lags)
    if alternative == "explosive":
        return cautions.hidden_growth(lags, fit.period)
    if lags <= cautions.HARMLESS_LAGS:  # as most are, which spares them the adjustment
        return ()
    return cautions.needless_lags(Memory(fit.adjusted, trend, fit.period), lags)


def hybrid_notes(
    fit: Fit[Autoregression], trend: str, lags: int | str, evidence: Evidence, alpha: float
) -> Notes:
    """Those of a hybrid bootstrap of one series, given the settings that were asked for."""
    if evidence.pvalue > alpha:
        return why_nothing_is_found(fit, trend)
    return cautions.hybrid_doubts([fit.model], [lags], evidence)
