"""The design of a hybrid bootstrap by least absolute deviations.

Python lays the regression out once, and the kernel only rebuilds its level columns. HybridLAD has
one such column, and LADVAR one for each series.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._core.types import Floats
from .autoregression import Autoregression, regression_arrays


@dataclass(frozen=True)
class HybridDesign:
    """One LAD regression, whose level columns each replicate rebuilds from `shocks`."""

    first_date: int
    shocks: Floats  # one row for each rebuilt column
    fixed: Floats  # the other regressors, one per row
    response: Floats
    start: Floats  # coefficients near those of any replicate
    screen: "Screen | None" = None


@dataclass(frozen=True)
class Screen:
    """The rows whose residuals a replicate may well turn, and the signs of all the others."""

    near_rows: NDArray[np.intc]
    near: HybridDesign
    sides: Floats  # 0 for the near rows


def centred(residuals: Floats, trend: str) -> Floats:
    """The residuals with mean zero, as a walk needs; an intercept absorbs only their median."""
    return residuals if trend == "n" else residuals - residuals.mean(axis=-1, keepdims=True)


def hybrid_design(model: Autoregression, residuals: str, scale: float = 1.0) -> HybridDesign:
    """With `residuals="differences"`, the response keeps the fitted pull."""
    regressors, diffs = regression_arrays(model.levels, model.lags, model.trend)
    return HybridDesign(
        first_date=model.lags + 1,
        shocks=scale * centred(model.residuals, model.trend)[None],
        fixed=regressors[1:],
        response=diffs if residuals == "differences" else diffs - model.phi * regressors[0],
        start=np.append(0.0, model.coef[1:]),
    )
