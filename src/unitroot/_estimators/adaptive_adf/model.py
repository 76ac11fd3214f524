"""What AdaptiveADF learns of one series: its tails, its volatility, and its null model.

The scale is first fitted to the differences, the lags are chosen on the rescaled series, and the
scale is fitted again to the residuals of those lags. Replicates flip the signs of these residuals,
and keep the scale as it was fitted.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ..._core.least_squares.adaptive import AdaptiveStatistic
from ..._core.least_squares.gram_schmidt import least_squares
from ..._core.replicates.null_model import Scheme
from ..._core.types import Floats
from ..._models.description.detrending import (
    N_TERMS,
    Scaling,
    trend_projector,
    weighted_gls_projector,
    working_scaling,
)
from ..._models.description.memory import Memory, lags_in_force
from ..._models.description.volatility import Volatility, fit_volatility
from ..._models.null.null_model import NullModel, stable_ar
from ..._models.regression.autoregression import does_not_explode, lagged_differences
from ..._models.regression.lags import RESCALED, LagChoice

USUAL_SHARES = (0.76, 0.24)  # of the level: the t ratio, then the coefficient
SHORT_MEMORY_SHARES = (0.2, 0.3, 0.5)  # the third is for the plain Dickey-Fuller coefficient
REWEIGHTING_ROUNDS = 4
VERY_SHORT_MEMORY_ROOT = 0.75


@dataclass(frozen=True)
class AdaptiveModel:
    levels: dict[str, Floats]  # for each trend that is tested, in one scale
    scale: float
    volatility: Volatility
    choice: LagChoice
    lags: int
    memory: Memory
    shares: tuple[float, ...]  # of the level, for each statistic
    psi: Floats  # of the null model
    residuals: Floats  # of the null model, one for each difference

    @property
    def trend(self) -> str:
        """The trend of the null model."""
        return "ct" if "ct" in self.levels else "c"

    @property
    def nobs(self) -> int:
        return len(self.residuals) - self.lags

    def statistic_maker(self, trend: str) -> Callable[[], AdaptiveStatistic]:
        scales = self.volatility.scales
        return partial(
            AdaptiveStatistic,
            scales,
            self.volatility.df,
            weighted_gls_projector(scales, trend),
            trend_projector(len(scales) + 1, trend, "ols"),
            N_TERMS[trend],
            self.choice.rule,
            self.choice.limit,
        )

    def null_model(self, period: int | None) -> NullModel:
        n = len(self.residuals) + 1
        return NullModel(Scheme.WILD, self.residuals, n, ar=stable_ar(self.psi), period=period)

    def is_stationary(self) -> bool:
        return does_not_explode(self.levels[self.trend], self.lags, self.trend)

    def attributes(self) -> dict[str, Any]:
        scales = self.volatility.scales * self.scale
        return {
            "lags_": self.lags,
            "df_": self.volatility.df,
            "volatility_": np.concatenate([scales[:1], scales]),
        }


def _null_fit(
    diffs: Floats, lags: int, volatility: Volatility, *, drifts: bool
) -> tuple[Floats, Floats]:
    """Regress the differences on their lags by Student-t likelihood. Early lags are zero."""
    if not (lags or drifts):
        return diffs[:0], diffs
    regressors = lagged_differences(np.concatenate([np.zeros(lags), diffs]), lags)
    if drifts:
        regressors = np.concatenate([regressors, np.ones((1, len(diffs)))])
    heavy, scales = math.isfinite(volatility.df), volatility.scales
    residuals = diffs
    for _ in range(REWEIGHTING_ROUNDS if heavy else 1):
        roots = 1 / (scales * np.hypot(1, residuals / (scales * math.sqrt(volatility.df))))
        coef = least_squares((regressors * roots)[:, lags:], (diffs * roots)[lags:])[0]
        residuals = diffs - coef @ regressors
    return coef[:lags], residuals


def fit_adaptive(memory: Memory, lags: int | str, max_lags: int | None) -> AdaptiveModel:
    values, trend = memory.values, memory.trend
    trends = ("c", "ct") if trend == "auto" else (trend,)
    widest = trends[-1]
    scaling = {each: working_scaling(values, each) for each in trends}
    scale = scaling[widest].scale
    levels = {
        each: Scaling(own.origin, own.drift, scale).apply(values) for each, own in scaling.items()
    }
    own = levels[widest]
    diffs = own[1:] - own[:-1]
    rule = lags_in_force(lags, memory)
    shares: tuple[float, ...] = USUAL_SHARES
    if rule == "bic" and memory.is_short() and memory.odds.root < VERY_SHORT_MEMORY_ROOT:
        shares = SHORT_MEMORY_SHARES
    choice = LagChoice.of(own, "maic" if rule == RESCALED else rule, max_lags, widest)
    volatility = fit_volatility(diffs)
    order = choice.order(np.concatenate([[0.0], (diffs / volatility.scales).cumsum()]), widest)
    psi, residuals = _null_fit(diffs, order, volatility, drifts=widest == "ct")
    if residuals is not diffs:
        volatility = fit_volatility(residuals)
    model = AdaptiveModel(levels, scale, volatility, choice, order, memory, shares, psi, residuals)
    if residuals is diffs:
        return model
    return replace(model, lags=model.statistic_maker(widest)().lags_of(own))
