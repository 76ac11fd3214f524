"""The statistic of Kwiatkowski, Phillips, Schmidt and Shin (1992), and its bandwidth.

These are the NumPy parts: the long-run variance, the rule that BootstrapKPSS uses for its
bandwidth, and the plain test by which AutoDifferencer confirms a second difference.
"""

import math

import numpy as np

from ..._core.types import Floats

PLAIN_KPSS_LIMIT = 0.463  # the asymptotic 5% point, around a constant


def autocovariances(residuals: Floats, lags: int) -> Floats:
    n = len(residuals)
    return np.array([residuals[j:] @ residuals[: n - j] for j in range(lags + 1)]) / n


def long_run_variance(residuals: Floats, bandwidth: int) -> float:
    """The long-run variance, with Bartlett's weights."""
    covariances = autocovariances(residuals, bandwidth)
    return float(
        2 * covariances @ (1 - np.arange(bandwidth + 1) / (bandwidth + 1)) - covariances[0]
    )


def automatic_bandwidth(residuals: Floats) -> int:
    """The rule of Hobijn, Franses and Ooms (2004)."""
    n = len(residuals)
    covariances = autocovariances(residuals, int(n ** (2 / 9)))
    level = 2 * covariances.sum() - covariances[0]
    slope = 2 * covariances @ np.arange(len(covariances))
    if not abs(slope) < 1e6 * abs(level):
        return n - 1
    return min(int(1.1447 * abs(slope / level) ** (2 / 3) * n ** (1 / 3)), n - 1)


def plain_kpss(values: Floats) -> float:
    """The KPSS statistic about a constant, with the short bandwidth that forecasters use."""
    n, residuals = len(values), values - values.mean()
    residuals = residuals / (np.abs(residuals).max() or 1.0)
    variance, sums = long_run_variance(residuals, int(3 * math.sqrt(n) / 13)), residuals.cumsum()
    return float(sums @ sums / n**2 / variance) if variance > 0 else 0.0
