"""The cointegrating regression of a few series, and their null model."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._core.least_squares.adf import Form
from ..._core.least_squares.gram_schmidt import least_squares
from ..._core.least_squares.spread import SpreadRebuilder
from ..._core.replicates.rebuilding import RebuildingKernel
from ..._core.types import Floats, Integers
from ..._data.patterns import ROUNDING
from ..._data.problems import UnusableSeriesError
from ..._models.autoregression import Autoregression, fit_least_squares, lagged_steps
from ..._models.detrending import N_TERMS, Units, trend_projector, working_units
from ..._models.lags import LagChoice
from ..._models.memory import for_fitted_rest
from ..._models.null_model import evident_drift, pulled_inside
from ..._models.volatility import slow_weights

_MOST_CROSS_LAGS = 4


@dataclass(frozen=True)
class SpreadModel:
    levels: Floats  # one series per row in working units, the response last
    trend: str
    coef: Floats  # in the user's units: the other series, the intercept, the trend
    choice: LagChoice
    spread: Autoregression
    scale: float  # of the spread

    def attributes(self) -> dict[str, Any]:
        return {
            "coef_": self.coef[:-2].copy(),
            "intercept_": float(self.coef[-2]),
            "trend_coef_": float(self.coef[-1]),
            "lags_": self.spread.lags,
        }


def fit_spread(
    values: Floats, ticks: Integers, trend: str, lags: int | str, max_lags: int | None
) -> SpreadModel:
    """`values` has one series per row, the response first."""
    values, n_terms = np.roll(values, -1, axis=0), N_TERMS[trend]
    units = [working_units(row, "n" if trend == "n" else "c") for row in values]
    levels = np.array([each.apply(row) for each, row in zip(units, values, strict=True)])
    terms = np.array([np.ones(len(ticks)), ticks])[:n_terms]
    coef, residuals, lengths = least_squares(np.vstack([terms, levels[:-1]]), levels[-1])
    if not lengths[:-1].all():
        raise UnusableSeriesError("has regressors that repeat one another. Drop one of them.")
    origins, scales = np.array([(each.origin, each.scale) for each in units]).T
    slopes = coef[n_terms:] * scales[-1] / scales[:-1]
    rounding = ROUNDING * np.abs(np.append(slopes, 1) * np.abs(values).max(axis=1)).sum()
    if np.abs(residuals).max() * scales[-1] <= 8 * rounding:
        raise UnusableSeriesError(
            "is an exact combination of the other series, so its spread has no random part to "
            "test. Leave one out."
        )
    intercept, slope = (*(coef[:n_terms] * scales[-1]), 0.0, 0.0)[:2]
    intercept += origins[-1] - slopes @ origins[:-1]
    choice = for_fitted_rest(LagChoice.of(residuals, lags, max_lags, trend), residuals)
    spread = fit_least_squares(residuals, Units(0, 0, 1), choice.order(residuals, "n"), "n", "ols")
    return SpreadModel(
        levels, trend, np.append(slopes, [intercept, slope]), choice, spread, float(scales[-1])
    )


def _cross_order(steps: Floats, lagged: Floats) -> int:
    """The order of the vector autoregression, by Schwarz's criterion."""
    (k, n), scores = steps.shape, []
    limit = min(_MOST_CROSS_LAGS, len(lagged), n // (10 * k))
    for order in range(limit + 1):
        regressors = lagged[:order].reshape(-1, n)[:, limit:]
        columns = np.vstack([regressors, steps[:, limit:]])
        lengths = least_squares(columns[:-1], columns[-1])[2][-k:]
        scores.append(2 * n * np.log(np.maximum(lengths, 1e-150)).sum() + order * k * k * np.log(n))
    return int(np.argmin(scores))


@dataclass(frozen=True)
class SpreadNull:
    """Each series' steps depend on a few lags of all, and on as many of its own as the test has."""

    model: SpreadModel
    residuals: Floats
    ar: Floats
    drifts: Floats

    @classmethod
    def of(cls, model: SpreadModel) -> "SpreadNull":
        steps = np.diff(model.levels)
        drifts = (
            steps.mean(axis=1)
            if model.trend == "ct"
            else np.array([evident_drift(row) for row in steps])
        )
        steps -= drifts[:, None]
        k, most = len(steps), max(_MOST_CROSS_LAGS, model.spread.lags)
        lagged = np.stack([lagged_steps(np.append(np.zeros(most), row), most) for row in steps], 1)
        # Wild stretches would otherwise decide the fit, and make needless lags look needed.
        weights = slow_weights(
            np.abs(steps / (steps.std(axis=1, keepdims=True) + 1e-300)).mean(axis=0)
        )
        cross = _cross_order(steps * weights, lagged * weights)
        lags = max(cross, model.spread.lags)
        ar = np.zeros((k, lags, k))
        for i in range(k if lags else 0):
            used = (np.arange(lags) < cross)[:, None] | (np.arange(k) == i)
            ar[i][used] = least_squares(
                (lagged[:lags][used] * weights)[:, lags:], (steps[i] * weights)[lags:]
            )[0]
        residuals = steps - np.tensordot(ar, lagged[:lags], 2)
        return cls(model, residuals, pulled_inside(ar), drifts * (model.trend != "ct"))

    def kernel(self) -> RebuildingKernel:
        (k, n), trend = self.model.levels.shape, self.model.trend
        oldest_first = self.ar[:, ::-1].reshape(k, self.ar.shape[1] * k)
        projector = trend_projector(n, trend, "ols")
        rebuilder = SpreadRebuilder(
            self.residuals.T, oldest_first, self.drifts, projector, N_TERMS[trend]
        )
        return RebuildingKernel(
            rebuilder, self.model.choice.statistic(n, Form.T_RATIO, "n", "ols", "n")
        )
