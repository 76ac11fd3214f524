"""The equation by which a fitted model forecasts one series, one step ahead.

It is all that `predict` needs of a fit. A pickle holds it, so stored forecasts stay as they were
even if a later release would fit the same data otherwise.
"""

from dataclasses import dataclass
from typing import Any

from ..._core.types import Floats, Integers
from ..description.adjustment import Adjustment
from ..description.detrending import Scaling
from .autoregression import Autoregression, forecasting_arrays
from .threshold import ThresholdModel, by_regime


@dataclass(frozen=True)
class Equation:
    """dz = coef @ (level, lagged differences, trend terms), z being adjusted and scaled."""

    first_row: int  # of the series in the training table; time counts from there
    adjustment: Adjustment
    scaling: Scaling
    lags: int
    trend: str
    coef: Floats
    thresholds: Floats | None  # if any, the level has a coefficient below and one above them

    @classmethod
    def of(
        cls, model: Autoregression | ThresholdModel, adjustment: Adjustment, first_row: int
    ) -> "Equation":
        trend, cuts = (
            ("c", model.cuts) if isinstance(model, ThresholdModel) else (model.trend, None)
        )
        return cls(first_row, adjustment, model.scaling, model.lags, trend, model.coef, cuts)

    def forecast(self, values: Floats, ticks: Integers) -> Floats:
        """Forecast each value but the first from those before it."""
        start, scaling = self.adjustment.first_row(ticks), self.scaling
        offsets = self.adjustment.offsets(ticks, start)
        adjusted = values - offsets
        levels = scaling.apply(adjusted - scaling.drift * start)
        regressors = forecasting_arrays(levels, self.lags, self.trend, start)
        if self.thresholds is not None:
            regressors = by_regime(regressors, self.thresholds)
        steps = scaling.scale * (self.coef @ regressors)
        return adjusted[:-1] + scaling.drift + steps + offsets[1:]

    def to_plain(self) -> dict[str, Any]:
        return {
            "first_row": self.first_row,
            "adjustment": self.adjustment.to_plain(),
            "scaling": self.scaling.to_plain(),
            "lags": self.lags,
            "trend": self.trend,
            "coef": self.coef,
            "thresholds": self.thresholds,
        }

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> "Equation":
        return cls(
            plain["first_row"],
            Adjustment(*plain["adjustment"]),
            Scaling(*plain["scaling"]),
            *(plain[key] for key in ("lags", "trend", "coef", "thresholds")),
        )
