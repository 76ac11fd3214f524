"""One series as the HEGY regression sees it, and its null model.

Replicates are seasonal random walks. Real seasonal differences often have a negative moving
average, as in the airline model, so the null model gets one where the likelihood shows it.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ..._constants import tolerances
from ..._core.description.moving_average import innovations
from ..._core.least_squares.hegy import HEGYStatistic
from ..._core.replicates.null_model import Scheme
from ..._core.types import Floats, Integers
from ..._models.null.null_model import NullModel, evident_lags, own_lags_fit, stable_ar
from ..._models.regression.lags import LagChoice

HEGY_SHORT_LAGS = 3
HEGY_MOVING_AVERAGE_DEVIANCE = 4.0
HEGY_CLOSE_DEVIANCE = 3.0  # a lead of the fixed pattern that leaves room for doubt

_MOVING_AVERAGES = np.linspace(0, -0.6, 9)
_RIVAL_ROOTS = (0.0, 0.25, 0.5, 0.7)


@lru_cache(maxsize=4)
def frequency_filters(period: int) -> Floats:
    """Weights on the last levels: ones; a cosine and a sine for each cycle; alternating signs."""
    angles = 2 * math.pi / period * np.arange(1, period + 1)
    waves = [wave(k * angles) for k in range(1, period // 2 + 1) for wave in (np.cos, np.sin)]
    return np.array([np.ones(period), *waves[: period - 1]])


@dataclass(frozen=True)
class SeasonalModel:
    levels: Floats
    period: int
    trending: bool
    choice: LagChoice
    lags: int

    @property
    def nobs(self) -> int:
        return len(self.levels) - self.period - self.lags

    def statistic(self) -> HEGYStatistic:
        filters, choice = frequency_filters(self.period), self.choice
        return HEGYStatistic(
            len(self.levels), filters, self.trending, choice.rule, choice.limit, choice.weights
        )

    def is_stationary(self) -> bool:
        return True

    def attributes(self) -> dict[str, Any]:
        return {"lags_": self.lags, "period_": self.period}


def with_dates_filled(values: Floats, ticks: Integers, period: int) -> Floats:
    """Fill each absent date with the first difference that its season had a cycle before."""
    filled = np.interp(np.arange(ticks[-1] + 1), ticks, values)
    for t in np.setdiff1d(np.arange(period + 1, len(filled)), ticks):
        filled[t] = filled[t - 1] + filled[t - period] - filled[t - period - 1]
    return filled


def without_terms(levels: Floats, period: int, *, trending: bool) -> Floats:
    """The statistics ignore these terms, and their cross products are more accurate without."""
    seasons, rows = np.arange(len(levels)) % period, np.arange(len(levels), dtype=float)
    counts = np.bincount(seasons)
    levels, rows = (x - (np.bincount(seasons, x) / counts)[seasons] for x in (levels, rows))
    return levels - rows * (levels @ rows / (rows @ rows)) if trending else levels


def _deviances(diffs: Floats, thetas: Floats, period: int) -> Floats:
    """The exact deviance of each seasonal moving average, beside a few lags."""
    n, squares = len(diffs), []
    for shocks in innovations(diffs, thetas, period):
        residuals = own_lags_fit(
            shocks, min(HEGY_SHORT_LAGS, period - 1), constant=False, weighted=False
        )[1]
        squares.append(max(float(residuals @ residuals), tolerances.TINY))
    # A season of k values has the determinant 1 + theta^2 + ... + theta^(2k).
    logs = np.log(np.cumsum(thetas[:, None] ** (2 * np.arange(n // period + 2)), axis=1))
    return n * np.log(squares) + logs[:, n // period :] @ [period - n % period, n % period]


def _rival_deviance(diffs: Floats, period: int) -> float:
    """The deviance of a fixed pattern, around which each season may have some memory."""
    past = np.append(np.zeros(period), diffs[:-period])
    return min(
        float(_deviances(diffs - root * past, np.array([-1.0]), period)[0]) for root in _RIVAL_ROOTS
    )


def seasonal_null(model: SeasonalModel) -> tuple[NullModel, bool]:
    """The null model, and whether a seasonal moving average that it leaves out may be there.

    A fixed pattern also looks like such an average, with a coefficient of -1. Replicates that had
    it would leave the test no power, so they get one only where it fits better than that rival.
    """
    period, n = model.period, len(model.levels)
    diffs = model.levels[period:] - model.levels[:-period]
    diffs = diffs - diffs.mean() if model.trending else diffs
    deviances = _deviances(diffs, _MOVING_AVERAGES, period)
    theta, best = float(_MOVING_AVERAGES[deviances.argmin()]), deviances.min()
    shown = deviances[0] - best > HEGY_MOVING_AVERAGE_DEVIANCE
    lead = best - _rival_deviance(diffs, period) if shown else math.inf
    if lead > 0:
        lags = max(model.lags, evident_lags(diffs, min(HEGY_SHORT_LAGS, period - 1)))
        psi, shocks = own_lags_fit(diffs, lags, constant=False)
        unsure = bool(lead < HEGY_CLOSE_DEVIANCE)
        return NullModel(Scheme.WILD, shocks, n, ar=stable_ar(psi), stride=period), unsure
    shocks = innovations(diffs, np.array([theta]), period)[0]
    psi, shocks = own_lags_fit(shocks, min(HEGY_SHORT_LAGS, period - 1), constant=False)
    shocks = np.concatenate([shocks[:period], shocks])
    return NullModel(
        Scheme.WILD,
        shocks,
        n,
        ar=stable_ar(psi),
        stride=period,
        moving_average=theta,
        burn_in=period,
    ), False
