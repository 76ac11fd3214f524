"""The cointegrating regression of a few series, and their null model."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._constants import tolerances
from ..._core.least_squares.adf import Form
from ..._core.least_squares.gram_schmidt import least_squares, orthonormal_basis
from ..._core.least_squares.spread import SpreadRebuilder
from ..._core.replicates.rebuilding import RebuildingKernel
from ..._core.types import Floats, Integers
from ..._data.problems import UnusableSeriesError
from ..._engine.driver import Bootstrap
from ..._engine.inference import Evidence
from ..._models.autoregression import Autoregression, fit_least_squares, lagged_differences, t_ratio
from ..._models.detrending import N_TERMS, Scaling, scale_rows
from ..._models.drift import slow_path
from ..._models.lags import LagChoice
from ..._models.memory import Memory, lag_rule
from ..._models.null_model import evident_drift, pulled_inside
from ..._models.seasons import fit_pattern
from ..._models.volatility import common_weights

MOST_CROSS_LAGS = 4


@dataclass(frozen=True)
class SpreadModel:
    levels: Floats  # one series per row in working units, the response last
    trend: str
    coef: Floats  # in the user's units: the other series, the intercept, the trend
    choice: LagChoice
    spread: Autoregression
    scale: float  # of the spread
    pattern: Floats | None = None  # the spread's level in each season, in the user's units

    @property
    def lags(self) -> int:
        return self.spread.lags

    @property
    def nobs(self) -> int:
        return self.spread.nobs

    def is_stationary(self) -> bool:
        return self.spread.is_stationary()

    def attributes(self) -> dict[str, Any]:
        return {
            "coef_": self.coef[:-2].copy(),
            "intercept_": float(self.coef[-2]),
            "trend_coef_": float(self.coef[-1]),
            "lags_": self.spread.lags,
        }

    def test(self, bootstrap: Bootstrap, *, steady: bool = False) -> Evidence:
        replicates = bootstrap.run(SpreadNull.of(self, steady=steady).kernel)
        return Evidence(t_ratio(self.spread), "left", replicates.values[:, 0], replicates.n_redraws)


def fit_spread(
    values: Floats,
    ticks: Integers,
    trend: str,
    lags: int | str,
    max_lags: int | None,
    period: int | None,
) -> SpreadModel:
    """Fit the cointegrating regression. `values` has one series per row, the response first."""
    values, n_terms = np.roll(values, -1, axis=0), N_TERMS[trend]
    patterns = np.array([fit_pattern(row, ticks, period) for row in values]) if period else None
    if patterns is not None:
        values = values - patterns[:, ticks % patterns.shape[1]]
    levels, origins, scales = scale_rows(values, trend)
    terms = np.array([np.ones(len(ticks)), ticks])[:n_terms]
    coef, residuals, lengths = least_squares(np.vstack([terms, levels[:-1]]), levels[-1])
    if not lengths[:-1].all():
        raise UnusableSeriesError("has regressors that repeat one another. Drop one of them.")
    slopes = coef[n_terms:] * scales[-1] / scales[:-1]
    rounding = tolerances.ROUNDING * np.abs(np.append(slopes, 1) * np.abs(values).max(axis=1)).sum()
    if np.abs(residuals).max() * scales[-1] <= 8 * rounding:
        raise UnusableSeriesError(
            "is an exact combination of the other series, so its spread has no random part to "
            "test. Leave one out."
        )
    intercept, slope = (*(coef[:n_terms] * scales[-1]), 0.0, 0.0)[:2]
    intercept += origins[-1] - slopes @ origins[:-1]
    rule = lag_rule(lags, Memory(residuals, "c", is_fitted=True))
    choice = LagChoice.of(residuals, rule, max_lags, trend)
    spread = fit_least_squares(
        residuals, Scaling(0, 0, 1), choice.order(residuals, "n"), "n", "ols"
    )
    coef = np.append(slopes, [intercept, slope])
    pattern = None if patterns is None else patterns[-1] - slopes @ patterns[:-1]
    return SpreadModel(levels, trend, coef, choice, spread, float(scales[-1]), pattern)


def _cross_order(diffs: Floats, lagged: Floats) -> int:
    """The order of the vector autoregression, by Schwarz's criterion."""
    (k, n), scores = diffs.shape, []
    limit = min(MOST_CROSS_LAGS, len(lagged), n // (10 * k))
    for order in range(limit + 1):
        regressors = lagged[:order].reshape(-1, n)[:, limit:]
        columns = np.vstack([regressors, diffs[:, limit:]])
        lengths = least_squares(columns[:-1], columns[-1])[2][-k:]
        scores.append(
            2 * n * np.log(np.maximum(lengths, tolerances.TINY**0.5)).sum()
            + order * k * k * np.log(n)
        )
    return int(np.argmin(scores))


@dataclass(frozen=True)
class SpreadNull:
    """A VAR in differences, with a few lags of all series and as many own lags as the test has."""

    model: SpreadModel
    residuals: Floats
    ar: Floats
    drifts: Floats

    @classmethod
    def of(cls, model: SpreadModel, *, steady: bool = False) -> "SpreadNull":
        diffs = np.diff(model.levels)
        drifts = np.zeros_like(diffs)
        if not steady:
            weights = common_weights(diffs - diffs.mean(axis=1, keepdims=True))
            drifts += slow_path(diffs, np.ones_like(diffs[:1]), weights)
        means = [
            row.mean() if model.trend == "ct" else evident_drift(row) for row in diffs - drifts
        ]
        drifts += np.array(means)[:, None]
        diffs -= drifts
        k, most = len(diffs), max(MOST_CROSS_LAGS, model.spread.lags)
        lagged = np.stack(
            [lagged_differences(np.append(np.zeros(most), row), most) for row in diffs], 1
        )
        # Wild stretches would otherwise decide the fit, and make needless lags look needed.
        weights = common_weights(diffs)
        cross = _cross_order(diffs * weights, lagged * weights)
        lags = max(cross, model.spread.lags)
        ar = np.zeros((k, lags, k))
        for i in range(k if lags else 0):
            used = (np.arange(lags) < cross)[:, None] | (np.arange(k) == i)
            ar[i][used] = least_squares(
                (lagged[:lags][used] * weights)[:, lags:], (diffs[i] * weights)[lags:]
            )[0]
        residuals = diffs - np.tensordot(ar, lagged[:lags], 2)
        return cls(model, residuals, pulled_inside(ar), drifts)

    def kernel(self) -> RebuildingKernel:
        (k, n), trend = self.model.levels.shape, self.model.trend
        oldest_first = self.ar[:, ::-1].reshape(k, self.ar.shape[1] * k)
        basis = orthonormal_basis(np.array([np.ones(n), np.arange(n)], float)[: N_TERMS[trend]])
        period = 0 if self.model.pattern is None else len(self.model.pattern)
        rebuilder = SpreadRebuilder(
            self.residuals.T, oldest_first, self.drifts.T, basis, np.arange(n - 1), period
        )
        return RebuildingKernel(
            rebuilder, self.model.choice.statistic(n, Form.T_RATIO, "n", "ols", "n")
        )
