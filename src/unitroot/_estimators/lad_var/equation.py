"""The equations of a vector autoregression in error correction form, on scaled series."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._core.types import Floats, Integers
from ..._data.series import Series
from ..._models.adjustment import Adjustment
from ..._models.autoregression import forecasting_arrays, regression_arrays
from ..._models.detrending import N_TERMS, Scaling, trend_terms


def _stack(each: list[Floats], terms: Floats) -> Floats:
    """All series' levels, then all their first lags, and so on; then the trend terms."""
    by_lag = np.stack(each, axis=1)
    return np.concatenate([np.concatenate(by_lag), terms])


def system_arrays(levels: list[Floats], lags: int, trend: str) -> tuple[Floats, Floats]:
    """The regressors that all equations share, and each one's differences."""
    each = [regression_arrays(own, lags, "n") for own in levels]
    terms = trend_terms(lags + 1, len(levels[0]), trend)
    return _stack([arrays[0] for arrays in each], terms), np.array([arrays[1] for arrays in each])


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
