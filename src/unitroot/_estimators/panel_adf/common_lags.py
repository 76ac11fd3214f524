"""One lag order for a whole panel, whose units are too short to choose their own."""

import math
from collections.abc import Iterable

import numpy as np

from ..._data.arranging.series import Series

DETECTABLE_MOVING_AVERAGE = 1.1  # in standard errors

_MOST_LAGS = 6


def lags_for_measurement_error(units: Iterable[Series], n_dates: int) -> int:
    """The lags that leave no more of a negative moving average than the panel could detect.

    Measurement error makes the differences' first autocorrelation negative and leaves the second
    alone, while stationarity lowers both alike. The standard error of that contrast comes from its
    totals by date, which allows for cross-sectional dependence.
    """
    totals, counts = np.zeros((2, n_dates))
    for series in units:
        diffs = np.diff(series.values)
        diffs -= diffs.mean()
        if size := np.abs(diffs).max():
            diffs /= size
            totals[series.rows[3:]] += diffs[2:] * (diffs[1:-1] - diffs[:-2]) / np.mean(diffs**2)
            counts[series.rows[3:]] += 1
    dates = np.count_nonzero(counts)
    if dates < 3 or totals.sum() >= 0:
        return 0
    contrast = totals.sum() / counts.sum()
    error = (
        np.linalg.norm(totals - contrast * counts) / counts.sum() * math.sqrt(dates / (dates - 1))
    )
    correlation = min(-contrast, 0.49)
    theta = (1 - math.sqrt(1 - 4 * correlation**2)) / (2 * correlation)
    # Each lag leaves a share theta of what was there before it.
    left = theta ** np.arange(1, _MOST_LAGS + 1)
    return int((left > DETECTABLE_MOVING_AVERAGE * error).sum())
