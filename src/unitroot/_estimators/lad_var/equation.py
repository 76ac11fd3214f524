"""The equations of a vector autoregression in error correction form, on scaled series.

All equations share their regressors: every series' lagged level and lagged differences, and the
trend terms. So each can be fitted by itself.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._constants import limits, tolerances
from ..._core.least_squares.gram_schmidt import least_squares
from ..._core.types import Floats, Integers
from ..._data.arranging.series import Series
from ..._models.description.adjustment import Adjustment
from ..._models.description.detrending import N_TERMS, Scaling, trend_terms
from ..._models.regression.autoregression import forecasting_arrays, regression_arrays
from ..._models.regression.lags import usual_limit


def _stack(each: list[Floats], terms: Floats) -> Floats:
    """All series' levels, then all their first lags, and so on; then the trend terms."""
    by_lag = np.stack(each, axis=1)
    return np.concatenate([np.concatenate(by_lag), terms])


def system_arrays(levels: list[Floats], lags: int, trend: str) -> tuple[Floats, Floats]:
    """The regressors that all equations share, and each one's differences."""
    each = [regression_arrays(own, lags, "n") for own in levels]
    terms = trend_terms(lags + 1, len(levels[0]), trend)
    return _stack([arrays[0] for arrays in each], terms), np.array([arrays[1] for arrays in each])


def choose_lags(levels: list[Floats], asked: int | str, max_lags: int | None, trend: str) -> int:
    """The order whose residuals have the smallest determinant, once the criterion has charged it.

    As for one series, the fits are by least squares, which serves under heavy tails too.
    """
    if not isinstance(asked, str):
        return int(asked)
    k, n, n_terms = len(levels), len(levels[0]), N_TERMS[trend]
    most_terms = min(n // 4, limits.MAX_VAR_TERMS)
    # With fewer than four observations a term, the determinant collapses and the most lags win.
    supported = max((most_terms - n_terms) // k - 1, 0)
    limit = min(usual_limit(n) if max_lags is None else max_lags, supported)
    regressors, diffs = system_arrays(levels, limit, trend)
    terms, n_rows, scores = regressors[len(regressors) - n_terms :], diffs.shape[1], []
    penalty = math.log(n_rows) if asked == "bic" else 2.0
    for lags in range(limit + 1):
        columns = np.vstack([terms, regressors[: k * (lags + 1)], diffs])
        lengths = least_squares(columns[:-1], columns[-1])[2][-k:]
        if lags and not lengths.all():  # an exact fit, or series that repeat one another
            break
        scores.append(2 * n_rows * np.log(lengths + tolerances.TINY).sum() + penalty * k * k * lags)
    return int(np.argmin(scores))


def to_levels(scalings: list[Scaling], values: Floats) -> list[Floats]:
    return [scaling.apply(column) for scaling, column in zip(scalings, values.T, strict=True)]


def without_drift(adjustments: list[Adjustment], shared: list[Series]) -> Floats:
    """The series as columns, less their drift across absent dates."""
    return np.column_stack([a.apply(s) for a, s in zip(adjustments, shared, strict=True)])


@dataclass(frozen=True)
class VectorEquation:
    """With the training data, it is all that the forecasts and the intervals need."""

    first_tick: int  # the first date that all series have; time counts from there
    adjustments: list[Adjustment]
    scalings: list[Scaling]
    lags: int
    trend: str
    coef: Floats  # a row for each equation
    rank: int  # of the regressors

    def to_user_terms(self) -> Floats:
        """The matrix whose row j gives scaled regressor j in terms of the user's regressors."""
        n, n_terms = len(self.scalings), N_TERMS[self.trend]
        origin, drift, scale = np.array([(u.origin, u.drift, u.scale) for u in self.scalings]).T
        constant = np.concatenate([drift - origin, np.tile(-drift, self.lags)])
        slope = np.append(-drift, np.zeros(n * self.lags))
        matrix = np.eye(len(constant) + n_terms)
        matrix[: len(constant), len(constant) :] = np.transpose([constant, slope])[:, :n_terms]
        matrix[: len(constant)] /= np.tile(scale, self.lags + 1)[:, None]
        return matrix

    def forecast(self, values: Floats, ticks: Integers) -> Floats:
        """Forecast each row but the first from those before it."""
        drift, scale = np.array([(scaling.drift, scaling.scale) for scaling in self.scalings]).T
        start = self.adjustments[0].first_row(ticks)
        offsets = np.column_stack([each.offsets(ticks, start) for each in self.adjustments])
        levels = to_levels(self.scalings, values - offsets - drift * start)
        each = [forecasting_arrays(column, self.lags, "n") for column in levels]
        diffs = self.coef @ _stack(each, trend_terms(start + 1, start + len(values), self.trend))
        return values[:-1] + np.diff(offsets, axis=0) + drift + diffs.T * scale

    def to_plain(self) -> dict[str, Any]:
        return {
            "first_tick": self.first_tick,
            "adjustments": [each.to_plain() for each in self.adjustments],
            "scalings": [each.to_plain() for each in self.scalings],
            "lags": self.lags,
            "trend": self.trend,
            "coef": self.coef,
            "rank": self.rank,
        }

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> "VectorEquation":
        return cls(
            plain["first_tick"],
            [Adjustment(*each) for each in plain["adjustments"]],
            [Scaling(*each) for each in plain["scalings"]],
            *(plain[key] for key in ("lags", "trend", "coef", "rank")),
        )
