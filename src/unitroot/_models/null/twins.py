"""Unit root twins: random walks that are like a series in all but its pull back.

A twin has the series' first value, its season, any evident drift, its short-run dynamics, and its
own residuals with random signs. The pull is fitted and then left out, so the twins of a stationary
series are true random walks, and not sums of differences that cancel.
"""

from dataclasses import dataclass

import numpy as np

from ..._core.replicates.null_model import Scheme, SeriesRebuilder
from ..._core.types import Floats, Integers, Key
from ..._data.arranging.series import Series
from ..description.adjustment import Adjustment
from ..description.detrending import working_scaling
from ..description.seasons import clear_period
from ..regression.autoregression import fit_least_squares, forecasting_arrays
from ..regression.lags import RESCALED, select_lags
from .null_model import NullModel, evident_drift, stable_ar


@dataclass(frozen=True)
class Twins:
    null_model: NullModel  # of a walk from zero
    scale: float
    fixed: Floats  # what all twins add to it: the first value, the season, and drift across gaps

    @classmethod
    def of(cls, series: Series, dates: Integers, period: int | None) -> "Twins":
        """Series that share one of their `dates` share its sign, as the units of a panel must.

        Without a `period`, the twins keep any season that is plain to see.
        """
        adjusted = Adjustment.of(series, period or clear_period(series), trending=True).apply(
            series
        )
        scaling = working_scaling(adjusted, "c")
        levels = scaling.apply(adjusted)
        lags = select_lags(levels, RESCALED, None, "ct")
        fitted = fit_least_squares(levels, scaling, lags, "ct", "ols", "ct")
        # The first dates get residuals too, from zero lags, lest early volatility be left out.
        shocks = np.diff(fitted.levels) - fitted.coef @ forecasting_arrays(
            fitted.levels, lags, "ct"
        )
        null_model = NullModel(
            Scheme.WILD,
            shocks,
            len(levels),
            ar=stable_ar(fitted.psi),
            drift=evident_drift(np.diff(levels)),
            dates=dates[1:] - 1,
        )
        return cls(null_model, scaling.scale, series.values - adjusted + adjusted[0])

    def draw(self, key: Key, number: int) -> Floats:
        return self.fixed + self.scale * SeriesRebuilder(self.null_model).rebuilt_series(
            key, number
        )
